"""Connected bodies of a mesh."""

import numpy as np

from gtpost.cache.kept import kept
from gtpost.core.mesh import Floats, Integers, Mesh
from gtpost_kernels.sections.bodies import join_nodes


@kept
def connected_bodies(mesh: Mesh, radius: Floats, axial: Floats) -> Integers:
    """Each element's body. They count from 0 along the axis, then outwards, whatever the ids."""
    if not mesh.element_count:
        return np.empty(0, dtype=np.int64)
    roots = np.arange(mesh.node_count)
    offsets, nodes = (
        np.require(each, np.int64, ["C", "W"]) for each in (mesh.offsets, mesh.connectivity)
    )
    join_nodes(offsets, nodes, roots)
    of_nodes = (np.cumsum(roots == np.arange(mesh.node_count)) - 1)[roots]
    of_elements, count = of_nodes[mesh.connectivity[mesh.offsets[:-1]]], of_nodes.max() + 1
    if count == 1:
        return of_elements
    starts = np.full((2, count), np.inf)
    np.minimum.at(starts[0], of_nodes, radius)
    np.minimum.at(starts[1], of_nodes, np.round(axial, 2))
    real = np.flatnonzero(np.bincount(of_elements, minlength=count))
    rank = np.zeros(count, dtype=np.int64)
    rank[real[np.lexsort(starts[:, real])]] = np.arange(len(real))
    return rank[of_elements]
