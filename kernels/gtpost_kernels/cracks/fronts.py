"""Stress intensity at the ends of a crack's axes, and how far they move in one cycle of the mix."""

from math import pi, sqrt
from typing import NamedTuple

from gtpost_kernels.compiler import Floats, scalar, stage
from gtpost_kernels.cracks import inputs as at
from gtpost_kernels.cracks.inputs import BURIED, CORNER, EDGE, SURFACE, Duty, Tables
from gtpost_kernels.cracks.moments import AT_A, AT_B, AT_FAR_END, DEPTHS, RADII
from gtpost_kernels.formulas import crack_shapes as shapes
from gtpost_kernels.formulas.borders import (
    HIGH,
    LOW,
    SPARE,
    added_damage,
    is_wider,
    loop_of,
    pair_ends,
)
from gtpost_kernels.formulas.crack_rates import Law, growth_in_loop
from gtpost_kernels.formulas.crack_shapes import Pair, Weights
from gtpost_kernels.formulas.material_tables import Place, segment_of, value_at
from gtpost_kernels.formulas.rainflow import count_loops
from gtpost_kernels.formulas.stress import ROUNDING

# The ends of the formulas' ranges, at which they are held: a/t, and c over the width.
DEEPEST, WIDEST = 0.8, 0.5
# A crack shallower than this share of the thickness is within range however long it is.
_SHALLOW = 0.2
_FREE_SURFACE = 1.12
# Rows of the table of pairs: the temperature at each cycle type's peak, and its highest.
_PEAK_HEAT, _MOST_HEAT = SPARE, SPARE + 1


class Crack(NamedTuple):
    kind: int
    a: float
    c: float
    # It is an anomaly, and follows the conventions of FAA AC 33.14-1.
    anomaly: bool


class Tip(NamedTuple):
    rate: float
    highest: float
    # K over K_Ic.
    use: float


@scalar
def area_of(kind: int, a: float, c: float) -> float:
    return a * c * (1.0 if kind == EDGE else pi / 2.0**kind)


@scalar
def _beside_a_side(crack: Crack, share: float) -> Pair:
    """How much a side raises K at A and B as c nears it: the same crack, turned by 90°."""
    ratio, x = crack.c / crack.a, min(share, DEEPEST)
    if crack.kind == CORNER:
        near, far = shapes.corner_factors(ratio, x), shapes.corner_factors(ratio, 0.0)
    else:
        near, far = shapes.buried_factors(ratio, x), shapes.buried_factors(ratio, 0.0)
    return near[1] / far[1], near[0] / far[0]


@stage
def factors_of(crack: Crack, line: Floats, to_side: float) -> Pair:
    """F at A and B under uniform stress."""
    kind, ratio, x = crack.kind, crack.a / crack.c, crack.a / line[at.LENGTH]
    x, share = min(x, 1.0 if kind == BURIED else DEEPEST), crack.c / line[at.BREADTH]
    if kind == BURIED:
        own, alone = shapes.buried_factors(ratio, x), shapes.buried_factors(ratio, 0.0)
        width = 1.0 if crack.anomaly else shapes.width_factor(x, min(2.0 * share, WIDEST))
    elif kind == SURFACE:
        own, alone = shapes.surface_factors(ratio, x), shapes.surface_factors(ratio, 0.0)
        width = shapes.width_factor(x, min(2.0 * share, WIDEST))
    else:
        own, alone = shapes.corner_factors(ratio, x), shapes.corner_factors(ratio, 0.0)
        width = shapes.corner_width_factor(x, min(share, WIDEST))
    if crack.anomaly:
        return width * own[0], width * own[1]
    # Newman and Raju's plates are wider than they are thick. A hole's bore is often the reverse.
    side = _beside_a_side(crack, share if kind == CORNER else crack.c / to_side)
    if kind == BURIED and crack.c > DEEPEST * to_side:
        width *= _FREE_SURFACE
        side = _FREE_SURFACE * side[0], _FREE_SURFACE * side[1]
    return max(width * own[0], side[0] * alone[0]), max(width * own[1], side[1] * alone[1])


@scalar
def _scaled(weights: Weights, factor: float) -> Weights:
    return factor * weights[0], factor * weights[1], factor * weights[2], factor * weights[3]


@stage
def weights_of(crack: Crack, line: Floats, to_side: float) -> tuple[Weights, Weights]:
    """What the moments of stress are multiplied by, for K at A and at B."""
    ratio, x = crack.a / crack.c, crack.a / line[at.LENGTH]
    if crack.kind == EDGE:
        uniform, falling = shapes.edge_factors(min(x, 0.95))
        own = _scaled(shapes.weights_at_depth(1.0, uniform, falling), sqrt(pi * crack.a))
        return own, (0.0, 0.0, 0.0, 0.0)
    shape, (at_a, at_b) = shapes.shape_factor(ratio), factors_of(crack, line, to_side)
    # The fit of Q is 0.14 % low for a circle, which has a closed form.
    shape = 0.25 * pi * pi if crack.kind == BURIED and crack.anomaly else shape
    root = sqrt(pi * crack.a / shape)
    if crack.kind == BURIED:
        return (root * at_a, 0.0, 0.0, 0.0), (root * at_b, 0.0, 0.0, 0.0)
    slopes = shapes.bending_slopes(ratio, min(x, DEEPEST), crack.kind == CORNER)
    return (
        _scaled(shapes.weights_at_depth(shape, at_a, at_a * (1.0 - 0.5 * slopes[0])), root),
        _scaled(shapes.weights_at_surface(shape, at_b, at_b * (1.0 - 0.5 * slopes[1])), root),
    )


@scalar
def _loop(law: Law, heats: Pair, highest: float, least: float, size: float) -> float:
    """At the peak's temperature or at the cycle's hottest, whichever is the faster."""
    rate = growth_in_loop(law, heats[0], highest, least, size)
    if heats[1] > heats[0] and heats[1] > law.temperatures[0]:
        return max(rate, growth_in_loop(law, heats[1], highest, least, size))
    return rate


@stage
def _across_borders(shares: Floats, law: Law, pairs: Floats, tie: float, size: float) -> float:
    """The growth that is added by loops from one cycle type's peak to another's valley."""
    count, paired, own = pair_ends(shares, pairs, tie), 0.0, 0.0
    for k in range(count + len(shares) if count else 0):
        peak, valley, weight = loop_of(shares, pairs, count, k)
        other = valley if is_wider(pairs, peak, valley, 0.0) else peak
        heats = pairs[_PEAK_HEAT, peak], max(pairs[_MOST_HEAT, peak], pairs[_MOST_HEAT, other])
        highest = pairs[HIGH, peak]
        rate = _loop(law, heats, highest, min(pairs[LOW, valley], highest), size)
        if weight > 0.0:
            paired += weight * rate
        elif weight < 0.0:
            own -= weight * rate
    return added_damage(paired, own)


@scalar
def _tip(
    duty: Duty,
    law: Law,
    tables: Tables,
    line: int,
    place: Place,
    first: int,
    weights: Weights,
    size: float,
) -> Tip:
    k, counter, modes = tables.intensities, tables.counter, len(duty.to_trip)
    low, high = tables.moments[line, place[0]], tables.moments[line, place[0] + 1]
    for row in range(len(k)):
        one = other = 0.0
        for j in range(4):
            one += weights[j] * low[row, first + j]
            other += weights[j] * high[row, first + j]
        k[row] = one + place[1] * (other - one)
    # B lies on the face.
    heat, toughness = tables.temperatures[line], tables.toughness[line]
    place = (0, 0.0) if first == AT_B else place
    pairs, rate, most, use = tables.pairs, 0.0, 0.0, 0.0
    for cycle in range(len(duty.shares)):
        start, count = duty.starts[cycle], duty.starts[cycle + 1] - duty.starts[cycle]
        top, bottom, hottest, history = 0, 0, -1e9, counter.history
        for j in range(count):
            mode = duty.modes[start + j]
            history[j] = k[mode] + k[modes + 1 + cycle]
            top = j if history[j] > history[top] else top
            bottom = j if history[j] < history[bottom] else bottom
            hottest = max(hottest, value_at(heat, place, mode))
            at_trip = history[j] + duty.to_trip[mode] * k[modes]
            use = max(use, at_trip / value_at(toughness, place, mode))
        most, loops = max(most, history[top]), 1
        pairs[HIGH, cycle], pairs[LOW, cycle] = history[top], history[bottom]
        pairs[_PEAK_HEAT, cycle] = value_at(heat, place, duty.modes[start + top])
        pairs[_MOST_HEAT, cycle] = hottest
        counter.loops[0, 0], counter.loops[0, 1] = top, bottom
        if duty.rainflow[cycle]:
            loops = count_loops(counter, count, True)
        for loop in range(loops):
            top, bottom = counter.loops[loop, 0], counter.loops[loop, 1]
            heats = value_at(heat, place, duty.modes[start + top]), hottest
            rate += duty.shares[cycle] * _loop(law, heats, history[top], history[bottom], size)
    if len(duty.shares) > 1:
        rate += _across_borders(duty.shares, law, pairs, ROUNDING * most, size)
    return Tip(rate, most, use)


@stage
def tips_of(
    duty: Duty, law: Law, tables: Tables, lines: Floats, to_side: float, crack: Crack
) -> tuple[Tip, Tip]:
    """A and B. A buried flaw's A is its worse end; an anomaly stays round, and has their mean."""
    line, buried = crack.kind, crack.kind == BURIED
    share = min(crack.a / lines[line, at.LENGTH], 1.0)
    place = segment_of(RADII, share) if buried else segment_of(DEPTHS, share)
    weights = weights_of(crack, lines[line], to_side)
    at_a = at_b = Tip(0.0, 0.0, 0.0)
    for first in (AT_A, AT_FAR_END, AT_B):
        if first == AT_FAR_END and not buried:
            continue
        if first == AT_B and (crack.kind == EDGE or (buried and crack.anomaly)):
            break
        own, size = (weights[1], crack.c) if first == AT_B else (weights[0], crack.a)
        tip = _tip(duty, law, tables, line, place, first, own, min(size, crack.a))
        if first == AT_A:
            at_a = tip
        elif first == AT_B:
            at_b = tip
        elif crack.anomaly:
            at_a = at_b = Tip(
                0.5 * (at_a[0] + tip[0]), 0.5 * (at_a[1] + tip[1]), 0.5 * (at_a[2] + tip[2])
            )
        else:
            at_a = Tip(max(at_a[0], tip[0]), max(at_a[1], tip[1]), max(at_a[2], tip[2]))
    return at_a, at_b


@scalar
def ranges_left(crack: Crack, line: Floats) -> int:
    """As bits."""
    kind, a, c, _ = crack
    x, buried = a / line[at.LENGTH], kind == BURIED
    share = c / line[at.BREADTH] * (1.0 if kind == CORNER else 2.0)
    shallow = x <= _SHALLOW and not crack.anomaly
    slender = a > 2.0 * c
    if kind == CORNER:
        # It is the same crack whichever face it is taken from.
        slender = (a < 0.2 * c and x > _SHALLOW) or (c < 0.2 * a and share > _SHALLOW)
    cracked = 0.0 if buried else area_of(kind, a, c) / (line[at.LENGTH] * line[at.BREADTH])
    return (
        at.TOO_DEEP * (x > DEEPEST + 1e-6)
        + at.TOO_WIDE * (kind != EDGE and share > WIDEST and not (shallow or buried))
        + at.TOO_NARROW * (kind != EDGE and slender and not buried)
        + at.LIGAMENT_YIELDS * (line[at.LOAD] > 1.0 - cracked)
        + at.YIELDS_BOTH_WAYS * (a < line[at.REVERSED])
        + at.PLANE_STRESS * (a > line[at.BLIND])
    )
