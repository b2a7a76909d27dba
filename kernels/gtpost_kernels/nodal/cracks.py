"""The critical depth of a crack, and its growth over the loops of a cycle (§4.5)."""

from math import inf, isnan
from typing import NamedTuple

from gtpost_kernels.compiler import Floats, Integers, scalar, stage
from gtpost_kernels.formulas import fracture
from gtpost_kernels.formulas.material_tables import LOG_PARIS_C, PARIS_M, MaterialTables
from gtpost_kernels.formulas.rainflow import Counter, minor_loops
from gtpost_kernels.formulas.stress import ROUNDING, Tensor, contracted, shifted
from gtpost_kernels.nodal.block import (
    CRITICAL_DEPTH,
    YIELD_STRENGTH,
    principal_in,
    property_in,
    stress_in,
)
from gtpost_kernels.nodal.extremes import HOTTEST, PEAK, hottest_of_loop
from gtpost_kernels.nodal.inputs import Duty, Loads, Options

Pair = tuple[float, float]


class Growth(NamedTuple):
    """Under one loop alone, and with no safety factor."""

    mode: int
    highest: float
    least: float
    stress_range: float
    shape: float
    # The hottest mode of the loop; and whichever of that and `mode` has the faster growth.
    hottest: int
    paris_mode: int
    cycles: float


class Cracking(NamedTuple):
    """Of one cycle type. The damage is that of one cycle, with its minor loops and the factor."""

    major: Growth
    damage: float
    minor_count: int


def critical_crack_at(loads: Loads, block: Floats, j: int) -> tuple[int, float]:
    """One crack sees every cycle type, so the least depth over all their modes ends its growth."""
    worst, least = -1, inf
    for mode in range(len(loads.to_trip)):
        if not isnan(loads.to_trip[mode]) and (block[mode, CRITICAL_DEPTH, j] < least or worst < 0):
            worst, least = mode, block[mode, CRITICAL_DEPTH, j]
    return worst, least


@scalar
def depths_at(duty: Duty, options: Options | None, node: int, critical: float) -> Pair:
    """The depths between which a crack grows."""
    if options is not None and options.crack_spans.shape[1]:
        return options.crack_spans[0, node], min(options.crack_spans[1, node], critical)
    return duty.initial_crack, critical


@scalar
def paris_in(material: MaterialTables, block: Floats, mode: int, j: int) -> tuple[float, float]:
    """ln C and m."""
    log_c = property_in(material, block, mode, j, LOG_PARIS_C)
    return log_c, property_in(material, block, mode, j, PARIS_M)


@scalar
def opening_at(block: Floats, mode: int, j: int, highest: float, least: float) -> Pair:
    """The range of stress that opens the crack, and its shape factor."""
    strength = block[mode, YIELD_STRENGTH, j]
    return fracture.opening_range(highest, least, strength), fracture.flaw_shape(highest, strength)


@scalar
def faster_growth(opening: Pair, depths: Pair, own: Pair, hot: Pair) -> tuple[bool, float]:
    """Whether the second of two laws is the faster, and the cycles by the faster."""
    (stress_range, shape), (initial, final) = opening, depths
    cycles = fracture.growth_cycles(stress_range, shape, initial, final, own[0], own[1])
    when_hot = fracture.growth_cycles(stress_range, shape, initial, final, hot[0], hot[1])
    return (True, when_hot) if when_hot < cycles else (False, cycles)


@scalar
def damage_of(cycles: float) -> float:
    return inf if cycles == 0.0 else 1.0 / cycles


def growth_at(
    material: MaterialTables,
    block: Floats,
    mode: int,
    hottest: int,
    j: int,
    stresses: Pair,
    depths: Pair,
) -> Growth:
    opening = opening_at(block, mode, j, *stresses)
    own, hot = paris_in(material, block, mode, j), paris_in(material, block, hottest, j)
    when_hot, cycles = faster_growth(opening, depths, own, hot)
    return Growth(mode, *stresses, *opening, hottest, hottest if when_hot else mode, cycles)


@stage
def least_stress_at(
    block: Floats, modes: Integers, peak: int, j: int, normals: Tensor, span: int, highest: float
) -> float:
    """Across the crack, over the cycle."""
    least = highest
    for k in range(len(modes)):
        if modes[k] != peak:
            across = fracture.least_normal_stress(stress_in(block, modes[k], j), normals, span)
            least = min(least, across)
    return least


@scalar
def count_minor_loops(
    block: Floats, modes: Integers, j: int, normals: Tensor, counter: Counter
) -> int:
    """Of the stress across the crack."""
    for k in range(len(modes)):
        counter.history[k] = contracted(normals, stress_in(block, modes[k], j))
    return minor_loops(counter, len(modes), ROUNDING)


@scalar
def minor_loop_at(
    block: Floats, modes: Integers, j: int, normals: Tensor, span: int, counter: Counter, loop: int
) -> tuple[int, int, float, float]:
    """Its top and hottest mode, and its stresses. Of many planes, each end takes its worst."""
    top, bottom = modes[counter.loops[loop, 0]], modes[counter.loops[loop, 1]]
    reversed_top = shifted(stress_in(block, top, j), 0.0, -1.0)
    highest = -fracture.least_normal_stress(reversed_top, normals, span)
    least = fracture.least_normal_stress(stress_in(block, bottom, j), normals, span)
    return top, hottest_of_loop(block, modes, j, counter, loop), highest, least


def cracking_at(
    duty: Duty,
    material: MaterialTables,
    options: Options | None,
    block: Floats,
    j: int,
    cycle: int,
    depths: Pair,
    extremes: Floats,
    counter: Counter,
) -> Cracking:
    modes, peak = duty.modes[duty.starts[cycle] : duty.starts[cycle + 1]], int(extremes[PEAK, j])
    principal = principal_in(block, peak, j)
    normals, span = fracture.crack_normals(stress_in(block, peak, j), principal)
    highest = fracture.opening_stress(principal)
    stresses = highest, least_stress_at(block, modes, peak, j, normals, span, highest)
    loops = [growth_at(material, block, peak, int(extremes[HOTTEST, j]), j, stresses, depths)]
    if options is not None and options.rainflow[cycle]:
        for k in range(count_minor_loops(block, modes, j, normals, counter)):
            top, hottest, highest, least = minor_loop_at(block, modes, j, normals, span, counter, k)
            loops.append(growth_at(material, block, top, hottest, j, (highest, least), depths))
    damage = duty.crack_factor * sum(damage_of(loop.cycles) for loop in loops)
    return Cracking(loops[0], damage, len(loops) - 1)
