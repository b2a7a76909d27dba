"""Linearises a field along lines through the metal, from one surface to the next.

A line is straight in cylindrical coordinates, so that one that runs round the axis stays at its
radius. Directions and tensors have radial, hoop and axial components, in that order.
"""

from math import atan2, cos, hypot, nan, sin
from typing import NamedTuple

from gtpost_kernels.compiler import Floats, Integers, kernel, scalar, stage
from gtpost_kernels.cracks.elements import Found, Volume, locate, shape_functions
from gtpost_kernels.formulas.stress import Tensor, contracted
from gtpost_kernels.formulas.vectors import Vector, turned, turned_back, vector_in

# The rows of a line's result. The last has its length in every column.
MEMBRANE, BENDING, LENGTH = range(3)
# In natural coordinates: a line along a face may stray so far out of it.
_ON_SURFACE = 5e-3
# A surface is found to within a step halved so many times.
_HALVINGS = 6
_MOST_STEPS = 4000


class Metal(NamedTuple):
    # A line stays within one of its bodies.
    volume: Volume
    steps: Floats  # by element: the distance between samples
    axes: Floats  # the matrix from the mesh's axes to local ones
    # A line that turns further about the axis, to either side of its node, has no end.
    angle: float


class Lines(NamedTuple):
    points: Floats  # in local axes
    elements: Integers
    directions: Floats


@scalar
def _component(stress: Tensor, a: Vector, b: Vector) -> float:
    xy, yz, xz = a[0] * b[1] + a[1] * b[0], a[1] * b[2] + a[2] * b[1], a[0] * b[2] + a[2] * b[0]
    return contracted(stress, (a[0] * b[0], a[1] * b[1], a[2] * b[2], xy / 2, yz / 2, xz / 2))


@stage
def _sample(metal: Metal, field: Floats, found: Found, angle: float, room: Floats) -> None:
    """Puts the field's value into `room[1]`. A field of six rows is a tensor."""
    volume, weights, out = metal.volume, room[0], room[1]
    count, first = shape_functions(volume, found, weights), volume.offsets[found.element]
    for row in range(len(field)):
        out[row] = 0.0
        for k in range(count):
            out[row] += weights[k] * field[row, volume.nodes[first + k]]
    if len(field) == 6:
        image, stress = volume.images[found.image], (out[0], out[1], out[2], out[3], out[4], out[5])
        r = turned_back(metal.axes, turned(image, (cos(angle), sin(angle), 0.0)))
        t = turned_back(metal.axes, turned(image, (-sin(angle), cos(angle), 0.0)))
        z = turned_back(metal.axes, turned(image, (0.0, 0.0, 1.0)))
        for row, (a, b) in enumerate(((r, r), (t, t), (z, z), (r, t), (t, z), (r, z))):
            out[row] = _component(stress, a, b)


@stage
def _integrate(
    metal: Metal, field: Floats, lines: Lines, i: int, sense: float, room: Floats, sums: Floats
) -> float:
    """Adds ∫f ds and ∫f s ds on one side of the node to `sums`, and returns the last s."""
    (x, y, z), way = vector_in(lines.points[i], 0), vector_in(lines.directions[i], 0)
    radius, start, element = hypot(x, y), atan2(y, x), lines.elements[i]
    body, value, last = metal.volume.bodies[element], room[1], room[2]
    reached, step, halvings = 0.0, 0.0, 0
    for _ in range(_MOST_STEPS):
        s = reached + sense * step
        r, angle = radius + s * way[0], start + s * way[1] / max(radius, 1e-9)
        point = r * cos(angle), r * sin(angle), z + s * way[2]
        found = locate(metal.volume, point, body, element, 0)
        if found.outside_by > _ON_SURFACE:
            step, halvings = step / 2.0, halvings + 1
            if halvings > _HALVINGS:
                break
            continue
        if abs(angle - start) > metal.angle:
            return nan
        _sample(metal, field, found, angle, room)
        for row in range(len(field)):
            a, b = last[row] if step else 0.0, value[row]
            sums[MEMBRANE, row] += step * (a + b) / 2.0
            sums[BENDING, row] += step * (a * (2.0 * reached + s) + b * (reached + 2.0 * s)) / 6.0
            last[row] = b
        reached, element = s, found.element
        step = step if halvings else metal.steps[element]
    return reached


@kernel
def linearise_loop(
    metal: Metal, field: Floats, lines: Lines, room: Floats, out: Floats, start: int, stop: int
) -> None:
    """`out` starts at zero, and is NaN where a line has no length or no end."""
    for i in range(start, stop):
        ends, length, sums = 0.0, 0.0, out[i]
        for sense in (-1.0, 1.0):
            end = _integrate(metal, field, lines, i, sense, room, sums)
            ends, length = ends + end, length + abs(end)
        for row in range(len(field)):
            moment = sums[BENDING, row] - sums[MEMBRANE, row] * ends / 2.0
            sums[MEMBRANE, row] /= length
            sums[BENDING, row], sums[LENGTH, row] = 6.0 * moment / length**2, length
