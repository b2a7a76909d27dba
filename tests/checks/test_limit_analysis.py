"""The limit analysis and its doubt, against the collapse of a perfectly plastic CalculiX model."""

import numpy as np
import pytest

import gtpost
from gtpost.checks.limit_analysis import collapse
from support import models, rotors
from support.fits import fitted_case, on_a_shaft
from support.plastic_disks import WHOLE_RIM, collapse_of, cranked, elastic, limit_speed, section
from support.sections import ARM, HUB, LIP, NECKED, RIM, meshed
from support.solver import needs_ccx

pytestmark = needs_ccx
WEB = (110, 210, -6, 6)
TEE = [HUB, (110, 240, -10, 10), (240, 250, -45, 45)]
# The boxes, their shear along the axis, and the blade load.
BENT = {
    "cranked web": (cranked(34), None, 5e6),
    "conical web": ([HUB, WEB, RIM], ([110, 210], [0, 30]), 5e6),
    "offset rim": ([HUB, WEB, (210, 250, -6, 22)], None, 5e6),
    "dish": ([(50, 250, -10, 10)], ([50, 250], [0, 50]), 1e6),
    "dish with no bore": ([(0, 250, -10, 10)], ([80, 250], [0, 35]), 2e6),
    "symmetric rim with thin ledges": (TEE, None, 3e6),
}
# The limit speed of the cranked web, by `limit_speed` on elements of 6 mm.
CRANKED = 1.196


def assessed(results, blade_load, sectors=None, **changes):
    keys = {"part": {"blade_load": f"{blade_load} N"}, "mechanical": {"temperature": "20 degC"}}
    return gtpost.run(models.case(results, sectors, **models.merged(keys, changes)))


def bending(found):
    return next((doubt for doubt in found.doubts if doubt.id == "outside_scope"), None)


def figure(found):
    (limit,) = found.limit_speeds
    return limit.speed


@pytest.fixture(scope="module")
def crank(tmp_path_factory):
    return elastic(section(cranked(34), size=7.0), 5e6, tmp_path_factory.mktemp("crank"))


@pytest.mark.parametrize("shape", BENT)
def test_the_figure_is_just_under_the_limit_speed_of_a_plastic_disk(shape, tmp_path):
    boxes, shift, load = BENT[shape]
    grid = section(boxes, shift, size=8.0)
    found = assessed(elastic(grid, load, tmp_path), load)
    limit = limit_speed(grid, load, False, models.value(found, "burst_margin"), tmp_path)
    assert found.governing("burst_margin").status == "pass"
    assert 0.96 < figure(found) / limit < 1.0
    assert bending(found).withholds == (limit < 1.45)


@pytest.mark.parametrize(
    ("boxes", "load", "seat"),
    [
        ([HUB, WEB, RIM], 4e6, (0, 14)),
        (TEE, 2.2e6, [(-45, -30), (30, 45)]),
        (TEE, 2.2e6, (-10, 10)),
        (NECKED + LIP, 4e6, RIM[2:]),
        (NECKED + ARM, 4.4e6, WHOLE_RIM),
    ],
    ids=["on one side", "in two rows", "in the middle", "beside a lip", "with an arm"],
)
def test_the_solved_stress_shows_where_the_blades_pull(boxes, load, seat, tmp_path):
    grid = section(boxes, size=7.0)
    found = assessed(elastic(grid, load, tmp_path, seat), load)
    limit = limit_speed(
        grid, load, False, 1.15 * models.value(found, "burst_margin"), tmp_path, seat
    )
    assert 0.95 < figure(found) / limit < 1.0


def test_a_sector_bends_as_its_section_does(tmp_path):
    grid = meshed(cranked(34), "hex20", 7.0, 72, 1)
    solved = rotors.solved(tmp_path, grid, rotors.pulled(grid, 250, RIM[2:], 5e6), sectors=72)
    assert 0.96 < figure(assessed(solved, 5e6, 72)) / CRANKED < 1.0


def test_a_half_model_bends_as_the_whole_does(tmp_path):
    """CalculiX gives 1.494 for the whole."""
    half = meshed([(a, b, 0, d) for a, b, _, d in TEE], "quad8", 7.0)
    held = np.flatnonzero(half.points[:, 1] == 0)
    solved = rotors.solved(tmp_path, half, rotors.pulled(half, 250, (0, 45), 1.5e6), held=held)
    assert 0.96 < figure(assessed(solved, 3e6, model={"symmetry_plane": "0 mm"})) / 1.494 < 1.0


def test_an_axial_load_lowers_the_limit_speed(tmp_path):
    """A pressure on the web, which a support at the bore takes. It rises with the other loads."""
    grid = meshed([HUB, WEB, RIM], "quad8", 6.0)
    web = rotors.faces(grid, lambda r, z: (z == 6) & (r >= 110) & (r <= 210))
    held = np.flatnonzero((grid.points[:, 1] == -40) & (grid.points[:, 0] <= 80))

    def loads(speed):
        return rotors.pulled(grid, 250, RIM[2:], speed**2 * 2e6) + rotors.pressed(web, speed**2 * 8)

    found = assessed(rotors.solved(tmp_path, grid, loads(1), held=held), 2e6)
    limit = collapse_of(tmp_path, grid, loads, 1.8, held=held)
    assert limit < 0.85 * models.value(found, "burst_margin")
    assert 0.95 < figure(found) / limit < 1.0


def test_a_rim_that_bridges_a_window_bends_between_its_spokes(tmp_path):
    """The window takes five sixths of each pitch, under a rim that is 12 mm deep."""
    boxes = [(50, 200, 0, 10), (200, 238, 0, 10), (238, 244, 0, 10), (244, 250, 0, 10)]
    grid = meshed(boxes, "hex20", 19.0, 12, 12, lambda r, z, w: (abs(r - 219) > 19) | (w < 1 / 6))
    keys = {"held": np.flatnonzero(grid.points[:, 1] == 0), "sectors": 12}

    def loads(speed):
        return rotors.pulled(grid, 250, (0, 10), speed**2 * 1e5)

    solved = rotors.solved(tmp_path, grid, loads(1), **keys)
    found = assessed(solved, 2e5, 12, model={"symmetry_plane": "0 mm"})
    limit = collapse_of(tmp_path, grid, loads, models.value(found, "burst_margin"), **keys)
    assert found.limit_speeds[0].in_plan and "between the holes or slots" in bending(found).text
    assert 0.9 < figure(found) / limit < 1.02


def test_a_fit_on_a_shaft_has_no_part_in_the_collapse(tmp_path):
    free = figure(gtpost.run(models.case(models.disk(counts=(40, 2)))))
    # Tresca's closed form is a bound from below, and von Mises's criterion adds at most 15 %.
    assert 1 < free / 0.98 / models.RING_BURST < 1.15**0.5
    for case in (fitted_case(tmp_path, make=on_a_shaft), models.case(on_a_shaft(1))):
        assert figure(gtpost.run(case)) == pytest.approx(free, rel=5e-3)


def test_the_figure_goes_with_speed_and_strength(crank):
    slow = assessed(crank, 5e6, scaling={"speed_factor": 0.5})
    assert 0.96 < figure(slow) / (2 * CRANKED) < 1.0 and not bending(slow).withholds
    # σu is 780 MPa there.
    hot = {"mechanical": {"temperature": "400 degC"}, "scaling": {"speed_factor": 0.5}}
    share = figure(assessed(crank, 5e6, **hot)) / figure(slow)
    assert share == pytest.approx(np.sqrt(780 / 880), rel=0.003)


def test_a_limit_speed_that_is_not_found_withholds(crank, monkeypatch):
    monkeypatch.setattr(collapse, "_MOST_STEPS", 1)
    assert bending(assessed(crank, 5e6, scaling={"speed_factor": 0.5})).withholds


@pytest.mark.parametrize(("factor", "withholds"), [(1.02, False), (1.2, True)])
def test_another_reading_is_tried_with_bending_too(crank, factor, withholds):
    """At this speed CalculiX gives 1.196 / 0.78 = 1.53, which goes as the root of the strength."""
    strength = {"ultimate_strength": {"stand_in": {"of": "a related steel", "factor": factor}}}
    changes = {"part": {"material": strength}, "scaling": {"speed_factor": 0.78}}
    found = assessed(crank, 5e6, cycles={"spin": {"count": 10}}, **changes)
    assert not bending(found).withholds
    assert [doubt.withholds for doubt in found.doubts if doubt.id == "stand_in"] == [withholds]
