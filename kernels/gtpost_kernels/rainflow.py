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
    stack, loops = (np.empty(shape, dtype=np.int64) for shape in (length + 1, (length + 1, 2)))
    return Counter(np.empty(length), stack, loops, np.empty(length + 1))


@scalar
def _record(counter: Counter, found: int, one: int, other: int, count: float) -> int:
    higher = counter.history[one] >= counter.history[other]
    counter.loops[found, 0], counter.loops[found, 1] = (one, other) if higher else (other, one)
    counter.counts[found] = count
    return found + 1


@scalar
def _reversals(history: Floats, length: int, start: int, steps: int, out: Integers) -> int:
    """With no branch on the data, which the processor could not predict."""
    out[0], last, count, direction = start, history[start], 0, 0
    for step in range(start + 1, start + steps):
        place = step - length if step >= length else step
        turn = int(history[place] > last) - int(history[place] < last)
        count += (turn != 0) & (turn != direction)
        out[count] = place if turn else out[count]
        last, direction = history[place], turn if turn else direction
    return count + 1


@stage
def count_loops(counter: Counter, length: int, repeating: bool) -> int:
    """How many loops there are. A history that repeats has only whole ones."""
    history, stack = counter.history, counter.stack
    start = height = found = 0
    for place in range(length if repeating else 0):
        start = place if history[place] > history[start] else start
    # The stack grows over the reversals that it has already taken.
    for step in range(_reversals(history, length, start, length + repeating, stack)):
        place = stack[step]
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
