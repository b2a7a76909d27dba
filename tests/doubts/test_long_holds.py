"""Missions and transients that run otherwise than the steady modes."""

import pytest

import gtpost
from gtpost.core.progress import silent
from gtpost.doubts.credits import credits_of
from gtpost.doubts.evidence import Evidence
from support.duties import Duty

BASE = (100, 150.0, 300.0)


def doubts(case, doubt_id):
    return [doubt for doubt in gtpost.run(case).doubts if doubt.id == doubt_id]


def holding(tmp_path, state, hours, mechanical, make="mission"):
    """The yield strength is 646 MPa at 300 °C, and 623 MPa at 390 °C."""
    duty = Duty({"base": BASE, "hold": state}, mechanical)
    rows = [(0, "hold"), (hours, "hold"), (hours + 0.01, "base"), (100, "base")]
    cycle = getattr(duty, make)(tmp_path, rows, count=1000, modes=["rest"], duration="100 h")
    return duty.case({"run": cycle}, modes={"hold": {"steady": False}})


@pytest.mark.parametrize("make", ["mission", "transient"])
@pytest.mark.parametrize(
    ("state", "hours", "withholds"),
    [
        ((100, 150.0, 390.0), 30, True),
        ((103, 150.0, 300.0), 30, True),
        ((89, 150.0, 390.0), 30, False),
        ((100, 150.0, 390.0), 0.1, False),
    ],
)
def test_a_long_hold_must_meet_the_yield_margin_too(tmp_path, state, hours, withholds, make):
    found = doubts(holding(tmp_path, state, hours, 490.0, make), "steady_mode")
    assert any(doubt.withholds for doubt in found) == withholds


def test_times_that_may_be_hours_are_not_trusted_as_seconds(tmp_path):
    duty = Duty({"base": (100, 200.0, 480.0), "hold": (100, 200.0, 560.0)})
    rows = [(1 / 3600, "hold"), (99 / 3600, "hold"), (100 / 3600, "base")]
    cycle = duty.transient(tmp_path, rows, count=1000, modes=["rest"], duration="100 h")
    (doubt,) = doubts(duty.case({"run": cycle}, modes={"hold": {"steady": False}}), "steady_mode")
    assert doubt.withholds


@pytest.mark.parametrize(("stress", "withholds"), [(260.0, True), (200.0, False)])
def test_a_mild_mission_does_not_hide_the_steady_mode(tmp_path, stress, withholds):
    """The rupture strength is 340 MPa, so the steady mode allows 227 MPa."""
    duty = Duty({"base": (100, stress, 500.0), "part": (80, 120.0, 420.0)})
    rows = [(0, "part"), (100, "part")]
    cycle = duty.mission(tmp_path, rows, count=1000, modes=["rest", "base"])
    found = doubts(duty.case({"run": cycle}), "cycle_hours")
    assert [doubt.withholds for doubt in found] == [True] * withholds


def test_a_pass_that_rests_on_the_mild_hours_of_a_mission_says_so(tmp_path):
    """For the whole life the steady mode would have a creep margin of 340 / 240."""
    duty = Duty({"base": (100, 240.0, 500.0), "part": (80, 120.0, 300.0)})
    rows = [(0, "base"), (10, "base"), (10.1, "part"), (100, "part")]
    cycle = duty.mission(tmp_path, rows, count=1000, modes=["rest"])
    model = gtpost.run(duty.case({"run": cycle})).model
    (credit,) = credits_of(Evidence(model), silent)
    assert credit.keys == ("cycles.run",) and credit.check.status == "fail"
