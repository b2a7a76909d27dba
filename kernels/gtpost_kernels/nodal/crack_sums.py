"""The damage that a cycle type does by crack growth, for a whole block.

It gives what `cracking_at` gives for one node. The loops wait in a queue, as those of fatigue do.
"""

from math import isnan

import numpy as np

from gtpost_kernels.compiler import Floats, Integers, scalar, side_by_side, stage
from gtpost_kernels.formulas import fracture
from gtpost_kernels.formulas.material_tables import MaterialTables
from gtpost_kernels.formulas.stress import contracted, tensor_at
from gtpost_kernels.nodal.block import CRITICAL_DEPTH, principal_in, put_tensor, stress_in
from gtpost_kernels.nodal.cracks import (
    count_minor_loops,
    damage_of,
    depths_at,
    faster_growth,
    least_stress_at,
    minor_loop_at,
    opening_at,
    paris_in,
)
from gtpost_kernels.nodal.extremes import HOTTEST, PEAK
from gtpost_kernels.nodal.inputs import Duty, Loads, NodalFields, Options
from gtpost_kernels.nodal.scratch import OWN_BY_CRACK, Scratch

# The rows of the queue; and of the cracks' planes, after six that hold their normals.
_NODE, _RANGE, _SHAPE, _INITIAL, _FINAL, _LOG_C, _M, _HOT_LOG_C, _HOT_M, _DAMAGE = range(10)
_SPAN, _HIGHEST, _LEAST, _CRITICAL = range(6, 10)


@stage
def _empty_queue(queue: Floats, count: int, sums: Floats) -> None:
    for k in side_by_side(count):
        opening = queue[_RANGE, k], queue[_SHAPE, k]
        depths = queue[_INITIAL, k], queue[_FINAL, k]
        own, hot = (queue[_LOG_C, k], queue[_M, k]), (queue[_HOT_LOG_C, k], queue[_HOT_M, k])
        queue[_DAMAGE, k] = damage_of(faster_growth(opening, depths, own, hot)[1])
    for k in range(count):
        sums[OWN_BY_CRACK, int(queue[_NODE, k])] += queue[_DAMAGE, k]


@stage
def _find_planes(
    loads: Loads, block: Floats, modes: Integers, peaks: Floats, count: int, planes: Floats
) -> None:
    """The least stress holds where σ1 has one direction, as it has at nearly every node."""
    for j in side_by_side(count):
        peak = int(peaks[j])
        principal = principal_in(block, peak, j)
        normals, planes[_SPAN, j] = fracture.crack_normals(stress_in(block, peak, j), principal)
        put_tensor(planes, j, normals)
        planes[_LEAST, j] = planes[_HIGHEST, j] = fracture.opening_stress(principal)
    for k in range(len(modes)):
        here = block[modes[k]]
        mode = float(modes[k])
        for j in side_by_side(count):
            across, least = contracted(tensor_at(planes, j), tensor_at(here, j)), planes[_LEAST, j]
            planes[_LEAST, j] = least if mode == peaks[j] else min(least, across)
    opens = True
    for k in range(len(loads.to_trip)):
        if not isnan(loads.to_trip[k]):
            for j in side_by_side(count):
                depth, least = block[k, CRITICAL_DEPTH, j], planes[_CRITICAL, j]
                planes[_CRITICAL, j] = depth if opens | (depth < least) else least
            opens = False


@scalar
def sum_growth(
    loads: Loads,
    duty: Duty,
    material: MaterialTables,
    options: Options | None,
    nodes: Integers,
    cycle: int,
    scratch: Scratch,
    out: NodalFields,
) -> None:
    """Leaves the damage of one cycle, with no safety factor, in the sums' row OWN_BY_CRACK."""
    block, extremes, counter = scratch.block, scratch.extremes[cycle], scratch.counter
    queue, planes = scratch.queue, scratch.spare
    modes, count = duty.modes[duty.starts[cycle] : duty.starts[cycle + 1]], 0
    _find_planes(loads, block, modes, extremes[PEAK], len(nodes), planes)
    for j in range(len(nodes)):
        node, top, hottest = np.uint64(nodes[j]), int(extremes[PEAK, j]), int(extremes[HOTTEST, j])
        out.critical_crack[node], scratch.sums[OWN_BY_CRACK, j] = planes[_CRITICAL, j], 0.0
        initial, final = depths_at(duty, options, nodes[j], planes[_CRITICAL, j])
        normals, span = tensor_at(planes, j), int(planes[_SPAN, j])
        highest, least, minor_count = planes[_HIGHEST, j], planes[_LEAST, j], 0
        if span > 1:
            least = least_stress_at(block, modes, top, j, normals, span, highest)
        if options is not None and options.rainflow[cycle]:
            minor_count = count_minor_loops(block, modes, j, normals, counter)
        for loop in range(-1, minor_count):
            if options is not None and loop >= 0:
                top, hottest, highest, least = minor_loop_at(
                    block, modes, j, normals, span, counter, loop
                )
            queue[_NODE, count], queue[_INITIAL, count], queue[_FINAL, count] = j, initial, final
            queue[_RANGE, count], queue[_SHAPE, count] = opening_at(block, top, j, highest, least)
            queue[_LOG_C, count], queue[_M, count] = paris_in(material, block, top, j)
            queue[_HOT_LOG_C, count], queue[_HOT_M, count] = paris_in(material, block, hottest, j)
            count += 1
            if count == queue.shape[1] or (j == len(nodes) - 1 and loop == minor_count - 1):
                _empty_queue(queue, count, scratch.sums)
                count = 0
