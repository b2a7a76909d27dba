"""Crack growth in steps, against quadrature of Paris's law."""

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import brentq

import gtpost
from support import models
from support.reference import flaw_shape

STEPWISE = {"method": {"crack_growth": "stepwise"}}


def with_hoop(grid, hoop):
    x, _, z = grid.points.T
    radius = np.hypot(x, z)
    cos, sin, zero = x / radius, z / radius, 0 * x
    grid["stress"][:] = (hoop(radius) * np.array([sin**2, zero, cos**2, zero, zero, -sin * cos])).T
    return grid


def by_quadrature(stress_at, edge):
    """Depths in metres. The sample steel at 20 °C, tripping at 1.1 times the speed."""

    def intensity(depth, factor=1.0):
        stress = factor * stress_at(depth)
        return 1.1 * stress * np.sqrt(np.pi * depth / flaw_shape(stress, 720))

    final = (
        brentq(lambda d: intensity(d, 1.21) - 110, 1e-4, edge)
        if intensity(edge, 1.21) > 110
        else edge
    )
    return quad(lambda d: 1 / (6e-12 * intensity(d) ** 3.1), 5e-4, final)[0] / 10, 1e3 * final


@pytest.mark.parametrize("solid", [False, True])
def test_a_falling_stress_takes_its_mean_over_the_crack(solid):
    def thickness(r):
        return 200.0

    grid = (
        models.sector("hex20", 36, (8, 2, 2), thickness=thickness)
        if solid
        else models.disk(counts=(8, 2), thickness=thickness)
    )
    grid = with_hoop(grid, lambda r: 450 - 2.0 * (r - 50))
    assessment = gtpost.run(models.case(grid, 36 if solid else None, **STEPWISE))
    cycles, final = by_quadrature(lambda depth: 450 - 2e3 * depth / 2, 0.2)
    on_the_bore = [
        p
        for p in assessment.crack_paths
        if (assessment.model.radius[p.node], assessment.model.axial[p.node])
        == pytest.approx((50, 0))
    ]
    assert on_the_bore
    for path in on_the_bore:
        assert assessment.fields["crack_cycles"][path.node] == pytest.approx(cycles, rel=1e-3)
        assert (path.depths[-1], path.at_edge) == (pytest.approx(final, rel=5e-3), False)
    # From a corner the crack runs aslant, where the stress falls more slowly.
    assert 0.97 * cycles < models.value(assessment, "allowed_cycles") <= 1.001 * cycles


@pytest.mark.parametrize("half", [False, True])
def test_a_crack_stops_at_the_edge_of_the_section(half):
    """Radial stress peaks on the faces of a web 6 mm thick, which is too thin to go critical."""
    grid = models.disk(counts=(20, 2), thickness=lambda r: 3.0 if half else 6.0, shift=1.5 * half)
    r, z, _ = grid.points.T
    grid["stress"][:] = np.outer(200 - 1e-3 * (r - 150) ** 2 + 1e-4 * z, [1, 0, 0, 0, 0, 0])
    model = {"symmetry_plane": "0 mm"} if half else {}
    assessment = gtpost.run(models.case(grid, model=model, **STEPWISE))
    (path,) = (
        p
        for p in assessment.crack_paths
        if (assessment.model.radius[p.node], abs(assessment.model.axial[p.node])) == (150, 3)
        and assessment.model.axial[p.node] > 0
    )
    assert (path.depths[-1], path.at_edge) == (pytest.approx(6, rel=1e-3), True)
    assert path.cycles[-1] == pytest.approx(by_quadrature(lambda depth: 200.0, 6e-3)[0], rel=1e-3)
    assert models.value(assessment, "crack_cycles") <= path.cycles[-1] * (1 + 1e-9)
