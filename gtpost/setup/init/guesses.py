"""Guesses at what result files do not record. Each takes the cautious side, or is a blank."""

import math
import re
from dataclasses import dataclass

import numpy as np

from gtpost.core import units
from gtpost.errors import InputError
from gtpost.model.rotor.survey import Survey as RotorSurvey
from gtpost.setup.init.forces import AXIAL, HOOP
from gtpost.setup.init.half_models import FlatEnd, flat_end
from gtpost.setup.init.proposed_parts import ProposedParts, proposed_parts
from gtpost.setup.init.roles import Roles
from gtpost.setup.init.survey import State, Survey

# Used only to guess, where no material is given.
STEEL_DENSITY = 7.85e-9
# The usual systems first.
_SYSTEMS = (
    *(("mm", "MPa"), ("m", "Pa"), ("in", "psi"), ("in", "ksi")),
    *(("mm", "Pa"), ("m", "MPa"), ("mm", "kgf/mm^2"), ("cm", "kgf/cm^2")),
)
# What gas-turbine disks have: a radius in mm, and a peak stress in MPa.
_RADII, _STRESSES = (15.0, 2500.0), (5.0, 3000.0)
# In °C. No rotor's metal is hotter.
_HOTTEST = 1100.0
# Files with nothing above this are in °C: in any other unit the rotor would be frozen.
_WARMEST_ROOM = 30.0
# As a share of the hoop force: what the sums over a mesh cannot tell from nothing; and what the
# stress on one surface may be out by.
_NOISE, _RIM_NOISE = 0.02, 0.06
_KINDS = "disk, eb_welded_rotor, forged_rotor or welded_rotor"


@dataclass(frozen=True)
class Guess:
    # None leaves a blank.
    text: str | None
    # Why it is thought so, or left blank; None for what the user or the file has stated.
    why: str | None


@dataclass(frozen=True, eq=False)
class Guesses:
    length: Guess
    stress: Guess
    temperature: Guess
    kind: Guess
    symmetry_plane: Guess | None
    nominal_speed: Guess
    # The same, in rad/s.
    nominal: float | None
    blade_load: Guess
    # None where the units or the speed are not known.
    parts: ProposedParts | None
    # Of each of its disks.
    blade_loads: list[Guess]


@dataclass(frozen=True)
class _Forces:
    """∫σθ dA and the pull on the rim over 2π; and ∫r² dA."""

    hoop: float
    pull: float
    second_moment: float

    def in_newtons(self, length: str, stress: str) -> "_Forces":
        mm = units.conversion(length, units.LENGTH).scale
        newton = units.conversion(stress, units.STRESS).scale * mm**2
        return _Forces(self.hoop * newton, self.pull * newton, self.second_moment * mm**4)


def guess(survey: Survey, roles: Roles, speed: float | None, density: float | None) -> Guesses:
    state = roles.reference
    forces, end = _measured(survey, state)
    solved = state.speed or speed
    system, why = _system(survey, state, forces, solved, density)
    in_newtons = forces.in_newtons(*system) if forces and system else None
    nominal, nominal_speed = _nominal_speed(roles, in_newtons, speed, density)
    halves = 2 if end and end.why and system else 1
    factor = (nominal / solved) ** 2 if nominal and solved else 1.0
    parts = None
    if system and in_newtons and in_newtons.hoop > 0:
        # With no speed or density, they are what the hoop stress carries beyond the rim's pull.
        spin = max(in_newtons.hoop - in_newtons.pull, 0.0) / in_newtons.second_moment
        spin = density * solved**2 if density and solved else spin
        plane = end.axial if end and halves > 1 else None
        parts = _parts(survey, state, system, spin, plane)
    load, why_load = _blade_load(in_newtons, parts, solved, density, halves)
    loads = [load and load * share for share in _shares(parts)]
    stated = survey.first.hints.length_unit, state.stress_unit
    length, stress = (
        Guess(own, None) if own else Guess(system and system[at], why)
        for at, own in enumerate(stated)
    )
    return Guesses(
        length=length,
        stress=stress,
        temperature=_temperature_unit(survey),
        kind=_kind(survey, halves, parts),
        symmetry_plane=_symmetry_plane(end, system and system[0]) if end else None,
        nominal_speed=nominal_speed,
        nominal=nominal,
        blade_load=Guess(_in_meganewtons(load, factor), why_load),
        parts=parts,
        blade_loads=[Guess(_in_meganewtons(each, factor), why_load) for each in loads],
    )


def _parts(
    survey: Survey, state: State, system: tuple[str, str], spin: float, plane: float | None
) -> ProposedParts | None:
    """`spin` is ρω², and `plane` the plane of symmetry in the file's unit."""
    to_mm = units.conversion(system[0], units.LENGTH).scale
    to_mpa = units.conversion(system[1], units.STRESS).scale
    solid, stress = survey.sections[state.job].in_own_units(state.stress(), to_mm, to_mpa)
    spins = np.full(solid.mesh.element_count, spin)
    try:
        return proposed_parts(RotorSurvey(solid, stress, spins, plane and to_mm * plane))
    except InputError:
        # `run` says what is wrong with a mesh in too many pieces.
        return None


def _shares(parts: ProposedParts | None) -> list[float]:
    """Return each disk's share of the blade load. Where the stress shows none, each has all."""
    disks = parts.disks if parts else []
    shown = [disk.blades if disk.blades > _NOISE * disk.hoop else 0.0 for disk in disks]
    whole = sum(disk.copies * own for disk, own in zip(disks, shown, strict=True))
    return [own / whole if whole else 1.0 for own in shown]


def _measured(survey: Survey, state: State) -> tuple[_Forces | None, FlatEnd | None]:
    if state.integrals is None:
        return None, None
    section, stress = survey.sections[state.job], state.stress()
    (mesh, axial), (_, hoop) = (section.normal_stress(stress, way) for way in (AXIAL, HOOP))
    end = flat_end(mesh, section.frame, axial, hoop)
    if not state.turns:
        return None, end
    pull = max(section.rim_pull(stress), 0.0)
    return _Forces(state.integrals.hoop, pull, state.integrals.second_moment), end


def _system(
    survey: Survey, state: State, forces: _Forces | None, speed: float | None, density: float | None
) -> tuple[tuple[str, str] | None, str]:
    """The units of length and stress."""
    points, frame = survey.first.mesh.points, survey.shape.frame
    size = frame.radius_and_axial(points)[0].max() if frame else np.abs(points).max()
    stated = survey.first.hints.length_unit, state.stress_unit
    systems = list(dict.fromkeys((stated[0] or a, stated[1] or b) for a, b in _SYSTEMS))
    if len(systems) == 1:
        return systems[0], ""
    likely = {}
    for system in systems:
        radius = units.conversion(system[0], units.LENGTH)(size)
        peak = units.conversion(system[1], units.STRESS)(state.peak or 0.0)
        if _RADII[0] <= radius <= _RADII[1] and _STRESSES[0] <= peak <= _STRESSES[1]:
            likely[system] = f"that makes it {2 * radius:.4g} mm across, with up to {peak:.4g} MPa"
    if speed and forces:
        # Without a material, any density from titanium's to a nickel alloy's will do.
        low, high = (0.95, 1.05) if density else (0.5, 1.15)
        carried = {}
        for system in systems:
            own = forces.in_newtons(*system)
            inertia = (density or STEEL_DENSITY) * own.second_moment * speed**2
            if low <= (own.hoop - own.pull) / inertia <= high:
                return system, "in these units the hoop stress balances the centrifugal load"
            carried[system] = own.hoop / inertia
        # Blades may pull on something other than the outermost metal.
        for system in (each for each in likely if low <= carried[each] <= 5):
            return system, likely[system]
        for system, why in likely.items():
            return system, f"{why}; but no usual units balance the load at this speed"
    for system, why in likely.items():
        return system, why
    return None, "no usual units give a likely size and stress"


def _nominal_speed(
    roles: Roles, forces: _Forces | None, given: float | None, density: float | None
) -> tuple[float | None, Guess]:
    recorded = roles.reference.speed
    if speed := given or recorded:
        others = {f"{state.speed / speed:.2f}" for state in roles.shares if state.speed}
        faster = any(float(each) > 1 for each in others)
        slower = any((roles.shares[state] or 1.0) < 0.995 for state in roles.steady)
        hot = any(state.heated and roles.shares[state] == 1 for state in roles.steady)
        doubtful = not given and (faster or slower or (len(others) > 1 and (roles.rest or not hot)))
        why = "that of [mechanical]; the files record other speeds too" if doubtful else None
        return speed, Guess(f"{units.rpm(speed):.7g} rpm", why)
    if forces is None or forces.hoop <= forces.pull:
        return None, Guess(None, "nothing in the files shows it")
    speed = math.sqrt(
        (forces.hoop - forces.pull) / (density or STEEL_DENSITY) / forces.second_moment
    )
    text = f"{float(f'{units.rpm(speed):.4g}'):.7g} rpm"
    why = (
        f"estimated from the hoop stress and {'the given' if density else 'a steel'} density. "
        "The balance check means nothing until you put the real speed"
    )
    # As the case will have it, so that the steady mode runs at just that speed.
    return units.parse(text, units.SPEED), Guess(text, why)


def _blade_load(
    forces: _Forces | None,
    parts: ProposedParts | None,
    speed: float | None,
    density: float | None,
    halves: int,
) -> tuple[float | None, str]:
    """Return the load on the whole rotor in N, and why.

    The rim and the balance each give one. Where they disagree, the larger is the cautious.
    """
    if forces is None or forces.hoop <= 0:
        return None, "of all blades together, at nominal speed"
    pull, why = forces.pull, "from the stress towards the rim"
    if speed:
        own = (density or STEEL_DENSITY) * forces.second_moment * speed**2
        left = forces.hoop - own
        if density and parts:
            left = sum(each.copies * each.blades for each in parts.disks) / (2 * np.pi * halves)
        if density and left < -2 * _NOISE * forces.hoop:
            return None, "the hoop stress carries less than the disk's own mass at this speed"
        # With no material, the metal may be a little denser than steel, or much lighter.
        agree = abs(left - pull) < _RIM_NOISE * forces.hoop
        # The stress towards the rim tells little where more than blades acts on the disks.
        agree |= bool(density and parts and not parts.is_free_disk)
        trusted = density or abs(left) < _NOISE * forces.hoop
        if (agree and trusted) or left > pull + (0.0 if density else 0.15 * own):
            pull, why = left, "what the hoop stress carries beyond the mass in the mesh"
    if pull < _NOISE * forces.hoop:
        return 0.0, "the stress shows none. Blades that are not in the mesh need theirs"
    return 2 * np.pi * pull * halves, why + (", doubled for the other half" if halves > 1 else "")


def _in_meganewtons(load: float | None, factor: float) -> str | None:
    """Return the load times the factor, rounded up to three digits."""
    if not load:
        return None if load is None else "0 MN"
    digit = 10.0 ** (math.floor(math.log10(factor * load / 1e6)) - 2)
    return f"{math.ceil(factor * load / 1e6 / digit - 0.05) * digit:.4g} MN"


def _symmetry_plane(end: FlatEnd, length: str | None) -> Guess:
    place = f"{end.axial:.7g} {length or 'in its units'}"
    if end.why and length:
        return Guess(place, f"{end.why}. For a whole disk, remove this and halve blade_load")
    return Guess(None, f"if this is half a disk, cut at {place}; then double blade_load")


def _kind(survey: Survey, halves: int, parts: ProposedParts | None) -> Guess:
    """A disk has the lowest margins, so that is the guess only for what looks like one."""
    mesh, frame = survey.first.mesh, survey.shape.frame
    names = [*mesh.node_sets, *mesh.element_sets]
    if welds := [name for name in names if re.search(r"(?i)weld|shov|шов", name)]:
        return Guess(None, f"{_KINDS}: the mesh has a set named {welds[0]}")
    if parts and parts.has_stages:
        return Guess(None, f"{_KINDS}: the mesh has {len(parts.disks)} stages in one piece")
    if frame:
        radius, axial = frame.radius_and_axial(mesh.points)
        if halves * np.ptp(axial) > 1.5 * radius.max():
            return Guess(None, f"{_KINDS}: the mesh is too long to be taken for one disk")
    return Guess("disk", "a forged_rotor, welded_rotor or eb_welded_rotor needs higher margins")


def _temperature_unit(survey: Survey) -> Guess:
    """A number is hotter in °C than in K or °F."""
    heats = [state.heat for state in survey.states if state.heat]
    stated = [heat.unit for heat in heats if heat.unit]
    if stated and len(stated) == len(heats):
        return Guess(stated[0], None)
    if not stated and all(0 <= heat.low <= heat.high <= _WARMEST_ROOM for heat in heats):
        return Guess("degC", None)
    low, high = min(heat.low for heat in heats), max(heat.high for heat in heats)
    found = f"the files run from {low:.5g} to {high:.5g}" if high > low else f"all is at {low:.5g}"
    if stated:
        return Guess(stated[0], f"only some of the files say so, and {found}")
    if any(heat.is_room_in_kelvin and heat.low <= low + 20 for heat in heats):
        return Guess("K", f"{found}, and one set is at a room's temperature in kelvin throughout")
    if high > _HOTTEST:
        return Guess(None, f"K or degF: {found}, which is too hot for degC")
    return Guess("degC", f"{found}. This is the hottest reading; K and degF are the others")
