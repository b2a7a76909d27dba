"""One temperature for all nodes, given in place of the hotter ones of a state's own fields."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from gtpost.core.verdicts import Doubt
from gtpost.doubts.evidence import NEGLIGIBLE, Evidence, Raised, Reading, with_modes
from gtpost.language import say
from gtpost.model.fields.spare_sets import WARMER
from gtpost.model.loading import Mode
from gtpost.model.model import Model


def of_inputs(evidence: Evidence) -> Iterator[Raised]:
    # By the case's key: each state as its fields have it, and by how much that is hotter.
    found: dict[str, list[tuple[float, Mode]]] = {}
    given = {mode.name: mode.temperature_offset for mode in evidence.loading.modes}
    for own in evidence.provenance.with_own_temperatures:
        excess = float(evidence.loading.temperature(own).max()) - given[own.name]
        if excess > WARMER:
            found.setdefault(own.key, []).append((excess, own))
    for key, states in found.items():
        excess, worst = max(states, key=lambda each: each[0])
        doubt = Doubt(
            "unused_step",
            say(
                "{key}: it gives {given:.0f} °C for all nodes, but the fields of that state reach "
                "{own:.0f} °C.",
                key=key,
                given=given[worst.name],
                own=given[worst.name] + excess,
            ),
            say("Remove the temperature, unless it is that of the metal everywhere."),
            subject=key.split(".")[1],
        )
        other = partial(_with_own_temperatures, {own.name: own for _, own in states})
        yield doubt, Reading(say("With the fields' own temperatures"), other, negligible=NEGLIGIBLE)


def _with_own_temperatures(states: dict[str, Mode], model: Model) -> Model:
    def changed(mode: Mode) -> Mode:
        own = states.get(mode.name, mode)
        return replace(mode, temperature=own.temperature, temperature_offset=own.temperature_offset)

    return with_modes(model, map(changed, model.solved.modes))
