"""Realistic rotors, solved by CalculiX. Each expected value is a hand integral over the mesh, or
comes from another solution of the same rotor, as the test says."""

import pytest

import gtpost
from support import models
from support.cases import solved_case
from support.rotors import margins


def run(folder, case="case"):
    return gtpost.run(solved_case(folder) / f"{case}.toml")


def open_doubts(assessment):
    return [doubt.id for doubt in assessment.doubts if doubt.withholds]


@pytest.mark.parametrize(
    ("folder", "case", "by_hand", "verdict"),
    [
        ("drum_bursts_as_one_disk", "case", [1.670, 1.433, 1.659], "fail"),
        ("bladed_sector_is_refused", "right", [2.08], "incomplete"),
        ("cover_plate_counted_twice", "case", [1.840], "pass"),
        ("cover_plate_counted_twice", "as_init_wrote", [1.840], "pass"),
        ("cover_plate_counted_twice", "as_the_doubt_says", [1.840], "pass"),
        ("excluded_blade_set_fails_burst", "case", [2.042], "incomplete"),
    ],
)
def test_the_burst_margins(folder, case, by_hand, verdict):
    found = run(folder, case)
    assert list(margins(found).values()) == pytest.approx(by_hand, rel=1.5e-3)
    assert found.verdict == verdict
    # The two sectors have coarse tetrahedra at a notch whose crack life has little reserve.
    assert verdict != "incomplete" or set(open_doubts(found)) == {"coarse_mesh"}


def test_a_blade_that_is_a_region_loads_its_disk():
    """By hand 1.423, with the attachment's hoop strength. The case excludes that."""
    found = run("blade_in_regions_drops_out_of_burst")
    assert list(margins(found).values()) == pytest.approx([1.407], rel=1.5e-3)
    assert found.verdict == "fail"


def test_a_separate_blade_is_not_held_to_the_sector_count():
    assert list(margins(run("bladed_sector_is_refused")).values()) == pytest.approx([2.08], 1.5e-3)
    with pytest.raises(gtpost.InputError, match="Set sectors = 24"):
        run("bladed_sector_is_refused", "sectors_50")


def test_steam_pressure_balances():
    found = run("steam_pressure_breaks_balance")
    assert found.verdict == "pass" and found.balance["base"] == pytest.approx(1, abs=0.01)


def test_a_rim_that_bends_over_a_large_hole_is_seen():
    """The plastic solution collapses at 1.89."""
    found = run("burst_misses_rim_bridge")
    assert found.limit_speeds[0].speed == pytest.approx(1.89, rel=0.01)
    assert models.warned(found, "the metal between the holes or slots of body bends")


@pytest.mark.parametrize(
    ("folder", "doubt"),
    [
        ("bonded_seat_in_tension", "bonded_seat"),
        ("fit_counted_twice_as_residual", "field_kind"),
        ("two_lands_one_joint", "loose_joint"),
    ],
)
def test_a_seat_that_would_open_withholds(folder, doubt):
    found = run(folder)
    assert found.verdict == "incomplete" and doubt in open_doubts(found)


def test_each_land_lets_go_at_its_own_speed():
    """By the solver, one opens near 5,340 rpm."""
    joints = [joint for joint in run("two_lands_one_joint").joints if joint.mode == "mechanical"]
    (slow, fast), (still_tight, _) = sorted(joint.lets_go_rpm for joint in joints)
    assert slow < 5340 <= fast < 6001 and still_tight > 6600


def test_heat_loosens_a_fit_of_two_metals():
    """By hotter solutions, it is free at the trip speed about 95 K higher."""
    limit = gtpost.limits(solved_case("limits_heat_loosens_fit") / "case.toml")
    assert limit["temperature_offset"].value == pytest.approx(95, abs=3)
