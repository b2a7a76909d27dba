"""Meridional and cylindrical cuts through a disk, as the burst and balance checks need them."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from gtpost.geometry.solid import Solid
from gtpost.mesh import Floats, Mask
from gtpost_kernels import sections as kernels
from gtpost_kernels.angles import narrowest_span
from gtpost_kernels.sections import INERTIA, LIGAMENT, STRENGTH, THICKNESS
from gtpost_kernels.simplices import RADIUS, Elements, U, V

_CUTS = 512
_FINEST_ANGLE = np.radians(0.1)
# A ring whose section varies round the axis by more than this share has holes or slots in it.
_BROKEN = 0.02


@dataclass(frozen=True, eq=False)
class Sections:
    """`strength` is ∫σu dA and `inertia` ∫ρr² dA, over the half-section outside each radius.

    Their first entries, at radius 0, are those of the whole section. `ligament` is σu·h·r.
    """

    radii: Floats
    strength: Floats
    inertia: Floats
    ligament: Floats
    thickness: Floats


def weigh(solid: Solid) -> tuple[float, Floats]:
    """∫ρr² dA of the whole mesh, and each node's share of the meridional half-section."""

    def work(elements: Elements, points: Floats) -> tuple[float, Floats]:
        own, weights = np.zeros(solid.mesh.node_count), np.empty(len(points))
        return kernels.weigh_elements(solid.values, elements, points, weights, own), own

    inertia, shares = 0.0, np.zeros(solid.mesh.node_count)
    for more, own in solid.over(None, work):
        inertia += more
        shares += own
    return solid.sectors * inertia, solid.sectors * shares


def cut(solid: Solid, chosen: Mask, rim: float, also: list[float]) -> Sections:
    """Cuts the chosen elements between their bore and `rim`, and at the radii in `also`."""
    nodes = solid.values[solid.mesh.nodes_of(chosen)]
    cuts = np.concatenate([[-np.inf, 0.0], _radii(solid, nodes[:, RADIUS], rim, also)])
    rings = _rings(solid, chosen, cuts)
    # What rounding puts inside radius 0 belongs to the first ring.
    rings[1, :LIGAMENT] += rings[0, :LIGAMENT]
    rings = rings[1:]
    if solid.axisymmetric:
        strength = _outside(rings[:, STRENGTH])
    else:
        strength = _weakest_outside(_meridians(solid, chosen, nodes, cuts))
    return Sections(
        cuts[1:], strength, _outside(rings[:, INERTIA]), rings[:, LIGAMENT], rings[:, THICKNESS]
    )


def thickness_at(solid: Solid, chosen: Mask, radius: float) -> float:
    """The axial length of metal at a radius; in 3D, its mean round the axis."""
    inside = solid.values[:, RADIUS] < radius
    crossed = chosen & ~solid.mesh.elements_within(inside) & ~solid.mesh.elements_within(~inside)
    return float(_rings(solid, crossed, np.array([-np.inf, radius]))[1, THICKNESS])


def _rings(solid: Solid, chosen: Mask, cuts: Floats) -> Floats:
    cut_rings = kernels.cut_rings_2d if solid.axisymmetric else kernels.cut_rings_3d

    def work(elements: Elements, points: Floats) -> Floats:
        rings = np.zeros((len(cuts), 4))
        cut_rings(solid.values, elements, cuts, points, rings)
        return rings

    return solid.sectors * sum(solid.over(chosen, work), np.zeros((len(cuts), 4)))


def _outside(rings: Floats) -> Floats:
    return np.flip(np.cumsum(np.flip(rings, axis=-1), axis=-1), axis=-1)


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


def _meridians(solid: Solid, chosen: Mask, nodes: Floats, cuts: Floats) -> Floats:
    """∫σu dA in each ring (a column) of each meridional cut (a row) through one sector.

    Cuts a whole sector apart are one cut of the whole disk, so the sides need not be plane.
    """
    pitch = 2 * np.pi / solid.sectors
    step = np.clip(_narrowest_angle(solid, chosen), _FINEST_ANGLE, pitch / 12)
    taken = np.arctan2(nodes[:, V], nodes[:, U]) % pitch
    angles = _clear_of(taken, 0.0, pitch, int(np.ceil(pitch / step - 1e-3)))
    all_round = (pitch * np.arange(solid.sectors)[:, None] + angles).ravel()

    def work(elements: Elements, points: Floats) -> Floats:
        tables = np.zeros((len(angles), len(cuts), 4))
        kernels.cut_meridians(solid.values, elements, all_round, cuts, points, tables)
        return tables[:, 1:, STRENGTH]

    return sum(solid.over(chosen, work), np.zeros((len(angles), len(cuts) - 1)))


def _narrowest_angle(solid: Solid, chosen: Mask) -> float:
    """The angle that the narrowest element takes up: no hole in the mesh is narrower."""
    return min(solid.over(chosen, partial(narrowest_span, solid.values)), default=np.pi)


def _weakest_outside(rings: Floats) -> Floats:
    """The strength of the weakest meridional cut outside each radius.

    Holes that a cylindrical cut passes through already weaken its ligament. As in the standard's
    formula they do not count a second time: across them, the mean round the axis is taken.
    """
    weakest, mean = _outside(rings).min(axis=0), _outside(rings.mean(axis=0))
    whole = np.flatnonzero(rings.min(axis=0) > (1 - _BROKEN) * rings.max(axis=0))
    inside = np.arange(1, whole.max(initial=0))
    beyond = whole[np.searchsorted(whole, inside)]
    strength: Floats = weakest.copy()
    strength[inside] = mean[inside] - mean[beyond] + weakest[beyond]
    return strength
