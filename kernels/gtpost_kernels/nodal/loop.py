"""The loop over the nodes, and the sum of the damage of all cycle types (§4.6)."""

from collections.abc import Collection, Iterator
from math import inf, nan

import numpy as np

from gtpost_kernels.compiling import Floats, Integers, kernel, scalar, stage
from gtpost_kernels.creep import cycles_with_creep
from gtpost_kernels.material import MaterialTables
from gtpost_kernels.nodal import block as blocks
from gtpost_kernels.nodal.cracks import cracking_at, critical_crack_at
from gtpost_kernels.nodal.creeping import add_creep
from gtpost_kernels.nodal.inputs import Duty, GoverningModes, Loads, NodalFields, Options
from gtpost_kernels.nodal.loops import fatigue_at
from gtpost_kernels.nodal.strength import add_strength, add_vibration
from gtpost_kernels.rainflow import Counter, counter_for
from gtpost_kernels.stress import tresca
from gtpost_kernels.threads import in_chunks

OPTIONAL_FIELDS = ("lcf_cycles_greater", "hcf_margin", "used_life", "remaining_cycles")


@scalar
def _inverse(damage: float) -> float:
    return inf if damage == 0.0 else 1.0 / damage


@scalar
def _times(count: float, damage: float) -> float:
    """No cycles do no damage, even of a kind that would break the part at once."""
    return count * damage if count > 0.0 else 0.0


@stage
def _add_fatigue(
    loads: Loads,
    duty: Duty,
    material: MaterialTables,
    options: Options | None,
    nodes: Integers,
    block: Floats,
    counter: Counter,
    used: Floats,
    out: NodalFields,
    governing: GoverningModes,
) -> None:
    for j in range(len(nodes)):
        node = nodes[j]
        by_greater = by_lesser = stress_range = tensor_range = strain = used[j] = 0.0
        for cycle in range(len(duty.shares)):
            found = fatigue_at(loads, duty, material, options, block, j, node, cycle, counter)
            by_greater += duty.shares[cycle] * found.damage_by_greater
            by_lesser += duty.shares[cycle] * found.damage_by_lesser
            stress_range = max(stress_range, found.stress_range)
            tensor_range = max(tensor_range, found.tensor_range)
            if not found.major.equivalent_strain < strain:
                strain, governing.lcf_cycles[node] = (
                    found.major.equivalent_strain,
                    found.major.hotter,
                )
            if options is not None and len(options.cycles_run):
                damage = found.damage_by_lesser if options.lesser_rule else found.damage_by_greater
                used[j] += _times(options.cycles_run[cycle], damage)
        out.stress_range[node], out.tensor_range[node] = stress_range, tensor_range
        out.strain_range[node] = strain
        out.lcf_cycles[node], out.lcf_cycles_lesser[node] = (
            _inverse(by_greater),
            _inverse(by_lesser),
        )
        if options is not None and options.lesser_rule:
            out.lcf_cycles_greater[node] = out.lcf_cycles[node]
            out.lcf_cycles[node] = out.lcf_cycles_lesser[node]


@stage
def _add_cracks(
    loads: Loads,
    duty: Duty,
    material: MaterialTables,
    options: Options | None,
    nodes: Integers,
    block: Floats,
    counter: Counter,
    used: Floats,
    out: NodalFields,
    governing: GoverningModes,
) -> None:
    for j in range(len(nodes)):
        node, critical = nodes[j], critical_crack_at(loads, material, block, j)[1]
        depths = duty.initial_crack, critical
        if options is not None and options.crack_spans.shape[1]:
            depths = options.crack_spans[0, node], min(options.crack_spans[1, node], critical)
        damage, most, used[j] = 0.0, -1.0, 0.0
        for cycle in range(len(duty.shares)):
            found = cracking_at(duty, material, options, block, j, cycle, depths, counter)
            damage += duty.shares[cycle] * found.damage
            if duty.shares[cycle] * found.damage > most:
                most, governing.crack_cycles[node] = (
                    duty.shares[cycle] * found.damage,
                    found.major.mode,
                )
            if options is not None and len(options.cycles_run):
                used[j] += _times(options.cycles_run[cycle], found.damage)
        if options is not None and len(options.crack_gains):
            gain = options.crack_gains[node]
            damage, used[j] = damage / gain, used[j] / gain if used[j] else 0.0
        out.critical_crack[node], out.crack_cycles[node] = critical, _inverse(damage)


@scalar
def with_creep(cycles: float, cycle_hours: float, rupture_hours: float) -> float:
    """`rupture_hours` is NaN where creep does not apply."""
    return cycles_with_creep(cycles, cycle_hours, rupture_hours) if rupture_hours >= 0.0 else cycles


@scalar
def cycles_left(used: float, cycles: float) -> float:
    """Of a life of so many cycles, once a share of it is used."""
    return (1.0 - used) * cycles if used < 1.0 else 0.0


@stage
def _add_life(
    duty: Duty, options: Options | None, nodes: Integers, used: Floats, out: NodalFields
) -> None:
    for j in range(len(nodes)):
        node = nodes[j]
        hours = out.rupture_hours[node]
        by_fatigue = with_creep(out.lcf_cycles[node], duty.cycle_hours, hours)
        by_crack = with_creep(out.crack_cycles[node], duty.cycle_hours, hours)
        out.allowed_cycles[node] = min(by_fatigue, by_crack)
        if options is not None and len(options.cycles_run):
            by_creep = _times(options.hours_run, 1.0 / hours) if hours >= 0.0 else 0.0
            out.used_life[node] = max(used[0, j], used[1, j]) + by_creep
            out.remaining_cycles[node] = min(
                cycles_left(used[0, j] + by_creep, by_fatigue),
                cycles_left(used[1, j] + by_creep, by_crack),
            )


@stage
def load_block(
    loads: Loads,
    material: MaterialTables,
    options: Options | None,
    nodes: Integers,
    block: Floats,
    spare: Floats,
) -> None:
    """Leaves the Tresca and von Mises stress of the mesh's mechanical field in `spare`."""
    blocks.load_mechanical(loads, nodes, block)
    for mode in range(len(loads.steady)):
        blocks.load_mode(loads, material, options, mode, nodes, block, spare)
    for j in range(len(nodes)):
        spare[0, j] = tresca(blocks.principal_in(block, len(block) - 1, j))
        spare[1, j] = abs(block[-1, blocks.SIGNED, j])
    if options is not None:
        blocks.concentrate(options, nodes, block[-1])
        blocks.find_invariants(block[-1], len(nodes))


@kernel
def assess_nodes_loop(
    loads: Loads,
    duty: Duty,
    material: MaterialTables,
    options: Options | None,
    chunk: Integers,
    block: Floats,
    spare: Floats,
    counter: Counter,
    out: NodalFields,
    governing: GoverningModes,
) -> None:
    for start in range(0, len(chunk), spare.shape[1]):
        nodes = chunk[start : start + spare.shape[1]]
        load_block(loads, material, options, nodes, block, spare)
        for j in range(len(nodes)):
            out.tresca[nodes[j]], out.von_mises[nodes[j]] = spare[0, j], spare[1, j]
        add_strength(loads, material, options, nodes, block, out, governing)
        add_creep(loads, duty, material, options, nodes, block, out, governing)
        if options is not None:
            add_vibration(loads, material, options, nodes, block, out, governing)
        if len(duty.shares):
            _add_fatigue(
                loads, duty, material, options, nodes, block, counter, spare[0], out, governing
            )
            _add_cracks(
                loads, duty, material, options, nodes, block, counter, spare[1], out, governing
            )
            _add_life(duty, options, nodes, spare, out)


def scratch_for(loads: Loads, duty: Duty, width: int) -> tuple[Floats, Floats, Counter]:
    """A block of so many nodes, room for one more mode, and a counter for the longest cycle."""
    room = np.empty((len(loads.steady) + 2, blocks.ROWS, width))
    return room[1:], room[0], counter_for(int(np.diff(duty.starts).max(initial=0)))


def blank_results(count: int, optional: Collection[str]) -> tuple[NodalFields, GoverningModes]:
    def size(name: str) -> int:
        return count if name not in OPTIONAL_FIELDS or name in optional else 0

    return (
        NodalFields(*(np.full(size(name), nan) for name in NodalFields._fields)),
        GoverningModes(*(np.zeros(size(name), dtype=np.int32) for name in GoverningModes._fields)),
    )


def assess_nodes(
    loads: Loads,
    duty: Duty,
    material: MaterialTables,
    options: Options | None,
    nodes: Integers,
    out: NodalFields,
    governing: GoverningModes,
) -> Iterator[int]:
    """Fills the results at `nodes`, which rise, yielding how many more are done as it goes.

    A field that needs a missing (NaN) input holds no meaningful value: the caller must blank it.
    """
    modes = len(loads.steady)
    width = 64 if modes <= 200 else 8

    def work(start: int, stop: int) -> int:
        scratch, chunk = scratch_for(loads, duty, width), nodes[start:stop]
        assess_nodes_loop(loads, duty, material, options, chunk, *scratch, out, governing)
        return stop - start

    return in_chunks(work, len(nodes), 1 << 13 if modes <= 200 else 1 << 8)
