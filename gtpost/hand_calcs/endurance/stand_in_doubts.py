"""The stand-ins of a part's material, tried on its margins."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from gtpost.core.break_even import UNKNOWN, Probe, Reserves, break_even
from gtpost.core.verdicts import Check, Doubt
from gtpost.errors import InputError
from gtpost.language import joined, say
from gtpost.materials.material import Material
from gtpost.materials.stand_ins import (
    StandInProperty,
    at_its_worst,
    doubt_of,
    no_worse_than,
    stand_ins,
    trial_words,
)

# The part's checks with another material.
Retry = Callable[[Material], tuple[Check, ...]]


def stand_in_doubts(material: Material, temperature: float, retry: Retry) -> Iterator[Doubt]:
    """Each is tried on top of those that passed, so that two cannot share one reserve."""
    as_given, so_far, tried = _reserves(retry, material), material, list[str]()
    if not as_given:
        return
    for each in stand_ins(material):
        if each.key not in ("ultimate_strength", "endurance_limit"):
            continue
        if not each.applies_at(temperature):
            continue
        before, worse = _reserves(retry, so_far), at_its_worst(so_far, each)
        after = _reserves(retry, worse)
        if all(after.get(key, 0.0) >= reserve * (1 - 1e-9) for key, reserve in before.items()):
            continue
        words, passes = trial_words(material, each), Probe(each.factor, after).passes
        if tried:
            words = say("{reading}, and {keys} as tried above", reading=words, keys=tuple(tried))
        if after is UNKNOWN:
            outcome = say("{reading}, the part cannot be assessed.", reading=words)
        else:
            outcome = say(
                "{reading}, the least margin is {reserve:.3f} times the required one.",
                reading=words,
                reserve=min(after.values()),
            )
        if passes:
            so_far, tried = worse, [*tried, each.key]
        elif Probe(1.0, as_given).passes:
            condition = _condition(so_far, each, temperature, retry)
            outcome = joined(
                [outcome, say("The PASS holds while {condition}.", condition=condition)]
            )
        yield replace(doubt_of(material, each, temperature), serious=not passes, outcome=outcome)


def _reserves(retry: Retry, material: Material) -> Reserves:
    try:
        checks = retry(material)
    except InputError:
        return UNKNOWN
    return {(c.zone, c.clause, c.note): c.reserve for c in checks if c.required is not None}


def _condition(material: Material, each: StandInProperty, temperature: float, retry: Retry) -> str:
    each = each.by_factor(temperature)

    def reserves_at(factor: float) -> Reserves:
        return _reserves(retry, at_its_worst(material, replace(each, factor=factor)))

    first = Probe(each.factor, reserves_at(each.factor))
    return no_worse_than(material, each, break_even(reserves_at, _reserves(retry, material), first))
