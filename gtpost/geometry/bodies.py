"""Connected bodies of a mesh."""

import numpy as np

from gtpost.mesh import Floats, Integers, Mesh


def connected_bodies(mesh: Mesh, radius: Floats, axial: Floats) -> Integers:
    """Each element's body. They count from 0 along the axis, then outwards, whatever the ids."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    if not mesh.element_count:
        return np.empty(0, dtype=np.int64)
    # One graph of elements and nodes, in which each element points to its own nodes.
    size = mesh.element_count + mesh.node_count
    rows = np.concatenate([mesh.offsets, np.full(mesh.node_count, mesh.offsets[-1])])
    links = np.ones(len(mesh.connectivity))
    graph = csr_array((links, mesh.connectivity + mesh.element_count, rows), shape=(size, size))
    count, labels = connected_components(graph, directed=False)
    of_elements, of_nodes = labels[: mesh.element_count], labels[mesh.element_count :]
    starts = np.full((2, count), np.inf)
    np.minimum.at(starts[0], of_nodes, radius)
    np.minimum.at(starts[1], of_nodes, np.round(axial, 2))
    real = np.flatnonzero(np.bincount(of_elements, minlength=count))
    rank = np.zeros(count, dtype=np.int64)
    rank[real[np.lexsort(starts[:, real])]] = np.arange(len(real))
    return rank[of_elements]
