"""Transients and missions that tell of other running than the steady modes do."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from gtpost.checks.engine.data_needs import creep_onset
from gtpost.core import units
from gtpost.core.verdicts import Doubt
from gtpost.doubts.evidence import (
    NEGLIGIBLE,
    Checked,
    Evidence,
    Raised,
    Reading,
    with_cycle,
    with_cycles,
)
from gtpost.doubts.kinds.modes import NEARLY_AT_SPEED, made_steady, timed_states
from gtpost.doubts.kinds.speeds import STOPPED, rated
from gtpost.language import say
from gtpost.model.fields.spare_sets import WARMER
from gtpost.model.loading import Cycle
from gtpost.model.model import Model
from gtpost.model.time_shares import as_harsh_as, timed_hours

# Both are our own, as shares of the service life. States that last longer are continuous running;
# and timed states that take less leave the steady modes nearly as they were.
_CONTINUOUS, _FEW_HOURS = 0.01, 0.2
# A row that is left this many times more slowly than it is reached may be a hold.
_WAIT = 10.0


def of_inputs(evidence: Evidence) -> Iterator[Raised]:
    if timed_states(evidence):
        yield from _held_harsher(evidence)
    if timed_hours(evidence.loading).any():
        yield from _never_reached(evidence)


def of_results(evidence: Evidence, checked: Checked) -> Iterator[Raised]:
    if checked.results.needs.creeping.any():
        for cycle in (cycle for cycle in evidence.loading.cycles if cycle.dwell):
            yield from _ends_hot(evidence, cycle)
            if evidence.keys.cycles[cycle.name].mission:
                yield from _log_of_events(evidence, cycle)


def _ends_hot(evidence: Evidence, cycle: Cycle) -> Iterator[Raised]:
    last, span = evidence.loading.modes[cycle.modes[-1]], cycle.times[-1] - cycle.times[0]
    rest = (cycle.hours or 0.0) - span
    if rest <= _CONTINUOUS * span or evidence.share_of_speed(last) <= STOPPED:
        return
    if evidence.local_excess(last.temperature, last.temperature_offset) > WARMER:
        found = say(
            "cycles.{cycle}: its last state is hotter than every steady mode, but the other "
            "{hours:.4g} h of its duration count as steady running.",
            cycle=cycle.name,
            hours=rest,
        )
        mend = say("Continue it to a steady mode or to rest.")
        other = partial(with_cycle, cycle.name, dwell=(*cycle.dwell, (cycle.modes[-1], rest)))
        reading = Reading(say("With that state held"), other, negligible=1.0)
        yield Doubt("cycle_hours", found, mend, subject=cycle.name), reading


def _log_of_events(evidence: Evidence, cycle: Cycle) -> Iterator[Raised]:
    """In a log, a row holds until the next. It repeats no row, or has a step and then a wait."""
    states, gaps = np.array(cycle.modes[-len(cycle.times) :]), np.diff(cycle.times)
    changes = np.diff(states) != 0
    cooling = np.diff([evidence.warmth(evidence.loading.modes[k]) for k in states]) < 0
    if not changes.all():
        cooling &= np.r_[True, changes[:-1] & (gaps[1:] > _WAIT * gaps[:-1])]
    onset = min(creep_onset(material) or 0.0 for material in evidence.model.materials)
    rows = (evidence.loading.modes[k] for k in np.unique(states[:-1][cooling]))
    if not any(evidence.loading.temperature(mode).max() >= onset for mode in rows):
        return
    row = int(np.argmax(gaps * cooling))
    found = say(
        "cycles.{cycle}: its row at {time:.6g} h is taken to change evenly into the next, which "
        "comes {hours:.4g} h later.",
        cycle=cycle.name,
        time=cycle.times[row],
        hours=gaps[row],
    )
    mend = say("Give each hold a row at its start and a row at its end.")
    later = np.where(cooling | changes.all(), states[:-1], states[1:])
    dwell = tuple(zip(np.r_[states[:-1], later].tolist(), [*gaps / 2, *gaps / 2], strict=True))
    other = partial(with_cycle, cycle.name, dwell=dwell)
    reading = Reading(say("With each such row held until the next"), other, negligible=1.0)
    yield Doubt("cycle_hours", found, mend, subject=cycle.name), reading


def _first_that_lasts(evidence: Evidence, harshest_first: list[int]) -> list[int]:
    """The state that is met or exceeded for long enough to be continuous running, if any is."""
    shares, passed = evidence.model.time_shares[0].by_mode, 0.0
    for index in harshest_first:
        passed += shares[index]
        if passed >= _CONTINUOUS:
            return [index]
    return []


def _held_harsher(evidence: Evidence) -> Iterator[Raised]:
    """Creep has these states already. The margins of yield and burst have only the steady modes."""
    modes, model = evidence.loading.modes, evidence.model
    steady = max((mode for mode in modes if mode.steady), key=evidence.warmth)
    heat = {index: evidence.warmth(modes[index]) for index in sorted(timed_states(evidence))}
    speed = {index: evidence.share_of_speed(modes[index]) for index in heat}
    hotter = [k for k in heat if heat[k] > evidence.warmth(steady) + WARMER]
    hotter.sort(key=lambda k: (heat[k], speed[k]), reverse=True)
    faster = sorted((k for k in heat if speed[k] > 1.005), key=speed.__getitem__, reverse=True)
    held = _first_that_lasts(evidence, faster)
    for slowest in (NEARLY_AT_SPEED, STOPPED):
        held += _first_that_lasts(evidence, [k for k in hotter if speed[k] >= slowest])
    only = frozenset(
        [(key, zone.name) for key in ("yield_margin", "hcf_margin") for zone in model.zones]
        + [("burst_margin", disk.name) for disk in model.disks]
    )
    for index in dict.fromkeys(held):
        doubt = Doubt(
            "steady_mode",
            say(
                "{state}: for over {share:.0%} of its life the rotor runs as in this state, at "
                "{speed:,.0f} rpm and {mean:.0f} °C on average. The margins of yield and burst are "
                "for the nominal speed and the steady modes, which reach {steady:.0f} °C.",
                state=modes[index].name,
                share=_CONTINUOUS,
                speed=units.rpm(modes[index].speed),
                mean=heat[index],
                steady=evidence.warmth(steady),
            ),
            say("Give a steady mode for it too. Its hours then count once."),
            subject=modes[index].name,
        )
        other = partial(_as_the_rating, modes[index].name, steady.name, speed[index])
        yield doubt, Reading(say("At its own speed and temperature"), other, only, NEGLIGIBLE)


def _as_the_rating(new: str, old: str, speed: float, model: Model) -> Model:
    return rated(speed, made_steady(new, old, model))


def _never_reached(evidence: Evidence) -> Iterator[Raised]:
    loading, shares = evidence.loading, evidence.model.time_shares[0]
    if 1 - shares.steady < _FEW_HOURS:
        return
    timed = timed_hours(loading) > 0
    for mode in (mode for mode in loading.modes if mode.steady and not mode.hours):
        if as_harsh_as(loading, mode, timed).any():
            continue
        doubt = Doubt(
            "cycle_hours",
            say(
                "{key}: it is steady, but transients and missions take {share:.0%} of the service "
                "life, and none of their states is as hot and as fast.",
                key=mode.key,
                share=1 - shares.steady,
            ),
            say("Give the steady modes their hours, or put this one in a mission."),
            subject=mode.name,
        )
        words = say("With the steady modes for the whole life")
        yield doubt, Reading(words, without_timed_hours, negligible=1.0)


def without_timed_hours(model: Model) -> Model:
    return with_cycles(model, (replace(cycle, dwell=()) for cycle in model.solved.cycles))
