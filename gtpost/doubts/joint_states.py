"""The states in which each joint must hold: every mode of the duty, and the trip speed."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gtpost.case.case_keys import MECHANICAL, REST
from gtpost.core.mesh import Mask
from gtpost.doubts.evidence import Evidence
from gtpost.geometry.seams import PRESSURE
from gtpost.materials.material import ROOM_TEMPERATURE
from gtpost.model.fields.spare_sets import WARMER
from gtpost.model.loading import Mode, Terms, summed
from gtpost.model.model import Model


class State(NamedTuple):
    mode: Mode
    speed: float
    stress: Terms
    at_trip: bool


def states_of(evidence: Evidence, model: Model) -> Iterator[State]:
    """Yield the steady modes, then the others, and then those from which the rotor may trip."""
    loading, at_rest = model.loading, evidence.provenance.at_rest
    is_twice = bool(counted_twice(evidence).any())
    twice = summed((is_twice, _always(evidence)))
    heat = summed((model.case.keys.scaling.temperature_offset, per_kelvin(evidence) or ()))
    modes = [mode for mode in loading.modes if mode.name != REST and mode.stress]
    for mode in sorted(modes, key=lambda mode: not mode.steady):
        yield State(mode, mode.speed, summed((1, mode.stress), (1, heat), (-1, twice)), False)
    if not (trip := loading.trip_speed):
        return
    # A rotor may trip when cold, too.
    cold = summed((1, loading.mechanical), (1, _always(evidence)))
    trips = [(mode, heat) for mode in modes if mode.steady]
    for mode, more in (
        *trips,
        (Mode(MECHANICAL, MECHANICAL, loading.nominal_speed, cold, (), 0.0), ()),
    ):
        stress = summed((1, loading.stress_at(mode, trip)), (1, more), (-1, twice))
        if not loading.by_speed and (is_twice or not at_rest):
            # The fit is then in the mechanical field, and does not rise with it.
            rise = (trip**2 - mode.speed**2) / loading.nominal_speed**2
            stress = summed((1, stress), (-rise, standstill(evidence)))
        yield State(mode, trip, stress, True)


def standstill(evidence: Evidence) -> Terms:
    """Return the stress of `rest`; or, if it has none, that of a mode which is still and cold."""
    cold = (
        mode.stress
        for mode in evidence.loading.modes
        if mode.key.startswith("modes.")
        and not mode.speed
        and abs(evidence.warmth(mode) - ROOM_TEMPERATURE) <= WARMER
    )
    return evidence.provenance.at_rest or next(cold, ())


def _always(evidence: Evidence) -> Terms:
    """Return what the case adds to every state: the residual field, and loads that act at rest."""
    return summed((1, evidence.provenance.at_rest), (-1, evidence.loading.mechanical_at(0.0)))


def counted_twice(evidence: Evidence) -> Mask:
    """Return the joints whose fit is added to every state, and is in the mechanical field too."""
    joints, mechanical = evidence.provenance.joints, evidence.loading.mechanical
    # Without its fit, rotation would pull a disk off a shaft that is in the mesh.
    on_shafts = np.array([seam.is_seat and seam.other is not None for seam in joints.seams], bool)
    is_open = on_shafts & (joints.loads(mechanical)[:, PRESSURE] > -joints.noise(mechanical))
    has_fit = joints.tight(mechanical) | (is_open & bool(joints.has_contact))
    twice: Mask = joints.tight(_always(evidence)) & has_fit & (not evidence.provenance.taken_off)
    return twice


def per_kelvin(evidence: Evidence) -> Terms | None:
    """Return the stress of an even rise of 1 K, as the warmest steady mode shows it.

    That is empty where the joints are of one metal, and None where no solution shows it.
    """
    if "per kelvin" not in evidence.kept:
        evidence.kept["per kelvin"] = _per_kelvin(evidence)
    terms: Terms | None = evidence.kept["per kelvin"]
    return terms


def _per_kelvin(evidence: Evidence) -> Terms | None:
    model, loading, joints = evidence.model, evidence.loading, evidence.provenance.joints
    seams = [joints.seams[k] for k in np.flatnonzero(joints.tight(standstill(evidence)))]
    if not seams:
        return ()
    metals = len(model.materials) > 1 and np.ptp(model.element_materials) > 0
    nodes = np.concatenate([seam.nodes for seam in seams])
    mode = max((mode for mode in loading.modes if mode.steady), key=evidence.warmth)
    temperature = loading.temperature(mode)
    rise = float(temperature[nodes].mean()) - ROOM_TEMPERATURE
    thermal = summed((1, loading.varying_part(mode)), (-1, loading.mechanical_at(mode.speed)))
    if rise <= WARMER or not thermal:
        return None if metals else ()
    # Even heat shows two metals whatever the case calls them. Of uneven heat, all is taken for it.
    is_even = np.ptp(temperature) <= 1.0
    return summed((1 / rise, thermal)) if metals or is_even else ()
