"""A property that is not the alloy's own. It decides the verdict if a worse value would fail."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from gtpost.core.mesh import Floats
from gtpost.core.verdicts import Doubt
from gtpost.doubts.evidence import NEGLIGIBLE, Checked, Evidence, Raised, Reading, Search
from gtpost.language import say
from gtpost.materials.material import Material
from gtpost.materials.stand_ins import (
    StandInProperty,
    at_its_worst,
    doubt_of,
    earliest_onset,
    no_worse_than,
    stand_ins,
    trial_words,
)
from gtpost.model.model import Model

# The index of a material of the mesh, or the key of a shaft or of pins with their own.
Place = int | str

_STRENGTHS = ("yield_strength", "ultimate_strength")
# Above this, in °C, the strengths of the library's alloys are notably under their cold values.
_WARM = 100.0
# Up to so many nodes times modes, the checks take little time beside the rest of a run.
_SMALL_MODEL = 100_000
# A probe of these repeats the plastic limit analysis, or meets only a jump.
_SLOW_TO_SEARCH = ("ultimate_strength", "density", "creep_onset")


def of_results(evidence: Evidence, checked: Checked) -> Iterator[Raised]:
    model = checked.model
    used = {(use.material, use.key) for use in checked.results.needs.uses}
    is_small = (
        model.mesh.node_count * len(model.loading.modes) <= _SMALL_MODEL
        and model.case.keys.method.crack_growth == "uniform"
    )
    places: list[Place] = [*range(len(model.materials)), *model.other_materials]
    for place in places:
        for doubt, reading in stand_in_doubts(model, place):
            assert reading.search is not None
            is_used = (place, doubt.subject) in used
            is_cheap = is_small and doubt.subject not in _SLOW_TO_SEARCH
            # A point of a sweep is a variation of the model, and needs only its verdict.
            search = replace(reading.search, is_cheap=is_cheap) if model is evidence.model else None
            # One that the nodes do not read is still tried, as burst or a shaft may read it.
            negligible = -1.0 if is_used and not reading.negligible else reading.negligible
            yield doubt, replace(reading, negligible=negligible, search=search)
        yield from _one_strength_when_hot(model, place)


def stand_in_doubts(model: Model, place: Place) -> Iterator[tuple[Doubt, Reading]]:
    """Yield those of one material that apply at its temperatures, with their alternative cases."""
    material = _material(model, place)
    found = stand_ins(material)
    spans = _temperature_spans(model, place) if found else {}
    for each in found:
        span = spans[each.key == "yield_strength"]
        if each.key == "creep_onset":
            applies = (span >= earliest_onset(material, each)).any()
        else:
            applies = each.applies_at(span).any()
        if not applies:
            continue
        searched = each.by_factor(span.min())
        search = Search(
            partial(_worse_by, place, searched),
            each.factor,
            partial(no_worse_than, material, searched),
            starts_at_reading=not each.trend,
        )
        worse, negligible = partial(_with_the_worst, place, each), NEGLIGIBLE if each.trend else 0.0
        reading = Reading(trial_words(material, each), worse, None, negligible, search)
        farthest = span.max() if each.applies_at(span.max()) else span.min()
        yield doubt_of(material, each, float(farthest)), reading


def _one_strength_when_hot(model: Model, place: Place) -> Iterator[Doubt]:
    """Only a warning: with no curve there is no trend to try, and the value may be the hot one."""
    material = _material(model, place)
    single = [
        key
        for key in _STRENGTHS[: 1 if isinstance(place, str) else None]
        if key in material.curves
        and material.curves[key].temperatures is None
        and key not in material.given.replaced
        and not material.given.tables[key][0].stand_in
    ]
    spans = _temperature_spans(model, place) if single else {}
    for key in single:
        if (hottest := float(spans[key == "yield_strength"].max(initial=-np.inf))) > _WARM:
            found = say(
                '"{name}": {key} is one value, and is used up to {hottest:.0f} °C. A value '
                "measured at room temperature is too high there.",
                name=material.name,
                key=key,
                hottest=hottest,
            )
            fix = say("Give it as a table against temperature.")
            yield Doubt("extended_data", found, fix, subject=key)


def _material(model: Model, place: Place) -> Material:
    return model.other_materials[place] if isinstance(place, str) else model.materials[place]


def _temperature_spans(model: Model, place: Place) -> dict[bool, Floats]:
    """Return a material's extreme temperatures, without and with its shafts and pins.

    Excluded nodes count, since a burst section takes their strength.
    """
    keys, loading, of_nodes = model.case.keys, model.loading, list[float]()
    if isinstance(place, int) and (nodes := model.node_materials == place).any():
        for temperatures in (loading.temperature(mode)[nodes] for mode in loading.modes):
            of_nodes += [temperatures.min(), temperatures.max()]
    of_shafts = [
        each.temperature + keys.scaling.temperature_offset
        for table in ("shafts", "pins")
        for name, each in getattr(keys, table).items()
        if each.temperature is not None
        and place == (f"{table}.{name}" if f"{table}.{name}" in model.other_materials else 0)
    ]
    return {False: np.array(of_nodes), True: np.array([*of_nodes, *of_shafts])}


def _worse_by(place: Place, stand_in: StandInProperty, factor: float, model: Model) -> Model:
    return _with_the_worst(place, replace(stand_in, factor=factor), model)


def _with_the_worst(place: Place, stand_in: StandInProperty, model: Model) -> Model:
    worse = at_its_worst(_material(model, place), stand_in)
    if isinstance(place, str):
        return replace(model, other_materials=model.other_materials | {place: worse})
    materials = list(model.materials)
    materials[place] = worse
    return replace(model, materials=tuple(materials))
