"""One node, worked in Python by the kernel's own functions, with every value on the way."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gtpost.checks.engine.kernel_inputs import KernelInputs
from gtpost.checks.engine.notch_sites import edges_of, harm
from gtpost.core.mesh import Floats
from gtpost_kernels.formulas.borders import widest_types
from gtpost_kernels.formulas.notches import PLAIN
from gtpost_kernels.nodal import all_nodes, border_loops, cracks, fatigue_loops, strength
from gtpost_kernels.nodal.block import has_loads, load_applied
from gtpost_kernels.nodal.creep import Creep, creep_at, creeps, rupture_rate_in
from gtpost_kernels.nodal.extremes import find_extremes, hottest_of_loop
from gtpost_kernels.nodal.scratch import scratch_for

_QUIET = np.errstate(all="ignore")


class Border(NamedTuple):
    """What the loops across the borders of cycle types add to the damage of a mix."""

    damage: float = 0.0
    # The types that have the peak and the valley of the widest such loop.
    peak: int = 0
    valley: int = 0


class Sites(dict[int, "Node"]):
    """A node at each of its sites. Only one with a concentration factor has more than one."""

    def __init__(self, inputs: KernelInputs, index: int) -> None:
        for site in (PLAIN, *edges_of(inputs.options, np.array([index]))):
            self[site] = Node(inputs, index, site)

    def worst(self, field: str) -> "Node":
        if len(self) == 1:
            return self[PLAIN]
        values = np.array([node.fields[field] for node in self.values()])
        return list(self.values())[int(np.argmax(harm(field, values)))]


class Node:
    """One site of it: by default that of the shortest fatigue life.

    Its values stand in column 0 of `block`.
    """

    def __init__(self, inputs: KernelInputs, index: int, site: int | None = None) -> None:
        if site is None and edges_of(inputs.options, np.array([index])):
            site = Sites(inputs, index).worst("lcf_cycles").site
        self.index = index
        self.site: int = PLAIN if site is None else site
        self.inputs = inputs if self.site == PLAIN else inputs.with_options(site=self.site)
        self.loads, self.duty, self.material, self.options = self.inputs
        scratch = scratch_for(self.loads, self.duty, 1)
        self.block, spare, self._counter = scratch.block, scratch.spare, scratch.counter
        self._modes = np.split(self.duty.modes, self.duty.starts[1:-1])
        self._extremes, self._pairs = scratch.extremes, scratch.pairs
        with np.errstate(all="ignore"):
            all_nodes.load_block(
                self.loads, self.material, self.options, np.array([index]), self.block, spare
            )
            for cycle, found in enumerate(self._extremes):
                find_extremes(self.block, self._modes[cycle], 1, found)
        self.required_creep_margin = self.loads.required_creep_margin[index]

    @cached_property
    @_QUIET
    def fields(self) -> dict[str, np.float64]:
        """All that the kernel finds at this site."""
        out, governing = all_nodes.room_for_results(1, all_nodes.OPTIONAL_FIELDS)
        for values in out:
            values[0] = np.nan
        scratch = scratch_for(self.loads, self.duty, 1)
        all_nodes.assess_in_python(
            *self.inputs.column(self.index), np.array([0]), scratch, out, governing
        )
        return {name: values[0] for name, values in out._asdict().items()}

    @cached_property
    @_QUIET
    def applied(self) -> dict[int, Floats]:
        """By each steady mode that has other loads: those with rotation, as a mode of `block`."""
        found = {}
        for mode in np.flatnonzero(self.loads.steady).tolist():
            if self.options and has_loads(self.options, mode):
                found[mode] = np.zeros_like(self.block[0])
                load_applied(self.loads, self.options, mode, np.array([self.index]), found[mode])
        return found

    @cached_property
    @_QUIET
    def strength(self) -> strength.Strength:
        return strength.strength_at(self.loads, self.block, 0)

    @cached_property
    @_QUIET
    def creep(self) -> Creep:
        return creep_at(*self.inputs, self.block, 0, self.index, self.required_creep_margin)

    @_QUIET
    def creep_rates(self, factor: float) -> dict[int, tuple[float, float]]:
        """By mode that creeps: its share of the service life, and the life that an hour uses.

        The mode that does the most damage comes first.
        """
        rates = {
            mode: rupture_rate_in(
                self.material, self.options, self.block, mode, 0, self.index, factor
            )
            for mode in range(len(self.loads.held))
            if creeps(self.loads, self.material, self.block, mode, 0)
        }
        shares = np.append(np.zeros(len(self.loads.held)), 1.0)
        if self.options is not None and len(self.options.time_shares):
            shares = self.options.time_shares[0].copy()
        if steady := [mode for mode in rates if self.loads.steady[mode]]:
            shares[max(steady, key=rates.__getitem__)] += shares[-1]
        found = {mode: (float(shares[mode]), rates[mode]) for mode in rates if shares[mode]}
        return dict(sorted(found.items(), key=lambda each: -each[1][0] * each[1][1]))

    @cached_property
    @_QUIET
    def critical_crack(self) -> tuple[int, float]:
        return cracks.critical_crack_at(self.loads, self.block, 0)

    @_QUIET
    def fatigue(self, cycle: int) -> fatigue_loops.Fatigue:
        return fatigue_loops.fatigue_at(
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
    def minor_loops(self, cycle: int) -> list[fatigue_loops.Loop]:
        modes, found = self._modes[cycle], []
        for k in range(self.fatigue(cycle).minor_count):
            top, bottom = modes[self._counter.loops[k]]
            hottest = hottest_of_loop(self.block, modes, 0, self._counter, k)
            found.append(
                fatigue_loops.loop_at(*self.inputs[1:], self.block, 0, top, bottom, hottest, np.nan)
            )
        return found

    @_QUIET
    def lives(self, of: fatigue_loops.Loop, mode: int) -> tuple[float, float, float]:
        """A loop's equivalent range, and its cycles by each factor, with a mode's properties."""
        return fatigue_loops.lives_at(*self.inputs[1:], self.block, mode, 0, of.strain, of.mean)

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

    @_QUIET
    def fatigue_border(self, weights: Floats) -> Border:
        """`weights` has the cycles of each type."""
        added = border_loops.added_by_fatigue(
            *self.inputs[1:], self.block, 0, self._extremes, weights, self._pairs
        )
        damage = added[self.lesser_rule]
        return Border(damage, *widest_types(self._pairs)) if damage else Border()

    @_QUIET
    def border_loop(self) -> fatigue_loops.Loop | None:
        """The widest loop of the planned mix that spans two cycle types, if one adds damage."""
        if not (border := self.fatigue_border(self.duty.shares)).damage:
            return None
        modes = border_loops.fatigue_modes(
            self.options, self.block, 0, self._extremes, self._pairs, border.peak, border.valley
        )
        return fatigue_loops.loop_at(*self.inputs[1:], self.block, 0, *modes, np.nan)

    @_QUIET
    def crack_border(self, weights: Floats, final_depth: float | None = None) -> Border:
        final = self.critical_crack[1] if final_depth is None else final_depth
        depths = np.float64(self.duty.initial_crack), np.float64(final)
        damage = border_loops.added_by_growth(
            self.duty, self.material, self.block, 0, self._extremes, weights, self._pairs, depths
        )
        return Border(damage, *widest_types(self._pairs)) if damage else Border()

    def crack_damage(self, final_depth: float) -> float:
        """That of one cycle of the planned mix, for a crack that grows to this depth."""
        shares = self.duty.shares
        own = sum(share * self.cracking(k, final_depth).damage for k, share in enumerate(shares))
        return float(own + self.crack_border(shares, final_depth).damage)
