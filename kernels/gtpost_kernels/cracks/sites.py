"""A crack's site: the planes that it may lie in, and the faces around it in each."""

from math import cos, inf, sin

import numpy as np

from gtpost_kernels.compiler import Floats, scalar, stage
from gtpost_kernels.cracks import inputs as at
from gtpost_kernels.cracks.elements import Found, Volume, shape_functions
from gtpost_kernels.cracks.faces import Plane, Surface, nearest_face, reach_along, way_out
from gtpost_kernels.cracks.inputs import Duty, Fields
from gtpost_kernels.formulas import notches
from gtpost_kernels.formulas.crack_rates import YIELD, Law
from gtpost_kernels.formulas.material_tables import place_in, value_at
from gtpost_kernels.formulas.stress import Tensor, principal_stresses, shifted, superposed
from gtpost_kernels.formulas.vectors import (
    Vector,
    cross,
    dot,
    moved,
    put,
    times,
    turned,
    unit,
    vector_in,
)

# The columns of `Room.planes`, after the normal.
SITE, _HARM, _PEAK = range(3, 6)
# A plane is tried if its range of stress is this share of the worst, and it is unlike the others.
_RIVAL, _ALIKE = 0.8, 0.97
_AXIS = 0.0, 0.0, 1.0


@scalar
def sample(
    volume: Volume, fields: Fields, found: Found, weights: Floats, values: Floats, out: Floats
) -> None:
    """The stress and temperature of each mode, and the mechanical field, in the mesh's axes."""
    count = shape_functions(volume, found, weights)
    nodes = volume.nodes[volume.offsets[found.element] :]
    for row in range(len(values)):
        own, total = fields.values[fields.rows[row]], 0.0
        for k in range(count):
            total += weights[k] * own[np.uint64(nodes[k])]
        values[row] = total
    for mode in range(len(out)):
        for column in range(7 if mode < len(out) - 1 else 6):
            k, shift = (mode, column) if column < 6 else (len(out) + mode, 0)
            total = 0.0 if column < 6 else fields.temperature_offsets[mode]
            for term in range(fields.starts[k], fields.starts[k + 1]):
                total += fields.weights[term] * values[fields.terms[term] + shift]
            out[mode, column] = total


@scalar
def tensor_in(row: Floats) -> Tensor:
    return row[0], row[1], row[2], row[3], row[4], row[5]


@scalar
def stress_across(s: Tensor, normal: Vector) -> float:
    x, y, z = normal
    shear = s[3] * x * y + s[4] * y * z + s[5] * x * z
    return s[0] * x * x + s[1] * y * y + s[2] * z * z + 2.0 * shear


@scalar
def _longest(a: Vector, b: Vector, c: Vector) -> Vector:
    longer = a if dot(a, a) >= dot(b, b) else b
    return longer if dot(longer, longer) >= dot(c, c) else c


@stage
def _direction(stress: Tensor, principal: float, avoided: Vector) -> Vector:
    """That of a principal stress. Of many, one at right angles to `avoided`."""
    s = shifted(stress, principal, 1.0)
    x, y, z = (s[0], s[3], s[5]), (s[3], s[1], s[4]), (s[5], s[4], s[2])
    row, found = _longest(x, y, z), _longest(cross(x, y), cross(y, z), cross(z, x))
    if dot(found, found) > 1e-8 * dot(row, row) ** 2:
        return unit(found)
    row = unit(row) if dot(row, row) > 0.0 else _AXIS
    spare = times(1e-3, cross(row, (1.0, 0.0, 0.0))), times(1e-4, cross(row, _AXIS))
    return unit(_longest(cross(row, avoided), spare[0], spare[1]))


@stage
def _rate_plane(duty: Duty, states: Floats, strength: float, normal: Vector, row: Floats) -> None:
    """Compression beyond the yield strength lifts the whole loop into tension."""
    put(row, 0, normal)
    mechanical, harm, peak = stress_across(tensor_in(states[-1]), normal), 0.0, -inf
    for cycle in range(len(duty.shares)):
        highest, least = -inf, inf
        for mode in duty.modes[duty.starts[cycle] : duty.starts[cycle + 1]]:
            stress = stress_across(tensor_in(states[mode]), normal)
            highest, least = max(highest, stress), min(least, stress)
            peak = max(peak, stress + duty.to_trip[mode] * mechanical)
        lift = max(-least - strength, 0.0)
        harm += duty.shares[cycle] * (max(highest + lift, 0.0) - max(least, 0.0)) ** 3
    row[_HARM], row[_PEAK] = harm, peak


@scalar
def _along_edge(point: Vector, notch: Floats, site: int) -> Vector:
    """Return the direction of the stress at a site of a notch that the mesh leaves out."""
    radial = unit((point[0], point[1], 0.0)) if point[0] or point[1] else (1.0, 0.0, 0.0)
    if notch[at.NOTCH_KIND] == notches.MERIDIONAL:
        angle = notch[at.NOTCH_ANGLE]
        return moved(times(cos(angle), radial), sin(angle), _AXIS)
    return radial if site == notches.RADIAL_EDGE else cross(_AXIS, radial)


@stage
def choose_planes(
    duty: Duty, law: Law, axes: Floats, states: Floats, point: Vector, notch: Floats, planes: Floats
) -> int:
    """Fills the first rows of `planes`, and gives their count.

    The candidates are the first two principal planes at each cycle type's peak, and the widest
    of its range. The most harmful is first; that with the highest stress is always among them.
    """
    rivals, strength = planes[at.MOST_PLANES :], inf
    for mode in range(len(duty.to_trip)):
        place = place_in(law.temperatures, states[mode, 6])
        strength = min(strength, value_at(law.table, place, YIELD))
    for cycle in range(len(duty.shares)):
        modes = duty.modes[duty.starts[cycle] : duty.starts[cycle + 1]]
        peak = tensor_in(states[modes[0]])
        span = shifted(peak, 0.0, 0.0)
        highest, widest = -inf, 0.0
        for mode in modes:
            first = principal_stresses(tensor_in(states[mode]))[0]
            if first > highest:
                peak, highest = tensor_in(states[mode]), first
        for mode in modes:
            change = superposed(peak, -1.0, tensor_in(states[mode]))
            first, _, third = principal_stresses(change)
            if max(first, -third) > abs(widest):
                span, widest = change, first if first >= -third else third
        normal = _direction(peak, highest, vector_in(axes, 0))
        second = _direction(peak, principal_stresses(peak)[1], normal)
        for k, own in enumerate((normal, second, _direction(span, widest, vector_in(axes, 0)))):
            _rate_plane(duty, states, strength, own, rivals[3 * cycle + k])
    count, worst = 0, 0.0
    for turn in range(at.MOST_PLANES - 2):
        column, best, most = _PEAK if turn == 1 else _HARM, -1, -inf
        for k in range(len(rivals)):
            normal, new = turned(axes, vector_in(rivals[k], 0)), True
            for taken in range(count):
                new &= abs(dot(normal, vector_in(planes[taken], 0))) < _ALIKE
            if rivals[k, column] > most and (new or turn == 1):
                best, most = k if new else -1, rivals[k, column]
        worst = most if turn == 0 else worst
        if best >= 0 and (turn < 2 or most > _RIVAL**3 * worst):
            put(planes[count], 0, turned(axes, vector_in(rivals[best], 0)))
            planes[count, SITE], count = notches.PLAIN, count + 1
    kind = int(notch[at.NOTCH_KIND])
    for site in range(notches.EDGE, 0 if kind < 0 else 3 if kind == notches.HOLES else 2):
        put(planes[count], 0, _along_edge(point, notch, site))
        planes[count, SITE], count = site, count + 1
    return count


@scalar
def first_offset(surface: Surface) -> float:
    """How far below a face a ray runs along it."""
    return 20.0 * surface.tolerance


@stage
def survey(surface: Surface, plane: Plane, notch: Floats, site: Floats) -> None:
    """Fills in a site that has its origin."""
    point, offset = vector_in(site, at.ORIGIN), first_offset(surface)
    at_hole = site[at.NOTCH_SITE] != notches.PLAIN and notch[at.NOTCH_KIND] == notches.HOLES
    if at_hole:
        # The mesh has no hole. The point stands for its edge, and its bore runs along the axis.
        to_face, inward, radius = 0.0, cross(plane.normal, _AXIS), notch[at.HOLE_RADIUS]
        thickness = 2.0 * radius * (1.0 / notch[at.NOTCH_SIZE] - 1.0)
        if site[at.NOTCH_SITE] == notches.EDGE:
            thickness = way_out(surface, plane, point, inward)[0]
            other = way_out(surface, plane, point, times(-1.0, inward))[0]
            thickness = max(min(thickness, other), radius)
        foot, offsets = point, (0.0, 0.0, 0.0)
    else:
        to_face, inward = nearest_face(surface, plane, point)
        beyond, outward = way_out(surface, plane, point, inward)
        for _ in range(3):
            # At the tip of a sharp corner, the way in lies between its faces.
            if to_face + beyond < offset and dot(inward, outward) < 0.999:
                to_face, inward = 0.0, unit(moved(inward, -1.0, outward))
                beyond, outward = way_out(surface, plane, point, inward)
        thickness = max(to_face + beyond, surface.tolerance)
        foot, middle = moved(point, -to_face, inward), 0.5 * thickness
        offsets = max(to_face, min(offset, middle)), offset, middle
    sideways = cross(plane.normal, inward)
    near = reach_along(surface, plane, foot, (sideways, inward), offsets)
    far = reach_along(surface, plane, foot, (times(-1.0, sideways), inward), offsets)
    if far.to_face < near.to_face:
        near, far, sideways = far, near, times(-1.0, sideways)
    put(site, at.NORMAL, plane.normal)
    put(site, at.INWARD, inward)
    put(site, at.SIDEWAYS, sideways)
    put(site, at.SIDE_NORMAL, near.outward)
    # A notch that the mesh leaves out is a surface, wherever its node lies.
    site[at.TO_FACE] = to_face if site[at.NOTCH_SITE] == notches.PLAIN else 0.0
    site[at.TO_SIDE], site[at.THICKNESS] = near.to_face, thickness
    site[at.WIDTH] = max(near.widest + far.widest, surface.tolerance)
