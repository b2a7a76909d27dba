"""Creep in the modes in which the rotor spends time (§4.3)."""

from math import copysign, inf, nan
from typing import NamedTuple

from gtpost_kernels.compiler import Floats, scalar, stage
from gtpost_kernels.formulas import creep
from gtpost_kernels.formulas.functions import exp, log
from gtpost_kernels.formulas.material_tables import MaterialTables
from gtpost_kernels.nodal.block import TEMPERATURE, principal_in
from gtpost_kernels.nodal.inputs import Duty, Loads, Options


class Creep(NamedTuple):
    """NaN where no such mode is hot enough."""

    mode: int
    margin: float
    # The time to rupture under the required margin times the stress.
    hours: float


# The mode of the least margin, that margin, and the least time to rupture.
SoFar = tuple[float, float, float]
OF_NO_MODE = 0.0, nan, nan


@scalar
def creeps(loads: Loads, material: MaterialTables, block: Floats, mode: int, j: int) -> bool:
    hot: bool = loads.held[mode] and block[mode, TEMPERATURE, j] >= material.creep_onset
    return hot


@scalar
def creep_stress_at(options: Options | None, block: Floats, mode: int, j: int, node: int) -> float:
    stress = abs(creep.creep_stress(principal_in(block, mode, j)))
    if options is not None and options.relaxed and options.relaxation.slots[mode] >= 0:
        stress *= options.relaxation.ratios[options.relaxation.slots[mode], options.site, node]
    return stress


@scalar
def rupture_rate_in(
    material: MaterialTables,
    options: Options | None,
    block: Floats,
    mode: int,
    j: int,
    node: int,
    factor: float,
) -> float:
    """The share of the creep life that an hour in this mode uses, at a multiple of its stress."""
    stress = factor * creep_stress_at(options, block, mode, j, node)
    return 1.0 / creep.time_to_rupture(material, block[mode, TEMPERATURE, j], stress)


@stage
def rupture_rate(
    loads: Loads,
    material: MaterialTables,
    options: Options,
    block: Floats,
    j: int,
    node: int,
    factor: float,
    mix: int,
) -> tuple[float, int]:
    """That of an hour of a mix of modes, by Robinson's rule; and the mode that uses the most."""
    shares, total, most, worst = options.time_shares[mix], 0.0, -1.0, 0
    in_steady, steady = -1.0, 0
    for mode in range(len(loads.held)):
        if creeps(loads, material, block, mode, j):
            rate = rupture_rate_in(material, options, block, mode, j, node, factor)
            own = shares[mode] * rate if shares[mode] > 0.0 else 0.0
            total += own
            if own > most:
                most, worst = own, mode
            if loads.steady[mode] and shares[-1] > 0.0 and shares[-1] * rate > in_steady:
                in_steady, steady = shares[-1] * rate, mode
    return total + max(in_steady, 0.0), steady if in_steady > most else worst


@stage
def _summed_margin(
    loads: Loads,
    material: MaterialTables,
    options: Options,
    block: Floats,
    j: int,
    node: int,
    life: float,
    guess: float,
) -> tuple[float, int]:
    """The factor on stress that brings the time fractions to 1, and the mode with the largest."""
    low = high = log(guess)
    rate, mode = rupture_rate(loads, material, options, block, j, node, guess, 0)
    below = above = log(life * rate)
    while below * above > 0.0:
        low, below, high = high, above, high - copysign(0.5, above)
        rate, mode = rupture_rate(loads, material, options, block, j, node, exp(high), 0)
        above = log(life * rate)
    # False position with the Illinois rule; the curve is nearly straight in logarithms.
    for _ in range(100):
        if not abs(above) > 1e-12 or high == low:
            break
        middle = high - above * (high - low) / (above - below)
        rate, mode = rupture_rate(loads, material, options, block, j, node, exp(middle), 0)
        excess = log(life * rate)
        low, below = (high, above) if excess * above < 0.0 else (low, below / 2.0)
        high, above = middle, excess
    return exp(high), mode


@scalar
def with_mode(so_far: SoFar, mode: int, margin: float, hours: float) -> SoFar:
    worst, least_margin, least_hours = so_far
    # `not >=` lets a number replace NaN.
    if not margin >= least_margin:
        worst, least_margin = float(mode), margin
    return worst, least_margin, least_hours if hours >= least_hours else hours


@scalar
def over_all_modes(
    loads: Loads,
    duty: Duty,
    material: MaterialTables,
    options: Options | None,
    block: Floats,
    j: int,
    node: int,
    required: float,
    least: SoFar,
) -> Creep:
    """With no shares of time, each steady mode is taken to last the whole service life."""
    worst, margin, hours = least
    mode = int(worst)
    if options is not None and len(options.time_shares) and (hours < inf or margin < inf):
        rate, mode = rupture_rate(loads, material, options, block, j, node, required, 0)
        if len(options.time_shares) > 1:
            rate = max(rate, rupture_rate(loads, material, options, block, j, node, required, 1)[0])
        hours = 1.0 / rate
        if margin < inf:
            life = duty.service_life
            margin, mode = _summed_margin(loads, material, options, block, j, node, life, margin)
    return Creep(mode, margin, hours)


def creep_at(
    loads: Loads,
    duty: Duty,
    material: MaterialTables,
    options: Options | None,
    block: Floats,
    j: int,
    node: int,
    required: float,
) -> Creep:
    least = OF_NO_MODE
    for mode in range(len(loads.steady)):
        if creeps(loads, material, block, mode, j):
            temperature = block[mode, TEMPERATURE, j]
            stress = creep_stress_at(options, block, mode, j, node)
            margin = creep.rupture_strength(material, temperature, duty.service_life) / stress
            hours = creep.time_to_rupture(material, temperature, required * stress)
            least = with_mode(least, mode, margin, hours)
    return over_all_modes(loads, duty, material, options, block, j, node, required, least)
