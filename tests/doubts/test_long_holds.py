"""Missions and transients that run otherwise than the steady modes."""

import numpy as np
import pytest

import gtpost
from gtpost.core.progress import silent
from gtpost.doubts.credits import credits_of
from gtpost.doubts.evidence import Evidence
from support import models
from support.duties import Duty
from support.stored_sets import result_of, stored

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


def hot_duty():
    """At 520 °C the rupture strength is 266 MPa, and at 480 °C it is 373 MPa."""
    return Duty({"base": (100, 185.0, 480.0), "peak": (100, 185.0, 520.0)})


def withheld_by(case, doubt_id):
    found = gtpost.run(case)
    assert all(check.status != "fail" for check in found.checks)
    return " ".join(
        doubt.text for doubt in found.doubts if doubt.id == doubt_id and doubt.withholds
    )


def test_a_log_of_events_is_tried_with_each_row_held(tmp_path):
    """The peak allows 67,000 h. It has 50,000 h as ramps, and 80,000 h if it is held."""
    duty, brief = hot_duty(), {"peak": {"steady": False}}
    rows = [(0, "base"), (20, "peak"), (99.9, "base"), (100, "rest")]
    logged = duty.case({"run": duty.mission(tmp_path, rows, count=1000)}, modes=brief)
    assert "With each such row held until the next, it fails" in withheld_by(logged, "cycle_hours")
    rows = [(0, "base"), (19, "base"), *rows[1:]]
    step = duty.case({"run": duty.mission(tmp_path, rows, count=1000)}, modes=brief)
    assert "its row at 20 h" in withheld_by(step, "cycle_hours")
    rows = [(0, "base"), (1, "base"), (50, "peak"), (99.9, "base"), (100, "rest")]
    ramps = duty.case({"run": duty.mission(tmp_path, rows, count=1000)}, modes=brief)
    assert not withheld_by(ramps, "cycle_hours")


def test_a_start_that_ends_hotter_than_the_steady_mode_is_tried_as_held(tmp_path):
    duty = hot_duty()
    cycle = duty.transient(tmp_path, [(0, "rest"), (0.5, "peak")], count=1000, duration="100 h")
    assert "With that state held, it fails" in withheld_by(duty.case({"run": cycle}), "cycle_hours")


def test_one_temperature_does_not_hide_the_hotter_ones_of_the_fields():
    cycles = {"run": {"modes": ["rest", "base"], "count": 1000, "duration": "100 h"}}
    case = Duty({"base": (100, 200.0, 520.0)}).case(cycles, superposed=True)
    case["modes"]["base"]["temperature"] = "390 degC"
    assert "fields of that state reach 520 °C" in withheld_by(case, "unused_step")


def two_steps():
    """The second has a hotter rim and a cooler bore, and the same mean temperature."""
    sets = []
    for bore, rim in ((400, 400), (220, 580)):
        grid = models.disk()
        grid["stress"] *= 0.8
        grid["temperature"] = np.interp(grid.points[:, 0], [50, 250], [bore, rim])
        sets.append(stored(grid))
    base = {"data": result_of(*sets), "step": 1, "speed": f"{models.RPM} rpm"}
    case = models.case(
        base["data"], mechanical={"step": 1}, modes={"base": base | {"steady": True}}
    )
    case["cycles"]["spin"] = {"modes": ["rest", "base"], "count": 10, "duration": "10000 h"}
    return case, base | {"step": 2}


def test_a_mode_whose_rim_alone_is_hotter_is_tried_as_steady():
    case, peak = two_steps()
    case["modes"]["peak"] = peak
    assert "in places 180 K hotter" in " ".join(each.text for each in doubts(case, "steady_mode"))


@pytest.mark.parametrize("as_an_idle_field", [False, True])
def test_an_unused_step_whose_rim_alone_is_hotter_is_tried(as_an_idle_field):
    case, peak = two_steps()
    case["fields"] = {"heat": {"data": peak["data"], "step": 2}} if as_an_idle_field else {}
    assert "in places 180 K hotter" in " ".join(each.text for each in doubts(case, "unused_step"))
