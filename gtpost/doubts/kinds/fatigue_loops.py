"""Loops that the standard's way of counting misses."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from gtpost.checks.engine.single_node import Node
from gtpost.core.verdicts import Doubt, governing_of
from gtpost.doubts.evidence import Checked, Evidence, Raised, Reading, with_cycle, with_keys
from gtpost.language import say
from gtpost.model.model import Model
from gtpost_kernels.formulas.rainflow import counter_for, minor_loops
from gtpost_kernels.nodal.block import SIGNED

_RANGES_DIFFER = 0.1
# A loop of this share of the major range does about a tenth of its crack damage.
_MINOR_LOOP = 0.45


def of_results(evidence: Evidence, checked: Checked) -> Iterator[Raised]:
    check = governing_of(checked.checks, "lcf_cycles")
    if checked.results.needs.gaps["lcf_cycles"] or check is None or check.index is None:
        return
    if evidence.keys.method.stress_range == "signed":
        yield from _turning_tensor(evidence, checked, check.index)
    yield from _second_loops(evidence, checked, check.index)


def _turning_tensor(evidence: Evidence, checked: Checked, governing: int) -> Iterator[Raised]:
    """A signed equivalent stress flips near pure shear, and misses a tensor that turns."""
    signed, true = checked.results.fields["stress_range"], checked.results.fields["tensor_range"]
    # A range that the signed rule misses may be the largest in the part and govern nowhere.
    for node in (governing, int(np.nanargmax(true))):
        differs = abs(true[node] - signed[node]) > _RANGES_DIFFER * min(true[node], signed[node])
        if not differs or (node != governing and true[node] <= signed[governing]):
            continue
        shorter = true[node] > signed[node]
        doubt = Doubt(
            "stress_range",
            say(
                "lcf_cycles: at {node} the standard's signed stress range is {signed:.4g} MPa, but "
                "the range of the whole tensor is {true:.4g} MPa. The stress turns or is near pure "
                "shear there, so the life may be {other} than stated.",
                node=checked.model.mesh.node_name(node),
                signed=signed[node],
                true=true[node],
                other=say("shorter") if shorter else say("longer"),
            ),
            say('Choose one: method.stress_range = "tensor" or "signed".'),
        )
        reading = Reading(
            say("With the tensor's range"),
            partial(with_keys, table="method", stress_range="tensor"),
        )
        chosen = "stress_range" in evidence.keys.method.model_fields_set
        yield (doubt, reading) if shorter and not chosen else doubt
        return


def _second_loops(evidence: Evidence, checked: Checked, governing: int) -> Iterator[Raised]:
    model = checked.model
    cycles = [
        cycle
        for cycle in model.loading.cycles
        if len(cycle.modes) > 3 and not cycle.rainflow and cycle.strain_row is None
    ]
    crack = governing_of(checked.checks, "crack_cycles")
    indices = [governing] if crack is None or crack.index is None else [governing, crack.index]
    nodes = [
        Node(checked.results.inputs[model.node_materials[index]], index)
        for index in (dict.fromkeys(indices) if cycles else ())
    ]
    for cycle in cycles:
        counter = counter_for(len(cycle.modes))
        for node in nodes:
            counter.history[:] = node.block[list(cycle.modes), SIGNED, 0]
            if not minor_loops(counter, len(cycle.modes), _MINOR_LOOP):
                continue
            doubt = Doubt(
                "second_loop",
                say(
                    "cycles.{cycle}: at {node} the stress makes a second large loop, which the "
                    "extremes leave out.",
                    cycle=cycle.name,
                    node=model.mesh.node_name(node.index),
                ),
                say('Choose one: counting = "rainflow" or "extremes".'),
                subject=cycle.name,
            )
            reading = Reading(say("By rainflow"), partial(by_rainflow, cycle.name))
            yield doubt if evidence.keys.cycles[cycle.name].counting else (doubt, reading)
            break


def by_rainflow(name: str, model: Model) -> Model:
    return with_cycle(name, model, rainflow=True)
