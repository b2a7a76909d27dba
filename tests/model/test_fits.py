"""A fit at other speeds, against Lamé's ring and against CalculiX solved again."""

import tomllib

import numpy as np
import pytest

import gtpost
from gtpost.errors import InputError
from support import models
from support.cases import solved_case
from support.fits import LETS_GO, doubts, fitted_case, ring
from support.models import RPM
from support.solver import needs_ccx
from support.stored_sets import heated_ring

SCALED_FIT = ("scaled_fit", "mechanical", True)


def at(case, factor):
    return gtpost.run(case | {"scaling": {"speed_factor": factor}})


def sample():
    text = (models.ROOT / "configs/shrunk_disk.toml").read_text(encoding="utf-8")
    case = tomllib.loads(text.replace("../", f"{models.ROOT.as_posix()}/"))
    return models.merged(case, {"part": {"material": models.STEEL}})


@pytest.mark.parametrize("factor", [0.6, 1.0, 1.1, 1.25, 1.6])
def test_stress_follows_lame_on_both_sides_of_letting_go(tmp_path, factor):
    found = at(fitted_case(tmp_path, 1.4), factor)
    assert found.state("mechanical")[0] == pytest.approx(ring(factor)["stress"], abs=1e-6)
    assert found.state("rest")[0] == pytest.approx(ring(0)["stress"])
    assert found.joints[0].lets_go_rpm == pytest.approx((LETS_GO * RPM,) * 2)
    assert doubts(found) == []


def test_a_fit_that_is_tight_at_the_highest_speed_is_not_taken_beyond_it(tmp_path):
    case = fitted_case(tmp_path)
    assert doubts(at(case, 0.8)) == [] and SCALED_FIT in doubts(at(case, 1.02))
    assert models.warned(at(case, 0.8), "about 10,800 rpm, by extrapolation")


def test_one_tight_solution_does_not_place_the_letting_go(tmp_path):
    case = fitted_case(tmp_path, make=lambda spin: ring(spin, 0.0 if spin else 120.0))
    assert models.warned(gtpost.run(case), "between 0 and 9,000 rpm")
    assert SCALED_FIT in doubts(at(case, 0.7)) and doubts(at(case, 1.1)) == []


def test_a_fit_solved_once_is_found_in_the_stress_and_is_not_scaled():
    still = {"data": ring(0), "speed": "0 rpm"}
    base = {"data": ring(1), "speed": f"{RPM} rpm", "steady": True}
    cycles = {"spin": {"modes": ["still", "base"]}}
    case = models.case(ring(1), modes={"still": still, "base": base}, cycles=cycles)
    assert doubts(gtpost.run(case)) == [] and doubts(at(case, 0.95)) == [SCALED_FIT]
    assert gtpost.limits(case)["speed_factor"].is_withheld
    part_speed = {"part": {"speed": "5000 rpm", "fields": {"base": 1}}}
    assert SCALED_FIT in doubts(gtpost.run(models.merged(case, {"modes": part_speed})))
    assert doubts(gtpost.run(models.case(ring(1)))) == [("load_at_rest", "rest", True)]


def test_limits_do_not_pass_the_speed_at_which_calculix_fails(gtpost_command):
    outcome = gtpost_command("limits", solved_case("shrink_fit_limits") / "case.toml")
    assert outcome.code == 3 and "scaled_fit" in outcome.out and "7,916" not in outcome.out


def test_a_set_at_the_wrong_speed_is_withheld(tmp_path):
    case = fitted_case(tmp_path, 1.1, 1.4)
    case["mechanical"]["other_speeds"][0]["speed"] = f"{1.15 * RPM} rpm"
    assert ("balance", "mechanical.other_speeds (entry 1)", True) in doubts(gtpost.run(case))
    case = fitted_case(tmp_path, rest={"file": str(tmp_path / "at_1.1.vtu")})
    assert ("balance", "rest", True) in doubts(gtpost.run(case))


def test_a_fit_as_a_load_holds_until_it_would_pull(tmp_path):
    case = fitted_case(tmp_path)
    still = case.pop("rest")
    case = models.merged(case, {"mechanical": {"minus": still}})
    assert ("field_kind", "mechanical", True) in doubts(gtpost.run(case))
    case["fields"] = {"fit": still | {"kind": "load", "at_rest": True}}
    found = at(case, 1.1)
    assert found.state("mechanical")[0] == pytest.approx(ring(1.1)["stress"], abs=1e-6)
    assert doubts(found) == [] and SCALED_FIT in doubts(at(case, 1.25))


def test_a_thermal_field_is_the_difference_of_two_sets(tmp_path):
    for name, rim in (("cold", 0.0), ("warm", 40.0), ("hot", 100.0)):
        heated_ring(1.0, rim).save(tmp_path / f"{name}.vtu")
    cold, warm, hot = (models.source(tmp_path / f"{n}.vtu") for n in ("cold", "warm", "hot"))
    base = {"speed": f"{RPM} rpm", "steady": True, "fields": {"heat": 0.5}}
    case = models.case(
        cold["file"],
        fields={"heat": hot | {"minus": warm}},
        modes={"base": base},
        cycles={"spin": {"modes": ["rest", "base"]}},
    )
    found, expected = gtpost.run(case), heated_ring(1.0, 30.0)
    assert found.state("base")[0] == pytest.approx(expected["stress"], abs=1e-6)
    assert found.state("base")[1] == pytest.approx(expected["temperature"])


def test_the_trip_speed_does_not_raise_the_fit(tmp_path):
    """In the shaft the fit is compressive, so a share of it would hide the crack's stress."""
    from gtpost.doubts.kinds.fits import _with_trips

    model = _with_trips(gtpost.run(fitted_case(tmp_path, 1.4)).model)
    raised = model.loading.stress(model.loading.modes[-1].stress)
    assert pytest.approx(ring(1.1)["stress"], abs=1e-6) == raised.T


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"rest": {"load_step": 6}}, "rest: .* is unevenly hot"),
        ({"mechanical": {"minus": {"load_step": 1}}}, "Remove one of the two"),
        ({"mechanical": {"minus": {"load_step": 2}}}, "nothing is left"),
        ({"mechanical": {"minus": {}}}, "mechanical.minus.step: this key is required"),
        ({"mechanical": {"other_speeds": [{"step": 7, "speed": "10000 rpm"}]}}, "another state"),
        ({"mechanical": {"other_speeds": [{"step": 1, "speed": "0 rpm"}]}}, "at one speed"),
        ({"rest": None, "mechanical": {"other_speeds": None}}, "modes.base.other_speeds"),
    ],
)
def test_sets_that_do_not_go_together_are_refused(changes, words):
    with pytest.raises(InputError, match=words):
        gtpost.run(models.merged(sample(), changes))


def test_a_warm_mode_that_lets_go_first_needs_its_own_solutions():
    case = models.merged(sample(), {"modes": {"base": {"other_speeds": None}}})
    assert doubts(at(case, 0.9)) == []
    assert doubts(at(case, 1.1)) == [("scaled_fit", "base", True)]


def test_a_life_that_fails_already_gets_no_doubt_of_the_trip_speed(tmp_path):
    """The fastest set is made too stressed, so that the solutions do give a shorter life."""
    case = fitted_case(tmp_path, 1.1, make=lambda spin: ring(spin if spin <= 1 else 1.3))
    life = models.value(gtpost.run(case), "crack_cycles")
    for share, raised in ((0.999, True), (1.5, False)):
        found = gtpost.run(models.merged(case, {"cycles": {"spin": {"count": int(share * life)}}}))
        assert (("scaled_fit", "trip_speed", True) in doubts(found)) == raised


def test_the_sample_is_stored_whole(tmp_path, gtpost_command):
    path = models.ROOT / "configs/shrunk_disk.toml"
    assert gtpost_command("run", path, "-o", tmp_path, "--no-report").code == 0
    found, stored = gtpost.run(path), gtpost.load(tmp_path)
    assert found.doubts == () and stored.joints == found.joints
    assert stored.model.solved.by_speed == found.model.solved.by_speed
    assert stored.model.solved.modes == found.model.solved.modes


@needs_ccx
def test_the_sample_agrees_with_calculix_solved_again(tmp_path):
    script, speeds = models.sample_script("shrunk_disk"), (3000, 6300, 6450, 6750, 6900, 9000)
    states = [(0, False), *((rpm, warm) for rpm in speeds for warm in (False, True))]
    file = tmp_path / "again.frd"
    file.write_bytes(script.calculix.solve(script.deck(script.mesh(), states)))
    modes = {
        f"{rpm} {warm}": {"file": str(file), "load_step": k, "speed": f"{rpm} rpm", "steady": True}
        for k, (rpm, warm) in enumerate(states, 1)
    }
    direct = gtpost.run(sample() | {"modes": modes, "cycles": {}})
    for rpm in speeds:
        found = at(sample(), rpm / 6000)
        loading = found.model.loading
        cold, warm = loading.stress(loading.mechanical).T, found.state("base")[0]
        for own, is_warm in ((cold, False), (warm, True)):
            solved = direct.state(f"{rpm} {is_warm}")[0]
            assert np.abs(own - solved).max() < 0.015 * np.abs(solved).max()
        assert doubts(found) == []
    pressures = {joint.mode: joint.pressure for joint in direct.joints}
    lets_go = {joint.mode: joint.lets_go_rpm for joint in found.joints}
    assert pressures["6750 False"] > 0 > pressures["6900 False"]
    assert pressures["6300 True"] > 0 > pressures["6450 True"]
    assert 6750 < lets_go["mechanical"][0] < 6900 and 6300 < lets_go["base"][0] < 6450


def test_a_sweep_moves_every_file_of_a_design(tmp_path):
    from gtpost.api import checked_case
    from gtpost.sweeps.designs import on_results

    (other := tmp_path / "other").mkdir()
    keys = on_results(checked_case(fitted_case(tmp_path, 1.4)), str(other)).keys
    assert keys.mechanical.other_speeds[0].file == [str(other / "at_1.4.vtu")]
    assert keys.rest.file == [str(other / "at_0.0.vtu")]


@pytest.mark.parametrize(("factor", "is_a_fit"), [(1, False), (10, True)])
def test_slight_heat_at_standstill_explains_its_own_stress(factor, is_a_fit):
    """A rim that is 9 K warmer has 13 MPa by the closed form, and cannot have ten times that."""
    cooling = heated_ring(0.0, 9.0)
    cooling["stress"] *= factor
    modes = {
        "base": {"speed": f"{RPM} rpm", "steady": True, "data": heated_ring(1.0, 0.0)},
        "cooling": {"speed": "0 rpm", "data": cooling},
        "idle": {"speed": f"{RPM / 2} rpm", "fields": {"cooling": 1}},
    }
    case = models.case(models.disk(), modes=modes, cycles={"spin": {"modes": [*modes]}})
    assert models.warned(gtpost.run(case), "no heat explains") == is_a_fit
