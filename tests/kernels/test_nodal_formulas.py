"""Every nodal field against the scalar reference in support/reference.py."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import gtpost
from support import models, reference
from support.tensors import with_roots

SPEEDS = {"base": 1.0, "part_load": 0.95, "start": 0.8, "overspeed": 1.15, "stopped": 0.0}
STEADY = ("base", "part_load")
DUTIES = {
    "from rest": [(["rest", "start", "base"], 1000, 20.0)],
    "never at rest": [(["base", "part_load"], 1000, 5.0)],
    "a mix": [(["rest", "base", "stopped"], 300, 50.0), (["overspeed", "part_load"], 4000, 2.0)],
}
SPECIAL_ROOTS = [
    *([0, 0, 0], [1, 1, 1], [-1, -1, -1]),
    *([1, 0, 0], [-1, 0, 0], [1, 0, -1], [1, 1, 0], [1, 1, -1], [0, -1, -1]),
]
ALL_BRANCHES = {
    *("creep", "no creep", "creep in tension", "creep with compression"),
    *("before the table", "in it", "past the table"),
    *("elastic", "yields in tension", "yields in compression"),
    *("yielded loop", "yielded loop, elastic floor", "mean <= 0", "mean > 0", "mean > σu"),
    *("factor on life", "factor on strain", "life at the end", "life at the hottest"),
    *("C at the peak", "C at the hottest"),
    *("crack closed", "crack at σu", "crack near yield", "crack elastic"),
    *("1 crack normals", "2 crack normals", "3 crack normals"),
    *("already critical", "no growth", "range capped", "stays open", "closes"),
    *("joined loop", "joined crack"),
}


def random_fields(rng, count):
    """Half are random; the rest are zero, hydrostatic, uniaxial, biaxial or pure shear."""
    special = np.array(SPECIAL_ROOTS, dtype=float)[rng.integers(len(SPECIAL_ROOTS), size=count)]
    roots = np.where(rng.random((count, 1)) < 0.5, special, rng.normal(0.2, 0.6, (count, 3)))
    roots *= rng.choice([60.0, 300.0, 700.0], (count, 1)) * rng.uniform(0.7, 1.3, (count, 1))
    turn = Rotation.random(count, random_state=rng).as_matrix()
    # Hydrostatic tensors stay exact, as rounding would give them a finite life of 1e100 cycles.
    turn[(np.ptp(roots, axis=1) == 0) | (rng.random(count) < 0.3)] = np.eye(3)
    return with_roots(roots, turn)


def compare(duty, m, seed, count=400):
    rng = np.random.default_rng(seed)
    points = np.column_stack([np.linspace(50, 250, count), np.zeros(count)])
    mechanical = random_fields(rng, count) / 2
    stress = {name: random_fields(rng, count) for name in SPEEDS}
    temperature = {name: rng.uniform(0, 600, count) for name in SPEEDS}
    # Random draws seldom reach these: a cold end above the hot σu, and Neuber below the elastic.
    for node, (cold, hot) in enumerate([(700.0, 650.0), (724.0, -296.5)]):
        for name in SPEEDS:
            stress[name][node] = [cold if name == "base" else hot, 0, 0, 0, 0, 0]
            temperature[name][node] = 20.0 if name == "base" else 600.0
    modes = {
        name: {
            "data": gtpost.from_arrays(points, None, stress[name], temperature[name]),
            "speed": f"{speed * models.RPM} rpm",
            "steady": name in STEADY,
        }
        for name, speed in SPEEDS.items()
    }
    case = models.case(gtpost.from_arrays(points, None, mechanical), modes=modes)
    case["part"] |= {"material": reference.material(m), "service_life": "30000 h"}
    case["cycles"] = {
        f"type {i}": {"modes": names, "count": n, "duration": f"{hours} h"}
        for i, (names, n, hours) in enumerate(duty)
    }
    found = gtpost.run(case).fields

    branches = set()
    for i in range(count):
        states = {
            name: reference.State(stress[name][i], temperature[name][i], speed, name in STEADY)
            for name, speed in SPEEDS.items()
        }
        states["rest"] = reference.State(np.zeros(6), 20.0, 0.0)
        node = reference.Node(mechanical[i], states, 1.1, 30000.0, 0.5e-3, m, branches)
        for name, expected in node.fields(duty).items():
            floor = 1e-12 if name.endswith(("range", "ratio")) else 0.0
            assert found[name][i] == pytest.approx(expected, rel=1e-6, abs=floor, nan_ok=True), (
                f"{name} at node {i}"
            )
    return branches


def test_every_branch_agrees_with_the_scalar_reference():
    branches = set()
    for seed, duty in enumerate(DUTIES.values()):
        branches |= compare(duty, 3.1, seed)
    assert branches == ALL_BRANCHES


@pytest.mark.parametrize("m", [2.0, 2.0 + 1e-9, 1.6, 4.0])
def test_paris_exponents_at_and_beside_two(m):
    assert "closes" in compare(DUTIES["from rest"], m, seed=7, count=60)
