"""One node, worked in Python by the kernel's own functions, with every value on the way."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from gtpost.checks.kernel_inputs import KernelInputs
from gtpost_kernels.nodal import cracks, creeping, loop, loops, strength
from gtpost_kernels.nodal.extremes import find_extremes

_QUIET = np.errstate(all="ignore")


class Node:
    """Its values stand in column 0 of `block`."""

    def __init__(self, inputs: KernelInputs, index: int) -> None:
        self.loads, self.duty, self.material, self.options = self.inputs = inputs
        self.index = index
        self.block, _, spare, self._counter = loop.scratch_for(self.loads, self.duty, 1)
        self._modes = np.split(self.duty.modes, self.duty.starts[1:-1])
        self._extremes = np.zeros((len(self.duty.shares), *spare.shape))
        with np.errstate(all="ignore"):
            loop.load_block(
                self.loads, self.material, self.options, np.array([index]), self.block, spare
            )
            for cycle, found in enumerate(self._extremes):
                find_extremes(self.block, self._modes[cycle], 1, found)
        self.required_creep_margin = self.loads.required_creep_margin[index]

    @cached_property
    @_QUIET
    def strength(self) -> strength.Strength:
        return strength.strength_at(self.loads, self.block, 0)

    @cached_property
    @_QUIET
    def creep(self) -> creeping.Creep:
        return creeping.creep_at(*self.inputs, self.block, 0, self.required_creep_margin)

    @cached_property
    @_QUIET
    def critical_crack(self) -> tuple[int, float]:
        return cracks.critical_crack_at(self.loads, self.block, 0)

    @_QUIET
    def fatigue(self, cycle: int) -> loops.Fatigue:
        return loops.fatigue_at(
            *self.inputs, self.block, 0, self.index, cycle, self._extremes[cycle], self._counter
        )

    def fatigue_damage(self, cycle: int) -> float:
        found = self.fatigue(cycle)
        return found.damage_by_lesser if self.lesser_rule else found.damage_by_greater

    @property
    def lesser_rule(self) -> bool:
        return bool(self.options and self.options.lesser_rule)

    @property
    def life_rule(self) -> Callable[[float, float], float]:
        """Chooses between a loop's life by the factor on life and by that on strain."""
        return min if self.lesser_rule else max

    @cached_property
    def worst_cycle(self) -> int:
        """The cycle type that does the most fatigue damage in the mix."""
        shares = self.duty.shares
        return max(range(len(shares)), key=lambda k: shares[k] * self.fatigue_damage(k))

    @_QUIET
    def minor_loops(self, cycle: int) -> list[loops.Loop]:
        count = self.fatigue(cycle).minor_count
        modes = self._modes[cycle][self._counter.loops[:count]]
        return [
            loops.loop_at(
                self.duty, self.material, self.options, self.block, 0, top, bottom, np.nan
            )
            for top, bottom in modes
        ]

    @_QUIET
    def cracking(self, cycle: int, final_depth: float | None = None) -> cracks.Cracking:
        final = self.critical_crack[1] if final_depth is None else final_depth
        depths = np.float64(self.duty.initial_crack), np.float64(final)
        return cracks.cracking_at(
            self.duty,
            self.material,
            self.options,
            self.block,
            0,
            cycle,
            depths,
            self._extremes[cycle],
            self._counter,
        )
