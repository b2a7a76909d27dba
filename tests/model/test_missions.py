"""A mission or a transient has the life of the same cycle written as modes."""

import numpy as np
import pytest

import gtpost
from support.cases import FRD, turbine_case

LIVES = ("lcf_cycles", "crack_cycles", "allowed_cycles")


def assert_same_lives(one, other):
    for name in LIVES:
        np.testing.assert_allclose(one.fields[name], other.fields[name], rtol=1e-9)


def test_a_plain_cycle_is_the_same_by_rainflow_and_as_a_mission(tmp_path):
    plain = gtpost.run(turbine_case())
    assert_same_lives(gtpost.run(turbine_case(cycles={"spin": {"counting": "rainflow"}})), plain)
    (tmp_path / "day.csv").write_text(
        "time (h);speed (%);state\n0;0;rest\n1;100;base\n19;100;BASE\n20;0;rest\n"
    )
    cycle = {"modes": None, "duration": None, "mission": str(tmp_path / "day.csv"), "count": 5000}
    # Half of each ramp counts as hot, so 19 of its 20 hours do.
    shorter = gtpost.run(turbine_case(cycles={"spin": {"duration": "19 h"}}))
    assert_same_lives(gtpost.run(turbine_case(cycles={"spin": cycle})), shorter)


def test_a_transient_is_its_steps_as_modes():
    speeds = {"start": "6660 rpm", "shutdown": "2220 rpm"}
    modes = {
        name: {"file": FRD, "step": step, "speed": speed}
        for step, (name, speed) in enumerate(speeds.items(), 3)
    }
    named = turbine_case(
        modes=modes, cycles={"spin": {"modes": ["rest", "base", *modes], "counting": "rainflow"}}
    )
    transient = {"file": FRD, "steps": [3, 4], "speed": list(speeds.values())}
    assert_same_lives(
        gtpost.run(turbine_case(cycles={"spin": {"transient": transient}})), gtpost.run(named)
    )
    with pytest.raises(gtpost.InputError, match="one for each of the 5 steps"):
        gtpost.run(turbine_case(cycles={"spin": {"transient": {"file": FRD}}}))


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("time,speed (rpm),base\n0,0,0\n1,7400,1\n", r'"time \(h\)"'),
        ("time (h),speed (rpm)\n0,0\n1,7400\n", "no thermal state"),
        ("time (h),speed (rpm),bsae\n0,0,0\n1,7400,1\n", 'Did you mean "base"'),
        ("time (h),speed (rpm),base\n1,0,0\n1,7400,1\n", "line 3: time does not go forward"),
        ("time (h),speed (Hz),base\n0,0,0\n1,7400,1\n", "line 3: the speed is 444000 rpm"),
        ("time (h),speed (rpm),base\n0,0,0\n1,7400,\n", "line 3: .* is not a number"),
        ("time (h),speed (rpm),base\n0,0,0\n1,7400,2\n", "spin @ 60 min: node .* ends at 600 °C"),
    ],
)
def test_a_faulty_mission_is_refused(text, complaint, tmp_path):
    (tmp_path / "day.csv").write_text(text)
    with pytest.raises(gtpost.InputError, match=complaint):
        gtpost.run(turbine_case(cycles={"spin": {"mission": str(tmp_path / "day.csv")}}))
