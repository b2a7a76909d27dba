"""A table of speed that shows more of a transient than its sets do."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from gtpost.core import units
from gtpost.core.verdicts import Doubt
from gtpost.doubts.evidence import Evidence, Raised, Reading
from gtpost.doubts.kinds.speeds import AT_SPEED, STOPPED
from gtpost.language import say
from gtpost.materials.material import ROOM_TEMPERATURE
from gtpost.model.fields.set_choice import SECONDS_AN_HOUR
from gtpost.model.fields.spare_sets import WARMER
from gtpost.model.loading import Cycle
from gtpost.model.model import Model
from gtpost.model.speed_tables import SpeedTable

# With this share of its rise in temperature, the surface is past its thermal shock. It is our own.
_HEATED = 0.9


def of_inputs(evidence: Evidence) -> Iterator[Raised]:
    for index, cycle in enumerate(evidence.loading.cycles):
        if table := evidence.provenance.speed_tables.get(cycle.name):
            yield from _of_a_table(evidence, index, cycle, SpeedTable(*table))
            yield from _start_not_stored(evidence, cycle, SpeedTable(*table))


def _of_a_table(
    evidence: Evidence, index: int, cycle: Cycle, table: SpeedTable
) -> Iterator[Raised]:
    """Only the transient's own sets count: another mode at speed does not set their clock right."""
    own, (hours, top) = cycle.modes[-len(cycle.times) :], table.top
    speeds, foot = [evidence.loading.modes[k].speed for k in own], float(table.speeds.min())
    misses_top = max(speeds) < AT_SPEED * top
    if not cycle.dwell and (misses_top or min(speeds) > foot + (1 - AT_SPEED) * top):
        found = say(
            "cycles.{cycle}: its sets only count the seconds up to {last:.6g} s, so they take "
            "{low:,.0f} to {high:,.0f} rpm of a table that runs to {end:.6g} s.",
            cycle=cycle.name,
            last=cycle.times[-1] * SECONDS_AN_HOUR,
            low=units.rpm(min(speeds)),
            high=units.rpm(max(speeds)),
            end=table.hours[-1] * SECONDS_AN_HOUR,
        )
        mend = say("Give speed, one for each set; or a table of these sets in the solver's time.")
        words = say("With each set at the table's highest and lowest speed too")
        reading = Reading(words, partial(_with_speeds, index, own, (top, foot)))
        yield Doubt("never_at_speed", found, mend, subject=cycle.name), reading
    elif misses_top:
        found = say(
            "cycles.{cycle}: its table of speed has {speed:,.0f} rpm at {time:.6g} s, outside "
            "the times of its sets, which reach only {reached:,.0f} rpm.",
            cycle=cycle.name,
            speed=units.rpm(top),
            time=hours * SECONDS_AN_HOUR,
            reached=units.rpm(max(speeds)),
        )
        mend = say("Solve the transient over that time too, or take it out of the table.")
        nearest = own[0 if hours < cycle.times[0] else -1]
        words = say("With the nearest set at that speed too")
        reading = Reading(words, partial(_with_speeds, index, (nearest,), (top,)))
        yield Doubt("never_at_speed", found, mend, subject=cycle.name), reading


def _start_not_stored(evidence: Evidence, cycle: Cycle, table: SpeedTable) -> Iterator[Doubt]:
    """Thermal stress peaks while the surface heats, so sets that begin after that have no peak."""
    loading, first = evidence.loading, cycle.times[0]
    own = cycle.modes[-len(cycle.times) :]
    from_rest = table.speeds[0] <= STOPPED * table.speeds.max() and table.hours[0] < first
    if not (cycle.dwell and from_rest):
        return
    # Another cycle may have the earlier sets.
    if any(other.dwell and other.times[0] < first for other in loading.cycles):
        return
    rises = [loading.temperature(loading.modes[k]).max() - ROOM_TEMPERATURE for k in own]
    if rises[0] > _HEATED * max(rises) > WARMER:
        found = say(
            "cycles.{cycle}: its table of speed starts from rest, but its first set, at "
            "{time:.6g} s, already has {share:.0%} of the rise in temperature. The start's peak of "
            "thermal stress lies before it.",
            cycle=cycle.name,
            time=first * SECONDS_AN_HOUR,
            share=float(rises[0] / max(rises)),
        )
        mend = say("Store the solution more often, and take its earlier sets too.")
        yield Doubt("unused_step", found, mend, True, cycle.name)


def _with_speeds(
    index: int, states: tuple[int, ...], speeds: tuple[float, ...], model: Model
) -> Model:
    """The cycle ends with those states at each speed in turn."""
    loading, cycles = model.solved, list(model.solved.cycles)
    more = [
        replace(mode, speed=speed, stress=loading.stress_at(mode, speed))
        for speed in speeds
        for mode in (loading.modes[k] for k in states)
    ]
    added = range(len(loading.modes), len(loading.modes) + len(more))
    cycles[index] = replace(cycles[index], modes=(*cycles[index].modes, *added), times=())
    return replace(
        model, solved=replace(loading, modes=(*loading.modes, *more), cycles=tuple(cycles))
    )
