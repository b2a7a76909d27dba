"""Notched disks that creep by Norton's law in CalculiX, and the stress of equal damage in them."""

from dataclasses import dataclass

import numpy as np
import pyvista as pv

import gtpost
from support import models
from support.notched_disks import (
    BORE,
    RIM,
    RPM,
    Disk,
    case_of,
    grid_of,
    mesh_of,
    output_cards,
    supports_and_pull,
    tensors_in,
)
from support.solver import run_ccx

MODULUS, LIFE, HEAT = 200e3, 1e5, 500.0
# Creep is this many times faster for each kelvin, as a logarithm.
_PER_KELVIN = 0.03
# The deck's unit of stress, in MPa. CalculiX raises Norton's constant times the time increment to
# 1e-20 if it is less, so a deck in MPa creeps too fast in its first, short increments.
_UNIT = 1000.0


def creep_stress(stress):
    values = np.linalg.eigvalsh(stress[..., [[0, 3, 5], [3, 1, 4], [5, 4, 2]]])
    return values[..., 2] - np.minimum(values[..., 0], 0)


@dataclass(frozen=True)
class Solution:
    disk: Disk
    grid: pv.UnstructuredGrid
    # Norton's exponent, and the stress that creeps by 1 % in `LIFE` at `HEAT`.
    exponent: float
    strength: float
    hours: np.ndarray
    # The creep stress at each of `hours` and each node.
    history: np.ndarray

    def of_equal_damage(self, life, slope):
        """At each node, where the time to rupture goes as the stress to the power of −`slope`."""
        kept = self.hours <= life * (1 + 1e-9)
        rates, steps = self.history[kept] ** slope, np.diff(self.hours[kept])
        return (steps @ np.sqrt(rates[1:] * rates[:-1]) / life) ** (1 / slope)

    def case(self, life, slope):
        """Its rupture strength is 400 MPa at `life`."""
        rupture = [400 * (life / hours) ** (1 / slope) for hours in (1e2, 1e6)]
        material = {
            "modulus": f"{MODULUS} MPa",
            "creep_onset": "200 degC",
            "rupture_strength": {"temperature": [600], "hours": [1e2, 1e6], "values": [rupture]},
            "creep_strength": norton_tables(self.exponent, self.strength),
        }
        part = {"service_life": f"{life} h", "material": material}
        return case_of(self.disk, self.grid, part=part, method={"creep_stress": "relaxed"})

    def ratio(self, life, slope):
        """Gtpost's highest creep stress in the zone, over the highest of equal damage."""
        assessment = gtpost.run(self.case(life, slope))
        zone = next(zone.nodes for zone in assessment.model.zones if zone.name == "notch")
        found = 400 / models.checks(assessment, "creep_margin")["notch"].value
        return found / self.of_equal_damage(life, slope)[zone].max()


def norton_tables(exponent, strength):
    """`creep_strength` of a metal in which `strength` gives 1 % in `LIFE` at `HEAT`."""
    hours, heats = np.array([1e3, 1e5]), np.array([[200.0], [600.0]])
    slowness = LIFE / hours * np.exp(_PER_KELVIN * (HEAT - heats))
    return [
        {
            "strain": f"{strain} %",
            "unit": "MPa",
            "temperature": heats.ravel().tolist(),
            "hours": hours.tolist(),
            "values": (strength * (strain * slowness) ** (1 / exponent)).tolist(),
        }
        for strain in (0.2, 1.0)
    ]


def solve(disk, exponent, strength, folder, fineness=4, per_decade=5, decades=5):
    calculix, mesh = models.sample_script("calculix"), mesh_of(disk, fineness)
    supports, pull = supports_and_pull(disk, mesh, disk.rim_stress / _UNIT)
    radii = np.hypot(mesh.points[:, 0], mesh.points[:, 2])
    heat = HEAT - disk.cooler * (1 - ((radii - BORE) / (RIM - BORE)) ** 2)
    rate = 0.01 / LIFE / (strength / _UNIT) ** exponent
    # CalculiX reads the creep law only at the temperatures of the elastic constants.
    heats = np.arange(HEAT - disk.cooler - 5, HEAT + 6, 5)
    law = [
        f"{rate * np.exp(_PER_KELVIN * (own - HEAT)):.6e}, {exponent}, 0, {own}" for own in heats
    ]
    hours = np.append(0, LIFE * np.logspace(-decades, 0, decades * per_decade + 1))
    output = output_cards(disk)
    deck = calculix.lines(
        mesh.cards(),
        "*MATERIAL, NAME=STEEL\n*ELASTIC",
        *(f"{MODULUS / _UNIT}, 0.3, {own}" for own in heats),
        f"*DENSITY\n{7.85e-9 / _UNIT:.4e}",
        f"*EXPANSION, ZERO={HEAT}\n1.2e-5\n*CREEP",
        *law,
        "*SOLID SECTION, ELSET=EALL, MATERIAL=STEEL",
        f"*INITIAL CONDITIONS, TYPE=TEMPERATURE\nNALL, {HEAT}",
        *supports,
        "*STEP\n*STATIC\n1e-9, 1e-9\n*DLOAD",
        calculix.spin(RPM),
        *pull,
        calculix.temperatures(heat),
        output,
        *(
            f"*STEP, INC=200\n*VISCO, CETOL=1\n{step:.6e}, {step:.6e}, {step / 1e4:.6e}\n{output}"
            for step in np.diff(hours)
        ),
    )
    printed = run_ccx(folder, deck)
    stress = _UNIT * tensors_in(folder / "job.frd")
    assert len(stress) == len(hours), printed[-1000:]
    grid = grid_of(mesh, stress[0], heat)
    return Solution(disk, grid, exponent, strength, hours, creep_stress(stress))
