"""The truth of the trials, against closed forms."""

import numpy as np
import pytest

from trials import hand
from trials.mesh import lattice_mesh, swept
from trials.outline import polygon, signed_area
from trials.steel import DENSITY

BORE, RIM, WIDTH = 50.0, 250.0, 30.0
FLAT = polygon([(BORE, 0), (RIM, 0), (RIM, WIDTH), (BORE, WIDTH)])


def own_load(inner, outer, width):
    return 2 * np.pi * DENSITY * width * (outer**3 - inner**3) / 3


def grid(first, second):
    return np.stack(np.meshgrid(first, second, indexing="ij"), axis=-1)


def test_a_flat_disk_has_its_mean_hoop_stress():
    blades = 0.4 * own_load(BORE, RIM, WIDTH)
    diametral, _ = hand.burst_stresses(FLAT, blades)
    assert diametral == pytest.approx(1.4 * DENSITY * (RIM**2 + RIM * BORE + BORE**2) / 3, 1e-6)


def test_a_heavy_rim_tears_off_a_thin_web():
    web, foot = 4.0, 200.0
    corners = [(BORE, 0), (RIM, 0), (RIM, WIDTH), (foot, WIDTH), (foot, web), (BORE, web)]
    blades = 2.0
    _, cylindrical = hand.burst_stresses(polygon(corners), blades)
    cut = np.linspace(BORE, foot, 1000)
    load = blades + own_load(foot, RIM, WIDTH) + own_load(cut, foot, web)
    # The web's hoop area and its ligament add up to the same at every cut.
    holding = WIDTH * (RIM - foot) + web * foot
    assert cylindrical == pytest.approx(load.max() / (2 * np.pi * holding), 1e-3)


def test_vanes_load_the_diametral_section_and_do_not_hold_it():
    vanes = FLAT + np.array([0, WIDTH])
    assert hand.burst_stresses(FLAT, 3.0, vanes)[0] == pytest.approx(
        hand.burst_stresses(FLAT, 3.0)[0]
    )


def test_a_fillet_has_its_area():
    corners = [(0, 0), (40, 0), (40, 10), (10, 10, 8), (10, 40), (0, 40)]
    assert signed_area(polygon(corners)) == pytest.approx(700 + 64 * (1 - np.pi / 4), 2e-4)


def test_a_meshed_ring_and_its_sector_have_the_load_of_the_outline():
    section = lattice_mesh([grid(np.linspace(BORE, RIM, 5), np.linspace(0, WIDTH, 3))], "RING")

    def place(points, station):
        r, z = points.T
        angle = -station * 2 * np.pi / 24
        return np.column_stack([r * np.cos(angle), r * np.sin(angle), z])

    exact = own_load(BORE, RIM, WIDTH)
    assert hand.ring_load(FLAT) == pytest.approx(exact, 1e-6)
    assert hand.mesh_load(section, "RING") == pytest.approx(exact, 1e-9)
    assert 24 * hand.mesh_load(swept(section, 2, place), "RING") == pytest.approx(exact, 1e-5)
