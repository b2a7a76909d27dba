"""How much of the declared centrifugal load the hoop stress carries. It is not in the standard."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from gtpost.case.case_keys import MECHANICAL, REST
from gtpost.core.mesh import Floats
from gtpost.core.tensors import normal_stress_along
from gtpost.geometry.sections import weigh
from gtpost.geometry.solid import Solid
from gtpost.model.loading import Mode, Terms
from gtpost.model.model import Model
from gtpost.model.rotor.loads import TOLERANCE
from gtpost.model.solved_speeds import OTHER_SPEEDS

# At low speed the load is small beside the error with which thermal stress sums to zero.
_THERMAL_NOISE = 0.01


@dataclass(frozen=True)
class Forces:
    """Over the meridional half-section at nominal speed, in N: ∫σθ dA, F/2π and ρω²∫r² dA."""

    hoop: float
    blades: float
    inertia: float

    @property
    def load(self) -> float:
        return self.blades + self.inertia

    def ratio(self, stress: float = 1.0, length: float = 1.0, speed: float = 1.0) -> float:
        """The balance, were the stresses, lengths or speed that many times greater."""
        load = self.blades + self.inertia * length**4 * speed**2
        return self.hoop * stress * length**2 / load


@dataclass(frozen=True)
class ModeBalance:
    mode: Mode
    force: float
    load: float
    # By how much the force misses the load, beyond the tolerance. It balances at 0 or less.
    excess: float
    # The hoop force of pressure on the surface. It is not in `force`.
    pressure: float = 0.0


@dataclass(frozen=True, eq=False)
class Balance:
    """Of the fields as they were solved: scaling changes both sides alike."""

    forces: Forces
    modes: tuple[ModeBalance, ...]
    # By first row of each stored stress: ∫σθ dA, less what a fit in the bore accounts for.
    hoop_forces: dict[int, float]
    # Each node's share of the half-section's area.
    shares: Floats
    # The blade loads that the case does not give. With any, only a lack of stress can show.
    missing: tuple[str, ...]
    # Whether the mechanical field balances.
    holds: bool

    def furthest(self) -> list[ModeBalance]:
        """Of the many modes of a transient or a mission, only the one furthest out."""
        by_key: dict[str, ModeBalance] = {}
        for each in self.modes:
            if each.mode.key not in by_key or each.excess > by_key[each.mode.key].excess:
                by_key[each.mode.key] = each
        return list(by_key.values())

    @property
    def ratios(self) -> dict[str, float | None]:
        if self.missing:
            return {}
        # A solution at another speed is no mode, and is listed only where it is out.
        of_modes = {
            e.mode.name: e.force / e.load if e.load else None
            for e in self.furthest()
            if OTHER_SPEEDS not in e.mode.key or e.excess > 0
        }
        return {MECHANICAL: self.forces.ratio(), **of_modes}

    def force(self, stress: Terms) -> float:
        return sum(weight * self.hoop_forces.get(row, 0.0) for row, weight in stress)


def balances(ratio: float) -> bool:
    return abs(ratio - 1) <= TOLERANCE


def lacks_for_balance(model: Model) -> tuple[str, ...]:
    missing = [
        f"{disk.key}.blade_load"
        for disk in model.disks
        if (rim := model.rim_of(disk)) and rim.blade_load is None
    ]
    missing += [key for material in model.materials for key in material.lacks(["density"])]
    return tuple(dict.fromkeys(missing)) or ("model.mesh",) * (not model.mesh.element_count)


def balance_of(model: Model, solid: Solid) -> Balance | None:
    """None with no elements or no density."""
    loading = model.solved
    if not model.mesh.element_count or any(each.lacks(["density"]) for each in model.materials):
        return None
    moments, shares = weigh(solid)
    hoop_stress = normal_stress_along(model.frame.hoop_directions(model.mesh.points))
    spares = [
        model.provenance.hotter,
        *model.provenance.passed_over,
        *model.provenance.step_ends.values(),
    ]
    states = [*loading.modes, *model.provenance.at_other_speeds]
    stresses = [loading.mechanical, *(mode.stress for mode in states)]
    stresses += [each.stress for each in spares if each and each.stress]
    hoop, size = dict[int, float](), dict[int, float]()
    for row in {row for terms in stresses for row, _ in terms} - set(loading.fixed_rows):
        values = hoop_stress(loading.stress(((row, 1.0),)))
        hoop[row], size[row] = (float(np.einsum("n,n", shares, x)) for x in (values, abs(values)))
    # What a shaft outside the mesh presses into the bore is no part of the centrifugal load.
    joints = model.provenance.joints
    for row in hoop:
        hoop[row] -= joints.seat_force(((row, 1.0),))
    # Nor is pressure. The table of loads has that of the mechanical field.
    first = loading.mechanical[0][0]
    on_disks = zip(model.disks, model.loads, strict=True)
    hoop[first] -= sum(load.pressure / disk.halves for disk, load in on_disks) / (2 * np.pi)
    pressures = {first: np.zeros(2)}
    inertia = loading.nominal_speed**2 * float(solid.density @ moments)
    forces = Forces(hoop[first], _declared_blades(model) / (2 * np.pi), inertia)
    if not forces.load > 0:
        return None
    missing, modes = lacks_for_balance(model), []
    # An error that the mechanical field shares is that field's.
    shares_of_load = [forces.ratio()] if missing else [1.0]
    of_fits = joints.allowance(loading.mechanical, forces.hoop > forces.load)
    holds = balances(forces.ratio()) or abs(forces.hoop - forces.load) <= of_fits
    shares_of_load += [forces.ratio()] * (not holds)
    built_in = (MECHANICAL,) if model.case.keys.rest else (MECHANICAL, REST)
    for mode in (mode for mode in states if mode.name not in built_in):
        terms = [(row, weight) for row, weight in mode.stress if row in hoop]
        noise = _THERMAL_NOISE * sum(abs(weight) * size[row] for row, weight in terms)
        load = (mode.speed / loading.nominal_speed) ** 2 * forces.load
        expected = load * (forces.ratio() if missing else 1)
        force = sum(weight * hoop[row] for row, weight in terms)
        noise += joints.allowance(tuple(terms), force > load)
        misses = partial(_excess, load=load, noise=noise, shares_of_load=shares_of_load)
        ways = [0.0, *(_pressures(model, terms, pressures) if misses(force) > 0 else ())]
        pressure = ways[int(np.argmin([misses(force - each) for each in ways]))]
        force -= pressure
        modes.append(ModeBalance(mode, force, expected, misses(force), pressure))
    return Balance(forces, tuple(modes), hoop, shares, missing, holds)


def _pressures(
    model: Model, terms: list[tuple[int, float]], known: dict[int, Floats]
) -> list[float]:
    """Return the hoop force of a state's pressure, in each way. `known` keeps that of each row."""
    surface, seats = model.provenance.pressure, model.provenance.joints.seats
    if surface is None:
        return []
    for row in (row for row, _ in terms if row not in known):
        known[row] = surface.forces(model.solved.stress(((row, 1.0),)), seats).sum(axis=1)
    forces = sum((weight * known[row] for row, weight in terms), np.zeros(2))
    return [float(each) / (2 * np.pi) for each in forces]


def _excess(force: float, load: float, noise: float, shares_of_load: list[float]) -> float:
    return min(
        abs(force - share * load) - max(TOLERANCE * abs(share * load), noise)
        for share in shares_of_load
    )


def _declared_blades(model: Model) -> float:
    """Return the blade load on the mesh, less the attached parts that turned out to be in it."""
    by_key: dict[str, float] = {}
    for disk, load in zip(model.disks, model.loads, strict=True):
        rim = model.rim_of(disk)
        halves = max(each.halves for each in model.disks if each.key == disk.key)
        by_key.setdefault(disk.key, ((rim and rim.blade_load) or 0.0) / halves)
        by_key[disk.key] -= sum(a.force for a in load.attached if a.in_blade_load) / disk.halves
    return sum(max(each, 0.0) for each in by_key.values())
