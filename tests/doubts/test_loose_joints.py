"""A fit that has let go where the rotor runs, against Lamé's ring."""

import numpy as np
import pytest

import gtpost
from support import models
from support.fits import LETS_GO, PRESSURE, fitted_case, on_a_shaft, pressure_at, ring
from support.models import RPM
from support.sections import meshed


def loose(assessment):
    return [(d.subject, d.withholds) for d in assessment.doubts if d.id == "loose_joint"]


def with_base(folder, pressure, **changes):
    """Its steady mode has lost some of the fit, as heat makes it."""
    base = {"data": ring(1, pressure), "speed": f"{RPM} rpm", "steady": True}
    cycles = {"spin": {"modes": ["rest", "base"]}}
    return fitted_case(folder, 1.4, modes={"base": base}, cycles=cycles, **changes)


def test_a_joint_that_is_free_in_the_steady_mode_withholds(tmp_path):
    found = gtpost.run(with_base(tmp_path, 0.0))
    assert loose(found) == [("base", True)] and found.verdict == "incomplete"
    assert models.warned(found, "modes.base: the fit in the bore of body is tight at rest and free")
    accepted = {"loose_joint": {"base": "Radial pins centre it"}}
    assert loose(gtpost.run(with_base(tmp_path, 0.0, accepted=accepted))) == [("base", False)]


def test_the_steady_mode_has_its_own_speed_of_letting_go(tmp_path):
    """With half the pressure it has half the way left, in speed squared."""
    found = gtpost.run(with_base(tmp_path, pressure_at(1) / 2, part={"trip_speed": "9300 rpm"}))
    speed = round(RPM * ((1 + LETS_GO**2) / 2) ** 0.5, -1)
    note = f"modes.base: the fit in the bore of body lets go at about {speed:,.0f} rpm"
    assert models.warned(found, note) and not loose(found)
    faster = with_base(tmp_path, pressure_at(1) / 2, part={"trip_speed": "10200 rpm"})
    assert loose(gtpost.run(faster)) == [("trip_speed", True)]


def test_letting_go_below_the_trip_speed_binds_the_limit_of_speed(tmp_path):
    case = fitted_case(tmp_path, 1.4, part={"trip_speed": f"{1.17 * RPM} rpm"})
    limit = gtpost.limits(case)["speed_factor"]
    assert limit.value == pytest.approx(LETS_GO / 1.17, rel=1e-3) and "loose_joint" in limit.reason


def test_a_fit_that_is_solved_at_one_speed_is_followed_to_the_trip_speed():
    still = {"data": ring(0), "speed": "0 rpm"}
    base = {"data": ring(1), "speed": f"{RPM} rpm", "steady": True}
    keys = {
        "modes": {"still": still, "base": base},
        "cycles": {"spin": {"modes": ["still", "base"]}},
    }
    for trip, expected in ((1.1, []), (1.25, [("trip_speed", True)])):
        case = models.case(ring(1), part={"trip_speed": f"{trip * RPM} rpm"}, **keys)
        assert loose(gtpost.run(case)) == expected


def test_a_solution_with_a_little_pressure_left_does_not_end_the_bracket(tmp_path):
    """At 1.18 of the speed the pressure is 4 MPa, too little to be called tight."""
    base = {"data": ring(1), "speed": f"{RPM} rpm", "steady": True}
    base["other_speeds"] = [
        {"file": str(tmp_path / f"at_{spin}.vtu"), "speed": f"{spin * RPM} rpm"}
        for spin in (1.18, 1.4)
    ]
    cycles = {"spin": {"modes": ["rest", "base"]}}
    found = gtpost.run(fitted_case(tmp_path, 1.18, 1.4, modes={"base": base}, cycles=cycles))
    (joint,) = (joint for joint in found.joints if joint.mode == "base")
    assert joint.lets_go_rpm == pytest.approx((RPM, LETS_GO * RPM), rel=1e-3)


def test_a_joint_that_is_free_only_during_a_start_withholds(tmp_path):
    start = {"data": ring(0.5, 0.0), "speed": f"{0.5 * RPM} rpm"}
    case = models.merged(with_base(tmp_path, pressure_at(1)), {"modes": {"start": start}})
    case["cycles"]["spin"]["modes"] = ["rest", "start", "base"]
    assert loose(gtpost.run(case)) == [("start", True)]


def two_lands(spin):
    """Two like rings, joined at the rim. The second has half the fit, so it lets go sooner."""
    pressures = pressure_at(spin), max(pressure_at(spin) - PRESSURE / 2, 0.0)
    grid = meshed([(50, 250, -25, -5), (50, 250, 5, 25), (240, 250, -5, 5)], "quad8", 5.0)
    first, second = (ring(spin, each, grid.copy())["stress"] for each in pressures)
    grid["stress"] = np.where(grid.points[:, 1:2] < 0, first, second)
    return grid


def test_each_land_of_a_bore_is_a_joint_of_its_own(tmp_path):
    found = gtpost.run(fitted_case(tmp_path, 1.1, make=two_lands))
    running = {round(j.z): j.state for j in found.joints if j.mode == "mechanical"}
    assert running == {-15: "tight", 15: "free"} and loose(found) == [("mechanical", True)]
    assert models.warned(found, "at r = 50 mm, z = 15 mm is tight at rest and free")


def test_a_fit_that_is_in_the_residual_field_and_in_the_mechanical_one_counts_twice():
    def doubted(mechanical):
        found = gtpost.run(models.case(mechanical, residual={"data": on_a_shaft(0)}))
        return [d.subject for d in found.doubts if d.id == "field_kind" and d.withholds]

    assert doubted(on_a_shaft(1)) == ["residual"]
    without_the_fit = on_a_shaft(1)
    without_the_fit["stress"] -= on_a_shaft(0)["stress"]
    assert doubted(without_the_fit) == []


@pytest.mark.parametrize("fit", [0.0, 400.0])
def test_a_bonded_seat_withholds_if_it_is_in_tension(fit):
    """A solid disk has (3 + ν)/8 ρω²(b² − r²) of radial tension: 173 MPa at the seat."""
    grid = models.disk(counts=(25, 2), a=0.0)
    pressed = grid.copy()
    pressed["stress"] = np.tile([-fit - 1e-3, 0, 0, 0, 0, 0], (grid.n_points, 1))
    shaft = {"shaft": {"r": ["0 mm", "50 mm"]}}
    found = gtpost.run(models.case(grid, regions=shaft, residual={"data": pressed}))
    doubts = [d for d in found.doubts if d.id == "bonded_seat" and d.withholds]
    assert len(doubts) == (not fit) and all("carries 173 MPa" in d.text for d in doubts)


@pytest.mark.parametrize(("offset", "expected"), [(60, []), (90, [("trip_speed", True)])])
def test_an_offset_of_temperature_loosens_a_fit_as_the_solved_heat_did(tmp_path, offset, expected):
    """100 K took 11 MPa, so the 8.2 MPa that are left at the trip speed last for 74 K more."""
    assert pressure_at(1.1) - 11 == pytest.approx(8.2, abs=0.05)
    scaling = {"temperature_offset": f"{offset} K"}
    case = with_base(tmp_path, pressure_at(1) - 11, scaling=scaling)
    case["modes"]["base"]["temperature"] = "120 degC"
    case["mechanical"]["other_speeds"] = fitted_case(tmp_path, 1.1)["mechanical"]["other_speeds"]
    assert loose(gtpost.run(case)) == expected


def test_an_interference_in_the_mesh_shows_a_fit_that_has_let_go():
    """The case has no standstill, and its one solution is beyond the speed of letting go."""
    faster = {"nominal_speed": f"{1.3 * RPM} rpm", "trip_speed": f"{1.3 * RPM} rpm"}
    assert loose(gtpost.run(models.case(on_a_shaft(1.3), part=faster))) == [("mechanical", True)]


def test_a_light_pressure_is_believed_where_both_faces_show_it(tmp_path):
    """At 1.18 of the speed it is 4 MPa, under 1 % of the hoop stress."""
    base = {"data": on_a_shaft(1.18), "speed": f"{1.18 * RPM} rpm"}
    modes = {"base": {"data": on_a_shaft(1), "speed": f"{RPM} rpm", "steady": True}, "fast": base}
    cycles = {"spin": {"modes": ["rest", "base", "fast"]}}
    found = gtpost.run(fitted_case(tmp_path, make=on_a_shaft, modes=modes, cycles=cycles))
    assert [joint.state for joint in found.joints if joint.mode == "fast"] == ["tight"]
