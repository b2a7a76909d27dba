"""The openings that break a 3D part's roundness: holes, which close, and slots, which do not."""

from dataclasses import dataclass

import numpy as np

from gtpost.core.mesh import Floats, Integers, Mask
from gtpost.geometry.surface_faces import SHARP, Surface, linked

# The hoop part of a normal. Every opening has a wall above the first, which a 45° chamfer is not.
_WALL, _SLANT = 0.8, 0.3
# The part of a normal along an opening's own axis, above which a face is its mouth.
_MOUTH = 0.25
# As a share of the outer radius. Anything deeper or wider lies between blades or spokes.
_DEEPEST, _WIDEST = 0.25, 0.15
# As shares: of a wall's area that may face one way if it closes, and of a round hole's radius.
_OPEN, _OVAL = 0.03, 0.03
# As a share of an arc: how near to its end a sector's side must cut it.
_AT_END = 0.1


@dataclass(frozen=True, eq=False)
class Opening:
    """In the frame's local axes."""

    faces: Integers
    closed: bool
    centre: Floats
    direction: Floats
    # A hole's diameter, or a slot's greatest width.
    width: float
    length: float
    # How much of it the mesh has: a sector's side may pass through it.
    share: float


def openings(surface: Surface, cut: Mask, size: float) -> list[Opening]:
    hoop = np.abs(surface.cylindrical[:, 1])
    # Beyond an outward edge lies another surface. Beyond an inward corner lies the floor.
    passable = (surface.kinks > -SHARP) & ~cut[surface.pairs].any(axis=1)
    sides = cut & (np.abs(surface.normals[:, 2]) < 0.99)
    seams = sides[surface.pairs].any(axis=1)
    side_faces, side_nodes = surface.pairs[seams], surface.seams[seams]
    neighbours = _Neighbours(surface.pairs[passable], len(cut))
    groups = [
        _lining(surface, wall, neighbours)
        for wall in surface.patches(~cut & (hoop > _SLANT), passable)
        if hoop[wall].max() > _WALL
    ]
    groups = [faces for faces in groups if len(faces)]
    joins = [np.column_stack([faces, np.full_like(faces, faces[0])]) for faces in groups]
    if not joins:
        return []
    labels, lined = linked(len(cut), np.vstack(joins)), np.unique(np.concatenate(groups))
    walls = (lined[labels[lined] == label] for label in np.unique(labels[lined]))
    found = (
        _measured(surface, faces, np.unique(side_nodes[np.isin(side_faces, faces).any(axis=1)]))
        for faces in walls
    )
    return [each for each in found if each and _is_local(surface, each, size)]


def mouth_radius(surface: Surface, cut: Mask, slot: Opening) -> float:
    """Where its walls end. Those of a keyhole go on past an edge, as a neck."""
    own = np.zeros(len(cut), dtype=bool)
    own[slot.faces] = True
    radii = np.hypot(*surface.points[:, :2].T)[surface.nodes[:, :4]].max(axis=1)
    walls = ~cut & (np.abs(surface.cylindrical[:, 1]) > _WALL)
    # A roof may stand between the chamber and the neck.
    roof = ~cut & (surface.cylindrical[:, 0] < -_WALL) & (radii >= radii[own].max() - slot.width)
    tops = (radii[faces].max() for faces in surface.patches(own | walls | roof) if own[faces].any())
    top = float(max(tops))
    # Blades that are in the mesh carry the walls on, and are no part of the slot.
    return top if top - radii[own].min() < _DEEPEST * radii.max() else float(radii[own].max())


class _Neighbours:
    def __init__(self, pairs: Integers, count: int) -> None:
        both = np.vstack([pairs, pairs[:, ::-1]])
        both = both[np.argsort(both[:, 0], kind="stable")]
        self.starts, self.others = np.searchsorted(both[:, 0], np.arange(count + 1)), both[:, 1]

    def of(self, faces: Integers) -> Integers:
        counts = self.starts[faces + 1] - self.starts[faces]
        first = np.repeat(self.starts[faces] - np.cumsum(counts) + counts, counts)
        return np.unique(self.others[first + np.arange(counts.sum())])


def _own_axis(surface: Surface, faces: Integers) -> Floats:
    """The direction that the normals leave out. Plane walls leave a choice: the part's axis."""
    normals, weights = surface.normals[faces], surface.areas[faces]
    for _ in range(4):
        spread = (normals.T * weights) @ normals / weights.sum() + np.diag([1e-4, 1e-4, 0.0])
        axis: Floats = np.linalg.eigh(spread)[1][:, 0]
        weights = surface.areas[faces] / (1 + (normals @ axis / 0.1) ** 2)
    return axis if axis[np.argmax(np.abs(axis))] > 0 else -axis


def _lining(surface: Surface, wall: Integers, neighbours: _Neighbours) -> Integers:
    """A wall, with the floor and roof that it runs into."""
    axis = _own_axis(surface, wall)
    front = wall[np.abs(surface.normals[wall] @ axis) < _MOUTH]
    if not len(front):
        return front
    points = surface.points[surface.nodes[front, :4]].reshape(-1, 3)
    halfway, along = np.hypot(*points[:, :2].T).mean(), points @ axis
    taken = np.zeros(len(surface.areas), dtype=bool)
    while len(front):
        taken[front] = True
        front = neighbours.of(front)
        centres = surface.centres[front]
        # A rounded lip leads on to the top of the rim.
        top = (surface.cylindrical[front, 0] > 0.95) & (np.hypot(*centres[:, :2].T) > halfway)
        beside = np.abs(centres @ axis - along.mean()) < np.ptp(along)
        front = front[
            ~taken[front] & (np.abs(surface.normals[front] @ axis) < _MOUTH) & beside & ~top
        ]
    return np.flatnonzero(taken)


def _measured(surface: Surface, faces: Integers, at_side: Integers) -> Opening | None:
    """Return the opening that a wall lines, if any. `at_side` has its nodes on a sector's sides."""
    axis, areas, normals = _own_axis(surface, faces), surface.areas[faces], surface.normals[faces]
    middle = areas @ surface.centres[faces] / areas.sum()
    halved = len(at_side) > 0
    hoop = np.cross([0.0, 0.0, 1.0], surface.points[at_side[-1]] if halved else middle)
    hoop -= axis * (hoop @ axis)
    if np.linalg.norm(hoop) < 0.1 * np.linalg.norm(middle[:2]) or not hoop.any():
        return None
    hoop /= np.linalg.norm(hoop)
    basis = np.array([hoop, np.cross(hoop, axis), axis])
    # A rounded mouth is no part of the diameter.
    straight = faces[np.abs(normals @ axis) <= max(0.05, np.median(np.abs(normals @ axis)))]
    corners = (surface.points[np.unique(surface.nodes[straight, :4])] - middle) @ basis.T
    every = (surface.points[np.unique(surface.nodes[faces])] - middle) @ basis.T
    low, high, flat = every.min(axis=0), every.max(axis=0), normals @ basis[:2].T
    centre, length = (low + high) / 2, float(high[2] - low[2])
    offsets = (surface.centres[faces] - middle) @ basis[:2].T
    facing = areas @ flat / areas.sum()

    terms = np.column_stack([2 * corners[:, :2], np.ones(len(corners))])
    fitted = np.linalg.lstsq(terms, (corners[:, :2] ** 2).sum(axis=1))[0][:2]
    radii = np.linalg.norm(corners[:, :2] - fitted, axis=1)
    is_round = radii.std() < _OVAL * radii.mean() and len(faces) > 2
    if is_round and areas @ ((offsets - fitted) * flat).sum(axis=1) < 0:
        angles = np.sort(np.arctan2(*(every[:, :2] - fitted).T))
        gaps = np.sort(np.diff(angles, append=angles[0] + 2 * np.pi))
        whole = gaps[-1] < max(1.5 * gaps[-2], 0.1) and np.linalg.norm(facing) < 0.2
        centred = np.append(fitted, 0.0)
        cuts = (surface.points[at_side] - middle) @ basis.T
        cut_open = halved and _is_cut_lengthwise(every - centred, cuts - centred)
        if whole or (cut_open and abs(facing[1]) < 0.25 * abs(facing[0])):
            place = middle + np.append(fitted, centre[2]) @ basis
            share = 1.0 if whole else 1 - float(gaps[-1]) / (2 * np.pi)
            return Opening(faces, True, place, axis, 2 * float(radii.mean()), length, share)

    # Whether both walls are there. If not, its middle lies on the sector's side.
    paired = abs(facing[0]) < 0.15
    if not paired and not halved:
        return None
    if not paired:
        centre[0] = high[0] if facing[0] > 0 else low[0]
    # A bolt, a pin or a blade faces away from its own middle.
    if areas @ ((offsets - centre[:2]) * flat).sum(axis=1) >= 0:
        return None
    share, place = 1.0 if paired else 0.5, middle + centre @ basis
    if abs(facing[1]) < _OPEN + (0.0 if paired else 0.05) and np.ptp(flat[:, 1]) > 1.9:
        # Seen along its own axis, a wall has its true outline however its mouths slant.
        outline = (surface.points[np.unique(surface.nodes[straight, :8])] - place) @ basis[:2].T
        outline = outline if paired else np.vstack([outline, outline * [-1, 1]])
        return Opening(faces, True, place, axis, _perimeter(outline) / np.pi, length, share)
    if np.abs(flat[:, 1]).max() < 0.7:
        return None
    return Opening(faces, False, place, axis, float(high[0] - low[0]) / share, length, share)


def _is_cut_lengthwise(wall: Floats, cuts: Floats) -> bool:
    """Return whether a sector's sides run along both ends of the arc of a round wall.

    A hole goes on there in the next sector, and the hollow face of a blade does not. The points
    of the wall, and those of them on the sides, have the wall's own axis for their third.
    """
    arc = np.sort(np.arctan2(*wall[:, :2].T))
    gaps = np.diff(arc, append=arc[0] + 2 * np.pi)
    last = int(np.argmax(gaps))

    def length_at(end: float, points: Floats) -> float:
        away = np.abs(np.angle(np.exp(1j * (np.arctan2(*points[:, :2].T) - end))))
        along = points[away <= _AT_END * (2 * np.pi - gaps[last]), 2]
        return float(np.ptp(along)) if len(along) else 0.0

    ends = arc[last], arc[(last + 1) % len(arc)]
    return all(length_at(end, cuts) > length_at(end, wall) / 2 for end in ends)


def _perimeter(outline: Floats) -> float:
    """Return the length of a tape drawn round the points of a plane."""
    from scipy.spatial import ConvexHull

    # Joggling lets points on one line through. In a plane, the hull's "area" is its perimeter.
    return float(ConvexHull(outline, qhull_options="QJ").area)


def _is_local(surface: Surface, opening: Opening, size: float) -> bool:
    radii = np.hypot(*surface.centres[opening.faces, :2].T)
    if opening.closed:
        return bool(np.hypot(*opening.centre[:2]) > opening.width / 2)
    return bool(np.ptp(radii) < _DEEPEST * size and opening.width < _WIDEST * size)
