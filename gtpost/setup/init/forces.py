"""The forces that a stress field carries, in its file's units."""

from dataclasses import dataclass, replace

import numpy as np

from gtpost.core.mesh import Floats, Mesh
from gtpost.core.tensors import normal_stress_along, rotated, six_columns
from gtpost.geometry.frame import Frame
from gtpost.geometry.sections import cut, weigh
from gtpost.geometry.solid import Solid
from gtpost.model.fields.node_layout import Layout
from gtpost.readers.result import Field
from gtpost.setup.nodal_stress import Layouts

RADIAL, HOOP, AXIAL = range(3)
_POISSON = 0.3
# Shares of the radial span: the two stretches that `_pull_by_work` strains, and the longest element
# with which it can be summed. The last is a share of the hoop force.
_RAMPS, _COARSEST, _AGREE = ((0.0, 0.5), (0.4, 0.85)), 0.15, 0.01


@dataclass(frozen=True)
class Integrals:
    """Over the meridional half-section: ∫σθ dA, ∫|σθ| dA and ∫r² dA."""

    hoop: float
    magnitude: float
    second_moment: float
    # Elastic energy, to a factor. Thermal stress can only add to that of the same loads.
    energy: float


class Section:
    """One mesh about its axis. It is weighed once, however many sets are summed over it."""

    def __init__(self, mesh: Mesh, frame: Frame, sectors: int, cartesian: bool) -> None:
        self.layouts, self.frame = Layouts(mesh), frame
        self.sectors, self.cartesian = sectors, cartesian
        self._weighed: tuple[Layout, float, Floats] | None = None

    def normal_stress(self, stress: Field, direction: int) -> tuple[Mesh, Floats]:
        layout, tensors = self._at_nodes(stress)
        return layout.mesh, self._along(layout.mesh, tensors, direction)

    def _at_nodes(self, stress: Field) -> tuple[Layout, Floats]:
        layout = self.layouts.of(stress)
        return layout, six_columns(layout.at_nodes(stress, "stress")).T.astype(np.float64)

    def _along(self, mesh: Mesh, tensors: Floats, direction: int) -> Floats:
        if not self.cartesian:
            return np.asarray(tensors[direction])
        along = self.frame.cylindrical_axes(mesh.points)[:, direction].T
        return normal_stress_along(along)(tensors)

    def integrals(self, stress: Field) -> Integrals:
        layout, tensors = self._at_nodes(stress)
        mesh, hoop = layout.mesh, self._along(layout.mesh, tensors, HOOP)
        second_moment, shares = self._weights(stress)
        squares = np.array([1, 1, 1, 2, 2, 2]) @ tensors**2
        density = (1 + _POISSON) * squares - _POISSON * tensors[:3].sum(axis=0) ** 2
        energy = float(shares @ (density * self.frame.radius_and_axial(mesh.points)[0]))
        return Integrals(float(shares @ hoop), float(shares @ np.abs(hoop)), second_moment, energy)

    def in_own_units(self, stress: Field, to_mm: float, to_mpa: float) -> tuple[Solid, Floats]:
        """Return the shape of the mesh in mm, and the Cartesian stress at its nodes in MPa."""
        layout, tensors = self._at_nodes(stress)
        if not self.cartesian:
            tensors = rotated(tensors.T, self.frame.cylindrical_axes(layout.mesh.points)).T
        frame = replace(self.frame, origin=to_mm * self.frame.origin)
        return Solid.of_shape(layout.mesh.scaled(to_mm), frame, self.sectors), to_mpa * tensors

    def rim_pull(self, stress: Field) -> float:
        """The radial force that the rim is given, over 2π."""
        # With radial stress in place of strength, that is the outermost cut's ligament.
        mesh, radial = self.normal_stress(stress, RADIAL)
        solid, radius = self._solid(mesh, radial), self.frame.radius_and_axial(mesh.points)[0]
        at_surface = float(cut(solid, solid.bears, float(radius.max()), []).ligament[-1])
        radii = radius[mesh.connectivity]
        low, high = (end.reduceat(radii, mesh.offsets[:-1]) for end in (np.minimum, np.maximum))
        if solid.plane.any() or (high - low).max() > _COARSEST * np.ptp(radius):
            return at_surface
        # Linear elements are far out at a surface, and blades pull on slots well below it.
        hoop, shares = self.normal_stress(stress, HOOP)[1], self._weights(stress)[1]
        within = _pull_by_work(radius, radial, hoop, shares)
        return at_surface if abs(within - at_surface) < _AGREE * (shares @ hoop) else within

    def _weights(self, stress: Field) -> tuple[float, Floats]:
        layout = self.layouts.of(stress)
        if self._weighed is None or self._weighed[0] is not layout:
            solid = self._solid(layout.mesh, np.zeros(layout.mesh.node_count))
            moments, shares = weigh(solid)
            self._weighed = layout, float(moments.sum()), shares
        return self._weighed[1:]

    def _solid(self, mesh: Mesh, strength: Floats) -> Solid:
        everything = np.ones(mesh.element_count, dtype=bool)
        return Solid(mesh, self.frame, self.sectors, strength, everything * 1.0, everything)


def _pull_by_work(radius: Floats, radial: Floats, hoop: Floats, shares: Floats) -> float:
    """By virtual work, with a radial displacement w that rises from 0 to 1 inside the rim:

    ∫(σr·r·w′ + σθ·w) dA = ρω²∫r²w dA + F/2π. Two such give F with no density and no speed.
    """
    rows, works = [], []
    for start, end in _RAMPS:
        width = (end - start) * np.ptp(radius)
        t = np.clip((radius - radius.min() - start * np.ptp(radius)) / width, 0.0, 1.0)
        w, slope = t**3 * (10 - 15 * t + 6 * t * t), 30 * (t * (1 - t)) ** 2 / width
        rows.append([shares @ (radius**2 * w), 1.0])
        works.append(shares @ (radial * radius * slope + hoop * w))
    return float(np.linalg.lstsq(np.array(rows) / [rows[0][0] or 1.0, 1.0], works)[0][1])
