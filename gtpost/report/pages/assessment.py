"""report.html: all that a second engineer needs to check an assessment, in the order of reading."""

import math
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from gtpost.checks.engine.findings import Findings
from gtpost.checks.shafts import check_shafts
from gtpost.core import phrases
from gtpost.core.page_blocks import (
    Block,
    Facts,
    Items,
    Page,
    Picture,
    Section,
    Signatures,
    Text,
    Viewer,
    Working,
)
from gtpost.core.progress import Progress
from gtpost.explain import plot_lines
from gtpost.explain.burst import explain_burst
from gtpost.explain.node_sheet import explain_node
from gtpost.explain.subject import Subject
from gtpost.language import say
from gtpost.report.figures import node_plots, style
from gtpost.report.figures.maps import Mapper, mapping
from gtpost.report.pages import check_tables
from gtpost.report.pages.basis import basis_sections
from gtpost.report.pages.fields import field_sections, parts_section, zones_section
from gtpost.report.pages.history import history_section
from gtpost.report.pages.peaks import peak_section, singular_lines
from gtpost.report.pages.verdict import clause_facts, other_warnings, verdict_blocks
from gtpost.report.viewer.page_data import viewer_data
from gtpost.results.assessment import NODAL_CHECKS, Assessment

# A life rests on these, so its node shows them too.
_BEHIND = {
    key: {"creep_margin", "lcf_cycles", "crack_cycles"} for key in ("allowed_cycles", "used_life")
}


def assessment_page(
    assessment: Assessment, folder: Path, notices: list[str], progress: Progress
) -> Page:
    """Draws its pictures into `folder`."""
    progress("Drawing maps", 0, len(NODAL_CHECKS))
    with mapping(assessment.model, notices) as mapper:
        history = history_section(assessment, folder)
        sections: list[Block] = [zones_section(assessment, mapper, folder)]
        sections += parts_section(assessment, mapper, folder)
        sections += peak_section(assessment.peaks) + field_sections(assessment, mapper, folder)
        for done, check_id in enumerate(NODAL_CHECKS, 1):
            sections += _nodal_check(assessment, check_id, mapper, folder)
            progress("Drawing maps", done, len(NODAL_CHECKS))
        sections += _burst(assessment, folder) + _shafts(assessment) + _profiles(assessment, folder)
    progress("Writing the report", 0, 1)
    viewer = Section(say("The model"), [Viewer(viewer_data(assessment, mapper.scenes))])
    blocks = [
        *_summary(assessment),
        *history,
        *sections,
        *_hand_calculations(assessment),
        *basis_sections(assessment, folder),
        # Last, as it is not printed: so the sections have the same numbers on paper.
        viewer,
    ]
    blocks.append(Signatures([say("Calculated by"), say("Checked by"), say("Approved by")]))
    return Page(assessment.title, say("Strength and life by RTM 108.022.106-86"), blocks)


def _summary(assessment: Assessment) -> list[Block]:
    blocks: list[Block] = [
        *verdict_blocks(assessment),
        Facts(check_tables.life_facts(assessment), headline=True),
        clause_facts(assessment),
        check_tables.checks_table(assessment.checks),
        *map(Text, check_tables.life_notes(assessment) + check_tables.unused_lines(assessment)),
    ]
    others = other_warnings(assessment.warnings, assessment.doubts)
    singular = singular_lines(assessment.peaks)
    if warnings := [*check_tables.unmade_lines(assessment.checks), *singular, *others]:
        blocks.append(Section(say("Read before you sign"), [Items(warnings, warn=True)]))
    return blocks


def _nodal_check(
    assessment: Assessment, check_id: str, mapper: Mapper, folder: Path
) -> list[Block]:
    check = assessment.governing(check_id)
    if check is None or check.index is None:
        return []
    checks = [each for each in assessment.checks if each.id == check_id]
    path, values = folder / f"maps/{check_id}.png", assessment.fields[check_id]
    blocks: list[Block] = [
        Picture(mapper.of_check(path, values, checks, assessment.verdict, assessment.doubts))
    ]
    if spots := [spot for spot in assessment.hot_spots if spot.id == check_id]:
        blocks += [
            Text(say("Hot spots, each the worst node of its neighbourhood:")),
            check_tables.without(check_tables.checks_table(spots), 0, 2),
        ]
    node = assessment.mesh.node_name(check.index)
    if check_id == "lcf_cycles":
        subject = Subject(assessment, check.index)
        cycle = assessment.model.loading.cycles[subject.node.worst_cycle].name
        path = _plot(assessment, node_plots.fatigue_at_node(subject), folder / "plots/fatigue.png")
        blocks.append(
            Picture(
                path,
                say(
                    "At {node}, in the cycle {cycle}. The loop is the major one.",
                    node=node,
                    cycle=cycle,
                ),
            )
        )
    elif check_id == "crack_cycles" and 0 < (check.value or 0.0) < math.inf:
        subject = Subject(assessment, check.index)
        path = _plot(
            assessment,
            node_plots.crack_at_node(subject, check.required),
            folder / "plots/crack.png",
        )
        blocks.append(
            Picture(
                path,
                say("At {node}. A tenth of the cycles to the end is allowed (§4.5.3).", node=node),
            )
        )
    elif (
        check_id == "allowed_cycles"
        and not np.isnan(mechanisms := plot_lines.mechanisms(assessment)).all()
    ):
        names = [phrases.name_of("lcf_cycles"), phrases.name_of("crack_cycles"), say("Creep")]
        path = mapper.of_categories(
            folder / "maps/mechanism.png",
            say("What limits the life"),
            mechanisms,
            names,
            check,
            assessment.verdict,
            assessment.doubts,
        )
        blocks.append(Picture(path, say("Creep is shown where it does over half of the damage.")))
    return [Section(f"{phrases.name_of(check_id)}, §{check.clause}", blocks)]


def _plot(assessment: Assessment, figure: Figure, path: Path) -> Path:
    """Of a value against its limit."""
    return style.save(style.stamped(figure, assessment.verdict, assessment.doubts), path)


def _burst(assessment: Assessment, folder: Path) -> list[Block]:
    if not assessment.bursts:
        return []
    checks = [check for check in assessment.checks if check.id == "burst_margin"]
    shown = sorted(
        assessment.bursts, key=lambda burst: min(burst.diametral, burst.cylindrical.min())
    )[: len(style.CATEGORIES)]
    figure = node_plots.burst_against_radius(shown, checks)
    blocks: list[Block] = [Picture(_plot(assessment, figure, folder / "plots/burst.png"))]
    blocks += [
        Section(phrases.named(burst.disk), explain_burst(burst)) for burst in assessment.bursts
    ]
    return [Section(f"{phrases.name_of('burst_margin')}, §{checks[0].clause}", blocks)]


def _shafts(assessment: Assessment) -> list[Block]:
    sheets = check_shafts(assessment.model, Findings())
    sections: list[Block] = [Section(key, [Working(sheet.steps)]) for key, sheet in sheets.items()]
    return [Section(say("Shafts and pins, §4.2.6 to §4.2.8"), sections)] if sections else []


def _profiles(assessment: Assessment, folder: Path) -> list[Block]:
    """Of the disk that holds the worst node, as those of a rotor would blur each other."""
    model = assessment.model
    worst = next(
        (
            c.index
            for c in sorted(assessment.checks, key=lambda c: c.severity)
            if c.index is not None
        ),
        0,
    )
    nodes, name = np.ones(model.mesh.node_count, dtype=bool), ""
    for disk in model.disks if len(model.disks) > 1 else ():
        if (own := model.mesh.nodes_of(disk.elements))[worst]:
            nodes, name = own, f"{disk.name}. "
    path = style.save(
        node_plots.along_the_radius(plot_lines.radial_profiles(model, nodes)),
        folder / "plots/radius.png",
    )
    caption = name + say(
        "A line is the mean over the nodes at a radius; "
        "its band runs from the least to the greatest."
    )
    return [Section(say("Along the radius"), [Picture(path, caption)])]


def _hand_calculations(assessment: Assessment) -> list[Block]:
    governs: dict[int, set[str]] = {}
    for check in filter(None, map(assessment.governing, NODAL_CHECKS)):
        if check.index is not None:
            governs.setdefault(check.index, set()).update({check.id}, _BEHIND.get(check.id, ()))
    return [
        Section(
            say("Hand calculation at {node}", node=assessment.mesh.node_name(index)),
            explain_node(Subject(assessment, index), ids),
        )
        for index, ids in governs.items()
    ]
