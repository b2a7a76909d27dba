"""A material that extends another."""

import pytest

import gtpost
from gtpost.materials.lookup import find_material
from gtpost.materials.stand_ins import stand_ins
from gtpost.materials.unlikely_values import doubts_of
from support import models
from support.models import write_toml

OWN = {"extends": "r2ma", "source": "Report 12"}


def marks(material):
    return {each.key: each for each in stand_ins(material) if not each.trend}


def test_an_own_value_sheds_the_source_and_the_mark_of_the_one_it_replaces():
    steel = find_material(OWN | {"fracture_toughness": "95 MPa*m^0.5"})
    given = steel.given
    assert steel.at("fracture_toughness", 20) == pytest.approx(95 * 1e3**0.5)
    assert given.fracture_toughness.source is given.fracture_toughness.inherited_from is None
    assert marks(steel).keys() == {"paris", "reduction_of_area"}
    assert (given.source, given.basis, given.aliases) == ("Report 12", None, None)
    assert "Barsom" in given.paris.source and given.paris.inherited_from.startswith("Р2МА")
    assert steel.name.endswith("(extended)") and given.material_class == "pearlitic_steel"


def test_no_source_is_lent_in_either_direction(tmp_path):
    write_toml(tmp_path / "base.toml", {"modulus": "200 GPa"})
    heir = find_material({"extends": "base.toml", "source": "Report 12"}, tmp_path / "case.toml")
    assert ['"base" names no source' in doubt.text for doubt in doubts_of(heir)] == [True]
    assert [d.id for d in doubts_of(find_material({"extends": "r2ma"}))] == ["material_source"]


def test_one_form_of_a_property_displaces_the_other_and_without_removes():
    curve = {"constant": 20, "parameter": [16000, 21000], "unit": "MPa", "values": [600, 140]}
    curve["highest_temperature"] = "600 degC"
    given = find_material(OWN | {"larson_miller": curve, "without": "paris"}).given
    assert given.larson_miller and not given.rupture_strength and not given.paris


@pytest.mark.parametrize(
    ("own", "onset"), [({"creep_onset": "320 degC"}, 320), ({"class": "other"}, None)]
)
def test_the_note_on_a_creep_onset_goes_with_it(own, onset):
    alloy = find_material({"extends": "ti64", **own})
    assert alloy.given.creep_onset == onset and "creep_onset" not in marks(alloy)


def test_a_whole_base_may_be_a_stand_in_and_no_earlier_mark_is_softened():
    mark = {"of": "a near grade", "factor": 1.2}
    found = marks(find_material(OWN | {"stand_in": mark, "modulus": "210 GPa"}))
    assert "modulus" not in found and found["yield_strength"].factor == 1.2
    assert (found["paris"].factor, found["reduction_of_area"].above) == (3, -float("inf"))


def test_a_chain_reads_each_path_from_its_own_file_and_results_outlive_them(tmp_path):
    (tmp_path / "firm").mkdir()
    table = tmp_path / "firm/tensile.csv"
    table.write_text("T (degC),yield (MPa)\n20,600\n400,500\n")
    base = write_toml(tmp_path / "firm/base.toml", OWN | {"yield_strength": {"file": table.name}})
    heat = write_toml(tmp_path / "heat.toml", {"extends": "firm/base.toml", "source": "Heat 7"})
    steel = find_material(heat)
    assert steel.paths == (heat, base, table, find_material("r2ma").path)
    assert steel.given.yield_strength.source == "Report 12"

    assessment = gtpost.run(models.case(models.disk(), part={"material": str(heat)}))
    assert models.value(assessment, "yield_margin") == pytest.approx(600 / models.BORE_STRESS)
    gtpost.save(assessment, tmp_path / "out", report=False)
    for path in (heat, base, table):
        path.unlink()
    assert (
        gtpost.load(tmp_path / "out").model.materials[0].given.as_table() == steel.given.as_table()
    )


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"extends": "r2m"}, 'own.toml, extends: "r2m" is no file.*Did you mean "r2ma"'),
        ({"extends": "own.toml"}, "would extend itself"),
        ({"extends": "loop.toml"}, "loop.toml, extends: .*own.toml would extend itself"),
        ({"extends": ["r2ma"]}, "extends: must be text"),
        ({"extend": "r2ma"}, 'Did you mean "extends"'),
        (OWN | {"without": "pariss"}, 'has no pariss. Did you mean "paris"'),
        (OWN | {"modulus": {"values": [200]}}, "own.toml, modulus.unit: this key is required"),
        ({"without": "paris"}, "only beside extends"),
        ({"stand_in": "a steel"}, "Put it in the property's table"),
        (OWN | {"stand_in": True}, "must say whose value it is"),
        (OWN | {"stand_in": {"of": "a steel", "factor": 0.5}}, "factor: must be above 1"),
    ],
)
def test_a_fault_names_its_file_and_key(keys, words, tmp_path):
    write_toml(tmp_path / "loop.toml", {"extends": "own.toml"})
    with pytest.raises(gtpost.InputError, match=words):
        find_material(write_toml(tmp_path / "own.toml", keys))


def test_a_material_inside_a_case_starts_at_its_folder_and_every_file_is_hashed(tmp_path):
    table = tmp_path / "tensile.csv"
    table.write_text("T (degC),yield (MPa)\n20,600\n400,500\n")
    base = write_toml(tmp_path / "base.toml", OWN)
    models.disk().save(tmp_path / "disk.vtu")
    case = models.case("disk.vtu")
    case["part"]["material"] = {"extends": base.name, "yield_strength": {"file": table.name}}
    inputs = gtpost.run(write_toml(tmp_path / "case.toml", case)).model.inputs
    assert {str(table), str(base), str(find_material("r2ma").path)} <= inputs.keys()
