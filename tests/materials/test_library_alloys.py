"""The alloys of the library on a disk, and their stand-ins."""

import numpy as np
import pytest
from scipy.optimize import brentq

import gtpost
from gtpost.language import retold, speaking
from gtpost.materials.keys import STAND_IN_FACTORS, MaterialFile
from gtpost.materials.lookup import find_material, library
from gtpost.materials.stand_ins import at_its_worst, stand_ins
from support import models
from support.models import value


def on_a_disk(material, temperature, rpm, count=1000):
    """The closed-form ring, at the material's density. Also the hoop stress at its bore."""
    scale = find_material(material).density / 7.85e-9 * (rpm / models.RPM) ** 2
    grid = models.disk()
    grid.point_data["stress"] *= scale
    case = models.case(
        grid,
        part={"nominal_speed": f"{rpm} rpm", "trip_speed": f"{1.1 * rpm} rpm"},
        mechanical={"temperature": f"{temperature} degC"},
        cycles={"spin": {"count": count, "duration": f"{1e5 / count} h"}},
    )
    case["part"]["material"] = material
    return gtpost.run(case), scale * models.BORE_STRESS


def standing_in(assessment):
    return {d.subject: d.withholds for d in assessment.doubts if d.id == "stand_in"}


def test_r2ma_gives_a_full_verdict_where_it_creeps():
    assessment, bore = on_a_disk("Р2МА", 500, 5000)
    assert assessment.verdict == "pass"
    assert value(assessment, "yield_margin") == pytest.approx(400 * 490 / 500 / bore)
    assert value(assessment, "creep_margin") == pytest.approx(220 / bore)
    marked = ("reduction_of_area", "fracture_toughness", "paris")
    assert standing_in(assessment) == dict.fromkeys(marked, False)


def test_titanium_gives_a_full_verdict_on_the_minima_of_thick_bar():
    assessment, bore = on_a_disk("Ti-6Al-4V", 20, 9000)
    assert assessment.verdict == "pass"
    assert value(assessment, "yield_margin") == pytest.approx(786 / bore)
    assert assessment.model.materials[0].at("ultimate_strength", 20) == 862
    # Cold, the values measured cold are its own.
    assert standing_in(assessment) == {"fracture_toughness": False}


@pytest.mark.parametrize(
    ("temperature", "verdict", "withheld"),
    [(240, "pass", None), (260, "incomplete", True), (350, "incomplete", None)],
)
def test_titanium_has_no_verdict_near_its_chosen_creep_onset(temperature, verdict, withheld):
    assessment, _ = on_a_disk("Ti-6Al-4V", temperature, 8000)
    assert (assessment.verdict, standing_in(assessment).get("creep_onset")) == (verdict, withheld)


def test_inconel_718_lacks_only_crack_growth_and_a_user_can_add_it():
    assessment, bore = on_a_disk("inconel_718", 593, 8000)
    missing = {key for check in assessment.checks for key in check.missing}
    assert (assessment.verdict, missing) == (
        "incomplete",
        {'paris in a material with extends = "inconel_718"'},
    )
    # The last segment in logarithms, one decade on.
    assert value(assessment, "creep_margin") == pytest.approx(685**2 / 794 / bore)
    own = {"extends": "inconel_718", "source": "A test", "paris": models.STEEL["paris"]}
    assert on_a_disk(own, 593, 8000)[0].verdict == "pass"


def test_inconel_718_still_runs_as_hot_as_its_strengths_go():
    assessment, _ = on_a_disk("inconel_718", 700, 4000)
    assert {"rupture_strength", "fracture_toughness"} <= standing_in(assessment).keys()


def test_the_rupture_table_of_718_is_the_handbooks_equation():
    """MIL-HDBK-5J, figure 6.3.5.1.7(e), in °R and ksi."""
    table = library()["inconel_718"].given.rupture_strength
    for celsius, row in zip(table.temperature, table.values, strict=True):
        for hours, stress in zip(table.hours, row, strict=True):
            constant = 186.27 - 0.01778 * 1.8 * (celsius + 273.15) - np.log10(hours)
            root = brentq(np.poly1d([-28.65, 146.28, -255.25, constant]), 1, 3)
            assert stress == pytest.approx(6.894757 * 10**root, abs=2)


def test_a_stand_in_withholds_exactly_where_its_factor_would_fail_the_part():
    """Paris's life is inverse in c, so the law's factor of 3 is a third of the cycles."""
    law = {**models.STEEL["paris"], "stand_in": "another steel"}
    steel = {**models.STEEL, "paris": law}
    life = value(on_a_disk(steel, 20, 9000)[0], "crack_cycles")
    for share, verdict in ((0.33, "pass"), (0.34, "incomplete"), (1.01, "fail")):
        assessment, _ = on_a_disk(steel, 20, 9000, int(share * life))
        assert (assessment.verdict, standing_in(assessment)) == (verdict, {"paris": share > 1 / 3})


def test_a_marginal_disk_of_r2ma_is_withheld_and_can_be_accepted(tmp_path):
    life = value(on_a_disk("r2ma", 20, 8000)[0], "crack_cycles")
    assessment, _ = on_a_disk("r2ma", 20, 8000, int(life / 2))
    assert assessment.verdict == "incomplete"
    assert standing_in(assessment) == {"fracture_toughness": False, "paris": True}
    gtpost.save(assessment, tmp_path, report=False)
    (doubt,) = (each for each in gtpost.load(tmp_path).doubts if each.subject == "paris")
    assert "martensitic steels" in doubt.text and "3 times as fast, it fails" in doubt.text
    with speaking("ru"):
        assert "заимствованное" in retold(doubt.text)


@pytest.mark.parametrize(("key", "factor"), [("ultimate_strength", 1.25), ("density", 1.05)])
@pytest.mark.parametrize("share", [0.998, 1.002])
def test_a_stand_in_that_only_burst_reads_is_tried(key, factor, share):
    """Burst speed goes with √(σu/ρ), and 1.45 is required."""
    ultimate = 880 * factor * (share * 1.45 / models.RING_BURST) ** 2
    case = models.case(models.disk())
    steel, case["cycles"] = case["part"]["material"], {}
    steel["ultimate_strength"] = {"unit": "MPa", "values": [ultimate]}
    steel["density"] = {"unit": "kg/m^3", "values": [7850]}
    steel[key]["stand_in"] = "another steel"
    assert standing_in(gtpost.run(case)) == {key: share < 1}


def test_a_stand_in_that_no_check_reads_is_no_doubt():
    steel = dict(models.STEEL)
    steel["rupture_strength"] = {**steel["rupture_strength"], "stand_in": "another steel"}
    assert not standing_in(on_a_disk(steel, 20, 9000)[0])


def test_every_property_has_a_factor_and_a_worse_value():
    others = {"extends", "without", "stand_in", "name", "aliases", "material_class", "source"}
    others |= {"basis", "creep_onset_note", "replaced_curves"}
    assert set(STAND_IN_FACTORS) == MaterialFile.model_fields.keys() - others
    steel = find_material(
        {"extends": str(models.ROOT / "configs/illustrative_steel.toml"), "stand_in": "a steel"}
    )
    marked = stand_ins(steel)
    assert len(marked) == len(steel.curves)
    for each in (each for each in marked if each.key != "paris"):
        before, after = (m.at(each.key, 400) for m in (steel, at_its_worst(steel, each)))
        ratio = np.exp(after - before) if each.key in steel.families else after / before
        raised = each.key in ("density", "poisson_ratio")
        assert ratio == pytest.approx(each.factor if raised else 1 / each.factor)


def test_show_and_the_page_mark_each_stand_in(tmp_path, gtpost_command):
    shown = gtpost_command("materials", "show", "r2ma", "-o", tmp_path).out
    for text in (shown, (tmp_path / "material.html").read_text(encoding="utf-8")):
        assert "fracture_toughness is a stand-in: ASTM A470" in text
        assert "paris (stand-in)" in text and "modulus (stand-in)" not in text
