"""Reasons to doubt a life in cycles."""

import numpy as np

from gtpost.checks.findings import Findings
from gtpost.checks.needs import tested_curve
from gtpost.checks.nodal import NodalResults
from gtpost.checks.node import Node
from gtpost.hand_calcs.lcf_scatter import VALID_CYCLES
from gtpost.language import say
from gtpost.model.model import Model
from gtpost.verdicts import governing_of
from gtpost_kernels.nodal.block import SIGNED
from gtpost_kernels.rainflow import counter_for, minor_loops

_RANGES_DIFFER = 0.1
# A loop of this share of the major range does about a tenth of its crack damage.
_MINOR_LOOP = 0.45


def doubt_life(results: NodalResults, findings: Findings) -> None:
    model = results.model
    findings.warnings += _duty_doubts(model)
    check = governing_of(findings.checks, "lcf_cycles")
    if results.needs.gaps["lcf_cycles"] or check is None or check.index is None:
        return
    node = Node(results.inputs[model.node_materials[check.index]], check.index)
    if model.case.keys.method.stress_range == "signed":
        findings.warnings += _range_doubts(results, check.index)
    findings.warnings += _curve_doubts(model, node) + _counting_doubts(model, node)


def _duty_doubts(model: Model) -> list[str]:
    loading, doubts = model.loading, list[str]()
    hours = sum((cycle.count or 0.0) * (cycle.hours or 0.0) for cycle in loading.cycles)
    if model.service_life and hours > model.service_life * (1 + 1e-9):
        doubts.append(
            say(
                "cycles: they last {hours:,.0f} h in all, but the creep margin is for a "
                "part.service_life of {life:,.0f} h. Check both.",
                hours=hours,
                life=model.service_life,
            )
        )
    named = zip(loading.modes, loading.cycled, strict=True)
    unused = [mode.key for mode, cycled in named if not cycled and mode.key.startswith("modes.")]
    # The modes of a mission or a transient may only repeat those that have names.
    if (
        loading.cycles
        and unused
        and all(not mode.key.startswith("cycles.") for mode in loading.modes)
    ):
        doubts.append(
            say(
                "{mode}: it is in no cycle, so fatigue and crack growth leave it out.",
                mode=unused[0],
            )
        )
    return doubts


def _range_doubts(results: NodalResults, governing: int) -> list[str]:
    """A signed equivalent stress flips near pure shear, and misses a tensor that turns."""
    signed, true = results.fields["stress_range"], results.fields["tensor_range"]
    # A range that the signed rule misses may be the largest in the part and govern nowhere.
    for node in (governing, int(np.nanargmax(true))):
        differs = abs(true[node] - signed[node]) > _RANGES_DIFFER * min(true[node], signed[node])
        if differs and (node == governing or true[node] > signed[governing]):
            return [
                say(
                    "lcf_cycles: at {node} the standard's signed stress range is {signed:.4g} MPa, "
                    "but the range of the whole tensor is {true:.4g} MPa. The stress turns or is "
                    "near pure shear there, so the life may be {other} than stated. "
                    'method.stress_range = "tensor" takes that range.',
                    node=results.model.mesh.node_name(node),
                    signed=signed[node],
                    true=true[node],
                    other=say("shorter") if true[node] > signed[node] else say("longer"),
                )
            ]
    return []


def _curve_doubts(model: Model, node: Node) -> list[str]:
    material = model.material_at(node.index)
    if not (key := tested_curve(model, material)):
        return []
    table = material.given.strain_life
    first, last = (table.cycles[0], table.cycles[-1]) if table else VALID_CYCLES
    loop = node.fatigue(node.worst_cycle).major
    by_life = (loop.by_life >= loop.by_strain) != node.lesser_rule
    read = loop.by_life * node.duty.fatigue_factors[0] if by_life else loop.by_strain
    if first <= read <= last:
        return []
    return [
        say(
            'lcf_cycles: at {node}, {key} of "{name}" is read at {cycles:.3g} cycles, outside its '
            "{first:.3g} to {last:.3g}, and so is extended.",
            node=model.mesh.node_name(node.index),
            key=key,
            name=material.name,
            cycles=read,
            first=first,
            last=last,
        )
    ]


def _counting_doubts(model: Model, node: Node) -> list[str]:
    doubts: list[str] = []
    for cycle in (cycle for cycle in model.loading.cycles if not cycle.rainflow):
        counter = counter_for(len(cycle.modes))
        counter.history[:] = node.block[list(cycle.modes), SIGNED, 0]
        if minor_loops(counter, len(cycle.modes), _MINOR_LOOP):
            doubts.append(
                say(
                    "cycles.{cycle}: at {node} the stress makes a second large loop, which the "
                    'extremes leave out. To count it, set counting = "rainflow".',
                    cycle=cycle.name,
                    node=model.mesh.node_name(node.index),
                )
            )
    return doubts
