"""Each kind of doubt: raised where it should be, settled by its other reading, and else silent.

The figure of another reading is held against a plain run of the case as it should have been.
"""

import json
import re

import numpy as np
import pytest

import gtpost
from gtpost.case.accepted_keys import DOUBT_IDS
from gtpost.doubts.expansion import expansion_in
from gtpost.language import retold, speaking
from gtpost.results.summary import summary_of
from support import models
from support.models import BORE, BORE_STRESS, RIM, RPM, value

SPEED = f"{RPM} rpm"
CONFIGS, SAMPLES = models.ROOT / "configs", models.ROOT / "sample_models"


def ring(factor=1.0, temperature=20.0, heated=False):
    """With `heated`, the thermal stress of a thin ring (Timoshenko and Goodier, §150), which is
    written here for a temperature that is linear in the radius, and α = 12e-6.
    """
    grid = models.disk(thickness=lambda r: 60.0)
    r = grid.points[:, 0]
    grid["stress"] *= factor
    grid["temperature"] = heat = np.interp(r, [BORE, RIM], np.broadcast_to(temperature, 2))
    if heated:
        slope = np.diff(temperature)[0] / (RIM - BORE)

        def moment(x):
            return (temperature[0] - slope * BORE) * (x**2 - BORE**2) / 2 + slope * (
                x**3 - BORE**3
            ) / 3

        whole = moment(RIM) / (RIM**2 - BORE**2)
        stiffness = 210e3 * 12e-6 / r**2
        grid["stress"][:, 0] += stiffness * ((r**2 - BORE**2) * whole - moment(r))
        grid["stress"][:, 2] += stiffness * ((r**2 + BORE**2) * whole + moment(r) - heat * r**2)
    return grid


def with_modes(modes, cycle=None, count=1000, **changes):
    cycles = {"spin": {"modes": cycle or ["rest", *modes], "count": count, "duration": "100 h"}}
    return models.merged(models.case(ring(), modes=modes, cycles=cycles), changes)


def steady(grid, **keys):
    return {"data": grid, "speed": SPEED, "steady": True, "temperature": {"unit": "degC"}} | keys


def counted(count, grid=None, **changes):
    case = models.case(ring() if grid is None else grid, cycles={"spin": {"count": count}})
    return models.merged(case, changes)


def doubt(assessment, doubt_id):
    (found,) = (each for each in assessment.doubts if each.id == doubt_id)
    return found


def ids(assessment):
    return {each.id for each in assessment.doubts}


def quotes(text, case, check_id="crack_cycles"):
    """Whether the text has the figure of a plain run, within the mesh's error of balance."""
    numbers = [float(each.replace(",", "")) for each in re.findall(r"\d[\d,]*\.?\d*", text)]
    return (
        pytest.approx(
            value(gtpost.run(case), check_id), rel=2e-3, abs=1e-3 + (check_id[-6:] == "cycles")
        )
        in numbers
    )


def assert_settled(make, doubt_id, passing, failing, right=None):
    """It is a warning with the figure while the other reading passes, and withholds after."""
    for count, verdict in ((passing, "pass"), (failing, "incomplete")):
        assessment = gtpost.run(make(count))
        found = doubt(assessment, doubt_id)
        assert (assessment.verdict, found.withholds) == (verdict, verdict != "pass")
        assert found.text in assessment.warnings
        assert right is None or quotes(found.outcome, right)


@pytest.mark.parametrize("name", ["turbine_disk", "bolted_sector", "welded_rotor", "peaking_duty"])
def test_a_sound_sample_has_no_doubt_and_is_checked_once(name, monkeypatch):
    tried = []
    monkeypatch.setattr("gtpost.doubts.trials.make_checks", lambda *a: tried.append(a))
    assessment = gtpost.run(CONFIGS / f"{name}.toml")
    assert (assessment.verdict, assessment.doubts, tried) == ("pass", (), [])


def test_too_little_stress_is_scaled_to_balance():
    assert_settled(lambda n: counted(n, ring(0.9)), "balance", 1000, 3000, counted(1000))


def test_too_much_stress_is_hung_on_the_rim_for_burst():
    """The diametral margin of the ring is then that of the speed at which it was solved."""
    slow = {"nominal_speed": "8000 rpm", "trip_speed": "8000 rpm"}
    found = gtpost.run(counted(1, part=slow))
    assert "surplus as blade load" in doubt(found, "balance").outcome
    assert found.bursts[0].diametral == pytest.approx(models.RING_BURST, rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"model": {"units": {"stress": "Pa"}}}, "mm and MPa"),
        ({"part": {"blade_load": "1 MN"}}, "no blade load in it"),
        ({"mechanical": {"data": ring(0.45)}}, "It would balance at"),
    ],
)
def test_plainly_wrong_figures_withhold_however_safe_the_part(changes, cause):
    assessment = gtpost.run(counted(1, **changes))
    assert assessment.verdict == "incomplete" and cause in doubt(assessment, "balance").mend


def test_a_forged_rotor_with_no_blade_load_must_still_carry_itself():
    part = {"kind": "forged_rotor", "blade_load": None}
    assert gtpost.run(counted(1, ring(1.1), part=part)).verdict == "pass"
    assert doubt(gtpost.run(counted(1, ring(0.1), part=part)), "balance").withholds


def test_a_cycle_that_never_stops_is_tried_from_rest():
    modes = {"base": steady(ring()), "idle": {"data": ring(0.64), "speed": "7200 rpm"}}
    make = lambda n: with_modes(modes, ["idle", "base"], n)  # noqa: E731
    assert_settled(make, "never_stops", 1000, 6000, with_modes(modes))
    # Beside a start it is a change of load.
    case = models.merged(
        make(6000), {"cycles": {"start": {"modes": ["rest", "base"], "count": 10}}}
    )
    assert "never_stops" not in ids(gtpost.run(case))


def test_a_rotor_that_never_reaches_speed():
    slow = {"base": steady(ring(0.64), speed="7200 rpm")}
    assert_settled(lambda n: with_modes(slow, count=n), "never_at_speed", 1000, 6000, counted(1))
    still = {"base": steady(ring(0, (20, 60), heated=True), speed="0 rpm")}
    assert doubt(gtpost.run(with_modes(still, count=1)), "never_at_speed").withholds


def test_a_steady_mode_in_no_cycle_is_tried_in_it():
    modes = {
        "base": steady(ring(1, (20, 60), heated=True)),
        "cold": {"data": ring(), "speed": SPEED},
    }
    make = lambda n: with_modes(modes, ["rest", "cold"], n)  # noqa: E731
    assert_settled(make, "mode_in_no_cycle", 500, 2500, with_modes(modes))
    # One that the cycle envelops is no doubt.
    assert not gtpost.run(with_modes(modes, ["rest", "base"], 500)).doubts


def test_a_hotter_mode_is_tried_as_the_steady_one_unless_the_case_says_no():
    hot = {"data": ring(1, 520), "speed": SPEED}
    assessment = gtpost.run(with_modes({"base": steady(ring()), "peak": hot}))
    assert assessment.verdict == "incomplete"
    right = with_modes({"base": {"data": ring(), "speed": SPEED}, "peak": steady(ring(1, 520))})
    assert quotes(doubt(assessment, "steady_mode").outcome, right, "allowed_cycles")
    said = gtpost.run(with_modes({"base": steady(ring()), "peak": hot | {"steady": False}}))
    assert said.verdict == "pass" and "steady_mode" not in ids(said)


def test_the_hotter_step_that_nothing_uses_is_tried():
    """Of the sample's file, step 2 is the steady state and step 5 a start that is too fast."""
    part = {"nominal_speed": "7400 rpm", "trip_speed": "8140 rpm", "blade_load": "6.5 MN"}
    zones = {"fillet": {"kind": "fillet", "r": ["325 mm", "350 mm"]}}
    file = str(SAMPLES / "turbine_disk.frd")

    def make(count, step=None):
        cycles = {"spin": {"count": count, "duration": f"{1e5 / count} h"}}
        case = models.case(file, mechanical={"step": 1}, part=part, cycles=cycles, zones=zones)
        if step:
            case["modes"] = {"base": {"file": file, "step": 1, "speed": "7400 rpm", "steady": True}}
            case["modes"]["start"] = {
                "file": file,
                "step": step,
                "speed": "6660 rpm",
                "steady": False,
            }
            case["cycles"]["spin"]["modes"] = ["rest", "start", "base"]
        return case

    assert_settled(lambda n: make(n, 3), "unused_step", 1000, 1600, CONFIGS / "turbine_disk.toml")
    # With no mode at all, every step is tried.
    found = doubt(gtpost.run(make(100)), "unused_step")
    assert found.withholds and "step 2" in found.evidence
    assert quotes(found.outcome, CONFIGS / "turbine_disk_fast_start.toml", "total_stress_ratio")


def test_uneven_temperature_with_no_thermal_stress():
    for rise, verdict in ((20, "pass"), (240, "incomplete")):
        assessment = gtpost.run(counted(1000, ring(1, (130, 130 + rise))))
        assert assessment.verdict == verdict and doubt(assessment, "no_thermal_stress").outcome
    # The estimate must not be below the closed form, nor far above it.
    solved = with_modes({"base": steady(ring(1, (130, 170), heated=True))}, count=10)
    true = gtpost.run(solved)
    assert not true.doubts
    outcome = doubt(gtpost.run(counted(10, ring(1, (130, 170)))), "no_thermal_stress").outcome
    estimate = float(outcome.split("total stress / yield ")[1].split()[0])
    assert 1 <= estimate / value(true, "total_stress_ratio") < 1.15


def test_an_even_slope_along_the_axis_stresses_nothing():
    grid = ring()
    grid["temperature"] = 100 + 2 * grid.points[:, 1]
    assert not gtpost.run(counted(1000, grid)).doubts


def test_the_expansion_is_measured_from_the_stress():
    """CalculiX solved the sample with α = 12e-6, and its first step with none."""
    assessment = gtpost.run(CONFIGS / "turbine_disk.toml")
    model, (stress, temperature) = assessment.model, assessment.state("base")
    assert expansion_in(model, stress.T, temperature) == pytest.approx(12e-6, rel=0.1)
    cold = model.solved.stress(model.solved.mechanical)
    assert abs(expansion_in(model, cold, temperature)) < 2e-6


def test_one_step_with_all_loads_passes_only_as_it_stands():
    grid = ring(1, (100, 160), heated=True)
    assessment = gtpost.run(counted(100, grid))
    assert (assessment.verdict, ids(assessment)) == ("pass", {"thermal_in_mechanical"})
    twice = with_modes(
        {"base": steady(ring(0, (100, 160), heated=True), thermal_only=True)}, count=10
    )
    twice["mechanical"] = {"data": grid}
    assert doubt(gtpost.run(twice), "thermal_in_mechanical").withholds


def test_a_welded_rotor_with_no_weld_must_meet_the_welds_limit_everywhere():
    margin = 720 / BORE_STRESS
    for strength, verdict in ((720, "pass"), (720 * 1.7 / margin, "incomplete")):
        part = {"kind": "welded_rotor", "material": {"yield_strength": f"{strength} MPa"}}
        part["material"]["ultimate_strength"] = "880 MPa"
        assessment = gtpost.run(counted(1000, part=part))
        assert assessment.verdict == verdict and "≥ 1.8" in doubt(assessment, "no_weld").outcome
    shafts = [each for each in summary_of(assessment)["clauses"] if "shaft" in each["id"]]
    assert {each["status"] for each in shafts} == {"not checked"}


def test_cycles_must_fill_the_service_life():
    def make(count, hours):
        cycles = {"spin": {"count": count, "duration": f"{hours / count} h"}}
        part = {"nominal_speed": "7050 rpm", "trip_speed": "7755 rpm"}
        grid = ring((7050 / RPM) ** 2, 500)
        return models.case(grid, part=part, cycles=cycles)

    for count, verdict in ((100, "pass"), (10_000, "incomplete")):
        assessment = gtpost.run(make(count, 5000))
        assert assessment.verdict == verdict
        assert quotes(doubt(assessment, "cycle_hours").outcome, make(count, 1e5), "allowed_cycles")
    assert "cycle_hours" not in ids(gtpost.run(make(100, 90_000)))
    assert doubt(gtpost.run(make(100, 400_000)), "cycle_hours").withholds


@pytest.mark.parametrize(("share", "verdict"), [(0.01, "incomplete"), (0.7, "pass"), (1.0, None)])
def test_a_given_strain_below_the_elastic_one(share, verdict, tmp_path):
    grid = ring()
    grid["range"] = share * gtpost.equivalent_stress(grid["stress"])[1] / 210e3
    grid.save(tmp_path / "strain.vtu")
    strain = {"file": str(tmp_path / "strain.vtu"), "field": "range"}
    assessment = gtpost.run(models.case(ring(), cycles={"spin": {"strain": strain}}))
    assert ("strain_below_elastic" in ids(assessment)) == (verdict is not None)
    assert assessment.verdict == (verdict or "pass")


def test_an_excluded_zone_shows_the_failing_value_that_it_hides():
    zones = {"bore": {"kind": "excluded", "r": ["50 mm", "58 mm"]}}
    assert not gtpost.run(counted(1000, zones=zones)).doubts
    assessment = gtpost.run(counted(3000, zones=zones))
    found = doubt(assessment, "excluded_zone")
    assert assessment.verdict == "incomplete" and quotes(found.evidence, counted(3000))
    accepted = {"excluded_zone": {"bore": "A point load"}}
    assert gtpost.run(counted(3000, zones=zones, accepted=accepted)).verdict == "pass"
    other = {"excluded_zone": {"rim": "Blade roots"}}
    assert gtpost.run(counted(3000, zones=zones, accepted=other)).verdict == "incomplete"


def test_a_preload_acts_at_rest_and_silence_is_a_doubt():
    preload = ring(0)
    preload["stress"][:, 1] = -300 * (RIM - preload.points[:, 0]) / (RIM - BORE)
    preload["stress"][:, 2] = -150 * (1 - 2 * (preload.points[:, 0] - BORE) / (RIM - BORE))

    def make(weights=None, **keys):
        mode = {"speed": SPEED, "steady": True, "temperature": "20 degC"}
        mode["fields"] = {"bolts": 1} if weights is None else weights
        return with_modes(
            {"base": mode}, fields={"bolts": {"data": preload, "kind": "load", **keys}}
        )

    residual = models.merged(make({}), {"fields": None, "residual": {"data": preload}})
    expected = gtpost.run(residual).fields
    for case in (make(at_rest=True), make({}, at_rest=True)):
        assessment = gtpost.run(case)
        assert "load_at_rest" not in ids(assessment)
        for name in ("lcf_cycles", "crack_cycles", "total_stress_ratio"):
            np.testing.assert_allclose(assessment.fields[name], expected[name], rtol=1e-9)
    assert "load_at_rest" not in ids(gtpost.run(make(at_rest=False)))
    assert "acting at rest" in doubt(gtpost.run(make()), "load_at_rest").outcome


def test_two_doubts_that_each_pass_are_tried_together():
    modes = {"base": steady(ring(0.9)), "idle": {"data": ring(0.9 * 0.25), "speed": "4500 rpm"}}
    case = with_modes(modes, ["idle", "base"], 3000, mechanical={"data": ring(0.9)})
    assessment = gtpost.run(case)
    assert assessment.verdict == "incomplete" and ids(assessment) == {"balance", "never_stops"}
    assert all("together" in d.outcome and quotes(d.outcome, counted(1)) for d in assessment.doubts)


@pytest.mark.parametrize(("unit", "temperature"), [("K", (20, 300)), ("degF", (20, 20))])
def test_the_cold_step_shows_a_wrong_unit_of_temperature(unit, temperature):
    base = steady(ring(1, 520), temperature=None)
    del base["temperature"]
    case = with_modes({"base": base}, model={"units": {"temperature": unit}})
    assert doubt(gtpost.run(case), "temperature_unit").withholds


def test_a_steady_mode_with_a_solvers_default_temperature():
    assert doubt(gtpost.run(counted(1, ring(1, 22))), "no_temperature").withholds
    assert not gtpost.run(counted(1, ring(1, 22), mechanical={"temperature": "22 degC"})).doubts


def test_a_material_value_in_the_wrong_unit_withholds():
    part = {"material": {"fracture_toughness": "3480 MPa*m^0.5"}}
    assert doubt(gtpost.run(counted(1, part=part)), "material_data").withholds


def case_file(folder, **changes):
    ring(0.9).save(folder / "ring.vtu")
    case = models.case("ring.vtu", cycles={"spin": {"count": 3000}})
    return models.write_toml(folder / "case.toml", models.merged(case, changes))


def test_an_unconfirmed_guess_withholds_and_a_blank_does_not(tmp_path):
    path = case_file(tmp_path, cycles={"spin": {"count": 1}})
    text = path.read_text(encoding="utf-8")
    path.write_text(text + '# title = "…"   # CONFIRM: a blank\n', encoding="utf-8")
    assert gtpost.run(path).verdict == "pass"
    path.write_text(text + 'title = "Ring"   # CONFIRM: a guess\n', encoding="utf-8")
    assert doubt(gtpost.run(path), "unconfirmed_guess").withholds


def test_the_reason_stands_beside_the_verdict(tmp_path, gtpost_command):
    outcome = gtpost_command("run", case_file(tmp_path), "-o", tmp_path / "a", "--no-report")
    assert outcome.code == 3 and "Doubt balance, still open" in outcome.out
    assert "Allowed cycles, in doubt" in outcome.out
    reason = "The <b>fit</b> carries the rest: report 114"
    outcome = gtpost_command(
        "run", case_file(tmp_path, accepted={"balance": reason}), "-o", tmp_path
    )
    after = outcome.out.split("Verdict: PASS")[1]
    assert outcome.code == 0 and reason in after.splitlines()[1] and " all " not in after
    assert "Not checked: shaft bending (§4.2.6)" in after and "Does not apply: creep" in after
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert 0 < page.index("The &lt;b&gt;fit&lt;/b&gt; carries") < page.index("<table")
    (entry,) = json.loads((tmp_path / "summary.json").read_text(encoding="utf-8"))["doubts"]
    assert (entry["id"], entry["withholds"], entry["accepted"]) == ("balance", False, reason)
    stored = gtpost.load(tmp_path / "a")
    assert (
        stored.verdict == "incomplete" and stored.doubts == gtpost.run(case_file(tmp_path)).doubts
    )
    with speaking("ru"):
        assert "требуется ≥ 3\u00a0000" in retold(stored.doubts[0].text)


@pytest.mark.parametrize(
    ("accepted", "said"),
    [({"ballance": "x"}, 'Did you mean "balance"'), ({"balance": " "}, "needs your reason")],
)
def test_a_doubt_is_accepted_by_its_id_and_with_a_reason(accepted, said):
    with pytest.raises(gtpost.InputError, match=said):
        gtpost.run(counted(1, accepted=accepted))


def test_an_acceptance_that_covers_nothing_is_named():
    assert models.warned(gtpost.run(counted(1, accepted={"balance": "x"})), "no such doubt arose")


def test_a_sweep_and_the_limits_reach_the_verdict_of_a_run(tmp_path, gtpost_command):
    factors = [0.9, 0.97, 1.0, 1.1]
    found = gtpost.sweep(
        case_file(tmp_path, sweep={"speed_factor": factors}), tmp_path, report=False
    )

    def run(factor):
        return gtpost.run(case_file(tmp_path, scaling={"speed_factor": factor})).verdict

    assert list(found.verdicts) == list(map(run, factors)) == ["pass", "pass", "incomplete", "fail"]
    assert "balance" in found.notes[3] and gtpost.load_sweep(tmp_path).doubts == found.doubts
    limit = gtpost.limits(case_file(tmp_path))["speed_factor"]
    assert (run(limit.value), run(limit.beyond)) == ("pass", "incomplete")
    assert limit.doubts[0].id == "balance" and limit.doubts[0].text in limit.warnings
    wrong = case_file(tmp_path, model={"units": {"stress": "Pa"}})
    assert all(each.value is None for each in gtpost.limits(wrong).values())
    assert gtpost_command("limits", wrong).code == 3


def test_every_doubt_in_the_code_can_be_accepted():
    source = "".join(
        p.read_text(encoding="utf-8")
        for p in (models.ROOT / "gtpost").rglob("*.py")
        if "hand_calcs" not in p.parts
    )
    assert set(re.findall(r'[Dd]oubt\(\s*"(\w+)"', source)) <= set(DOUBT_IDS)
    # And each id is raised somewhere, and has its row in the manual.
    manual = "".join(p.read_text(encoding="utf-8") for p in (models.ROOT / "docs").glob("*.md"))
    assert [i for i in DOUBT_IDS if source.count(f'"{i}"') < 2 or f"`{i}`" not in manual] == []


def test_holes_count_both_for_burst_and_at_their_edges():
    holes = {"part": {"holes": {"count": 6, "diameter": "20 mm", "radius": "100 mm"}}}
    notch = {"feature": "holes", "diameter": "20 mm", "pitch": f"{100 * np.pi / 3} mm"}
    zone = {"kind": "concentrator", "r": ["90 mm", "110 mm"], "concentration": notch}
    both = counted(10, **holes, zones={"holes": zone})
    assert "holes" not in ids(gtpost.run(both))
    assert_settled(lambda count: counted(count, **holes), "holes", 10, 2500, both)
    outcome = doubt(gtpost.run(counted(10, zones={"holes": zone})), "holes").outcome
    assert quotes(outcome, both, "burst_margin")


def test_a_steady_mode_above_nominal_speed_gets_its_margins_tried_there():
    def make(share):
        fast = steady(ring(share**2), speed=f"{share * RPM} rpm")
        return with_modes({"base": fast}, count=10, part={"trip_speed": f"{1.2 * RPM} rpm"})

    assessment = gtpost.run(make(1.05))
    assert assessment.verdict == "pass"
    assert f"{720 / BORE_STRESS / 1.05**2:.3f}"[:4] in doubt(assessment, "over_speed").outcome
    assert doubt(gtpost.run(make(1.15)), "over_speed").withholds


def test_stress_with_no_heat_is_tried_as_a_load():
    """The pressure adds 220 MPa to Tresca's stress at the bore."""
    pressed = ring(0)
    pressed["stress"][:, 1] = -220
    whole = ring()
    whole["stress"] += pressed["stress"]
    superposed = {"speed": SPEED, "steady": True, "fields": {"gas": 1}}
    for case in (
        with_modes({"base": steady(whole)}, count=10),
        with_modes({"base": superposed}, count=10, fields={"gas": {"data": pressed}}),
    ):
        assessment = gtpost.run(case)
        assert assessment.verdict == "incomplete"
        assert f"{720 / (BORE_STRESS + 220):.3f}"[:4] in doubt(assessment, "field_kind").outcome


def test_a_preload_is_in_a_mode_that_comes_from_a_file_too():
    preload = ring(0)
    preload["stress"][:, 1] = -100
    fields = {"fit": {"data": preload, "kind": "load", "at_rest": True}}
    assessment = gtpost.run(with_modes({"base": steady(ring())}, fields=fields))
    assert value(assessment, "yield_margin") == pytest.approx(720 / (BORE_STRESS + 100))


def test_a_notch_that_spans_the_disk_hides_nothing():
    weak = {"material": {"yield_strength": "450 MPa", "ultimate_strength": "880 MPa"}}
    accepted = {"notch_zone": "The ring stands for one with a keyway"}
    for outer, verdict in ((70, "pass"), (240, "incomplete")):
        zones = {"bore": {"kind": "concentrator", "r": ["50 mm", f"{outer} mm"]}}
        assessment = gtpost.run(counted(10, part=weak, zones=zones, accepted=accepted))
        assert (assessment.verdict, "broad_zone" in ids(assessment)) == (verdict, outer > 70)


def test_two_disks_with_each_others_blade_load():
    """Each is the free ring, and one has half as much hoop stress again, as under blades."""
    light, heavy = ring(), ring(1.5)
    heavy.points[:, 1] += 100
    load = 2 * np.pi * 0.5 * models.RHO_OMEGA2 * 60 * (RIM**3 - BORE**3) / 3
    weak = models.STEEL | {"ultimate_strength": "500 MPa", "yield_strength": "490 MPa"}

    def make(on_light, on_heavy):
        disks = {
            "light": {"z": ["-30 mm", "30 mm"], "blade_load": f"{on_light} N"},
            "heavy": {"z": ["70 mm", "130 mm"], "blade_load": f"{on_heavy} N", "material": weak},
        }
        return counted(1, light.merge(heavy), disks=disks, part={"blade_load": None})

    true, swapped = (
        models.checks(gtpost.run(make(*loads)), "burst_margin")["heavy"]
        for loads in ((0, load), (load, 0))
    )
    assert true.status == swapped.status == "fail"
    assert swapped.value == pytest.approx(true.value, rel=1e-3)


def test_a_cold_peak_does_not_pass_what_the_steady_mode_alone_fails():
    modes = {"base": steady(ring(1, 390)), "cold": {"data": ring(1.02), "speed": SPEED}}
    slow = {"material": {"paris": {"c": 1e-16}}}
    alone = value(gtpost.run(with_modes({"base": modes["base"]}, part=slow)), "lcf_cycles")
    assessment = gtpost.run(with_modes(modes, ["rest", "cold", "base"], 1.05 * alone, part=slow))
    assert assessment.verdict == "incomplete" and doubt(assessment, "cold_peak").withholds


def test_a_solved_step_that_no_mode_takes_is_named(tmp_path, gtpost_command):
    """The demo leaves out the fast start."""
    outcome = gtpost_command("run", CONFIGS / "turbine_disk.toml", "-o", tmp_path, "--no-report")
    assert "not checked: step 5 of turbine_disk.frd" in outcome.out
    assert [step for _, step in gtpost.load(tmp_path).unused_steps] == [5]


def test_notches_that_span_the_disk_together_hide_nothing():
    weak = {"material": {"yield_strength": "450 MPa", "ultimate_strength": "880 MPa"}}
    zones = {
        name: {"kind": "concentrator", "r": [f"{inner} mm", f"{inner + 80} mm"]}
        for name, inner in (("hub", 50), ("web", 130))
    }
    assessment = gtpost.run(counted(10, part=weak, zones=zones))
    assert assessment.verdict == "incomplete" and doubt(assessment, "broad_zone").subject == "hub"
