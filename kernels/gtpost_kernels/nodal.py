"""Every check of a node, in one pass over the fields.

Nodes go through in blocks that fit the cache: a vectorised loop finds the principal stresses of
each mode, and the branching formulas then read them from there.
"""

from collections.abc import Iterator
from math import inf, nan
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gtpost_kernels import creep, fatigue, fracture
from gtpost_kernels.compiling import Floats, Integers, Mask, kernel, scalar, stage
from gtpost_kernels.material import (
    LOG_PARIS_C,
    MODULUS,
    PARIS_M,
    REDUCTION_OF_AREA,
    TOUGHNESS,
    ULTIMATE,
    YIELD,
    MaterialTables,
    Place,
    place_in,
    value_at,
)
from gtpost_kernels.stress import (
    ROUNDING,
    Principal,
    principal_stresses,
    signed_von_mises,
    superposed,
    tensor_at,
    tresca,
    von_mises,
)
from gtpost_kernels.threads import in_chunks

_BLOCK = 64
# The rows of a block's scratch space for one mode, after the six components of stress.
_FIRST, _SECOND, _THIRD, _SIGNED, _AT_TRIP, _TEMPERATURE, _ROW, _SHARE, _YIELD = range(6, 15)


class Loads(NamedTuple):
    mechanical: Floats  # (6, nodes)
    mechanical_tresca: Floats
    stress: Floats  # (modes, 6, nodes)
    temperature: Floats  # (modes, nodes)
    steady: Mask
    # The share of the mechanical field that takes each mode to trip speed.
    to_trip: Floats
    required_creep_margin: Floats  # at each node


class Duty(NamedTuple):
    cycles: Mask  # (cycle types, modes): the modes of each
    shares: Floats  # each type's share of all cycles
    cycle_hours: float  # the mean over the mix
    service_life: float
    initial_crack: float
    fatigue_factors: tuple[float, float]  # on life and on strain
    crack_factor: float


class NodalFields(NamedTuple):
    yield_margin: Floats
    total_stress_ratio: Floats
    creep_margin: Floats
    rupture_hours: Floats
    stress_range: Floats
    tensor_range: Floats
    strain_range: Floats
    lcf_cycles: Floats
    lcf_cycles_lesser: Floats
    critical_crack: Floats
    crack_cycles: Floats
    allowed_cycles: Floats


class GoverningModes(NamedTuple):
    """At each node, the mode whose temperature the check's properties are taken at."""

    yield_margin: NDArray[np.int16]
    total_stress_ratio: NDArray[np.int16]
    creep_margin: NDArray[np.int16]
    lcf_cycles: NDArray[np.int16]
    crack_cycles: NDArray[np.int16]


@scalar
def _principal(block: Floats, mode: int, j: int) -> Principal:
    return block[mode, _FIRST, j], block[mode, _SECOND, j], block[mode, _THIRD, j]


@scalar
def _place(block: Floats, mode: int, j: int) -> Place:
    return int(block[mode, _ROW, j]), block[mode, _SHARE, j]


@scalar
def _outranks(block: Floats, row: int, sign: float, mode: int, best: int, j: int) -> bool:
    """Whether `mode` is the more extreme. The hotter wins a tie, so their order cannot matter."""
    if best < 0:
        return True
    lead = sign * (block[mode, row, j] - block[best, row, j])
    size = abs(block[mode, _FIRST, j]) + abs(block[mode, _THIRD, j])
    size += abs(block[best, _FIRST, j]) + abs(block[best, _THIRD, j])
    hotter = block[mode, _TEMPERATURE, j] > block[best, _TEMPERATURE, j]
    outranks: bool = hotter if abs(lead) <= ROUNDING * size else lead > 0.0
    return outranks


@stage
def _load_mode(
    loads: Loads, material: MaterialTables, mode: int, nodes: Integers, block: Floats
) -> None:
    """Gathers one mode into the block, and finds its invariants. The last slot is mechanical."""
    here, mechanical = block[mode], block[-1]
    for row in range(6):
        for j in range(len(nodes)):
            here[row, j] = loads.stress[mode, row, np.uint64(nodes[j])]
    for j in range(len(nodes)):
        stress = tensor_at(here, j)
        principal = principal_stresses(stress)
        here[_FIRST, j], here[_SECOND, j], here[_THIRD, j] = principal
        here[_SIGNED, j] = signed_von_mises(von_mises(stress), principal)
    to_trip = loads.to_trip[mode]
    for j in range(len(nodes)):
        at_trip = superposed(tensor_at(here, j), to_trip, tensor_at(mechanical, j))
        here[_AT_TRIP, j] = fracture.opening_stress(principal_stresses(at_trip))
    for j in range(len(nodes)):
        here[_TEMPERATURE, j] = loads.temperature[mode, np.uint64(nodes[j])]
        place = place_in(material.temperatures, here[_TEMPERATURE, j])
        here[_ROW, j], here[_SHARE, j] = place
        here[_YIELD, j] = value_at(material.properties, place, YIELD)


@stage
def _local_strength(
    loads: Loads, nodes: Integers, block: Floats, out: NodalFields, governing: GoverningModes
) -> None:
    for j, node in enumerate(nodes):
        weakest, highest = inf, -inf
        for mode in range(len(loads.steady)):
            yield_strength = block[mode, _YIELD, j]
            if loads.steady[mode] and yield_strength < weakest:
                weakest, governing.yield_margin[node] = yield_strength, mode
            ratio = tresca(_principal(block, mode, j)) / yield_strength
            if ratio > highest:
                highest, governing.total_stress_ratio[node] = ratio, mode
        out.yield_margin[node] = weakest / loads.mechanical_tresca[node]
        out.total_stress_ratio[node] = highest


@stage
def _creep(
    loads: Loads,
    duty: Duty,
    material: MaterialTables,
    nodes: Integers,
    block: Floats,
    out: NodalFields,
    governing: GoverningModes,
) -> None:
    for j, node in enumerate(nodes):
        # NaN stays where no steady mode is hot enough; `not >=` lets a number replace it.
        least_margin, least_hours = nan, nan
        for mode in range(len(loads.steady)):
            temperature = block[mode, _TEMPERATURE, j]
            if not (loads.steady[mode] and temperature >= material.creep_onset):
                continue
            stress = max(creep.creep_stress(_principal(block, mode, j)), 0.0)
            margin = creep.rupture_strength(material, temperature, duty.service_life) / stress
            if not margin >= least_margin:
                least_margin, governing.creep_margin[node] = margin, mode
            factored = stress * loads.required_creep_margin[node]
            hours = creep.time_to_rupture(material, temperature, factored)
            if not hours >= least_hours:
                least_hours = hours
        out.creep_margin[node], out.rupture_hours[node] = least_margin, least_hours


@stage
def _tensor_range(duty: Duty, nodes: Integers, block: Floats, out: NodalFields) -> None:
    """The largest von Mises stress of the difference between two modes of one cycle."""
    largest = block[-1, _SIGNED]
    for j in range(len(nodes)):
        largest[j] = 0.0
    for members in duty.cycles:
        for one in range(len(members)):
            for other in range(one):
                if members[one] and members[other]:
                    a, b = block[one], block[other]
                    for j in range(len(nodes)):
                        difference = superposed(tensor_at(a, j), -1.0, tensor_at(b, j))
                        largest[j] = max(largest[j], von_mises(difference))
    for j, node in enumerate(nodes):
        out.tensor_range[node] = largest[j]


@scalar
def _cycle_end(material: MaterialTables, block: Floats, mode: int, j: int) -> fatigue.CycleEnd:
    modulus = value_at(material.properties, _place(block, mode, j), MODULUS)
    return block[mode, _SIGNED, j], block[mode, _YIELD, j], modulus


@stage
def _fatigue(
    duty: Duty,
    material: MaterialTables,
    nodes: Integers,
    block: Floats,
    out: NodalFields,
    governing: GoverningModes,
) -> None:
    table = material.properties
    for j, node in enumerate(nodes):
        damage = cautious_damage = widest_stress = widest_strain = 0.0
        for cycle, members in enumerate(duty.cycles):
            top = bottom = -1
            for mode in range(len(members)):
                if members[mode] and _outranks(block, _SIGNED, 1.0, mode, top, j):
                    top = mode
                if members[mode] and _outranks(block, _SIGNED, -1.0, mode, bottom, j):
                    bottom = mode
            top_is_hot = block[top, _TEMPERATURE, j] >= block[bottom, _TEMPERATURE, j]
            hotter = top if top_is_hot else bottom
            hot = _place(block, hotter, j)
            ultimate = value_at(table, hot, ULTIMATE)
            strain, mean = fatigue.strain_range_and_mean(
                _cycle_end(material, block, top, j), _cycle_end(material, block, bottom, j)
            )
            strain = fatigue.equivalent_strain_range(strain, mean, ultimate)
            plastic, elastic = fatigue.manson_coefficients(
                ultimate, value_at(table, hot, MODULUS), value_at(table, hot, REDUCTION_OF_AREA)
            )
            lives = fatigue.factored_cycles(strain, plastic, elastic, duty.fatigue_factors)
            damage += duty.shares[cycle] / max(lives)
            cautious_damage += duty.shares[cycle] / min(lives)
            stress_range = block[top, _SIGNED, j] - block[bottom, _SIGNED, j]
            widest_stress = max(widest_stress, stress_range)
            if strain >= widest_strain:
                widest_strain, governing.lcf_cycles[node] = strain, hotter
        out.stress_range[node], out.strain_range[node] = widest_stress, widest_strain
        out.lcf_cycles[node], out.lcf_cycles_lesser[node] = 1.0 / damage, 1.0 / cautious_damage


@stage
def _critical_crack(
    duty: Duty, material: MaterialTables, nodes: Integers, block: Floats, out: NodalFields
) -> None:
    """One crack sees every cycle type, so the least depth over all their modes ends its growth."""
    for j, node in enumerate(nodes):
        least = inf
        for members in duty.cycles:
            for mode in range(len(members)):
                if members[mode]:
                    place = _place(block, mode, j)
                    depth = fracture.critical_depth(
                        block[mode, _AT_TRIP, j],
                        block[mode, _YIELD, j],
                        value_at(material.properties, place, ULTIMATE),
                        value_at(material.properties, place, TOUGHNESS),
                    )
                    least = min(least, depth)
        out.critical_crack[node] = least


@stage
def _crack_growth(
    duty: Duty,
    material: MaterialTables,
    nodes: Integers,
    block: Floats,
    out: NodalFields,
    governing: GoverningModes,
) -> None:
    for j, node in enumerate(nodes):
        damage, most_damage = 0.0, -1.0
        for cycle, members in enumerate(duty.cycles):
            peak = -1
            for mode in range(len(members)):
                if members[mode] and _outranks(block, _FIRST, 1.0, mode, peak, j):
                    peak = mode
            principal = _principal(block, peak, j)
            normals, span = fracture.crack_normals(tensor_at(block[peak], j), principal)
            least = stress = fracture.opening_stress(principal)
            for mode in range(len(members)):
                if members[mode] and mode != peak:
                    other = tensor_at(block[mode], j)
                    least = min(least, fracture.least_normal_stress(other, normals, span))
            place, yield_strength = _place(block, peak, j), block[peak, _YIELD, j]
            cycles = fracture.growth_cycles(
                fracture.opening_range(stress, least, yield_strength),
                fracture.flaw_shape(stress, yield_strength),
                duty.initial_crack,
                out.critical_crack[node],
                value_at(material.properties, place, LOG_PARIS_C),
                value_at(material.properties, place, PARIS_M),
            )
            share = duty.shares[cycle] * duty.crack_factor / cycles
            damage += share
            if share > most_damage:
                most_damage, governing.crack_cycles[node] = share, peak
        out.crack_cycles[node] = 1.0 / damage


@kernel
def assess_nodes_loop(
    loads: Loads,
    duty: Duty,
    material: MaterialTables,
    chunk: Integers,
    block: Floats,
    out: NodalFields,
    governing: GoverningModes,
) -> None:
    for start in range(0, len(chunk), _BLOCK):
        nodes = chunk[start : start + _BLOCK]
        for row in range(6):
            for j in range(len(nodes)):
                block[-1, row, j] = loads.mechanical[row, np.uint64(nodes[j])]
        for mode in range(len(loads.steady)):
            _load_mode(loads, material, mode, nodes, block)
        _local_strength(loads, nodes, block, out, governing)
        _creep(loads, duty, material, nodes, block, out, governing)
        if not len(duty.cycles):
            continue
        _tensor_range(duty, nodes, block, out)
        _fatigue(duty, material, nodes, block, out, governing)
        _critical_crack(duty, material, nodes, block, out)
        _crack_growth(duty, material, nodes, block, out, governing)
        for node in nodes:
            cycles = min(out.lcf_cycles[node], out.crack_cycles[node])
            if out.rupture_hours[node] >= 0.0:
                cycles = creep.cycles_with_creep(cycles, duty.cycle_hours, out.rupture_hours[node])
            out.allowed_cycles[node] = cycles


def blank_results(node_count: int) -> tuple[NodalFields, GoverningModes]:
    return (
        NodalFields(*np.full((len(NodalFields._fields), node_count), nan)),
        GoverningModes(*np.zeros((len(GoverningModes._fields), node_count), dtype=np.int16)),
    )


def assess_nodes(
    loads: Loads,
    duty: Duty,
    material: MaterialTables,
    nodes: Integers,
    out: NodalFields,
    governing: GoverningModes,
) -> Iterator[int]:
    """Fills the results at `nodes`, yielding how many more are done as it goes.

    A field that needs a missing (NaN) input holds no meaningful value: the caller must blank it.
    """

    def work(start: int, stop: int) -> int:
        block = np.empty((len(loads.steady) + 1, _YIELD + 1, _BLOCK))
        assess_nodes_loop(loads, duty, material, nodes[start:stop], block, out, governing)
        return stop - start

    return in_chunks(work, len(nodes), 1 << 13)
