"""Sums a mesh's fields along parallel rays, one through the middle of each pixel of a grid."""

from math import atan2, ceil, floor, inf, pi

from gtpost_kernels.compiler import Floats, Integers, kernel, scalar, stage
from gtpost_kernels.sections.simplices import Elements

# The columns of the values at nodes: Cartesian across the axis, along it, and then any fields.
U, V, AXIAL, FIELDS = range(4)
# The sums in a pixel: the length of metal, that of unbroken rings, and each field times the first.
METAL, RINGS, SUMS = range(3)
# Once an element is sampled, its first two columns hold these.
_RADIUS, _ANGLE = range(2)

Row = tuple[float, float, float]


@stage
def _sample(values: Floats, elements: Elements, element: int, points: Floats) -> None:
    """Angles are taken about the element's own, so that none jumps by a whole turn within it."""
    u = v = 0.0
    for point in range(len(elements.sampling)):
        for column in range(values.shape[1]):
            points[point, column] = 0.0
        for place in range(elements.nodes.shape[1]):
            node, weight = elements.nodes[element, place], elements.sampling[point, place]
            if weight != 0.0:
                for column in range(values.shape[1]):
                    points[point, column] += weight * values[node, column]
        u, v = u + points[point, U], v + points[point, V]
    middle, on_axis = atan2(v, u), 1e-10 * (u * u + v * v)
    for point in range(len(elements.sampling)):
        a, b = points[point, U], points[point, V]
        turn = atan2(b * u - a * v, a * u + b * v) if a * a + b * b > on_axis else 0.0
        points[point, _RADIUS], points[point, _ANGLE] = (a * a + b * b) ** 0.5, middle + turn


@scalar
def _edge(points: Floats, start: int, end: int, across: int, along: int) -> Row:
    return (
        points[end, _RADIUS] - points[start, _RADIUS],
        points[end, across] - points[start, across],
        points[end, along] - points[start, along],
    )


@scalar
def _cross(a: Row, b: Row) -> Row:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@scalar
def _over(a: Row, divisor: float) -> Row:
    return a[0] / divisor, a[1] / divisor, a[2] / divisor


@scalar
def _narrowed(low: float, high: float, value: float, slope: float) -> tuple[float, float]:
    """The part of a ray in which a barycentric coordinate is not negative."""
    if slope > 0.0:
        return max(low, -value / slope), high
    if slope < 0.0:
        return low, min(high, -value / slope)
    return (low, high) if value >= 0.0 else (inf, -inf)


@stage
def _add_simplex(
    points: Floats, corners: Integers, grid: Floats, ring: float, girth: float, out: Floats
) -> None:
    """A triangle counts as a ring round the axis."""
    flat, round_axis = len(corners) == 3, grid[4] == 0.0
    across, along = (AXIAL, _ANGLE) if round_axis else (_ANGLE, AXIAL)
    a, b, c, d = corners[0], corners[1], corners[2], corners[-1]
    ab, ac = _edge(points, a, b, across, along), _edge(points, a, c, across, along)
    ad = (0.0, 0.0, 1.0) if flat else _edge(points, a, d, across, along)
    normal = _cross(ac, ad)
    volume = ab[0] * normal[0] + ab[1] * normal[1] + ab[2] * normal[2]
    if volume == 0.0:
        return
    # The gradients of the barycentric coordinates of b, c and d.
    of_b, of_c = _over(normal, volume), _over(_cross(ad, ab), volume)
    of_d = _over(_cross(ab, ac), inf if flat else volume)
    low_r = low_y = inf
    high_r = high_y = -inf
    for corner in corners:
        r, y = points[corner, _RADIUS], points[corner, across]
        low_r, high_r, low_y, high_y = min(low_r, r), max(high_r, r), min(low_y, y), max(high_y, y)
    first_row = max(ceil((low_r - grid[0]) / grid[2]), 0)
    last_row = min(floor((high_r - grid[0]) / grid[2]), out.shape[0] - 1)
    first, last = ceil((low_y - grid[1]) / grid[3]), floor((high_y - grid[1]) / grid[3])
    if round_axis:
        first, last = max(first, 0), min(last, out.shape[1] - 1)
    for row in range(first_row, last_row + 1):
        radius = grid[0] + row * grid[2]
        r = radius - points[a, _RADIUS]
        for column in range(first, last + 1):
            y = grid[1] + column * grid[3] - points[a, across]
            at_b, at_c = of_b[0] * r + of_b[1] * y, of_c[0] * r + of_c[1] * y
            at_d = of_d[0] * r + of_d[1] * y
            if flat:
                inside = at_b >= 0.0 and at_c >= 0.0 and at_b + at_c <= 1.0
                length = 2.0 * pi * min(girth / radius, 1.0) if inside else 0.0
            else:
                low, high = _narrowed(-inf, inf, at_b, of_b[2])
                low, high = _narrowed(low, high, at_c, of_c[2])
                low, high = _narrowed(low, high, at_d, of_d[2])
                slope = of_b[2] + of_c[2] + of_d[2]
                low, high = _narrowed(low, high, 1.0 - at_b - at_c - at_d, -slope)
                length, middle = high - low, (low + high) / 2.0
                at_b, at_c = at_b + middle * of_b[2], at_c + middle * of_c[2]
                at_d += middle * of_d[2]
            if not length > 0.0:
                continue
            place, at_a = column % out.shape[1], 1.0 - at_b - at_c - at_d
            out[row, place, METAL] += length
            out[row, place, RINGS] += ring * length
            for field in range(FIELDS, points.shape[1]):
                value = at_a * points[a, field] + at_b * points[b, field]
                value += at_c * points[c, field] + at_d * points[d, field]
                out[row, place, SUMS + field - FIELDS] += length * value


@kernel
def cast_rays(
    values: Floats, elements: Elements, grid: Floats, points: Floats, out: Floats
) -> None:
    """Adds the elements to `out`, whose rows are radii. `points` is scratch space.

    `grid` has the middle of the first pixel, the two sizes of a pixel, and 0 or 1. With 0 the
    columns lie along the axis, and lengths are angles round it. With 1 the columns are angles,
    which repeat after the last, and lengths are along the axis.
    """
    for element in range(len(elements.nodes)):
        _sample(values, elements, element, points)
        for corners in elements.simplices:
            _add_simplex(
                points, corners, grid, elements.hoop[element], elements.girth[element], out
            )
