"""Integrals over a mesh and over the rings that cuts divide it into, for burst and balance."""

from math import cos, inf, pi, sin, sqrt
from typing import NamedTuple

from gtpost_kernels.compiler import Floats, Integers, kernel, scalar, stage
from gtpost_kernels.records import by_address
from gtpost_kernels.sections.angles import angular_span
from gtpost_kernels.sections.simplices import (
    AXIAL,
    RADIUS,
    ULTIMATE,
    Elements,
    U,
    V,
    Vertex,
    count_below,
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

# Of an element: `bears`, `hoop`, `girth` and `density`.
Metal = tuple[float, float, float, float]

# Ring k lies between cuts k and k + 1. Gaps along the axis divide it into cells, and a cut into
# links. The columns for a cell are ∫σu dA and ∫ρr² dA.
STRENGTH, INERTIA = range(2)
# Those for a link: σu·h·r of what bears load; the same, were plane elements whole rings; σu·h·r of
# what is excluded; and h.
LIGAMENT, UNPIERCED, EXCLUDED, THICKNESS = range(4)


@by_address
class Grid(NamedTuple):
    """Ring k has the cells from `cell_starts[k]` on, each up to its top, and cut k its links.

    The first cut is −∞. Each ring and cut has at least one entry, whose last top is infinite.
    """

    cuts: Floats
    cell_starts: Integers
    cell_tops: Floats
    link_starts: Integers
    link_tops: Floats


@scalar
def _entry(starts: Integers, tops: Floats, row: int, axial: float) -> int:
    entry: int = starts[row]
    while axial > tops[entry]:
        entry += 1
    return entry


@stage
def _add_triangle(
    a: Vertex, b: Vertex, c: Vertex, metal: Metal, grid: Grid, cells: Floats, links: Floats
) -> None:
    """Shares a meridional triangle out among the cells, and among the links if there are any."""
    bears, hoop, girth, density = metal
    a, b = ordered(a, b, RADIUS)
    b, c = ordered(b, c, RADIUS)
    a, b = ordered(a, b, RADIUS)
    whole = left = over_triangle(a, b, c, girth)
    cuts = grid.cuts
    ring = count_below(cuts, a[RADIUS], True) - 1
    while ring + 1 < len(cuts) and cuts[ring + 1] <= c[RADIUS]:
        radius = cuts[ring + 1]
        one = crossing(a, c, RADIUS, radius)
        if radius <= b[RADIUS]:
            other = crossing(a, b, RADIUS, radius)
            inner = over_triangle(a, one, other, girth)
            outer = whole[0] - inner[0], whole[1] - inner[1]
        else:
            other = crossing(b, c, RADIUS, radius)
            outer = over_triangle(c, one, other, girth)
        cell = _entry(grid.cell_starts, grid.cell_tops, ring, one[AXIAL])
        cells[cell, STRENGTH] += bears * hoop * (left[0] - outer[0])
        cells[cell, INERTIA] += density * (left[1] - outer[1])
        left, ring = outer, ring + 1
        if len(links):
            link = _entry(grid.link_starts, grid.link_tops, ring, one[AXIAL])
            length = abs(one[AXIAL] - other[AXIAL])
            force = length * (one[ULTIMATE] + other[ULTIMATE]) / 2.0
            links[link, LIGAMENT if bears else EXCLUDED] += force * min(radius, girth)
            links[link, UNPIERCED] += bears * force * radius
            links[link, THICKNESS] += length
    cell = _entry(grid.cell_starts, grid.cell_tops, ring, c[AXIAL])
    cells[cell, STRENGTH] += bears * hoop * left[0]
    cells[cell, INERTIA] += density * left[1]


@stage
def _add_tetra(
    a: Vertex,
    b: Vertex,
    c: Vertex,
    d: Vertex,
    metal: Metal,
    grid: Grid,
    cells: Floats,
    links: Floats,
) -> None:
    """As `_add_triangle`, as means round the axis. Strength needs meridional cuts instead."""
    bears, _, _, density = metal
    a, b, c, d = in_order(a, b, c, d, RADIUS)
    whole = left = inertia_of(a, b, c, d)
    cuts = grid.cuts
    ring = count_below(cuts, a[RADIUS], True) - 1
    while ring + 1 < len(cuts) and cuts[ring + 1] <= d[RADIUS]:
        radius = cuts[ring + 1]
        p, q, s, t = tetra_cut(a, b, c, d, RADIUS, radius)
        if radius <= b[RADIUS]:
            outer = whole - inertia_of(a, p, q, s)
        elif radius <= c[RADIUS]:
            outer = inertia_of(d, p, q, s) + inertia_of(d, p, s, t) + inertia_of(d, c, s, t)
        else:
            outer = inertia_of(d, p, q, s)
        cell = _entry(grid.cell_starts, grid.cell_tops, ring, p[AXIAL])
        cells[cell, INERTIA] += density * (left - outer)
        left, ring = outer, ring + 1
        force = total = 0.0
        for one, other in ((q, s), (s, t)):
            u, v, z = normal(p, one, other)
            area = sqrt(u * u + v * v + z * z) / (4.0 * pi)
            force += area * (p[ULTIMATE] + one[ULTIMATE] + other[ULTIMATE]) / 3.0
            total += area
        link = _entry(grid.link_starts, grid.link_tops, ring, p[AXIAL])
        links[link, LIGAMENT if bears else EXCLUDED] += force
        links[link, UNPIERCED] += bears * force
        links[link, THICKNESS] += total / radius
    cells[_entry(grid.cell_starts, grid.cell_tops, ring, d[AXIAL]), INERTIA] += density * left


@scalar
def _metal_of(elements: Elements, i: int) -> Metal:
    return elements.bears[i], elements.hoop[i], elements.girth[i], elements.density[i]


@kernel
def cut_rings_2d(
    values: Floats, elements: Elements, grid: Grid, points: Floats, cells: Floats, links: Floats
) -> None:
    """Adds the elements to `cells` and `links`. `points` is scratch space."""
    for element in range(len(elements.nodes)):
        sample(values, elements, element, points)
        metal = _metal_of(elements, element)
        for corners in elements.simplices:
            a, b = vertex_at(points, corners[0]), vertex_at(points, corners[1])
            _add_triangle(a, b, vertex_at(points, corners[2]), metal, grid, cells, links)


@kernel
def cut_rings_3d(
    values: Floats, elements: Elements, grid: Grid, points: Floats, cells: Floats, links: Floats
) -> None:
    for element in range(len(elements.nodes)):
        sample(values, elements, element, points)
        metal = _metal_of(elements, element)
        for corners in elements.simplices:
            a, b = vertex_at(points, corners[0]), vertex_at(points, corners[1])
            c, d = vertex_at(points, corners[2]), vertex_at(points, corners[3])
            _add_tetra(a, b, c, d, metal, grid, cells, links)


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
    values: Floats, elements: Elements, angles: Floats, grid: Grid, points: Floats, out: Floats
) -> None:
    """Adds to a table of cells for each half-plane; the table of angle k is k modulo their count.

    `angles` rise from 0 to 2π. Ring 0, inside cut 1, also takes what lies beyond the axis.
    """
    metal, no_links = (1.0, 1.0, inf, 0.0), points[:0]
    for element in range(len(elements.nodes)):
        if elements.bears[element] * elements.hoop[element] == 0.0:
            continue
        sample(values, elements, element, points)
        first, reach = angular_span(points, len(elements.sampling))
        start = count_below(angles, first, False)
        for step in range(len(angles)):
            index = (start + step) % len(angles)
            if (angles[index] - first) % (2.0 * pi) > reach:
                break
            along, across, cells = cos(angles[index]), sin(angles[index]), out[index % len(out)]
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
                    _add_triangle(p, q, s, metal, grid, cells, no_links)
                    if b[V] < 0.0 <= c[V]:
                        _add_triangle(p, s, t, metal, grid, cells, no_links)


@kernel
def weigh_elements(
    values: Floats,
    elements: Elements,
    points: Floats,
    weights: Floats,
    shares: Floats,
    moments: Floats,
) -> None:
    """Adds each element's ∫r² dA to `moments`, and each node's share of ring area to `shares`.

    In 3D both are means round the axis. `points` and `weights` are scratch space.
    """
    for element in range(len(elements.nodes)):
        sample(values, elements, element, points)
        for point in range(len(weights)):
            weights[point] = 0.0
        for corners in elements.simplices:
            a, b = vertex_at(points, corners[0]), vertex_at(points, corners[1])
            c, d = vertex_at(points, corners[2]), vertex_at(points, corners[-1])
            if len(corners) == 3:
                moments[element] += over_triangle(a, b, c, elements.girth[element])[1]
                for point in corners:
                    weights[point] += elements.hoop[element] * meridional_area(a, b, c) / 3.0
                continue
            volume = volume_of(a, b, c, d)
            if volume > 0.0:
                moments[element] += inertia_of(a, b, c, d)
                for point in corners:
                    centre = (points[point, RADIUS] + a[0] + b[0] + c[0] + d[0]) / 5.0
                    weights[point] += volume / (8.0 * pi * centre)
        for place, node in enumerate(elements.nodes[element]):
            for point in range(len(weights)):
                shares[node] += weights[point] * elements.sampling[point, place]
