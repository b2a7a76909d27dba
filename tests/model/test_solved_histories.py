"""Duties of CalculiX-solved disks, against the same duty as one plain cycle of steady modes."""

import pytest

import gtpost
from support import models
from support.cases import solved_case


@pytest.mark.parametrize(
    ("name", "check", "per_cycle", "tolerance"),
    [
        # The plain duty counts the mission's two ramps as the steady mode, and not as its hold.
        ("mission_hold_not_in_creep", "creep_margin", 1, 2e-3),
        ("mission_hold_not_in_creep", "allowed_cycles", 1, 0.02),
        ("start_and_stop_as_two_cycles", "lcf_cycles", 2, 1e-3),
        ("minus_takes_heat_off", "creep_margin", 1, 1e-6),
    ],
)
def test_a_duty_fails_in_whichever_way_it_is_given(name, check, per_cycle, tolerance):
    given, plain = (gtpost.run(solved_case(name) / f"{each}.toml") for each in ("case", "right"))
    assert given.verdict == plain.verdict == "fail"
    expected = per_cycle * models.value(plain, check)
    assert models.value(given, check) == pytest.approx(expected, rel=tolerance)
