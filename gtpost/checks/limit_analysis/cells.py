"""Nine-node elements on a grid over a section, which count only the metal within them."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array, csr_array, eye_array, kron, vstack

from gtpost.checks.limit_analysis.sections import PIXELS_A_CELL, Section
from gtpost.core.mesh import Floats, Integers, Mask
from gtpost_kernels.sections.bodies import join_nodes

# A point of integration stands for a square of so many pixels a side, and a cell has so many.
_MERGED = 3
_POINTS = PIXELS_A_CELL // _MERGED
# An island with less than this share of the metal is a crumb that a cut has left.
_CRUMB = 0.01
# An element with less than this share of a neighbour's metal is a sliver.
_SLIVER = 0.35


class Cells(NamedTuple):
    """A row for each element, and in most a column for each of its points, some of no volume."""

    # The freedoms of its nodes along the rows, and then along the columns.
    freedoms: Integers
    # The shape functions; and the four strains for a unit of each freedom.
    shapes: Floats
    strains: Floats
    # 1, and the place in the element.
    linear: Floats
    # The radius, and the place along the columns.
    places: Floats
    # As those of a `Section`.
    volume: Floats
    strength: Floats
    stress: Floats
    is_ring: Mask
    member: Integers
    # A row for each sum of freedoms that must be zero, scaled as a strain.
    constraints: csr_array


def cells_of(section: Section) -> Cells:
    pixels = section.pixels
    volume = _merged(section.volume)
    number = _points_of_metal(volume, section.repeats)
    row, column = np.nonzero(number >= 0)
    element, nodes, sides = _elements(number, row, column, section.repeats)
    slot = row % _POINTS * _POINTS + column % _POINTS

    def gathered(values: Floats) -> Floats:
        table = np.zeros((len(nodes), _POINTS**2, *values.shape[1:]), dtype=values.dtype)
        table[element, slot] = values
        return table

    def of_points(values: Floats) -> Floats:
        return _merged(values)[row, column]

    own = volume[row, column]
    middles = pixels.middles(0)[:, None], pixels.middles(1)
    places = np.column_stack([of_points(section.volume * each) / own for each in middles])
    size = PIXELS_A_CELL * np.array(pixels.step)
    corners = np.column_stack([row, column]) // _POINTS
    local = 2 * ((places - pixels.start) / size - corners) - 1
    shapes, by_r, by_y = _shapes(*local.T)
    by_r, by_y, over_r = 2 * by_r / size[0], 2 * by_y / size[1], shapes / places[:, :1]
    strains = np.zeros((len(row), 4, 2, 9))
    strains[:, 0, 0] = by_r
    if pixels.is_plan:
        by_y /= places[:, :1]
        strains[:, 1, 0], strains[:, 3, 1] = over_r, by_r - over_r
    else:
        strains[:, 2, 0], strains[:, 3, 1] = over_r, by_r
    strains[:, 1, 1] = strains[:, 3, 0] = by_y
    lines = np.zeros(nodes.max() + 1, dtype=np.int64)
    lines[nodes[element]] = 2 * corners[:, 1:] + np.tile([0, 1, 2], 3)
    on_planes = np.isin(lines, [2 * each // PIXELS_A_CELL for each in section.planes])
    held = eye_array(2 * len(lines), format="csr")[2 * np.flatnonzero(on_planes) + 1]
    tied = kron(_ties(nodes, sides, np.bincount(element, own).astype(np.float64)), eye_array(2))
    return Cells(
        np.hstack([2 * nodes, 2 * nodes + 1]),
        gathered(shapes),
        gathered(strains.reshape(-1, 4, 18)),
        gathered(np.column_stack([np.ones(len(row)), local])),
        gathered(places),
        gathered(own),
        gathered(of_points(section.strength)),
        gathered(of_points(section.stress)),
        gathered(of_points(section.volume * section.is_ring)) > gathered(own) / 2,
        gathered(of_points(section.volume * section.member) / own).round().astype(np.int64),
        csr_array(vstack([held, tied]) / size[0]),
    )


def _merged(values: Floats) -> Floats:
    squares = (values[i::_MERGED, j::_MERGED] for i in range(_MERGED) for j in range(_MERGED))
    return sum(squares, np.zeros(()))


def _points_of_metal(volume: Floats, repeats: bool) -> Integers:
    """Return the number of each point that has metal, and −1 for the others."""

    def numbered(marks: Mask) -> Integers:
        return np.where(marks, np.cumsum(marks).reshape(marks.shape) - 1, -1)

    metal = volume > 1e-9 * volume.max()
    islands = _groups(np.vstack(_neighbours(numbered(metal), repeats)), int(metal.sum()))
    sizes = np.bincount(islands, volume[metal])
    metal[metal] = sizes[islands] >= _CRUMB * sizes.sum()
    return numbered(metal)


def _neighbours(number: Integers, repeats: bool) -> list[Integers]:
    """Return the pairs of points that follow each other along the rows, and along the columns."""
    beside = np.hstack([number, number[:, :1]]) if repeats else number
    pairs = [(number[:-1], number[1:]), (beside[:, :-1], beside[:, 1:])]
    return [np.column_stack([a[both], b[both]]) for a, b in pairs for both in [(a >= 0) & (b >= 0)]]


def _elements(
    number: Integers, row: Integers, column: Integers, repeats: bool
) -> tuple[Integers, Integers, Integers]:
    """Return each point's element, each element's nodes, and the sides at which metal joins them.

    A side is a row of two elements, and of the steps in rows and columns to the second.
    """
    outwards, along = _neighbours(number, repeats)
    crosses = row[outwards[:, 1]] % _POINTS == 0, column[along[:, 1]] % _POINTS == 0
    element = _groups(np.vstack([outwards[~crosses[0]], along[~crosses[1]]]), len(row))
    own = np.arange(9 * (element.max() + 1)).reshape(-1, 3, 3)
    (inner, outer), (before, after) = (
        np.divmod(np.unique(element[pairs[crossing]] @ [len(own), 1]), len(own))
        for pairs, crossing in zip((outwards, along), crosses, strict=True)
    )
    same = (own[inner, 2], own[outer, 0]), (own[before, :, 2], own[after, :, 0])
    shared = np.vstack([np.column_stack([a.ravel(), b.ravel()]) for a, b in same])
    steps = (
        (inner, outer, 1, 0),
        (outer, inner, -1, 0),
        (before, after, 0, 1),
        (after, before, 0, -1),
    )
    sides = np.vstack([np.column_stack(np.broadcast_arrays(*each)) for each in steps])
    return element, _groups(shared, own.size).reshape(-1, 9), sides


def _ties(nodes: Integers, sides: Integers, volume: Floats) -> coo_array:
    """Return the equations by which each sliver follows the flow of its largest neighbour.

    The surface is a staircase of pixels, and a step of it that could flow alone would collapse as
    soon as its solved stress reached its strength.
    """
    sides = sides[volume[sides[:, 1]] < _SLIVER * volume[sides[:, 0]]]
    sides = sides[np.argsort(-volume[sides[:, 0]], kind="stable")]
    is_sliver = np.isin(np.arange(len(nodes)), sides[:, 1])
    own, first = np.unique(nodes[sides[:, 1]], return_index=True)
    free = ~np.isin(own, nodes[~is_sliver])
    own, (side, place) = own[free], np.divmod(first[free], 9)
    x, y = (2.0 * sides[side, 2:] + np.column_stack(np.divmod(place, 3)) - 1).T
    weights = np.column_stack([_shapes(x, y)[0], -np.ones(len(own))])
    columns = np.column_stack([nodes[sides[side, 0]], own])
    rows = np.repeat(np.arange(len(own)), 10)
    return coo_array((weights.ravel(), (rows, columns.ravel())), shape=(len(own), nodes.max() + 1))


def _groups(pairs: Integers, count: int) -> Integers:
    """Number the sets that the pairs join."""
    roots = np.arange(count)
    join_nodes(2 * np.arange(len(pairs) + 1), pairs.ravel(), roots)
    numbers: Integers = (np.cumsum(roots == np.arange(count)) - 1)[roots]
    return numbers


def _shapes(x: Floats, y: Floats) -> list[Floats]:
    """Return the nine shape functions at each point, and their slopes in x and in y."""
    (along, by_x), (up, by_y) = (
        (
            np.stack([s * (s - 1) / 2, 1 - s * s, s * (s + 1) / 2], axis=-1),
            np.stack([s - 0.5, -2 * s, s + 0.5], axis=-1),
        )
        for s in (x, y)
    )
    return [
        (a[:, :, None] * b[:, None, :]).reshape(-1, 9)
        for a, b in ((along, up), (by_x, up), (along, by_y))
    ]
