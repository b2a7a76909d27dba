"""Whether the hoop stress carries the centrifugal load that the case declares.

This is not in the standard. It catches a wrong unit, axis, step, speed, density or blade load.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from gtpost import units
from gtpost.case.schema import MECHANICAL, REST
from gtpost.checks.findings import Findings
from gtpost.geometry.sections import weigh
from gtpost.geometry.solid import Solid
from gtpost.language import say
from gtpost.model.loading import Mode
from gtpost.model.model import Model
from gtpost.tensors import normal_stress_along

_TOLERANCE = 0.03
# At low speed the load is small beside the error with which thermal stress sums to zero.
_THERMAL_NOISE = 0.01
_STRESS_UNITS = ("Pa", "kPa", "MPa", "GPa", "psi", "ksi", "kgf/mm^2", "kgf/cm^2")
_LENGTH_UNITS = ("mm", "cm", "m", "in")


@dataclass(frozen=True)
class Forces:
    """Over the meridional half-section at nominal speed, in N: ∫σθ dA, F/2π and ρω²∫r² dA."""

    hoop: float
    blades: float
    inertia: float

    def ratio(self, stress: float = 1.0, length: float = 1.0, speed: float = 1.0) -> float:
        """The balance, were the stresses, lengths or speed that many times greater."""
        load = self.blades + self.inertia * length**4 * speed**2
        return self.hoop * stress * length**2 / load


def check_balance(model: Model, solid: Solid, findings: Findings) -> dict[str, float | None]:
    """Of the fields as they were solved: scaling changes both sides alike."""
    loading = model.solved
    rims = {
        disk.key: (rim.blade_load, disk.halves)
        for disk in model.disks
        if (rim := model.rim_of(disk))
    }
    missing = [f"{key}.blade_load" for key, (load, _) in rims.items() if load is None]
    missing += [key for material in model.materials for key in material.lacks(["density"])]
    if missing or not model.mesh.element_count:
        findings.warnings.append(
            say(
                "The balance check, which would show a wrong unit, speed or step, was not made: it "
                "needs {keys}.",
                keys=tuple(missing or ["model.mesh"]),
            )
        )
        return {}
    inertia, shares = weigh(solid)
    hoop_stress = normal_stress_along(model.frame.hoop_directions(model.mesh.points))

    @cache
    def hoop_force(row: int) -> tuple[float, float]:
        """Of one stored field, and of its magnitude."""
        hoop = hoop_stress(loading.stress(((row, 1.0),)))
        return float(np.einsum("n,n", shares, hoop)), float(np.einsum("n,n", shares, np.abs(hoop)))

    blades = sum((load or 0.0) / halves for load, halves in rims.values()) / (2 * np.pi)
    forces = Forces(
        hoop_force(loading.mechanical[0][0])[0], blades, loading.nominal_speed**2 * inertia
    )
    nominal = forces.blades + forces.inertia
    if not nominal > 0:
        return {}
    ratios: dict[str, float | None] = {MECHANICAL: forces.ratio()}
    if not _balances(forces.ratio()):
        findings.warnings.append(
            say(
                "balance: the hoop stress of the mechanical field carries {ratio:.4g} times the "
                "centrifugal load that the case declares. {cause}",
                ratio=forces.ratio(),
                cause=_likely_cause(model, forces),
            )
        )
    # Of the many modes of a transient or a mission, only the one furthest out is reported.
    furthest: dict[str, tuple[float, Mode, float, float]] = {}
    for mode in (mode for mode in loading.modes if mode.name not in (MECHANICAL, REST)):
        terms = [(w, hoop_force(row)) for row, w in mode.stress if row not in loading.fixed_rows]
        force = sum(weight * own for weight, (own, _) in terms)
        noise = _THERMAL_NOISE * sum(abs(weight) * size for weight, (_, size) in terms)
        load = (mode.speed / loading.nominal_speed) ** 2 * nominal
        # An error that the mechanical field shares has been reported there.
        expected = [load] if _balances(forces.ratio()) else [load, load * forces.ratio()]
        excess = min(abs(force - each) - max(_TOLERANCE * abs(each), noise) for each in expected)
        if excess > furthest.get(mode.key, (-np.inf,))[0]:
            furthest[mode.key] = excess, mode, force, load
    for excess, mode, force, load in furthest.values():
        ratios[mode.name] = force / load if load else None
        if excess > 0:
            findings.warnings.append(
                _out_of_balance(mode, force, load, nominal, loading.nominal_speed)
            )
    return ratios


def _out_of_balance(mode: Mode, force: float, load: float, nominal: float, speed: float) -> str:
    return say(
        "balance: the hoop stress of {mode} {carried}, as it would at {fitting:,.0f} rpm and not "
        "{speed:,.0f}. Check the mode's speed, step and thermal_only.",
        mode=mode.key if mode.key.startswith("modes.") else mode.name,
        carried=say("carries {ratio:.4g} times its load", ratio=force / load)
        if load
        else say("does not cancel"),
        fitting=units.rpm(speed * np.sqrt(max(force / nominal, 0.0))),
        speed=units.rpm(mode.speed),
    )


def fitting_units(forces: Forces, length: str, stress: str) -> list[tuple[str, str]]:
    """The pairs of length and stress units in which forces, read in the given ones, balance."""

    def factor(unit: str, given: str, dimension: units.Dimension) -> float:
        return units.conversion(unit, dimension).scale / units.conversion(given, dimension).scale

    return [
        (other_length, other_stress)
        for other_length in _LENGTH_UNITS
        for other_stress in _STRESS_UNITS
        if _balances(
            forces.ratio(
                stress=factor(other_stress, stress, units.STRESS),
                length=factor(other_length, length, units.LENGTH),
            )
        )
    ]


def _balances(ratio: float) -> bool:
    return abs(ratio - 1) <= _TOLERANCE


def _likely_cause(model: Model, forces: Forces) -> str:
    declared, part = model.case.keys.model.units, model.case.keys.part
    if pairs := fitting_units(forces, declared.length, declared.stress):
        fitting = tuple(say("{length} and {stress}", length=a, stress=b) for a, b in pairs)
        return say(
            "It would balance if the files were in {units}: check model.units.", units=fitting
        )
    for factor, one, other in (
        (2 * np.pi, "rad/s", "Hz"),
        (30 / np.pi, "rad/s", "rpm"),
        (60, "Hz", "rpm"),
    ):
        if _balances(forces.ratio(speed=factor)) or _balances(forces.ratio(speed=1 / factor)):
            return say(
                "That is the slip between {one} and {other}: check part.nominal_speed, "
                "and the deck.",
                one=one,
                other=other,
            )
    if forces.blades and _balances(forces.hoop / (forces.blades / 2 + forces.inertia)):
        return say("Half the blade load would fit: for a half model, set model.symmetry_plane.")
    if forces.hoop <= 0.02 * (forces.blades + forces.inertia):
        return say(
            "Check model.units and model.axis, the order of the stress components, and that the "
            "step holds the centrifugal load."
        )
    blade_load = 2 * np.pi * (forces.hoop - forces.inertia) * max(d.halves for d in model.disks)
    return say(
        "It would balance at {speed:,.0f} rpm{or_load}. Check those, the density, model.axis and "
        "the step. A shrink fit, bolts or a neighbouring disk carry load too.",
        speed=units.rpm(part.nominal_speed) * np.sqrt(forces.ratio()),
        or_load=say(", or with a blade load of {load:.4g} MN", load=blade_load / 1e6)
        if blade_load > 0
        else "",
    )
