"""An assessment's findings in words and tables, for the report and the terminal alike."""

import math
from collections.abc import Collection, Sequence
from pathlib import PurePath

from gtpost.core import phrases
from gtpost.core.page_blocks import Block, Facts, Items, Page, Table, Text
from gtpost.core.phrases import count, name_of, named
from gtpost.core.verdicts import Check
from gtpost.errors import listed
from gtpost.language import joined, say
from gtpost.report.pages.peaks import peak_lines
from gtpost.report.pages.rotor import load_blocks
from gtpost.report.pages.verdict import clause_facts, how_to_accept, other_warnings, verdict_blocks
from gtpost.results.assessment import Assessment, Life

# With more zones than this, the body among them, the terminal's table is cut short.
_FEW_ZONES = 7


def checks_table(checks: Sequence[Check]) -> Table:
    headings = [
        say("Check"),
        say("Zone"),
        say("Clause"),
        say("Value"),
        say("Required"),
        say("Status"),
        say("Node"),
        say("r, z (mm)"),
        "°C",
        say("Mesh error"),
    ]
    rows = [
        [
            name_of(check.id) if not row or checks[row - 1].id != check.id else "",
            named(check.zone),
            check.clause,
            phrases.value_text(check.id, check.value),
            phrases.required_text(check),
            phrases.status_text(check.status),
            phrases.node_text(check),
            phrases.place_text(check),
            "–" if check.temperature is None else f"{check.temperature:.0f}",
            "–" if check.stress_error is None else f"{check.stress_error:.1%}",
        ]
        for row, check in enumerate(checks)
    ]
    table = Table(headings, rows, "lllrrlrrrr", [check.status for check in checks])
    estimated = any(check.stress_error is not None for check in checks)
    return table if estimated else without(table, len(headings) - 1)


def leading_checks(checks: Sequence[Check], zones: Collection[str]) -> list[Check]:
    """Return the rows for the terminal: of many zones, each check's worst and all that do not pass.

    Burst has a row for each disk, and keeps them all.
    """
    if len(zones) <= _FEW_ZONES:
        return list(checks)
    by_zone = [
        check
        for check in checks
        if check.zone in zones and check.id != "burst_margin" and check.status != "not assessed"
    ]
    # The sort is stable, so of equal rows the first is kept.
    worst: dict[str, Check] = {}
    for check in sorted(by_zone, key=lambda check: check.severity):
        worst.setdefault(check.id, check)
    return [
        check
        for check in checks
        if check.status != "pass" or check not in by_zone or check is worst[check.id]
    ]


def without(table: Table, *columns: int) -> Table:
    kept = [k for k in range(len(table.headings)) if k not in columns]
    rows = [[row[k] for k in kept] for row in table.rows]
    return Table(
        [table.headings[k] for k in kept],
        rows,
        "".join(table.align[k] for k in kept),
        table.statuses,
    )


def unmade_lines(checks: Sequence[Check]) -> list[str]:
    """A key that an earlier check has asked for is not asked for again."""
    lines: list[str] = []
    asked: set[str] = set()
    for check_id in dict.fromkeys(check.id for check in checks if check.missing):
        keys = dict.fromkeys(
            key for check in checks if check.id == check_id for key in check.missing
        )
        fresh = [key for key in keys if key not in asked]
        supply = [phrases.missing_text(fresh)] * bool(fresh) + [say("the keys above")] * (
            len(fresh) < len(keys)
        )
        lines.append(
            say(
                "{check}: not assessed. Supply {keys}.",
                check=name_of(check_id),
                keys=joined(supply, "; "),
            )
        )
        asked |= set(keys)
    return lines


def exemption_lines(assessment: Assessment) -> list[str]:
    """A line for each reason, however many zones and checks it covers."""
    found: dict[str, dict[str, list[str]]] = {}
    for each in assessment.exemptions:
        zones = found.setdefault(each.reason, {}).setdefault(each.id, [])
        zones.append(named(each.zone))
    lines = []
    for reason, zones_of in found.items():
        groups: dict[tuple[str, ...], list[str]] = {}
        for check_id, zones in zones_of.items():
            name = phrases.name_in_a_sentence(check_id) if groups else name_of(check_id)
            groups.setdefault(tuple(zones), []).append(name)
        parts = (
            say("{checks} in {zones}", checks=tuple(checks), zones=zones)
            for zones, checks in groups.items()
        )
        lines.append(say("{places}: {reason}.", places=joined(parts, "; "), reason=reason))
    return lines


def exemption_blocks(assessment: Assessment) -> list[Block]:
    lines = exemption_lines(assessment)
    return [Text(say("Not checked in these zones:")), Items(lines)] if lines else []


def life_facts(assessment: Assessment) -> list[tuple[str, str]]:
    life = assessment.life
    facts = [(name_of("allowed_cycles"), _cycles_text(life))] * (
        not assessment.model.case.keys.thin_disk
    )
    facts.append((say("Allowed hours"), _hours_text(life)))
    if any(doubt.withholds for doubt in assessment.doubts):
        facts = [(say("{figure}, in doubt", figure=label), text) for label, text in facts]
    if life.used is not None and life.remaining_cycles is not None:
        hours = (
            ""
            if life.remaining_hours is None
            else say(" ({hours} h)", hours=count(life.remaining_hours))
        )
        left = say(
            "{cycles} cycles of the planned mix{hours}, at node {node}; "
            "up to {used:.1%} of the life is used.",
            cycles=count(life.remaining_cycles),
            hours=hours,
            node=life.remaining_node,
            used=life.used,
        )
        facts.append((say("Life left"), left))
    if check := assessment.governing():
        facts.append(
            (say("Least reserve"), f"{name_of(check.id).lower()}: {phrases.finding_text(check)}.")
        )
    return facts


def _cycles_text(life: Life) -> str:
    if life.cycles is None or life.cycles_limited_by is None:
        return phrases.word("not assessed") + "."
    if life.cycles == math.inf:
        return say("unlimited, as no cycle does damage.")
    cause = name_of(life.cycles_limited_by).lower()
    if life.creep_share and life.creep_share >= 0.005:
        cause = say(
            "{cause} with creep (creep does {share:.0%} of the damage)",
            cause=cause,
            share=life.creep_share,
        )
    return say(
        "{cycles}, limited by {cause} at node {node} ({zone}).",
        cycles=count(life.cycles),
        cause=cause,
        node=life.cycles_node,
        zone=named(life.cycles_zone or ""),
    )


def _hours_text(life: Life) -> str:
    if life.hours is None:
        return phrases.word("not assessed") + "."
    if life.hours == math.inf:
        return say("not limited by creep.")
    if life.hours > (life.hours_table_end or math.inf):
        return say(
            "more than {hours}, where the rupture data end.",
            hours=count(life.hours_table_end or 0.0),
        )
    aside = say(" (extrapolated below the rupture data)") if life.hours_table_end else ""
    return say(
        "{hours}, limited by creep at node {node}{aside}.",
        hours=count(life.hours),
        node=life.hours_node,
        aside=aside,
    )


def life_notes(assessment: Assessment) -> list[str]:
    life, notes = assessment.life, list[str]()
    if len(life.cycle_shares) > 1:
        shares = [(name, share) for name, share in life.cycle_shares.items()]
        shares += [(say("loops across them"), life.border_share)] if life.border_share else []
        shares += [(say("creep"), life.creep_share)] if life.creep_share else []
        parts = tuple(say("{name} {share:.1%}", name=name, share=share) for name, share in shares)
        notes.append(
            say(
                "Shares of the damage at node {node}: {shares}.",
                node=life.cycles_node,
                shares=parts,
            )
        )
    if life.creep_states:
        parts = tuple(
            say("{name} {share:.1%}", name=named(name), share=damage)
            for name, (_, damage) in list(life.creep_states.items())[:4]
        )
        notes.append(
            say(
                "Largest shares of the creep damage at node {node}: {shares}.",
                node=life.hours_node,
                shares=parts,
            )
        )
    if life.lcf_cycles_lesser is not None and life.lcf_cycles_greater is not None:
        notes.append(
            say(
                "Fatigue alone allows {greater} cycles by §4.4.3, "
                "and {lesser} by the lesser of its two rules.",
                greater=count(life.lcf_cycles_greater),
                lesser=count(life.lcf_cycles_lesser),
            )
        )
    scaling = assessment.model.case.keys.scaling
    if assessment.model.loading is not assessment.model.solved:
        notes.append(
            say(
                "The solved fields are scaled: speed × {speed:g}, thermal load × {thermal:g}, "
                "temperature {offset:+g} K.",
                speed=scaling.speed_factor,
                thermal=scaling.thermal_factor,
                offset=scaling.temperature_offset,
            )
        )
    return notes


def unused_lines(assessment: Assessment) -> list[str]:
    """A start that was solved and then left out shows nowhere else."""
    by_file: dict[str, list[int]] = {}
    for file, step in assessment.unused_steps:
        by_file.setdefault(PurePath(file).name, []).append(step)
    return [
        say(
            "Solved, but in no mode and so not checked: step {steps} of {file}.",
            steps=listed(steps),
            file=file,
        )
        for file, steps in by_file.items()
    ]


def balance_line(assessment: Assessment) -> list[str]:
    ratios = tuple(
        f"{named(key)} {ratio:.3f}"
        for key, ratio in assessment.balance.items()
        if ratio is not None
    )
    return [say("Balance of hoop force and load (1 is exact): {ratios}.", ratios=ratios)] * bool(
        ratios
    )


def verdict_page(assessment: Assessment) -> Page:
    """For the terminal. The verdict comes last, where the eye ends up, with what it covers."""
    shown = leading_checks(assessment.checks, [zone.name for zone in assessment.model.zones])
    blocks: list[Block] = [checks_table(shown)]
    if left_out := len(assessment.checks) - len(shown):
        note = say(
            "Rows that pass and are left out: {count}. Each check shows its worst zone; "
            "the report and summary.json have them all.",
            count=left_out,
        )
        blocks.append(Text(note))
    blocks += peak_lines(assessment)
    blocks += exemption_blocks(assessment)
    blocks += [Text(""), *loads] if (loads := load_blocks(assessment)) else []
    lines = [
        *unmade_lines(assessment.checks),
        *unused_lines(assessment),
        *balance_line(assessment),
        "",
    ]
    blocks += [*map(Text, lines), Facts(life_facts(assessment)), *map(Text, life_notes(assessment))]
    if warnings := len(other_warnings(assessment.warnings, assessment.doubts)):
        blocks.append(
            Text(
                say("Warnings to read before you rely on this: {count}.", count=warnings),
                "not assessed",
            )
        )
    blocks += [*verdict_blocks(assessment), *how_to_accept(assessment.doubts)]
    return Page(assessment.title, "", [*blocks, clause_facts(assessment)])
