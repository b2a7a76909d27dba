"""The room in which one thread works on a block of nodes."""

from math import prod
from typing import NamedTuple

import numpy as np

from gtpost_kernels.compiler import Floats
from gtpost_kernels.formulas.borders import room_for_pairs
from gtpost_kernels.formulas.rainflow import Counter, counter_for
from gtpost_kernels.nodal.block import ROWS
from gtpost_kernels.nodal.inputs import Duty, Loads
from gtpost_kernels.records import by_address

# The rows of `Scratch.sums`: the damage of one cycle of the mix, and that of the service record;
# then that of one cycle of the type in hand.
BY_GREATER, BY_LESSER, BY_CRACK, MOST_BY_CRACK, USED_BY_FATIGUE, USED_BY_CRACK = range(6)
OWN_BY_GREATER, OWN_BY_LESSER, OWN_BY_CRACK = range(6, 9)
_SHORTEST_QUEUE = 200


@by_address
class Scratch(NamedTuple):
    block: Floats
    # Each has the shape of one mode of the block, and `extremes` one such for each cycle type.
    extremes: Floats
    sums: Floats
    spare: Floats
    # A column for each loop or node whose life is yet to be found.
    queue: Floats
    counter: Counter
    pairs: Floats


def _zeros(*shape: int) -> Floats:
    """On a cache line, so that no vector straddles two."""
    memory = np.zeros(prod(shape) + 7)
    return memory[-memory.ctypes.data % 64 // 8 :][: prod(shape)].reshape(shape)


def scratch_for(loads: Loads, duty: Duty, width: int) -> Scratch:
    """For blocks of so many nodes."""
    room, types = _zeros(len(loads.steady) + 3, ROWS, width), len(duty.shares)
    counter = counter_for(int(np.diff(duty.starts).max(initial=0)))
    # Each node of a block has room for two entries. The rows stay no power of two apart.
    queue = _zeros(ROWS, max(2 * width + 8, _SHORTEST_QUEUE))
    extremes = _zeros(types, ROWS, width)
    return Scratch(room[2:], extremes, room[0], room[1], queue, counter, room_for_pairs(types))
