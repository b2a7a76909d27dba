"""The ligament under a node, and the stress that it needs to carry its load.

A ligament is a line through the node, from surface to surface, in the section on which the node's
greatest principal stress acts. Of a fan of such lines it is the longest, since creep spreads the
load over the whole section. A line that runs round the axis without an end is not one of them.
"""

from dataclasses import dataclass, field
from itertools import combinations
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from gtpost.checks.engine.crack_inputs import whole_part
from gtpost.checks.engine.notch_directions import stress_in_axes
from gtpost.core.mesh import Floats, Integers, Mesh
from gtpost.core.tensors import as_matrices
from gtpost.model.loading import Mode, Terms
from gtpost.model.model import Model
from gtpost.model.store import Store
from gtpost_kernels.cracks.elements import MOST_NODES
from gtpost_kernels.sections.ligaments import (
    BENDING,
    LENGTH,
    MEMBRANE,
    Lines,
    Metal,
    linearise_loop,
)
from gtpost_kernels.threads import in_chunks

_FAN = np.radians(np.arange(0, 180, 15))
# The distance between samples, as a share of an element's shortest side.
_STEP = 0.3
_MOST_KEPT = 16
# Rounding must not choose between lines of the same length.
_TIE = 1e-6


class Linearised(NamedTuple):
    """In MPa, for each ligament. NaN where it has no length."""

    membrane: Floats
    bending: Floats
    # The node's own stress along the line. The line's other points cannot take it over.
    along: Floats

    @property
    def reference(self) -> Floats:
        """The yield strength at which a rectangular section would just carry these."""
        third = self.bending / 3
        return np.maximum(third + np.hypot(third, self.membrane), self.along)


def creep_stress_of(tensors: Floats) -> Floats:
    """Return σ1 − min(σ3, 0) of 3 × 3 tensors, with σ1 taken as no less than zero."""
    values = np.linalg.eigvalsh(np.nan_to_num(tensors))
    found = np.maximum(values[:, 2], 0.0) - np.minimum(values[:, 0], 0.0)
    return np.where(np.isnan(tensors[:, 0, 0]), np.nan, found)


@dataclass(frozen=True, eq=False)
class Ligaments:
    """Directions are radial, hoop and axial. Each stored field is linearised once."""

    metal: Metal
    store: Store
    nodes: Integers
    # By node: the rows radial, hoop and axial, and the normal of its section.
    axes: Floats
    normals: Floats
    lines: Lines
    lengths: Floats
    _known: dict[tuple[int, int], Floats] = field(default_factory=dict)

    def stress(self, terms: Terms) -> Linearised:
        """Return the linearised stress of a weighted sum of stored fields."""
        own = stress_in_axes(self.store, terms, self.nodes, self.axes)
        return _linearised(self._sum(terms, 6), own, self.normals, self.lines.directions)

    def temperature(self, mode: Mode) -> Floats:
        """Return the mean temperature of each ligament."""
        return mode.temperature_offset + self._sum(mode.temperature, 1)[:, MEMBRANE, 0]

    def _sum(self, terms: Terms, height: int) -> Floats:
        total = np.zeros((len(self.nodes), 3, height))
        for row, weight in terms:
            if (row, height) not in self._known:
                values = self.store.rows[row : row + height]
                self._known[row, height] = _integrals(self.metal, values, self.lines)
            total += weight * self._known[row, height]
        return total


# The points of a sweep share their mesh, and the stress as it was solved.
_FOUND: WeakKeyDictionary[Mesh, dict[object, Ligaments]] = WeakKeyDictionary()


def ligaments_of(model: Model, terms: Terms, nodes: Integers) -> Ligaments:
    """Return the ligaments under those of the nodes that have one, for one stress."""
    given = nodes, model.nodes_in("excluded"), model.element_materials
    key = model.solved.store, terms, id(whole_part(model)), *(each.tobytes() for each in given)
    known = _FOUND.get(model.mesh, {})
    if key not in known:
        known = dict([*known.items()][-_MOST_KEPT:]) | {key: _search(model, terms, nodes)}
        _FOUND[model.mesh] = known
    return known[key]


def tensors_at(model: Model, terms: Terms, nodes: Integers) -> Floats:
    """Return a 3 × 3 tensor for each node, with radial, hoop and axial components."""
    axes = model.frame.cylindrical_axes(model.mesh.points[nodes])
    return stress_in_axes(model.solved.store, terms, nodes, axes)


def _search(model: Model, terms: Terms, nodes: Integers) -> Ligaments:
    part, store = whole_part(model), model.solved.store
    nodes = nodes[part.node_elements[nodes] >= 0]
    metal, axes = _metal(model), model.frame.cylindrical_axes(model.mesh.points[nodes])
    values, vectors = np.linalg.eigh(stress_in_axes(store, terms, nodes, axes))
    normals = np.where((values[:, 2] >= -values[:, 0])[:, None], vectors[..., 2], vectors[..., 0])
    points, elements = part.mesh.points[nodes], part.node_elements[nodes]
    first, second = _plane_across(normals)
    best, lengths = first.copy(), np.zeros(len(nodes))
    for angle in _FAN:
        ways = np.cos(angle) * first + np.sin(angle) * second
        tried = np.arange(len(nodes))
        if model.frame.axisymmetric:
            # Nothing changes round the axis, so only the lines within the section differ.
            tried = np.flatnonzero(np.abs(ways[:, 1]) < 0.01)
            ways[:, 1] = 0.0
        lines = Lines(points[tried], elements[tried], ways[tried])
        own = _integrals(metal, store.rows[:1], lines)[:, LENGTH, 0]
        longer = own > (1 + _TIE) * lengths[tried]
        lengths[tried[longer]], best[tried[longer]] = own[longer], ways[tried[longer]]
    found = lengths > 0
    lines = Lines(points[found], elements[found], best[found])
    return Ligaments(metal, store, nodes[found], axes[found], normals[found], lines, lengths[found])


def _plane_across(normals: Floats) -> tuple[Floats, Floats]:
    """Return two directions across each normal. The first is the nearest to axial, or to radial."""
    towards = np.where(np.abs(normals[:, 2:]) < 0.8, [0.0, 0.0, 1.0], [1.0, 0.0, 0.0])
    first = towards - normals * (towards * normals).sum(axis=1, keepdims=True)
    first /= np.linalg.norm(first, axis=1, keepdims=True)
    return first, np.cross(normals, first)


def _metal(model: Model) -> Metal:
    """A line ends at another material, at plane-stress elements and at an excluded zone."""
    part, mesh = whole_part(model), model.mesh
    excluded = mesh.elements_within(model.nodes_in("excluded"))
    kinds = part.volume.bodies * len(model.materials) + model.element_materials
    bodies = 4 * kinds + 2 * part.volume.plane_stress + excluded
    sides = np.full(mesh.element_count, np.inf)
    for shape, elements, rows in mesh.node_rows():
        for one, other in combinations(range(shape.corner_count), 2):
            side = np.linalg.norm(mesh.points[rows[:, one]] - mesh.points[rows[:, other]], axis=1)
            # A collapsed element has sides of no length.
            sides[elements] = np.minimum(sides[elements], np.where(side > 0, side, np.inf))
    steps = np.clip(_STEP * sides, 10 * part.tolerance, part.size)
    volume = part.volume._replace(bodies=bodies.astype(np.int64))
    return Metal(volume, steps, model.frame.axes.flatten(), 4 * np.pi / max(model.sectors, 8))


def _integrals(metal: Metal, values: Floats, lines: Lines) -> Floats:
    out = np.zeros((len(lines.elements), 3, len(values)))
    values = np.require(values, np.float64, ["C", "W"])

    def work(start: int, stop: int) -> None:
        linearise_loop(metal, values, lines, np.empty((3, MOST_NODES)), out, start, stop)

    list(in_chunks(work, len(out), 256))
    return out


def _linearised(sums: Floats, own: Floats, normals: Floats, ways: Floats) -> Linearised:
    return Linearised(
        creep_stress_of(as_matrices(sums[:, MEMBRANE])),
        np.abs(np.einsum("ni,nij,nj->n", normals, as_matrices(sums[:, BENDING]), normals)),
        np.abs(np.einsum("ni,nij,nj->n", ways, own, ways)),
    )
