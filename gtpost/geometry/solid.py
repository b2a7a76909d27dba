"""A mesh in the form that the kernels integrate over."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gtpost.geometry.frame import Frame
from gtpost.geometry.simplices import subdivision
from gtpost.mesh import Floats, Mask, Mesh
from gtpost_kernels.simplices import Elements


@dataclass(frozen=True, eq=False)
class Solid:
    """A mesh with what the integrals need."""

    mesh: Mesh
    axisymmetric: bool
    sectors: int
    # A row a node, with the columns that `gtpost_kernels.simplices` names.
    values: Floats
    # For each element: its density, and whether its strength counts.
    density: Floats
    bears: Mask

    @classmethod
    def of(
        cls, mesh: Mesh, frame: Frame, sectors: int, strength: Floats, density: Floats, bears: Mask
    ) -> "Solid":
        u, v, _ = frame.local(mesh.points)
        values = np.column_stack([*frame.radius_and_axial(mesh.points), strength, u, v])
        return cls(mesh, frame.axisymmetric, sectors, values, density, bears)

    def elements(self, chosen: Mask | None) -> Iterator[tuple[Elements, Floats]]:
        """The chosen elements of each shape, with scratch space for their sample points."""
        for shape, members, places in self.mesh.blocks(chosen):
            divisions = (4 if self.axisymmetric else 2) if shape.parents else 1
            sampling, simplices = subdivision(shape, divisions)
            nodes, bears = self.mesh.connectivity[places], self.bears[members].astype(np.float64)
            elements = Elements(nodes, bears, self.density[members], sampling, simplices)
            yield elements, np.empty((len(sampling), self.values.shape[1]))
