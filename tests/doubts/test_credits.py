"""The bound of each key that can improve a result, and the credits that a PASS depends on."""

import json

import numpy as np
import pytest

import gtpost
from support import models
from support.cases import hot_disk, node_modes
from support.models import BORE_STRESS, RPM, merged

COUNT = {"cycles": {"spin": {"count": 1, "duration": "100000 h"}}}
BORE = {"bore": {"kind": "concentrator", "r": ["50 mm", "70 mm"]}}
TESTS = {"unit": "%", "cycles": [1e1, 1e3, 1e6], "values": [[0.3, 0.1, 0.05]]}


def withheld(case):
    """Return the id and subject of each doubt that keeps a case from passing."""
    found = gtpost.run(case)
    assert found.verdict != "fail"
    return [(doubt.id, doubt.subject) for doubt in found.doubts if doubt.withholds]


def node(stress, temperature=20.0, **changes):
    """Return a case of one node, which needs no burst check."""
    forged = {"part": {"kind": "forged_rotor"}}
    return merged(models.bar({"base": stress}, temperature, **forged), changes)


def two_modes(stress, temperature, **keys):
    """Return a node with a cool steady mode, and a hot one with these keys."""
    modes = node_modes([(100.0, 300), (stress, temperature)])
    modes["m1"] |= keys
    if "hours" in keys:
        modes["m0"]["hours"] = f"{1e5 - float(keys['hours'].split()[0])} h"
    cycles = {"spin": {"modes": ["rest", "m0", "m1"], "count": 1000, "duration": "100 h"}}
    return node(100.0, cycles=cycles) | {"modes": modes}


def lives_of(case, check_id):
    return models.value(gtpost.run(case), check_id)


def with_residual(case, hoop):
    return case | {"residual": {"data": models.bar({"m": hoop})["mechanical"]["data"]}}


def test_a_crack_that_no_inspection_can_assure():
    def case(depth, count):
        return node(450.0, part={"initial_crack": depth}, cycles={"spin": {"count": count}})

    count = lives_of(case("0.1 mm", 1), "crack_cycles")
    assert withheld(case("0.1 mm", 0.99 * count)) == []
    assert withheld(case("0.001 mm", 0.99 * count)) == []
    assert withheld(case("0.001 mm", 1.01 * count)) == [("excess_credit", "initial_crack")]


def test_a_trip_at_the_nominal_speed():
    def case(share, count):
        return node(450.0, part={"trip_speed": f"{share * RPM} rpm"}, cycles={"spin": count})

    count = {"count": 1.001 * lives_of(case(1.05, {}), "crack_cycles")}
    assert withheld(case(1.0, count)) == [("excess_credit", "trip_speed")]
    assert withheld(case(1.0, {"count": 10})) == []


def test_a_creep_onset_above_that_of_the_class():
    late = {"material": {"creep_onset": "700 degC"}}
    assert withheld(node(300.0, 580.0, part=late)) == [("excess_credit", "creep_onset")]
    assert withheld(node(50.0, 450.0, part=late, **COUNT)) == []


@pytest.mark.parametrize("keys", [{"steady": False}, {"hours": "0.001 h"}])
def test_a_hot_mode_lasts_a_minute_in_each_cycle(keys):
    assert ("excess_credit", "m1") in withheld(two_modes(400.0, 600, **keys))
    assert withheld(two_modes(100.0, 600, **keys)) == []


def test_a_table_is_extended_by_50_kelvin_at_most():
    flat = {"unit": "MPa", "temperature": [20, 100], "values": [720, 720]}
    part = {"extrapolate": True, "material": {"yield_strength": flat}}
    assert withheld(node(300.0, 145.0, part=part)) == []
    assert withheld(node(300.0, 300.0, part=part)) == [("excess_credit", "extrapolate")]


def test_more_relief_than_grooves_that_touch():
    groove = {"feature": "groove", "depth": "8 mm", "root_radius": "2 mm", "relief": 0.002}
    zones = {"seal": {"kind": "fillet", "r": ["0 mm", "1 m"], "concentration": groove}}
    case = node([300.0, 0, 0, 0, 0, 0], zones=zones)
    assert withheld(case) == [("excess_credit", "seal")]


@pytest.mark.parametrize(
    ("keys", "subject"),
    [
        ({"required_margin": 0.1}, "required_margin"),
        ({"required_margin": 1.5, "surface": {"roughness": 3, "hardening": 3}}, "surface"),
    ],
)
def test_vibration_above_the_endurance_limit(keys, subject):
    case = node(100.0, vibration={"stress": "600 MPa", **keys})
    assert ("excess_credit", subject) in withheld(case)


def test_an_estimate_does_not_overrule_tests():
    case = node(400.0, part={"material": {"strain_life": TESTS}})
    case["method"] = {"fatigue_curve": "manson"}
    assert withheld(case) == [("excess_credit", "fatigue_curve")]


def test_scaling_far_from_what_was_solved():
    case = node(300.0, 590.0, scaling={"temperature_offset": "-400 K"})
    assert withheld(case) == [("excess_credit", "temperature_offset")]


def test_residual_stress_relaxes_where_the_metal_creeps():
    assert withheld(with_residual(node(300.0, 550.0, **COUNT), -280.0)) == [
        ("excess_credit", "residual")
    ]
    assert withheld(with_residual(node(300.0, 200.0), -280.0)) == []


def test_residual_stress_is_no_more_than_the_yield_strength():
    """A peened node, whose hot yield strength is far below the compression that it is given."""
    case = two_modes(0.0, 390) | {"zones": {"all": {"kind": "fillet", "r": ["0 m", "1 m"]}}}
    case["modes"] |= {"m0": node_modes([(1500.0, 20)])["m0"]}
    case["cycles"]["spin"]["count"] = 10
    found = gtpost.run(with_residual(case, -1400.0))
    (doubt,) = (each for each in found.doubts if each.subject == "residual")
    assert "past its yield strength" in doubt.text


@pytest.mark.parametrize("balanced", [False, True])
def test_residual_stress_is_in_equilibrium(balanced):
    """The field σr = φ/r, σθ = dφ/dr is in equilibrium if φ is 0 at the bore and the rim."""
    grid = models.disk()
    r = grid.points[:, 0]
    grid["stress"] = np.zeros((len(r), 6))
    grid["stress"][:, 0] = (r - 50) * (r - 250) / r if balanced else 0.0
    grid["stress"][:, 2] = 2 * r - 300 if balanced else -200.0
    count = 1.2 * lives_of(models.case(models.disk()), "crack_cycles")
    case = models.case(models.disk(), residual={"data": grid}, cycles={"spin": {"count": count}})
    assert withheld(case) == ([] if balanced else [("excess_credit", "residual")])
    if balanced:
        (credit,) = gtpost.run(case).credits
        assert credit.keys == ("residual",) and credit.check.value == pytest.approx(count / 1.2)


@pytest.mark.parametrize("pressure", [0.0, 100.0])
def test_a_load_that_compresses_the_disk_shows_on_its_surface(pressure):
    """A pressure on the whole surface gives the same compression in every direction."""
    grid = models.disk()
    grid["stress"] = np.tile([-pressure, -pressure, -100.0, 0, 0, 0], (grid.n_points, 1))
    count = 1.2 * lives_of(models.case(models.disk()), "crack_cycles")
    case = models.case(
        models.disk(),
        fields={"clamp": {"data": grid, "kind": "load", "at_rest": True}},
        modes={"base": {"data": models.disk(), "speed": f"{RPM} rpm", "steady": True}},
        cycles={"spin": {"modes": ["rest", "base"], "count": count}},
    )
    assert withheld(case) == ([] if pressure else [("excess_credit", "fields")])
    assert [each.keys for each in gtpost.run(case).credits] == [("fields.clamp",)] * bool(pressure)


def weak_ring(**changes):
    """Return the plain ring, whose yield margin is 1.25 at the bore."""
    material = {"yield_strength": f"{1.25 * BORE_STRESS} MPa"}
    return merged(models.case(models.disk(), part={"material": material}, **COUNT), changes)


def test_a_notch_zone_where_the_mesh_has_no_notch():
    assert withheld(weak_ring(zones=BORE)) == [("notch_zone", "bore")]
    assert withheld(models.case(models.disk(), zones=BORE)) == []


@pytest.mark.parametrize("kind", ["quad4", "quad8", "hex8", "hex20", "tet10"])
@pytest.mark.parametrize("depth", [0.0, 3.0])
def test_a_meshed_notch_is_told_from_a_plain_bore(kind, depth):
    def thickness(r):
        return 20 - 2 * depth * np.exp(-((r - 62) ** 2) / 50)

    solid = kind in models.SOLID
    grid = (
        models.sector(kind, counts=(40, 1, 4), thickness=thickness)
        if solid
        else models.disk(kind, (40, 2), thickness)
    )
    case = weak_ring(zones=BORE, mechanical={"data": grid})
    case["model"] = models.case(grid, 12 if solid else None)["model"]
    assert any(doubt.id == "notch_zone" for doubt in gtpost.run(case).doubts) == (not depth)


def test_a_zone_is_listed_with_its_result_as_body(tmp_path, gtpost_command):
    models.disk().save(tmp_path / "ring.vtu")
    case = weak_ring(zones=BORE | {"rim": {"kind": "fillet", "r": ["240 mm", "250 mm"]}})
    case |= {"mechanical": {"file": "ring.vtu"}, "accepted": {"notch_zone": "A keyway"}}
    path = models.write_toml(tmp_path / "case.toml", case)
    printed = gtpost_command("run", path, "-o", tmp_path, "--no-report")
    assert printed.code == 0 and "The PASS depends on" in printed.out and "1.250" in printed.out
    assert "zones.rim" not in printed.out
    (listed,) = json.loads((tmp_path / "summary.json").read_text(encoding="utf-8"))["credits"]
    assert (listed["keys"], listed["check"]["required"]) == (["zones.bore"], 1.3)
    stored = gtpost.load(tmp_path)
    (credit,) = stored.credits
    assert (credit.check.id, credit.check.value) == ("yield_margin", pytest.approx(1.25))
    assert stored.model.radius[credit.check.index] == pytest.approx(50)


@pytest.mark.parametrize(
    ("key", "case", "without"),
    [
        (
            "scaling.speed_factor",
            node(520.0, scaling={"speed_factor": 0.9}, **COUNT),
            node(520.0, **COUNT),
        ),
        (
            "modes.*.hours",
            two_modes(150.0, 600, hours="100 h"),
            two_modes(150.0, 600),
        ),
        (
            "modes.m1.steady",
            two_modes(150.0, 600, steady=False),
            two_modes(150.0, 600),
        ),
        (
            "creep_onset",
            node(380.0, 415.0, part={"material": {"creep_onset": "420 degC"}}, **COUNT),
            node(380.0, 415.0, **COUNT),
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_credit_has_the_result_of_the_case_without_it(key, case, without):
    (credit,) = gtpost.run(case).credits
    failing = gtpost.run(without)
    assert credit.keys[0].endswith(key) and not failing.credits
    assert (credit.check.id, credit.check.status) == (failing.governing().id, "fail")
    assert credit.check.value == pytest.approx(failing.governing().value)


def test_a_method_is_listed_only_if_it_decides():
    def case(count, **method):
        return models.case(models.disk(), cycles={"spin": {"count": count}}, method=method)

    uniform = lives_of(case(1), "crack_cycles")
    assert not gtpost.run(case(0.99 * uniform, crack_growth="stepwise")).credits
    (credit,) = gtpost.run(case(1.002 * uniform, crack_growth="stepwise")).credits
    assert credit.keys == ("method.crack_growth",) and credit.check.value == pytest.approx(uniform)


def test_credits_that_are_each_enough_are_listed_together():
    scaling = {"thermal_factor": 0.8, "temperature_offset": "-50 K"}
    (credit,) = gtpost.run(node(360.0, 440.0, scaling=scaling, **COUNT)).credits
    assert credit.keys == ("scaling.thermal_factor", "scaling.temperature_offset")


def test_a_credit_without_which_there_is_no_result():
    short = {"unit": "MPa", "temperature": [20, 100], "values": [720, 700]}
    part = {"extrapolate": True, "material": {"yield_strength": short}}
    (credit,) = gtpost.run(node(300.0, 120.0, part=part)).credits
    assert credit.check is None and "ends at 100 °C" in credit.reason


@pytest.mark.parametrize("command", ["run", "sweep", "crack", "risk"])
def test_a_bare_acceptance_lists_each_doubt_that_it_covers(tmp_path, gtpost_command, command):
    hot_disk(200.0).save(tmp_path / "ring.vtu")
    modes = {
        name: {"file": "ring.vtu", "speed": f"{0.8 * RPM} rpm", "steady": True}
        for name in ("one", "two")
    }
    case = models.case("ring.vtu", modes=modes, cycles={"spin": {"modes": ["rest", *modes]}})
    case |= {"accepted": {"balance": "Report 114"}, "sweep": {"speed_factor": [0.9, 1.0]}}
    case["risk"] = {"anomalies": "hard_alpha_2001", "target": 1e-3, "accuracy": "20 %"}
    path = models.write_toml(tmp_path / "case.toml", case)
    out = gtpost_command(command, path, *(["--no-report"] if command != "crack" else [])).out
    assert out.count("Report 114") == 1 and "this covers: 2" in out
    assert all(f"balance.{name} – " in out for name in modes) and "as it would at 9,000" in out
