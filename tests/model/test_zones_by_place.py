"""Zones by distance, angle and cylinder, against the same bounds worked out here."""

import numpy as np
import pytest

import gtpost
from gtpost.errors import InputError
from support import models

SECTOR = models.sector("hex8", 12, (20, 2, 6))
X, Z, Y = SECTOR.points.T
R = np.hypot(X, Y)


def chosen(grid=SECTOR, sectors=12, **bounds):
    case = models.case(grid, sectors, zones={"a": {"kind": "fillet", **bounds}})
    return gtpost.run(case).model.zones[-1].nodes


def mm(*values):
    return [f"{value} mm" for value in values]


def test_a_ball_goes_on_beyond_the_sectors_side():
    image = 150 * np.array([np.cos(np.pi / 6), 0, np.sin(np.pi / 6)])
    gaps = [np.linalg.norm(SECTOR.points - centre, axis=1) for centre in ([150, 0, 0], image)]
    expected = np.min(gaps, axis=0) <= 20 + 1e-9
    assert np.array_equal(chosen(near={"point": mm(150, 0, 0), "within": "2 cm"}), expected)
    node = int(np.argmin(gaps[0])) + 1
    assert np.array_equal(chosen(near={"node": node, "within": "20 mm"}), expected)


def test_a_circle_round_the_axis():
    near = {"r": "150 mm", "z": "10 mm", "within": "12 mm"}
    assert np.array_equal(chosen(near=near), np.hypot(R - 150, Z - 10) <= 12)


def test_angles_turn_right_handed_about_the_axis_from_x():
    """About y, x turns towards −z."""
    expected = (np.degrees(np.arctan2(Y, X)) > 9.99) & (R < 100.01)
    for angle in (["-30 deg", "-10°"], ["5.7 rad", "350 deg"]):
        assert np.array_equal(chosen(angle=angle, r=mm(0, 100)), expected)


def test_a_cylinder_has_ends():
    cylinder = {"start": mm(150, 0, 30), "end": mm(150, 50, 30), "diameter": "44 mm"}
    assert np.array_equal(chosen(cylinder=cylinder), (np.hypot(X - 150, Y - 30) <= 22) & (Z >= 0))


def test_a_feature_or_a_set_with_a_depth_round_it(tmp_path):
    samples = models.ROOT / "sample_models"
    common = {
        "model": {"mesh": str(samples / "bolted_sector.inp.gz"), "symmetry_plane": "0 mm"},
        "mechanical": {"step": 1},
    }
    zones = {
        "found": {"kind": "fillet", "near": {"feature": "hole", "r": "0.2 m", "within": "0 mm"}},
        "set": {"kind": "fillet", "near": {"node_set": "hole", "within": "4 mm"}},
    }
    found = gtpost.run(models.case(samples / "bolted_sector.frd.gz", 24, zones=zones, **common))
    (_, wall, wider), points = found.model.zones, found.mesh.points
    from_axis = np.hypot(points[:, 0] - 200, points[:, 2])
    assert np.array_equal(wall.nodes, from_axis < 11.01)
    assert 22 < from_axis[wider.nodes].max() <= 26 and wider.nodes[from_axis < 22].all()
    gtpost.save(found, tmp_path, report=False)
    assert gtpost.load(tmp_path).model.case.keys.zones == found.model.case.keys.zones


def test_a_region_takes_the_same_bounds(tmp_path):
    regions = {"half": {"angle": ["-15 deg", "0 deg"], "r": mm(200, 250)}}
    found = gtpost.run(models.case(SECTOR, 12, regions=regions))
    assert found.model.parts[0].elements.sum() == 5 * 2 * 3
    gtpost.save(found, tmp_path, report=False)
    assert gtpost.load(tmp_path).model.case.keys.regions["half"].angle == [-15, 0]


@pytest.mark.parametrize(
    ("bounds", "words"),
    [
        ({"near": {"feature": "hole", "r": "50 mm", "within": "1 mm"}}, "no hole at r = 50"),
        ({"near": {"feature": "hole", "within": "1 mm"}}, "near.r: is required"),
        ({"near": {"r": "60 mm", "within": "1 mm"}}, "near.z: is required"),
        ({"near": {"node": 99999, "within": "1 mm"}}, "no node 99999"),
        ({"near": {"node": 1, "instance": "A", "within": "1 mm"}}, 'no instance "A"'),
        ({"near": {"node": 1, "point": mm(0, 0, 0), "within": "1 mm"}}, "in place of point"),
        ({"near": {"point": mm(0, 0, 0), "within": "1 mm"}}, "holds no node"),
        ({"near": {"node_set": "A", "within": "1 mm"}}, 'no node set "A"'),
        ({"angle": [0, 10]}, "with its unit"),
        ({"angle": ["350 deg", "10 deg"]}, "must rise"),
        ({"angle": ["10 deg", "20 deg"]}, "spans the angles -30 to"),
        (
            {"cylinder": {"start": mm(1, 1, 1), "end": mm(1, 1, 1), "diameter": "1 mm"}},
            "same point",
        ),
    ],
)
def test_bounds_that_choose_nothing_say_why(bounds, words):
    with pytest.raises(InputError, match=rf"zones\.a.*{words}"):
        chosen(**bounds)


def test_a_section_has_no_angles():
    with pytest.raises(InputError, match="only to a 3D model"):
        chosen(models.disk(), None, angle=["0 deg", "5 deg"])


RINGS = [
    {"r": "100 mm", "z": "10 mm", "within": "12 mm"},
    {"r": "200 mm", "z": "-10 mm", "within": "25 mm"},
]


def test_a_list_is_the_union_of_its_entries_each_with_its_own_reach():
    expected = (np.hypot(R - 100, Z - 10) <= 12) | (np.hypot(R - 200, Z + 10) <= 25)
    assert np.array_equal(chosen(near=RINGS), expected)
    assert np.array_equal(chosen(near=RINGS, r=mm(0, 200)), expected & (R < 200.01))


@pytest.mark.parametrize(("near", "form"), [(RINGS, list), (RINGS[0], dict)])
def test_near_is_stored_in_the_form_that_it_was_given(near, form, tmp_path):
    found = gtpost.run(models.case(SECTOR, 12, zones={"a": {"kind": "fillet", "near": near}}))
    gtpost.save(found, tmp_path, report=False)
    keys = gtpost.load(tmp_path).model.case.keys
    assert keys.zones == found.model.case.keys.zones
    assert isinstance(keys.as_table()["zones"]["a"]["near"], form)


@pytest.mark.parametrize(
    ("second", "words"),
    [
        ({"r": "60 mm", "within": "1 mm"}, r"near \(entry 2\)\.z: is required"),
        ({"r": "60 mm", "z": "0 mm", "withn": "1 mm"}, r"near \(entry 2\).*within"),
        ({"node_set": "A", "within": "1 mm"}, 'entry 2 of near: the mesh has no node set "A"'),
        ({"point": mm(0, 0, 0), "within": "1 mm"}, "entry 2 of near: nothing of the mesh"),
    ],
)
def test_a_faulty_entry_of_a_list_is_named(second, words):
    with pytest.raises(InputError, match=rf"zones\.a.*{words}"):
        chosen(near=[RINGS[0], second])


def test_an_empty_list_does_not_stand_for_everywhere():
    with pytest.raises(InputError, match=r"zones\.a\.near: is an empty list"):
        chosen(near=[], r=mm(0, 200))
