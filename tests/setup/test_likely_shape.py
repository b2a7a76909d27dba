"""The axis and the sector count of a mesh whose file states neither."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

from gtpost.geometry.sector_sides import sector_by_sides
from gtpost.readers.formats import open_results
from gtpost.setup.feature_list import features_of
from gtpost.setup.likely_shape import likely_shape
from support import models
from support.cases import solved_case

TURN = np.linalg.qr(np.random.default_rng(3).normal(size=(3, 3)))[0]
TURN *= np.linalg.det(TURN)
SHIFT = np.array([40.0, -300.0, 125.0])


def opened(grid, tmp_path):
    # Solvers print six digits.
    grid.points = np.char.mod("%.5e", grid.points).astype(float)
    grid.point_data["temperature"] = np.zeros(grid.n_points)
    grid.save(tmp_path / "a.vtu")
    return open_results([tmp_path / "a.vtu"])


def moved(grid):
    grid.points = grid.points @ TURN + SHIFT
    return grid


def assert_about_the_moved_axis(shape, sectors):
    assert shape.sectors == sectors
    assert np.linalg.norm(np.cross(shape.frame.axes[2], TURN[1])) < 1e-3
    assert np.linalg.norm(np.cross(shape.frame.origin - SHIFT, TURN[1])) < 0.1


def bladed(kind, sectors, twist=0.0):
    """A hub to r = 90, and a thin blade from there to the rim."""
    return models.sector(
        kind, sectors, (10, 3, 5), twist, keep=lambda u, v, w: (u < 0.2) | (abs(w - 0.5) < 0.1)
    )


@pytest.mark.parametrize("kind", ["hex8", "hex20", "tet10"])
@pytest.mark.parametrize(("sectors", "twist"), [(3, 0.0), (12, 0.1), (12, 0.4), (72, 0.0)])
def test_cut_faces_give_any_axis_and_the_count(kind, sectors, twist, tmp_path):
    shape = likely_shape(opened(moved(bladed(kind, sectors, twist)), tmp_path))
    assert_about_the_moved_axis(shape, sectors)
    assert not shape.sure


def test_an_axis_of_coordinates_keeps_its_name_and_needs_no_origin(tmp_path):
    shape = likely_shape(opened(bladed("hex20", 12, 0.1), tmp_path))
    assert (shape.axis, shape.sectors) == ("y", 12) and not shape.frame.origin.any()


@pytest.mark.parametrize("height", [20.0, 200.0])
def test_the_two_sides_need_not_have_the_same_mesh(height, tmp_path):
    """At a height of 200 the sides are square, and so have no long direction."""

    def place(u, v, w):
        r, angle = 50 + 200 * u ** (1 + w), w * np.pi / 9
        return r * np.cos(angle), height * v ** (1 + w / 2), r * np.sin(angle)

    grid = moved(models.lattice("hex8", (7, 3, 4), place))
    assert_about_the_moved_axis(likely_shape(opened(grid, tmp_path)), 18)


@pytest.mark.parametrize("spin", [False, True])
def test_a_long_blade_that_is_a_body_of_its_own(spin, tmp_path):
    def blade(u, v, w):
        return 250.5 + 800 * u, 16 * (v - 0.5), 30 + 4 * w

    grid = models.sector("hex8", 24) + models.lattice("hex8", (30, 2, 1), blade)
    result = opened(grid, tmp_path)
    if spin:
        result = replace(result, hints=replace(result.hints, spin=((0.0, 500.0, 0.0),)))
    shape = likely_shape(result)
    assert (shape.axis, shape.sectors) == ("y", 24)


@pytest.mark.parametrize("sides", [(30, 30, 30), (30, 30, 80), (20, 30, 80)])
def test_a_block_is_no_sector(sides, tmp_path):
    grid = models.lattice("hex8", (3, 3, 3), lambda *at: np.array(at) * np.c_[list(sides)])
    assert sector_by_sides(opened(moved(grid), tmp_path).mesh) is None


def test_a_wedge_that_does_not_divide_the_circle_is_no_sector(tmp_path):
    assert sector_by_sides(opened(moved(bladed("hex8", 12.4)), tmp_path).mesh) is None


def test_the_walls_of_a_notch_in_a_whole_disk_are_no_cut_faces(tmp_path):
    grid = models.sector("hex8", 1, (4, 2, 24), keep=lambda u, v, w: (u < 0.25) | (w > 1 / 12))
    assert sector_by_sides(opened(moved(grid), tmp_path).mesh) is None


def test_a_turbocharger_wheel_with_no_deck(tmp_path):
    """Its deck has 12 sectors about x. Its drawing has no holes."""
    shutil.copy(solved_case("turbocharger_false_holes") / "turbo.frd.gz", tmp_path)
    result = open_results([tmp_path / "turbo.frd.gz"])
    shape = likely_shape(result)
    assert (shape.axis, shape.sectors) == ("x", 12) and not shape.frame.origin.any()
    assert "hole" not in [each.kind for each in features_of(result, shape)]
