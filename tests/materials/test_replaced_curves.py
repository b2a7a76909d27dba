"""One value in place of an inherited curve. Expected values are the curves' own, by hand."""

import numpy as np
import pytest

import gtpost
from gtpost.language import retold, speaking
from gtpost.materials.lookup import find_material
from gtpost.materials.rescaled_tables import quantity
from gtpost.materials.stand_ins import at_its_worst, stand_ins
from support import models
from support.models import write_toml
from support.stand_ins import break_even_of, on_a_ring, ring_case, stand_in

BASE = str(models.ROOT / "configs/illustrative_steel.toml")
# Cold, it gives the ring a yield margin of 1.4. The base falls from 720 to 620 MPa at 400 °C.
COLD = 1.4 * models.BORE_STRESS
CERTIFIED = {"extends": BASE, "source": "A certificate", "yield_strength": f"{COLD} MPa"}
LAW = {"length_unit": "m", "intensity_unit": "MPa*m^0.5"}


def tried(material, key):
    (each,) = (each for each in stand_ins(material) if each.key == key and each.trend)
    return at_its_worst(material, each)


def test_a_certificate_on_hot_metal_is_withheld_and_stays_so_when_stored(tmp_path, gtpost_command):
    found = on_a_ring(CERTIFIED, 362)
    doubt = stand_in(found, "yield_strength")
    assert models.value(found, "yield_margin") == pytest.approx(1.4)
    assert (found.verdict, doubt.withholds) == ("incomplete", True)
    assert 'replaces a curve of "Illustrative steel"' in doubt.text and "362 °C" in doubt.text
    # At 362 °C the base has 630 MPa.
    assert f"yield margin {1.4 * 630 / 720:.2f}"[:-1] in doubt.outcome
    assert break_even_of(doubt) == pytest.approx(1.3 / 1.4, abs=0.003)

    gtpost.save(found, tmp_path, report=False)
    stored = gtpost.load(tmp_path)
    assert stored.verdict == "incomplete"
    with speaking("ru"):
        assert "заменившее" in retold(stand_in(stored, "yield_strength").text)
    worse = tried(stored.model.materials[0], "yield_strength")
    assert worse.at("yield_strength", 362) == pytest.approx(COLD * 630 / 720)
    assert gtpost_command("explain", tmp_path, "--node", 1).code == 0


@pytest.mark.parametrize(("temperature", "warned"), [(20, False), (40, False), (150, True)])
def test_a_cold_part_is_not_bothered_and_a_warm_one_with_reserve_passes(temperature, warned):
    found = on_a_ring(CERTIFIED, temperature)
    assert (found.verdict, stand_in(found, "yield_strength") is not None) == ("pass", warned)


def test_a_hot_value_holds_near_its_own_temperature():
    point = {"unit": "MPa", "temperature": [362], "values": [COLD]}
    found = on_a_ring(CERTIFIED | {"yield_strength": point}, 362)
    assert (found.verdict, stand_in(found, "yield_strength")) == ("pass", None)


def test_a_table_of_one_cold_point_is_tried_where_it_is_extended():
    point = {"unit": "MPa", "temperature": [20], "values": [COLD]}
    found = on_a_ring(CERTIFIED | {"yield_strength": point}, 362, part={"extrapolate": True})
    assert stand_in(found, "yield_strength").withholds


def test_a_hot_toughness_is_a_stand_in_on_colder_metal(tmp_path):
    rising = {"unit": "MPa*m^0.5", "temperature": [20, 300], "values": [22, 110]}
    base = write_toml(tmp_path / "base.toml", models.STEEL | {"fracture_toughness": rising})
    point = {"unit": "MPa*m^0.5", "temperature": [300], "values": [110]}
    heir = {"extends": str(base), "source": "A test", "fracture_toughness": point}
    assert on_a_ring(str(base), 20).verdict == "fail"
    doubt = stand_in(on_a_ring(heir, 20), "fracture_toughness")
    assert doubt.withholds and "outside 280 to 320 °C is over" in doubt.outcome


def test_past_the_end_of_the_curve_there_is_no_trend_to_try(tmp_path):
    short = {"unit": "MPa", "temperature": [20, 200], "values": [720, 700]}
    base = write_toml(tmp_path / "base.toml", models.STEEL | {"yield_strength": short})
    doubt = stand_in(on_a_ring(CERTIFIED | {"extends": str(base)}, 362), "yield_strength")
    assert doubt.withholds and "ends at 200 °C" in doubt.outcome


def test_the_curve_is_remembered_through_a_chain_until_another_takes_its_place(tmp_path):
    heat = str(write_toml(tmp_path / "heat.toml", CERTIFIED))
    for own, cold in (({}, COLD), ({"yield_strength": "500 MPa"}, 500)):
        worse = tried(find_material({"extends": heat, **own}), "yield_strength")
        assert worse.at("yield_strength", 400) == pytest.approx(cold * 620 / 720)
        assert worse.at("yield_strength", 40) == pytest.approx(cold)
    flat = {"unit": "MPa", "temperature": [20, 400], "values": [500, 500]}
    for own in ({"yield_strength": flat}, {"without": "yield_strength"}):
        assert not stand_ins(find_material({"extends": heat, **own}))


def test_where_the_curve_was_a_stand_in_the_one_value_is_one_too():
    alloy = find_material({"extends": "inconel_718", "fracture_toughness": "100 MPa*m^0.5"})
    found = [each for each in stand_ins(alloy) if each.key == "fracture_toughness"]
    assert [(each.above, bool(each.trend)) for each in found] == [(40, True), (538, False)]


def rows(key, axis, *values, unit="MPa", temperature=(20, 300)):
    return {"unit": unit, "temperature": list(temperature), key: axis, "values": list(values)}


def creep(*values, temperature=(20, 300)):
    return [
        rows("hours", [10, 1e3], *(np.array(values) * more).tolist(), temperature=temperature)
        | {"strain": strain}
        for strain, more in (("0.2 %", 1), ("1 %", 1.2))
    ]


PARIS = LAW | {"temperature": [20, 300], "c": [1e-12, 1e-12], "m": [3, 3.5]}
IN_MM = {"length_unit": "mm", "intensity_unit": "MPa*mm^0.5", "c": 2e-13, "m": 2.8}
STRAIN_LIFE = rows("cycles", [1e2, 1e6], [4, 0.4], [2, 0.2], unit="%")
STRESS_LIFE = {"unit": "MPa", "a": 9, "b": 0.007, "stress_ratio": 0}
# At 1,000 h it is read at P = 23 T, and ln σ falls by ln 4 over 8,000.
PARAMETER = {"constant": 20, "parameter": [6000, 14000], "unit": "MPa", "values": [800, 200]}
ONE_ROW = rows("hours", [10, 1e3], [900, 700], temperature=[20])


@pytest.mark.parametrize(
    ("base", "own", "x", "ratio"),
    [
        ({}, {"modulus": "200 GPa"}, 1, 1 - 40 / 210 * 280 / 580),
        # At ΔK = 16 MPa·√m, half a unit of m is a factor of four.
        ({"paris": PARIS}, {"paris": IN_MM}, 16 * 1e3**0.5, 4),
        ({"paris": PARIS}, {"crack_growth": IN_MM | {"law": "paris"}}, 16 * 1e3**0.5, 4),
        (
            {"stress_strain": {"unit": "MPa", "temperature": [20, 300], "k": 900, "n": [0.1, 0.2]}},
            {"stress_strain": {"unit": "ksi", "k": 150, "n": 0.08}},
            0.01,
            0.01**0.1,
        ),
        ({"strain_life": STRAIN_LIFE}, {"stress_life": STRESS_LIFE}, 1e4, 0.5),
        (
            {"stress_life": STRESS_LIFE | {"temperature": [20, 300], "b": [0.006, 0.008]}},
            {"strain_life": rows("cycles", [1e3, 1e7], [3, 0.3], unit="%", temperature=[20])},
            1e4,
            0.75,
        ),
        (
            {"rupture_strength": rows("hours", [100, 1e4], [800, 400], [400, 50])},
            {"rupture_strength": ONE_ROW},
            1e3,
            0.25,
        ),
        (
            {"rupture_strength": None}
            | {"larson_miller": PARAMETER | {"highest_temperature": "300 degC"}},
            {"rupture_strength": ONE_ROW},
            1e3,
            4 ** (-23 * 280 / 8000),
        ),
        (
            {"creep_strength": creep([500, 400], [300, 240])},
            {"creep_strength": creep([700, 600], temperature=[20])},
            100,
            0.6,
        ),
    ],
)
def test_every_form_follows_the_trend_of_every_form(base, own, x, ratio, tmp_path):
    path = write_toml(tmp_path / "base.toml", models.merged(models.STEEL, base))
    heir, (key,) = find_material({"extends": str(path), **own}), own
    at = np.array([20.0, 39.0, 300.0]), np.log([x])
    pairs = zip(heir.given.tables[key], tried(heir, key).given.tables[key], strict=True)
    for given, worse in pairs:
        assert (quantity(worse, *at) / quantity(given, *at))[:, 0] == pytest.approx([1, 1, ratio])


def test_a_shaft_is_tried_at_its_own_temperature():
    """τ = 16 M/(π D³) is 100 MPa, and the margin of 4 is met by the cold value alone."""
    shaft = {"diameter": "100 mm", "torque": f"{100 * np.pi * 100**3 / 16} N*mm"}
    shaft["bending_moment"] = "1 N*m"

    def run(temperature, strength):
        own = CERTIFIED | {"yield_strength": f"{strength} MPa"}
        keys = shaft | {"temperature": f"{temperature} degC", "material": own}
        return on_a_ring(BASE, 20, shafts={"end": keys})

    required = run(20, 900).governing("shaft_torsion_margin").required
    assert run(30, 105 * required).verdict == "pass"
    doubt = stand_in(run(400, 105 * required), "yield_strength")
    assert doubt.withholds and break_even_of(doubt) == pytest.approx(1 / 1.05, abs=0.003)


@pytest.mark.parametrize(
    ("temperature", "verdict"), [(20, "pass"), (100, "pass"), (400, "incomplete")]
)
def test_an_endurance_limit_from_a_cold_test_is_tried_on_a_hot_part(temperature, verdict):
    """With no mean stress the margin is 440/200 when cold, and 7/8 of it at 400 °C."""
    part = {
        "material": {"extends": BASE, "source": "A test", "endurance_limit": "440 MPa"},
        "temperature": f"{temperature} degC",
        "required_margin": 2.0,
        "modes": {"run": {"amplitude": "200 MPa"}},
    }
    found = gtpost.endurance(part)
    doubt = stand_in(found, "endurance_limit")
    assert (found.verdict, doubt is None) == (verdict, temperature == 20)
    if verdict != "pass":
        assert f"{1.1 * 7 / 8:.2f}" in doubt.outcome
        assert break_even_of(doubt) == pytest.approx(1 / 1.1, abs=0.003)
        accepted = {"stand_in": {"endurance_limit": "Report 114"}}
        assert gtpost.endurance(part | {"accepted": accepted}).verdict == "pass"


def test_a_region_is_tried_at_its_own_nodes():
    """The hub, out to r = 90 mm, is of the certified steel."""

    def run(temperature):
        hub = {"r": ["0 mm", "90 mm"], "material": CERTIFIED}
        return stand_in(on_a_ring(BASE, temperature, regions={"hub": hub}), "yield_strength")

    assert run(lambda r: np.where(r > 120, 362, 30)) is None
    assert run(362).withholds


def test_a_sweep_withholds_its_hot_points_and_seeks_no_break_even(tmp_path):
    case = ring_case(BASE, 20)
    own = str(write_toml(tmp_path / "heat.toml", CERTIFIED))
    case["sweep"] = {"material": [BASE, own], "temperature_offset": ["0 K", "342 K"]}
    found = gtpost.sweep(case, tmp_path / "sweep", report=False)
    assert sorted(found.verdicts) == ["incomplete", "pass", "pass", "pass"]
    (doubt,) = (each for each in found.doubts if each.id == "stand_in")
    assert "it fails" in doubt.text and "holds while" not in doubt.text


@pytest.mark.parametrize(("temperature", "warned"), [(90, False), (200, True)])
def test_one_strength_with_no_curve_behind_it_is_only_a_warning(temperature, warned):
    found = on_a_ring(models.STEEL | {"yield_strength": f"{COLD} MPa"}, temperature)
    assert found.verdict == "pass"
    subjects = [d.subject for d in found.doubts if d.id == "extended_data"]
    assert subjects == ["yield_strength"] * warned


@pytest.mark.parametrize("given", [{"modulus": "200 GPa"}, {"modulous": 1}, {"name": "A"}])
def test_replaced_curves_that_are_no_curves_are_refused(given):
    with pytest.raises(gtpost.InputError, match="replaced_curves: gtpost writes it"):
        find_material({"replaced_curves": given})
