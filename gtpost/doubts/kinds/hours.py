"""Cycles whose hours do not add up to the service life. It matters only where the part creeps."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from gtpost.core.verdicts import Doubt
from gtpost.doubts.evidence import (
    NEGLIGIBLE,
    Checked,
    Evidence,
    Raised,
    Reading,
    with_cycles,
    with_keys,
    with_modes,
)
from gtpost.language import say
from gtpost.model.model import Model

# Counts and durations are round figures. A gap under this share is no doubt unless it decides.
_ROUND_FIGURES = 0.2
_ROUNDING = 1e-10


def of_results(evidence: Evidence, checked: Checked) -> Iterator[Raised]:
    life, cycles = checked.model.service_life, checked.model.solved.cycles
    if not (life and cycles and all(cycle.count and cycle.hours for cycle in cycles)):
        return
    hours = sum((cycle.count or 0.0) * (cycle.hours or 0.0) for cycle in cycles)
    if abs(hours / life - 1) < 1e-6 or not checked.results.needs.creeping.any():
        return
    slight = abs(hours / life - 1) <= _ROUND_FIGURES
    if slight and hours < life and _lasts_the_rest(checked, life - hours):
        return
    if hours < life and _loses_nothing(checked, life - hours):
        return
    doubt = Doubt(
        "cycle_hours",
        say(
            "cycles: they last {hours:,.0f} h in all, but part.service_life is {life:,.0f} h.",
            hours=hours,
            life=life,
        ),
        say("Make them agree: count the stops in both, or in neither."),
    )
    if hours < life:
        words, reading = (
            say("With the cycles filling the life"),
            partial(_longer_cycles, life / hours),
        )
    else:
        words, reading = say("With a life of those hours"), partial(_longer_life, hours / life)
    yield doubt, Reading(words, reading, negligible=1.0 if slight else NEGLIGIBLE)


def _lasts_the_rest(checked: Checked, hours: float) -> bool:
    """Whether no node fails for the creep of so many more hours. Damage adds (§4.6.2)."""
    fields, cycles = checked.results.fields, checked.model.solved.cycles
    nodes = checked.results.needs.creeping
    with np.errstate(divide="ignore", invalid="ignore"):
        used = sum(cycle.count or 0.0 for cycle in cycles) / fields["allowed_cycles"][nodes]
        return not ((used <= 1) & (used + hours / fields["rupture_hours"][nodes] > 1)).any()


def _loses_nothing(checked: Checked, hours: float) -> bool:
    """Whether the trial of so many more hours would fail no zone, and shorten no zone's life."""
    fields, model = checked.results.fields, checked.model
    each = hours / sum(cycle.count or 0.0 for cycle in model.solved.cycles)
    with np.errstate(divide="ignore", invalid="ignore"):
        creep = np.where(checked.results.needs.creeping, each / fields["rupture_hours"], 0.0)
        allowed = 1 / (1 / fields["allowed_cycles"] + creep)
    zones = {zone.name: zone.nodes for zone in model.zones}
    for check in (check for check in checked.checks if check.id == "allowed_cycles"):
        least = np.fmin.reduce(allowed[zones[check.zone]], initial=np.inf)
        now = check.value or 0.0
        fails = least < (check.required or 0.0) and not least >= (1 - _ROUNDING) * now > 0
        if fails or least < (1 - NEGLIGIBLE) * now:
            return False
    return True


def _longer_cycles(factor: float, model: Model) -> Model:
    cycles = model.solved.cycles
    return with_cycles(model, (replace(c, hours=factor * (c.hours or 0.0)) for c in cycles))


def _longer_life(factor: float, model: Model) -> Model:
    model = with_keys(model, "part", service_life=factor * (model.service_life or 0.0))
    return with_modes(
        model, (replace(m, hours=m.hours and factor * m.hours) for m in model.solved.modes)
    )
