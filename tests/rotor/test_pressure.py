"""Pressure on a disk with sharp corners. Its radial force is p times the projected area."""

import numpy as np
import pytest

from support import models, rotors
from support.rotors import assessed
from support.sections import margin, meshed
from support.solver import needs_ccx

pytestmark = needs_ccx
BOXES, BLADES, PRESSURE = [(0, 150, -60, 60), (150, 250, -15, 15)], 1.5e6, 40.0
INWARDS = -2 * np.pi * PRESSURE * (150 * 90 + 250 * 30)


@pytest.fixture(scope="module")
def grids(tmp_path_factory):
    """With rotation and blades; and with a pressure all round too, which hides the blades."""
    grid, folder = meshed(BOXES, "quad8", 10.0), tmp_path_factory.mktemp("pressure")
    pull = BLADES / (2 * np.pi * 250 * 30)
    rim = rotors.faces(grid, lambda r, z: r == 250)
    sides = set(rotors.faces(grid, lambda r, z: r >= 0)) - set(rim)
    sides -= set(rotors.faces(grid, lambda r, z: r == 0))
    loads = rotors.pressed(rim, PRESSURE - pull) + rotors.pressed(sides, PRESSURE)
    return [rotors.solved(folder, grid, each) for each in (rotors.pressed(rim, -pull), loads)]


def in_a_mode(grids, temperature=20.0, **keys):
    steady = grids[1].copy()
    steady["temperature"] = temperature + 0 * steady["temperature"]
    base = {"data": steady, "speed": f"{models.RPM} rpm", "steady": True} | keys
    cycles = {"spin": {"modes": ["rest", "base"]}}
    return assessed(grids[0], BLADES, modes={"base": base}, cycles=cycles)


def test_the_balance_counts_the_pressure_of_a_mode(grids):
    found = in_a_mode(grids)
    assert found.balance["base"] == pytest.approx(1, abs=0.03)
    assert "balance" not in [doubt.id for doubt in found.doubts]


def test_a_pressure_beside_uneven_heat_is_tried_in_the_yield_margin(grids):
    found = in_a_mode(grids, 20 + grids[1].points[:, 0])
    assert models.warned(found, "shows a pressure", "With the pressure and the heat as loads")


def test_a_pressure_in_the_mechanical_field_is_in_the_table_and_gives_burst_no_relief(grids):
    found = assessed(grids[1], BLADES)
    assert found.model.loads[0].pressure == pytest.approx(INWARDS, rel=0.06)
    assert found.balance["mechanical"] == pytest.approx(1, abs=0.03)
    assert found.bursts[0].diametral == pytest.approx(margin(BOXES, [], BLADES))


def test_a_pressure_on_the_rim_does_not_hide_blades_from_the_floor(grids):
    found = assessed(grids[1], 0)
    assert found.bursts[0].diametral == pytest.approx(margin(BOXES, [], BLADES), rel=0.015)


@pytest.mark.parametrize(
    "slip",
    [
        {"part": {"nominal_speed": "8500 rpm"}},
        {"part": {"nominal_speed": "9500 rpm"}},
        {"part": {"material": {"density": "8500 kg/m^3"}}},
        {"model": {"units": {"stress": "kPa"}}},
    ],
)
def test_a_wrong_speed_density_or_unit_is_still_caught(grids, slip):
    assert "balance" in [doubt.id for doubt in assessed(grids[1], BLADES, **slip).doubts]


def test_a_wrong_speed_of_the_mode_is_still_caught(grids):
    found = in_a_mode(grids, speed="8500 rpm")
    assert ("balance", "base") in [(doubt.id, doubt.subject) for doubt in found.doubts]
