"""Where two parts of a mesh meet, and the weights that turn nodal stress into the load there."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Literal

import numpy as np

from gtpost.cache.kept import kept
from gtpost.core.mesh import Floats, Integers, Mask, Mesh
from gtpost.core.tensors import pair_weights
from gtpost.geometry.facets import Facets, facets_of
from gtpost.geometry.frame import Frame
from gtpost.geometry.plane import plane_elements
from gtpost.geometry.surface_faces import solver_nodes

# As shares of the radius: how far two faces may overlap, as a fit's do, and stand apart.
_OVERLAP, _GAP = 6e-3, 5e-4
# A seat for a shaft is looked for within this many times a part's least radius.
_BORE = 1.1
_NEAREST = 12
# The entries of a seam's load: forces in N, and mean stresses in MPa. The last is the difference
# between the pressures that its two sides show.
RADIAL, AXIAL, PRESSURE, HOOP, MISMATCH = range(5)
ENTRIES = 5


@dataclass(frozen=True, eq=False)
class Seam:
    """The load is that on the first part, which is the outer one of a cylindrical seam."""

    part: str
    # None at a bore that nothing in the mesh fills.
    other: str | None
    face: Literal["cylindrical", "flat"]
    # Whether the two share their nodes.
    bonded: bool
    # Whether it is the first part's bore.
    is_seat: bool
    r: float
    z: float
    # Two rows: its least r and z, and its greatest.
    ends: Floats
    # In mm², round the whole circle.
    area: float
    nodes: Integers
    # (entries, 6, nodes)
    weights: Floats
    # By how much the radii of its two faces overlap in the mesh.
    interference: float = 0.0

    def load(self, stress: Floats) -> Floats:
        """Of a (6, nodes) field, round the whole circle. Outwards and along the axis are plus."""
        load: Floats = np.einsum("kcn,cn->k", self.weights, stress[:, self.nodes])
        return load


@kept
def seams_of(
    mesh: Mesh, frame: Frame, sectors: int, parts: Sequence[tuple[str, Mask]]
) -> list[Seam]:
    """Return each place where two of the named parts meet, and each land of a free bore."""
    radius, axial = frame.radius_and_axial(mesh.points)
    rings = ~(plane_elements(mesh) & frame.axisymmetric)
    parts = [(name, own & rings) for name, own in parts if (own & rings).any()]
    members = [mesh.nodes_of(own) for _, own in parts]
    places = np.vstack([radius, axial, mesh.points.T]) if len(parts) > 1 else radius[None]
    reach = _OVERLAP * radius.max()
    boxes = [
        (own.min(axis=1) - reach, own.max(axis=1) + reach)
        for own in (places[:, nodes] for nodes in members)
    ]
    pairs = [
        (a, b)
        for a, b in combinations(range(len(parts)), 2)
        if (boxes[a][0] <= boxes[b][1]).all() and (boxes[b][0] <= boxes[a][1]).all()
    ]
    bores = [_BORE * (low[0] + reach) for low, _ in boxes]
    skins = []
    for k, (_, own) in enumerate(parts):
        # Only the elements near a bore or another part are looked at, as most are near neither.
        near = radius <= bores[k]
        for low, high in (boxes[a + b - k] for a, b in pairs if k in (a, b)):
            near |= ((low <= places.T) & (high >= places.T)).all(axis=1)
        skins.append(facets_of(mesh, frame, sectors, own & ~mesh.elements_within(~near), near))
    seams, filled = [], set[int]()
    for a, b in pairs:
        on_a, on_b = _lying_on(skins[a], skins[b], frame), _lying_on(skins[b], skins[a], frame)
        bonded = _share_nodes(mesh, on_a, on_b)
        for of_a, of_b in _seats(on_a, on_b, frame, bonded):
            outwards = of_a.areas @ of_a.cylindrical_normals(frame)[0] / of_a.areas.sum()
            cylindrical = abs(outwards) > 0.7 if bonded else _is_cylindrical(of_a, frame).all()
            outer = b if cylindrical and outwards > 0 else a
            faces = [of_a, of_b] if outer == a else [of_b, of_a]
            is_seat = bool(cylindrical and faces[0].radii(frame).min() <= bores[outer])
            filled |= {outer} if is_seat else set()
            names = parts[outer][0], parts[a + b - outer][0]
            seam = _seam(frame, names, bool(cylindrical), bonded, is_seat, faces)
            bore, seat = (radius[_touched(face)] for face in faces)
            overlap = float(seat.min() - bore.max()) if cylindrical else 0.0
            seams.append(replace(seam, interference=max(overlap, 0.0)))
    for k in (k for k in range(len(parts)) if k not in filled and len(skins[k])):
        skin = skins[k]
        radii, inwards = skin.radii(frame), skin.cylindrical_normals(frame)[0] < -0.9
        for (land,) in _patches([skin[inwards & (radii <= bores[k]) & (radii > reach)]], frame):
            seams.append(_seam(frame, (parts[k][0], None), True, False, True, [land]))
    return seams


def _is_cylindrical(facets: Facets, frame: Frame) -> Mask:
    cylindrical: Mask = np.abs(facets.cylindrical_normals(frame)[0]) > 0.7
    return cylindrical


def _seats(own: Facets, other: Facets, frame: Frame, bonded: bool) -> Iterator[list[Facets]]:
    """Yield the two sides of each place of contact. A bond may be ragged, so it stays whole."""
    if bonded:
        yield from _patches([own, other], frame)
        return
    for cylindrical in (True, False):
        sides = [side[_is_cylindrical(side, frame) == cylindrical] for side in (own, other)]
        yield from _patches(sides, frame)


def _patches(sides: list[Facets], frame: Frame) -> Iterator[list[Facets]]:
    """Yield the sides in parts, between which there is a gap in radius or along the axis."""
    if not all(map(len, sides)):
        return
    corners = np.concatenate([side.corners for side in sides])
    places = np.reshape(frame.radius_and_axial(corners.reshape(-1, 3)), (2, len(corners), -1))
    for low, high in zip(places.min(axis=2), places.max(axis=2), strict=True):
        order = np.argsort(low)
        gaps = low[order][1:] - np.maximum.accumulate(high[order])[:-1]
        if len(gaps) and gaps.max() > _OVERLAP * places[0].max():
            before = np.split(low < low[order][1 + np.argmax(gaps)], [len(sides[0])])
            for wanted in (True, False):
                yield from _patches(
                    [side[each == wanted] for side, each in zip(sides, before, strict=False)], frame
                )
            return
    yield sides


def _touched(side: Facets) -> Integers:
    return np.unique(side.nodes[np.abs(side.shares) > 1e-9])


def _share_nodes(mesh: Mesh, own: Facets, other: Facets) -> bool:
    """A node that was doubled between two materials keeps its id."""
    ids = solver_nodes(mesh)
    return bool(len(own) and np.isin(ids[_touched(own)], ids[_touched(other)]).mean() > 0.5)


def _lying_on(own: Facets, other: Facets, frame: Frame) -> Facets:
    """The pieces whose middle lies on a piece of the other surface that faces them."""
    if not len(own) or not len(other):
        return own[np.zeros(len(own), dtype=bool)]
    from scipy.spatial import KDTree

    centres, radii = other.middles, own.radii(frame)
    sizes = np.linalg.norm(other.corners - centres[:, None], axis=2).max(axis=1)
    tree = KDTree(centres)
    bound = sizes.max() + _OVERLAP * radii.max()
    close = np.isfinite(tree.query(own.middles, distance_upper_bound=bound)[0])
    own, radii = own[close], radii[close]
    middles, lies = own.middles, np.zeros(len(own), dtype=bool)
    for k in tree.query(middles, list(range(1, min(_NEAREST, len(other)) + 1)))[1].T:
        offset, edges = middles - other.corners[k, 0], other.corners[k, 1:] - other.corners[k, :1]
        within = np.linalg.solve(edges @ edges.transpose(0, 2, 1), edges @ offset[:, :, None])
        gap = np.einsum("nk,nk->n", offset, other.normals[k])
        # Flat pieces stand off a round surface.
        sag = 0.0 if frame.axisymmetric else sizes[k] ** 2 / np.maximum(radii, sizes[k])
        lies |= (
            (np.einsum("nk,nk->n", own.normals, other.normals[k]) < -0.9)
            & (within.min(axis=(1, 2)) > -0.02)
            & (within.sum(axis=(1, 2)) < 1.02)
            & (gap > -_OVERLAP * radii - sag)
            & (gap < _GAP * radii + sag)
        )
    return own[lies]


def _seam(
    frame: Frame,
    names: tuple[str, str | None],
    cylindrical: bool,
    bonded: bool,
    is_seat: bool,
    sides: list[Facets],
) -> Seam:
    """The two sides bear the same load, so their mean has the less error."""
    nodes = np.unique(np.concatenate([_touched(side) for side in sides]))
    weights = np.zeros((ENTRIES, 6, len(nodes)))
    for sign, side in zip((1.0, -1.0), sides, strict=False):
        radial, hoop, along = frame.cylindrical_axes(side.middles).transpose(1, 2, 0)
        normal, share = side.normals.T, side.areas / side.areas.sum()
        terms = [
            sign * side.areas * pair_weights(radial, normal),
            sign * side.areas * pair_weights(along, normal),
            -share * pair_weights(normal, normal),
            (sign > 0) * len(sides) * share * pair_weights(hoop, hoop),
            -sign * len(sides) * share * pair_weights(normal, normal),
        ]
        piece, place = np.nonzero(np.abs(side.shares) > 1e-9)
        at, of_node = np.searchsorted(nodes, side.nodes[piece, place]), side.shares[piece, place]
        for kind, component in np.ndindex(ENTRIES, 6):
            spread = np.bincount(at, terms[kind][component, piece] * of_node, len(nodes))
            weights[kind, component] += spread / len(sides)
    r, z = (
        float(np.average(each, weights=sides[0].areas))
        for each in frame.radius_and_axial(sides[0].middles)
    )
    face: Literal["cylindrical", "flat"] = "cylindrical" if cylindrical else "flat"
    area = float(sides[0].areas.sum())
    places = np.column_stack(frame.radius_and_axial(sides[0].corners.reshape(-1, 3)))
    ends = np.array([places.min(axis=0), places.max(axis=0)])
    return Seam(*names, face, bonded, is_seat, r, z, ends, area, nodes, weights)
