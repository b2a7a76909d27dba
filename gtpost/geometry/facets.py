"""The surface of a mesh as small flat pieces, on which nodal stress can be summed."""

from dataclasses import dataclass, fields
from functools import cache

import numpy as np

from gtpost.core.elements import Shape
from gtpost.core.mesh import Floats, Integers, Mask, Mesh
from gtpost.geometry.frame import Frame
from gtpost.geometry.lone_faces import lone_faces, marks_of
from gtpost.geometry.surface_faces import solver_nodes


@dataclass(frozen=True, eq=False)
class Facets:
    """Small flat pieces of a surface: triangles, or in a plane mesh lines."""

    corners: Floats
    normals: Floats
    areas: Floats
    # The element's nodes, and their weights at the piece's middle.
    nodes: Integers
    shares: Floats
    elements: Integers

    def __getitem__(self, kept: Mask | Integers) -> "Facets":
        return Facets(*(getattr(self, each.name)[kept] for each in fields(self)))

    def __len__(self) -> int:
        return len(self.areas)

    @property
    def middles(self) -> Floats:
        return self.corners.mean(axis=1)

    def radii(self, frame: Frame) -> Floats:
        return frame.radius_and_axial(self.middles)[0]

    def cylindrical_normals(self, frame: Frame) -> Floats:
        """Return three rows: the radial, hoop and axial part of each outward normal."""
        parts: Floats = np.einsum("nik,nk->in", frame.cylindrical_axes(self.middles), self.normals)
        return parts

    def within(self, nodes: Mask) -> Mask:
        """Return which of them lie on faces that have only these nodes."""
        return np.asarray((nodes[self.nodes] | (np.abs(self.shares) < 1e-9)).all(axis=1))

    def stress(self, nodal: Floats) -> Floats:
        """Return the (6, facets) stress at their middles."""
        return np.array([np.einsum("nk,nk->n", row[self.nodes], self.shares) for row in nodal])


@cache
def _pieces(shape: Shape, face: tuple[int, ...]) -> tuple[Floats, Floats]:
    """The weights of an element's nodes at the corners of each piece, and for its mean."""
    ends = shape.nodes[list(face)]
    if len(face) == 2:
        along = np.linspace(ends[0], ends[1], 5)
        corners = np.stack([along[:-1], along[1:]], axis=1)
    else:
        pieces = []
        for a, b, c in (ends[[0, k, k + 1]] for k in range(1, len(face) - 1)):
            ab, bc, ca = (a + b) / 2, (b + c) / 2, (c + a) / 2
            pieces += [(a, ab, ca), (ab, b, bc), (ca, bc, c), (ab, bc, ca)]
        corners = np.array(pieces)
    at_corners = shape.weights(corners.reshape(-1, shape.dimension))
    return at_corners.reshape(*corners.shape[:2], -1), shape.weights(corners.mean(axis=1))


def facets_of(mesh: Mesh, frame: Frame, sectors: int, chosen: Mask, near: Mask) -> Facets:
    """Return the outer faces of the chosen elements that have a corner among the `near` nodes."""
    flat, width = frame.axisymmetric, int(np.diff(mesh.offsets).max())
    columns: list[list[Floats | Integers]] = [
        [np.empty((0, 2 if flat else 3, 3))],
        [np.empty((0, 3))],
        [np.empty(0)],
        [np.empty((0, width), dtype=np.int64)],
        [np.empty((0, width))],
        [np.empty(0, dtype=np.int64)],
    ]
    for shape, face, elements, lone in lone_faces(mesh, marks_of(solver_nodes(mesh)), chosen):
        # A face with no near corner may be shared with an element that was not chosen.
        wanted = near[lone[:, face]].any(axis=1)
        rows = lone[wanted]
        at_corners, at_middles = _pieces(shape, face)
        points, count = mesh.points[rows], len(at_middles)
        corners = (at_corners.reshape(-1, shape.node_count) @ points).reshape(
            -1, at_corners.shape[1], 3
        )
        middles, edge = corners.mean(axis=1), corners[:, 1] - corners[:, 0]
        normals = np.cross(edge, frame.axes[1] if flat else corners[:, -1] - corners[:, 0])
        size = np.linalg.norm(normals, axis=1)
        outwards = middles - np.repeat(points.mean(axis=1), count, axis=0)
        sign = np.sign(np.einsum("nk,nk->n", normals, outwards))
        areas = size * (2 * np.pi * frame.radius_and_axial(middles)[0] if flat else sectors / 2)
        padding = [(0, 0), (0, width - shape.node_count)]
        made = (
            corners,
            normals * (sign / np.where(size > 0, size, 1.0))[:, None],
            areas,
            np.pad(np.repeat(rows, count, axis=0), padding),
            np.pad(np.tile(at_middles, (len(rows), 1)), padding),
            np.repeat(elements[wanted], count),
        )
        for column, values in zip(columns, made, strict=True):
            column.append(values[areas > 0])
    return Facets(*(np.concatenate(column) for column in columns))  # type: ignore[arg-type]
