"""The estimate of the mesh's error, and its doubt. The true stress is that of Lamé's free ring."""

import json
from dataclasses import replace

import numpy as np
import pytest

import gtpost
from gtpost.readers.formats import open_data
from gtpost.readers.result import SetFacts
from support import models
from support.models import BORE, BORE_STRESS, RIM


def from_inside(kind="quad8", count=20):
    """The ring with the stress of Gauss points copied to the bore, a fifth of an element away."""
    grid = models.disk(kind, (count, 2))
    inner = grid.copy()
    inner.points[np.isclose(grid.points[:, 0], BORE), 0] += 0.21 * (RIM - BORE) / count
    grid["stress"] = models.with_ring_stress(inner)["stress"]
    return grid


def case_of(data, true_reserve, **changes):
    steel = {
        "yield_strength": f"{1.3 * true_reserve * BORE_STRESS} MPa",
        "ultimate_strength": "900 MPa",
    }
    case = models.case(data, part={"material": steel, "initial_crack": "0.1 mm"}, **changes)
    return models.merged(case, {"cycles": {"spin": {"count": 100, "duration": "1000 h"}}})


def copied(grid):
    return replace(open_data(grid), read_facts=lambda _: SetFacts(extrapolated=False))


def of_the_mesh(assessment):
    return [d for d in assessment.doubts if d.id in ("coarse_mesh", "not_extrapolated")]


def yield_check(assessment):
    return models.checks(assessment, "yield_margin")["body"]


def test_a_check_that_passes_only_by_the_error_of_the_mesh_is_withheld():
    assessment = gtpost.run(case_of(from_inside("quad4"), 0.99))
    check, (doubt,) = yield_check(assessment), of_the_mesh(assessment)
    assert check.status == "pass" and check.reserve / (1 + check.stress_error) < 0.99
    assert (assessment.verdict, doubt.id, doubt.subject) == ("incomplete", "coarse_mesh", "body")
    accepted = {"coarse_mesh": {"body": "A finer mesh agrees"}}
    assert gtpost.run(case_of(from_inside("quad4"), 0.99, accepted=accepted)).verdict == "pass"


def test_an_error_that_the_check_can_bear_is_shown_and_raises_no_doubt(tmp_path):
    assessment = gtpost.run(case_of(from_inside("quad4"), 1.3))
    assert assessment.verdict == "pass" and not of_the_mesh(assessment)
    gtpost.save(assessment, tmp_path, report=False)
    error = yield_check(assessment).stress_error
    assert error > 0.05 and yield_check(gtpost.load(tmp_path)).stress_error == error
    assert json.loads((tmp_path / "summary.json").read_text())["checks"][0]["stress_error"] == error


@pytest.mark.parametrize("kind", ["tri3", "quad4", "quad8", "tet10", "hex8", "hex20"])
def test_an_exact_field_has_a_small_estimate_and_passes_with_little_reserve(kind):
    solid = kind in models.SOLID
    grid = models.sector(kind, counts=(30, 2, 3)) if solid else models.disk(kind, (30, 2))
    assessment = gtpost.run(case_of(grid, 1.001, sectors=12 if solid else None))
    assert yield_check(assessment).stress_error < 0.02 and not of_the_mesh(assessment)


def test_copied_point_values_withhold_under_their_own_id_only_where_they_matter():
    (doubt,) = of_the_mesh(gtpost.run(case_of(copied(from_inside()), 0.99)))
    assert (doubt.id, doubt.subject, doubt.withholds) == ("not_extrapolated", "mechanical", True)
    accepted = {"not_extrapolated": {"mechanical": "Compared with ERESX,YES"}}
    assert gtpost.run(case_of(copied(from_inside()), 0.99, accepted=accepted)).verdict == "pass"
    assert gtpost.run(case_of(copied(from_inside()), 1.3)).verdict == "pass"


def test_copied_values_with_no_elements_always_withhold():
    grid = from_inside()
    table = gtpost.from_arrays(grid.points, None, grid["stress"], grid["temperature"])
    table = replace(table, read_facts=lambda _: SetFacts(extrapolated=False))
    assessment = gtpost.run(case_of(table, 1.5))
    assert yield_check(assessment).stress_error is None
    assert [doubt.withholds for doubt in of_the_mesh(assessment)] == [True]


def test_a_node_that_does_not_govern_is_tried_with_its_own_error():
    grid = models.disk("quad4", (40, 4))
    x, y, _ = grid.points.T
    # An unresolved peak on the web: 90 % of the bore's stress, with traction on the free face.
    spot = np.exp(-(((x - 150) / 10) ** 2) - ((y - 10) / 6) ** 2)[:, None]
    peak = np.array([1.0, 0.1, 0.6, 0, 0, 0]) * BORE_STRESS
    grid["stress"] += spot * (peak - grid["stress"][np.argmax(spot)])
    assessment = gtpost.run(case_of(grid, 1.01))
    (doubt,) = of_the_mesh(assessment)
    assert yield_check(assessment).r == BORE
    assert doubt.withholds and "r = 150 mm, z = 10 mm, does not govern" in doubt.evidence


def test_a_pressure_on_a_well_meshed_surface_is_not_taken_for_error():
    grid = models.disk(counts=(40, 2))
    r = grid.points[:, 0]
    # Lamé's solution for 60 MPa in the bore.
    mean = 60 * BORE**2 / (RIM**2 - BORE**2)
    grid["stress"][:, 0] += mean * (1 - RIM**2 / r**2)
    grid["stress"][:, 2] += mean * (1 + RIM**2 / r**2)
    assert yield_check(gtpost.run(case_of(grid, 2))).stress_error < 0.01


def test_the_estimate_is_the_same_in_other_units_axes_and_numbers():
    grid = from_inside("tri3")
    order = np.random.default_rng(5).permutation(grid.n_points)
    cells = {"triangle": np.argsort(order)[grid.cells_dict[5]]}
    points, stress = grid.points[order][:, [1, 0, 2]], grid["stress"][order][:, [1, 0, 2, 3, 5, 4]]
    other = gtpost.from_arrays(points / 1e3, cells, stress * 1e6, grid["temperature"], order + 1)
    model = {"axis": "x", "units": {"length": "m", "stress": "Pa"}}
    expected = yield_check(gtpost.run(case_of(grid, 1.3))).stress_error
    found = yield_check(gtpost.run(case_of(other, 1.3, model=model))).stress_error
    assert found == pytest.approx(expected, rel=1e-6)


def test_a_crack_is_tried_with_the_error_at_its_node():
    def assessed(count):
        case = case_of(from_inside("quad4"), 1.5, cracks={"bore": crack})
        return gtpost.crack(models.merged(case, {"cycles": {"spin": {"count": count}}}))

    crack = {"at": [f"{BORE} mm", "0 mm"], "depth": "0.5 mm", "length": "1 mm"}
    sound = assessed(100)
    (check,) = sound.checks
    assert check.stress_error > 0.05 and not of_the_mesh(sound)
    (doubt,) = of_the_mesh(assessed(int(100 * check.reserve / 1.05)))
    assert doubt.withholds and doubt.subject == "bore"
