"""A key whose value lies beyond what a real part can have. It is tried at its bound."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from gtpost.case.part_keys import Concentration
from gtpost.checks.engine.notch_table import notch_of, notched_zones
from gtpost.core import units
from gtpost.core.hand_sheet import Sheet
from gtpost.core.verdicts import Doubt
from gtpost.doubts.evidence import (
    NEGLIGIBLE,
    Checked,
    Evidence,
    Raised,
    Reading,
    with_keys,
    with_modes,
)
from gtpost.doubts.kinds.notch_zones import with_factor
from gtpost.language import joined, say
from gtpost.model.model import Model

# In mm. No inspection assures less, and the growth law of long cracks is unsafe for it.
_LEAST_CRACK = 0.1
# Over the nominal speed. A governor needs this room above the speed of continuous running.
_LEAST_TRIP = 1.05
# In °C. RTM 108.022.106 §1.2 has the top of each range but that of titanium, which is gtpost's.
_HIGHEST_ONSET = {
    "carbon_steel": 350.0,
    "pearlitic_steel": 420.0,
    "chromium_steel": 480.0,
    "nickel_alloy": 600.0,
    "titanium_alloy": 450.0,
}
# In K: how far a table, or a solved field of temperature, is trusted beyond its own values.
_REACH = 50.0
# Speed has no bound: stress scales with it exactly, and the rating falls with it.
_LEAST_SCALING = {"thermal_factor": 0.8, "temperature_offset": -_REACH}
_MOST_SURFACE_FACTOR = 1.5
# In hours. No disk heats up and cools down again in less.
_LEAST_DWELL = 1 / 60
_ROUNDING = 1e-9


def of_results(evidence: Evidence, checked: Checked) -> Iterator[Raised]:
    model = checked.model
    yield from _of_cracks(model)
    yield from _creep_onsets(model)
    yield from _brief_modes(evidence, model)
    yield from _reliefs(model)
    yield from _of_vibration(model)
    yield from _estimated_fatigue(model)
    yield from _far_beyond_tables(checked)
    # The points of a sweep are each named for their scaling.
    if model is evidence.model:
        yield from _of_scaling(model)


def _beyond(
    key: str,
    values: tuple[str, str],
    why: str,
    at_bound: Callable[[Model], Model],
    subject: str | None = None,
    only: frozenset[tuple[str, str]] | None = None,
) -> Raised:
    """Return the doubt of a key and its trial. `values` has the given one, and then the bound."""
    given, bound = values
    found = joined([say("{key} is {value}.", key=key, value=given), why])
    mend = say("Correct it, or accept the doubt with your evidence.")
    doubt = Doubt("excess_credit", found, mend, subject=subject or key.rpartition(".")[2])
    words = say("With {key} at {value}", key=key, value=bound)
    return doubt, Reading(words, at_bound, only, NEGLIGIBLE)


def _of_cracks(model: Model) -> Iterator[Raised]:
    part = model.case.keys.part
    if part.initial_crack and part.initial_crack < _LEAST_CRACK * (1 - _ROUNDING):
        yield _beyond(
            "part.initial_crack",
            (f"{part.initial_crack:.3g} mm", f"{_LEAST_CRACK:g} mm"),
            say("No inspection is sure to find so small a flaw."),
            partial(with_keys, table="part", initial_crack=_LEAST_CRACK),
        )
    least = _LEAST_TRIP * part.nominal_speed
    if part.trip_speed and part.trip_speed < least * (1 - _ROUNDING):
        yield _beyond(
            "part.trip_speed",
            (f"{units.rpm(part.trip_speed):.6g} rpm", f"{units.rpm(least):.6g} rpm"),
            say("A rotor that sheds its load runs further above its nominal speed than that."),
            lambda other: replace(other, solved=replace(other.solved, trip_speed=least)),
        )


def _creep_onsets(model: Model) -> Iterator[Raised]:
    for index, material in enumerate(model.materials):
        own = material.given.creep_onset
        top = _HIGHEST_ONSET.get(material.given.material_class or "", max(_HIGHEST_ONSET.values()))
        if own is not None and own > top + _ROUNDING:
            yield _beyond(
                f"{material.name}: creep_onset",
                (f"{own:.4g} °C", f"{top:g} °C"),
                say("Alloys of its class begin to creep below that."),
                partial(with_onset, index, top),
                "creep_onset",
            )


def with_onset(index: int, onset: float | None, model: Model) -> Model:
    """Return the model with this creep onset in one material. None gives it that of its class."""
    materials = list(model.materials)
    given = materials[index].given.model_copy(update={"creep_onset": onset})
    materials[index] = replace(materials[index], given=given)
    return replace(model, materials=tuple(materials))


def _brief_modes(evidence: Evidence, model: Model) -> Iterator[Raised]:
    """Yield a doubt for each mode whose creep the case leaves out, or gives next to no time."""
    loading, given, life = model.solved, evidence.keys.modes, model.service_life
    if not life or any(material.lacks(["rupture_strength"]) for material in model.materials):
        return
    only = frozenset(("creep_margin", zone.name) for zone in model.zones)
    steady = max(evidence.warmth(mode) for mode in loading.modes if mode.steady)
    for index, mode in enumerate(loading.modes):
        if mode.name not in given or "steady" not in given[mode.name].model_fields_set:
            continue
        visits = sum(cycle.count or 1.0 for cycle in loading.cycles if index in cycle.modes)
        least = min(_LEAST_DWELL * max(visits, 1.0), life / 2)
        if mode.hours and mode.hours < least:
            key, value = f"{mode.key}.hours", f"{mode.hours:.3g} h"
        elif not mode.steady and evidence.warmth(mode) > steady:
            key, value = f"{mode.key}.steady", "false"
        else:
            continue
        found = say(
            "{key} is {value}, but the part is in that mode for a minute at least in each cycle "
            "that passes through it.",
            key=key,
            value=value,
        )
        mend = say("Give it steady = true and its real hours.")
        words = say("With {hours:.3g} h of creep in it", hours=least)
        reading = Reading(words, partial(_with_hours, mode.name, least), only, negligible=1.0)
        yield Doubt("excess_credit", found, mend, subject=mode.name), reading


def _with_hours(name: str, hours: float, model: Model) -> Model:
    """Return the model with these hours in one mode, and the rest of the life in the others."""
    modes, life = model.solved.modes, model.service_life or hours
    others = {m.name: m.hours or 1.0 for m in modes if m.steady and m.name != name}
    own = {key: (life - hours) * each / sum(others.values()) for key, each in others.items()}
    own[name] = hours
    return with_modes(
        model, (replace(m, steady=True, hours=own[m.name]) if m.name in own else m for m in modes)
    )


def _reliefs(model: Model) -> Iterator[Raised]:
    for zone, keys in notched_zones(model):
        if keys.relief and keys.relief < (least := _least_relief(keys)):
            factor = notch_of(keys.model_copy(update={"relief": least}), Sheet())[1]
            yield _beyond(
                f"zones.{zone.name}.concentration.relief",
                (f"{keys.relief:.3g}", f"{least:.3g}"),
                say("Even grooves that touch each other give less relief."),
                partial(with_factor, zone.name, False, factor),
                zone.name,
            )


def _least_relief(keys: Concentration) -> float:
    """Return Neuber's α = tanh(πt/b) / (πt/b) for grooves whose pitch b is their own width."""
    assert keys.depth and keys.root_radius
    sunk = min(keys.depth, keys.root_radius)
    ratio = math.pi * keys.depth / (2 * math.sqrt(sunk * (2 * keys.root_radius - sunk)))
    return math.tanh(ratio) / ratio


def _of_vibration(model: Model) -> Iterator[Raised]:
    if not (keys := model.case.keys.vibration):
        return
    if keys.required_margin and keys.required_margin < 1:
        yield _beyond(
            "vibration.required_margin",
            (f"{keys.required_margin:g}", "1"),
            say("That allows an amplitude above the endurance limit."),
            partial(with_keys, table="vibration", required_margin=1.0),
        )
    if not (surface := keys.surface):
        return
    factor = (surface.roughness or 1.0) * (surface.hardening or 1.0)
    if factor > _MOST_SURFACE_FACTOR * (1 + _ROUNDING):
        bounded = surface.model_copy(update={"roughness": 1.0, "hardening": _MOST_SURFACE_FACTOR})
        yield _beyond(
            "vibration.surface",
            (f"{factor:.3g}", f"{_MOST_SURFACE_FACTOR:g}"),
            say("So large a gain over a polished specimen needs tests of the part."),
            partial(with_keys, table="vibration", surface=bounded),
        )


def _estimated_fatigue(model: Model) -> Iterator[Raised]:
    tested = any({"strain_life", "stress_life"} & each.curves.keys() for each in model.materials)
    if tested and model.case.keys.method.fatigue_curve == "manson":
        yield _beyond(
            "method.fatigue_curve",
            ('"manson"', '"tests"'),
            say("That is an estimate, and the material has a curve from tests."),
            partial(with_keys, table="method", fatigue_curve="tests"),
        )


def _far_beyond_tables(checked: Checked) -> Iterator[Doubt]:
    """Yield the table that is extended furthest. No trial can stand in for the missing data."""
    model = checked.model
    if not model.case.keys.part.extrapolate:
        return
    loading, uses = model.loading, checked.results.needs.uses
    temperatures = map(loading.temperature, loading.modes)
    hottest = np.array(
        [
            [each.max(initial=-np.inf, where=nodes) for nodes in model.assessed_nodes]
            for each in temperatures
        ]
    )
    gaps = [
        (hottest[use.modes, use.material].max(initial=-np.inf) - curve.last, use.key, material.name)
        for use in uses
        for material in [model.materials[use.material]]
        for curve in [material.curves[use.key]]
    ]
    gap, key, name = max(gaps, default=(0.0, "", ""))
    if gap > _REACH + _ROUNDING:
        found = say(
            'part.extrapolate: {key} of "{name}" is extended by {gap:.0f} K. Strength can fall '
            "steeply, so a last segment is trusted for {reach:g} K only.",
            key=key,
            name=name,
            gap=gap,
            reach=_REACH,
        )
        mend = say("Add measured points to the table.")
        yield Doubt("excess_credit", found, mend, True, "extrapolate")


def _of_scaling(model: Model) -> Iterator[Raised]:
    for key, least in _LEAST_SCALING.items():
        if (value := getattr(model.case.keys.scaling, key)) < least - _ROUNDING:
            unit = " K" if key == "temperature_offset" else ""
            yield _beyond(
                f"scaling.{key}",
                (f"{value:g}{unit}", f"{least:g}{unit}"),
                say("That is far from the duty that was solved."),
                partial(Model.varied, values={key: least}),
            )
