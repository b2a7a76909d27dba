"""One duty has one life, in whichever way the case gives it."""

import numpy as np
import pytest

import gtpost
from support import models
from support.duties import Duty, margin_of

LIVES = ("creep_margin", "lcf_cycles", "crack_cycles", "allowed_cycles")
# A ramp takes no time worth counting.
RAMP = 1e-9


def timed(hours):
    """The rows of a run from rest to rest, which holds each state for its hours."""
    rows, clock = [(0.0, "rest")], 0.0
    for name, own in hours.items():
        rows += [(clock + RAMP, name), (clock + own, name)]
        clock += own
    return [*rows, (clock + RAMP, "rest")]


@pytest.mark.parametrize("seed", range(4))
def test_one_duty_has_one_life(seed, tmp_path):
    rng = np.random.default_rng(seed)
    stresses = {"base": (150, 220), "start": (-450, -250), "hold": (150, 260), "stop": (300, 450)}
    heats = {"base": (450, 500), "start": (100, 300), "hold": (500, 540), "stop": (200, 390)}
    duty = Duty(
        {
            name: (int(rng.integers(85, 101)), rng.uniform(*span), rng.uniform(*heats[name]))
            for name, span in stresses.items()
        }
    )
    first = {"start": rng.uniform(0.5, 2), "base": rng.uniform(20, 60)}
    second = {"hold": rng.uniform(1, 20), "stop": rng.uniform(0.5, 2)}
    count = 1e5 / (span := sum((first | second).values()))
    hours = {name: count * own for name, own in (first | second).items()}

    def listed(*parts):
        modes = [name for part in parts for name in ("rest", *part)]
        duration = sum(own for part in parts for own in part.values())
        return {"modes": modes, "count": count, "duration": f"{duration} h"}

    rows = timed(first) + [(t + sum(first.values()) + RAMP, name) for t, name in timed(second)[1:]]
    whole, split = {"run": listed(first, second)}, {"a": listed(first), "b": listed(second)}
    cases = {}
    for form, cycles in (("whole", whole), ("split", split)):
        cases[f"modes, {form}"] = duty.case(cycles, hours)
        cases[f"fields, {form}"] = duty.case(cycles, hours, superposed=True)
    for make in (duty.mission, duty.transient):
        once = {"run": make(tmp_path, rows, count=count, duration=f"{span} h")}
        parts = {
            name: make(tmp_path, timed(own), count=count, duration=f"{sum(own.values())} h")
            for name, own in (("a", first), ("b", second))
        }
        cases[f"{make.__name__}, whole"] = duty.case(once)
        cases[f"{make.__name__}, split"] = duty.case(parts)
        cases[f"{make.__name__}, with hours too"] = duty.case(once, hours)
    lives = {}
    for name, case in cases.items():
        found, types = gtpost.run(case), len(case["cycles"])
        lives[name] = [
            models.value(found, key) / (types if "cycles" in key else 1) for key in LIVES
        ]
    for name, own in lives.items():
        # Only the whole history tells which hot states the inner loop passes as it closes.
        tolerance = 1e-3 if "split" in name else 1e-6
        assert own == pytest.approx(lives["modes, whole"], rel=tolerance), name
    by_hand = margin_of({duty.states[name]: hours[name] for name in ("base", "hold")})
    assert lives["modes, whole"][0] == pytest.approx(by_hand)
