"""A few of the rotors of `make trials`, and the plastic solution against a closed form."""

import numpy as np
import pytest

from support.solver import needs_ccx
from trials import calculix, plastic, score, solving
from trials.meshing import Face
from trials.outline import polygon
from trials.profiles import section_mesher
from trials.rotor import Disk, Duty, Rotor
from trials.running import try_rotor
from trials.steel import DENSITY

try:
    import gmsh
except (ImportError, OSError):  # OSError: a system library that it links is missing.
    gmsh = None

pytestmark = [needs_ccx, pytest.mark.skipif(gmsh is None, reason="gmsh cannot be imported")]


@pytest.mark.parametrize(
    ("kind", "seed"),
    [("disk", 1), ("drum", 3), ("conical_drum", 103), ("mission", 4), ("coarse_notch", 302)],
)
def test_every_description_gets_the_true_verdict(tmp_path, kind, seed):
    rotor = try_rotor(kind, seed, tmp_path)
    faults = "\n".join(score.faults(rotor))
    assert not faults, faults
    assert rotor.trials


def test_a_kept_rotor_is_not_solved_again(tmp_path, monkeypatch):
    first = solving.solved("mission", 2, tmp_path)
    monkeypatch.delattr(calculix, "run")
    assert solving.solved("mission", 2, tmp_path) == first


@pytest.mark.parametrize("share", [0.73, 0.88])
def test_a_thin_ring_collapses_when_its_hoop_stress_is_the_strength(tmp_path, share):
    corners = [(195, 0), (205, 0), (205, 10), (195, 10)]
    ring = Rotor(section_mesher([Face("RING", corners)], 3), [Disk("RING", polygon(corners))], 0)
    hoop = DENSITY * (9000 * np.pi / 30 * 200) ** 2
    found = plastic.limit_share(tmp_path, ring, Duty(9000, 9900, [0], 20, 0), share * hoop)
    assert found == pytest.approx(share, rel=0.02)
