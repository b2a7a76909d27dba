"""The trials' own creep, fatigue and cell values, against sums by hand."""

import meshio
import numpy as np
import pytest

from trials import cells, steel
from trials.histories import damage
from trials.mesh import lattice_mesh


def uniaxial(*stresses):
    tensors = np.zeros((len(stresses), 1, 6))
    tensors[:, 0, 0] = stresses
    return tensors


def test_each_state_has_half_of_the_time_to_its_neighbours():
    assert damage.state_hours(np.array([1.0, 3, 9])).tolist() == [1, 4, 3]


def test_the_time_fractions_add_up_to_one_at_the_needed_strength():
    temperatures, hours = np.array([[500.0], [500], [399]]), np.array([9e4, 1e4, 1e5])
    need = damage.rupture_need(uniaxial(200, -300, 900), temperatures, hours)
    # The last state is below the onset of creep, and compression counts by its magnitude.
    assert 0.9 * (1.5 * 200 / need) ** 8 + 0.1 * (1.5 * 300 / need) ** 8 == pytest.approx(1)


def test_the_loops_use_up_the_life_at_the_needed_strain():
    need = damage.strain_need(uniaxial(0, 500, 100, 300, -700), 1000, ultimate_strength=1000)
    # The loops are -700 to 500, with no credit for its mean, and 100 to 300, with a mean of 200.
    strains = np.array([1200, 200 / 0.8]) / steel.MODULUS
    allowed = 1e4 * (need / strains) ** 5 / 5
    assert (1000 / allowed).sum() == pytest.approx(1)


@pytest.mark.parametrize("shape", cells.SHAPES)
def test_a_cell_has_the_stress_of_its_centre(tmp_path, shape):
    mesh = lattice_mesh([np.stack(np.mgrid[10:15, 0:3], axis=-1).astype(float)], "DISK")
    stress = np.outer(mesh.points[:, 0] ** 2, np.ones(6))
    cells.write(tmp_path / "a.vtu", mesh, stress, mesh.points[:, 0], shape)
    written = meshio.read(tmp_path / "a.vtu")
    assert written.cell_data["stress"][0][:, 0] == pytest.approx([11**2, 13**2])
    assert written.point_data["temperature"] == pytest.approx(written.points[:, 0])
