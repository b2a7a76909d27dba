"""The nodes that are assessed, and the one rule by which a file's values reach them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from gtpost.core.elements import SHAPES
from gtpost.core.mesh import Floats, Formulation, Integers, Mask, Mesh, indices_of, keyed
from gtpost.core.tensors import six_columns
from gtpost.errors import InputError, counted
from gtpost.geometry.frame import PLACE_TOLERANCE
from gtpost.language import say
from gtpost.model.fields.cell_recovery import recovery_matrix
from gtpost.readers.common.dead_elements import dead_in, with_dead
from gtpost.readers.result import Field
from gtpost_kernels.formulas.stress import equivalent_stress

_DIMENSIONS = np.array([SHAPES[kind].dimension if kind in SHAPES else 0 for kind in range(256)])


def dimensions(mesh: Mesh) -> Integers:
    """For each element 2 or 3, or 0 where it is no solid."""
    return _DIMENSIONS[mesh.cell_types]


@dataclass(frozen=True, eq=False)
class Places:
    """Values with a row for each place in a layout's connectivity."""

    values: Floats
    # False at a midside node whose value is only the mean of the element's own corners.
    given: Mask
    # False in dead elements. None where there are none.
    live: Mask | None


@dataclass(frozen=True, eq=False)
class Layout:
    """`mesh` is the solid part of the file's mesh, `source`, perhaps with some nodes doubled."""

    source: Mesh
    mesh: Mesh
    # Which elements of the source are kept, and which of its nodes each node here is.
    solid: Mask
    origins: Integers
    # The solids of the source that are left out only because the sample's set has them dead.
    dead: Mask | None = None
    # Where each element has its own nodes: the layout in which those of one group share theirs.
    joined: "Layout | None" = None

    @classmethod
    def of_solids(cls, source: Mesh, dimension: int, sample: Field) -> "Layout":
        """A node outside the solids is kept only if `sample` stresses it and no element owns it."""
        solid = dimensions(source) == dimension
        if (dead := dead_in(sample)) is not None:
            dead, solid = solid & dead, solid & ~dead
            if not solid.any():
                raise InputError("every solid element is dead in this step. Choose another.")
        kept = source.nodes_of(solid)
        if sample.location == "node" and not kept.all():
            stressed = np.nan_to_num(sample.values).any(axis=1) | (not solid.any())
            kept |= stressed & (~source.nodes_of(~solid) | (not solid.any()))
        mesh, origins = source.with_elements(solid), np.flatnonzero(kept)
        if not kept.all():
            mesh = mesh.with_nodes(origins, (np.cumsum(kept) - 1)[mesh.connectivity])
        if sample.location != "node":
            mesh = _parted_by_formulation(mesh)
        return cls(source, mesh, solid, origins, dead)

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
            return _with_rows(field, lambda rows: _joined(mine, theirs, rows))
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
            if (dead := dead_in(field)) is not None:
                own, its = (
                    keyed(each.element_ids, each.element_instances) for each in (source, other)
                )
                field = with_dead(field, np.isin(own, its[dead]))
            return field if same_order else _with_rows(field, lambda rows: rows[order])
        if not np.array_equal(order[source.connectivity], other.connectivity):
            raise InputError("its elements differ, or stand in another order")
        return field

    def at_places(self, field: Field, what: str) -> Places:
        """An element's values at each of its nodes."""
        if field.location == "element":
            values = self.mesh.per_place(field.values[self.solid])
        else:
            values = field.values[self.source.per_place(self.solid)]
        values = values.astype(np.float64, copy=False)
        places, dead = np.arange(len(self.mesh.connectivity)), dead_in(field)
        live = None if dead is None else self.mesh.per_place(~dead[self.solid])
        absent = self._absent_midsides(values, places)
        self._fill_midsides(values, places, absent)
        self._require_finite(values, places, self.mesh.connectivity, what)
        return Places(values, ~absent, live)

    def averaged(self, places: Places) -> Floats:
        """The plain mean over the live elements at each node, as solvers list it.

        A midside node that no element gives a value lies between its averaged corners.
        """
        nodes, count, used = self.mesh.connectivity, self.mesh.node_count, places.given
        if places.live is not None:
            # A node that has only dead elements keeps their values: no stress, and a temperature.
            alive = np.bincount(nodes[places.live], minlength=count) > 0
            used = used & (places.live | ~alive[nodes])
        owners, values = (
            (nodes, places.values) if used.all() else (nodes[used], places.values[used])
        )
        shares = np.bincount(owners, minlength=count)
        sums = np.column_stack([np.bincount(owners, each, minlength=count) for each in values.T])
        # A node in no element gets no value, which the caller reports.
        means: Floats = sums / np.where(shares > 0, shares, np.nan)[:, None]
        self._fill_midsides(means, nodes, shares == 0)
        return means

    def at_nodes(self, field: Field, what: str) -> Floats:
        """A row for each node. The result may be the field's own array: do not write to it."""
        if field.location != "node":
            return self.averaged(self.at_places(field, what))
        values = field.values if self._keeps_nodes else field.values[self.origins]
        rows = self.mesh.connectivity
        if (absent := self._absent_midsides(values, rows)).any():
            values = values.astype(np.float64)
            self._fill_midsides(values, rows, absent)
        self._require_finite(values, rows, None, what)
        return values

    def recovered(self, field: Field, what: str) -> Floats:
        """Return a tensor as `at_nodes` does, with one value a cell extrapolated to the surface."""
        values = self.at_nodes(field, what)
        if field.location != "element":
            return values
        if self.joined is not None:
            # A node of one element alone keeps that cell's value, where it is the worse.
            shared = np.empty_like(values)
            places = self.joined.mesh.connectivity
            shared[self.mesh.connectivity] = self.joined.recovered(field, what)[places]
            own, other = (equivalent_stress(six_columns(each).T)[1] for each in (values, shared))
            return np.where((own > other)[:, None], values, shared)
        dead = dead_in(field)
        live = np.ones(self.mesh.element_count, dtype=bool) if dead is None else ~dead[self.solid]
        if not live.any():
            return values
        if (key := live.tobytes()) not in self._recoveries:
            self._recoveries.clear()
            self._recoveries[key] = recovery_matrix(self.mesh, live)
        matrix = self._recoveries[key]
        corners = np.diff(matrix.indptr) > 0
        values[corners] = (matrix @ field.values[self.solid])[corners]
        self._fill_midsides(values, self.mesh.connectivity, self.mesh.nodes_of(live) & ~corners)
        return values

    def require_covered(self, field: Field) -> None:
        """An element that this layout left out as dead must not be alive in the field's set."""
        if self.dead is None or not self.dead.any():
            return
        source, dead = self.source, dead_in(field)
        # A file that names no dead elements may still show them, by having no stress there.
        stressed = np.nan_to_num(field.values).any(axis=1)
        if field.imaginary is not None:
            stressed |= np.nan_to_num(field.imaginary).any(axis=1)
        if field.location == "node":
            stressed = (stressed & ~source.nodes_of(self.solid))[source.connectivity]
        if field.location != "element":
            owners = source.per_place(np.arange(source.element_count))
            stressed = np.bincount(owners[stressed], minlength=source.element_count) > 0
        if not (born := self.dead & (stressed if dead is None else ~dead)).any():
            return
        raise InputError(
            f"it has {counted(int(born.sum()), 'live element')}, from element "
            f"{self.source.element_ids[np.argmax(born)]} on, that the mechanical field's step has "
            "dead, and they would go unassessed. Assess each state of the part in its own case."
        )

    @cached_property
    def _recoveries(self) -> dict[bytes, Any]:
        """The last matrix of `recovered`, by the elements that were alive."""
        return {}

    @cached_property
    def _keeps_nodes(self) -> bool:
        return np.array_equal(self.origins, np.arange(self.source.node_count))

    @cached_property
    def _midsides(self) -> list[tuple[Integers, Integers]]:
        """Places in the connectivity of nodes that are no corners, each with its parents'."""
        return [
            (places[:, shape.corner_count + index], places[:, list(parents)])
            for shape, _, places in (self.mesh.blocks() if self.mesh.has_midsides else ())
            for index, parents in enumerate(shape.parents)
        ]

    def _are_midsides(self, count: int, rows: Integers) -> Mask:
        """Here and below, `rows` gives the row of values for each place in the connectivity."""
        midside = np.zeros(count, dtype=bool)
        for places, _ in self._midsides:
            midside[rows[places]] = True
        return midside

    def _absent_midsides(self, values: Floats, rows: Integers) -> Mask:
        midside = self._are_midsides(len(values), rows)
        # Some exporters write zeros at all midside nodes, where others write nothing.
        if self._midsides and values[midside].any():
            midside &= np.isnan(values).any(axis=1)
        return midside

    def _fill_midsides(self, values: Floats, rows: Integers, absent: Mask) -> None:
        for places, parents in self._midsides if absent.any() else []:
            gaps = absent[rows[places]]
            values[rows[places[gaps]]] = values[rows[parents[gaps]]].mean(axis=1)

    def _require_finite(
        self, values: Floats, rows: Integers, nodes: Integers | None, what: str
    ) -> None:
        """`nodes` gives the node for each row of `values`."""
        if np.isfinite(values).all():
            return
        wrong = ~np.isfinite(values).all(axis=1)
        if (at_corners := wrong & ~self._are_midsides(len(values), rows)).any():
            wrong = at_corners
        bad = np.unique(np.flatnonzero(wrong) if nodes is None else nodes[wrong])
        others = f", as at {counted(len(bad) - 1, 'other node')}" if len(bad) > 1 else ""
        raise InputError(
            f"{what} is missing or not a number (NaN) at {self.mesh.node_name(int(bad[0]))}"
            f"{others}. Export results for every solid element, from a converged solution."
        )


def _parted_by_formulation(mesh: Mesh) -> Mesh:
    """Stress jumps where a ring meets a plane-stress region, and where a thickness steps."""
    if mesh.formulations is None or not (mesh.formulations == Formulation.PLANE_STRESS).any():
        return mesh
    groups = np.zeros(mesh.element_count) if mesh.element_groups is None else mesh.element_groups
    flat = mesh.formulations == Formulation.PLANE_STRESS
    thickness = 0.0 if mesh.thickness is None else np.nan_to_num(mesh.thickness)
    keys = np.column_stack([groups, flat, flat * thickness])
    return replace(mesh, element_groups=np.unique(keys, axis=0, return_inverse=True)[1].ravel())


def _with_rows(field: Field, rows_of: Callable[[Floats], Floats]) -> Field:
    imaginary = None if field.imaginary is None else rows_of(field.imaginary)
    return replace(field, values=rows_of(field.values), imaginary=imaginary)


def _joined(mine: Integers, theirs: Integers, rows: Floats) -> Floats:
    nodes = indices_of(mine, theirs)
    if (nodes < 0).any():
        raise InputError(f"it has a node {theirs[np.argmin(nodes)]}, which the mesh does not")
    if np.bincount(nodes).max() > 1:
        raise InputError("it has values by element, which need model.mesh")
    values = np.full((len(mine), rows.shape[1]), np.nan)
    values[nodes] = rows
    return values
