"""A mesh in the form that the kernels integrate over."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np

from gtpost.core.mesh import NODES_AT_ONCE, Floats, Mask, Mesh
from gtpost.geometry.frame import Frame
from gtpost.geometry.plane import plane_elements
from gtpost.geometry.simplices import subdivision
from gtpost_kernels.sections.simplices import AXIAL, RADIUS, ULTIMATE, Elements, U, V
from gtpost_kernels.threads import on_threads

Result = TypeVar("Result")
# In simplices; and since each piece has its own table to add up, there are only a few.
_LEAST_PIECE, _MOST_PIECES = 1 << 16, 8


@dataclass(frozen=True, eq=False)
class Solid:
    """A mesh with what the integrals need."""

    mesh: Mesh
    frame: Frame
    sectors: int
    # σu at each node.
    strength: Floats
    # For each element: its density, and whether its strength counts.
    density: Floats
    bears: Mask
    # The elements that bear radial load but no hoop load, besides the plane ones.
    blades: Mask | None = None

    @classmethod
    def of_shape(cls, mesh: Mesh, frame: Frame, sectors: int) -> "Solid":
        """With no strength or weight."""
        nodes, elements = np.zeros(mesh.node_count), np.zeros(mesh.element_count)
        return cls(mesh, frame, sectors, nodes, elements, np.ones(mesh.element_count, dtype=bool))

    @property
    def axisymmetric(self) -> bool:
        return self.frame.axisymmetric

    @property
    def bare(self) -> "Solid":
        """Its shape alone. What is found from that is kept through a change of material or zone."""
        return self.of_shape(self.mesh, self.frame, self.sectors)

    @cached_property
    def values(self) -> Floats:
        """A row a node, with the columns that `gtpost_kernels.sections.simplices` names."""
        points, values = self.mesh.points, np.empty((self.mesh.node_count, 5))
        values[:, ULTIMATE] = self.strength
        for start in range(0, len(points), NODES_AT_ONCE):
            rows = slice(start, start + NODES_AT_ONCE)
            values[rows, U], values[rows, V], _ = self.frame.local(points[rows])
            values[rows, RADIUS], values[rows, AXIAL] = self.frame.radius_and_axial(points[rows])
        return values

    @cached_property
    def plane(self) -> Mask:
        """The elements that are no rings."""
        return plane_elements(self.mesh) & self.axisymmetric

    @cached_property
    def girth(self) -> Floats:
        """Of a plane element, its thickness over 2π if that is known; else infinity."""
        girth, thickness = np.full(self.mesh.element_count, np.inf), self.mesh.thickness
        if thickness is not None:
            known = self.plane & (thickness > 0)
            girth[known] = thickness[known] / (2 * np.pi)
        return girth

    def over(
        self, chosen: Mask | None, work: Callable[[Elements, Floats], Result]
    ) -> Iterator[Result]:
        """`work` on pieces of the chosen elements, on threads, with room for sample points."""
        return on_threads(lambda piece: work(*piece), self._pieces(chosen))

    def _pieces(self, chosen: Mask | None) -> Iterator[tuple[Elements, Floats]]:
        rings = ~self.plane if self.blades is None else ~(self.plane | self.blades)
        for shape, members, nodes in self.mesh.node_rows(chosen):
            divisions = (4 if self.axisymmetric else 2) if shape.parents else 1
            sampling, simplices = subdivision(shape, divisions)
            size = max(_LEAST_PIECE // len(simplices), -(-len(members) // _MOST_PIECES))
            for start in range(0, len(members), size):
                own, rows = members[start : start + size], nodes[start : start + size]
                elements = Elements(
                    np.require(rows, np.int64, ["C", "W"]),
                    self.bears[own].astype(np.float64),
                    rings[own].astype(np.float64),
                    self.girth[own],
                    self.density[own],
                    sampling,
                    simplices,
                )
                yield elements, np.empty((len(sampling), self.values.shape[1]))
