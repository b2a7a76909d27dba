"""The report of a sweep, and its limits."""

import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from gtpost.core import phrases, units
from gtpost.core.page_blocks import Block, Facts, Items, Page, Picture, Section, Table, Text
from gtpost.core.verdicts import Doubt, Status, governing_of
from gtpost.language import joined, say
from gtpost.report.pages import check_tables
from gtpost.report.pages.basis import inputs_section
from gtpost.report.pages.readings import scaling_assumption
from gtpost.report.pages.verdict import doubt_lines, other_warnings
from gtpost.sweeps.evaluator import OUT_OF_RANGE
from gtpost.sweeps.limit_search import Limit
from gtpost.sweeps.points import Point
from gtpost.sweeps.tally import VERDICTS, Sweep

_STATUSES: dict[str, Status] = {"pass": "pass", "fail": "fail"}
_MOST_GOVERNING = 7


def value_cell(value: float | str) -> str:
    return value if isinstance(value, str) else f"{value:.6g}"


def _point_text(point: Point) -> str:
    return ", ".join(f"{key} = {value_cell(value)}" for key, value in point.items())


def limit_blocks(limits: Sequence[Limit], nominal_speed: float) -> list[Block]:
    rows, notes = [], []
    for limit in limits:
        binds = [
            f"{phrases.name_of(c.id).lower()} ({phrases.named(c.zone)})" for c in [limit.check] if c
        ]
        if limit.check and limit.check.status == "not assessed":
            binds = [say("{check} cannot be assessed beyond it", check=binds[0])]
        shown = "–"
        if limit.value is not None:
            # Rounded down, so that what is printed passes.
            places = (
                1 if limit.key == "temperature_offset" else 3 - math.floor(math.log10(limit.value))
            )
            shown = f"{math.floor(limit.value * 10**places) / 10**places:.{max(places, 0)}f}"
        if limit.key == "speed_factor" and limit.value:
            speed = math.floor(units.rpm(limit.value * nominal_speed))
            shown += f" ({say('{speed:,.6g} rpm', speed=speed)})"
        rows.append(
            [
                phrases.swept_key_name(limit.key),
                shown,
                joined([*filter(None, [limit.reason]), *binds], ": "),
            ]
        )
        if limit.passes_again is not None:
            notes.append(
                say(
                    "{key}: past a failing gap, {value:.5g} passes again.",
                    key=limit.key,
                    value=limit.passes_again,
                )
            )
    if unmade := tuple(
        dict.fromkeys(
            phrases.name_of(each).lower() for limit in limits for each in limit.unassessed
        )
    ):
        notes.append(
            say("These checks lack data, so the true limits may be lower: {checks}.", checks=unmade)
        )
    heading = say("Highest that fails nothing") if unmade else say("Highest that passes")
    table = Table([say("One at a time"), heading, say("What binds")], rows, "lrl")
    return [table, *(Text(note, "not assessed") for note in notes), *doubt_lines(doubts_at(limits))]


def doubts_at(limits: Sequence[Limit]) -> list[Doubt]:
    """Each once, though its figures differ from limit to limit."""
    found: dict[tuple[object, ...], Doubt] = {}
    for doubt in sorted((d for each in limits for d in each.doubts), key=lambda d: not d.withholds):
        sentence = getattr(doubt.evidence, "template", doubt.evidence)
        found.setdefault((doubt.id, doubt.subject, sentence), doubt)
    return list(found.values())


def sweep_summary(sweep: Sweep, most_rows: int) -> list[Block]:
    counts = [(phrases.word(each), int((sweep.verdicts == each).sum())) for each in VERDICTS]
    tally = tuple(
        say("{verdict} {count:,}", verdict=name, count=count) for name, count in counts if count
    )
    blocks: list[Block] = [
        Facts(
            [(say("Points"), say("{count:,}: {tally}", count=len(sweep.points), tally=tally))],
            headline=True,
        ),
        *doubt_lines(sweep.doubts),
    ]
    ids = [name for name, values in sweep.values.items() if not np.isnan(values).all()]
    shown = range(min(len(sweep.points), most_rows))
    rows = [
        [
            str(k + 1),
            *map(value_cell, sweep.points[k].values()),
            *(
                phrases.value_text(name, float(sweep.values[name][k]))
                + "*" * bool(sweep.reserves[name][k] < 1)
                for name in ids
            ),
            phrases.status_text(str(sweep.verdicts[k])),
        ]
        for k in shown
    ]
    headings = [
        "№",
        *map(phrases.swept_key_name, sweep.points.values),
        *map(phrases.name_of, ids),
        say("Verdict"),
    ]
    align = (
        "r"
        + "".join("l" if key in ("results", "material") else "r" for key in sweep.points.values)
        + "r" * len(ids)
        + "l"
    )
    table: list[Block] = [
        Table(
            headings, rows, align, [_STATUSES.get(sweep.verdicts[k], "not assessed") for k in shown]
        )
    ]
    table.append(
        Text(
            say(
                "* Not met. Each value is that of the zone with the least reserve. "
                "sweep.csv has every point."
            )
        )
    )
    if sweep.limits:
        blocks.append(
            Section(say("Limits"), limit_blocks(sweep.limits, sweep.model.solved.nominal_speed))
        )
    if sweep.worst:
        checks = check_tables.checks_table([check for check, _ in sweep.worst])
        points = [
            [*row, str(point) if check.value is not None else "–"]
            for row, (check, point) in zip(checks.rows, sweep.worst, strict=True)
        ]
        worst = Table([*checks.headings, say("Point")], points, checks.align + "r", checks.statuses)
        unmade = check_tables.unmade_lines([check for check, _ in sweep.worst])
        blocks.append(Section(say("The worst of all points"), [worst, *map(Text, unmade)]))
    return [*blocks, Section(say("Points"), table)]


def sweep_page(sweep: Sweep, folder: Path, notices: list[str]) -> Page:
    from gtpost.report.figures import style, sweep_plots

    *blocks, points = sweep_summary(sweep, most_rows=200)
    reasons = {
        why: number
        for number, why in reversed(sweep.notes.items())
        if sweep.verdicts[number - 1] == OUT_OF_RANGE
    }
    warnings = other_warnings(sweep.warnings, sweep.doubts)
    outside = [
        say("Point {point}: {reason}", point=n, reason=why) for why, n in reversed(reasons.items())
    ][:3]
    blocks.insert(
        1 + len(doubt_lines(sweep.doubts)),
        Section(
            say("Read before you sign"),
            [Items([scaling_assumption(), *warnings, *outside], warn=True)],
        ),
    )
    with style.applied():
        if figure := sweep_plots.safe_region(sweep):
            caption = say(
                "A cell stands for the points at its dot, and passes only if all of them do."
            )
            blocks.append(
                Section(
                    say("Safe region"),
                    [Picture(style.save(figure, folder / "plots/safe_region.png"), caption)],
                )
            )
        caption = say("A line is the worst over the other keys; its band reaches to the best.")
        curves: list[Block] = [
            Picture(
                style.save(figure, folder / f"plots/{key}.png"),
                caption if len(sweep.points.values) > 1 else "",
            )
            for key in reversed(sweep.points.values)
            if (figure := sweep_plots.margin_curves(sweep, key))
        ]
    blocks += [Section(say("Margin curves"), curves)] * bool(curves) + _envelope(
        sweep, folder, notices
    )
    return Page(
        sweep.title,
        say("Sweep of the checks of RTM 108.022.106-86"),
        [*blocks, points, inputs_section(sweep.model, sweep.version)],
    )


def _envelope(sweep: Sweep, folder: Path, notices: list[str]) -> list[Block]:
    from gtpost.report.figures.maps import mapping

    sections: list[Block] = []
    # An envelope is of all the points that were assessed, so it has the verdict of the worst.
    verdict = next((each for each in ("fail", "incomplete") if each in sweep.verdicts), "pass")
    with mapping(sweep.model, notices) as mapper:
        for name, (values, points) in sweep.envelope.items():
            point_of = {check: point for check, point in sweep.worst if check.id == name}
            check = governing_of(point_of, name)
            assert check is not None
            aside = say(", at point {point}", point=point_of[check])
            path, checks = folder / f"maps/{name}.png", list(point_of)
            blocks: list[Block] = [
                Picture(mapper.of_check(path, values, checks, verdict, sweep.doubts, aside))
            ]
            # Where nothing does damage, every point ties.
            known = (points > 0) & np.isfinite(values)
            numbers, counts = np.unique(points[known], return_counts=True)
            common = numbers[np.argsort(-counts, kind="stable")][:_MOST_GOVERNING].tolist()
            if len(numbers) > 1:
                categories = np.select(
                    [points == n for n in common], range(len(common)), len(common)
                )
                names = [*(say("point {point}", point=n) for n in common), say("others")]
                heading = say("The point that governs each node")
                path = mapper.of_categories(
                    folder / f"maps/{name}_point.png",
                    heading,
                    np.where(known, categories, np.nan),
                    names,
                    check,
                    verdict,
                    sweep.doubts,
                )
                blocks.append(Picture(path))
            shares = {n: (points[known] == n).mean() for n in common}
            lines = [
                say(
                    "Point {point} governs {share:.1%} of the nodes: {values}",
                    point=n,
                    share=s,
                    values=_point_text(sweep.points[n - 1]),
                )
                for n, s in shares.items()
            ]
            sections.append(
                Section(
                    say("Envelope: {check}", check=phrases.name_of(name).lower()),
                    [*blocks, Items(lines)],
                )
            )
    return sections
