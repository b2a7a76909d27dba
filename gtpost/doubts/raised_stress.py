"""Checks a model, or a few of its nodes, again with a higher stress."""

from dataclasses import replace

import numpy as np

from gtpost.checks.engine.kernel_inputs import inputs_of
from gtpost.checks.engine.notch_sites import assess_sites
from gtpost.core.mesh import Floats, Integers
from gtpost.core.verdicts import UPPER_LIMITS, Check
from gtpost.doubts.evidence import Checked, with_modes
from gtpost.model.loading import summed
from gtpost.model.model import Model, Zone
from gtpost_kernels.nodal import all_nodes

# A crack that is grown in steps or with its shape may last this many times less than the formula.
_OTHER_GROWTH = 10.0
_WITH_CRACKS = ("crack_cycles", "allowed_cycles", "used_life")


def stress_times(factor: float, model: Model) -> Model:
    loading = model.solved
    model = replace(model, solved=replace(loading, mechanical=summed((factor, loading.mechanical))))
    return with_modes(model, (replace(m, stress=summed((factor, m.stress))) for m in loading.modes))


def reserves_at(
    checked: Checked, factor: float, nodes: Integers, checks: list[Check]
) -> dict[Check, Floats]:
    """At these nodes alone, with that many times the stress. Infinite where a check is not made."""
    model, fields = stress_times(factor, checked.model), checked.results.fields
    out, governing = all_nodes.room_for_results(model.mesh.node_count, list(fields))
    for index, inputs in enumerate(inputs_of(model)):
        if len(own := nodes[model.node_materials[nodes] == index]):
            sum(assess_sites(inputs, own, out, governing))
    zones, found = {zone.name: zone.nodes[nodes] for zone in model.zones}, {}
    by_formula = model.case.keys.method.crack_growth not in ("stepwise", "shaped")
    for check in (check for check in checks if check.id in out._fields):
        reserve = reserve_of(check, getattr(out, check.id)[nodes])
        reserve /= 1.0 if by_formula or check.id not in _WITH_CRACKS else _OTHER_GROWTH
        made = zones[check.zone] & ~np.isnan(fields[check.id][nodes])
        found[check] = np.where(made, np.nan_to_num(reserve, nan=0.0), np.inf)
    return found


def reserve_of(check: Check, values: Floats) -> Floats:
    required = check.required or 0.0
    with np.errstate(divide="ignore", invalid="ignore"):
        return required / np.abs(values) if check.id in UPPER_LIMITS else values / required


def raised_alone(node: int, factor: float, model: Model) -> Model:
    """Every other node is excluded, as its stress is not raised."""
    alone = np.arange(model.mesh.node_count) == node
    zones = [replace(zone, nodes=alone) for zone in model.zones if zone.nodes[node]]
    return replace(stress_times(factor, model), zones=(*zones, Zone("", "excluded", ~alone)))
