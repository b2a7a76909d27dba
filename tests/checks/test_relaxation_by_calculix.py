"""Relaxed creep stress against the stress of equal damage in CalculiX's creep solutions.

Run this file as a script, with `tests` on PYTHONPATH, for the table in docs/relaxation.md.
"""

import tempfile
from itertools import product
from pathlib import Path

import pytest

from support.creeping_disks import solve
from support.notched_disks import drilled, filleted, grooved, necked
from support.solver import needs_ccx

pytest.importorskip("gmsh", exc_type=(ImportError, OSError))
pytestmark = needs_ccx

# A disk, Norton's exponent, and the stress that creeps by 1 % in 100,000 h at 500 °C.
# The method was settled before any of these was solved.
DISKS = {
    "groove": (grooved(4, 4, half=9, r=140, rim_stress=110), 5, 280),
    "groove, hot rim": (grooved(1.5, 3, half=12, r=240, rim_stress=150, cooler=50), 8, 250),
    "fillet": (filleted(3, web=7, hub=20, r=200, rim_stress=170), 7, 240),
    "fillet, hot rim": (filleted(10, web=6, hub=40, r=130, rim_stress=130, cooler=100), 3, 140),
    "neck": (necked(20, neck=6, half=16, r=180, rim_stress=90), 5, 300),
    "neck, hot rim": (necked(40, neck=3.5, half=9, r=255, rim_stress=110, cooler=70), 12, 260),
    "holes": (drilled(10, 12, r=130, half=6, rim_stress=90), 7, 270),
    "holes, hot rim": (drilled(5, 30, r=220, half=3, rim_stress=140, cooler=90), 3, 200),
    "holes near the rim": (drilled(7, 10, r=265, half=10, rim_stress=80), 9, 210),
}
LIVES, SLOPES = (1e3, 1e4, 1e5), (5, 14)


def ratios(name, folder, lives=LIVES, **resolution):
    resolution.setdefault("fineness", 3 if DISKS[name][0].holes else 4)
    solution = solve(*DISKS[name], folder, **resolution)
    return [solution.ratio(life, slope) for life, slope in product(lives, SLOPES)]


@pytest.mark.parametrize("name", ["groove, hot rim", "fillet", "neck", "holes"])
def test_it_is_at_most_3_percent_under_and_20_percent_over(name, tmp_path):
    # The sector is slow to solve, so it takes longer steps in time.
    coarser = {"per_decade": 3, "decades": 4} if DISKS[name][0].holes else {}
    found = ratios(name, tmp_path, (1e3, 1e5), **coarser)
    assert min(found) > 0.97 and max(found) < 1.2


if __name__ == "__main__":
    for each in DISKS:
        with tempfile.TemporaryDirectory() as scratch:
            own = ratios(each, Path(scratch))
        print(f"| {each} | {DISKS[each][1]} | {min(own):.3f} | {max(own):.3f} |")
