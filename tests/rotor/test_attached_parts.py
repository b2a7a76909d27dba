"""A cover plate or a blade loads its disk once, however the case names it. Expected values are
appendix 3 summed by hand, with the part's whole mass as load."""

import numpy as np
import pytest

import gtpost
from support import rotors
from support.models import RHO_OMEGA2
from support.rotors import assessed, margins, mm, withholding
from support.sections import margin, meshed
from support.solver import needs_ccx

pytestmark = needs_ccx
DISK = [(60, 110, -30, 30), (110, 220, -12, 12), (220, 250, -16, 16), (240, 250, -30, -16)]
PLATE, BLADES = (170, 240, -28, -20), 2e6
IN_PLATE = {"r": mm(170, 240), "z": mm(-28, -20)}


def pull(box):
    a, b, c, d = box
    return 2 * np.pi * RHO_OMEGA2 * (b**3 - a**3) / 3 * (d - c)


@pytest.fixture(scope="module")
def covered(tmp_path_factory):
    """The plate presses outwards on a hook of the rim."""
    disk, plate = meshed(DISK, "quad8", 6.0), meshed([PLATE], "quad8", 4.0)
    plate.points[:, 0] += 0.002
    grid = rotors.bodies(disk, plate)
    in_plate = np.arange(grid.n_cells) >= disk.n_cells
    sides = (
        rotors.faces(grid, lambda r, z: (abs(r - 240) < 0.01) & (z <= -16), cells)
        for cells in (in_plate, ~in_plate)
    )
    return rotors.solved(
        tmp_path_factory.mktemp("covered"),
        grid,
        rotors.pulled(grid, 250, (-16, 16), BLADES),
        more=rotors.in_contact(*sides),
        held=(0, grid.n_points - 1),
    )


@pytest.mark.parametrize(
    ("in_blade_load", "keys"),
    [
        (False, {}),
        (True, {}),
        (False, {"regions": {"plate": IN_PLATE}}),
        (True, {"regions": {"plate": IN_PLATE}}),
        (False, {"zones": {"plate": {"kind": "excluded", "r": mm(170, 240.1), "z": mm(-28, -20)}}}),
    ],
)
def test_a_cover_plate_counts_once(covered, in_blade_load, keys):
    found = assessed(covered, BLADES + in_blade_load * pull(PLATE), **keys)
    (burst,), (load,) = found.bursts, found.model.loads
    assert burst.diametral == pytest.approx(margin(DISK, [], BLADES, [PLATE]), rel=2e-3)
    assert found.balance["mechanical"] == pytest.approx(1, abs=5e-3)
    assert [part.kind for part in found.model.parts] == ["attached"]
    assert load.attached[0].in_blade_load == in_blade_load


def test_a_blade_load_that_is_too_large_by_another_amount_is_still_doubted(covered):
    found = assessed(covered, BLADES + 2 * pull(PLATE))
    assert "balance" in [doubt.id for doubt in found.doubts]
    assert found.model.loads[0].blades == pytest.approx(BLADES + 2 * pull(PLATE))


WHEEL, BLADE, SECTORS = [(50, 100, -20, 20), (100, 180, -10, 10)], (180, 300, -10, 10), 24
# A blade fills a fifth of the pitch.
WITH_BLADES = margin(WHEEL, [], pull(BLADE) / 5)
BEYOND = {"r": mm(180, 300)}


@pytest.fixture(scope="module")
def blisk(tmp_path_factory):
    def keep(r, z, w):
        return (r < 180) | (abs(w - 0.5) < 0.1)

    grid = meshed([*WHEEL, BLADE], "hex20", 14.0, SECTORS, 5, keep)
    return rotors.solved(tmp_path_factory.mktemp("blisk"), grid, [], sectors=SECTORS)


@pytest.mark.parametrize("separate", [False, True])
@pytest.mark.parametrize(
    ("blade_load", "keys"),
    [
        (0, {}),
        (pull(BLADE) / 5, {}),
        (0, {"regions": {"blade": BEYOND}}),
        (0, {"zones": {"blade": {"kind": "excluded", **BEYOND}}}),
        (pull(BLADE) / 5, {"zones": {"b": {"kind": "excluded", "in_blade_load": True, **BEYOND}}}),
        (0, {"zones": {"b": {"kind": "excluded", "in_blade_load": True, **BEYOND}}}),
        (None, {"disks": {"wheel": {"r": mm(0, 300), "blade_load": "0 N"}}}),
    ],
)
def test_a_meshed_blade_counts_once_and_is_no_disk(blisk, separate, blade_load, keys):
    grid = rotors.apart(blisk, lambda r, z: r > 180) if separate else blisk
    # A lower speed would need the limit analysis, which takes most of the time.
    found = assessed(grid, blade_load, SECTORS, scaling={"speed_factor": 2}, **keys)
    (burst,) = found.bursts
    assert 2 * burst.diametral == pytest.approx(WITH_BLADES, rel=6e-3)
    assert burst.outer_diameter == pytest.approx(360, rel=0.01)


def test_a_ragged_exclusion_of_the_blade_changes_nothing(blisk):
    ragged = {"kind": "excluded", "polygon": [mm(175, -11), mm(301, -11), mm(301, 11), mm(215, 11)]}
    plain, found = (assessed(blisk, 0, SECTORS, zones=zones) for zones in ({}, {"b": ragged}))
    assert margins(found) == pytest.approx(margins(plain), rel=1e-6)
    assert not withholding(found, "outside_scope")


def test_the_sector_count_is_that_of_the_disk(blisk):
    with pytest.raises(gtpost.InputError, match="Set sectors = 24"):
        assessed(rotors.apart(blisk, lambda r, z: r > 180), 0, 5 * SECTORS)


def test_a_retaining_ring_that_loosens_adds_no_load_to_its_disk(tmp_path):
    boxes = [(40, 200, -15, 15)]
    disk, ring = meshed(boxes, "quad8", 10.0), meshed([(200, 225, -15, 15)], "quad8", 8.0)
    ring.points[:, 0] -= 0.45
    grid = rotors.bodies(disk, ring)
    in_ring = np.arange(grid.n_cells) >= disk.n_cells
    sides = [rotors.faces(grid, lambda r, z: abs(r - 200) < 0.5, c) for c in (in_ring, ~in_ring)]
    keys = {"more": rotors.in_contact(*sides), "held": (0, grid.n_points - 1)}
    still, running = (rotors.solved(tmp_path, grid, [], speed=s, **keys) for s in (0.0, 1.0))
    found = assessed(running, 0, rest={"data": still})
    assert found.model.loads[0].joints < 0 and found.model.loads[0].surplus == 0
    assert found.bursts[0].diametral == pytest.approx(margin(boxes, [], 0))


def test_a_blade_load_that_leaves_out_the_roots_of_integral_blades_still_counts_once(blisk):
    found = assessed(blisk, pull((205, 300, -10, 10)) / 5, SECTORS, scaling={"speed_factor": 2})
    assert 2 * found.bursts[0].diametral == pytest.approx(WITH_BLADES, rel=3e-3)
    assert found.balance["mechanical"] == pytest.approx(1, abs=0.01)
