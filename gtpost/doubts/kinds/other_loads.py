"""Stress that is taken for thermal where there is no heat to cause it. It is a load's (§3.2)."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from gtpost.case.case_keys import MECHANICAL
from gtpost.core.verdicts import Doubt
from gtpost.doubts.evidence import NEGLIGIBLE, Evidence, Raised, Reading
from gtpost.language import say
from gtpost.materials.material import ROOM_TEMPERATURE
from gtpost.model.fields.spare_sets import WARMER
from gtpost.model.loading import Mode, Terms, summed
from gtpost.model.model import Model


def of_inputs(evidence: Evidence) -> Iterator[Raised]:
    loading = evidence.loading
    only = frozenset(("yield_margin", zone.name) for zone in evidence.model.zones)
    if _leaves_a_load_out(evidence):
        yield Doubt(
            "field_kind",
            say(
                "mechanical.minus: it takes off stress that no heat causes, such as a fit's, and "
                "the yield margin leaves that out."
            ),
            say('Give that set as a field of kind = "load", with at_rest = true.'),
            serious=True,
            subject=MECHANICAL,
        )
    for mode in (mode for mode in loading.modes if mode.steady):
        if not (loads := _without_heat(evidence, mode)):
            yield from _of_pressure(evidence, mode, only)
            continue
        doubt = Doubt(
            "field_kind",
            say(
                "{key}: it has stress that neither rotation nor uneven heat causes, and the yield "
                "margin leaves that out.",
                key=mode.key,
            ),
            say('Give a pressure or a preload as a field of kind = "load".'),
            subject=mode.name,
        )
        reading = partial(_in_the_mechanical_field, loads)
        yield doubt, Reading(say("With it as a load"), reading, only, 10 * NEGLIGIBLE)


def _of_pressure(
    evidence: Evidence, mode: Mode, only: frozenset[tuple[str, str]]
) -> Iterator[Raised]:
    """A pressure that is solved in one step with uneven heat cannot be told from that."""
    balanced = evidence.balance.modes if evidence.balance else ()
    if not any(each.mode.name == mode.name and each.pressure for each in balanced):
        return
    doubt = Doubt(
        "field_kind",
        say(
            "{key}: its stress shows a pressure on the surface. The balance counts that, but the "
            "yield margin takes it for thermal stress and leaves it out.",
            key=mode.key,
        ),
        say('Give a pressure or a preload as a field of kind = "load".'),
        subject=mode.name,
    )
    reading = partial(_in_the_mechanical_field, _beyond_rotation(evidence, mode))
    yield doubt, Reading(say("With the pressure and the heat as loads"), reading, only)


def _beyond_rotation(evidence: Evidence, mode: Mode) -> Terms:
    loading = evidence.loading
    return summed((1, loading.varying_part(mode)), (-1, loading.mechanical_at(mode.speed)))


def _leaves_a_load_out(evidence: Evidence) -> bool:
    """Whether what is taken from the mechanical field is no heat's, and no load gives it back."""
    loading, provenance = evidence.loading, evidence.provenance
    if not (taken := provenance.taken_off) or provenance.taken_off_heat:
        return False
    slight = 0.02 * np.abs(loading.stress(loading.mechanical)).max()
    loads = [(-1.0, stress) for stress in provenance.loads.values()]
    return all(
        np.abs(loading.stress(summed((1, taken), *given))).max() > slight
        for given in ([], *([each] for each in loads), loads, [(-1.0, loading.residual)])
    )


def _without_heat(evidence: Evidence, mode: Mode) -> Terms:
    loading, model = evidence.loading, evidence.model
    if not (rest := _beyond_rotation(evidence, mode)):
        return ()
    # Two metals strain each other at any even temperature but that of the room.
    temperature = loading.temperature(mode)
    cold = np.abs(temperature - ROOM_TEMPERATURE).max() <= WARMER
    if cold or (np.ptp(temperature) <= 1.0 and len(model.materials) == 1):
        peak, mechanical = (np.abs(loading.stress(x)).max() for x in (rest, loading.mechanical))
        return rest if peak > 0.02 * mechanical else ()
    unheated = evidence.provenance.unheated_rows
    return tuple(term for term in rest if term[0] in unheated)


def _in_the_mechanical_field(loads: Terms, model: Model) -> Model:
    mechanical = summed((1, model.solved.mechanical), (1, loads))
    return replace(model, solved=replace(model.solved, mechanical=mechanical))
