"""The loop over the nodes, and the sum of the damage of all cycle types (§4.6)."""

from collections.abc import Callable, Collection, Iterator, Sequence
from functools import partial
from typing import Any

import numba
import numpy as np

from gtpost_kernels.compiler import Floats, Integers, kernel, scalar, side_by_side, stage, step
from gtpost_kernels.formulas.creep import cycles_with_creep
from gtpost_kernels.formulas.material_tables import MaterialTables
from gtpost_kernels.formulas.notches import PLAIN
from gtpost_kernels.formulas.stress import tresca
from gtpost_kernels.nodal import block as blocks
from gtpost_kernels.nodal.border_sums import add_border_loops
from gtpost_kernels.nodal.crack_sums import sum_growth
from gtpost_kernels.nodal.creep_sums import add_creep
from gtpost_kernels.nodal.extremes import PEAK, find_extremes
from gtpost_kernels.nodal.fatigue_sums import sum_fatigue
from gtpost_kernels.nodal.inputs import (
    Duty,
    GoverningModes,
    Loads,
    NodalFields,
    Options,
    options_in_use,
)
from gtpost_kernels.nodal.scratch import (
    BY_CRACK,
    BY_GREATER,
    BY_LESSER,
    MOST_BY_CRACK,
    OWN_BY_CRACK,
    OWN_BY_GREATER,
    OWN_BY_LESSER,
    USED_BY_CRACK,
    USED_BY_FATIGUE,
    Scratch,
    scratch_for,
)
from gtpost_kernels.nodal.strength import add_other_loads, add_strength, add_vibration
from gtpost_kernels.second_compiler import compile_all
from gtpost_kernels.steps import address_of, call_at
from gtpost_kernels.threads import in_chunks

Plan = list[tuple[Any, Options | None, int]]

OPTIONAL_FIELDS = ("lcf_cycles_greater", "hcf_margin", "used_life", "remaining_cycles")


@scalar
def _times(count: float, damage: float) -> float:
    """No cycles do no damage, even of a kind that would break the part at once."""
    return count * damage if count > 0.0 else 0.0


@step
def _add_fatigue(
    loads: Loads,
    duty: Duty,
    material: MaterialTables,
    options: Options | None,
    nodes: Integers,
    cycle: int,
    scratch: Scratch,
    out: NodalFields,
    governing: GoverningModes,
) -> None:
    sum_fatigue(loads, duty, material, options, nodes, cycle, scratch, out, governing)
    sums, share = scratch.sums, duty.shares[cycle]
    for j in side_by_side(len(nodes)):
        sums[BY_GREATER, j] += share * sums[OWN_BY_GREATER, j]
        sums[BY_LESSER, j] += share * sums[OWN_BY_LESSER, j]
        if options is not None and len(options.cycles_run):
            damage = sums[OWN_BY_LESSER if options.lesser_rule else OWN_BY_GREATER, j]
            sums[USED_BY_FATIGUE, j] += _times(options.cycles_run[cycle], damage)


@step
def _add_cracks(
    loads: Loads,
    duty: Duty,
    material: MaterialTables,
    options: Options | None,
    nodes: Integers,
    cycle: int,
    scratch: Scratch,
    out: NodalFields,
    governing: GoverningModes,
) -> None:
    sum_growth(loads, duty, material, options, nodes, cycle, scratch, out)
    sums = scratch.sums
    for j in range(len(nodes)):
        own = duty.crack_factor * sums[OWN_BY_CRACK, j]
        damage = _times(duty.shares[cycle], own)
        sums[BY_CRACK, j] += damage
        if cycle == 0 or damage > sums[MOST_BY_CRACK, j]:
            sums[MOST_BY_CRACK, j] = damage
            governing.crack_cycles[nodes[j]] = int(scratch.extremes[cycle, PEAK, j])
        if options is not None and len(options.cycles_run):
            sums[USED_BY_CRACK, j] += _times(options.cycles_run[cycle], own)


@scalar
def with_creep(cycles: float, cycle_hours: float, rupture_hours: float) -> float:
    """`rupture_hours` is NaN where creep does not apply."""
    return cycles_with_creep(cycles, cycle_hours, rupture_hours) if rupture_hours >= 0.0 else cycles


@scalar
def cycles_left(used: float, cycles: float) -> float:
    """Of a life of so many cycles, once a share of it is used."""
    return (1.0 - used) * cycles if used < 1.0 else 0.0


@step
def _add_life(
    loads: Loads,
    duty: Duty,
    material: MaterialTables,
    options: Options | None,
    nodes: Integers,
    cycle: int,
    scratch: Scratch,
    out: NodalFields,
    governing: GoverningModes,
) -> None:
    sums = scratch.sums
    for j in range(len(nodes)):
        node = np.uint64(nodes[j])
        per_cycle, recorded = sums[BY_CRACK, j], sums[USED_BY_CRACK, j]
        taken = recorded
        if options is not None and options.crack_steps.shape[1]:
            steps = options.crack_steps
            # A notch that the mesh leaves out has no gradient in the mesh either.
            if steps[0, node] >= 0.0 and (options.site == PLAIN or options.steps_at_notches):
                per_cycle, recorded, taken = steps[0, node], steps[1, node], steps[2, node]
        lcf, crack, hours = 1.0 / sums[BY_GREATER, j], 1.0 / per_cycle, out.rupture_hours[node]
        out.lcf_cycles_lesser[node] = 1.0 / sums[BY_LESSER, j]
        if options is not None and options.lesser_rule:
            out.lcf_cycles_greater[node], lcf = lcf, out.lcf_cycles_lesser[node]
        out.lcf_cycles[node], out.crack_cycles[node] = lcf, crack
        out.allowed_cycles[node] = with_creep(min(lcf, crack), duty.cycle_hours, hours)
        if options is not None and len(options.cycles_run):
            by_creep = _times(options.hours_run, 1.0 / hours) if hours >= 0.0 else 0.0
            by_fatigue = sums[USED_BY_FATIGUE, j] + by_creep
            out.used_life[node] = max(by_fatigue, recorded + by_creep)
            out.remaining_cycles[node] = min(
                cycles_left(by_fatigue, with_creep(lcf, duty.cycle_hours, hours)),
                cycles_left(taken + by_creep, with_creep(crack, duty.cycle_hours, hours)),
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
    for j in side_by_side(len(nodes)):
        spare[0, j] = tresca(blocks.principal_in(block, len(block) - 1, j))
        spare[1, j] = abs(block[-1, blocks.SIGNED, j])
    if options is not None:
        blocks.concentrate(options, nodes, block[-1])
        blocks.find_invariants(block[-1], len(nodes))


@step
def _load(
    loads: Loads,
    duty: Duty,
    material: MaterialTables,
    options: Options | None,
    nodes: Integers,
    cycle: int,
    scratch: Scratch,
    out: NodalFields,
    governing: GoverningModes,
) -> None:
    sums = scratch.sums
    load_block(loads, material, options, nodes, scratch.block, sums)
    for j in range(len(nodes)):
        out.tresca[nodes[j]], out.von_mises[nodes[j]] = sums[0, j], sums[1, j]
    for row in range(USED_BY_CRACK + 1):
        for j in range(len(nodes)):
            sums[row, j] = 0.0


@step
def _add_strength(
    loads: Loads,
    duty: Duty,
    material: MaterialTables,
    options: Options | None,
    nodes: Integers,
    cycle: int,
    scratch: Scratch,
    out: NodalFields,
    governing: GoverningModes,
) -> None:
    add_strength(loads, material, options, nodes, scratch.block, scratch.spare, out, governing)


@step
def _add_creep(
    loads: Loads,
    duty: Duty,
    material: MaterialTables,
    options: Options | None,
    nodes: Integers,
    cycle: int,
    scratch: Scratch,
    out: NodalFields,
    governing: GoverningModes,
) -> None:
    add_creep(loads, duty, material, options, nodes, scratch, out, governing)


@step
def _add_other_loads(
    loads: Loads,
    duty: Duty,
    material: MaterialTables,
    options: Options,
    nodes: Integers,
    cycle: int,
    scratch: Scratch,
    out: NodalFields,
    governing: GoverningModes,
) -> None:
    add_other_loads(loads, options, nodes, scratch.block, scratch.spare, out, governing)


@step
def _add_vibration(
    loads: Loads,
    duty: Duty,
    material: MaterialTables,
    options: Options,
    nodes: Integers,
    cycle: int,
    scratch: Scratch,
    out: NodalFields,
    governing: GoverningModes,
) -> None:
    add_vibration(loads, material, options, nodes, scratch.block, out, governing)


@step
def _find_extremes(
    loads: Loads,
    duty: Duty,
    material: MaterialTables,
    options: Options | None,
    nodes: Integers,
    cycle: int,
    scratch: Scratch,
    out: NodalFields,
    governing: GoverningModes,
) -> None:
    modes = duty.modes[duty.starts[cycle] : duty.starts[cycle + 1]]
    find_extremes(scratch.block, modes, len(nodes), scratch.extremes[cycle])


def plan_for(duty: Duty, options: Options | None) -> Plan:
    """The steps that a block goes through: each with the options, if it needs them, and a cycle."""
    used = options_in_use(options)

    def having(*names: str) -> Options | None:
        return options if used.intersection(names) else None

    plan: Plan = [
        (_load, having("site"), 0),
        (_add_strength, having("neuber"), 0),
        (_add_creep, having("relaxed", "time_shares"), 0),
    ]
    if having("applied"):
        plan.append((_add_other_loads, options, 0))
    if having("amplitude"):
        plan.append((_add_vibration, options, 0))
    of_fatigue = having(
        *("tensor_range", "strain_intensity", "lesser_rule", "neuber", "life_curve"),
        *("rainflow", "strain_rows", "cycles_run"),
    )
    for cycle in range(len(duty.shares)):
        plan.append((_find_extremes, None, cycle))
        plan.append((_add_fatigue, of_fatigue, cycle))
        plan.append((_add_cracks, having("crack_spans", "rainflow", "cycles_run"), cycle))
    if len(duty.shares) > 1:
        plan.append((add_border_loops, of_fatigue or having("crack_spans"), 0))
    return [*plan, (_add_life, having("crack_steps", "lesser_rule", "cycles_run"), 0)]


@kernel
def _follow_plan(
    plan: Integers,
    loads: Loads,
    duty: Duty,
    material: MaterialTables,
    options: Options | None,
    chunk: Integers,
    scratch: Scratch,
    out: NodalFields,
    governing: GoverningModes,
) -> None:
    """`plan` has a row for each step: its address, and its cycle."""
    width = scratch.sums.shape[1]
    for start in range(0, len(chunk), width):
        nodes = chunk[start : start + width]
        for k in range(len(plan)):
            given = loads, duty, material, options, nodes, plan[k, 1], scratch, out, governing
            call_at(plan[k, 0], given)


def _loop_for(plan: Plan, sample: tuple[Any, ...]) -> Callable[..., None]:
    """`sample` has the types of a step's arguments."""
    if numba.config.DISABLE_JIT:
        return assess_in_python
    full = tuple(map(numba.typeof, sample))
    plain = (*full[:3], numba.typeof(None), *full[4:])
    steps = [(each, full if options else plain) for each, options, _ in plan]
    loop = _follow_plan, (numba.int64[:, ::1], *full[:5], *full[6:])
    # The slowest to compile stand at the two ends, from which the two compilers work.
    places: dict[Any, int] = {_load: -3, _add_cracks: -2, _add_creep: -1}
    places |= {_add_strength: 1, _find_extremes: 2, _add_fatigue: 3}
    compile_all(sorted([*steps, loop], key=lambda job: places.get(job[0], 0)))
    rows = [(address_of(*job), cycle) for job, (_, _, cycle) in zip(steps, plan, strict=True)]
    return partial(_follow_plan, np.array(rows, dtype=np.int64))


def assess_in_python(
    loads: Loads,
    duty: Duty,
    material: MaterialTables,
    options: Options | None,
    nodes: Integers,
    scratch: Scratch,
    out: NodalFields,
    governing: GoverningModes,
) -> None:
    """With no compiler. Every step gets the options, whether it needs them or not."""
    width = scratch.sums.shape[1]
    for start in range(0, len(nodes), width):
        own = nodes[start : start + width]
        for each, _, cycle in plan_for(duty, options):
            in_python = vars(each).get("py_func", each)
            in_python(loads, duty, material, options, own, cycle, scratch, out, governing)


def room_for_results(count: int, optional: Collection[str]) -> tuple[NodalFields, GoverningModes]:
    def rows(names: Sequence[str], room: Callable[..., Any], kind: type) -> list[Any]:
        # Of one table: the system hands a large one out in large pages, which is far quicker.
        wanted = [name for name in names if name not in OPTIONAL_FIELDS or name in optional]
        table = dict(zip(wanted, room((len(wanted), count), kind), strict=True))
        return [table.get(name, room(0, kind)) for name in names]

    return (
        NodalFields(*rows(NodalFields._fields, np.empty, np.float64)),
        GoverningModes(*rows(GoverningModes._fields, np.zeros, np.int32)),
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

    A field that needs a missing (NaN) input, or cycles where there are none, holds no meaningful
    value: the caller must blank it.
    """
    # A block fits the second-level cache. Its rows are no power of two apart, or they would clash.
    width = 8 * min(max(400 // len(loads.steady), 1), 33)
    nodes = np.require(nodes, np.int64, ["C", "W"])
    sample = loads, duty, material, options, nodes, 0, scratch_for(loads, duty, 1), out, governing
    loop = _loop_for(plan_for(duty, options), sample)

    def work(start: int, stop: int) -> int:
        scratch, chunk = scratch_for(loads, duty, width), nodes[start:stop]
        loop(loads, duty, material, options, chunk, scratch, out, governing)
        return stop - start

    return in_chunks(work, len(nodes), 64 * width)
