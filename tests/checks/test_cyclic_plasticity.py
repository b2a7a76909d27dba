"""Neuber's rule against the stabilised loop of CalculiX, with linear kinematic hardening."""

import numpy as np
import pytest

import gtpost
from gtpost.checks.engine.kernel_inputs import inputs_at
from gtpost.checks.engine.single_node import Node
from support import models, notched_disks
from support.notched_disks import grooved
from support.solver import needs_ccx, run_ccx

pytest.importorskip("gmsh", exc_type=(ImportError, OSError))
pytestmark = needs_ccx

MODULUS, POISSON = 200e3, 0.3
# The stress at which flow begins, its rise with plastic strain, and so the 0.2 % proof stress.
FLOW, HARDENING = 400.0, 10e3
PROOF = FLOW + 0.002 * HARDENING
GROOVE = grooved(0.75, 5.0)


def solved(disk, loads, folder, fineness):
    """The stress and strain after each of `loads`, which are stresses on the rim."""
    calculix, mesh = models.sample_script("calculix"), notched_disks.mesh_of(disk, fineness)
    cards = [mesh.cards(), f"*MATERIAL, NAME=STEEL\n*ELASTIC\n{MODULUS}, {POISSON}"]
    cards += [f"*PLASTIC, HARDENING=KINEMATIC\n{FLOW}, 0\n{FLOW + HARDENING}, 1"]
    cards += ["*SOLID SECTION, ELSET=EALL, MATERIAL=STEEL"]
    cards += notched_disks.supports_and_pull(disk, mesh, 0.0)[0]
    for load in loads:
        # Without NLGEOM, CalculiX's kinematic hardening softens from cycle to cycle.
        cards += ["*STEP, NLGEOM, INC=200\n*STATIC\n0.25, 1, 1e-3, 0.25\n*DLOAD"]
        cards += notched_disks.supports_and_pull(disk, mesh, load)[1]
        cards += [notched_disks.output_cards(disk, "S, E")]
    printed = run_ccx(folder, calculix.lines(*cards))
    found = [notched_disks.tensors_in(folder / "job.frd", name) for name in ("STRESS", "TOSTRAIN")]
    assert len(found[0]) == len(loads), printed[-1000:]
    return mesh, *found


def strain_range(stress, strain):
    """Δσ/E + Δεp of von Mises, from the ranges of both tensors: what a test bar would show."""
    trace = stress[:, :3].sum(axis=1, keepdims=True) * [1, 1, 1, 0, 0, 0]
    plastic = strain - ((1 + POISSON) * stress - POISSON * trace) / MODULUS
    mises = [gtpost.equivalent_stress(each)[1] for each in (stress, plastic)]
    return mises[0] / MODULUS + 2 / 3 * mises[1]


def ratios(disk, overload, folder, fineness=4, cycles=3):
    """Gtpost's strain range over CalculiX's, by each rule, for a cycle from rest.

    The elastic peak is `overload` times the proof stress.
    """
    mesh, unit, _ = solved(disk, [1.0], folder, fineness)
    radii = np.hypot(mesh.points[:, 0], mesh.points[:, 2])
    near = np.abs(radii - disk.notch[0]) < 2 * disk.notch[2]
    mises = gtpost.equivalent_stress(unit[0])[1] * near
    node, load = int(mises.argmax()), overload * PROOF / mises.max()
    _, stress, strain = solved(disk, [load, 0.0] * cycles, folder, fineness)
    loops = [
        strain_range(stress[k] - stress[k + 1], strain[k] - strain[k + 1])[near].max()
        for k in (-4, -2)
    ]
    assert loops[0] == pytest.approx(loops[1], rel=0.01), "The loop has not stabilised."
    plastic = np.geomspace(1e-5, 0.1, 25)
    curve = {"unit": "MPa", "plastic_strain": [f"{100 * each:.6f} %" for each in plastic]}
    curve["values"] = [(FLOW + HARDENING * plastic).tolist()]
    material = {"modulus": f"{MODULUS} MPa", "yield_strength": f"{PROOF} MPa"}
    material |= {"cyclic_stress_strain": curve | dict.fromkeys(["k", "n", "temperature"])}
    grid, found = notched_disks.grid_of(mesh, load * unit[0], 20.0), {}
    for rule in ("ideal", "masing"):
        changes = {"part": {"material": material}, "method": {"neuber": rule}}
        model = gtpost.run(notched_disks.case_of(disk, grid, **changes)).model
        # Before the correction for mean stress, which the field `strain_range` has.
        found[rule] = Node(inputs_at(model, node), node).fatigue(0).major.strain / loops[1]
    return found


def test_below_twice_the_yield_strength_both_rules_give_the_solvers_range(tmp_path):
    found = ratios(GROOVE, 1.9, tmp_path)
    assert found == pytest.approx({"ideal": 1.0, "masing": 1.0}, abs=0.02)


@pytest.mark.parametrize("overload", [2.1, 2.5, 3.0])
def test_above_it_the_default_is_twice_too_high_and_masing_is_close(overload, tmp_path):
    found = ratios(GROOVE, overload, tmp_path)
    assert 1.9 < found["ideal"] < 2.5
    assert 0.96 < found["masing"] < 1.22
