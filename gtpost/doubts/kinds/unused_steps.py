"""Stored sets that nothing takes: one that is hotter than the steady modes, or part of a step."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from gtpost.core.verdicts import Doubt
from gtpost.doubts.evidence import NEGLIGIBLE, Evidence, Raised, Reading, with_cycles, with_modes
from gtpost.language import say
from gtpost.model.fields.spare_sets import WARMER
from gtpost.model.loading import Mode, summed
from gtpost.model.model import Model
from gtpost.model.provenance import SpareSet


def of_inputs(evidence: Evidence) -> Iterator[Raised]:
    yield from _hotter(evidence)
    for name, modes in evidence.provenance.cut_off.items():
        found = say(
            "cycles.{cycle}: its steps leave out {count} states of the same step of the solver.",
            cycle=name,
            count=len(modes),
        )
        doubt = Doubt("unused_step", found, say("Take the whole step."), subject=name)
        other = partial(_with_states, name, modes)
        yield doubt, Reading(say("With those in the cycle"), other, negligible=NEGLIGIBLE)


def _with_states(name: str, more: list[Mode], model: Model) -> Model:
    modes, cycles = model.solved.modes, model.solved.cycles
    added = tuple(range(len(modes), len(modes) + len(more)))
    longer = (replace(c, modes=(*added, *c.modes)) if c.name == name else c for c in cycles)
    return with_cycles(with_modes(model, (*modes, *more)), longer)


def _hotter(evidence: Evidence) -> Iterator[Raised]:
    spare, loading = evidence.provenance.hotter, evidence.loading
    if spare is None:
        return
    steady = max((mode for mode in loading.modes if mode.steady), key=evidence.warmth)
    mean = evidence.mean_temperature(spare.temperature)
    found = say(
        "{key}: the steady mode is at {steady:.0f} °C on average, but {file} is at {mean:.0f} "
        "°C, and no mode takes those temperatures.",
        key=steady.key,
        steady=evidence.warmth(steady),
        file=spare.name,
        mean=mean,
    )
    if mean <= evidence.warmth(steady) + WARMER:
        if (excess := evidence.local_excess(spare.temperature)) <= WARMER:
            return
        found = say(
            "{file} is in places {excess:.0f} K hotter than every steady mode, and no mode takes "
            "those temperatures.",
            file=spare.name,
            excess=excess,
        )
    doubt = Doubt(
        "unused_step",
        found,
        say("If the part runs in that state, give it a mode under [modes]."),
        # Nothing then tells what stress those temperatures cause.
        serious=spare.stress is None and not evidence.keys.modes,
    )
    reading = in_place_of_a_mode(evidence, spare, True)
    if others := [
        _as_a_mode(evidence, each) for each in evidence.provenance.passed_over if each.stress
    ]:
        words = say("{reading}, and its other steps in each cycle", reading=reading.words)
        reading = Reading(words, partial(_with_others, reading, others))
    yield doubt, reading


def _as_a_mode(evidence: Evidence, spare: SpareSet) -> Mode:
    """At the speed that its hoop stress shows."""
    loading, balance, stress = evidence.loading, evidence.balance, spare.stress or ()
    spin = (
        balance.force(stress) / balance.forces.hoop if balance and balance.forces.hoop > 0 else 1.0
    )
    speed = loading.nominal_speed * min(max(spin, 0.0), 1.0) ** 0.5
    stress = summed((1, stress), (1, loading.residual))
    return Mode(spare.name, spare.name, speed, stress, spare.temperature, 0.0)


def _with_others(first: Reading, others: list[Mode], model: Model) -> Model:
    model = first.of(model)
    modes, cycles = model.solved.modes, model.solved.cycles
    added = tuple(range(len(modes), len(modes) + len(others)))
    longer = (replace(cycle, modes=(*cycle.modes, *added)) for cycle in cycles)
    return with_cycles(with_modes(model, (*modes, *others)), longer)


def in_place_of_a_mode(evidence: Evidence, spare: SpareSet, at_its_speed: bool) -> Reading:
    """`at_its_speed` adds or takes rotation until the set balances at the mode's speed."""
    loading, balance, keys = evidence.loading, evidence.balance, evidence.keys
    mode = next(mode for mode in loading.modes if mode.name == spare.mode)
    stress, spin = mode.stress, evidence.share_of_speed(mode) ** 2
    if spare.stress:
        more = spin * (mode.name in keys.modes and keys.modes[mode.name].thermal_only)
        if at_its_speed and balance and balance.forces.hoop > 0:
            more = spin - balance.force(spare.stress) / balance.forces.hoop
        fixed = loading.fixed_part(mode)
        stress = summed((1, spare.stress), (more, loading.mechanical), (1, fixed))
    other = replace(mode, stress=stress, temperature=spare.temperature, temperature_offset=0.0)
    return Reading(say("With {file} in its place", file=spare.name), partial(_swapped, other))


def _swapped(other: Mode, model: Model) -> Model:
    return with_modes(model, (other if m.name == other.name else m for m in model.solved.modes))
