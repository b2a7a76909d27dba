"""The loops that cycle types form across their borders, when one follows another.

In a joined history, rainflow counting closes the highest peak with the lowest valley, whichever
types they belong to. That loop occurs as often as the rarer of the two types. The next highest
and next lowest of what is left then close each other, and so on.
"""

import numpy as np

from gtpost_kernels.compiler import Floats, scalar

# The rows of a table of pairs. The caller fills HIGH and LOW, with a column for each type. The
# next three have a column for each pair.
HIGH, LOW, PEAK_TYPE, VALLEY_TYPE, WEIGHT, _PEAKS_LEFT, _VALLEYS_LEFT = range(7)
# Rows in which a caller may keep more of each type.
SPARE = 7


def room_for_pairs(types: int) -> Floats:
    return np.zeros((SPARE + 2, 2 * types))


@scalar
def is_wider(pairs: Floats, peak: int, valley: int, tie: float) -> bool:
    """Whether one type's peak and another's valley span more than either type does."""
    higher: bool = pairs[HIGH, peak] > pairs[HIGH, valley] + tie
    lower: bool = pairs[LOW, valley] < pairs[LOW, peak] - tie
    return higher and lower


@scalar
def pair_ends(weights: Floats, pairs: Floats, tie: float) -> int:
    """Fill in the pairs, the widest first, and return their count: 0 if none is new."""
    types, count, any_wider = len(weights), 0, False
    for k in range(types):
        pairs[_PEAKS_LEFT, k] = pairs[_VALLEYS_LEFT, k] = weights[k]
    while True:
        peak = valley = -1
        for k in range(types):
            if pairs[_PEAKS_LEFT, k] > 0.0 and (peak < 0 or pairs[HIGH, k] > pairs[HIGH, peak]):
                peak = k
            if pairs[_VALLEYS_LEFT, k] > 0.0 and (valley < 0 or pairs[LOW, k] < pairs[LOW, valley]):
                valley = k
        if peak < 0 or valley < 0:
            return count if any_wider else 0
        weight = min(pairs[_PEAKS_LEFT, peak], pairs[_VALLEYS_LEFT, valley])
        pairs[_PEAKS_LEFT, peak] -= weight
        pairs[_VALLEYS_LEFT, valley] -= weight
        any_wider |= is_wider(pairs, peak, valley, tie)
        # With an end in common, the loop is one type's own.
        if abs(pairs[LOW, valley] - pairs[LOW, peak]) <= tie:
            valley = peak
        elif abs(pairs[HIGH, valley] - pairs[HIGH, peak]) <= tie:
            peak = valley
        pairs[PEAK_TYPE, count], pairs[VALLEY_TYPE, count] = peak, valley
        pairs[WEIGHT, count], count = weight, count + 1


@scalar
def loop_of(weights: Floats, pairs: Floats, count: int, k: int) -> tuple[int, int, float]:
    """The types of a loop's peak and valley, and the weight with which it changes the damage.

    The pairs come first, and add theirs. Each type's own largest loop follows, and is taken off.
    """
    if k < count:
        return int(pairs[PEAK_TYPE, k]), int(pairs[VALLEY_TYPE, k]), pairs[WEIGHT, k]
    return k - count, k - count, -weights[k - count]


@scalar
def added_damage(paired: float, own: float) -> float:
    """The order of the types is not known, so joining them never gives a credit."""
    return paired - own if paired > own else 0.0


@scalar
def widest_types(pairs: Floats) -> tuple[int, int]:
    """The types of the peak and the valley of the widest new loop. `pair_ends` has found one."""
    k = 0
    while not is_wider(pairs, int(pairs[PEAK_TYPE, k]), int(pairs[VALLEY_TYPE, k]), 0.0):
        k += 1
    return int(pairs[PEAK_TYPE, k]), int(pairs[VALLEY_TYPE, k])
