"""The slope of a part's surface in the meridional plane, at the nodes that lie on it."""

from typing import NamedTuple

import numpy as np

from gtpost.core.mesh import Floats, Mask, Mesh
from gtpost.geometry.frame import Frame
from gtpost.geometry.surface_faces import SHARP, cut_faces, surface_of

# A face whose normal has more than this share along the hoop direction does not run round the axis.
_SIDEWAYS = 0.25
# A smaller turn between two faces may be the rounding of their nodes' places.
_LEAST_TURN = np.radians(0.5)


class Slopes(NamedTuple):
    """A value for each node. Planes of symmetry and the sides of a sector are no surface."""

    on_surface: Mask
    # From the radial direction towards the axial one, in radians. It is NaN inside the metal, at a
    # sharp edge, and where the surface does not run round the axis.
    angles: Floats
    # Where the outline turns into the metal, or the surface does not run round the axis.
    notched: Mask


def surface_slopes(mesh: Mesh, frame: Frame, sectors: int, plane: float | None) -> Slopes:
    """Return where the surface is, and how it runs."""
    count = mesh.node_count
    on_surface, sideways, hollow = np.zeros((3, count), dtype=bool)
    if not mesh.element_count:
        return Slopes(on_surface, np.full(count, np.nan), hollow)
    surface = surface_of(mesh, frame)
    free = ~cut_faces(surface, sectors, plane, float(np.hypot(*surface.points[:, :2].T).max()))
    radial, hoop, axial = surface.cylindrical.T
    normals = np.arctan2(axial, radial)
    on_surface[surface.nodes[free]] = True
    sideways[surface.nodes[free & (np.abs(hoop) > _SIDEWAYS)]] = True

    turns = np.cos(np.diff(normals[surface.pairs], axis=1)[:, 0]) < np.cos(_LEAST_TURN)
    inwards = turns & (surface.kinks > -_LEAST_TURN) & free[surface.pairs].all(axis=1)
    # Two curved faces meet with no kink, and only a hollow pair turns into the metal.
    inwards &= (surface.kinks > _LEAST_TURN) | (surface.hollows[surface.pairs] > 0).any(axis=1)
    hollow[surface.nodes[surface.pairs[inwards]]] = True

    # A line has no sense, so angles are doubled before they are averaged. Each face counts once.
    rows = np.sort(surface.nodes[free], axis=1)
    first = np.diff(rows, axis=1, prepend=-1) > 0
    nodes, doubled = rows[first], np.repeat(2 * normals[free] + np.pi, first.sum(axis=1))
    cos, sin = (np.bincount(nodes, part(doubled), count) for part in (np.cos, np.sin))
    smooth = np.hypot(cos, sin) > np.cos(SHARP) * np.bincount(nodes, minlength=count)
    angles = np.where(smooth & ~sideways, np.arctan2(sin, cos) / 2, np.nan)
    return Slopes(on_surface, angles, hollow | sideways)
