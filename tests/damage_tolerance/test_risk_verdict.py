"""What `gtpost risk` concludes, doubts, refuses and writes."""

import csv
import json

import numpy as np
import pytest
import pyvista as pv

from gtpost.api.risk import risk
from gtpost.errors import InputError
from support import models
from support.risk_cases import TITANIUM, case, ring

# The ring's risk is 1.233e-9 a cycle, and 1.587e-9 with no inspection.
PASSES = {"target": 2e-9, "accuracy": "5 %"}


def passing(results=None, **changes):
    return models.merged(case(results, risk=PASSES), changes)


def open_doubts(found):
    return [doubt.id for doubt in found.doubts if doubt.withholds]


def written(folder, **changes):
    ring().save(folder / "ring.vtu")
    return models.write_toml(folder / "case.toml", passing("ring.vtu", **changes))


def test_a_sound_case_has_no_doubt_and_the_same_answer_each_time():
    one, other = risk(passing()), risk(passing())
    assert (one.verdict, one.doubts) == ("pass", ())
    assert one.per_cycle == other.per_cycle


def test_a_wrong_unit_withholds_the_pass():
    found = risk(passing(model={"units": {"stress": "psi"}}))
    assert found.verdict == "incomplete" and "balance" in open_doubts(found)


@pytest.mark.parametrize(("target", "verdict"), [(1.3e-9, "incomplete"), (3e-9, "pass")])
def test_a_doubt_is_tried_on_the_risk(target, verdict):
    """With the stress 5 % low, the risk is about halved."""
    grid = ring()
    grid["stress"] *= 0.95
    found = risk(passing(grid, risk={"target": target}, part={"blade_load": "14.5 MN"}))
    (doubt,) = found.doubts
    assert (doubt.id, found.verdict) == ("balance", verdict) and "the risk is" in doubt.outcome


def test_the_faas_curve_on_another_alloy_must_be_accepted():
    other = {"material": TITANIUM | {"class": "nickel_alloy"}}
    assert open_doubts(risk(passing(part=other))) == ["anomaly_curve"]
    accepted = risk(passing(part=other, accepted={"anomaly_curve": "For a comparison only"}))
    assert accepted.verdict == "pass" and accepted.doubts[0].accepted


def test_an_error_that_could_decide_withholds():
    target = 1.002 * risk(passing()).per_cycle
    assert "risk_accuracy" in open_doubts(risk(passing(risk={"target": target})))


def test_an_excluded_zone_is_not_counted_and_withholds_if_it_would_decide():
    zones = {"bore": {"kind": "excluded", "r": ["300 mm", "362.5 mm"]}}
    found = risk(passing(zones=zones, risk={"target": 1e-9}))
    mass = 4.45e-9 * np.pi * 100 * (425**2 - 362.5**2)
    assert found.hazard.integrals[0].source.amount == pytest.approx(mass)
    assert found.per_cycle < 0.3e-9 and "excluded_zone" in open_doubts(found)


@pytest.mark.parametrize(("target", "withheld"), [(2e-9, ["hot_dwell"]), (1e-3, [])])
def test_a_hot_dwell_withholds_if_faster_growth_would_decide(target, withheld):
    hot = {"temperature": "450 degC"}
    found = risk(passing(mechanical=hot, risk={"target": target}))
    assert open_doubts(found) == withheld and "hot_dwell" in [each.id for each in found.doubts]


def test_a_temperature_above_a_table_is_refused():
    table = {"unit": "MPa*m^0.5", "temperature": [20, 100], "values": [64.5, 70]}
    part = {"material": TITANIUM | {"fracture_toughness": table}}
    with pytest.raises(InputError, match=r"fracture_toughness of .* ends at 100"):
        risk(passing(mechanical={"temperature": "150 degC"}, part=part))


def test_holes_that_the_mesh_leaves_out_withhold():
    holes = {"count": 12, "diameter": "10 mm", "radius": "380 mm"}
    assert "outside_scope" in open_doubts(risk(passing(part={"holes": holes})))


def test_a_crack_that_must_stand_the_trip_speed_has_more_risk():
    trip = passing(part={"trip_speed": "8000 rpm"}, risk={"at_trip_speed": True})
    assert risk(trip).per_cycle > 1.02 * risk(passing()).per_cycle


def test_in_compression_only_an_anomaly_as_wide_as_the_section_counts():
    grid = ring()
    grid["stress"] *= -0.5
    assert risk(passing(grid, risk={"target": None, "accuracy": "20 %"})).per_cycle < 1e-11


def test_the_holes_of_the_bolted_sector_are_found_and_counted_whole(tmp_path):
    """24 holes of 22 mm through 30 mm. The model has half of one."""
    (tmp_path / "holes.csv").write_text("depth (mm),exceedance (1/m^2)\n0.1,1e-2\n1,1e-4")
    text = (models.ROOT / "configs/bolted_sector.toml").read_text(encoding="utf-8")
    text = text.replace('"../', f'"{models.ROOT.as_posix()}/')
    text = text.replace('"illustrative', f'"{models.ROOT.as_posix()}/configs/illustrative')
    (tmp_path / "case.toml").write_text(
        f'{text}[risk]\naccuracy = "10 %"\nholes.bolts.anomalies = "holes.csv"\n', encoding="utf-8"
    )
    found = risk(tmp_path / "case.toml")
    assert found.hazard.integrals[0].source.amount == pytest.approx(24 * np.pi * 22 * 30, rel=0.003)
    assert found.per_cycle > 0 and np.isfinite(found.fields["risk_holes"]).mean() < 0.2


def inspected(**keys):
    return {"risk": {"inspections": [{"pod": "eddy_current", **keys}]}}


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        (inspected(cycle=25_000), r"entry 1\): an inspection at cycle 25,000 is at or after"),
        (inspected(every=20_000), "after the end of the life, which is 20,000"),
        (inspected(every=3), "over 500 inspections"),
        (inspected(), "cycle: this key is required, or else every"),
        (inspected(cycle=5, reaches="bore"), 'no zone or hole "bore"'),
        ({"risk": None}, r"Add \[risk\]"),
        ({"risk": {"anomalies": None}}, "anomalies: this key is required"),
        ({"risk": {"anomalies": "none.csv"}}, "risk.anomalies: none.csv: there is no such file"),
        ({"risk": {"holes": {"a": {"anomalies": "hard_alpha_2001"}}}}, "a curve for holes gives"),
        ({"cycles": {"flight": {"count": None}}}, "cycles.flight.count"),
        ({"part": {"material": {"density": None}}}, "has no density"),
        ({"part": {"material": {"paris": None}}}, "paris"),
        ({"sweep": {"inspection_cycle": [30_000]}}, "sweep: an inspection at cycle 30,000"),
        ({"sweep": {"pod": "eddy_current"}, "risk": {"inspections": []}}, "no inspection to vary"),
    ],
)
def test_bad_input_is_refused(changes, complaint):
    with pytest.raises(InputError, match=complaint):
        risk(passing(**changes))


@pytest.mark.parametrize(("target", "code"), [(2e-9, 0), (1e-9, 1), (None, 3)])
def test_the_command_exits_as_run_does(tmp_path, gtpost_command, target, code):
    outcome = gtpost_command("risk", written(tmp_path, risk={"target": target}), "--no-report")
    found = json.loads((tmp_path / "case_risk/risk.json").read_text(encoding="utf-8"))
    assert outcome.code == code and "Verdict" in outcome.out
    assert found["per_cycle"] * 1e9 == pytest.approx(1.233, rel=found["error"])
    assert found["per_cycle_uninspected"] * 1e9 == pytest.approx(1.587, rel=0.05)
    assert found["history"]["probability"][-1] == pytest.approx(found["probability"], rel=1e-4)
    assert not (tmp_path / "case_risk/report.html").exists()


def test_a_sweep_its_report_and_its_map(tmp_path, gtpost_command):
    sweep = {"inspection_cycle": [2000, 10_000], "pod": ["ultrasonic_3fbh", "ultrasonic_1fbh"]}
    path = written(tmp_path, sweep=sweep, title="<b>ring", risk={"target": 1e-9, "accuracy": "1 %"})
    assert gtpost_command("risk", path, "-o", tmp_path / "out", "--lang", "ru").code == 1
    with (tmp_path / "out/inspections.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    early, given, _, keener = (1e9 * float(row["per_cycle"]) for row in rows)
    assert given == pytest.approx(1.233, rel=0.01) and keener < given < early
    assert [row["verdict"] for row in rows[1::2]] == ["fail", "pass"]
    page = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert page.count("<img") == 4 and "Marinopoulos" in page and "<b>ring" not in page
    # By a separate program, 2.639 fail in a million lb at the bore.
    grid = pv.read(tmp_path / "out/risk.vtu")
    bore = grid["risk_volume"][grid.find_closest_point([300, 50, 0])]
    assert bore * 20_000 / 4.45e-9 * 453.59 == pytest.approx(2.639, rel=0.15)
    assert "Run gtpost risk" in gtpost_command("sweep", path).err


def test_the_error_of_the_mesh_is_tried_on_the_risk():
    """A stress that swings by 15 % from cell to cell is not resolved."""
    grid = ring()
    swing = 1 + 0.15 * np.random.default_rng(0).choice([-1, 1], (grid.n_cells, 1))
    by_cell = grid.point_data_to_cell_data()["stress"] * swing
    del grid.point_data["stress"]
    grid.cell_data["stress"] = by_cell
    roomy = risk(passing(grid, risk={"target": 1e-6}))
    assert "coarse_mesh" not in [doubt.id for doubt in roomy.doubts]
    tight = risk(passing(grid, risk={"target": 1.1 * roomy.per_cycle}))
    assert "coarse_mesh" in open_doubts(tight)
