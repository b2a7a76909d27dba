"""The fatigue damage of a cycle type, for a whole block.

It gives what `fatigue_at` gives for one node. The loops wait in a queue, and their lives are then
found together, in vector instructions.
"""

from math import nan

import numpy as np

from gtpost_kernels.compiler import Floats, Integers, scalar, side_by_side, stage
from gtpost_kernels.formulas import fatigue
from gtpost_kernels.formulas.material_tables import (
    MODULUS,
    REDUCTION_OF_AREA,
    ULTIMATE,
    MaterialTables,
)
from gtpost_kernels.nodal.block import fetch_ahead, property_in
from gtpost_kernels.nodal.extremes import hottest_of_loop
from gtpost_kernels.nodal.fatigue_loops import (
    allowed_by_each,
    hysteresis_at,
    major_loop_at,
    on_test_curve,
    shorter_of,
)
from gtpost_kernels.nodal.inputs import MANSON, Duty, GoverningModes, Loads, NodalFields, Options
from gtpost_kernels.nodal.scratch import OWN_BY_GREATER, OWN_BY_LESSER, Scratch

# The rows of the queue. A loop has an entry for its hotter end, and then one for its hottest mode
# if that is another. _STRAIN is the loop's range, until the equivalent range takes its place.
_NODE, _KIND, _MODE, _STRAIN, _MEAN, _ULTIMATE, _MODULUS, _REDUCTION = range(8)
_PLASTIC, _ELASTIC, _TARGET, _LIFE, _BY_STRAIN = range(8, 13)
_MAJOR, _MINOR, _HOTTEST = range(3)


@stage
def _solve_manson(queue: Floats, count: int, on_strain: float) -> None:
    """As `manson_cycles`, with each of its steps taken for all entries."""
    plastic, elastic, target = queue[_PLASTIC], queue[_ELASTIC], queue[_TARGET]
    for k in side_by_side(count):
        plastic[k], elastic[k] = fatigue.manson_coefficients(
            queue[_ULTIMATE, k], queue[_MODULUS, k], queue[_REDUCTION, k]
        )
    for row in range(_LIFE, _BY_STRAIN + 1 if count else 0):
        u, factor, yielding = queue[row], 1.0 if row == _LIFE else on_strain, False
        for k in side_by_side(count):
            target[k] = factor * queue[_STRAIN, k]
            u[k] = target[k] / elastic[k]
            yielding |= fatigue.is_mostly_plastic(target[k], plastic[k], elastic[k])
        for k in side_by_side(count if yielding else 0):
            if fatigue.is_mostly_plastic(target[k], plastic[k], elastic[k]):
                u[k] = fatigue.plastic_root(target[k], plastic[k])
        for _ in range(fatigue.MANSON_STEPS if count else 0):
            for k in side_by_side(count):
                u[k] = fatigue.manson_step(u[k], target[k], plastic[k], elastic[k])
        for k in side_by_side(count):
            u[k] = fatigue.cycles_at_root(u[k], target[k])


@stage
def _empty_queue(
    duty: Duty,
    material: MaterialTables,
    options: Options | None,
    nodes: Integers,
    cycle: int,
    count: int,
    scratch: Scratch,
    out: NodalFields,
    governing: GoverningModes,
) -> None:
    queue, sums, on_strain = scratch.queue, scratch.sums, duty.fatigue_factors[1]
    for k in side_by_side(count):
        queue[_STRAIN, k] = fatigue.equivalent_strain_range(
            queue[_STRAIN, k], queue[_MEAN, k], queue[_ULTIMATE, k]
        )
    if options is not None and options.life_curve != MANSON:
        for k in range(count):
            mode, j, strain = int(queue[_MODE, k]), int(queue[_NODE, k]), queue[_STRAIN, k]
            queue[_LIFE, k], queue[_BY_STRAIN, k] = on_test_curve(
                material, options, scratch.block, mode, j, strain, on_strain
            )
    else:
        _solve_manson(queue, count, on_strain)
    for own in range(count):
        if queue[_KIND, own] == _HOTTEST:
            continue
        hot = own + 1 if own + 1 < count and queue[_KIND, own + 1] == _HOTTEST else own
        when_hot, greater, lesser = shorter_of(
            options,
            allowed_by_each(duty, queue[_LIFE, own], queue[_BY_STRAIN, own]),
            allowed_by_each(duty, queue[_LIFE, hot], queue[_BY_STRAIN, hot]),
        )
        j, k = int(queue[_NODE, own]), hot if when_hot else own
        sums[OWN_BY_GREATER, j] += 1.0 / greater
        sums[OWN_BY_LESSER, j] += 1.0 / lesser
        node, strain = np.uint64(nodes[j]), queue[_STRAIN, k]
        if queue[_KIND, own] == _MAJOR and (cycle == 0 or strain >= out.strain_range[node]):
            out.strain_range[node], governing.lcf_cycles[node] = strain, int(queue[_MODE, k])


@scalar
def sum_fatigue(
    loads: Loads,
    duty: Duty,
    material: MaterialTables,
    options: Options | None,
    nodes: Integers,
    cycle: int,
    scratch: Scratch,
    out: NodalFields,
    governing: GoverningModes,
) -> None:
    """Leaves the damage of one cycle in the sums' rows OWN_BY_GREATER and OWN_BY_LESSER."""
    block, counter, queue = scratch.block, scratch.counter, scratch.queue
    extremes = scratch.extremes[cycle]
    modes, count = duty.modes[duty.starts[cycle] : duty.starts[cycle + 1]], 0
    for j in range(len(nodes)):
        if cycle == len(duty.shares) - 1:
            fetch_ahead(loads, nodes, j)
        top, bottom, hottest, given, stress_range, tensor_range, minor_count = major_loop_at(
            loads, material, options, block, j, nodes[j], cycle, modes, extremes, counter
        )
        node, opens = np.uint64(nodes[j]), cycle == 0
        out.stress_range[node] = max(0.0 if opens else out.stress_range[node], stress_range)
        out.tensor_range[node] = max(0.0 if opens else out.tensor_range[node], tensor_range)
        scratch.sums[OWN_BY_GREATER, j] = scratch.sums[OWN_BY_LESSER, j] = 0.0
        for loop in range(-1, minor_count):
            if options is not None and loop >= 0:
                top, bottom = modes[counter.loops[loop, 0]], modes[counter.loops[loop, 1]]
                hottest, given = hottest_of_loop(block, modes, j, counter, loop), nan
            found = hysteresis_at(material, options, block, j, top, bottom, hottest, given)
            mode, kind = found.hotter, _MAJOR if loop < 0 else _MINOR
            while True:
                k, count = np.uint64(count), count + 1
                queue[_NODE, k], queue[_KIND, k], queue[_MODE, k] = j, kind, mode
                queue[_STRAIN, k], queue[_MEAN, k] = found.strain, found.mean
                queue[_ULTIMATE, k] = property_in(material, block, mode, j, ULTIMATE)
                queue[_MODULUS, k] = property_in(material, block, mode, j, MODULUS)
                queue[_REDUCTION, k] = property_in(material, block, mode, j, REDUCTION_OF_AREA)
                if mode == found.other:
                    break
                mode, kind = found.other, _HOTTEST
            if count + 2 > queue.shape[1] or (j == len(nodes) - 1 and loop == minor_count - 1):
                _empty_queue(duty, material, options, nodes, cycle, count, scratch, out, governing)
                count = 0
