"""Creep over transients and missions, against Robinson's rule worked here by hand."""

import numpy as np
import pytest
from scipy.optimize import brentq

import gtpost
from support import models
from support.duties import Duty, hours_to_rupture, margin_of

BASE, HOLD, PART = (100, 200.0, 480.0), (90, 190.0, 540.0), (80, 130.0, 430.0)
DUTY = Duty({"base": BASE, "hold": HOLD, "part": PART})


def creep(case):
    return models.value(gtpost.run(case), "creep_margin")


def test_a_hot_hold_of_a_mission_creeps_for_its_hours(tmp_path):
    rows = [(0, "rest"), (1, "hold"), (99, "hold"), (100, "rest")]
    found = gtpost.run(DUTY.case({"run": DUTY.mission(tmp_path, rows, count=1000)}))
    assert models.value(found, "creep_margin") == pytest.approx(margin_of({HOLD: 99e3}))
    assert found.life.hours == pytest.approx(hours_to_rupture(1.5 * 190, 540) / 0.99)
    assert found.verdict == "fail"


def test_the_steady_mode_takes_what_a_transient_leaves_and_no_more(tmp_path):
    rows = [(0, "rest"), (1, "hold"), (3, "hold"), (4, "base")]
    cycle = DUTY.transient(tmp_path, rows, count=1000, duration="100 h")
    found, hours = gtpost.run(DUTY.case({"run": cycle})), {HOLD: 3e3, BASE: 96.5e3}
    assert models.value(found, "creep_margin") == pytest.approx(margin_of(hours))
    damage = {state: t / hours_to_rupture(1.5 * state[1], state[2]) for state, t in hours.items()}
    time, share = found.life.creep_states["base"]
    assert time == pytest.approx(0.96)
    assert share == pytest.approx(96 / 96.5 * damage[BASE] / sum(damage.values()))
    assert sum(share for _, share in found.life.creep_states.values()) == pytest.approx(1)


def test_a_hold_that_is_also_a_steady_mode_counts_once(tmp_path):
    rows = [(0, "hold"), (20, "hold"), (20.000001, "base"), (100, "base")]
    cycle = DUTY.mission(tmp_path, rows, count=1000, modes=["rest"])
    case = DUTY.case({"run": cycle}, hours={"hold": 20e3, "base": 80e3})
    assert creep(case) == pytest.approx(margin_of({HOLD: 20e3, BASE: 80e3}))


def test_a_steady_mode_keeps_the_stated_hours_that_the_mission_lacks(tmp_path):
    cycle = DUTY.mission(tmp_path, [(0, "base"), (100, "base")], count=1000, modes=["rest", "hold"])
    case = DUTY.case({"run": cycle}, hours={"hold": 2e3, "base": 98e3})
    assert creep(case) == pytest.approx(margin_of({HOLD: 2e3, BASE: 100e3}))


def test_cycles_that_do_not_fill_the_life_are_not_diluted_by_it(tmp_path):
    cycle = DUTY.mission(tmp_path, [(0, "hold"), (100, "hold")], count=100, modes=["rest"])
    found = gtpost.run(DUTY.case({"run": cycle}))
    assert models.value(found, "creep_margin") == pytest.approx(margin_of({HOLD: 1e4, BASE: 9e4}))
    fatigue = min(models.value(found, name) for name in ("lcf_cycles", "crack_cycles"))
    allowed = 1 / (1 / fatigue + 100 / hours_to_rupture(1.5 * 190, 540))
    assert models.value(found, "allowed_cycles") == pytest.approx(allowed)


def test_a_duration_shorter_than_the_mission_does_not_shorten_it(tmp_path):
    rows = [(0, "hold"), (100, "hold")]
    cycle = DUTY.mission(tmp_path, rows, count=1000, modes=["rest"], duration="10 h")
    found = gtpost.run(DUTY.case({"run": cycle}))
    assert models.value(found, "creep_margin") == pytest.approx(margin_of({HOLD: 1e5}))
    assert models.warned(found, "its states span 100 h")


def test_steps_that_only_count_seconds_have_no_hours(tmp_path):
    rows = [(k / 3600, name) for k, name in enumerate(["part", "hold", "base"], 1)]
    cycle = DUTY.transient(tmp_path, rows, count=1000, duration="100 h", modes=["rest"])
    found = gtpost.run(DUTY.case({"run": cycle}))
    assert models.value(found, "creep_margin") == pytest.approx(margin_of({BASE: 1e5}))
    assert not found.life.creep_states


def test_a_transient_alone_can_make_a_node_creep(tmp_path):
    duty = Duty({"base": (100, 200.0, 350.0), "hold": HOLD})
    cycle = duty.mission(tmp_path, [(0, "hold"), (10, "hold")], count=1000, duration="100 h")
    found = creep(duty.case({"run": cycle | {"modes": ["rest", "base"]}}))
    assert found == pytest.approx(brentq(lambda k: hours_to_rupture(190 * k, 540) - 1e4, 1, 3))


def test_the_hand_calculation_of_a_long_mission_is_short(tmp_path, gtpost_command):
    heats = np.linspace(470, 520, 40)
    duty = Duty({"base": BASE} | {f"s{k}": (100, 200.0, heat) for k, heat in enumerate(heats)})
    rows = [(k, f"s{k}") for k in range(40)]
    found = gtpost.run(duty.case({"run": duty.mission(tmp_path, rows, count=1000, modes=["rest"])}))
    gtpost.save(found, tmp_path / "out", report=False)
    text = gtpost_command("explain", tmp_path / "out", "--node", 1).out
    assert "Time fractions of the other 37 states" in text
    assert "The stored value is" not in text
