"""Rainflow counting (ASTM E1049, §5.4.4 and §5.4.5)."""

from typing import NamedTuple

import numpy as np

from gtpost_kernels.compiling import Floats, Integers, kernel, scalar, stage


class Counter(NamedTuple):
    """A history, room to work, and the loops found: a row of two places in the history for each."""

    history: Floats
    stack: Integers
    loops: Integers
    counts: Floats


def counter_for(length: int) -> Counter:
    places = np.empty((length + 1, 2), dtype=np.int64)
    return Counter(np.empty(length), places[:, 0].copy(), places, np.empty(length + 1))


@scalar
def _record(counter: Counter, found: int, one: int, other: int, count: float) -> int:
    higher = counter.history[one] >= counter.history[other]
    counter.loops[found, 0], counter.loops[found, 1] = (one, other) if higher else (other, one)
    counter.counts[found] = count
    return found + 1


@stage
def count_loops(counter: Counter, length: int, repeating: bool) -> int:
    """How many loops there are. A history that repeats has only whole ones."""
    history, stack = counter.history, counter.stack
    start = height = found = 0
    for place in range(length if repeating else 0):
        start = place if history[place] > history[start] else start
    for step in range(length + repeating):
        place = (start + step) % length
        rise = history[place] - history[stack[height - 1]] if height else 1.0
        if rise == 0.0:
            continue
        if height > 1 and (rise > 0.0) == (history[stack[height - 1]] > history[stack[height - 2]]):
            height -= 1
        stack[height], height = place, height + 1
        while height > 2:
            first, middle = stack[height - 3], stack[height - 2]
            if abs(history[place] - history[middle]) < abs(history[middle] - history[first]):
                break
            if height == 3 and not repeating:
                found = _record(counter, found, first, middle, 0.5)
                stack[0], stack[1], height = middle, place, 2
            else:
                found = _record(counter, found, first, middle, 1.0)
                stack[height - 3], height = place, height - 2
    for level in range(1, height):
        found = _record(counter, found, stack[level - 1], stack[level], 0.5)
    return found


@stage
def minor_loops(counter: Counter, length: int, least_share: float) -> int:
    """Keeps the loops of a repeating history but for the widest, and those that are only noise."""
    found, history, loops = count_loops(counter, length, True), counter.history, counter.loops
    widest, major = 0.0, -1
    for loop in range(found):
        if history[loops[loop, 0]] - history[loops[loop, 1]] > widest:
            widest, major = history[loops[loop, 0]] - history[loops[loop, 1]], loop
    kept = 0
    for loop in range(found):
        top, bottom = loops[loop, 0], loops[loop, 1]
        if loop != major and history[top] - history[bottom] > least_share * widest:
            loops[kept, 0], loops[kept, 1], kept = top, bottom, kept + 1
    return kept


@kernel
def rainflow_loop(counter: Counter, repeating: bool) -> int:
    return count_loops(counter, len(counter.history), repeating)


def rainflow(history: Floats, repeating: bool) -> tuple[Floats, Floats, Floats]:
    """The range, mean and count of each loop."""
    counter = counter_for(len(history))._replace(
        history=np.require(history, np.float64, ["C", "W"])
    )
    found = rainflow_loop(counter, repeating) if len(history) else 0
    top, bottom = counter.history[counter.loops[:found]].T
    return top - bottom, (top + bottom) / 2, counter.counts[:found]
