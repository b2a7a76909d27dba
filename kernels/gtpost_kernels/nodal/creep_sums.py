"""Creep for a whole block.

It gives what `creep_at` gives for one node. The nodes that are hot enough wait in a queue, and
their logarithms and powers are then taken together, in vector instructions.
"""

import numpy as np

from gtpost_kernels.compiler import Floats, Integers, scalar, side_by_side, stage
from gtpost_kernels.formulas import creep
from gtpost_kernels.formulas.inline_functions import exp, log
from gtpost_kernels.formulas.material_tables import MaterialTables, log_value, where_it_falls_to
from gtpost_kernels.nodal.block import TEMPERATURE
from gtpost_kernels.nodal.creep import (
    OF_NO_MODE,
    creep_stress_at,
    creeps,
    over_all_modes,
    with_mode,
)
from gtpost_kernels.nodal.inputs import Duty, GoverningModes, Loads, NodalFields, Options
from gtpost_kernels.nodal.scratch import Scratch

# The rows of the queue. _RAISED is the stress times the required margin.
_NODE, _TEMPERATURE, _STRESS, _RAISED, _MARGIN, _HOURS = range(6)


@stage
def _solve_rupture(material: MaterialTables, life: float, queue: Floats, count: int) -> None:
    """As `rupture_strength` and `time_to_rupture`, with each step taken for all entries."""
    temperature, margin, hours = queue[_TEMPERATURE], queue[_MARGIN], queue[_HOURS]
    for k in side_by_side(count):
        margin[k] = creep.place_of_hours(material, temperature[k], life)
        hours[k] = log(queue[_RAISED, k])
    for k in range(count):
        margin[k] = log_value(material.rupture, temperature[k], margin[k])
        hours[k] = where_it_falls_to(material.rupture, temperature[k], hours[k])
    for k in side_by_side(count):
        margin[k] = exp(margin[k]) / queue[_STRESS, k]
        hours[k] = creep.hours_at_place(material, temperature[k], hours[k])


@scalar
def add_creep(
    loads: Loads,
    duty: Duty,
    material: MaterialTables,
    options: Options | None,
    nodes: Integers,
    scratch: Scratch,
    out: NodalFields,
    governing: GoverningModes,
) -> None:
    block, queue, least = scratch.block, scratch.queue, scratch.spare
    for j in side_by_side(len(nodes)):
        least[0, j], least[1, j], least[2, j] = OF_NO_MODE
    for mode in range(len(loads.steady)):
        count = 0
        for j in range(len(nodes) if loads.held[mode] else 0):
            if creeps(loads, material, block, mode, j):
                stress = creep_stress_at(options, block, mode, j, nodes[j])
                queue[_NODE, count], queue[_TEMPERATURE, count] = j, block[mode, TEMPERATURE, j]
                queue[_RAISED, count] = loads.required_creep_margin[nodes[j]] * stress
                queue[_STRESS, count], count = stress, count + 1
        _solve_rupture(material, duty.service_life, queue, count)
        for k in range(count):
            j = int(queue[_NODE, k])
            so_far = least[0, j], least[1, j], least[2, j]
            so_far = with_mode(so_far, mode, queue[_MARGIN, k], queue[_HOURS, k])
            least[0, j], least[1, j], least[2, j] = so_far
    for j in range(len(nodes)):
        node, so_far = np.uint64(nodes[j]), (least[0, j], least[1, j], least[2, j])
        required = loads.required_creep_margin[node]
        found = over_all_modes(loads, duty, material, options, block, j, nodes[j], required, so_far)
        governing.creep_margin[node], out.creep_margin[node], out.rupture_hours[node] = found
