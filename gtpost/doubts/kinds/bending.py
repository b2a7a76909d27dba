"""A disk that bends before it bursts. The formulas of appendix 3 have no bending."""

import math
from collections.abc import Iterator
from dataclasses import replace

from gtpost.checks.burst import limit_speeds
from gtpost.core.scope_subjects import OUTSIDE_SCOPE, scope_subject
from gtpost.core.verdicts import Check, Doubt, status_of
from gtpost.doubts.evidence import Checked, Evidence, Raised
from gtpost.language import say
from gtpost.model.model import Model
from gtpost.results.assessment import LimitSpeed

# A margin that keeps this share of itself, and still passes, is worth no word.
_SLIGHT = 0.9


def of_results(evidence: Evidence, checked: Checked) -> Iterator[Raised]:
    for limit, check in _limits(evidence, checked.model, checked.checks, _SLIGHT):
        if not limit.speed >= max(check.required or 0.0, _SLIGHT * (check.value or 0.0)):
            yield _doubt(limit, check)


def with_bending(
    evidence: Evidence, checked: Checked, other: Model, checks: list[Check]
) -> list[Check]:
    """The checks of another reading. Where only that and bending together fail burst, it fails."""
    before = {c.zone: c.value for c in checked.checks if c.id == "burst_margin"}
    if all(before.get(c.zone) == c.value for c in checks if c.id == "burst_margin"):
        return checks
    short = {
        name
        for limit, check in _limits(evidence, checked.model, checked.checks)
        if _fails(limit, check)
        for name in limit.disks
    }
    failed = {
        check: replace(check, value=0.0 if math.isnan(limit.speed) else limit.speed, status="fail")
        for limit, check in _limits(evidence, other, checks)
        if check.zone in before and check.zone not in short and _fails(limit, check)
    }
    return [failed.get(check, check) for check in checks]


def _limits(
    evidence: Evidence, model: Model, checks: list[Check], share: float = 0.0
) -> Iterator[tuple[LimitSpeed, Check]]:
    """Yield the limit speed of each body that passes, with the check of the disk that collapses.

    A ring that is no disk is held to the strictest requirement of the rotor.
    """
    bursts = {c.zone: c for c in checks if c.id == "burst_margin" and c.status == "pass"}
    for limit in limit_speeds(model, evidence.cutter, checks, share):
        own = [bursts[name] for name in limit.disks if name in bursts] or bursts.values()
        strictest = max(own, key=lambda c: (c.required or 0.0, -(c.value or 0.0)))
        yield limit, bursts.get(limit.disk, strictest)


def _fails(limit: LimitSpeed, check: Check) -> bool:
    return status_of(check.id, limit.speed, check.required) != "pass"


def _doubt(limit: LimitSpeed, check: Check) -> Doubt:
    if limit.disk != check.zone:
        found = say(
            "burst_margin: {part} is no disk and has no burst check, but it is the first to give "
            "way, at r = {radius:.4g} mm.",
            part=limit.disk,
            radius=limit.radius,
        )
    elif limit.in_plan:
        found = say(
            "burst_margin: the metal between the holes or slots of {disk} bends at r = "
            "{radius:.4g} mm, and the standard's {value:.3f} has no bending.",
            disk=limit.disk,
            radius=limit.radius,
            value=check.value,
        )
    else:
        found = say(
            "burst_margin: the section of {disk} bends as it spins, most at r = {radius:.4g} mm, "
            "and the standard's {value:.3f} has no bending.",
            disk=limit.disk,
            radius=limit.radius,
            value=check.value,
        )
    outcome = say(
        "With bending, its limit speed gives {margin:.3f} (required ≥ {required:g}).",
        margin=limit.speed,
        required=check.required,
    )
    subject = scope_subject("bending", limit.disk)
    if not _fails(limit, check):
        return Doubt(OUTSIDE_SCOPE, found, subject=subject, outcome=outcome)
    if math.isnan(limit.speed):
        found = say("burst_margin: the limit speed of {disk} cannot be found.", disk=limit.disk)
        outcome = ""
    mend = say("Strengthen or straighten the part there, or show its margin by a plastic solution.")
    return Doubt(OUTSIDE_SCOPE, found, mend, True, subject, outcome)
