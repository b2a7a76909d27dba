"""A groove's factor raises the stress along the surface, whichever way that surface runs."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import gtpost
from support import models
from support.singular_models import Deck
from support.solver import needs_ccx

# 1 + 2√(t/ρ) = 3.
GROOVE = {"feature": "groove", "depth": "1 mm", "root_radius": "1 mm"}
ENTRIES = [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]


def wall_place(slope, along, across):
    """Return r and z in a wall that runs at `slope` degrees through r = 150 mm, z = 0."""
    cos, sin = np.cos(np.radians(slope)), np.sin(np.radians(slope))
    return 150 + cos * along - sin * across, sin * along + cos * across


def wall(slope, kind="quad8", along=100.0, across=0.0, hoop=50.0):
    """Return a web, cone or tube, 80 mm by 10 mm, with a uniform stress in its own axes."""

    def place(u, v, w):
        r, z = wall_place(slope, 80 * u - 40, 10 * v - 5)
        return r * np.cos(w * np.pi / 18), z, r * np.sin(w * np.pi / 18)

    grid = models.lattice(kind, (8, 2, 2) if kind in models.SOLID else (8, 2), place)
    radial = grid.points * [1, 0, 1] / np.hypot(*grid.points[:, ::2].T)[:, None]
    cos, sin, axis = np.cos(np.radians(slope)), np.sin(np.radians(slope)), np.array([0, 1, 0])
    ways = cos * radial + sin * axis, cos * axis - sin * radial, np.cross(axis, radial)
    parts = zip((along, across, hoop), ways, strict=True)
    grid["stress"] = sum(size * way[:, ENTRIES[0]] * way[:, ENTRIES[1]] for size, way in parts)
    grid["temperature"] = np.full(grid.n_points, 20.0)
    return grid


def grooved(grid, notch=GROOVE, **changes):
    near = {"r": "150 mm", "z": "0 mm", "within": "12 mm"}
    zones = {"groove": {"kind": "concentrator", "near": near, "concentration": notch}}
    sectors = 36 if grid.bounds[5] > 0 else None
    return models.merged(models.case(grid, sectors, zones=zones), changes)


def ranges_in_the_zone(found):
    return found.fields["stress_range"][found.model.zones[1].nodes]


def notch_doubts(found):
    return [doubt for doubt in found.doubts if doubt.id == "notch_zone"]


@pytest.mark.parametrize("kind", ["quad8", "tri3", "hex20", "tet10"])
@pytest.mark.parametrize("slope", [0, 35, 90, 120])
def test_the_factor_acts_along_a_web_a_cone_and_a_tube(slope, kind):
    """The stress across the wall is the larger, so only the surface can give the direction."""
    found = gtpost.run(grooved(wall(slope, kind, across=-120.0)))
    np.testing.assert_allclose(ranges_in_the_zone(found), 300, rtol=1e-3)
    assert not notch_doubts(found)


@pytest.mark.parametrize("feature", ["fillet", "balance_slot"])
def test_a_fillet_or_a_slot_on_a_shaft_raises_the_axial_stress(feature):
    found = gtpost.run(grooved(wall(90), {"feature": feature, "factor": 2}))
    np.testing.assert_allclose(ranges_in_the_zone(found), 200)


@pytest.mark.parametrize("seed", range(3))
def test_a_turned_frame_changes_nothing(seed):
    grid, turn = wall(35, "hex20"), Rotation.random(random_state=seed).as_matrix()
    case = grooved(grid, model={"axis": turn[:, 1].tolist()})
    tensors = grid["stress"][:, [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]
    grid["stress"] = (turn @ tensors @ turn.T)[:, ENTRIES[0], ENTRIES[1]]
    grid.points = grid.points @ turn.T
    np.testing.assert_allclose(ranges_in_the_zone(gtpost.run(case)), 300, rtol=1e-6)


def test_a_zone_with_no_surface_takes_the_largest_meridional_stress():
    case = grooved(wall(35, across=20.0), zones={"groove": {"near": {"within": "1 mm"}}})
    assert ranges_in_the_zone(gtpost.run(case)) == pytest.approx([300])


def test_explain_shows_the_direction(tmp_path, gtpost_command):
    found = gtpost.run(grooved(wall(35)))
    gtpost.save(found, tmp_path, report=False)
    node = models.checks(found, "lcf_cycles")["groove"].node
    text = gtpost_command("explain", tmp_path, "--node", node).out
    assert "at 35° from r towards z: along the nearest surface" in text and "Kt·σs" in text


def test_a_crack_with_a_shape_lies_across_the_groove():
    """A web and a cone with the same stress along them have the same life."""
    shaped = {"method": {"crack_growth": "shaped"}}
    web, cone = (
        models.checks(gtpost.run(grooved(wall(slope), **shaped)), "crack_cycles")
        for slope in (0, 60)
    )
    assert cone["groove"].value == pytest.approx(web["groove"].value, rel=0.02)
    assert web["groove"].value < web["body"].value / 10


@pytest.mark.parametrize(("hoop", "withholds"), [(40.0, False), (400.0, True)])
def test_a_groove_across_no_stress_is_tried_across_the_hoop_stress(hoop, withholds):
    (doubt,) = notch_doubts(gtpost.run(grooved(wall(90, along=0.0, hoop=hoop))))
    assert (doubt.subject, doubt.withholds) == ("groove", withholds)


def test_a_loaded_notch_under_a_larger_hoop_stress_is_only_a_warning():
    fillet = {"feature": "fillet", "factor": 1.8}
    (doubt,) = notch_doubts(gtpost.run(grooved(wall(0, along=200.0, hoop=450.0), fillet)))
    assert not doubt.withholds and "360 MPa" in doubt.text


def test_a_factor_of_one_is_tried_as_a_real_fillet():
    case = grooved(wall(0, along=500.0), {"feature": "fillet", "factor": 1})
    assert [doubt.withholds for doubt in notch_doubts(gtpost.run(case))] == [True]


def solved_wall(folder, slope, depth):
    """Return CalculiX's wall, 16 mm thick, pulled along its length, with a groove in each face.

    The groove is a bell curve whose root radius is 2 mm.
    """

    def place(u, v, _):
        along = 40 * np.sinh(3.5 * (2 * u - 1)) / np.sinh(3.5)
        half = 8 - depth * np.exp(-(along**2) / (4 * (depth or 1)))
        return *wall_place(slope, along, half * np.sin(np.pi * (v - 0.5))), 0.0

    deck = Deck("quad8", models.lattice("quad8", (40, 12), place))
    along = (deck.r - 150) * np.cos(np.radians(slope)) + deck.z * np.sin(np.radians(slope))
    folder.mkdir()
    held = deck.held(np.isclose(along, -40), 1, 2)
    return deck.solved(folder, held, deck.pressure(np.isclose(along, 40), -100))


@needs_ccx
@pytest.mark.parametrize("depth", [1.0, 2.0])
@pytest.mark.parametrize("slope", [0, 45, 90])
def test_a_declared_groove_covers_a_meshed_one(tmp_path, slope, depth):
    notch = {"feature": "groove", "depth": f"{depth} mm", "root_radius": "2 mm"}
    zone = {"kind": "concentrator", "near": {"r": "150 mm", "z": "0 mm", "within": "8.1 mm"}}
    declared, meshed = (
        ranges_in_the_zone(
            gtpost.run(
                models.case(
                    solved_wall(tmp_path / f"{own}", slope, own),
                    mechanical={"temperature": "20 degC"},
                    zones={"groove": zone | more},
                )
            )
        ).max()
        for own, more in ((0.0, {"concentration": notch}), (depth, {}))
    )
    assert 1.0 <= declared / meshed <= 1.4


@pytest.mark.parametrize("kind", ["quad8", "hex20"])
@pytest.mark.parametrize("slope", [0, 35, 90])
@pytest.mark.parametrize(("depth", "withholds"), [(2.4, False), (2.7, True)])
def test_a_groove_over_a_quarter_of_the_wall_must_be_meshed(depth, withholds, slope, kind):
    found = gtpost.run(grooved(wall(slope, kind), GROOVE | {"depth": f"{depth} mm"}))
    assert [doubt.withholds for doubt in notch_doubts(found)] == [True] * withholds
