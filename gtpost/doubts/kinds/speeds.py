"""A rotor that never stops, never reaches its speed, or runs steadily above it."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from gtpost.case.case_keys import REST
from gtpost.core import units
from gtpost.core.verdicts import Doubt
from gtpost.doubts.evidence import (
    Evidence,
    Raised,
    Reading,
    with_cycles,
    with_modes,
    with_more_rotation,
)
from gtpost.language import say
from gtpost.materials.material import ROOM_TEMPERATURE
from gtpost.model.fields.spare_sets import WARMER
from gtpost.model.loading import Cycle, Mode, summed
from gtpost.model.model import Model

# As shares of the nominal speed. The first leaves a hundredth of the stress.
STOPPED, AT_SPEED = 0.1, 0.98


def of_inputs(evidence: Evidence) -> Iterator[Raised]:
    yield from _never_stops(evidence)
    yield from _never_at_speed(evidence)
    yield from _over_speed(evidence)


def slowest(evidence: Evidence, cycle: Cycle) -> float:
    return min(evidence.share_of_speed(evidence.loading.modes[index]) for index in cycle.modes)


def _never_stops(evidence: Evidence) -> Iterator[Raised]:
    loading = evidence.loading
    running = [cycle for cycle in loading.cycles if slowest(evidence, cycle) > STOPPED]
    if len(running) < len(loading.cycles):
        # Beside a start, a cycle that stays fast and warm is a change of load.
        running = [cycle for cycle in running if _looks_like_a_start(evidence, cycle)]
    for cycle in running:
        doubt = Doubt(
            "never_stops",
            say("cycles.{cycle}: the rotor never stops in it.", cycle=cycle.name),
            say('If it starts from rest, add "rest" to its modes.'),
            subject=cycle.name,
        )
        yield doubt, Reading(say("With rest in the cycle"), partial(_from_rest, cycle.name))


def _looks_like_a_start(evidence: Evidence, cycle: Cycle) -> bool:
    rises = [evidence.warmth(evidence.loading.modes[k]) - ROOM_TEMPERATURE for k in cycle.modes]
    return slowest(evidence, cycle) < 0.5 or min(rises) < 0.5 * max(rises) - WARMER


def _from_rest(name: str, model: Model) -> Model:
    modes = model.solved.modes
    if all(mode.name != REST for mode in modes):
        modes += (Mode(REST, REST, 0.0, model.provenance.at_rest, (), ROOM_TEMPERATURE),)
    rest = [mode.name for mode in modes].index(REST)
    return with_cycles(
        with_modes(model, modes),
        (replace(c, modes=(rest, *c.modes)) if c.name == name else c for c in model.solved.cycles),
    )


def _never_at_speed(evidence: Evidence) -> Iterator[Raised]:
    loading = evidence.loading
    steady = [mode for mode in loading.modes if mode.steady]
    cycled = [mode for mode, used in zip(loading.modes, loading.cycled, strict=True) if used]
    mend = say(
        "Check the speeds of the modes. A file with no rotation in it needs thermal_only = true."
    )
    if max(map(evidence.share_of_speed, steady)) <= STOPPED:
        found = say("modes: the rotor stands still in its steady mode.")
        yield Doubt("never_at_speed", found, mend, serious=True)
        return
    fastest = max(map(evidence.share_of_speed, cycled or loading.modes))
    if fastest >= AT_SPEED:
        return
    doubt = Doubt(
        "never_at_speed",
        say(
            "cycles: the rotor never runs above {fastest:,.0f} rpm, and part.nominal_speed is "
            "{nominal:,.0f} rpm.",
            fastest=units.rpm(fastest * loading.nominal_speed),
            nominal=units.rpm(loading.nominal_speed),
        ),
        mend,
        serious=fastest <= STOPPED,
    )
    names = {
        m.name for m in loading.modes if AT_SPEED * fastest <= evidence.share_of_speed(m) <= fastest
    }
    reading = Reading(say("With the fastest modes at nominal speed"), partial(_at_speed, names))
    yield doubt if doubt.serious else (doubt, reading)


def _at_speed(names: set[str], model: Model) -> Model:
    nominal = model.solved.nominal_speed
    shares = {m.name: 1 - (m.speed / nominal) ** 2 for m in model.solved.modes if m.name in names}
    model = with_more_rotation(model, shares)
    return with_modes(
        model, (replace(m, speed=nominal) if m.name in names else m for m in model.solved.modes)
    )


def _over_speed(evidence: Evidence) -> Iterator[Raised]:
    mode = max((mode for mode in evidence.loading.modes if mode.steady), key=lambda m: m.speed)
    if (share := evidence.share_of_speed(mode)) > 1.005:
        doubt = Doubt(
            "over_speed",
            say(
                "{key}: it runs steadily at {speed:,.0f} rpm, but the yield and burst margins are "
                "for part.nominal_speed, {nominal:,.0f} rpm.",
                key=mode.key,
                speed=units.rpm(mode.speed),
                nominal=units.rpm(evidence.loading.nominal_speed),
            ),
            say("Solve the mechanical field at the speed of continuous running."),
            # No rating leaves this much room above its nominal speed.
            serious=share > 1.1,
            subject=mode.name,
        )
        yield doubt, Reading(say("With that as the nominal speed"), partial(rated, share))


def rated(share: float, model: Model) -> Model:
    loading = model.solved
    mechanical = summed((share**2, loading.mechanical))
    return replace(
        model,
        solved=replace(loading, nominal_speed=share * loading.nominal_speed, mechanical=mechanical),
    )
