"""Loops across the borders of cycle types, against the joined history given as one cycle."""

import numpy as np
import pytest
import rainflow

import gtpost
from gtpost_kernels.formulas import borders
from support import models
from support.cases import node_fields

STATES = {"base": 250.0, "start": -420.0, "stop": 480.0, "part": 150.0, "peak": 330.0}
START, STOP = ["rest", "start", "base"], ["rest", "base", "stop"]


def duty(cycles, **changes):
    """`cycles` has the modes and the count of each type."""
    types = {
        f"type{k}": {"modes": modes, "count": count, "duration": "1 h"}
        for k, (modes, count) in enumerate(cycles)
    }
    return models.merged(models.bar(STATES) | {"cycles": types}, changes)


def damage(cycles, life, **changes):
    return sum(count for _, count in cycles) / node_fields(duty(cycles, **changes))[life]


@pytest.mark.parametrize("seed", range(20))
def test_the_pairs_are_the_loops_that_the_rainflow_package_counts(seed):
    """Each type goes from 0 to its valley, to its peak, and back to 0."""
    rng = np.random.default_rng(seed)
    peaks, valleys = rng.uniform(1, 9, 2), -rng.uniform(1, 9, 2)
    pairs = borders.room_for_pairs(2)
    pairs[borders.HIGH, :2], pairs[borders.LOW, :2] = peaks, valleys
    count = borders.pair_ends(np.ones(2), pairs, 0.0)
    ends = pairs[[borders.PEAK_TYPE, borders.VALLEY_TYPE], :count].astype(int)
    found = peaks[ends[0]] - valleys[ends[1]] if count else peaks - valleys
    history = np.roll([valleys[0], peaks[0], valleys[1], peaks[1]], -1 - 2 * peaks.argmax())
    counted = rainflow.count_cycles([*history, history[0]])
    assert sorted(found) == pytest.approx([span for span, _ in counted])


@pytest.mark.parametrize(
    "method", [{}, {"life_rule": "lesser"}, {"stress_range": "tensor"}, {"neuber": "masing"}]
)
def test_a_start_and_a_stop_close_one_loop(method):
    joined = damage([(START + STOP, 100)], "lcf_cycles", method=method)
    assert damage([(START, 100), (STOP, 100)], "lcf_cycles", method=method) == pytest.approx(joined)
    apart = sum(damage([(each, 100)], "lcf_cycles", method=method) for each in (START, STOP))
    assert joined > 2 * apart


def test_the_loop_occurs_as_often_as_the_rarer_type():
    expected = damage([(START + STOP, 30)], "lcf_cycles") + damage([(START, 70)], "lcf_cycles")
    assert damage([(START, 100), (STOP, 30)], "lcf_cycles") == pytest.approx(expected)


def test_a_rare_type_with_both_extremes_does_not_hide_the_loop_of_the_others():
    states = {"modes": models.bar(STATES | {"low": -430.0, "high": 490.0})["modes"]}
    rare = (["rest", "low", "high"], 1)
    expected = sum(damage([each], "lcf_cycles", **states) for each in (rare, (START + STOP, 100)))
    found = damage([rare, (START, 100), (STOP, 100)], "lcf_cycles", **states)
    assert found == pytest.approx(expected)


@pytest.mark.parametrize("growth", ["uniform", "stepwise", "shaped"])
def test_a_change_of_load_opens_a_crack_from_rest(growth):
    grid = models.disk(counts=(6, 1))

    def mode(share):
        state = grid.copy()
        state["stress"] *= share
        return {"data": state, "speed": f"{models.RPM * share**0.5} rpm"}

    def life(**cycles):
        modes = {"base": mode(0.6) | {"steady": True}, "part": mode(0.4), "peak": mode(1.0)}
        case = models.case(grid, modes=modes, method={"crack_growth": growth})
        case["cycles"] = {name: {"modes": own, "count": 10} for name, own in cycles.items()}
        return models.value(gtpost.run(case), "crack_cycles") / len(cycles)

    joined = life(day=["rest", "base", "part", "peak", "part"])
    assert life(start=["rest", "base"], swing=["part", "peak"]) == pytest.approx(joined, rel=1e-3)


def test_the_service_record_has_its_own_loops():
    service = {"hours": "0 h", "cycles": {"type0": 10, "type1": 4}}
    case = duty([(START, 100), (STOP, 100)], service=service, part={"initial_crack": "0.001 mm"})
    expected = damage([(START + STOP, 4)], "lcf_cycles") + damage([(START, 6)], "lcf_cycles")
    assert node_fields(case)["used_life"] == pytest.approx(expected)


def test_the_result_and_the_hand_calculation_show_that_loop(tmp_path, gtpost_command):
    found = gtpost.run(duty([(START, 100), (STOP, 100)], part={"initial_crack": "0.001 mm"}))
    assert found.fields["stress_range"][0] == pytest.approx(900)
    assert sum(found.life.cycle_shares.values()) + found.life.border_share == pytest.approx(1)
    gtpost.save(found, tmp_path, report=False)
    text = " ".join(gtpost_command("explain", tmp_path, "--node", 1).out.split())
    assert "the peak of type1 closes a loop with the valley of type0" in text
    assert "The stored value is" not in text
