"""One stress a cell, extrapolated to the surface. The expected values are closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import gtpost
from gtpost.model.fields.cell_recovery import recovery_matrix
from gtpost.readers.formats import open_data
from support import models
from support.models import BORE_STRESS, PLANE, SOLID


def box(kind, counts=(5, 4, 4), sides=(50.0, 4.0, 12.0)):
    """Return a mesh of stretched cells, and their centres."""
    flat = kind in PLANE
    grid = models.lattice(
        kind, counts[: 3 - flat], lambda u, v, w: (sides[0] * u, sides[1] * v, sides[2] * w)
    )
    grid["stress"] = np.zeros((grid.n_points, 6))
    mesh = open_data(grid).mesh
    ((shape, _, rows),) = mesh.node_rows()
    return mesh, mesh.points[rows[:, : shape.corner_count]].mean(axis=1)


def at_corners(mesh, values, live=None):
    matrix = recovery_matrix(mesh, np.ones(mesh.element_count, bool) if live is None else live)
    corners = np.diff(matrix.indptr) > 0
    return mesh.points[corners], (matrix @ values)[corners]


def on_cells(grid):
    """The ring's closed form at the centre of each cell, and nothing at the nodes."""
    grid.cell_data["stress"] = models.with_ring_stress(grid.cell_centers())["stress"]
    del grid.point_data["stress"]
    return grid


@pytest.mark.parametrize("kind", PLANE + SOLID)
def test_a_linear_field_is_recovered_exactly(kind):
    mesh, centres = box(kind)
    slopes = np.array([2.0, -7.0, 3.0])
    points, found = at_corners(mesh, 100 + centres @ slopes)
    np.testing.assert_allclose(found, 100 + points @ slopes, atol=1e-8)


@pytest.mark.parametrize("kind", ["quad4", "hex20"])
def test_a_quadratic_field_is_recovered_at_the_surface(kind):
    mesh, centres = box(kind)
    points, found = at_corners(mesh, (60 - centres[:, 0]) ** 2)
    np.testing.assert_allclose(found[points[:, 0] == 0], 3600)


@pytest.mark.parametrize("kind", ["quad8", "hex8"])
def test_nothing_is_extrapolated_across_a_wall_one_cell_thick(kind):
    mesh, centres = box(kind, (6, 1, 1))
    points, found = at_corners(mesh, 3 * centres[:, 0])
    np.testing.assert_allclose(found, 3 * points[:, 0], atol=1e-8)
    assert at_corners(box(kind, (1, 1, 1))[0], np.array([7.0]))[1] == pytest.approx(7)


def test_a_patch_does_not_reach_across_dead_cells():
    mesh, centres = box("quad4", (7, 3, 1))
    x = centres[:, 0]
    live = np.abs(x - 25) > 1
    points, found = at_corners(mesh, np.where(live, np.where(x < 25, 100.0, 300.0), np.nan), live)
    np.testing.assert_allclose(found, np.where(points[:, 0] < 25, 100, 300))


@pytest.mark.parametrize("kind", ["tri6", "tet4", "hex8"])
def test_neither_the_axes_nor_the_unit_change_the_result(kind):
    (mesh, centres), random = box(kind), np.random.default_rng(3)
    mesh = replace(mesh, points=mesh.points * (1 + 0.004 * mesh.points[:, :1]))
    values = random.normal(size=len(centres))
    turned = replace(mesh, points=1e-3 * Rotation.from_rotvec([0.3, -1, 2]).apply(mesh.points) + 5)
    np.testing.assert_allclose(
        at_corners(turned, values)[1], at_corners(mesh, values)[1], atol=1e-6
    )


@pytest.mark.parametrize("rule", ["averaged", "worst"])
@pytest.mark.parametrize("sectors", [None, 12])
def test_a_bore_that_fails_does_not_pass_on_the_stress_of_its_cells(sectors, rule):
    grid = on_cells(models.sector(counts=(30, 2, 6)) if sectors else models.disk(counts=(30, 2)))
    # The cells alone are 6 % low, and would pass.
    steel = {"yield_strength": f"{1.3 * 0.97 * BORE_STRESS} MPa"}
    case = models.case(grid, sectors, model={"nodal_stress": rule}, part={"material": steel})
    check = models.checks(gtpost.run(case), "yield_margin")["body"]
    assert check.status == "fail"
    assert check.value == pytest.approx(1.3 * 0.97, rel=0.02)
