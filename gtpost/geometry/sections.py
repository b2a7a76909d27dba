"""Meridional and cylindrical cuts through a disk, as the burst and balance checks need them."""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from gtpost.cache.kept import kept
from gtpost.core.mesh import Floats, Mask
from gtpost.geometry.limbs import Limbs
from gtpost.geometry.plane import unsmeared
from gtpost.geometry.solid import Solid
from gtpost_kernels.sections import integrals as kernels
from gtpost_kernels.sections.angles import narrowest_span
from gtpost_kernels.sections.integrals import EXCLUDED, INERTIA, LIGAMENT, STRENGTH, THICKNESS, Grid
from gtpost_kernels.sections.simplices import RADIUS, Elements, U, V

_CUTS = 512
_FINEST_ANGLE = np.radians(0.1)


@dataclass(frozen=True, eq=False)
class Sections:
    """Whole cylindrical cuts: ∫ρr² dA outside each radius, and σu·h·r and h at it."""

    radii: Floats
    inertia: Floats
    ligament: Floats
    thickness: Floats


@dataclass(frozen=True, eq=False)
class Integrals:
    """Over each cell and link of `limbs`."""

    limbs: Limbs
    # ∫σu dA: a row for each meridional cut, of which an axisymmetric mesh has one.
    strength: Floats
    inertia: Floats
    # With the columns that `gtpost_kernels.sections.integrals` names.
    links: Floats


class Weights(NamedTuple):
    """Over the meridional half-section. In 3D they are means round the axis."""

    # Each element's ∫r² dA.
    moments: Floats
    # Each node's share of the rings' area, which is its weight in the hoop force.
    shares: Floats


def weigh(solid: Solid) -> Weights:
    return _weighed(solid.bare)


@kept
def _weighed(solid: Solid) -> Weights:
    def work(elements: Elements, points: Floats) -> Weights:
        own = Weights(np.zeros(len(elements.nodes)), np.zeros(solid.mesh.node_count))
        scratch = points, np.empty(len(points))
        kernels.weigh_elements(solid.values, elements, *scratch, own.shares, own.moments)
        return own

    in_order, shares = [np.empty(0)], np.zeros(solid.mesh.node_count)
    for own in solid.over(None, work):
        in_order.append(own.moments)
        shares += own.shares
    moments = np.zeros(solid.mesh.element_count)
    members = [np.empty(0, np.int64), *(each for _, each, _ in solid.mesh.node_rows())]
    moments[np.concatenate(members)] = np.concatenate(in_order)
    shares = unsmeared(solid.mesh, solid.plane, shares)
    return Weights(solid.sectors * moments, solid.sectors * shares)


def among_elements(solid: Solid, of_nodes: Floats) -> Floats:
    """Return an amount at each node, divided evenly among the rings that meet there."""
    mesh, rings = solid.mesh, ~solid.plane
    counts = np.bincount(mesh.connectivity[mesh.per_place(rings)], minlength=mesh.node_count)
    return rings * np.diff(mesh.offsets) * mesh.element_means(of_nodes / np.maximum(counts, 1))


def cut(solid: Solid, chosen: Mask, rim: float, also: list[float]) -> Sections:
    """Cuts the chosen elements between their bore and `rim`, and at the radii in `also`."""
    cuts = cuts_through(solid, chosen, rim, also)
    cuts = cuts[cuts < rim]
    cells, links = _rings(solid, chosen, _undivided(cuts))
    ligament = links[1:, LIGAMENT] + links[1:, EXCLUDED]
    return Sections(cuts[1:], outside(cells[1:, INERTIA]), ligament, links[1:, THICKNESS])


def cuts_through(solid: Solid, chosen: Mask, rim: float, also: list[float]) -> Floats:
    """−∞, 0 and the radii of the cuts. Those beyond `rim` only show what is joined there."""
    radii = solid.values[solid.mesh.nodes_of(chosen), RADIUS]
    count = int(min(_CUTS * (radii.max() - rim) / (rim - radii.min()), _CUTS))
    beyond = _clear_of(radii, rim, radii.max(), count) if count > 0 else np.empty(0)
    return np.concatenate([[-np.inf, 0.0], _radii(solid, radii, rim, also), beyond])


def integrate(solid: Solid, chosen: Mask, limbs: Limbs) -> Integrals:
    cells, links = _rings(solid, chosen, limbs.grid)
    if solid.axisymmetric:
        return Integrals(limbs, cells[None, :, STRENGTH], cells[:, INERTIA], links)
    strength = _meridians(solid, chosen, limbs.grid)
    # That is the other half of the section, beyond the axis.
    strength[:, limbs.cell_rings == 0] = 0.0
    return Integrals(limbs, strength, cells[:, INERTIA], links)


def thickness_at(solid: Solid, chosen: Mask, radius: float) -> float:
    """The axial length of metal at a radius; in 3D, its mean round the axis."""
    inside = solid.values[:, RADIUS] < radius
    crossed = chosen & ~solid.mesh.elements_within(inside) & ~solid.mesh.elements_within(~inside)
    _, links = _rings(solid, crossed, _undivided(np.array([-np.inf, radius])))
    return float(links[1, THICKNESS])


def outside(rings: Floats) -> Floats:
    """The sum of each ring and all that lie outside it."""
    return np.flip(np.cumsum(np.flip(rings, axis=-1), axis=-1), axis=-1)


def _undivided(cuts: Floats) -> Grid:
    starts, tops = np.arange(len(cuts) + 1), np.full(len(cuts), np.inf)
    return Grid(cuts, starts, tops, starts, tops)


def _rings(solid: Solid, chosen: Mask, grid: Grid) -> tuple[Floats, Floats]:
    cut_rings = kernels.cut_rings_2d if solid.axisymmetric else kernels.cut_rings_3d

    def blank() -> tuple[Floats, Floats]:
        return np.zeros((len(grid.cell_tops), 2)), np.zeros((len(grid.link_tops), 4))

    def work(elements: Elements, points: Floats) -> tuple[Floats, Floats]:
        own = blank()
        cut_rings(solid.values, elements, grid, points, *own)
        return own

    cells, links = blank()
    for own_cells, own_links in solid.over(chosen, work):
        cells += own_cells
        links += own_links
    return solid.sectors * cells, solid.sectors * links


def _radii(solid: Solid, node_radii: Floats, rim: float, also: list[float]) -> Floats:
    bore = node_radii.min()
    if solid.axisymmetric:
        # The least margin lies at a kink or a step in the profile, and so beside a node's radius.
        step = 1e-7 * rim
        kinks = np.unique(np.round(node_radii / step)) * step
        kinks = kinks[:: len(kinks) // (8 * _CUTS) + 1]
        radii = np.concatenate([np.linspace(bore, rim, _CUTS), kinks - step, kinks + step])
        # Nodes of the rim itself scatter by their last printed digit.
        radii = np.minimum(radii, rim * (1 - 1e-5))
    else:
        radii = _clear_of(node_radii, bore, rim, _CUTS)
    radii = np.unique(np.concatenate([radii, also]))
    return radii[(radii > bore) & (radii < rim)]


def _clear_of(taken: Floats, low: float, high: float, count: int) -> Floats:
    """About evenly spaced levels, kept off layers of nodes.

    A cut within the rounding of a face would be counted for both its elements, or for neither.
    """
    crowd, edges = np.histogram(taken, bins=8 * count, range=(low, high))
    off_centre = np.abs(np.arange(8) - 3.4) / 8
    chosen = 8 * np.arange(count) + np.argmin(crowd.reshape(count, 8) + off_centre, axis=1)
    return (edges[chosen] + edges[chosen + 1]) / 2


def _meridians(solid: Solid, chosen: Mask, grid: Grid) -> Floats:
    """∫σu dA in each cell (a column) of each meridional cut (a row) through one sector.

    Cuts a whole sector apart are one cut of the whole disk, so the sides need not be plane.
    """
    pitch, nodes = 2 * np.pi / solid.sectors, solid.values[solid.mesh.nodes_of(chosen)]
    step = np.clip(_narrowest_angle(solid.bare, chosen), _FINEST_ANGLE, pitch / 12)
    taken = np.arctan2(nodes[:, V], nodes[:, U]) % pitch
    angles = _clear_of(taken, 0.0, pitch, int(np.ceil(pitch / step - 1e-3)))
    all_round = (pitch * np.arange(solid.sectors)[:, None] + angles).ravel()

    def work(elements: Elements, points: Floats) -> Floats:
        tables = np.zeros((len(angles), len(grid.cell_tops), 2))
        kernels.cut_meridians(solid.values, elements, all_round, grid, points, tables)
        return tables[:, :, STRENGTH]

    return sum(solid.over(chosen, work), np.zeros((len(angles), len(grid.cell_tops))))


@kept
def _narrowest_angle(solid: Solid, chosen: Mask) -> float:
    """The angle that the narrowest element takes up: no hole in the mesh is narrower."""
    return min(solid.over(chosen, partial(narrowest_span, solid.values)), default=np.pi)
