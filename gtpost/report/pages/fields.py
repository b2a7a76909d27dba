"""What the checks start from: the zones on the mesh, and each governing mode's fields."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from gtpost.case.case_keys import REST
from gtpost.core import phrases, units
from gtpost.core.mesh import Floats
from gtpost.core.page_blocks import Block, Picture, Section, Text
from gtpost.core.verdicts import governing_of
from gtpost.explain.subject import Subject
from gtpost.language import joined, say
from gtpost.model.loading import Mode
from gtpost.model.model import Model, Zone
from gtpost.report.figures import style
from gtpost.report.figures.maps import Field, Mapper
from gtpost.report.figures.scales import EXCLUDED_COLOUR, bands_of
from gtpost.report.pages.rotor import load_blocks
from gtpost.results.assessment import NODAL_CHECKS, Assessment
from gtpost_kernels.formulas.stress import equivalent_stress

_BODY_COLOUR = "#ebe5d1"
# After ColorBrewer's Set3: light, so that the mesh shows on them.
_ZONE_COLOURS = ("#80b1d3", "#fdb462", "#8dd3c7", "#bc80bd", "#b3de69", "#fccde5", "#ffed6f")
_MOST_MODES = 6
# A field that varies by less than this, in MPa or K, is given in words.
_EVEN = 0.05


def zones_section(assessment: Assessment, mapper: Mapper, folder: Path) -> Section:
    """A zone lowers a limit or lifts it, so whoever signs should see where each one lies."""
    model, mesh = assessment.model, assessment.mesh
    groups = _groups(model)
    places, key, spare = np.zeros(mesh.node_count), [], iter(_ZONE_COLOURS)
    for number, zone in enumerate(groups):
        places[zone.nodes] = number
        colour = {"body": _BODY_COLOUR, "excluded": EXCLUDED_COLOUR}.get(zone.kind) or next(spare)
        kind, count = phrases.word(zone.kind), say("nodes: {count:,}", count=int(zone.nodes.sum()))
        name = style.plain(phrases.named(zone.name))
        key.append((colour, "\n".join(dict.fromkeys([name, kind, count]))))
    placed = [check for check in assessment.checks if check.index is not None]
    notched = {zone.name for zone in model.zones if zone.kind != "body"}
    check = governing_of(c for c in placed if c.zone in notched) or governing_of(placed)
    node = check.index if check else next((each.index for each in placed), 0)
    finding = say(
        "Nodes: {nodes:,}. Elements: {elements:,}. Excluded nodes: {excluded:,}.",
        nodes=mesh.node_count,
        elements=mesh.element_count,
        excluded=int(mapper.scenes.excluded.sum()),
    )
    caption = say("A node's colour reaches half way to the next node.")
    if check:
        name = phrases.named(check.zone)
        where = say("The close-up is at the node with the least reserve in {zone}.", zone=name)
        caption = joined([caption, where])
    path = mapper.of_zones(folder / "maps/zones.png", places, key, node or 0, finding)
    return Section(say("Zones and mesh"), [Picture(path, caption)])


def parts_section(assessment: Assessment, mapper: Mapper, folder: Path) -> list[Block]:
    """Return the picture of the parts, if there are several, and the load on each disk."""
    model, blocks = assessment.model, load_blocks(assessment)
    if not blocks:
        return []
    blocks.append(
        Text(
            say(
                "Solved is 2π ∫σθ dA of the mechanical field, over the disk and its attached "
                "parts. Joints is the outward force of shafts, fits and neighbouring disks. Burst "
                "takes own mass, attached parts and blades, and never less than the stress carries."
            )
        )
    )
    if len(model.disks) + len(model.parts) > 1:
        path = _parts_map(assessment, mapper, folder / "maps/parts.png")
        blocks.insert(0, Picture(path, say("The close-up is at the node with the least reserve.")))
    return [Section(say("Parts and their loads"), blocks)]


def _parts_map(assessment: Assessment, mapper: Mapper, path: Path) -> Path:
    model, kinds = assessment.model, _part_kinds()
    groups = [(say("disk"), [each]) for each in model.disks]
    # With more disks than colours, every second disk has the same.
    if len(groups) > len(_ZONE_COLOURS):
        groups = [(say("disk"), list(model.disks[first::2])) for first in (0, 1)]
    colours = list(_ZONE_COLOURS[: len(groups)])
    masks = [np.any([each.elements for each in disks], axis=0) for _, disks in groups]
    labels = [_label(kind, [each.name for each in disks]) for kind, disks in groups]
    for kind, (word, colour) in kinds.items():
        if parts := [part for part in model.parts if part.kind == kind]:
            masks.append(np.any([part.elements for part in parts], axis=0))
            labels.append(_label(word, [part.name for part in parts]))
            colours.append(colour)
    places = np.zeros(model.mesh.node_count)
    for number, elements in enumerate(masks):
        places[model.mesh.nodes_of(elements)] = number
    check = governing_of(check for check in assessment.checks if check.index is not None)
    finding = say(
        "Disks: {disks}. Other parts: {parts}.", disks=len(model.disks), parts=len(model.parts)
    )
    key = list(zip(colours, labels, strict=True))
    return mapper.of_zones(path, places, key, (check and check.index) or 0, finding)


def _part_kinds() -> dict[str, tuple[str, str]]:
    return {
        "blades": (say("blades"), "#d95f4c"),
        "attached": (say("attached part"), "#8c6d31"),
        "shaft": (say("shaft"), "#7f7f7f"),
        "ring": (say("free ring"), "#2f8f5b"),
    }


def _label(kind: str, names: list[str]) -> str:
    shown = [*names[:2], "…"] if len(names) > 3 else names
    return "\n".join([*(style.plain(phrases.named(each)) for each in shown), f"({kind})"])


def _groups(model: Model) -> list[Zone]:
    """The zones, or their kinds if the colours are too few. Of two that overlap, the last shows."""
    zones = [zone for zone in model.zones if zone.nodes.any()]
    kinds = [zone.kind for zone in zones]
    crowded = sum(kind not in ("body", "excluded") for kind in kinds) > len(_ZONE_COLOURS)
    for kind in dict.fromkeys(kinds):
        if kinds.count(kind) > 1 and (crowded or kind == "excluded"):
            zones = [zone for zone in zones if zone.kind != kind]
            zones.append(Zone(phrases.word(kind), kind, model.nodes_in(kind)))
    return sorted(zones, key=lambda z: (z.kind != "body", z.kind == "excluded", -z.nodes.sum()))


def governing_modes(assessment: Assessment) -> dict[int, list[str]]:
    """By their place among the modes: the checks that each one governs in some zone.

    The modes of each check's worst zone come first. A fatigue loop has a mode at each end.
    """
    numbers = {mode.name: n for n, mode in enumerate(assessment.model.loading.modes)}
    worst = [assessment.governing(check_id) for check_id in NODAL_CHECKS]
    others = sorted(assessment.checks, key=lambda check: check.status != "fail")
    found: dict[int, set[str]] = {}
    for check in (*worst, *others):
        if check is None or check.id not in NODAL_CHECKS or check.index is None:
            continue
        own = [numbers[check.mode]] if check.mode in numbers else []
        if check.id == "lcf_cycles" and check in worst:
            node = Subject(assessment, check.index).node
            loop = node.fatigue(node.worst_cycle).major
            own += [int(loop.top), int(loop.bottom)]
        for number in own:
            found.setdefault(number, set()).add(check.id)
    return {number: sorted(ids, key=NODAL_CHECKS.index) for number, ids in found.items()}


def field_sections(assessment: Assessment, mapper: Mapper, folder: Path) -> list[Block]:
    loading = assessment.model.loading
    if mapper.scenes.excluded.all():
        return []
    sections: list[Block] = []
    governing = governing_modes(assessment)
    # Rest has no field to draw, unless the part holds a residual stress.
    wanted = [n for n in governing if loading.modes[n].stress or loading.modes[n].name != REST]
    modes = {number: governing[number] for number in sorted(wanted[:_MOST_MODES])}
    # Where the steady mode has no thermal stress, its map is the mechanical field's too.
    if all(loading.modes[number].stress != loading.mechanical for number in modes):
        tresca = equivalent_stress(loading.stress(loading.mechanical))[0]
        path = folder / "maps/stress_mechanical.png"
        lead = say(
            "At {speed:,.6g} rpm, with no thermal stress. The yield margin rests on it.",
            speed=units.rpm(loading.nominal_speed),
        )
        picture = Picture(
            mapper.of_field(path, phrases.word("mechanical"), _stress(mapper, tresca))
        )
        sections.append(Section(say("The mechanical field"), [Text(lead), picture]))
    drawn = 0
    for number, checks in modes.items():
        mode = loading.modes[number]
        lead = say(
            "At {speed:,.6g} rpm. It has a part in: {checks}.",
            speed=units.rpm(mode.speed),
            checks=tuple(map(phrases.name_in_a_sentence, checks)),
        )
        blocks = list(_of_mode(mapper, mode, folder, drawn + 1))
        pictures = [block for block in blocks if isinstance(block, Picture)]
        words = Text(joined([lead, *(block.text for block in blocks if isinstance(block, Text))]))
        drawn += bool(pictures)
        title = say("Mode {name}", name=phrases.named(mode.name))
        sections.append(Section(title, [words, *pictures]))
    note = say(
        "The stress is elastic, and has no zone's concentration factor in it. The colours of these "
        "maps say nothing of passing or failing."
    )
    if undrawn := tuple(phrases.named(loading.modes[n].name) for n in wanted[_MOST_MODES:]):
        note = joined([note, say("These govern too, and are not drawn: {modes}.", modes=undrawn)])
    return [Section(say("Stress and temperature"), [Text(note), *sections])]


def _of_mode(mapper: Mapper, mode: Mode, folder: Path, number: int) -> Iterator[Block]:
    """Files go by number, as a mode's name is the user's text."""
    loading, stress, heat = mapper.model.loading, None, None
    tresca = equivalent_stress(loading.stress(mode.stress))[0]
    temperature = loading.temperature(mode)
    if tresca.max() < _EVEN:
        yield Text(say("It has no stress."))
    else:
        stress = _stress(mapper, tresca)
    if np.nanmax(temperature) - np.nanmin(temperature) < _EVEN:
        yield Text(say("It is at {value:.0f} °C throughout.", value=np.nanmax(temperature)))
    else:
        heat = _temperature(mapper, temperature)
    name = phrases.named(mode.name)
    together = bool(stress and mapper.has_room_for_two)
    if stress:
        path = folder / f"maps/stress_{number}.png"
        yield Picture(mapper.of_field(path, name, stress, heat if together else None))
    if heat and not together:
        yield Picture(mapper.of_field(folder / f"maps/temperature_{number}.png", name, heat))


def _stress(mapper: Mapper, tresca: Floats) -> Field:
    """A singular peak in an excluded zone would leave one colour for all the rest."""
    excluded = mapper.scenes.excluded
    values = np.where(excluded, np.nan, tresca)
    node = int(np.nanargmax(values))
    finding = say(
        "Greatest stress: {value:.0f} MPa at {node}.",
        value=values[node],
        node=mapper.model.mesh.node_name(node),
    )
    if (beyond := np.nanmax(tresca[excluded], initial=0.0)) > values[node]:
        finding = joined([finding, say("In the excluded zones: {value:.0f} MPa.", value=beyond)])
    value = f"{values[node]:.0f} {phrases.word('MPa')}"
    return Field(say("Tresca stress, MPa"), bands_of(values, "viridis"), node, value, finding)


def _temperature(mapper: Mapper, values: Floats) -> Field:
    node = int(np.nanargmax(values))
    finding = say(
        "Temperature: from {low:.0f} °C to {high:.0f} °C at {node}.",
        low=np.nanmin(values),
        high=values[node],
        node=mapper.model.mesh.node_name(node),
    )
    value = f"{values[node]:.0f} °C"
    return Field(say("Temperature, °C"), bands_of(values, "inferno"), node, value, finding)
