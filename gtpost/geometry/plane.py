"""Plane elements in an axisymmetric mesh, which stand for bolt circles, slotted rims and blades."""

import numpy as np

from gtpost.core.mesh import Floats, Formulation, Mask, Mesh
from gtpost.geometry.frame import PLACE_TOLERANCE

# The posts between blade roots fill about half of the circle, and aerofoils much less.
LEAST_SHARE_OF_POSTS = 0.3


def plane_elements(mesh: Mesh) -> Mask:
    if mesh.formulations is None:
        return np.zeros(mesh.element_count, dtype=bool)
    return np.isin(mesh.formulations, (Formulation.PLANE_STRESS, Formulation.PLANE_STRAIN))


def top_of_posts(mesh: Mesh, radius: Floats, chosen: Mask) -> float:
    """The outer radius of the chosen rings and of a slotted rim on them, without its blades."""
    plane = plane_elements(mesh)
    top = float(radius[mesh.nodes_of(chosen & ~plane)].max(initial=0.0))
    if mesh.thickness is None:
        return top
    radii, middle = radius[mesh.connectivity], mesh.element_means(radius)
    inner, outer = (end.reduceat(radii, mesh.offsets[:-1]) for end in (np.minimum, np.maximum))
    beyond = chosen & plane & (middle > top)
    posts = np.flatnonzero(beyond & (mesh.thickness >= LEAST_SHARE_OF_POSTS * 2 * np.pi * middle))
    for post in posts[np.argsort(inner[posts])]:
        # A shroud is as full as a post, but does not stand on one.
        if inner[post] > top * (1 + PLACE_TOLERANCE):
            break
        top = max(top, float(outer[post]))
    return top


def unsmeared(mesh: Mesh, plane: Mask, weights: Floats) -> Floats:
    """Weights for the rings' hoop stress, from nodal values that are means over elements.

    Where a node is also in plane elements, their zeros have thinned its mean.
    """
    if not plane.any():
        return weights
    in_all = np.bincount(mesh.connectivity, minlength=mesh.node_count)
    in_rings = np.bincount(mesh.connectivity[mesh.per_place(~plane)], minlength=mesh.node_count)
    shared, weights = (in_rings > 0) & (in_rings < in_all), weights.copy()
    # A midside value may or may not come from the thinned corners, so the corners stand for it.
    for shape, _, nodes in mesh.node_rows(~plane & ~mesh.elements_within(~shared)):
        for place, parents in enumerate(shape.parents, shape.corner_count):
            near = nodes[shared[nodes[:, list(parents)]].any(axis=1)]
            middles, first = np.unique(near[:, place], return_index=True)
            for parent in parents:
                np.add.at(weights, near[first, parent], weights[middles] / len(parents))
            weights[middles] = 0.0
    return weights * in_all / np.maximum(in_rings, 1)
