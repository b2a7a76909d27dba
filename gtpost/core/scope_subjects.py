"""The subjects of the doubt `outside_scope`, which tell its meanings apart."""

from collections.abc import Mapping
from typing import Any, Literal, get_args

from gtpost.core.verdicts import Doubt

OUTSIDE_SCOPE = "outside_scope"

# Cases name these, so none may be renamed or dropped.
Meaning = Literal[
    # Burst and risk.
    "bending",
    "unmeshed_notch",
    "starts",
    # Vibration in a case, and endurance limits.
    "unknown_base",
    "titanium_base",
    "family",
    "life_curve",
    "welded",
    "cast_blade",
    "test_temperature",
    "mean_stress",
    "estimated_limit",
    # Fatigue curves and blade tests.
    "life_range",
    "test_plan",
    "extrapolated_stress",
    "late_failure",
    "short_base",
    "mixed_stresses",
]


def scope_subject(meaning: Meaning, name: str | None = None) -> str:
    """Return the meaning, with the disk, zone or material where there may be several.

    A hyphen joins the two, since TOML takes it in a key without quotes.
    """
    return f"{meaning}-{name}" if name else meaning


def accepting_names(doubt: Doubt) -> tuple[str, ...]:
    """Return each NAME for which `id.NAME` accepts the doubt, the narrowest first."""
    if doubt.subject is None:
        return ()
    meaning, _, name = doubt.subject.partition("-")
    if doubt.id == OUTSIDE_SCOPE and name and meaning in get_args(Meaning):
        # The name alone was once the whole subject, and cases still use it.
        return doubt.subject, name, meaning
    return (doubt.subject,)


def reason_for(doubt: Doubt, accepted: Mapping[str, Any]) -> str | None:
    """Return the reason that a table of acceptances gives for the doubt, if it has one."""
    entry = accepted.get(doubt.id)
    if not isinstance(entry, Mapping):
        return entry
    return next((entry[name] for name in accepting_names(doubt) if name in entry), None)
