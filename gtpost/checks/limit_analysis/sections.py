"""The strength and the solved stress of joined disks, as a meridional section or as a plan."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from gtpost.core.mesh import Floats, Integers, Mask
from gtpost.core.tensors import pair_weights
from gtpost.geometry.fragments import HoleRings, share_between
from gtpost.geometry.frame import PLACE_TOLERANCE
from gtpost.geometry.projections import Pixels, Projection, project
from gtpost.geometry.solid import Solid

# The side of a cell of the analysis, in pixels.
PIXELS_A_CELL = 18
# About this many cells cover the metal: of one disk's section, of each further one, of a plan.
_CELLS, _MORE_CELLS, _PLAN_CELLS = 300, 150, 900
# A circle that is less full than this is broken by holes or slots.
_WHOLE = 0.97
# The two sides of a sector differ by less than these shares in thickness and in hoop force.
_ALIKE = np.array([0.02, 0.1])


class Member(NamedTuple):
    """One of the disks or rings."""

    elements: Mask
    # The metal beyond it is left out. The stress there still loads the rest.
    radius: float
    holes: HoleRings


@dataclass(frozen=True, eq=False)
class Section:
    """Its arrays have a value for each pixel, summed over the pixel's metal in one radian."""

    pixels: Pixels
    volume: Floats
    strength: Floats
    # (rows, columns, 4): along the rows, along the columns, across both, and the shear.
    stress: Floats
    # Whether the metal is a whole ring. Any other is in plane stress.
    is_ring: Mask
    # The index of the disk.
    member: Integers
    # The borders between columns that are planes of symmetry.
    planes: tuple[int, ...] = ()

    @property
    def repeats(self) -> bool:
        """Whether the last column is followed by the first."""
        return self.pixels.is_plan and not self.planes


def meridional(
    solid: Solid, stress: Floats, members: list[Member], area: float, plane: float | None
) -> Section:
    """Return the mean round the axis. With a `plane` of symmetry, a side of a cell lies on it."""
    radius, axial = _extent(solid, members)[:2]
    if plane is not None and np.abs(axial - plane).min() > PLACE_TOLERANCE * radius[1]:
        plane = None
    size = float(np.sqrt(area / (_CELLS + _MORE_CELLS * (len(members) - 1))))
    rows, columns = (int(np.ceil(np.ptp(each) / size)) for each in (radius, axial))
    start = axial[0] if plane is None or plane < axial.mean() else plane - columns * size
    step, shape = size / PIXELS_A_CELL, (rows * PIXELS_A_CELL, columns * PIXELS_A_CELL)
    pixels = Pixels((float(radius[0]), float(start)), (step, step), shape)
    fields = _fields(solid, stress, ((0, 0), (2, 2), (1, 1), (0, 2)))
    planes = () if plane is None else (round((plane - start) / step),)
    return replace(_summed(solid, members, pixels, fields), planes=planes)


def plan(solid: Solid, stress: Floats, member: Member) -> Section:
    """Return one disk of a 3D mesh, summed through its thickness."""
    radius, _, angle = _extent(solid, [member])
    pitch = 2 * np.pi / solid.sectors
    # Cells are square near the rim, and a narrow sector still has several of them across.
    arc = 0.8 * radius[1] * pitch
    size = float(np.sqrt(np.ptp(radius) * arc / _PLAN_CELLS))
    rows, columns = int(np.ceil(np.ptp(radius) / size)), max(round(arc / size), 2)
    shape = rows * PIXELS_A_CELL, columns * PIXELS_A_CELL
    steps = float(np.ptp(radius)) / shape[0], pitch / shape[1]
    pixels = Pixels((float(radius[0]), float(angle[0])), steps, shape, is_plan=True)
    fields = _fields(solid, stress, ((0, 0), (1, 1), None, (0, 1)))
    section = _summed(solid, [member], pixels, fields)
    has_flat_sides = solid.sectors > 1 and np.ptp(angle) < 1.001 * pitch
    # Sides that differ are not cyclic, and so must be planes of symmetry.
    is_mirrored = has_flat_sides and _sides_differ(section)
    return replace(section, planes=(0, shape[1])) if is_mirrored else section


def _extent(solid: Solid, members: list[Member]) -> Floats:
    """Return three rows, for r, z and the angle: the least and the greatest."""
    mesh, ends = solid.mesh, []
    for member in members:
        points = mesh.points[mesh.nodes_of(member.elements)]
        (u, v, axial), radius = solid.frame.local(points), solid.frame.radius_and_axial(points)[0]
        within = radius <= member.radius * (1 + 1e-5)
        turned = (u + 1j * v)[within & (radius > 1e-3 * member.radius)]
        middle = np.angle(turned.sum())
        angle = middle + np.angle(turned * np.exp(-1j * middle))
        ends.append([[radius.min(), member.radius], *([x.min(), x.max()] for x in (axial, angle))])
    return np.column_stack([np.min(ends, axis=0)[:, 0], np.max(ends, axis=0)[:, 1]])


def _fields(solid: Solid, stress: Floats, components: tuple[tuple[int, int] | None, ...]) -> Floats:
    """Return σu, and these components of the stress in r, θ and z."""
    axes = solid.frame.cylindrical_axes(solid.mesh.points).transpose(1, 2, 0)
    fields = np.zeros((1 + len(components), solid.mesh.node_count))
    fields[0] = solid.strength
    for row, pair in zip(fields[1:], components, strict=True):
        if pair:
            row[:] = np.einsum("cn,cn->n", pair_weights(axes[pair[0]], axes[pair[1]]), stress)
    return fields


def _summed(solid: Solid, members: list[Member], pixels: Pixels, fields: Floats) -> Section:
    radius = pixels.middles(0)
    metal, rings, labels = np.zeros(pixels.shape), np.zeros(pixels.shape), np.zeros(pixels.shape)
    sums = np.zeros((*pixels.shape, len(fields)))
    for index, member in enumerate(members):
        own = project(solid, member.elements, pixels, fields)
        kept = (own.fields[..., 0] > 0) & (radius <= member.radius)[:, None]
        _pierce(own, share_between(member.holes, radius)[:, None])
        sums[kept] += own.fields[kept]
        metal[kept] += own.metal[kept]
        rings[kept] += own.rings[kept]
        labels[kept] = index
    weight = (radius * pixels.step[0] * pixels.step[1])[:, None]
    sums *= weight[..., None]
    is_ring = (rings >= _WHOLE) & (not pixels.is_plan)
    return Section(pixels, metal * weight, sums[..., 0], sums[..., 1:], is_ring, labels.astype(int))


def _pierce(own: Projection, left: Floats) -> None:
    """Take the strength of declared holes from the metal. The load stays as it was solved."""
    if own.pixels.is_plan:
        own.fields[..., 0] *= left
        return
    # A plane element's thickness is a mean over its holes, so they do not come off it again.
    own.fields[..., 0] *= np.where(left < 1, np.minimum(left / np.maximum(own.metal, 1e-300), 1), 1)
    own.rings[left[:, 0] < 1] = 0.0


def _sides_differ(section: Section) -> bool:
    sides = np.stack([section.volume, section.stress[..., 1]])[:, :, [0, -1]]
    differences = np.abs(np.diff(sides)).sum(axis=(1, 2))
    return bool((differences > _ALIKE * np.abs(sides).mean(axis=2).sum(axis=1)).any())
