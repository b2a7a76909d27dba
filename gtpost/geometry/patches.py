"""The rings of elements round a node or an element, and least-squares fits over them."""

from typing import Any

import numpy as np

from gtpost.core.mesh import Floats, Integers, Mask, Mesh


def corner_table(mesh: Mesh, chosen: Mask | None = None) -> Any:
    """Return a sparse table of truth values: a row an element, and a column for each corner node.

    Its products with its transpose widen a patch by a ring. Elements not `chosen` have empty rows.
    """
    from scipy import sparse

    blocks = list(mesh.node_rows(chosen))
    owners = np.concatenate([np.repeat(own, shape.corner_count) for shape, own, _ in blocks])
    nodes = np.concatenate([rows[:, : shape.corner_count].ravel() for shape, _, rows in blocks])
    return sparse.csr_array(
        (np.ones(len(nodes), dtype=bool), (owners, nodes)),
        shape=(mesh.element_count, mesh.node_count),
    )


def padded(table: Any) -> tuple[Integers, Mask]:
    """Return the columns in each row of a sparse table as one array, and which entries are real.

    No row may be empty. A short row is filled up with its first column.
    """
    counts = np.diff(table.indptr)
    used = np.arange(counts.max(initial=0)) < counts[:, None]
    columns = np.repeat(table.indices[table.indptr[:-1], None], used.shape[1], axis=1)
    columns[used] = table.indices
    return columns.astype(np.int64), used


def in_own_lengths(offsets: Floats, shares: Floats, dimension: int) -> Floats:
    """Return for each set of points the 3 × `dimension` matrix that gives them a spread of 1.

    In those coordinates a stretched element is like a square one, whatever the axes and the unit.
    """
    squares, axes = np.linalg.eigh(_moments(offsets, shares))
    lengths = np.sqrt(np.maximum(squares, 1e-12 * squares[:, -1:] + 1e-300))
    scales: Floats = (axes / lengths[:, None])[..., -dimension:]
    return scales


def uncorrelated(terms: Floats, shares: Floats, least: float) -> tuple[Floats, Floats]:
    """Return orthonormal combinations of (patches, samples, terms), and the spread that each had.

    One that spreads less than `least` cannot be determined from the samples, and is 0.
    """
    squares, axes = np.linalg.eigh(_moments(terms, shares))
    spreads = np.sqrt(np.maximum(squares, least**2))[:, None]
    return terms @ (axes * (squares > least**2)[:, None] / spreads), spreads


def unexplained(values: Floats, basis: Floats, shares: Floats) -> Floats:
    """Return what is left of the values after a least-squares fit of an orthonormal basis."""
    return values - basis @ (basis.transpose(0, 2, 1) @ (shares[..., None] * values))


def _moments(terms: Floats, shares: Floats) -> Floats:
    return terms.transpose(0, 2, 1) @ (shares[..., None] * terms)
