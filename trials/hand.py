"""The burst formulas of RTM 108.022.106-86, appendix 3, integrated over a disk's outline.

Loads are for a spin of 1 rad/s. A cut takes all the metal at its radius as ligament, so an arm
must be cylindrical, and no lip may hang inward from a rim.
"""

import numpy as np

from trials.mesh import Mesh
from trials.outline import Array
from trials.steel import DENSITY

STRIPS = 4000


def thickness(section: Array, radii: Array) -> Array:
    """The axial length of metal in a polygon, at each radius."""
    total = np.zeros_like(radii)
    for (r0, z0), (r1, z1) in zip(section, np.roll(section, -1, axis=0), strict=True):
        if r0 != r1:
            crossed = (radii >= min(r0, r1)) & (radii < max(r0, r1))
            total += crossed * np.sign(r1 - r0) * (z0 + (z1 - z0) * (radii - r0) / (r1 - r0))
    return abs(total)


def _strips(section: Array) -> tuple[Array, float]:
    bounds, width = np.linspace(section[:, 0].min(), section[:, 0].max(), STRIPS + 1, retstep=True)
    return bounds[:-1] + width / 2, float(width)


def ring_load(section: Array) -> float:
    """The centrifugal force of a section's whole ring, summed round the circle."""
    radii, width = _strips(section)
    return float(2 * np.pi * DENSITY * (thickness(section, radii) @ radii**2) * width)


def burst_stresses(
    section: Array, carried: float, vanes: Array | None = None, rim: float = np.inf
) -> tuple[float, float]:
    """The mean stress of the diametral section, and the greatest of the cylindrical ones.

    The margin is the square root of the ultimate strength over such a stress. `carried` is the
    pull of all that has no hoop strength. It hangs on the rim, unless it is that of `vanes`.
    """
    radii, width = _strips(section)
    ring = thickness(section, radii)
    metal, on_rim = ring, carried
    if vanes is not None:
        height = thickness(vanes, radii)
        all_vanes = carried / (DENSITY * (height @ radii) * width)
        metal, on_rim = ring + height * all_vanes / (2 * np.pi * radii), 0.0

    def outside(values: Array) -> Array:
        return np.cumsum(values[::-1])[::-1] * width

    area = outside(ring)
    load = on_rim / (2 * np.pi) + DENSITY * outside(metal * radii**2)
    return float(load[0] / area[0]), float(np.max((load / (area + metal * radii))[radii < rim]))


def _quadrature(corners: int) -> tuple[Array, Array, Array, Array]:
    """Weights, and the shape functions of a plane quadratic element with their two slopes."""
    line, weights = np.polynomial.legendre.leggauss(3)
    a, b = (grid.ravel() for grid in np.meshgrid(line, line))
    weights = np.outer(weights, weights).ravel()
    powers = [(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2)]
    if corners == 4:
        vertices = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
        powers += [(2, 1), (1, 2)]
    else:
        vertices = np.array([(0, 0), (1, 0), (0, 1)])
        a, b, weights = (1 + a) / 2, (1 - a) * (1 + b) / 4, weights * (1 - a) / 8
    x, y = np.vstack([vertices, (vertices + np.roll(vertices, -1, axis=0)) / 2]).T
    inverse = np.linalg.inv(np.column_stack([x**i * y**j for i, j in powers]))
    values = np.column_stack([a**i * b**j for i, j in powers])
    along_a = np.column_stack([i * a ** max(i - 1, 0) * b**j for i, j in powers])
    along_b = np.column_stack([j * a**i * b ** max(j - 1, 0) for i, j in powers])
    return weights, values @ inverse, along_a @ inverse, along_b @ inverse


def mesh_load(mesh: Mesh, part: str) -> float:
    """The centrifugal force of a part: of its whole ring, or of its solid elements."""
    rules = {corners: _quadrature(corners) for corners in (3, 4)}
    total = 0.0
    for element in (each for each in mesh.elements if each.part == part):
        points = mesh.points[list(element.nodes)]
        if mesh.is_solid:
            total += _solid_moment(points, rules[len(points) // 5])
        else:
            weights, values, along_a, along_b = rules[len(points) // 2]
            area = np.linalg.det(np.stack([along_a @ points, along_b @ points], axis=1))
            total += 2 * np.pi * (weights * area) @ (values @ points[:, 0]) ** 2
    return float(DENSITY * total)


def _solid_moment(points: Array, rule: tuple[Array, Array, Array, Array]) -> float:
    """∫r dV of a brick or a wedge, taken as three plane elements with a parabola through them."""
    weights, values, along_a, along_b = rule
    low, high, low_sides, high_sides, middle = np.split(points, 5)
    bow = middle - (low + high) / 2
    middle_sides = (low_sides + high_sides + bow + np.roll(bow, -1, axis=0)) / 2
    levels = np.array([[low, low_sides], [middle, middle_sides], [high, high_sides]])
    levels = levels.reshape(3, -1, 3)
    total = 0.0
    for c, weight in zip(*np.polynomial.legendre.leggauss(3), strict=True):
        level = np.tensordot([c * (c - 1) / 2, 1 - c**2, c * (c + 1) / 2], levels, 1)
        slope = np.tensordot([c - 0.5, -2 * c, c + 0.5], levels, 1)
        volume = np.linalg.det(np.stack([along_a @ level, along_b @ level, values @ slope], axis=1))
        total += weight * (weights * volume) @ np.hypot(*(values @ level)[:, :2].T)
    return total
