"""Estimates by how much the stress at a node may be too low because of the mesh.

It needs only the stress at the corner nodes of two rings of elements, and has two measures:

- The traction that is left on a free surface. It should be zero, so it is error, and the stress
  along the surface is wrong by a like amount.
- The departure of the stress from a linear fit over the patch. It shows how well the elements
  resolve the field. It is the looser measure, and serves where the surface may carry a load.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from gtpost.core.mesh import Floats, Integers, Mesh
from gtpost.core.tensors import as_matrices, rotated
from gtpost.geometry.patches import corner_table, in_own_lengths, padded, uncorrelated, unexplained
from gtpost.geometry.plane import plane_elements
from gtpost.geometry.surface_faces import Surface, cut_faces, solver_nodes, surface_of, unit
from gtpost.geometry.surroundings import Whole, piece_of
from gtpost.model.loading import Terms
from gtpost.model.model import Model


class _Rule(NamedTuple):
    """How the two measures give the error, for one kind of stress."""

    per_traction: float
    # The error is at most this factor times this power of the departure.
    per_departure: float
    power: int


# The constants were set on the notches of seeds 1 to 32 in trials/notches. The rules are for
# quadratic elements; for those with cell values or copied point values; and for linear elements.
_RULES = np.array([_Rule(2.1, 10.0, 2), _Rule(3.8, 12.0, 1), _Rule(2.8, 10.0, 1)])
# This share of the bound is added at every node, and is the whole estimate inside the metal.
_EVERYWHERE = 0.05
# A face whose traction would mean this many times the bound carries a real load.
_LOADED = 2.0
# Normal traction counts for this much, as shear follows the error of the peak more closely.
_NORMAL_PART = 0.5
# Faces whose normals differ by more have an edge between them.
_SMOOTH = np.cos(np.radians(50.0))
# A face that turns by more than this is one of at most two on a quarter circle.
_UNRESOLVED = np.cos(np.radians(40.0))
# Beyond this the mesh says nothing of the stress.
MOST = 2.0


def stress_errors(whole: Whole, model: Model, nodes: Integers, states: Sequence[Terms]) -> Floats:
    """Return for each node its largest error in these states, as a share of its largest stress.

    A node that is in no element has NaN.
    """
    shares = np.full(len(nodes), np.nan)
    patches = _Patches.round(whole, model, nodes)
    if patches is None:
        return shares
    errors, peaks = np.zeros((2, len(patches.centres)))
    for terms in states:
        stress = np.zeros((6, len(patches.origins)))
        for row, weight in terms:
            stress += weight * model.solved.store.rows[row : row + 6][:, patches.origins]
        error, size = patches.errors(np.nan_to_num(stress.T))
        errors, peaks = np.maximum(errors, error), np.maximum(peaks, size)
    found = np.minimum(errors / np.maximum(peaks, 1e-300), MOST)
    np.fmax.at(shares, patches.asked, found[patches.answers])
    return shares


@dataclass(frozen=True, eq=False)
class _Patches:
    """Two rings of elements round each of some corner nodes, the `centres`."""

    # The model's nodes that are read, and the node here that each is a copy of.
    origins: Integers
    merged: Integers
    # For each node here, the rows radial, hoop and axial.
    axes: Floats
    centres: Integers
    # Pairs of a node that was asked for and a centre that answers for it, each by its position.
    asked: Integers
    answers: Integers
    # A row for each centre: the corner nodes of its patch, their weights, and a linear basis.
    samples: Integers
    shares: Floats
    basis: Floats
    # The row of `_RULES` for each centre.
    kinds: Integers
    # A row for each face at a centre: that centre, its corners, and their cylindrical normals.
    face_centres: Integers
    face_corners: Integers
    face_normals: Floats
    # Two rows: the pairs of those faces that meet at one centre with no edge between them.
    face_pairs: Integers

    @classmethod
    def round(cls, whole: Whole, model: Model, nodes: Integers) -> "_Patches | None":
        ids = solver_nodes(whole.mesh)
        if not len(elements := whole.elements_on(np.isin(ids, ids[nodes]))):
            return None
        piece, origins = piece_of(whole.mesh, elements)
        origins = origins[_corners_for(piece, origins[piece.connectivity], nodes)[1]]
        for _ in range(2):
            elements = whole.elements_on(np.isin(ids, ids[origins]))
            piece, origins = piece_of(whole.mesh, elements)
        mesh, place_origins = _merged(piece, _groups(model, elements)), origins[piece.connectivity]
        read, merged = np.divmod(
            np.unique(place_origins * mesh.node_count + mesh.connectivity), mesh.node_count
        )
        asked, corners = _corners_for(mesh, place_origins, nodes)
        centres, answers = np.unique(corners, return_inverse=True)

        table = corner_table(mesh)
        elements_at = table.T.tocsr()
        own = elements_at[centres]
        samples, used = padded(own @ table @ elements_at @ table)
        shares = used / used.sum(axis=1, keepdims=True)
        offsets = mesh.points[samples] - shares[:, None] @ mesh.points[samples]
        offsets = offsets @ in_own_lengths(offsets, shares, 2 if model.frame.axisymmetric else 3)
        basis = np.dstack([np.ones(used.shape), uncorrelated(offsets, shares, 0.5)[0]])
        linear = np.zeros(mesh.element_count, dtype=bool)
        for shape, members, _ in mesh.node_rows():
            linear[members] = not shape.parents

        axes, surface = model.frame.cylindrical_axes(mesh.points), surface_of(mesh, model.frame)
        free = ~cut_faces(surface, whole.sectors, whole.plane, whole.size, whole.sides)
        at_centre = np.isin(surface.nodes[:, :4], centres) & free[:, None]
        at_centre[:, 1:] &= surface.nodes[:, 1:4] != surface.nodes[:, :1]
        face, corner = np.nonzero(at_centre)
        face_centres = np.searchsorted(centres, surface.nodes[face, corner])
        return cls(
            origins=read,
            merged=merged,
            axes=axes,
            centres=centres,
            asked=asked,
            answers=answers,
            samples=samples,
            shares=shares,
            basis=basis,
            kinds=np.where(own @ linear, 2, int(model.unextrapolated)),
            face_centres=face_centres,
            face_corners=surface.nodes[face, :4],
            face_normals=_corner_normals(surface, axes @ model.frame.axes.T)[face],
            face_pairs=_smooth_pairs(face_centres, surface.cylindrical[face]),
        )

    def errors(self, stress: Floats) -> tuple[Floats, Floats]:
        """Return the error and von Mises stress at each centre, from the stress at `origins`."""
        sums = np.zeros((len(self.axes), 6))
        np.add.at(sums, self.merged, stress)
        # In cylindrical components a field that is the same all round the axis is constant.
        tensors = rotated(sums / np.bincount(self.merged)[:, None], self.axes.transpose(0, 2, 1))
        deviators = np.hstack(
            [(tensors[:, :3] - tensors[:, [1, 2, 0]]) / np.sqrt(2), tensors[:, 3:] * np.sqrt(3)]
        )
        own = deviators[self.centres]
        size = np.maximum(np.linalg.norm(own, axis=1), 1e-30)
        # Unlike von Mises stress itself, its part along the centre's keeps its sign in bending.
        along = deviators[self.samples] @ (own / size[:, None] ** 2)[..., None]
        left = unexplained(along, self.basis, self.shares)[..., 0]
        departure = np.sqrt((self.shares * left**2).sum(axis=1))

        per_traction, per_departure, power = _RULES[self.kinds].T
        bound, at = per_departure * departure**power, self.face_centres

        by_face = (per_traction / size)[at] * self._residual_tractions(tensors)
        unloaded = by_face <= _LOADED * bound[at]
        at_surface = np.zeros(len(size))
        np.maximum.at(at_surface, at[unloaded], by_face[unloaded])
        at_surface[np.setdiff1d(at, at[unloaded])] = np.inf
        share = np.minimum(_EVERYWHERE * bound + at_surface, bound)
        # One or two elements hardly show the peak of a notch, so the share is of the true stress.
        turns = np.einsum("fai,fbi->fab", self.face_normals, self.face_normals).min(axis=(1, 2))
        lost = np.unique(at[turns < _UNRESOLVED])
        share[lost] /= np.maximum(1 - share[lost], 1 / (1 + MOST))
        return share * size, size

    def _residual_tractions(self, tensors: Floats) -> Floats:
        """Return for each face the root mean square over its smooth stretch round the centre."""
        pulls = (as_matrices(tensors[self.face_corners]) @ self.face_normals[..., None])[..., 0]
        normal = (pulls * self.face_normals).sum(axis=2)
        shear = np.linalg.norm(pulls - normal[..., None] * self.face_normals, axis=2)
        # A face with under four corners repeats its first.
        distinct = self.face_corners != self.face_corners[:, :1]
        distinct[:, 0] = True
        squares = np.average((shear + _NORMAL_PART * np.abs(normal)) ** 2, 1, distinct)
        face, other = self.face_pairs
        return np.sqrt(np.bincount(face, squares[other]) / np.bincount(face))


def _groups(model: Model, elements: Integers) -> Integers:
    """Return a number for each element's material, body and formulation. Stress jumps between."""
    mesh = model.mesh
    columns = [model.element_materials[elements], plane_elements(mesh)[elements]]
    for values in (mesh.element_groups, mesh.thickness):
        if values is not None:
            columns.append(np.nan_to_num(values[elements]))
    return np.unique(np.column_stack(columns), axis=0, return_inverse=True)[1].ravel()


def _merged(mesh: Mesh, groups: Integers) -> Mesh:
    """Return the mesh with one node for each of the solver's nodes in each group."""
    shared = np.unique(solver_nodes(mesh), return_inverse=True)[1]
    keys = shared[mesh.connectivity] * (groups.max() + 1) + mesh.per_place(groups)
    _, first, connectivity = np.unique(keys, return_index=True, return_inverse=True)
    merged = mesh.with_nodes(mesh.connectivity[first], connectivity)
    return replace(merged, node_ids=np.arange(len(first)), node_instances=None)


def _corners_for(mesh: Mesh, origins: Integers, nodes: Integers) -> tuple[Integers, Integers]:
    """Return pairs of a position in `nodes` and a corner: the node itself, or those it lies amid.

    `origins` has the model's node for each place in the connectivity.
    """
    order, pairs = np.argsort(nodes), []
    for shape, _, places in mesh.blocks():
        ends = [(k,) for k in range(shape.corner_count)] + list(shape.parents)
        element, column = np.nonzero(np.isin(origins[places], nodes))
        for row, k in zip(places[element], column, strict=True):
            position = order[np.searchsorted(nodes, origins[row[k]], sorter=order)]
            pairs += [(position, mesh.connectivity[row[end]]) for end in ends[k]]
    asked, corners = np.unique(pairs, axis=0).T
    return asked, corners


def _smooth_pairs(centres: Integers, normals: Floats) -> Integers:
    pairs = [np.zeros((2, 0), dtype=np.int64)]
    for faces in (np.flatnonzero(centres == centre) for centre in np.unique(centres)):
        pairs.append(faces[np.array(np.nonzero(normals[faces] @ normals[faces].T > _SMOOTH))])
    return np.hstack(pairs)


def _corner_normals(surface: Surface, axes: Floats) -> Floats:
    """Return the cylindrical components of each face's normal at its four corners.

    A flat face keeps those of its middle, so that the facets of a ring leave no traction.
    """
    normals = np.repeat(surface.cylindrical[:, None], 4, axis=1)
    nodes = surface.nodes[surface.curved]
    corners, middles = surface.points[nodes[:, :4]], surface.points[nodes[:, 4:8]]
    if surface.axisymmetric:
        ends, middle = corners[:, [0, 1, 0, 0]], middles[:, :1]
        curved = np.cross(4 * middle - 3 * ends - corners[:, [1, 0, 1, 1]], [0.0, 1.0, 0.0])
    else:
        # A triangle repeats its first corner as the fourth.
        triangle = (nodes[:, 7] == nodes[:, 0])[:, None, None]
        ahead, behind = (
            4 * np.where(triangle, middles[:, sides[0]], middles[:, sides[1]])
            - np.where(triangle, corners[:, ends[0]], corners[:, ends[1]])
            - 3 * corners
            for sides, ends in (
                (([0, 1, 2, 0], [0, 1, 2, 3]), ([1, 2, 0, 1], [1, 2, 3, 0])),
                (([2, 0, 1, 2], [3, 0, 1, 2]), ([2, 0, 1, 2], [3, 0, 1, 2])),
            )
        )
        curved = np.cross(ahead, behind)
    normals[surface.curved] = (axes[nodes[:, :4]] @ unit(curved)[..., None])[..., 0]
    return normals
