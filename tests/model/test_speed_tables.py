"""A transient whose speed is a table against time, on the ring whose stress has a closed form."""

import numpy as np
import pytest

import gtpost
from gtpost.errors import InputError
from gtpost.report.figures import time_plots
from support import models
from support.models import RPM
from support.stored_sets import heated_ring, result_of, stored

SECONDS, RIMS = (100.0, 300.0, 500.0, 900.0), (10.0, 30.0, 50.0, 90.0)
RAMP = {"time": ["0 s", "400 s", "15 min"], "speed": ["0 rpm", f"{RPM} rpm", f"{RPM} rpm"]}


def start(table, seconds=SECONDS, modes=("rest",), **more):
    sets = [stored(heated_ring(0.0, rim), time=t) for t, rim in zip(seconds, RIMS, strict=True)]
    transient = {"data": result_of(*sets), "thermal_only": True, "speed_table": table, **more}
    cycles = {"spin": {"modes": [*modes], "transient": transient}}
    return gtpost.run(models.case(models.disk(), cycles=cycles))


@pytest.mark.parametrize(
    "text",
    [
        None,
        "time (s),speed (rpm),power\n0,0,0\n400,9000,1\n900,9000,2\n",
        "Время, мин;Обороты, %\n0;0\n6,66666666667;100\n15;100\n",
    ],
)
def test_each_set_takes_the_speed_of_its_time(tmp_path, text):
    (path := tmp_path / "start.csv").write_text(text or "", encoding="utf-8")
    found = start(str(path) if text else RAMP)
    for number, (spin, rim) in enumerate(zip((0.25, 0.75, 1, 1), RIMS, strict=True), 1):
        expected = heated_ring(spin, rim)["stress"]
        assert found.state(f"spin #{number}")[0] == pytest.approx(expected, abs=1e-6)
    assert (str(path) in found.model.inputs) == bool(text)


def test_an_overspeed_between_two_sets_is_assessed():
    times, speeds = (0, 400, 600, 700, 800, 900), (0, 1, 1, 1.08, 1, 1)
    found = start({"time": [f"{t} s" for t in times], "speed": [f"{s * RPM} rpm" for s in speeds]})
    stress, temperature = found.state("spin @ 700 s")
    assert stress == pytest.approx(heated_ring(1.08, 70.0)["stress"], abs=1e-6)
    assert temperature == pytest.approx(heated_ring(1.08, 70.0)["temperature"])
    assert found.governing("total_stress_ratio").mode == "spin @ 700 s"


@pytest.mark.parametrize(
    ("table", "more", "words"),
    [
        (RAMP, {"seconds": (1.0, 2.0, 3.0, 4.0)}, "reach only 90 of its 9,000 rpm"),
        (RAMP, {"seconds": (1.0, 2.0, 3.0, 1000.0)}, "speed_table: the table runs from 0 to 900 s"),
        (RAMP, {"seconds": (None,) * 4}, "does not record times"),
        (RAMP, {"speed": "1 rpm"}, "in place of speed"),
        (RAMP | {"time": ["0 s", "9 s", "9 s"]}, {}, "does not go forward"),
        (RAMP | {"time": ["0 s", "9 s"]}, {}, "one value for each time"),
    ],
)
def test_a_table_that_does_not_fit_the_file_is_refused(table, more, words):
    with pytest.raises(InputError, match=words):
        start(table, **more)


def test_the_plot_has_the_stress_and_temperature_of_a_node_against_time():
    model = start(RAMP).model
    bore, rim = int(model.radius.argmin()), int(model.radius.argmax())
    figure = time_plots.against_time(model.loading, model.loading.cycles[0], {bore: "a", rim: "b"})
    stress, heat, speed = (axes.lines for axes in figure.axes)
    # At a free edge the hoop stress is the only one.
    spins, rims = (0.25, 0.75, 1, 1, 1), (10, 30, 40, 50, 90)
    hoop = np.array([heated_ring(s, t)["stress"][:, 2] for s, t in zip(spins, rims, strict=True)])
    assert 60 * stress[0].get_xdata() == pytest.approx([100, 300, 400, 500, 900])
    assert stress[0].get_ydata() == pytest.approx(hoop[:, bore])
    assert stress[1].get_ydata() == pytest.approx(hoop[:, rim])
    assert heat[1].get_ydata() == pytest.approx(20 + np.array(rims))
    assert speed[0].get_ydata() == pytest.approx([2250, 6750, 9000, 9000, 9000])


def test_an_overspeed_after_the_last_set_is_a_doubt():
    times, speeds = (0, 400, 900, 1000, 1100), (0, 1, 1, 1.08, 0)
    table = {"time": [f"{t} s" for t in times], "speed": [f"{s * RPM} rpm" for s in speeds]}
    (doubt,) = (d for d in start(table, steps=[1, 4]).doubts if d.id == "never_at_speed")
    assert "9,720 rpm at 1000 s" in doubt.evidence and doubt.withholds
    assert not [d for d in start(RAMP, steps=[1, 4]).doubts if d.id == "never_at_speed"]


@pytest.mark.parametrize("speeds", [(0, 1), (1, 0)], ids=["start", "stop"])
def test_a_mode_at_speed_does_not_excuse_sets_that_miss_the_clock(speeds):
    table = {"time": ["0 s", "900 s"], "speed": [f"{s * RPM} rpm" for s in speeds]}
    found = start(table, (1.0, 2.0, 3.0, 4.0), ["rest", "mechanical"], steps=[1, 4])
    (doubt,) = (d for d in found.doubts if d.id == "never_at_speed")
    assert "only count the seconds up to 4 s" in doubt.evidence


def test_the_report_plots_speed_and_temperature_over_a_cycle():
    loading = start(RAMP).model.loading
    speed, heat = time_plots.of_cycles(loading, loading.cycles).axes
    assert speed.lines[0].get_ydata() == pytest.approx([0, 2250, 6750, 9000, 9000, 9000])
    assert 60 * speed.lines[0].get_xdata()[1:] == pytest.approx([100, 300, 400, 500, 900])
    assert heat.lines[0].get_ydata() == pytest.approx([20] * 6)
    assert heat.lines[1].get_ydata() == pytest.approx([20, 30, 50, 60, 70, 110])
    assert speed.get_xticklabels()[0].get_text() == "rest"


@pytest.mark.parametrize(("steps", "withholds"), [([1, 4], False), ([4, 5], True)])
def test_a_start_whose_sets_begin_after_its_heating_is_withheld(steps, withholds):
    times = zip((100, 300, 500, 800, 900), (10.0, 30.0, 50.0, 88.0, 90.0), strict=True)
    sets = [stored(heated_ring(0.0, rim), time=time) for time, rim in times]
    found = start(RAMP, steps=steps, data=result_of(*sets))
    assert any(d.withholds and "already has 98%" in d.text for d in found.doubts) == withholds


@pytest.mark.parametrize(("steps", "withholds"), [([2, 3], True), ([1, 4], False)])
def test_sets_that_steps_cut_off_a_solvers_step_are_tried(steps, withholds):
    """The first and the last set have a hoop stress of 700 MPa, and the yield strength is 720."""
    grids = [heated_ring(0.0, 0.0) for _ in SECONDS]
    for grid in grids[::3]:
        grid["stress"][:, 2] = 700 * np.sign(grid.points[:, 1])
    sets = [stored(grid, time=t, load_step=1) for grid, t in zip(grids, SECONDS, strict=True)]
    found = start(None, steps=steps, data=result_of(*sets), speed="0 rpm")
    assert any(d.withholds and "leave out 2 states" in d.text for d in found.doubts) == withholds
    assert len(found.model.solved.modes) == 3 + steps[1] - steps[0]
