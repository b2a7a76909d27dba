"""The life that the part is allowed, and what limits it (§4.6)."""

import math
from dataclasses import replace
from itertools import islice

import numpy as np

from gtpost.checks.creep import rupture_span
from gtpost.checks.engine.nodal_results import NodalResults
from gtpost.checks.engine.single_node import Sites
from gtpost.core.verdicts import Check, governing_of
from gtpost.results.assessment import Life

_MOST_STATES = 10


def life_of(results: NodalResults, checks: list[Check]) -> Life:
    """A life of the part is known only if every node's is."""
    life, gaps, fields = _hours(results), results.needs.gaps, results.fields
    if not gaps["lcf_cycles"]:
        greater = fields.get("lcf_cycles_greater", fields["lcf_cycles"])
        lesser = float(np.nanmin(fields["lcf_cycles_lesser"]))
        life = replace(life, lcf_cycles_greater=float(np.nanmin(greater)), lcf_cycles_lesser=lesser)
    check = governing_of(checks, "allowed_cycles")
    if gaps["allowed_cycles"] or check is None:
        return life
    life = _with_cycles(life, results, check)
    if "used_life" not in fields:
        return life
    node = int(np.nanargmin(fields["remaining_cycles"]))
    cycles, hours = float(fields["remaining_cycles"][node]), results.inputs[0].duty.cycle_hours
    return replace(
        life,
        used=float(np.nanmax(fields["used_life"])),
        remaining_cycles=cycles,
        remaining_hours=None if math.isnan(hours) else cycles * hours,
        remaining_node=int(results.model.mesh.node_ids[node]),
    )


def _creep_temperature(results: NodalResults, node: int) -> float:
    loading = results.model.loading
    return loading.temperature_at(loading.modes[results.governing.creep_margin[node]], node)


def _hours(results: NodalResults) -> Life:
    if results.needs.gaps["rupture_hours"]:
        return Life()
    node = results.worst("rupture_hours", results.needs.creeping)
    if node is None:
        return Life(hours=math.inf)
    model, hours = results.model, float(results.fields["rupture_hours"][node])
    first, last = rupture_span(model.material_at(node), _creep_temperature(results, node))
    nearest = min(max(hours, first), last)
    return Life(
        hours=hours,
        hours_node=int(model.mesh.node_ids[node]),
        hours_table_end=None if nearest == hours else nearest,
        creep_states=_creep_states(results, node),
    )


def _creep_states(results: NodalResults, index: int) -> dict[str, tuple[float, float]]:
    """The states that do the most creep damage, with their shares of the time and the damage."""
    model = results.model
    inputs = results.inputs[model.node_materials[index]]
    if inputs.options is None or not len(inputs.options.time_shares):
        return {}
    node = Sites(inputs, index).worst("rupture_hours")
    rates = node.creep_rates(node.required_creep_margin)
    total = sum(share * rate for share, rate in rates.values())
    if not 0 < total < math.inf:
        return {}
    return {
        model.loading.modes[mode].name: (share, float(share * rate / total))
        for mode, (share, rate) in islice(rates.items(), _MOST_STATES)
    }


def _with_cycles(life: Life, results: NodalResults, check: Check) -> Life:
    assert check.index is not None and check.value is not None
    model, index = results.model, check.index
    sites = Sites(results.inputs[model.node_materials[index]], index)
    node = sites.worst("allowed_cycles")
    # A notch's shortest lives may lie at different sites.
    lives = {
        key: float(node.fields[key] if len(sites) > 1 else results.fields[key][index])
        for key in ("lcf_cycles", "crack_cycles")
    }
    mechanism = min(lives, key=lambda key: lives[key])
    finite = lives[mechanism] > 0 and check.value < math.inf
    creep_share = max(1.0 - check.value / lives[mechanism], 0.0) if finite else 0.0
    damages = node.duty.shares * [
        node.fatigue_damage(cycle) if mechanism == "lcf_cycles" else node.cracking(cycle).damage
        for cycle in range(len(node.duty.shares))
    ]
    by_fatigue = mechanism == "lcf_cycles"
    border = (node.fatigue_border if by_fatigue else node.crack_border)(node.duty.shares).damage
    if not by_fatigue and "crack_cycles_in_range" in results.fields:
        from gtpost.checks.shaped_cracks import cycle_damages

        damages, border = node.duty.shares * cycle_damages(model, index), 0.0
    shares, border_share = {}, None
    if 0 < (total := damages.sum() + border) < math.inf:
        parts = (1 - creep_share) * damages / total
        border_share = float((1 - creep_share) * border / total)
        shares = {
            c.name: part for c, part in zip(model.loading.cycles, parts.tolist(), strict=True)
        }
    return replace(
        life,
        cycles=check.value,
        cycles_limited_by=mechanism,
        creep_share=creep_share,
        cycle_shares=shares,
        border_share=border_share,
        cycles_node=check.node,
        cycles_zone=check.zone,
    )
