"""A fit or a preload that lets go in some state of the duty, or that only a bond still holds."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from gtpost.case.case_keys import MECHANICAL, REST
from gtpost.core import units
from gtpost.core.mesh import Floats, Mask
from gtpost.core.verdicts import Doubt
from gtpost.doubts.evidence import (
    NEGLIGIBLE,
    Checked,
    Evidence,
    Raised,
    Reading,
    mode_name,
    with_modes,
)
from gtpost.doubts.joint_states import State, counted_twice, per_kelvin, standstill, states_of
from gtpost.geometry.seams import PRESSURE
from gtpost.language import say
from gtpost.model.loading import Terms, summed
from gtpost.model.model import Model

_TRIP = "trip_speed"


def of_inputs(evidence: Evidence) -> Iterator[Raised]:
    if (twice := counted_twice(evidence)).any():
        key = "residual" if evidence.loading.residual else "fields"
        yield Doubt(
            "field_kind",
            say(
                "{key}: it adds the pressure of {joint} to every state, and the mechanical field "
                "was solved with that fit too. So the fit counts twice.",
                key=key,
                joint=_name(evidence, twice),
            ),
            say("Give the fit at standstill as [rest] instead."),
            serious=True,
            subject=key,
        )


def of_results(evidence: Evidence, checked: Checked) -> Iterator[Raised]:
    joints, model = evidence.provenance.joints, checked.model
    held, bonded = joints.tight(standstill(evidence)), _bonded_seats(evidence)
    if not standstill(evidence):
        held = joints.has_interference
    if not (held.any() or bonded.any()):
        return
    if held.any():
        yield from _of_even_heat(evidence, model, held)
    said: set[str] = set()
    loose = np.zeros_like(held)
    for state in states_of(evidence, model):
        # What is loose below the trip speed need not be named again there.
        free = held & ~_holds(evidence, model, state) & ~(loose & state.at_trip)
        if free.any() and (state.at_trip or state.mode.key not in said):
            said.add(state.mode.key)
            loose |= free
            yield _loose(_name(evidence, free), state)
        tension = -joints.loads(state.stress)[:, PRESSURE]
        pulled = bonded & (tension > joints.noise(state.stress) * np.where(joints.can_part, 3, 1))
        if pulled.any():
            bonded = bonded & ~pulled
            yield _pulled(evidence, int(np.argmax(pulled)), tension, state)


def _bonded_seats(evidence: Evidence) -> Mask:
    """Return the seats that may be bonded or tied in the mesh, where the part has a fit."""
    attached = {part.name for part in evidence.model.parts if part.disks}
    seats = [
        seam.is_seat and seam.other is not None and not attached & {seam.part, seam.other}
        for seam in evidence.provenance.joints.seams
    ]
    return np.array(seats, dtype=bool) & (evidence.keys.part.kind != "forged_rotor")


def _holds(evidence: Evidence, model: Model, state: State) -> Mask:
    """The last of a pressure is lost in the noise, so the speed of letting go has the last word."""
    joints, key = evidence.provenance.joints, state.mode.key
    holds, series = joints.tight(state.stress), evidence.provenance.series.get(key, ())
    # A trend through solutions that are all tight holds until its pressure is gone.
    in_all = np.all([joints.tight(((row, 1.0),)) for row, _ in state.stress], axis=0)
    holds |= in_all & (joints.loads(state.stress)[:, PRESSURE] > 0)
    if key == MECHANICAL or model.case.keys.scaling.thermal_factor == 1:
        for seam, release in joints.releases(series).items():
            is_below = series[0][0] <= state.speed < release.low
            holds[seam] |= is_below and joints.is_pressed(state.stress, seam)
    return holds


def _name(evidence: Evidence, chosen: Mask) -> str:
    return evidence.provenance.joints.name(int(np.argmax(chosen)))


def _loose(joint: str, state: State) -> Doubt:
    mode, rpm = state.mode, units.rpm(state.speed)
    if state.at_trip:
        subject = _TRIP
        found = say(
            "{key}: {joint} is tight at rest and free at the trip speed, {speed:,.0f} rpm.",
            key=mode.key,
            joint=joint,
            speed=rpm,
        )
    elif mode.steady:
        subject = mode.name
        found = say(
            "{key}: {joint} is tight at rest and free in steady running, at {speed:,.0f} rpm.",
            key=mode.key,
            joint=joint,
            speed=rpm,
        )
    else:
        subject = mode.key.split(".")[1] if mode.key.startswith("cycles.") else mode.name
        found = say(
            "{mode}: {joint} is tight at rest and free in this state, at {speed:,.0f} rpm.",
            mode=mode_name(mode),
            joint=joint,
            speed=rpm,
        )
    mend = say(
        "A loose part may run off centre, fret or slip, and no check covers that. Raise the "
        "interference or the preload, or lower the speed."
    )
    return Doubt("loose_joint", found, mend, serious=True, subject=subject)


def _pulled(evidence: Evidence, seam: int, tension: Floats, state: State) -> Doubt:
    joints = evidence.provenance.joints
    return Doubt(
        "bonded_seat",
        say(
            "{mode}: {joint} is bonded or tied in the mesh, and carries {tension:.3g} MPa of "
            "tension at {speed:,.0f} rpm. A fit carries none, and its bore has a higher stress.",
            mode=mode_name(state.mode),
            joint=joints.name(seam),
            tension=float(tension[seam]),
            speed=units.rpm(state.speed),
        ),
        say("Solve the seat with contact. If the two are one piece of metal, accept this doubt."),
        serious=True,
        subject=joints.seams[seam].part,
    )


def _of_even_heat(evidence: Evidence, model: Model, held: Mask) -> Iterator[Raised]:
    """An offset of temperature changes no stress, but it does change a fit of two metals."""
    offset = model.case.keys.scaling.temperature_offset
    if not offset or (terms := per_kelvin(evidence)) == ():
        return
    found = say(
        "scaling.temperature_offset: heat changes the pressure of {joint}, and an offset of "
        "{offset:.4g} K leaves all stress as it is.",
        joint=_name(evidence, held),
        offset=offset,
    )
    mend = say("Solve a steady mode at that temperature.")
    doubt = Doubt("scaled_fit", found, mend, terms is None, "temperature_offset")
    if terms is None:
        yield doubt
        return
    reading = partial(_with_stress, summed((offset, terms)))
    yield doubt, Reading(say("With the stress of that heat"), reading, None, 10 * NEGLIGIBLE)


def _with_stress(more: Terms, model: Model) -> Model:
    modes = (
        mode if mode.name == REST else replace(mode, stress=summed((1, mode.stress), (1, more)))
        for mode in model.solved.modes
    )
    return with_modes(model, modes)
