"""Holes, fillets and slots. Each expected size is the one that its mesh was drawn with."""

from dataclasses import replace

import numpy as np
import pytest

from gtpost.core.mesh import Mesh
from gtpost.geometry.features import find_features
from gtpost.geometry.frame import Frame
from gtpost.readers.formats import open_results
from support import models, sections


def mesh_of(grid):
    ids = np.arange(1, max(grid.n_points, grid.n_cells) + 1)
    offsets = np.arange(grid.n_cells + 1) * grid.cells[0]
    cells = grid.celltypes, offsets, grid.cell_connectivity.astype(np.int64)
    return Mesh(np.array(grid.points), ids[: grid.n_points], *cells, ids[: grid.n_cells])


def found(mesh, sectors=None, plane=None, axis=(0, 1.0, 0)):
    mesh = mesh if isinstance(mesh, Mesh) else mesh_of(mesh)
    frame = Frame.about(mesh, np.zeros(3), np.array(axis), sectors is None)
    return find_features(mesh, frame, sectors or 1, plane)


def sample(name):
    return open_results([models.ROOT / "sample_models" / name]).mesh


def collar(kind, across=(6.0, 6.0), radial=False):
    """The metal round one hole at r = 200, along the axis or along the radius."""

    def place(u, v, w):
        a, b = (
            f(2 * np.pi * u) * (h + 9 * v) for f, h in zip((np.cos, np.sin), across, strict=True)
        )
        return (190 + 20 * w, a, b) if radial else (200 + a, 20 * w, b)

    return models.lattice(kind, (16, 2, 2), place)


def hollowed(kind, turn, count, radius=5.0):
    """A band of a section, round an arc about r = 150, z = 0 that faces the axis."""

    def place(u, v, _):
        angle, reach = turn * (u - 0.5), radius + 6 * v
        return 150 + reach * np.cos(angle), reach * np.sin(angle), 0.0

    return models.lattice(kind, (count, 2), place)


@pytest.mark.parametrize("kind", models.SOLID)
@pytest.mark.parametrize("radial", [False, True])
def test_a_hole_has_its_size_place_and_axis(kind, radial):
    (hole,) = found(collar(kind, radial=radial), 1)
    assert (hole.kind, hole.count) == ("hole", 1)
    assert (hole.r, hole.diameter, hole.length) == pytest.approx((200, 12, 20), rel=1e-3)
    assert np.abs(hole.directions[0]) == pytest.approx([1 * radial, 1 - radial, 0], abs=1e-3)


def test_an_oval_hole_is_a_hole():
    (hole,) = found(collar("hex20", across=(4.0, 8.0)), 1)
    # Ramanujan's perimeter of the ellipse, over π.
    assert hole.kind == "hole" and hole.diameter == pytest.approx(36 - np.sqrt(560), rel=0.02)


@pytest.mark.parametrize("kind", ["hex8", "hex20", "tet4", "tet10", "wedge15"])
@pytest.mark.parametrize(("sectors", "twist"), [(12, 0.0), (12, 0.3), (2, 0.0), (1, 0.0)])
def test_the_bore_and_a_sectors_sides_are_no_features(kind, sectors, twist):
    counts = (6, 2, 24 // min(sectors, 6))
    assert found(models.sector(kind, sectors, counts, twist, a=15.0), sectors) == []


def test_a_hole_that_a_mirror_plane_halves():
    mesh = sample("bolted_sector.frd.gz")
    half = mesh.with_elements(mesh.element_means(mesh.points)[:, 2] > 0)
    nodes = np.unique(half.connectivity)
    (hole,) = found(half.with_nodes(nodes, np.searchsorted(nodes, half.connectivity)), 48, 0.0)
    assert (hole.kind, hole.count) == ("hole", 24)
    assert (hole.r, hole.diameter) == pytest.approx((200, 22), rel=1e-3)


@pytest.mark.parametrize("kind", ["hex8", "tet10"])
@pytest.mark.parametrize("on_the_sides", [False, True])
def test_a_slot_amid_a_sector_or_on_its_sides(kind, on_the_sides):
    def keep(r, z, w):
        return (r < 230) | (np.abs(w - 0.5) < 1 / 3 if on_the_sides else np.abs(w - 0.5) > 1 / 6)

    (slot,) = found(sections.meshed([(50, 250, -10, 10)], kind, 20.0, 36, 6, keep), 36)
    assert (slot.kind, slot.count) == ("slot", 36)
    assert (slot.width, slot.depth) == pytest.approx((2 * np.pi * 250 / 108, 20), rel=0.03)


@pytest.mark.parametrize("kind", models.PLANE)
def test_a_section_has_fillets_grooves_and_holes(kind):
    (fillet,) = found(hollowed(kind, np.pi / 2, 6))
    assert fillet.kind == "fillet"
    assert (fillet.radius, fillet.r, fillet.z) == pytest.approx((5, 155, 0), abs=0.02)
    (groove,) = found(hollowed(kind, np.pi, 12))
    assert groove.kind == "slot" and groove.width == pytest.approx(10, rel=0.01)
    (hole,) = found(hollowed(kind, 2 * np.pi, 24))
    assert hole.kind == "hole" and (hole.r, hole.diameter) == pytest.approx((150, 10), rel=0.01)


@pytest.mark.parametrize("kind", ["quad4", "tri6"])
def test_a_corner_or_a_kink_is_no_fillet(kind):
    assert found(sections.meshed(sections.NECKED, kind, 4.0)) == []
    assert found(models.disk(kind, (40, 2), lambda r: np.interp(r, [50, 100], [70, 20]))) == []


def test_the_demos_fillets():
    fillets = [each for each in found(sample("turbine_disk.frd")) if each.z > 0]
    assert [each.radius for each in fillets] == pytest.approx([60, 24], rel=2e-3)


@pytest.mark.parametrize("form", ["as solved", "linear", "unjoined", "turned, in metres"])
def test_unstructured_tetrahedra(form):
    mesh, axis, unit = sample("slotted_sector.frd.gz"), np.array([0, 1.0, 0]), 1.0
    if form == "linear":
        corners = mesh.connectivity.reshape(-1, 10)[:, :4].ravel()
        types, offsets = np.full_like(mesh.cell_types, 10), mesh.offsets // 10 * 4
        mesh = replace(mesh, cell_types=types, offsets=offsets, connectivity=corners)
    elif form == "unjoined":
        mesh = mesh.with_nodes(mesh.connectivity, np.arange(len(mesh.connectivity)))
    elif form != "as solved":
        turn, unit = np.linalg.qr(np.random.default_rng(1).normal(size=(3, 3)))[0], 1e-3
        mesh, axis = replace(mesh, points=mesh.points @ turn * unit), axis @ turn
    hole, *fillets, slot = found(mesh, 36, axis=axis)
    assert (hole.kind, hole.count, slot.kind, slot.count) == ("hole", 36, "slot", 36)
    sizes = np.array([hole.r, hole.diameter, slot.depth, slot.length]) / unit
    assert sizes == pytest.approx([172, 10, 19, 32], rel=0.01)
    radii = [each.radius / unit for each in fillets]
    if form == "linear":
        # Two flat faces across a fillet cannot be told from a chamfer.
        assert [r for r in radii if r < 8] == pytest.approx([6, 6], rel=0.1) and len(radii) <= 6
    else:
        assert radii == pytest.approx([20, 20, 6, 6, 10, 10], rel=0.01)


def test_a_slot_is_as_deep_as_its_neck_and_its_chamber_together():
    """A chamber from r = 180 to 192, under a narrower neck that opens at 200."""
    pitch = np.radians(10.0)

    def place(u, v, w):
        r, angle = 160 + 40 * u, pitch * w
        return r * np.cos(angle), 20 * v, r * np.sin(angle)

    grid = models.lattice("hex8", (10, 2, 10), place)
    x, _, y = grid.cell_centers().points.T
    r, off = np.hypot(x, y), np.abs(np.arctan2(y, x) / pitch - 0.5)
    grid = grid.extract_cells(~((r > 180) & (off < np.where(r < 192, 0.3, 0.1))))
    (slot,) = (each for each in found(grid, 36) if each.kind == "slot")
    assert slot.depth == pytest.approx(20, rel=0.01)


@pytest.mark.parametrize("kind", ["hex20", "tet10", "hex8"])
@pytest.mark.parametrize("lean", [(0.5, 0.0), (0.0, 0.5), (0.4, -0.7)])
@pytest.mark.parametrize("across", [(3.0, 3.0), (2.5, 3.5)])
def test_an_inclined_hole_has_the_diameter_of_its_own_cross_section(kind, lean, across):
    """It passes at a slant through a web 10 thick, so its mouths are not square to it."""
    axis = np.array([lean[0], 1.0, lean[1]]) / np.linalg.norm([1.0, *lean])
    first = np.cross(axis, [0, 0, 1.0]) / np.hypot(*axis[:2])
    square = np.array([first, np.cross(axis, first)])

    def place(u, v, w):
        round_it = np.column_stack([np.cos(2 * np.pi * u), np.sin(2 * np.pi * u)])
        points = round_it * (across + 5 * v[:, None]) @ square
        points += np.outer((10 * w - points[:, 1]) / axis[1], axis)
        return (points + np.array([200.0, 0, 0])).T

    (hole,) = found(models.lattice(kind, (24, 2, 2), place), 1)
    a, b = across
    # Ramanujan's perimeter of the ellipse, over π.
    diameter = 3 * (a + b) - np.sqrt((3 * a + b) * (a + 3 * b))
    assert hole.kind == "hole" and hole.diameter == pytest.approx(diameter, rel=0.005)


@pytest.mark.parametrize("kind", ["hex20", "tet10"])
def test_the_hollow_face_of_a_blade_at_a_sectors_side_is_no_hole(kind):
    """The face is an arc of 100° about a radial line, and rises from the side of its sector."""

    def place(u, v, w):
        r, z = 50 + 100 * u, 40 * (v - 0.5)
        radius = 20 / np.sin(np.radians(50.0))
        across = np.sqrt(radius**2 - z**2) + w * np.where(r < 100, 2 * np.pi * r / 12, 52.4)
        angle = across / np.minimum(r, 100)
        x = np.where(r < 100, r * np.cos(angle), r - 100 + 100 * np.cos(angle))
        return x, z, np.minimum(r, 100) * np.sin(angle)

    grid = models.lattice(kind, (10, 8, 6), place, lambda u, v, w: (u < 0.5) | (w < 1 / 6))
    assert [each for each in found(grid, 12) if each.kind == "hole"] == []


@pytest.mark.parametrize("offset", [0.0, 2.5])
def test_a_hole_that_a_sectors_sides_cut_in_two(offset):
    """The pieces lie on the two sides, and are unequal if the cut misses the hole's centre."""
    reach = np.arccos(offset / 6)

    def piece(low, high, turn):
        def place(u, v, w):
            angle = low + (high - low) * u
            ends = np.array([np.sin(low), np.sin(high)]) * 6
            x = 200 + 6 * np.sin(angle) + 4 * v * (2 * u - 1) * np.sign(ends[1] - ends[0])
            y = 6 * np.cos(angle) - offset
            at = (x + 1j * y * (1 + v)) * np.exp(1j * turn)
            return at.real, 20 * w, at.imag

        return models.lattice("hex20", (8, 1, 2), place)

    grid = piece(-reach, reach, 0.0) + piece(reach, 2 * np.pi - reach, np.pi / 6)
    (hole,) = (each for each in found(grid, 12) if each.kind == "hole")
    assert hole.count == 12 and hole.diameter == pytest.approx(12, rel=0.01)
