"""Extrapolates one value a cell to the surface, where stress peaks and no cell has its centre.

Each cell at the surface gets a quadratic through its own value, fitted by least squares to the
cells round it. A surface node takes the mean of its cells' quadratics, and an inner node the mean
of its cells' values. Both are linear in the values, so one sparse matrix serves every set.
"""

from typing import Any

import numpy as np

from gtpost.core.elements import Shape
from gtpost.core.mesh import Floats, Integers, Mask, Mesh
from gtpost.geometry.lone_faces import lone_faces
from gtpost.geometry.patches import (
    corner_table,
    in_own_lengths,
    padded,
    uncorrelated,
    unexplained,
)

# In half-lengths of the cell: neighbours that spread less than this give no slope, or no curvature.
# So nothing is extrapolated across a wall that is one cell thick.
_LEAST_FOR_A_SLOPE, _LEAST_FOR_A_CURVATURE = 0.35, 1.0
_CELLS_AT_ONCE = 1024


def recovery_matrix(mesh: Mesh, live: Mask) -> Any:
    """Return the weight of each live cell, a column each, at each of their corner nodes.

    A patch reaches only through shared nodes, so it stays within one body and one material.
    """
    from scipy import sparse

    corners = corner_table(mesh, live)
    cells_at = corners.T.tocsr()
    on_surface = np.zeros(mesh.node_count, dtype=bool)
    for faces in lone_faces(mesh, chosen=live):
        on_surface[faces.rows[:, faces.corners]] = True
    centres = np.zeros((mesh.element_count, 3))
    for shape, cells, rows in mesh.node_rows(live):
        middle = shape.nodes[: shape.corner_count].mean(axis=0)
        for nodes, weight in zip(rows.T, shape.weights(middle[None])[0], strict=True):
            centres[cells] += weight * mesh.points[nodes]

    own = cells_at.tocoo()
    entries = [(np.ones(own.nnz), own.row, own.col)]
    for shape, cells, rows in mesh.node_rows(live & (corners @ on_surface)):
        for start in range(0, len(cells), _CELLS_AT_ONCE):
            some = cells[start : start + _CELLS_AT_ONCE]
            nodes = rows[start : start + _CELLS_AT_ONCE, : shape.corner_count]
            patches = corners[some] @ cells_at
            # One ring of tetrahedra has some fifty cells, which is enough.
            if shape.family != "tetra":
                patches = patches @ corners @ cells_at
            others, used = padded(patches)
            weights = _rises(shape, mesh.points[nodes], centres, some, others, used)
            # A collapsed cell names a corner twice, and counts once.
            repeated = np.tril(nodes[:, :, None] == nodes[:, None], -1).any(axis=2)
            cell, corner = np.nonzero(on_surface[nodes] & ~repeated)
            targets = np.repeat(nodes[cell, corner], others.shape[1])
            rises = sparse.coo_array(
                (weights[cell, corner].ravel(), (targets, others[cell].ravel())), cells_at.shape
            )
            rises = rises.tocsr().tocoo()
            entries.append((rises.data, rises.row, rises.col))
    weights, nodes, cells = (np.concatenate(each) for each in zip(*entries, strict=True))
    counts = np.diff(cells_at.indptr)
    return sparse.csr_array((weights / counts[nodes], (nodes, cells)), shape=cells_at.shape)


def _rises(
    shape: Shape, corners: Floats, centres: Floats, cells: Integers, others: Integers, used: Mask
) -> Floats:
    """Return the weight of each cell of a patch in the rise from its own cell to each corner."""
    count, centre = others.shape[1], centres[cells, None]
    even = np.full(corners.shape[:2], 1 / shape.corner_count)
    scales = in_own_lengths(corners - corners.mean(axis=1, keepdims=True), even, shape.dimension)
    # The corners follow the neighbours, as samples of no weight.
    offsets = (np.concatenate([centres[others], corners], axis=1) - centre) @ scales
    is_own = others == cells[:, None]
    shares = (used & ~is_own) / np.maximum((offsets[:, :count] ** 2).sum(axis=2), 1.0) ** 2
    shares /= np.maximum(shares.sum(axis=1, keepdims=True), 1e-300)
    shares = np.pad(shares, [(0, 0), (0, shape.corner_count)])

    slopes, spreads = uncorrelated(offsets, shares, _LEAST_FOR_A_SLOPE)
    along, (first, second) = slopes * spreads, np.triu_indices(shape.dimension)
    # With this factor on the mixed terms, the fit is the same in any axes.
    squares = along[..., first] * along[..., second] * np.where(first == second, 1.0, np.sqrt(2))
    curvatures, _ = uncorrelated(
        unexplained(squares, slopes, shares), shares, _LEAST_FOR_A_CURVATURE
    )
    basis = np.concatenate([slopes, curvatures], axis=2)
    weights: Floats = basis[:, count:] @ (basis * shares[..., None])[:, :count].transpose(0, 2, 1)
    return weights - (used & is_own)[:, None] * weights.sum(axis=2, keepdims=True)
