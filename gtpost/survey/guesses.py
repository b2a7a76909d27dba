"""Guesses at what result files do not record: their units, speeds and blade load."""

from dataclasses import dataclass

import numpy as np

from gtpost import units
from gtpost.survey.states import State, Survey

# Used only to guess, where no material is given.
STEEL_DENSITY = 7.85e-9
# The usual systems first.
_SYSTEMS = (
    *(("mm", "MPa"), ("m", "Pa"), ("in", "psi"), ("in", "ksi")),
    *(("mm", "Pa"), ("m", "MPa"), ("mm", "kgf/mm^2"), ("cm", "kgf/cm^2")),
)
# What gas-turbine disks have: a radius in mm, and a peak stress in MPa.
_RADII, _STRESSES = (15.0, 2500.0), (5.0, 3000.0)


@dataclass(frozen=True)
class Guess:
    text: str
    # Why it is thought so; None for what the user or the file has stated.
    why: str | None


@dataclass(frozen=True, eq=False)
class Guesses:
    mechanical: State
    length: Guess
    stress: Guess
    temperature: Guess
    nominal_speed: Guess | None
    blade_load: Guess | None
    # Of each state, in rad/s.
    speeds: dict[State, float | None]


def guess(survey: Survey, speed: float | None, density: float | None) -> Guesses:
    mechanical = min(survey.states, key=_unlike_mechanical)
    stated = speed or mechanical.speed
    length, stress, why = _system(survey, mechanical, stated, density)
    nominal, blade_load = _loads(mechanical, length, stress, stated, density)
    speed_why = (
        None
        if stated
        else (
            f"estimated from the hoop stress and {'the given' if density else 'a steel'} density. "
            "The balance check means nothing until you put the real speed"
        )
    )
    if nominal and not stated:
        # As the case will have it, so that the steady mode runs at just that speed.
        nominal = units.parse(f"{units.rpm(nominal):.4g} rpm", units.SPEED)
    return Guesses(
        mechanical=mechanical,
        length=Guess(length, None if survey.first.hints.length_unit else why),
        stress=Guess(stress, None if mechanical.stress_unit else why),
        temperature=_temperature_unit(survey, stress),
        nominal_speed=Guess(f"{units.rpm(nominal):.{7 if stated else 4}g} rpm", speed_why)
        if nominal
        else None,
        blade_load=blade_load,
        speeds={state: _speed_of(state, mechanical, nominal) for state in survey.states},
    )


def _unlike_mechanical(state: State) -> tuple[bool, bool, float]:
    """The mechanical field is loaded and has an even temperature, at the highest speed."""
    values = state.temperature.values if state.temperature else np.zeros(1)
    hoop = state.integrals.hoop if state.integrals else 0.0
    return state.peak == 0, bool(np.nanmax(values) - np.nanmin(values) > 1), -float(f"{hoop:.2g}")


def _in_newtons(
    state: State, length: str, stress: str, density: float
) -> tuple[float, float, float]:
    """∫σθ dA and the pull on the rim over 2π, in N; and ρ∫r² dA, in N·s²."""
    assert state.integrals is not None
    mm, mpa = (
        units.conversion(length, units.LENGTH).scale,
        units.conversion(stress, units.STRESS).scale,
    )
    hoop, pull = state.integrals.hoop, state.integrals.rim_load / (2 * np.pi)
    return hoop * mpa * mm**2, pull * mpa * mm**2, density * state.integrals.second_moment * mm**4


def _system(
    survey: Survey, state: State, speed: float | None, density: float | None
) -> tuple[str, str, str]:
    points, frame = survey.first.mesh.points, survey.shape.frame
    size = frame.radius_and_axial(points)[0].max() if frame else np.abs(points).max()
    stated = survey.first.hints.length_unit, state.stress_unit
    systems = list(dict.fromkeys((stated[0] or a, stated[1] or b) for a, b in _SYSTEMS))
    if speed and state.integrals:
        # Without a material, any density from titanium's to a nickel alloy's will do.
        low, high = (0.95, 1.05) if density else (0.5, 1.15)
        for length, stress in systems:
            hoop, pull, inertia = _in_newtons(state, length, stress, density or STEEL_DENSITY)
            if low <= (hoop - pull) / (inertia * speed**2) <= high:
                return (
                    length,
                    stress,
                    "in these units the hoop stress balances the centrifugal load",
                )
    for length, stress in systems:
        radius = units.conversion(length, units.LENGTH)(size)
        peak = units.conversion(stress, units.STRESS)(state.peak)
        if _RADII[0] <= radius <= _RADII[1] and _STRESSES[0] <= peak <= _STRESSES[1]:
            return (
                length,
                stress,
                f"that makes it {2 * radius:.4g} mm across, with up to {peak:.4g} MPa",
            )
    return *systems[0], "no usual units give a likely size and stress"


def _loads(
    state: State, length: str, stress: str, speed: float | None, density: float | None
) -> tuple[float | None, Guess | None]:
    if state.integrals is None:
        return speed, None
    hoop, pull, inertia = _in_newtons(state, length, stress, density or STEEL_DENSITY)
    why = "from the radial stress at the rim"
    if speed and density:
        pull, why = (
            hoop - inertia * speed**2,
            "what the hoop stress carries beyond the disk's own mass",
        )
    if pull < 0.02 * hoop:
        pull, why = 0.0, "the stress shows no load on the rim"
    if not speed and hoop > pull:
        speed = float(np.sqrt((hoop - pull) / inertia))
    return speed, Guess(f"{2 * np.pi * pull / 1e6:.3g} MN", why) if hoop > 0 else None


def _speed_of(state: State, mechanical: State, nominal: float | None) -> float | None:
    if state.speed or not (nominal and state.integrals and mechanical.integrals):
        return state.speed
    if mechanical.integrals.hoop <= 0:
        return None
    share = np.sqrt(max(state.integrals.hoop / mechanical.integrals.hoop, 0.0))
    return nominal * (1.0 if abs(share - 1) < 0.005 else 0.0 if share < 0.1 else round(share, 2))


def _temperature_unit(survey: Survey, stress: str) -> Guess:
    fields = [state.temperature for state in survey.states if state.temperature]
    fields += [field for _, _, field in survey.thermal]
    if not fields:
        return Guess("degC", None)
    if stated := fields[0].unit:
        return Guess(stated, None)
    low, high = min(np.nanmin(f.values) for f in fields), max(np.nanmax(f.values) for f in fields)
    unit = "degF" if stress in ("psi", "ksi") else "K" if low >= 273 else "degC"
    return Guess(unit, f"the files run from {low:.5g} to {high:.5g}. Nothing can check this one")
