"""A mesh of quadratic elements, in CalculiX's order of nodes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from trials.outline import Array

Mask = NDArray[np.bool_]

# By the count of nodes: the corners of each face, in the order of CalculiX's face numbers.
FACES = {
    6: [(0, 1), (1, 2), (2, 0)],
    8: [(0, 1), (1, 2), (2, 3), (3, 0)],
    15: [(0, 1, 2), (3, 4, 5), (0, 1, 4, 3), (1, 2, 5, 4), (2, 0, 3, 5)],
    20: [(0, 1, 2, 3), (4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7)],
}


@dataclass(frozen=True)
class Element:
    nodes: tuple[int, ...]
    part: str
    # Parts of one body share nodes.
    body: str


@dataclass
class Mesh:
    """Plane points are r and z. Solid ones are x, y and z, and turn about z."""

    points: Array
    elements: list[Element]

    @property
    def is_solid(self) -> bool:
        return self.points.shape[1] == 3

    @property
    def meridional(self) -> Array:
        if not self.is_solid:
            return self.points
        return np.column_stack([np.hypot(*self.points[:, :2].T), self.points[:, 2]])

    @property
    def parts(self) -> list[str]:
        return list(dict.fromkeys(element.part for element in self.elements))

    @property
    def bodies(self) -> list[str]:
        return list(dict.fromkeys(element.body for element in self.elements))

    def nodes_of(self, name: str) -> Mask:
        """Those of a part or of a body."""
        chosen = np.zeros(len(self.points), dtype=bool)
        for element in self.elements:
            if name in (element.part, element.body):
                chosen[list(element.nodes)] = True
        return chosen

    def surface(self, nodes: Mask) -> list[tuple[int, int]]:
        """The element and face, counted from 1, of each free face with its corners in `nodes`."""
        owners: dict[frozenset[int], list[tuple[int, int]]] = {}
        for number, element in enumerate(self.elements, 1):
            for side, face in enumerate(FACES[len(element.nodes)], 1):
                corners = [element.nodes[corner] for corner in face]
                if nodes[corners].all():
                    owners.setdefault(frozenset(corners), []).append((number, side))
        return [faces[0] for faces in owners.values() if len(faces) == 1]


def _reversed(nodes: tuple[int, ...]) -> tuple[int, ...]:
    count = len(nodes) // 2
    return (nodes[0], *nodes[count - 1 : 0 : -1], *nodes[: count - 1 : -1])


def anticlockwise(nodes: tuple[int, ...], points: Array) -> tuple[int, ...]:
    x, y = points[list(nodes[: len(nodes) // 2])].T
    return nodes if x @ np.roll(y, -1) > y @ np.roll(x, -1) else _reversed(nodes)


def lattice_mesh(lattices: Sequence[Array], part: str) -> Mesh:
    """Quadrilaterals on grids of points, with odd counts each way. Like points are one node."""
    steps = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1)]
    cells = [
        [grid[i + di, j + dj] for di, dj in steps]
        for grid in lattices
        for i in range(0, grid.shape[0] - 1, 2)
        for j in range(0, grid.shape[1] - 1, 2)
    ]
    points, nodes = np.unique(np.reshape(cells, (-1, 2)).round(9), axis=0, return_inverse=True)
    rows = [anticlockwise(tuple(row), points) for row in nodes.reshape(-1, 8).tolist()]
    return Mesh(points, [Element(row, part, part) for row in rows])


def mirrored(half: Mesh) -> Mesh:
    """A plane mesh joined to its image in the first axis, so that a sector's sides match."""
    off_axis = abs(half.points[:, 1]) > 1e-9
    image = np.where(off_axis, len(half.points) + np.cumsum(off_axis) - 1, np.arange(len(off_axis)))
    images = [
        Element(_reversed(tuple(image[list(each.nodes)].tolist())), each.part, each.body)
        for each in half.elements
    ]
    return Mesh(np.vstack([half.points, half.points[off_axis] * [1, -1]]), half.elements + images)


def swept(section: Mesh, layers: int, place: Callable[[Array, float], Array]) -> Mesh:
    """Bricks and wedges. `place` puts the section's points in space, at a station from 0 to 1."""
    stations = np.linspace(0, 1, 2 * layers + 1)
    points = np.vstack([place(section.points, station) for station in stations])
    count = len(section.points)
    solids = []
    for element in section.elements:
        corners, middles = np.split(np.array(element.nodes), 2)
        for layer in range(layers):
            low, middle, high = (count * (2 * layer + level) for level in range(3))
            rows = [corners + low, corners + high, middles + low, middles + high, corners + middle]
            solids.append((np.concatenate(rows), element))
    used = np.unique(np.concatenate([nodes for nodes, _ in solids]))
    elements = [
        Element(tuple(np.searchsorted(used, nodes).tolist()), each.part, each.body)
        for nodes, each in solids
    ]
    return Mesh(points[used], elements)
