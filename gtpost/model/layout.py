"""The nodes that are assessed, and the one rule by which a file's values reach them."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from gtpost.elements import SHAPES
from gtpost.errors import InputError, counted
from gtpost.geometry.frame import PLACE_TOLERANCE
from gtpost.language import say
from gtpost.mesh import Floats, Integers, Mask, Mesh, indices_of, keyed
from gtpost.readers.result import Field

_DIMENSIONS = np.array([SHAPES[kind].dimension if kind in SHAPES else 0 for kind in range(256)])


def dimensions(mesh: Mesh) -> Integers:
    """For each element 2 or 3, or 0 where it is no solid."""
    return _DIMENSIONS[mesh.cell_types]


@dataclass(frozen=True, eq=False)
class Layout:
    """`mesh` is the solid part of the file's mesh, `source`, perhaps with some nodes doubled."""

    source: Mesh
    mesh: Mesh
    # Which elements of the source are kept, and which of its nodes each node here is.
    solid: Mask
    origins: Integers

    @classmethod
    def of_solids(cls, source: Mesh, dimension: int, sample: Field) -> "Layout":
        """A node outside the solids is kept only if `sample` stresses it and no element owns it."""
        solid = dimensions(source) == dimension
        kept = source.nodes_of(solid)
        if sample.location == "node" and not kept.all():
            stressed = np.nan_to_num(sample.values).any(axis=1) | (not solid.any())
            kept |= stressed & (~source.nodes_of(~solid) | (not solid.any()))
        mesh, origins = source.with_elements(solid), np.flatnonzero(kept)
        if not kept.all():
            mesh = mesh.with_nodes(origins, (np.cumsum(kept) - 1)[mesh.connectivity])
        return cls(source, mesh, solid, origins)

    def split(self, groups: Integers) -> "Layout":
        """Gives each group of elements its own copy of a node that it shares with another."""
        mesh = self.mesh
        if not len(groups) or groups.min() == groups.max():
            return self
        groups = np.unique(groups, return_inverse=True)[1]
        count = int(groups.max()) + 1
        loose = np.flatnonzero(~mesh.nodes_of(np.ones(mesh.element_count, dtype=bool)))
        keys = np.concatenate([mesh.connectivity * count + mesh.per_place(groups), loose * count])
        copies, connectivity = np.unique(keys, return_inverse=True)
        mesh = mesh.with_nodes(copies // count, connectivity[: len(mesh.connectivity)])
        return replace(self, mesh=mesh, origins=self.origins[copies // count])

    def left_out(self) -> list[str]:
        """What the assessment does not see, in words."""
        elements = int((~self.solid).sum()) if self.solid.any() else 0
        nodes = self.source.node_count - int(np.count_nonzero(np.bincount(self.origins)))
        not_solid = say(
            "Elements left out as not solid (shell, beam, contact or dead): {count:,}.",
            count=elements,
        )
        loose = say("Nodes left out as in no solid element: {count:,}.", count=nodes)
        return [text for text, count in ((not_solid, elements), (loose, nodes)) if count]

    def fitted(self, field: Field, other: Mesh, placed: bool) -> Field:
        """A field of another file, as one of `source`. The meshes must be the same.

        A table with no coordinates (not `placed`) is joined by id, and may skip midside nodes.
        """
        source = self.source
        if other is source:
            return field
        mine, theirs = (keyed(each.node_ids, each.node_instances) for each in (source, other))
        if not placed and not other.element_count:
            return replace(field, values=_joined(mine, theirs, field.values))
        if other.node_count != source.node_count:
            raise InputError(f"it has {other.node_count:,} nodes against {source.node_count:,}")
        same_order = np.array_equal(mine, theirs)
        order = np.arange(len(mine)) if same_order else indices_of(theirs, mine)
        if (order < 0).any():
            raise InputError(f"it has no {source.node_name(int(np.argmin(order)))}")
        if not (same_order and np.array_equal(other.points, source.points)):
            shift = np.abs(other.points[order] - source.points).max(axis=1)
            if shift.max() > PLACE_TOLERANCE * np.abs(source.points).max():
                node = source.node_name(int(np.argmax(shift)))
                raise InputError(f"its {node} lies {shift.max():.3g} away, in the file's units")
        if field.location == "node":
            return field if same_order else replace(field, values=field.values[order])
        if not np.array_equal(order[source.connectivity], other.connectivity):
            raise InputError("its elements differ, or stand in another order")
        return field

    def at_places(self, field: Field, what: str) -> Floats:
        """An element's values at each of its nodes: a row for each place in the connectivity."""
        if field.location == "element":
            values = self.mesh.per_place(field.values[self.solid])
        else:
            values = field.values[self.source.per_place(self.solid)]
        places = np.arange(len(self.mesh.connectivity))
        return self._completed(values.astype(np.float64), places, self.mesh.connectivity, what)

    def averaged(self, at_places: Floats) -> Floats:
        """The plain mean over the elements at each node, as solvers list it."""
        nodes, count = self.mesh.connectivity, self.mesh.node_count
        sums = [np.bincount(nodes, column, minlength=count) for column in at_places.T]
        return np.column_stack(sums) / self._elements_at_nodes[:, None]

    def at_nodes(self, field: Field, what: str) -> Floats:
        """A row for each node. The result may be the field's own array: do not write to it."""
        if field.location != "node":
            return self.averaged(self.at_places(field, what))
        values = field.values if self._keeps_nodes else field.values[self.origins]
        return self._completed(values, self.mesh.connectivity, None, what)

    @cached_property
    def _keeps_nodes(self) -> bool:
        return np.array_equal(self.origins, np.arange(self.source.node_count))

    @cached_property
    def _elements_at_nodes(self) -> Floats:
        counts = np.bincount(self.mesh.connectivity, minlength=self.mesh.node_count)
        # A node in no element gets no value, which the caller reports.
        return np.where(counts > 0, counts, np.nan)

    @cached_property
    def _midsides(self) -> list[tuple[Integers, Integers]]:
        """Places in the connectivity of nodes that are no corners, each with its parents'."""
        return [
            (places[:, shape.corner_count + index], places[:, list(parents)])
            for shape, _, places in (self.mesh.blocks() if self.mesh.has_midsides else ())
            for index, parents in enumerate(shape.parents)
        ]

    def _completed(
        self, values: Floats, rows: Integers, nodes: Integers | None, what: str
    ) -> Floats:
        """Fills midside nodes that have no value from their corners. Any other gap is an error.

        `rows` gives the row of `values` for each place, and `nodes` the node for each row.
        """
        if self._midsides:
            midside = np.zeros(len(values), dtype=bool)
            for places, _ in self._midsides:
                midside[rows[places]] = True
            # Some exporters write zeros at all midside nodes, where others write nothing.
            absent = midside & (np.isnan(values).any(axis=1) | (not values[midside].any()))
            values = values.astype(np.float64) if absent.any() else values
            for places, parents in self._midsides if absent.any() else []:
                gaps = absent[rows[places]]
                values[rows[places[gaps]]] = values[rows[parents[gaps]]].mean(axis=1)
        if not np.isfinite(values).all():
            wrong = ~np.isfinite(values).all(axis=1)
            if self._midsides and (wrong & ~midside).any():
                wrong &= ~midside
            bad = np.unique(np.flatnonzero(wrong) if nodes is None else nodes[wrong])
            others = f", as at {counted(len(bad) - 1, 'other node')}" if len(bad) > 1 else ""
            raise InputError(
                f"{what} is missing or not a number (NaN) at {self.mesh.node_name(int(bad[0]))}"
                f"{others}. Export results for every solid element, from a converged solution."
            )
        return values


def _joined(mine: Integers, theirs: Integers, rows: Floats) -> Floats:
    nodes = indices_of(mine, theirs)
    if (nodes < 0).any():
        raise InputError(f"it has a node {theirs[np.argmin(nodes)]}, which the mesh does not")
    if np.bincount(nodes).max() > 1:
        raise InputError("it has values by element, which need model.mesh")
    values = np.full((len(mine), rows.shape[1]), np.nan)
    values[nodes] = rows
    return values
