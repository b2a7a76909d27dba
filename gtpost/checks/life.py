"""Low-cycle fatigue, crack growth and their sum with creep (§4.4 to §4.6)."""

import math
from dataclasses import replace

import numpy as np

from gtpost.checks.creep import beyond_rupture_table
from gtpost.checks.findings import Findings
from gtpost.checks.nodal import NodalResults
from gtpost.results.assessment import Check, Life

_RANGES_DIFFER = 0.1


def check_life(results: NodalResults, findings: Findings) -> Life:
    model, cycles = results.model, results.model.case.keys.cycles
    missing = tuple(f"cycles.{name}.count" for name, each in cycles.items() if each.count is None)
    required = None if missing else sum(each.count or 0.0 for each in cycles.values()) or None
    zones = [zone for zone in model.zones if zone.kind != "excluded"]
    governing = {}
    for check_id in ("lcf_cycles", "crack_cycles", "allowed_cycles"):
        checks = [results.check(check_id, z.name, z.nodes, required, missing) for z in zones]
        findings.checks += [_annotated(check, results) for check in checks]
        # The part's life is known only if every node's is.
        if not results.needs.gaps[check_id]:
            governing[check_id] = min(checks, key=lambda check: check.value or 0.0)
    findings.warnings += _duty_doubts(results)
    if "lcf_cycles" in governing:
        findings.warnings += _range_doubts(results, governing["lcf_cycles"])
    life = _hours(results)
    if "lcf_cycles" in governing:
        life = replace(
            life, lcf_cycles_lesser=float(np.nanmin(results.fields["lcf_cycles_lesser"]))
        )
    if "allowed_cycles" in governing:
        life = _with_cycles(life, results, governing["allowed_cycles"], findings)
    return life


def _annotated(check: Check, results: NodalResults) -> Check:
    if check.index is None:
        return check
    at = {name: float(values[check.index]) for name, values in results.fields.items()}
    if check.id == "lcf_cycles":
        return replace(
            check,
            note=f"strain range {at['strain_range']:.3%}; the lesser rule of §4.4.1 gives "
            f"{at['lcf_cycles_lesser']:.4g} cycles",
        )
    if check.id == "crack_cycles":
        return replace(check, note=f"critical depth {at['critical_crack']:.3g} mm")
    return check


def _hours(results: NodalResults) -> Life:
    if results.needs.gaps["rupture_hours"]:
        return Life()
    node = results.worst("rupture_hours", results.needs.creeping)
    if node is None:
        return Life(hours=math.inf)
    model, hours = results.model, float(results.fields["rupture_hours"][node])
    table = model.materials[model.node_materials[node]].given.rupture_strength
    assert table is not None
    nearest = min(max(hours, table.hours[0]), table.hours[-1])
    return Life(
        hours=hours,
        hours_node=int(model.mesh.node_ids[node]),
        hours_table_end=None if nearest == hours else nearest,
    )


def _with_cycles(life: Life, results: NodalResults, check: Check, findings: Findings) -> Life:
    assert check.index is not None and check.value is not None
    lives = {key: float(results.fields[key][check.index]) for key in ("lcf_cycles", "crack_cycles")}
    mechanism = min(lives, key=lambda key: lives[key])
    share = (
        1.0 - check.value / lives[mechanism]
        if lives[mechanism] > 0 and check.value < math.inf
        else 0.0
    )
    if share > 0.01:
        findings.warnings += _extended_time(results, check.index)
    return replace(
        life,
        cycles=check.value,
        cycles_limited_by=mechanism,
        creep_share=max(share, 0.0),
        cycles_node=check.node,
        cycles_zone=check.zone,
    )


def _extended_time(results: NodalResults, node: int) -> list[str]:
    model, hours = results.model, float(results.fields["rupture_hours"][node])
    beyond = beyond_rupture_table(model.materials[model.node_materials[node]], hours)
    if beyond is None or hours == math.inf:
        return []
    return [f"The time to rupture at {model.mesh.node_name(node)} {beyond}"]


def _duty_doubts(results: NodalResults) -> list[str]:
    keys, doubts = results.model.case.keys, []
    hours = sum((cycle.count or 0.0) * (cycle.duration or 0.0) for cycle in keys.cycles.values())
    if keys.part.service_life and hours > keys.part.service_life * (1 + 1e-9):
        doubts.append(
            f"cycles: they last {hours:,.0f} h in all, but the creep margin is for a "
            f"part.service_life of {keys.part.service_life:,.0f} h. Check both."
        )
    unused = [name for name in keys.modes if all(name not in c.modes for c in keys.cycles.values())]
    if keys.cycles and unused:
        doubts.append(
            f"modes.{unused[0]}: it is in no cycle, so fatigue and crack growth leave it out."
        )
    return doubts


def _range_doubts(results: NodalResults, check: Check) -> list[str]:
    """A signed equivalent stress flips near pure shear, and misses a tensor that turns."""
    assert check.index is not None
    signed, true = results.fields["stress_range"], results.fields["tensor_range"]
    # A range that the signed rule misses may be the largest in the part and govern nowhere.
    for node in (check.index, int(np.nanargmax(true))):
        differs = abs(true[node] - signed[node]) > _RANGES_DIFFER * min(true[node], signed[node])
        if differs and (node == check.index or true[node] > signed[check.index]):
            return [
                f"lcf_cycles: at {results.model.mesh.node_name(node)} the standard's signed stress "
                f"range is {signed[node]:.4g} MPa, but the range of the whole tensor is "
                f"{true[node]:.4g} MPa. The stress turns or is near pure shear there, so the life "
                f"may be {'shorter' if true[node] > signed[node] else 'longer'} than stated."
            ]
    return []
