"""Whether the hoop stress carries the centrifugal load that the case declares.

This is not in the standard. It catches a wrong unit, axis, step, speed, density or blade load.
"""

from dataclasses import dataclass

import numpy as np

from gtpost import units
from gtpost.case.schema import MECHANICAL, REST
from gtpost.checks.findings import Findings
from gtpost.errors import listed
from gtpost.geometry.sections import weigh
from gtpost.geometry.solid import Solid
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
    part = model.case.keys.part
    rims = {disk.key: disk for disk in model.disks if disk.rim is not None}
    loads = {key: disk.rim.blade_load for key, disk in rims.items() if disk.rim}
    missing = [f"{key}.blade_load" for key, load in loads.items() if load is None]
    missing += [key for material in model.materials for key in material.lacks(["density"])]
    if missing or not model.mesh.element_count:
        findings.warnings.append(
            "The balance check, which would show a wrong unit, speed or step, was not made: it "
            f"needs {listed(missing or ['model.mesh'])}."
        )
        return {}
    inertia, shares = weigh(solid)
    hoop_stress = normal_stress_along(model.frame.hoop_directions(model.mesh.points))

    blades = sum((load or 0.0) / rims[key].halves for key, load in loads.items()) / (2 * np.pi)
    forces = Forces(
        float(shares @ hoop_stress(model.mechanical)), blades, part.nominal_speed**2 * inertia
    )
    nominal = forces.blades + forces.inertia
    if not nominal > 0:
        return {}
    ratios: dict[str, float | None] = {MECHANICAL: forces.ratio()}
    sound = abs(forces.ratio() - 1) <= _TOLERANCE
    if not sound:
        findings.warnings.append(
            f"balance: the hoop stress of the mechanical field carries {forces.ratio():.4g} times "
            f"the centrifugal load that the case declares. {_likely_cause(model, forces)}"
        )
    residual = 0.0 if model.residual is None else hoop_stress(model.residual)
    for mode, stress in zip(model.modes, model.stress, strict=True):
        if mode.name in (MECHANICAL, REST):
            continue
        hoop = hoop_stress(stress) - residual
        force, load = float(shares @ hoop), (mode.speed / part.nominal_speed) ** 2 * nominal
        ratios[mode.name] = force / load if load else None
        # An error that the mechanical field shares has been reported there.
        expected = [load] if sound else [load, load * forces.ratio()]
        noise = _THERMAL_NOISE * float(shares @ np.abs(hoop))
        if all(abs(force - each) > max(_TOLERANCE * abs(each), noise) for each in expected):
            fitting = part.nominal_speed * np.sqrt(max(force / nominal, 0.0))
            carried = f"carries {force / load:.4g} times its load" if load else "does not cancel"
            findings.warnings.append(
                f"balance: the hoop stress of modes.{mode.name} {carried}, as it would at "
                f"{units.rpm(fitting):,.0f} rpm and not {units.rpm(mode.speed):,.0f}. Check the "
                "mode's speed, step and thermal_only."
            )
    return ratios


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
        fitting = " or ".join(f"{length} and {stress}" for length, stress in pairs)
        return f"It would balance if the files were in {fitting}: check model.units."
    for factor, slip in (
        (2 * np.pi, "rad/s and Hz"),
        (30 / np.pi, "rad/s and rpm"),
        (60, "Hz and rpm"),
    ):
        if _balances(forces.ratio(speed=factor)) or _balances(forces.ratio(speed=1 / factor)):
            return f"That is the slip between {slip}: check part.nominal_speed, and the deck."
    if forces.blades and _balances(forces.hoop / (forces.blades / 2 + forces.inertia)):
        return "Half the blade load would fit: for a half model, set model.symmetry_plane."
    if forces.hoop <= 0.02 * (forces.blades + forces.inertia):
        return (
            "Check model.units and model.axis, the order of the stress components, and that the "
            "step holds the centrifugal load."
        )
    speed = units.rpm(part.nominal_speed) * np.sqrt(forces.ratio())
    blade_load = 2 * np.pi * (forces.hoop - forces.inertia) * max(d.halves for d in model.disks)
    or_load = f", or with a blade load of {blade_load / 1e6:.4g} MN" if blade_load > 0 else ""
    return (
        f"It would balance at {speed:,.0f} rpm{or_load}. Check those, the density, model.axis and "
        "the step. A shrink fit, bolts or a neighbouring disk carry load too."
    )
