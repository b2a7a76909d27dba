"""The verdict with what it covers and what stands against it, for a page or the terminal."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from gtpost.core import phrases
from gtpost.core.page_blocks import Banner, Block, Facts, Items, Table, Text
from gtpost.core.verdicts import Doubt
from gtpost.language import joined, say
from gtpost.results.assessment import Assessment
from gtpost.results.clauses import CLAUSES, standings
from gtpost.results.credits import Credit

_STANDINGS = {
    "not met": say("Not met"),
    "met": say("Met"),
    "does not apply": say("Does not apply"),
    "not checked": say("Not checked"),
}


def verdict_blocks(assessment: Assessment) -> list[Block]:
    text = phrases.verdict_text(assessment.checks, assessment.doubts)
    banner = Banner(assessment.verdict, text)
    return [banner, *doubt_lines(assessment.doubts), *credit_blocks(assessment.credits)]


def credit_blocks(credits: Sequence[Credit]) -> list[Block]:
    """Return the credits that a PASS depends on, each with the result without it."""
    if not credits:
        return []
    headings = [say("Credit"), say("In its place"), say("Check"), say("Value"), say("Required")]
    rows, reasons = [], list[Block]()
    for credit in credits:
        keys, check = ", ".join(credit.keys), credit.check
        if check is None:
            rows.append([keys, credit.instead, phrases.word("not assessed"), "–", "–"])
            reasons.append(Text(say("Without {keys}: {why}", keys=keys, why=credit.reason)))
        else:
            what = joined([phrases.name_of(check.id), phrases.named(check.zone)], ", ")
            value = phrases.value_text(check.id, check.value)
            rows.append([keys, credit.instead, what, value, phrases.required_text(check)])
    heading = say(
        "The PASS depends on these choices in the case. A row has the result without one."
    )
    return [Text(heading), Table(headings, rows, "lllrr"), *reasons]


def clause_facts(assessment: Assessment) -> Facts:
    found = standings(assessment.checks, assessment.exemptions)
    pairs = []
    for standing, label in _STANDINGS.items():
        if ids := [key for key in found if found[key] == standing]:
            names = [f"{phrases.name_of(key).lower()} (§{CLAUSES[key]})" for key in ids]
            pairs.append((label, ", ".join(names) + "."))
    return Facts(pairs)


def doubt_lines(doubts: Iterable[Doubt]) -> list[Block]:
    """Those that stand beside a verdict. The slight ones are among the warnings."""
    lines: list[Block] = []
    mends: set[tuple[str, str]] = set()
    covered: dict[tuple[str, str], list[Doubt]] = {}
    for doubt in doubts:
        if doubt.accepted is not None:
            covered.setdefault((doubt.id, doubt.accepted), []).append(doubt)
        elif doubt.serious:
            # One slip often raises a doubt in every mode. Its mend is said once.
            fresh = (doubt.id, doubt.mend) not in mends
            mends.add((doubt.id, doubt.mend))
            told = doubt if fresh else replace(doubt, mend="")
            text = say("Doubt {id}, still open: {text}", id=doubt.id, text=told.text)
            lines.append(Text(text, "not assessed"))
    for (key, reason), own in covered.items():
        text = say(
            "Doubt {id}, accepted: “{reason}”. Doubts that this covers: {count}.",
            id=key,
            reason=reason,
            count=len(own),
        )
        lines += [Text(text), Items([_covered(doubt) for doubt in own])]
    return lines


def _covered(doubt: Doubt) -> str:
    """Return the doubt's evidence, after the name that would accept only its subject."""
    name = f"{doubt.id}.{doubt.subject}" if doubt.subject else doubt.id
    return joined(part for part in (f"{name} –", doubt.evidence, doubt.outcome) if part)


def how_to_accept(doubts: Iterable[Doubt]) -> list[Block]:
    first = next((doubt for doubt in doubts if doubt.withholds), None)
    if first is None:
        return []
    advice = say(
        "Mend each doubt; or, if you know it to be unfounded, give your reason in the case: "
        '[accepted] {id} = "…".',
        id=first.id,
    )
    return [Text(advice)]


def other_warnings(warnings: Iterable[str], doubts: Iterable[Doubt]) -> list[str]:
    """Without those that stand beside the verdict."""
    shown = {doubt.text for doubt in doubts if doubt.serious or doubt.accepted}
    return [text for text in warnings if text not in shown]
