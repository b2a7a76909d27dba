"""Credits and meshes of CalculiX-solved disks, against the same part described without them."""

import pytest

import gtpost
from support import models
from support.cases import solved_case


def run(folder, name):
    return gtpost.run(solved_case(folder) / f"{name}.toml")


@pytest.mark.parametrize(
    ("folder", "given", "right", "check", "band"),
    [
        # The standard's factor is cautious beside the meshed groove.
        ("groove_factor_on_zero_stress", "case", "right", "allowed_cycles", (0.85, 1.0)),
        ("cell_stress_passes", "cells", "nodes", "allowed_cycles", (0.97, 1.03)),
    ],
)
def test_the_life_is_that_of_the_better_model(folder, given, right, check, band):
    found, expected = run(folder, given), run(folder, right)
    assert found.verdict == expected.verdict == "fail"
    assert band[0] < models.value(found, check) / models.value(expected, check) < band[1]


@pytest.mark.parametrize(
    ("folder", "cause"),
    [("coarse_notch_passes", "coarse_mesh"), ("certificate_replaces_hot_curve", "stand_in")],
)
def test_a_part_that_truly_fails_is_withheld_for_its_cause(folder, cause):
    found = run(folder, "case")
    assert run(folder, "right").governing("yield_margin").status == "fail"
    assert found.verdict == "incomplete"
    assert any(d.id == cause and d.withholds for d in found.doubts)


def test_a_stand_in_for_the_hot_rim_does_not_withhold_at_a_cool_fillet():
    """Only the mesh is in doubt. A finer one adds about 4 % to σ1, which is all the reserve."""
    found = run("hot_stand_in_tried_at_cool_nodes", "case")
    assert {doubt.id for doubt in found.doubts if doubt.withholds} == {"coarse_mesh"}
    assert all(check.status == "pass" for check in found.checks)
    assert found.governing("allowed_cycles").temperature < 538
