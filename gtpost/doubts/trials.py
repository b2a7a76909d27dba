"""Checks the part again by another reading, and says what came of it."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial, reduce
from typing import Any, NamedTuple

from gtpost.checks.checklist import make_checks
from gtpost.core import phrases
from gtpost.core.break_even import UNKNOWN, Probe, Reserves, break_even
from gtpost.core.verdicts import Check, Doubt, governing_of
from gtpost.doubts.evidence import Checked, Evidence, Reading, Search
from gtpost.doubts.kinds.bending import with_bending
from gtpost.errors import InputError
from gtpost.language import joined, say
from gtpost.model.model import Model

_ROUNDING = 1e-9


class Trial(NamedTuple):
    harmless: bool
    outcome: str
    # Whether it moves so little that the doubt is dropped.
    negligible: bool = False
    # Whether it takes some of a reserve that other readings may take from too.
    adds_up: bool = False
    # The clause that gives the break-even value, if that was sought.
    condition: str = ""

    def holding_while(self, condition: str, all_assessed: bool = True) -> "Trial":
        if all_assessed and not self.harmless:
            holds = say("The PASS holds while {condition}.", condition=condition)
        else:
            holds = say("No check fails while {condition}.", condition=condition)
        return self._replace(outcome=joined([self.outcome, holds]), condition=condition)

    def applied_to(self, doubt: Doubt) -> Doubt:
        return replace(doubt, serious=doubt.serious or not self.harmless, outcome=self.outcome)


def settled(
    raised: Iterable[tuple[Doubt, Reading | None]],
    trial_of: Callable[[Reading, list[Doubt]], Trial],
) -> list[Doubt]:
    """Each doubt with what its reading gives. `trial_of` is also told whose reading it is."""
    doubts: list[Doubt] = []
    harmless: dict[int, Reading] = {}
    conditions: dict[int, str] = {}
    for doubt, reading in raised:
        if reading is None:
            doubts.append(doubt)
            continue
        trial = trial_of(reading, [doubt])
        if trial.negligible and not doubt.serious:
            continue
        if trial.adds_up and not (doubt.serious or doubt.accepted):
            harmless[len(doubts)], conditions[len(doubts)] = reading, trial.condition
        doubts.append(trial.applied_to(doubt))
    if len(harmless) > 1 and not any(doubt.withholds for doubt in doubts):
        # Each may use up most of the reserve.
        readings = list(harmless.values())
        ids = tuple(dict.fromkeys(doubts[index].id for index in harmless))
        together = Reading(
            say("With the other readings of {doubts} together", doubts=ids),
            lambda model: reduce(lambda so_far, each: each.of(so_far), readings, model),
        )
        trial = trial_of(together, [doubts[index] for index in harmless])
        for index in () if trial.harmless else harmless:
            outcome = trial.outcome
            if condition := conditions[index]:
                alone = say(
                    "With this one alone, no check fails while {condition}.", condition=condition
                )
                outcome = joined([outcome, alone])
            doubts[index] = trial._replace(outcome=outcome).applied_to(doubts[index])
    return doubts


def tried(reading: Reading, checked: Checked, evidence: Evidence) -> Trial:
    try:
        checks = _checks_of(reading.of, checked, evidence)
    except InputError as error:
        words, why = reading.words, str(error).removeprefix(checked.model.case.name).lstrip(",: ")
        trial = Trial(False, say("{reading}, it cannot be assessed: {why}", reading=words, why=why))
        reserves = UNKNOWN
    else:
        trial, reserves = _compared(reading, checked, checks), _reserves(checked, checks)
    search, statuses = reading.search, {check.status for check in checked.checks}
    if search is None or "fail" in statuses:
        return trial
    if trial.harmless and not (search.is_cheap and trial.adds_up and not trial.negligible):
        return trial

    def reserves_at(factor: float) -> Reserves:
        try:
            worse = _checks_of(partial(search.worse_by, factor), checked, evidence)
        except InputError:
            return UNKNOWN
        return _reserves(checked, worse)

    condition = condition_of(search, reserves_at, _reserves(checked, checked.checks), reserves)
    return trial.holding_while(condition, "not assessed" not in statuses)


def condition_of(
    search: Search,
    reserves_at: Callable[[float], Reserves],
    as_given: Reserves,
    of_reading: Reserves | None,
    **limits: Any,
) -> str:
    """Return the clause that gives the break-even value. `limits` go to `break_even`."""
    known = of_reading if search.starts_at_reading else None
    first = known or reserves_at(search.first_factor)
    factor = break_even(reserves_at, as_given, Probe(search.first_factor, first), **limits)
    return search.condition(factor)


def _checks_of(
    reading: Callable[[Model], Model], checked: Checked, evidence: Evidence
) -> list[Check]:
    other = reading(checked.model)
    return with_bending(evidence, checked, other, make_checks(other, evidence.cutter)[2].checks)


def _reserves(checked: Checked, checks: list[Check]) -> Reserves:
    """A check that could be made before, and now cannot, has no reserve."""
    unmade = {(c.id, c.zone) for c in checked.checks if c.status == "not assessed"}
    return {
        (c.id, c.zone): 0.0 if c.status == "not assessed" else c.reserve
        for c in checks
        if c.status != "not assessed" or (c.id, c.zone) not in unmade
    }


def _compared(reading: Reading, checked: Checked, checks: list[Check]) -> Trial:
    words = reading.words
    before = {(check.id, check.zone): check for check in checked.checks}
    checks = [c for c in checks if reading.only is None or (c.id, c.zone) in reading.only]
    unmade = [
        check
        for check in checks
        if check.status == "not assessed"
        and getattr(before.get((check.id, check.zone)), "status", None) != "not assessed"
    ]
    losses = {
        check: loss
        for check in checks
        if check.value is not None
        and (loss := _loss(before.get((check.id, check.zone)), check)) > _ROUNDING
    }
    if worst := governing_of(check for check in losses if check.status == "fail"):
        figures = _figures(worst, list(losses))
        return Trial(False, say("{reading}, it fails: {figures}.", reading=words, figures=figures))
    if unmade:
        keys = phrases.missing_text(dict.fromkeys(key for c in unmade for key in c.missing))
        return Trial(
            False, say("{reading}, it cannot be assessed without {keys}.", reading=words, keys=keys)
        )
    if not losses:
        return Trial(
            True, say("{reading}, no check is worse.", reading=words), reading.negligible >= 0
        )
    figures = _figures(governing_of(losses) or next(iter(losses)), list(losses))
    outcome = say("{reading}, nothing more fails: {figures}.", reading=words, figures=figures)
    return Trial(True, outcome, max(losses.values()) <= reading.negligible, not reading.only)


def _figure_of(check: Check) -> str:
    return say(
        "{check} {value} in {zone} (required {required})",
        check=phrases.name_in_a_sentence(check.id),
        value=phrases.value_text(check.id, check.value),
        zone=phrases.named(check.zone),
        required=phrases.required_text(check),
    )


def _figures(worst: Check, changed: list[Check]) -> str:
    """People quote the allowed cycles, so those are given too."""
    cycles = governing_of(changed, "allowed_cycles")
    shown = [worst] if cycles is None or cycles.value == worst.value else [worst, cycles]
    return joined(map(_figure_of, shown), "; ")


def _loss(before: Check | None, after: Check) -> float:
    if before is None or before.value is None or after.value is None:
        return 1.0
    was, now = (
        (before.value, after.value) if after.required is None else (before.reserve, after.reserve)
    )
    return 1 - now / was if now < was else 0.0
