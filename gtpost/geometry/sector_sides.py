"""The axis and the count of a sector, from its two cut faces: a rotation maps one on the other."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gtpost.core.mesh import Floats, Integers, Mesh
from gtpost.geometry.frame import PLACE_TOLERANCE, Frame
from gtpost.geometry.sectors import filled_angles
from gtpost.geometry.surface_faces import SHARP, Surface, linked, surface_of, unit

# As a share of the mesh's size: how far apart two places may be and still count as one.
SAME_PLACE = 1e-3
# As shares: of two like pieces' sizes, and of the angle of a sector.
_SAME_SIZE, _SAME_ANGLE = 0.02, 0.005
# The share of the whole surface that one cut face has at least.
_LEAST_AREA = 0.005
# These bound the work on a large mesh: the pieces whose twin is looked for, the twins of each,
# and the rotations that are tested against the metal.
_MOST_PIECES, _MOST_TWINS, _MOST_TRIALS = 2000, 6, 8
_REFINEMENTS = 5


class Sector(NamedTuple):
    # A point of the axis, level with the mesh.
    origin: Floats
    axis: Floats
    sectors: int


@dataclass(frozen=True, eq=False)
class _Pieces:
    """Pieces of a surface, each described in terms that do not depend on how it is meshed."""

    areas: Floats
    centres: Floats
    normals: Floats
    # The direction in which each is longest.
    lengthwise: Floats
    # The logarithms of three lengths that no rotation changes.
    sizes: Floats


@dataclass(frozen=True, eq=False)
class _Rotations:
    """Each takes one piece to lie back to back with another, and turns by 2π over its count."""

    pairs: Integers
    origins: Floats
    axes: Floats
    counts: Integers


def sector_by_sides(mesh: Mesh) -> Sector | None:
    """Return the sector that a solid mesh is, or None if no one rotation joins two of its faces.

    A half is not found, as half a turn maps any flat symmetric face on itself.
    """
    surface = surface_of(mesh, Frame(np.zeros(3), np.eye(3), False))
    if not len(surface.areas):
        return None
    size = float(np.linalg.norm(np.ptp(surface.centres, axis=0)))
    faces = np.arange(len(surface.areas))
    smooth = linked(len(faces), surface.pairs[np.abs(surface.kinks) < SHARP])
    # Whole faces match however they are meshed. Where one runs into the free surface with no edge
    # between them, the faces of its elements still match.
    for labels in (np.unique(smooth, return_inverse=True)[1], faces):
        found = (
            (sector, area)
            for sector, area in _candidates(_pieces(surface, labels), SAME_PLACE * size)
            if _fits_its_angle(mesh, sector)
        )
        if best := next(found, None):
            # A square bar is a quarter about each of its edges, and so is a sector about none.
            rivals = (sector for sector, area in found if area > (1 - _SAME_SIZE) * best[1])
            return None if next(rivals, None) else _refined(surface, best[0])
    return None


def _same(one: Sector, other: Sector, size: float) -> bool:
    tilt = np.linalg.norm(np.cross(one.axis, other.axis))
    apart = np.linalg.norm(np.cross(one.axis, other.origin - one.origin)) / size
    return one.sectors == other.sectors and bool(max(tilt, apart) < _SAME_SIZE)


def _fits_its_angle(mesh: Mesh, sector: Sector) -> bool:
    """Return whether the mesh can stand beside its own copies. The walls of a notch match too."""
    frame = Frame.about(mesh, sector.origin, sector.axis, False)
    radii = mesh.element_means(frame.radius_and_axial(mesh.points)[0])
    # Under long blades, the circles through the whole mesh may all miss the hub.
    parts = (radii <= radii.max() * share for share in (1.0, 1 / 3))
    widest = max(filled_angles(mesh, frame, part).max() for part in parts if part.any())
    return bool(widest * sector.sectors < 2 * np.pi * (1 + _SAME_SIZE))


def _pieces(surface: Surface, labels: Integers) -> _Pieces:
    """Return the area, centroid and second moments of each group of faces with one label."""

    def summed(values: Floats) -> Floats:
        columns = values.reshape(len(values), -1).T
        return np.column_stack([np.bincount(labels, column) for column in columns])

    corners = surface.points[surface.nodes[:, :4]]
    # Moments about a point of the piece itself keep their digits.
    centres = summed(surface.centres) / np.bincount(labels)[:, None]
    corners = corners - centres[labels, None]
    # A fan of four triangles does not depend on which corner a face's numbering starts from.
    middles = corners.mean(axis=1)
    areas, firsts = np.zeros(len(labels)), np.zeros((len(labels), 3))
    seconds = np.zeros((len(labels), 3, 3))
    is_triangle = surface.nodes[:, 3] == surface.nodes[:, 0]
    middles[is_triangle] = corners[is_triangle, :3].mean(axis=1)
    for k in range(4):
        ends = np.stack([middles, corners[:, k], corners[:, k - 1]], axis=1)
        area = np.linalg.norm(np.cross(ends[:, 1] - middles, ends[:, 2] - middles), axis=1) / 2
        terms = np.concatenate([ends, ends.sum(axis=1, keepdims=True)], axis=1)
        areas += area
        firsts += area[:, None] * ends.mean(axis=1)
        seconds += area[:, None, None] / 12 * (terms.transpose(0, 2, 1) @ terms)
    total = np.maximum(summed(areas), 1e-300)
    shift = summed(firsts) / total
    spread = (summed(seconds) / total).reshape(-1, 3, 3) - shift[:, :, None] * shift[:, None]
    moments, directions = np.linalg.eigh(spread)
    sizes = np.log(np.maximum(np.column_stack([total, moments[:, 1:]]), 1e-300)) / 2
    normals = unit(summed(areas[:, None] * surface.normals))
    return _Pieces(total[:, 0], centres + shift, normals, directions[:, :, 2], sizes)


def _twins(pieces: _Pieces, chosen: Integers) -> Integers:
    """Return pairs of pieces of one size and shape, of which the first is a chosen one."""
    from scipy.spatial import KDTree

    gaps, others = KDTree(pieces.sizes).query(
        pieces.sizes[chosen], _MOST_TWINS + 1, distance_upper_bound=_SAME_SIZE
    )
    rows, columns = np.nonzero(np.isfinite(gaps) & (others != chosen[:, None]))
    return np.column_stack([chosen[rows], others[rows, columns]])


def _rotations(pieces: _Pieces, pairs: Integers, tolerance: float) -> _Rotations:
    """Return the motions between twins that are pure rotations by a whole share of a turn."""
    from scipy.spatial.transform import Rotation

    one, other = pieces.normals[pairs[:, 0]], -pieces.normals[pairs[:, 1]]
    first, second = pieces.lengthwise[pairs.T]
    # Flat sides share the line in which their planes meet. Others have only their long direction.
    meet = np.cross(one, other)
    bases = []
    for normals, along in ((one, [meet, first, first]), (other, [meet, second, -second])):
        normals = np.tile(normals, (3, 1))
        across = unit(np.cross(normals, np.vstack(along)))
        bases.append(np.stack([normals, across, np.cross(normals, across)], axis=1))
    matrices = bases[1].transpose(0, 2, 1) @ bases[0]
    proper = np.linalg.det(matrices) > 0.99
    pairs = np.tile(pairs, (3, 1))[proper]
    turns = Rotation.from_matrix(matrices[proper]).as_rotvec() if proper.any() else one[:0]
    axes, exact = unit(turns), 2 * np.pi / np.maximum(np.linalg.norm(turns, axis=1), 1e-9)
    counts, (start, end) = np.round(exact).astype(np.int64), pieces.centres[pairs.T]
    slide = np.abs(((end - start) * axes).sum(axis=1))
    whole = np.abs(exact - counts) < np.minimum(_SAME_ANGLE * counts, 0.2)
    kept = whole & (counts > 2) & (counts <= 1000) & (slide < tolerance)
    origins = _point_on_axis(start[kept], end[kept], axes[kept], counts[kept, None])
    return _Rotations(pairs[kept], origins, axes[kept], counts[kept])


def _point_on_axis(start: Floats, end: Floats, axis: Floats, count: Integers) -> Floats:
    """Return a point of the axis about which 2π over `count` takes `start` to `end`."""
    point: Floats = (start + end + np.cross(axis, end - start) / np.tan(np.pi / count)) / 2
    return point


def _candidates(pieces: _Pieces, tolerance: float) -> Iterator[tuple[Sector, float]]:
    """Yield sectors, each with the area that its rotation maps on twins, the greatest first."""
    from scipy.spatial.transform import Rotation

    chosen = np.arange(len(pieces.areas))
    if len(chosen) > _MOST_PIECES:
        shares = pieces.areas / pieces.areas.sum()
        chosen = np.random.default_rng(0).choice(chosen, _MOST_PIECES, replace=False, p=shares)
    found = _rotations(pieces, _twins(pieces, chosen), tolerance)
    start, end = pieces.centres[found.pairs.T]
    areas, matches = pieces.areas[found.pairs[:, 0]], []
    for seed in np.argsort(-areas, kind="stable")[:_MOST_PIECES]:
        origin, count = found.origins[seed], found.counts[seed]
        turn = Rotation.from_rotvec(found.axes[seed] * 2 * np.pi / count)
        like = np.flatnonzero(found.counts == count)
        misses = np.linalg.norm(turn.apply(start[like] - origin) + origin - end[like], axis=1)
        like = like[misses < tolerance]
        like = like[np.unique(found.pairs[like, 0], return_index=True)[1]]
        matches.append((float(areas[like].sum()), seed))
    tried: list[Sector] = []
    for area, seed in sorted(matches, key=lambda match: -match[0]):
        if area < _LEAST_AREA * pieces.areas[chosen].sum() or len(tried) == _MOST_TRIALS:
            return
        sector = Sector(found.origins[seed], found.axes[seed], int(found.counts[seed]))
        if not any(_same(sector, each, tolerance / SAME_PLACE) for each in tried):
            tried.append(sector)
            yield sector, area


def _refined(surface: Surface, rough: Sector) -> Sector:
    """Return the sector that takes the nodes of one side just to those of the other, if one does.

    The sides may be meshed differently. Then the rough one is all that is known.
    """
    from scipy.spatial import KDTree
    from scipy.spatial.transform import Rotation

    turn = Rotation.from_rotvec(rough.axis * 2 * np.pi / rough.sectors)
    shift = rough.origin - turn.apply(rough.origin)
    gaps, beside = KDTree(surface.centres).query(
        turn.apply(surface.centres) + shift, distance_upper_bound=surface.sizes.max()
    )
    faces = np.flatnonzero(gaps < surface.sizes / 2)
    facing = (turn.apply(surface.normals)[faces] * surface.normals[beside[faces]]).sum(axis=1)
    faces = faces[facing < -np.cos(SHARP)]
    if not len(faces):
        return rough
    starts = surface.points[np.unique(surface.nodes[faces, :4])]
    ends = surface.points[np.unique(surface.nodes[beside[faces], :4])]
    tree = KDTree(ends)
    for _ in range(_REFINEMENTS):
        gaps, nearest = tree.query(turn.apply(starts) + shift)
        # The farther nodes may lie just beyond the side's edge, and have no partner.
        close = gaps <= 3 * np.median(gaps)
        start, end = starts[close], ends[nearest[close]]
        if np.linalg.matrix_rank(start - start.mean(axis=0), rtol=SAME_PLACE) < 2:
            return rough
        turn = Rotation.align_vectors(end - end.mean(axis=0), start - start.mean(axis=0))[0]
        shift = end.mean(axis=0) - turn.apply(start.mean(axis=0))
    if np.median(gaps) > 2 * PLACE_TOLERANCE * np.abs(surface.points).max():
        return rough
    axis = unit(turn.as_rotvec())
    origin = _point_on_axis(start.mean(axis=0), end.mean(axis=0), axis, np.array(rough.sectors))
    return Sector(origin, axis, rough.sectors)
