"""Finds the blades and the stages of one body, from its meridional section."""

from typing import NamedTuple

import numpy as np

from gtpost.cache.kept import kept
from gtpost.core.mesh import Floats, Mask
from gtpost.geometry.plane import LEAST_SHARE_OF_POSTS, top_of_posts
from gtpost.geometry.projections import Pixels, project
from gtpost.geometry.solid import Solid

_ROWS, _MOST_COLUMNS = 256, 2048
# A stage stands out from its spacer by this share of the outer radius. Less is a tooth or a prong.
_LEAST_HEIGHT = 0.15
# A ring load on a cylinder dies away within this many times √(r·t) (Timoshenko's 1/β).
_DECAY_LENGTH = 0.78


class Layout(NamedTuple):
    # The elements of the aerofoils that are one with the body.
    blades: Mask
    # The axial places, in rising order, of the spacers between what may be stages.
    cuts: Floats
    # For each stage, the radius at which its blades begin. Infinity where it has none.
    tops: Floats
    # For each, the area that stands out from its spacers; so a long shaft adds nothing.
    areas: Floats


@kept
def layout_of(solid: Solid, chosen: Mask, plane: float | None) -> Layout:
    """Return the layout of the chosen elements, which may end on a `plane` of symmetry."""
    mesh = solid.mesh
    radius, axial = solid.frame.radius_and_axial(mesh.points)
    nodes = mesh.nodes_of(chosen)
    span, length = float(np.ptp(radius[nodes])), float(np.ptp(axial[nodes]))
    if not span > 0 < length:
        return Layout(np.zeros_like(chosen), np.empty(0), np.full(1, np.inf), np.ones(1))
    columns = int(np.clip(np.ceil(_ROWS * length / span), _ROWS // 4, _MOST_COLUMNS))
    start = float(radius[nodes].min()), float(axial[nodes].min())
    pixels = Pixels(start, (span / _ROWS, length / columns), (_ROWS, columns))
    share = project(solid, chosen, pixels).metal
    # The fullest circles are whole, whatever sector count the case gives.
    full = share >= LEAST_SHARE_OF_POSTS * np.quantile(share[share > 0], 0.98)
    # Aerofoils are what has no fuller metal outside it. Spokes between holes do have some.
    within = np.logical_or.accumulate(full[::-1])[::-1]
    metal = (share > 0) & within
    ends = pixels.middles(1)[[0, -1]]
    mirrored = np.abs(ends - (np.inf if plane is None else plane)) < pixels.step[1]
    necks = _necks(metal, pixels)
    cuts, areas = pixels.middles(1)[necks], _areas(metal, necks)
    areas[[0, -1]] *= 1 + mirrored
    middles = mesh.element_means(radius), mesh.element_means(axial)
    stage = np.searchsorted(cuts, middles[1])
    owns = [chosen & (stage == k) for k in range(len(cuts) + 1)]
    if solid.axisymmetric:
        tops = np.array([top_of_posts(mesh, radius, own) for own in owns])
        blades = chosen & solid.plane & (middles[0] > tops[stage])
    else:
        row, column = (
            np.clip((middles[k] - start[k]) // pixels.step[k], 0, pixels.shape[k] - 1).astype(int)
            for k in (0, 1)
        )
        # The middle of a small element at the surface may lie a pixel beyond the metal.
        thin = (share > 0) & ~_widened(within)
        blades = chosen & thin[row, column]
        stages = np.split(full, np.searchsorted(pixels.middles(1), cuts), axis=1)
        tops = np.array([pixels.middles(0)[each.any(axis=1)].max() for each in stages])
    bladed = [bool((blades & own).any()) for own in owns]
    return Layout(blades, cuts, np.where(bladed, tops, np.inf), areas)


def _widened(marks: Mask) -> Mask:
    padded = np.pad(marks, 1)
    wide: Mask = marks | padded[:-2, 1:-1] | padded[2:, 1:-1] | padded[1:-1, :-2] | padded[1:-1, 2:]
    return wide


def _areas(metal: Mask, necks: list[int]) -> Floats:
    by_row = np.add.reduceat(metal, [0, *necks], axis=1, dtype=np.float64)
    for number, neck in enumerate(necks):
        by_row[metal[:, neck], number : number + 2] = 0.0
    areas: Floats = by_row.sum(axis=0)
    return areas


def _necks(metal: Mask, pixels: Pixels) -> list[int]:
    """Return the columns at which the radial depth of metal dips between two disks."""
    depth, least = metal.sum(axis=0), _LEAST_HEIGHT * pixels.middles(0)[-1] / pixels.step[0]
    left, right = np.maximum.accumulate(depth), np.maximum.accumulate(depth[::-1])[::-1]
    lower = (np.minimum(left, right) - depth) * (depth > 0)
    while lower.max() >= least:
        deepest = int(np.argmax(lower))
        flanks = np.flatnonzero(depth > depth[deepest] + lower[deepest] / 2)
        first, last = flanks[flanks < deepest].max(), flanks[flanks > deepest].min()
        thin = first + np.flatnonzero(depth[first:last] <= 1.1 * depth[deepest] + 1)
        cut = int(thin[np.argmin(np.abs(thin - (first + last) / 2))])
        # The two halves of a cranked web lie at different radii, and two disks side by side.
        beside = metal[:, :cut].any(axis=1) & metal[:, cut:].any(axis=1) & ~metal[:, cut]
        if beside.sum() >= least and not _is_twin_web(metal[:, cut], beside, last - first, pixels):
            after = _necks(metal[:, cut:], pixels)
            return [*_necks(metal[:, :cut], pixels), cut, *(cut + each for each in after)]
        lower[first:last] = 0
    return []


def _is_twin_web(neck: Mask, beside: Mask, gap: int, pixels: Pixels) -> bool:
    """Return whether two webs hang from one rim, which is too short and deep to be a spacer."""
    radii = pixels.middles(0)
    if not neck.any() or radii[beside].max() > radii[neck].max():
        return False
    decay = _DECAY_LENGTH * np.sqrt(radii[neck].mean() * neck.sum() * pixels.step[0])
    return bool(gap * pixels.step[1] < decay)


def shear_forces(solid: Solid, chosen: Mask, shear: Floats, cuts: Floats) -> Floats:
    """Return 2π ∫τrz r dr across each axial place: the outward force on what lies before it."""
    radius = solid.frame.radius_and_axial(solid.mesh.points)[0][solid.mesh.nodes_of(chosen)]
    step, forces = float(np.ptp(radius)) / (16 * _ROWS), []
    for cut in cuts:
        # A mean over a short stretch evens out the error of nodal stress.
        width = 0.02 * float(radius.max())
        start = float(radius.min()), cut - width / 2
        pixels = Pixels(start, (step, width / 16), (16 * _ROWS, 16))
        own = project(solid, chosen, pixels, shear[None]).fields[..., 0].mean(axis=1)
        forces.append(2 * np.pi * step * (own @ pixels.middles(0)))
    return np.array(forces)
