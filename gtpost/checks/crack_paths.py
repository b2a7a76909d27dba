"""Grows cracks at hot spots in steps, through the stress that the mesh has (appendix 4, §2.3)."""

import numpy as np

from gtpost.checks.hot_spots import Spots
from gtpost.checks.kernel_inputs import KernelInputs
from gtpost.checks.nodal import NodalResults
from gtpost.checks.node import Node
from gtpost.geometry.probing import Probe
from gtpost.mesh import Floats
from gtpost.results.assessment import CrackPath
from gtpost.tensors import as_matrices, rotated
from gtpost_kernels.nodal import loop

_STEPS, _BATCH, _MOST_NODES = 160, 16, 400


def grow_in_steps(results: NodalResults) -> None:
    """Nodes are taken from the worst up, until the worst of each zone is one that was grown.

    All others keep the life under uniform stress.
    """
    model, lives = results.model, results.fields["crack_cycles"]
    if results.needs.gaps["crack_cycles"] or not model.mesh.element_count:
        return
    keys = model.case.keys.model
    probe = Probe(model.mesh, model.frame, model.sectors, keys.symmetry_plane)
    gains, pending = np.ones(len(lives)), (lives > 0) & np.isfinite(lives)
    if (options := results.inputs[0].options) and len(options.notch_rows):
        # A notch that the mesh leaves out has no gradient in it either.
        pending &= options.notch_rows < 0
    batch = Spots(model).least(np.where(pending, lives, np.nan), _BATCH)
    grown = 0
    while len(batch) and grown < _MOST_NODES:
        for index in batch.tolist():
            inputs = results.inputs[model.node_materials[index]]
            if path := _path(results, probe, inputs, index):
                results.crack_paths.append(path)
                gains[index] = path.cycles[-1] / lives[index]
        pending[batch], grown = False, grown + len(batch)
        worst: list[int] = []
        for zone in (zone for zone in model.zones if zone.kind != "excluded"):
            least = (lives * gains).min(where=zone.nodes & ~pending, initial=np.inf)
            below = np.flatnonzero(zone.nodes & pending & (lives < least))
            worst += below[np.argsort(lives[below], kind="stable")[:_BATCH]].tolist()
        batch = np.unique(worst).astype(np.int64)
    for material, (loads, duty, tables, options) in enumerate(results.inputs):
        assert options is not None
        nodes = np.flatnonzero((gains != 1) & (model.node_materials == material))
        # The kernel writes every field of a node, also those that were blanked for lack of data.
        blank = {name: nodes[np.isnan(values[nodes])] for name, values in results.fields.items()}
        changed = options._replace(crack_gains=gains)
        sum(loop.assess_nodes(loads, duty, tables, changed, nodes, results.out, results.governing))
        for name, where in blank.items():
            results.fields[name][where] = np.nan


def _path(
    results: NodalResults, probe: Probe, inputs: KernelInputs, index: int
) -> CrackPath | None:
    """None where the crack has no way into the metal that can be told."""
    model, node = results.model, Node(inputs, index)
    peak = node.block[results.governing.crack_cycles[index], :6, 0]
    plane = np.linalg.eigh(as_matrices(peak))[1][:, :2].T
    start, initial = model.mesh.points[index], inputs.duty.initial_crack
    direction = probe.way_in(start, plane, initial)
    edge = None if direction is None else probe.depth_to_edge(start, direction)
    if direction is None or edge is None:
        return None
    if edge <= initial:
        return CrackPath(index, direction, np.array([initial]), np.zeros(1), at_edge=True)
    depths = np.geomspace(initial, edge, _STEPS + 1)
    middles = np.sqrt(depths[:-1] * depths[1:])
    sampled = np.concatenate([np.linspace(0.0, initial, 9)[:-1], middles])
    at_tip, turns = probe.values(start + sampled[:, None] * direction, inputs.loads.fields)
    if np.isnan(at_tip[np.unique(inputs.loads.stress.rows)]).any():
        return None
    stress_rows = np.unique(inputs.loads.stress.rows)[:, None] + np.arange(6)
    for rows in stress_rows:
        at_tip[rows] = rotated(at_tip[rows].T, turns).T
    # K lies between its values for the stress at the tip and for the mean over the crack's faces.
    areas = np.cumsum((at_tip[:, 1:] + at_tip[:, :-1]) / 2 * np.diff(sampled), axis=1)
    mean = at_tip[:, -_STEPS:].copy()
    mean[stress_rows.ravel()] = (areas / sampled[1:])[stress_rows.ravel(), -_STEPS:]
    cycles, critical = _steps(inputs, np.hstack([at_tip[:, -_STEPS:], mean]), depths)
    last = int(np.argmax(np.append(critical < depths[1:], True)))
    reached = np.append(
        depths[: last + 1], [max(critical[last], depths[last])] if last < _STEPS else []
    )
    return CrackPath(
        index, direction, reached, np.cumsum([0.0, *cycles[: last + 1]]), last == _STEPS
    )


def _steps(inputs: KernelInputs, fields: Floats, depths: Floats) -> tuple[Floats, Floats]:
    """The cycles of each step and its critical depth, by the worse of its two stresses."""
    assert inputs.options is not None
    count, nothing = fields.shape[1], np.empty(0)
    loads = inputs.loads._replace(
        fields=np.ascontiguousarray(fields), required_creep_margin=np.ones(count)
    )
    options = inputs.options._replace(
        crack_spans=np.tile([depths[:-1], depths[1:]], 2),
        notch_rows=np.empty(0, dtype=np.int64),
        amplitude=nothing,
        cycles_run=nothing,
        lesser_rule=False,
    )
    out, governing = loop.room_for_results(count, ())
    sum(
        loop.assess_nodes(
            loads, inputs.duty, inputs.material, options, np.arange(count), out, governing
        )
    )
    return out.crack_cycles.reshape(2, -1).min(axis=0), out.critical_crack.reshape(2, -1).min(
        axis=0
    )
