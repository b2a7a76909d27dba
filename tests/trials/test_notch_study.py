"""A few notches of the study of the mesh's error. The true peaks are CalculiX's, on fine meshes."""

import pytest

from support.solver import needs_ccx
from trials.notches.solving import Meshing
from trials.notches.study import FINE, outcomes

try:
    import gmsh
except (ImportError, OSError):
    gmsh = None

pytestmark = [needs_ccx, pytest.mark.skipif(gmsh is None, reason="gmsh cannot be imported")]


@pytest.mark.parametrize(
    ("seed", "coarse"),
    [(201, Meshing("4", 6, 0.5)), (202, Meshing("C3D10", 4, 0.6)), (204, Meshing("8R", 3, 0.6))],
)
def test_the_estimate_covers_a_coarse_notch_in_every_form(seed, coarse, tmp_path):
    found = list(outcomes(seed, tmp_path, [coarse]))
    assert all(each.error > 0.01 and each.covered and each.caught for each in found)


def test_the_estimate_is_small_on_a_converged_mesh(tmp_path):
    nodal, by_cell, _ = outcomes(203, tmp_path, [Meshing("6", FINE, 0.25)])
    assert abs(nodal.error) < 0.015 and nodal.estimate < 0.05
    assert abs(by_cell.error) < 0.03
