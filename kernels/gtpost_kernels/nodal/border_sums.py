"""Adds the loops across the borders of cycle types to the damage of a block."""

import numpy as np

from gtpost_kernels.compiler import Integers, step
from gtpost_kernels.formulas.borders import widest_types
from gtpost_kernels.formulas.material_tables import MaterialTables
from gtpost_kernels.nodal.block import SIGNED, stress_in
from gtpost_kernels.nodal.border_loops import (
    added_by_fatigue,
    added_by_growth,
    fatigue_modes,
    fatigue_of,
)
from gtpost_kernels.nodal.cracks import depths_at
from gtpost_kernels.nodal.extremes import distance
from gtpost_kernels.nodal.inputs import Duty, GoverningModes, Loads, NodalFields, Options
from gtpost_kernels.nodal.scratch import (
    BY_CRACK,
    BY_GREATER,
    BY_LESSER,
    USED_BY_CRACK,
    USED_BY_FATIGUE,
    Scratch,
)


@step
def add_border_loops(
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
    block, extremes, pairs, sums = scratch.block, scratch.extremes, scratch.pairs, scratch.sums
    for j in range(len(nodes)):
        node, shares = np.uint64(nodes[j]), duty.shares
        added = added_by_fatigue(duty, material, options, block, j, extremes, shares, pairs)
        sums[BY_GREATER, j] += added[0]
        sums[BY_LESSER, j] += added[1]
        if added[0] > 0.0 or added[1] > 0.0:
            peak, valley = widest_types(pairs)
            modes = fatigue_modes(options, block, j, extremes, pairs, peak, valley)
            top, bottom = stress_in(block, modes[0], j), stress_in(block, modes[1], j)
            span = block[modes[0], SIGNED, j] - block[modes[1], SIGNED, j]
            out.stress_range[node] = max(out.stress_range[node], span)
            out.tensor_range[node] = max(out.tensor_range[node], distance(top, bottom))
            _, _, strain, mode = fatigue_of(duty, material, options, block, j, modes)
            if strain > out.strain_range[node]:
                out.strain_range[node], governing.lcf_cycles[node] = strain, mode
        depths = depths_at(duty, options, nodes[j], out.critical_crack[node])
        sums[BY_CRACK, j] += added_by_growth(
            duty, material, block, j, extremes, shares, pairs, depths
        )
        if options is not None and len(options.cycles_run):
            run = options.cycles_run
            added = added_by_fatigue(duty, material, options, block, j, extremes, run, pairs)
            sums[USED_BY_FATIGUE, j] += added[1] if options.lesser_rule else added[0]
            sums[USED_BY_CRACK, j] += added_by_growth(
                duty, material, block, j, extremes, run, pairs, depths
            )
