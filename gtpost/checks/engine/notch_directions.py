"""The direction across a notch that runs round the axis: along the surface that it is cut in."""

from weakref import WeakKeyDictionary

import numpy as np

from gtpost.core.mesh import Floats, Integers, Mask, Mesh
from gtpost.core.tensors import as_matrices
from gtpost.geometry.surface_slopes import Slopes, surface_slopes
from gtpost.model.loading import Loading, Terms
from gtpost.model.model import Model
from gtpost.model.store import Store

# The points of a sweep, and the trials of doubts, share their mesh.
_SLOPES: WeakKeyDictionary[Mesh, dict[object, Slopes]] = WeakKeyDictionary()


def slopes_of(model: Model) -> Slopes:
    """Return the slopes of the model's surface, which are found once for a mesh."""
    known = _SLOPES.setdefault(model.mesh, {})
    key = model.frame, model.sectors, model.case.keys.model.symmetry_plane
    if key not in known:
        known[key] = surface_slopes(model.mesh, *key)
    return known[key]


def surface_angles(model: Model, zone: Mask, nodes: Integers) -> Floats:
    """Return the slope of the zone's surface nearest to each node, or NaN where it has none."""
    slopes = slopes_of(model)
    outer = np.flatnonzero(zone & slopes.on_surface)
    angles, inner = slopes.angles[nodes], ~slopes.on_surface[nodes]
    if len(outer) and inner.any():
        from scipy.spatial import KDTree

        points = model.mesh.points
        angles[inner] = slopes.angles[outer[KDTree(points[outer]).query(points[nodes[inner]])[1]]]
    return angles


def angles_across(model: Model, zone: Mask, nodes: Integers) -> Floats:
    """Return the direction across the zone's notch at these nodes, as an angle from r towards z.

    A fillet in a sharp corner has every slope between those of the two faces, and a zone with no
    surface may have any. There the direction is that of the largest stress in the meridional plane.
    """
    angles = surface_angles(model, zone, nodes)
    if (unknown := np.isnan(angles)).any():
        angles[unknown] = _principal_angles(model, nodes[unknown])
    return angles


def stress_in_axes(store: Store, terms: Terms, nodes: Integers, axes: Floats) -> Floats:
    """Return the (n, 3, 3) stress at these nodes, each in its own three axes."""
    stress = np.zeros((6, len(nodes)))
    for row, weight in terms:
        stress += weight * store.rows[row : row + 6, nodes]
    turned: Floats = axes @ as_matrices(stress.T) @ axes.transpose(0, 2, 1)
    return turned


def stress_states(loading: Loading) -> list[Terms]:
    """Return the mechanical field and the stress of each mode, each once."""
    return list(dict.fromkeys([loading.mechanical, *(mode.stress for mode in loading.modes)]))


def _principal_angles(model: Model, nodes: Integers) -> Floats:
    """Return the direction of the meridional stress of largest magnitude in the whole duty."""
    axes = model.frame.cylindrical_axes(model.mesh.points[nodes])
    angles, largest = np.zeros((2, len(nodes)))
    for terms in stress_states(model.loading):
        stress = stress_in_axes(model.loading.store, terms, nodes, axes)
        radial, axial, shear = stress[:, 0, 0], stress[:, 2, 2], stress[:, 0, 2]
        size = np.abs(radial + axial) + np.hypot(radial - axial, 2 * shear)
        sign = np.where(radial + axial < 0, -1.0, 1.0)
        own = np.arctan2(2 * sign * shear, sign * (radial - axial)) / 2
        angles, largest = np.where(size > largest, own, angles), np.maximum(size, largest)
    return angles
