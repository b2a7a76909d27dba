"""Integrals over a mesh and over the rings that cuts divide it into, for burst and balance."""

from math import cos, pi, sin, sqrt

import numpy as np

from gtpost_kernels.angles import angular_span
from gtpost_kernels.compiling import Floats, kernel, scalar, stage
from gtpost_kernels.simplices import (
    AXIAL,
    RADIUS,
    ULTIMATE,
    Elements,
    U,
    V,
    Vertex,
    crossing,
    in_order,
    inertia_of,
    meridional_area,
    normal,
    ordered,
    over_triangle,
    sample,
    tetra_cut,
    vertex_at,
    volume_of,
)

# The columns of a table of rings, where ring k lies between cuts k and k + 1:
# ∫σu dA and ∫ρr² dA over the ring's meridional section, then σu·h·r and h at its inner cut.
STRENGTH, INERTIA, LIGAMENT, THICKNESS = range(4)


@stage
def _add_triangle(
    a: Vertex, b: Vertex, c: Vertex, bears: float, density: float, cuts: Floats, rings: Floats
) -> None:
    """Shares a meridional triangle out among the rings."""
    a, b = ordered(a, b, RADIUS)
    b, c = ordered(b, c, RADIUS)
    a, b = ordered(a, b, RADIUS)
    whole = left = over_triangle(a, b, c)
    ring = np.searchsorted(cuts, a[RADIUS], side="right") - 1
    while ring + 1 < len(cuts) and cuts[ring + 1] <= c[RADIUS]:
        radius = cuts[ring + 1]
        one = crossing(a, c, RADIUS, radius)
        if radius <= b[RADIUS]:
            other = crossing(a, b, RADIUS, radius)
            inner = over_triangle(a, one, other)
            outer = whole[0] - inner[0], whole[1] - inner[1]
        else:
            other = crossing(b, c, RADIUS, radius)
            outer = over_triangle(c, one, other)
        rings[ring, STRENGTH] += bears * (left[0] - outer[0])
        rings[ring, INERTIA] += density * (left[1] - outer[1])
        left, ring = outer, ring + 1
        length = abs(one[AXIAL] - other[AXIAL])
        rings[ring, LIGAMENT] += length * radius * (one[ULTIMATE] + other[ULTIMATE]) / 2.0
        rings[ring, THICKNESS] += length
    rings[ring, STRENGTH] += bears * left[0]
    rings[ring, INERTIA] += density * left[1]


@stage
def _add_tetra(
    a: Vertex, b: Vertex, c: Vertex, d: Vertex, density: float, cuts: Floats, rings: Floats
) -> None:
    """As `_add_triangle`, as means round the axis. Strength needs meridional cuts instead."""
    a, b, c, d = in_order(a, b, c, d, RADIUS)
    whole = left = inertia_of(a, b, c, d)
    ring = np.searchsorted(cuts, a[RADIUS], side="right") - 1
    while ring + 1 < len(cuts) and cuts[ring + 1] <= d[RADIUS]:
        radius = cuts[ring + 1]
        p, q, s, t = tetra_cut(a, b, c, d, RADIUS, radius)
        if radius <= b[RADIUS]:
            outer = whole - inertia_of(a, p, q, s)
        elif radius <= c[RADIUS]:
            outer = inertia_of(d, p, q, s) + inertia_of(d, p, s, t) + inertia_of(d, c, s, t)
        else:
            outer = inertia_of(d, p, q, s)
        rings[ring, INERTIA] += density * (left - outer)
        left, ring = outer, ring + 1
        for one, other in ((q, s), (s, t)):
            u, v, z = normal(p, one, other)
            area = sqrt(u * u + v * v + z * z) / (4.0 * pi)
            rings[ring, LIGAMENT] += area * (p[ULTIMATE] + one[ULTIMATE] + other[ULTIMATE]) / 3.0
            rings[ring, THICKNESS] += area / radius
    rings[ring, INERTIA] += density * left


@kernel
def cut_rings_2d(
    values: Floats, elements: Elements, cuts: Floats, points: Floats, rings: Floats
) -> None:
    """Adds the elements to `rings`. The first cut is −∞; `points` is scratch space."""
    for element in range(len(elements.nodes)):
        sample(values, elements, element, points)
        for corners in elements.simplices:
            a, b = vertex_at(points, corners[0]), vertex_at(points, corners[1])
            c, bears = vertex_at(points, corners[2]), elements.bears[element]
            _add_triangle(a, b, c, bears, elements.density[element], cuts, rings)


@kernel
def cut_rings_3d(
    values: Floats, elements: Elements, cuts: Floats, points: Floats, rings: Floats
) -> None:
    for element in range(len(elements.nodes)):
        sample(values, elements, element, points)
        for corners in elements.simplices:
            a, b = vertex_at(points, corners[0]), vertex_at(points, corners[1])
            c, d = vertex_at(points, corners[2]), vertex_at(points, corners[3])
            _add_tetra(a, b, c, d, elements.density[element], cuts, rings)


@scalar
def _turned(points: Floats, i: int, along: float, across: float) -> Vertex:
    """A point as the cut sees it: RADIUS runs along the cut, and V is the distance from it."""
    u, v = points[i, U], points[i, V]
    return (
        u * along + v * across,
        points[i, AXIAL],
        points[i, ULTIMATE],
        0.0,
        v * along - u * across,
    )


@kernel
def cut_meridians(
    values: Floats, elements: Elements, angles: Floats, cuts: Floats, points: Floats, out: Floats
) -> None:
    """Adds to a table of rings for each half-plane; the table of angle k is k modulo their count.

    `angles` rise from 0 to 2π. Ring 0, inside cut 1, also takes what lies beyond the axis.
    """
    for element in range(len(elements.nodes)):
        if elements.bears[element] == 0.0:
            continue
        sample(values, elements, element, points)
        first, reach = angular_span(points, len(elements.sampling))
        start = np.searchsorted(angles, first)
        for step in range(len(angles)):
            index = (start + step) % len(angles)
            if (angles[index] - first) % (2.0 * pi) > reach:
                break
            along, across, rings = cos(angles[index]), sin(angles[index]), out[index % len(out)]
            for corners in elements.simplices:
                a, b, c, d = in_order(
                    _turned(points, corners[0], along, across),
                    _turned(points, corners[1], along, across),
                    _turned(points, corners[2], along, across),
                    _turned(points, corners[3], along, across),
                    V,
                )
                if a[V] < 0.0 <= d[V]:
                    p, q, s, t = tetra_cut(a, b, c, d, V, 0.0)
                    _add_triangle(p, q, s, 1.0, 0.0, cuts, rings)
                    if b[V] < 0.0 <= c[V]:
                        _add_triangle(p, s, t, 1.0, 0.0, cuts, rings)


@kernel
def weigh_elements(
    values: Floats, elements: Elements, points: Floats, weights: Floats, shares: Floats
) -> float:
    """Returns ∫ρr² dA, and adds each node's share of the meridional area to `shares`.

    In 3D both are means round the axis. `points` and `weights` are scratch space.
    """
    inertia = 0.0
    for element in range(len(elements.nodes)):
        sample(values, elements, element, points)
        for point in range(len(weights)):
            weights[point] = 0.0
        for corners in elements.simplices:
            a, b = vertex_at(points, corners[0]), vertex_at(points, corners[1])
            c, d = vertex_at(points, corners[2]), vertex_at(points, corners[-1])
            if len(corners) == 3:
                inertia += elements.density[element] * over_triangle(a, b, c)[1]
                for point in corners:
                    weights[point] += meridional_area(a, b, c) / 3.0
                continue
            volume = volume_of(a, b, c, d)
            if volume > 0.0:
                inertia += elements.density[element] * inertia_of(a, b, c, d)
                for point in corners:
                    centre = (points[point, RADIUS] + a[0] + b[0] + c[0] + d[0]) / 5.0
                    weights[point] += volume / (8.0 * pi * centre)
        for place, node in enumerate(elements.nodes[element]):
            for point in range(len(weights)):
                shares[node] += weights[point] * elements.sampling[point, place]
    return inertia
