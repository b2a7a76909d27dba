"""A block of nodes in every mode: an array of (modes + 1, rows, nodes). The last is mechanical."""

import numpy as np

from gtpost_kernels.compiling import Floats, Integers, scalar, stage
from gtpost_kernels.fracture import opening_stress
from gtpost_kernels.material import YIELD, MaterialTables, Place, place_in, value_at
from gtpost_kernels.nodal.inputs import Loads, Options, Sums
from gtpost_kernels.notches import concentrated
from gtpost_kernels.stress import (
    ROUNDING,
    Principal,
    Tensor,
    principal_stresses,
    signed_von_mises,
    superposed,
    tensor_at,
    von_mises,
)

# The rows of one mode, after the six components of stress.
FIRST, SECOND, THIRD, SIGNED, AT_TRIP, TEMPERATURE, ROW, SHARE, YIELD_STRENGTH = range(6, 15)
ROWS = YIELD_STRENGTH + 1


@scalar
def stress_in(block: Floats, mode: int, j: int) -> Tensor:
    return tensor_at(block[mode], j)


@scalar
def principal_in(block: Floats, mode: int, j: int) -> Principal:
    return block[mode, FIRST, j], block[mode, SECOND, j], block[mode, THIRD, j]


@scalar
def property_in(material: MaterialTables, block: Floats, mode: int, j: int, column: int) -> float:
    place: Place = int(block[mode, ROW, j]), block[mode, SHARE, j]
    return value_at(material.properties, place, column)


@stage
def extreme(block: Floats, row: int, sign: float, modes: Integers, j: int) -> int:
    """The mode with the most of a row. The hotter wins a tie, so their order cannot matter."""
    best = modes[0]
    for mode in modes[1:]:
        lead = sign * (block[mode, row, j] - block[best, row, j])
        size = abs(block[mode, FIRST, j]) + abs(block[mode, THIRD, j])
        size += abs(block[best, FIRST, j]) + abs(block[best, THIRD, j])
        hotter = block[mode, TEMPERATURE, j] > block[best, TEMPERATURE, j]
        best = mode if (hotter if abs(lead) <= ROUNDING * size else lead > 0.0) else best
    return int(best)


@stage
def _add_up(
    fields: Floats, sums: Sums, k: int, shift: int, nodes: Integers, start: float, out: Floats
) -> None:
    # An unsigned index spares the test for a negative one, which would stop vectorisation.
    first, count = np.uint64(nodes[0]), np.uint64(len(nodes))
    for j in range(count):
        out[j] = start
    for term in range(sums.starts[k], sums.starts[k + 1]):
        values, weight = fields[sums.rows[term] + shift], sums.weights[term]
        if nodes[-1] - nodes[0] == len(nodes) - 1:
            for j in range(count):
                out[j] += weight * values[first + j]
        else:
            for j in range(count):
                out[j] += weight * values[np.uint64(nodes[j])]


@stage
def find_invariants(here: Floats, count: int) -> None:
    for j in range(count):
        stress = tensor_at(here, j)
        principal = principal_stresses(stress)
        here[FIRST, j], here[SECOND, j], here[THIRD, j] = principal
        here[SIGNED, j] = signed_von_mises(von_mises(stress), principal)


@stage
def concentrate(options: Options, nodes: Integers, here: Floats) -> None:
    for j in range(len(nodes) if len(options.notch_rows) else 0):
        if options.notch_rows[nodes[j]] >= 0:
            local = concentrated(options.notches[options.notch_rows[nodes[j]]], tensor_at(here, j))
            here[0, j], here[1, j], here[2, j], here[3, j], here[4, j], here[5, j] = local


@stage
def load_mechanical(loads: Loads, nodes: Integers, block: Floats) -> None:
    """`nodes` rise. The field stays as the mesh has it, since the modes add shares of it."""
    for row in range(6):
        _add_up(loads.fields, loads.stress, len(block) - 1, row, nodes, 0.0, block[-1, row])
    find_invariants(block[-1], len(nodes))


@stage
def load_mode(
    loads: Loads,
    material: MaterialTables,
    options: Options | None,
    mode: int,
    nodes: Integers,
    block: Floats,
    spare: Floats,
) -> None:
    """`spare` is room for one more mode."""
    here, mechanical, to_trip = block[mode], block[-1], loads.to_trip[mode]
    for row in range(6):
        _add_up(loads.fields, loads.stress, mode, row, nodes, 0.0, here[row])
    if to_trip > 0.0:
        for j in range(len(nodes)):
            raised = superposed(tensor_at(here, j), to_trip, tensor_at(mechanical, j))
            spare[0, j], spare[1, j], spare[2, j], spare[3, j], spare[4, j], spare[5, j] = raised
        if options is not None:
            concentrate(options, nodes, spare)
        find_invariants(spare, len(nodes))
    if options is not None:
        concentrate(options, nodes, here)
    find_invariants(here, len(nodes))

    at_trip, offset = spare if to_trip > 0.0 else here, loads.temperature_offsets[mode]
    _add_up(loads.fields, loads.temperature, mode, 0, nodes, offset, here[TEMPERATURE])
    for j in range(len(nodes)):
        here[AT_TRIP, j] = opening_stress((at_trip[FIRST, j], 0.0, at_trip[THIRD, j]))
        place = place_in(material.temperatures, here[TEMPERATURE, j])
        here[ROW, j], here[SHARE, j] = place
        here[YIELD_STRENGTH, j] = value_at(material.properties, place, YIELD)
