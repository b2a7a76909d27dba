"""A mode that is in no cycle, and one that looks more like the steady mode than that does."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from gtpost.case.case_keys import REST
from gtpost.core.verdicts import Doubt
from gtpost.doubts.evidence import (
    NEGLIGIBLE,
    Evidence,
    Raised,
    Reading,
    mode_name,
    with_cycles,
    with_modes,
)
from gtpost.doubts.kinds.speeds import AT_SPEED, STOPPED, slowest
from gtpost.language import say
from gtpost.model.fields.set_choice import SECONDS_AN_HOUR
from gtpost.model.fields.spare_sets import WARMER
from gtpost.model.loading import Mode
from gtpost.model.model import Model

NEARLY_AT_SPEED = 0.9


def of_inputs(evidence: Evidence) -> Iterator[Raised]:
    yield from _in_no_cycle(evidence)
    yield from _not_steady(evidence)


def _in_no_cycle(evidence: Evidence) -> Iterator[Raised]:
    loading = evidence.loading
    cycled = [mode for mode, used in zip(loading.modes, loading.cycled, strict=True) if used]
    # The rows of a mission or a transient may repeat a mode that has a name.
    states = {(mode.speed, mode.stress) for mode in cycled}
    starts = [cycle for cycle in loading.cycles if slowest(evidence, cycle) <= STOPPED]
    names = {cycle.name for cycle in starts or loading.cycles}
    for index, mode in enumerate(loading.modes if cycled else ()):
        if loading.cycled[index] or mode.name == REST or (mode.speed, mode.stress) in states:
            continue
        doubt = Doubt(
            "mode_in_no_cycle",
            say(
                "{mode}: it is in no cycle, so fatigue and crack growth leave it out.",
                mode=mode.key,
            ),
            say("Add it to a cycle. If it is rare, give it a cycle of its own, with its count."),
            subject=mode.name,
        )
        words = say("With it in every start")
        yield doubt, Reading(words, partial(_cycled, index, names), negligible=NEGLIGIBLE)


def _cycled(index: int, names: set[str], model: Model) -> Model:
    """Next to the mode that it is most like, so that it makes no large loop of its own."""
    modes, cycles = model.solved.modes, []
    for cycle in model.solved.cycles:
        gaps = [abs(modes[k].speed - modes[index].speed) for k in reversed(cycle.modes)]
        place = len(gaps) - gaps.index(min(gaps))
        longer = (*cycle.modes[:place], index, *cycle.modes[place:])
        cycles.append(replace(cycle, modes=longer) if cycle.name in names else cycle)
    return with_cycles(model, cycles)


def timed_states(evidence: Evidence) -> set[int]:
    """Return the states whose hours are sure.

    A solver does not state its unit of time. Its times are surely seconds where a table of speed
    says so, or where as many hours would not fit in the cycle.
    """
    found = set[int]()
    for cycle in (cycle for cycle in evidence.loading.cycles if cycle.dwell):
        keys, span = evidence.keys.cycles[cycle.name], cycle.times[-1] - cycle.times[0]
        too_long = span * SECONDS_AN_HOUR > 1.01 * (cycle.hours or np.inf)
        if too_long or not keys.transient or keys.transient.speed_table:
            found |= {state for state, _ in cycle.dwell}
    return found


def _not_steady(evidence: Evidence) -> Iterator[Raised]:
    loading, given = evidence.loading, evidence.keys.modes
    steady = [mode for mode in loading.modes if mode.steady]

    def outdoes(mode: Mode, other: Mode) -> bool:
        """It is hotter at much the same speed; or it is at speed, the other not, and no cooler."""
        rise = evidence.warmth(mode) - evidence.warmth(other)
        own, others = evidence.share_of_speed(mode), evidence.share_of_speed(other)
        if rise > WARMER:
            return own >= NEARLY_AT_SPEED * min(others, 1.0)
        return rise > -WARMER and STOPPED < others < AT_SPEED <= own <= 1 / AT_SPEED

    timed, hottest = (
        timed_states(evidence),
        max(steady, key=lambda m: (evidence.warmth(m), m.speed)),
    )
    others = [
        mode
        for index, mode in enumerate(loading.modes)
        if not (mode.steady or index in timed)
        and not (mode.name in given and "steady" in given[mode.name].model_fields_set)
    ]
    rivals = [mode for mode in others if all(outdoes(mode, other) for other in steady)]
    if rival := max(rivals, key=lambda m: (evidence.warmth(m), m.speed), default=None):
        found = say(
            "{mode}: it is hotter or faster than the steady mode ({mean:.0f} °C on average against "
            "{steady:.0f} °C), but it is not assessed as steady running.",
            mode=mode_name(rival),
            mean=evidence.warmth(rival),
            steady=evidence.warmth(hottest),
        )
        yield _as_steady(found, rival, hottest)
    # Creep is local, so a hotter rim counts even where a cooler bore evens out the mean.
    named = {mode.name for mode in rivals}
    slowest_steady = min(*map(evidence.share_of_speed, steady), 1.0)
    excesses = {
        mode: evidence.local_excess(mode.temperature, mode.temperature_offset)
        for mode in others
        if mode.name not in named
        and evidence.share_of_speed(mode) >= NEARLY_AT_SPEED * slowest_steady
    }
    rival = max(excesses, key=excesses.__getitem__, default=None)
    if rival and excesses[rival] > WARMER:
        found = say(
            "{mode}: it is in places {excess:.0f} K hotter than every steady mode, but it is not "
            "assessed as steady running.",
            mode=mode_name(rival),
            excess=excesses[rival],
        )
        yield _as_steady(found, rival, hottest)


def _as_steady(found: str, rival: Mode, hottest: Mode) -> Raised:
    mend = say(
        "If the part dwells there, give a steady mode for it, with its hours. If it only "
        "passes through, say so in the mode: steady = false."
    )
    if rival.key.startswith("cycles."):
        mend = say(
            "If the part dwells there, give a steady mode for it, with its hours. If it only "
            "passes through, solve the transient in real seconds and give it a speed_table."
        )
    swap = partial(made_steady, rival.name, hottest.name)
    reading = Reading(say("With it as the steady mode"), swap, negligible=NEGLIGIBLE)
    return Doubt("steady_mode", found, mend, subject=rival.name), reading


def made_steady(new: str, old: str, model: Model) -> Model:
    hours = next(mode.hours for mode in model.solved.modes if mode.name == old)
    changes = {new: (True, hours), old: (False, None)}
    return with_modes(
        model,
        (
            replace(mode, steady=changes[mode.name][0], hours=changes[mode.name][1])
            if mode.name in changes
            else mode
            for mode in model.solved.modes
        ),
    )
