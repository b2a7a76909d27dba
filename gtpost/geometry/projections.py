"""A mesh as a picture: seen round the axis, as a meridional section; or along it, as a plan."""

from dataclasses import dataclass

import numpy as np

from gtpost.core.mesh import Floats, Mask
from gtpost.geometry.solid import Solid
from gtpost_kernels.sections.rays import FIELDS, METAL, RINGS, SUMS, cast_rays
from gtpost_kernels.sections.simplices import Elements

# A ray is this share of a pixel off its middle, so that none runs along a face of a regular mesh.
_OFF_CENTRE = 1.37e-4


@dataclass(frozen=True, eq=False)
class Pixels:
    """A grid whose rows are radii. Its columns are axial places, or in a plan angles in radians."""

    # The corner of the first pixel, the size of one, and their count: each for rows and columns.
    start: tuple[float, float]
    step: tuple[float, float]
    shape: tuple[int, int]
    is_plan: bool = False

    def middles(self, way: int) -> Floats:
        """Return the middle of each row (0) or column (1)."""
        return self.start[way] + self.step[way] * (np.arange(self.shape[way]) + 0.5)


@dataclass(frozen=True, eq=False)
class Projection:
    pixels: Pixels
    # In a section, the share of the circle that is metal. In a plan, the thickness.
    metal: Floats
    # The same without plane elements.
    rings: Floats
    # (rows, columns, fields): each field's mean through the metal, times `metal`.
    fields: Floats


def project(solid: Solid, chosen: Mask, pixels: Pixels, fields: Floats | None = None) -> Projection:
    """Return the chosen elements on the pixels, with the fields: a row of nodal values each.

    The columns of a plan must span one sector. What lies beyond them is turned back into it.
    """
    local = solid.frame.local(solid.mesh.points)
    if solid.axisymmetric:
        local[1] = 0.0
    values = np.ascontiguousarray((local if fields is None else np.vstack([local, fields])).T)
    first = np.add(pixels.start, np.multiply(pixels.step, 0.5 + _OFF_CENTRE * np.array([1, 2.3])))
    grid = np.array([*first, *pixels.step, pixels.is_plan])
    shape = (*pixels.shape, SUMS + values.shape[1] - FIELDS)

    def work(elements: Elements, points: Floats) -> Floats:
        own = np.zeros(shape)
        cast_rays(values, elements, grid, np.empty((len(points), values.shape[1])), own)
        return own

    parts = solid.over(chosen, work)
    sums = next(parts, np.zeros(shape))
    for more in parts:
        sums += more
    if not pixels.is_plan:
        sums *= solid.sectors / (2 * np.pi)
    return Projection(pixels, sums[..., METAL], sums[..., RINGS], sums[..., SUMS:])
