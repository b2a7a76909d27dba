"""Choosing a stored set by load step or time, and doubts of what the set says that it is."""

from dataclasses import replace

import numpy as np
import pytest

import gtpost
from gtpost.readers.formats import open_data
from gtpost.readers.result import SetFacts, SetLabel
from support import models
from support.models import BORE_STRESS, RPM, value

SPEED = f"{RPM} rpm"


def series(*sets):
    """Of the ring: each set is its label, its facts, its share of the stress and a temperature."""
    states = []
    for _, _, share, temperature in sets:
        grid = models.disk(thickness=lambda r: 60.0)
        grid["stress"] *= share
        grid["temperature"] = np.full(grid.n_points, float(temperature))
        states.append(open_data(grid))
    return replace(
        states[0],
        step_count=len(sets),
        read_step=lambda index: states[index].read_step(0),
        labels=tuple(each[0] for each in sets),
        read_facts=lambda index: sets[index][1],
    )


def heating():
    """Spin in load step 1, and then heat in three increments."""
    labels = [
        SetLabel(1, 1, 1.0),
        SetLabel(2, 1, 101.0),
        SetLabel(2, 2, 201.0),
        SetLabel(2, 3, 601.0),
    ]
    return series(
        *((a, SetFacts(), 1, b) for a, b in zip(labels, (20, 100, 300, 520), strict=True))
    )


def with_mode(**choice):
    data = heating()
    mode = {"data": data, "speed": SPEED, "steady": True, **choice}
    cycles = {"spin": {"modes": ["rest", "hot"], "duration": "100 h"}}
    return models.case(data, mechanical={"load_step": 1}, modes={"hot": mode}, cycles=cycles)


@pytest.mark.parametrize(
    ("choice", "temperature"),
    [
        ({"load_step": 2}, 520),
        ({"time": "201 s"}, 300),
        ({"time": "3.35 min"}, 300),
        ({"step": 2}, 100),
    ],
)
def test_a_set_is_chosen_by_load_step_time_or_count(choice, temperature):
    assert set(gtpost.run(with_mode(**choice)).state("hot")[1]) == {temperature}


@pytest.mark.parametrize(
    ("choice", "said"),
    [
        ({"load_step": 3}, "no load step 3.* has 1, 2"),
        ({"time": "300 s"}, "no set at 300 s. The nearest: 101 s, 201 s"),
        ({"time": "201 s", "step": 3}, "stands in place of step"),
    ],
)
def test_a_set_that_is_not_there_is_named(choice, said):
    with pytest.raises(gtpost.InputError, match=said):
        gtpost.run(with_mode(**choice))


def test_a_file_with_no_load_steps_says_so():
    with pytest.raises(gtpost.InputError, match="does not record the solver's load steps"):
        gtpost.run(models.case(models.disk(), mechanical={"load_step": 1}))


def test_a_count_that_names_an_increment_is_tried_at_the_end_of_the_step():
    assessment = gtpost.run(with_mode(step=2))
    (found,) = (each for each in assessment.doubts if each.id == "increment")
    assert assessment.verdict == "incomplete" and found.withholds and "step 4" in found.outcome
    assert gtpost.run(with_mode(load_step=2)).verdict == "fail"
    assert "increment" not in {each.id for each in gtpost.run(with_mode(time="101 s")).doubts}


@pytest.mark.parametrize(
    ("label", "facts", "doubt_id"),
    [
        (SetLabel(kind="modal"), SetFacts(), "not_static"),
        (SetLabel(frequency=310.0), SetFacts(), "not_static"),
        (SetLabel(converged=False), SetFacts(), "unconverged"),
        (SetLabel(1, 4, 0.99, ends_step=False), SetFacts(), "unconverged"),
        (SetLabel(), SetFacts(behaviour="nonlinear"), "inelastic"),
        (SetLabel(), SetFacts(behaviour="plastic"), "inelastic"),
        (SetLabel(), SetFacts(behaviour="creep"), "inelastic"),
        (SetLabel(), SetFacts(axes="local"), "local_axes"),
    ],
)
def test_a_set_that_is_not_elastic_static_stress_withholds(label, facts, doubt_id):
    assessment = gtpost.run(models.case(series((label, facts, 1, 20))))
    assert (assessment.verdict, [each.id for each in assessment.doubts]) == (
        "incomplete",
        [doubt_id],
    )


def test_a_residual_field_may_come_from_a_plastic_solution():
    residual = series((SetLabel(), SetFacts(behaviour="plastic"), 0, 20))
    assert not gtpost.run(
        models.case(models.disk(thickness=lambda r: 60.0), residual={"data": residual})
    ).doubts


def transient(folder, stress_times, thermal_times):
    """The thermal series is at 20 °C plus its time in seconds over ten."""
    grid, entries = models.disk(thickness=lambda r: 60.0), []
    for number, time in enumerate(thermal_times):
        grid["temperature"] = np.full(grid.n_points, 20 + time / 10)
        grid.save(folder / f"heat{number}.vtu")
        entries.append(f'<DataSet timestep="{time}" file="heat{number}.vtu"/>')
    (folder / "heat.pvd").write_text(
        f'<VTKFile type="Collection"><Collection>{"".join(entries)}</Collection></VTKFile>'
    )
    data = series(*((SetLabel(time=time), SetFacts(), 1, 20) for time in stress_times))
    keys = {"data": data, "speed": SPEED, "temperature": {"file": str(folder / "heat.pvd")}}
    case = models.case(models.disk(thickness=lambda r: 60.0))
    case["cycles"]["spin"] |= {"modes": ["rest"], "transient": keys}
    assessment = gtpost.run(case)
    names = [f"spin #{number + 1}" for number in range(len(stress_times))]
    return [assessment.state(name)[1][0] for name in names], {each.id for each in assessment.doubts}


@pytest.mark.parametrize(
    ("stress_times", "thermal_times", "expected"),
    [
        ([200.0, 600.0], [100, 200, 400, 600], [40, 80]),
        ([150.0, 500.0], [100, 200, 400, 600], [35, 70]),
        # Static steps of "1 s" each have no clock.
        ([1.0, 2.0, 3.0], [1, 3, 600], [20.1, 20.3, 80]),
    ],
)
def test_a_transient_takes_the_temperatures_of_its_own_times(
    stress_times, thermal_times, expected, tmp_path
):
    found, doubts = transient(tmp_path, stress_times, thermal_times)
    assert found == pytest.approx(expected) and "time_mismatch" not in doubts


def test_times_that_do_not_meet_are_a_doubt_or_an_error(tmp_path):
    assert "time_mismatch" in transient(tmp_path, [700.0, 900.0], [100, 600])[1]
    with pytest.raises(gtpost.InputError, match="neither time nor order joins them"):
        transient(tmp_path, [700.0, 900.0], [100, 300, 600])


def test_a_transient_takes_the_increments_of_one_load_step():
    case = with_mode(load_step=2)
    case["cycles"]["spin"]["transient"] = {"data": heating(), "load_step": 2, "speed": SPEED}
    assessment = gtpost.run(case)
    assert [mode.name for mode in assessment.model.loading.modes][-3:] == [
        "spin #2",
        "spin #3",
        "spin #4",
    ]
    assert value(assessment, "yield_margin") == pytest.approx(536 / BORE_STRESS)


def test_a_transient_that_stopped_early_withholds():
    labels = [SetLabel(1, number, 10.0 * number, ends_step=False) for number in (1, 2)]
    stopped = series(*((label, SetFacts(), 1, 20) for label in labels))
    case = models.case(models.disk(thickness=lambda r: 60.0))
    case["cycles"]["spin"]["transient"] = {"data": stopped, "speed": SPEED}
    assessment = gtpost.run(case)
    assert (assessment.verdict, assessment.doubts[0].id) == ("incomplete", "unconverged")


def test_cooler_temperatures_in_place_of_a_sets_own_are_tried():
    assessment = gtpost.run(with_mode(load_step=2, temperature={"load_step": 1}))
    (found,) = (each for each in assessment.doubts if each.id == "unused_step")
    assert assessment.verdict == "incomplete" and "520 °C" in found.evidence
