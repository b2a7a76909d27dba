"""A fit or a preload that is taken to a speed, or to a standstill, that it was not solved at."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import compress

import numpy as np

from gtpost.case.case_keys import MECHANICAL, REST
from gtpost.core import units
from gtpost.core.verdicts import Doubt
from gtpost.doubts.evidence import NEGLIGIBLE, Checked, Evidence, Raised, Reading, mode_name
from gtpost.geometry.seams import PRESSURE
from gtpost.language import say
from gtpost.materials.material import ROOM_TEMPERATURE
from gtpost.model.fields.spare_sets import WARMER
from gtpost.model.fields.temperature import is_graded
from gtpost.model.fits import joint_name
from gtpost.model.loading import Cycle, Mode, Terms, summed
from gtpost.model.model import Model

# Speeds within this share of each other are one; and less of the peak stress than this is none.
_SAME, _SLIGHT = 1e-3, 0.02
# In MPa: about the most stress, E·α/(1 − ν), that a difference of one kelvin causes in a disk.
_MOST_PER_KELVIN = 5.0


def of_inputs(evidence: Evidence) -> Iterator[Raised]:
    loading, joints = evidence.loading, evidence.provenance.joints
    seats = [
        joints.seams[k]
        for k in _fitted(evidence)
        if joints.seams[k].is_seat or joints.has_interference[k]
    ]
    stops = [mode for mode in loading.modes if not mode.speed]
    if seats and not loading.by_speed and not any(joints.tight(m.stress).any() for m in stops):
        yield Doubt(
            "load_at_rest",
            say(
                "rest: {joint} is tight at speed, and no mode has its stress at standstill.",
                joint=joint_name(seats[0].part, seats[0].other),
            ),
            say("Solve the fit at standstill, and give that set as [rest]."),
            serious=True,
            subject=REST,
        )


def of_results(evidence: Evidence, checked: Checked) -> Iterator[Raised]:
    model, solved = checked.model, evidence.loading
    by = model.case.keys.scaling
    moved, heated = abs(by.speed_factor - 1) > 1e-9, by.thermal_factor != 1
    if not solved.by_speed and (moved or heated or _borrowed(evidence)):
        doubt = solved_once(evidence) or (_closing(evidence) if by.speed_factor < 1 else None)
        if doubt:
            yield doubt
            return
    if solved.by_speed:
        yield from _outside_the_solutions(evidence, model)
        yield from _at_trip(checked)
    if (solved.by_speed or evidence.provenance.at_rest) and evidence.provenance.joints.seams:
        yield from _changed_contact(evidence, model, moved, heated)


def solved_once(evidence: Evidence) -> Doubt | None:
    """The doubt of scaling, if the files show a fit in a mechanical field of one speed."""
    if "fit" not in evidence.kept:
        sign = None if evidence.loading.by_speed else _sign_of_a_fit(evidence)
        evidence.kept["fit"] = sign and _scaled_once(sign)
    doubt: Doubt | None = evidence.kept["fit"]
    return doubt


def _scaled_once(sign: str) -> Doubt:
    return Doubt(
        "scaled_fit",
        say(
            "mechanical: {sign}, and a fit does not go as the square of speed. The field is solved "
            "at one speed, and is scaled.",
            sign=sign,
        ),
        say("Give the solution at standstill as [rest], and more as mechanical.other_speeds."),
        serious=True,
        subject=MECHANICAL,
    )


def _fitted(evidence: Evidence) -> list[int]:
    """The joints that the mechanical field presses, and no load at rest accounts for."""
    joints = evidence.provenance.joints
    tight = joints.tight(evidence.loading.mechanical) & ~joints.tight(evidence.provenance.at_rest)
    return list(np.flatnonzero(tight))


def _sign_of_a_fit(evidence: Evidence) -> str | None:
    provenance, loading = evidence.provenance, evidence.loading
    if provenance.taken_off and not provenance.taken_off_heat:
        return None
    for seam in (provenance.joints.seams[k] for k in _fitted(evidence)):
        return say("{joint} is tight", joint=joint_name(seam.part, seam.other))
    for mode in compress(loading.modes, loading.cycled):
        if mode.key.startswith("modes.") and not mode.speed and _is_stressed_cold(evidence, mode):
            return say("{mode} has stress at standstill that no heat explains", mode=mode.key)
    if provenance.joints.has_preload and not provenance.loads:
        return say("its deck has a preload or an interference")
    return None


def _closing(evidence: Evidence) -> Doubt | None:
    """A seat that is free at speed may be tight below it."""
    joints = evidence.provenance.joints
    for seam, parts in zip(joints.seams, joints.can_part, strict=True):
        if joints.has_contact and parts and seam.is_seat and seam.other:
            name = joint_name(seam.part, seam.other)
            if not evidence.provenance.at_rest:
                return _scaled_once(say("{joint} may close at a lower speed", joint=name))
    return None


def _is_large(evidence: Evidence, stress: Terms) -> bool:
    loading = evidence.loading
    if ("large", stress) not in evidence.kept:
        own, mechanical = (np.abs(loading.stress(x)).max() for x in (stress, loading.mechanical))
        evidence.kept["large", stress] = own > _SLIGHT * mechanical
    return bool(evidence.kept["large", stress])


def _is_stressed_cold(evidence: Evidence, mode: Mode) -> bool:
    model, heat = evidence.model, evidence.loading.temperature(mode)
    cold = np.abs(heat - ROOM_TEMPERATURE).max() <= WARMER
    # Two metals strain each other at any even temperature but that of the room.
    even = cold or (len(model.materials) == 1 and not is_graded(model.mesh, heat))
    stress = evidence.loading.varying_part(mode)
    if not (even and _is_large(evidence, stress)):
        return False
    return bool(np.abs(evidence.loading.stress(stress)).max() > _MOST_PER_KELVIN * np.ptp(heat))


def _borrowed(evidence: Evidence) -> list[Mode]:
    """The modes that take the mechanical field at a speed of their own."""
    if "borrowed" not in evidence.kept:
        loading = evidence.loading
        rows = {row for row, _ in loading.mechanical}
        rows |= {row for _, stress in loading.by_speed for row, _ in stress}
        evidence.kept["borrowed"] = [
            mode
            for mode in loading.modes
            if any(row in rows for row, _ in mode.stress)
            and abs(evidence.share_of_speed(mode) - 1) > _SAME
        ]
    modes: list[Mode] = evidence.kept["borrowed"]
    return modes


def _outside_the_solutions(evidence: Evidence, model: Model) -> Iterator[Raised]:
    solved, joints = evidence.loading, evidence.provenance.joints
    factor, series = model.case.keys.scaling.speed_factor, evidence.provenance.series[MECHANICAL]
    # With no stress at standstill, contact is in proportion to the load.
    if not series[0][0] and not _is_large(evidence, series[0][1]):
        return
    own = {MECHANICAL: [factor * solved.nominal_speed]}
    own[MECHANICAL] += [factor * mode.speed for mode in _borrowed(evidence)]
    for mode in solved.modes if factor != 1 else ():
        speed = factor * mode.speed
        if mode.nearest_solved(speed) != speed:
            own[MECHANICAL] += [speed, mode.nearest_solved(speed)]
        elif mode.by_speed:
            own[mode.key] = [speed]
    low, high = solved.by_speed[0][0], solved.by_speed[-1][0]
    for speed in (s for s in own[MECHANICAL] if not low * (1 - _SAME) <= s <= high * (1 + _SAME)):
        yield Doubt(
            "scaled_fit",
            say(
                "mechanical: it is solved from {low:,.0f} to {high:,.0f} rpm, and is wanted at "
                "{speed:,.0f} rpm, where contact may differ.",
                low=units.rpm(low),
                high=units.rpm(series[-1][0]),
                speed=units.rpm(speed),
            ),
            say("Solve it beyond that speed, and add the set to mechanical.other_speeds."),
            serious=True,
            subject=MECHANICAL,
        )
        return
    for key, speeds in own.items():
        series = evidence.provenance.series[key]
        for seam, (slow, fast, _) in joints.releases(series).items():
            # Past the next solution, too little pressure is left to bend the stress.
            end = min([fast, *(speed for speed, _ in series if speed > slow)])
            if any(slow * (1 + _SAME) < speed < end * (1 - _SAME) for speed in speeds):
                yield _unplaced(evidence, key, seam, slow, fast)
                break


def _unplaced(evidence: Evidence, key: str, index: int, slow: float, fast: float) -> Raised:
    return Doubt(
        "scaled_fit",
        say(
            "{key}: {joint} lets go somewhere between {slow:,.0f} and {fast:,.0f} rpm, and the "
            "stress is wanted in between.",
            key=key,
            joint=evidence.provenance.joints.name(index),
            slow=units.rpm(slow),
            fast=units.rpm(fast),
        ),
        say("Add a solution at which it is still tight to {key}.other_speeds.", key=key),
        serious=True,
        subject=key.removeprefix("modes."),
    )


def _changed_contact(
    evidence: Evidence, model: Model, moved: bool, heated: bool
) -> Iterator[Raised]:
    """Fields add up only while each joint stays as it is in all of them."""
    solved, joints = evidence.loading, evidence.provenance.joints
    at_rest, said = evidence.provenance.at_rest, set[str]()
    preload = () if solved.by_speed else at_rest
    if not (solved.by_speed or joints.tight(preload).any()):
        return
    rows = {row for row, _ in solved.mechanical} | {r for _, s in solved.by_speed for r, _ in s}
    for before, after in zip(solved.modes, model.loading.modes, strict=True):
        near = before.nearest_solved(after.speed)
        built = any(row in rows for row, _ in before.stress)
        shifted = moved and near != after.speed
        if before.name == REST or before.key in said or not (built or shifted or heated):
            continue
        if solved.by_speed:
            mechanical = solved.mechanical_at(after.speed)
            more = joints.loads(summed((1, after.stress), (-1, mechanical)))[:, PRESSURE]
            states = [mechanical, solved.mechanical_at(near), solved.stress_at(before, near)]
            # A mode whose heat leaves a joint alone follows the mechanical field there.
            matters = np.abs(more) > joints.noise(mechanical)
            matters |= joints.tight(states[1]) != joints.tight(states[2])
        else:
            states, matters = [preload, before.stress], joints.tight(preload)
        tight = np.array([joints.tight(each) for each in (after.stress, *states)])
        for index in np.flatnonzero(matters & (tight != tight[0]).any(axis=0))[:1]:
            said.add(before.key)
            yield Doubt(
                "scaled_fit",
                say(
                    "{mode}: at {speed:,.0f} rpm it is a sum of fields, and {joint} is tight in "
                    "some of those states and free in others.",
                    mode=mode_name(before),
                    speed=units.rpm(after.speed),
                    joint=joints.name(index),
                ),
                say("Solve that state with its contact, or give the mode its other_speeds."),
                serious=True,
                subject=before.key.split(".")[1]
                if before.key.startswith("cycles.")
                else before.name,
            )


def _at_trip(checked: Checked) -> Iterator[Raised]:
    """The checks raise a mode to trip speed by a share of the mechanical field, fit and all."""
    lives = (c for c in checked.checks if c.id == "crack_cycles" and c.status == "pass")
    only = frozenset((check.id, check.zone) for check in lives)
    if not (checked.model.loading.trip_speed and only):
        return
    doubt = Doubt(
        "scaled_fit",
        say(
            "part.trip_speed: the critical crack is for stress raised with the whole mechanical "
            "field, and its fit does not rise with speed."
        ),
        say("Give the state at trip speed as a mode, in a cycle of its own."),
        subject="trip_speed",
    )
    words = say("With the stress at trip speed taken from the solutions")
    yield doubt, Reading(words, _with_trips, only, 10 * NEGLIGIBLE)


def _with_trips(model: Model) -> Model:
    """A cycle too rare to do damage, whose modes end the growth of a crack."""
    loading = model.solved
    trip = loading.trip_speed or 0.0
    trips = tuple(
        replace(mode, speed=trip, stress=loading.stress_at(mode, trip), steady=False, hours=None)
        for mode, cycled in zip(loading.modes, loading.cycled, strict=True)
        if cycled and 0 < mode.speed < trip
    )
    if not trips:
        return model
    added, first = range(len(loading.modes), len(loading.modes) + len(trips)), loading.cycles[0]
    rare = Cycle(first.name, (first.modes[0], *added), 1e-12, first.hours, False)
    return replace(
        model, solved=replace(loading, modes=loading.modes + trips, cycles=(*loading.cycles, rare))
    )
