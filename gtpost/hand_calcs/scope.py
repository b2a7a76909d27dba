"""The doubt about a method that is used where its standard does not reach."""

import math
from collections.abc import Iterable

from gtpost.core.scope_subjects import OUTSIDE_SCOPE
from gtpost.core.verdicts import Check, Doubt, governing_of
from gtpost.language import say


def tried(evidence: str, mend: str, checks: Iterable[Check], subject: str) -> Doubt:
    """`checks` are those of the reading that is within scope. If they pass, it is a warning."""
    checks = list(checks)
    worst = governing_of(checks)
    if worst is None or worst.value is None or math.isinf(worst.value):
        return Doubt(OUTSIDE_SCOPE, evidence, mend, subject=subject)
    # Rounded towards failure, as in the tables.
    margin = math.floor(worst.value * 1000 + 1e-9) / 1000
    if all(check.status != "fail" for check in checks):
        outcome = say("That reading passes too, with a margin of {margin:.3f}.", margin=margin)
        return Doubt(OUTSIDE_SCOPE, evidence, subject=subject, outcome=outcome)
    outcome = say(
        "That reading fails in {place}: the margin is {margin:.3f}, and {required:g} is required.",
        place=worst.zone,
        margin=margin,
        required=worst.required,
    )
    return Doubt(OUTSIDE_SCOPE, evidence, mend, serious=True, subject=subject, outcome=outcome)
