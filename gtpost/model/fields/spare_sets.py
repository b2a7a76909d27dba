"""Reads the stored sets that a case may have meant, and did not name."""

from contextlib import suppress
from dataclasses import dataclass
from itertools import takewhile

import numpy as np

from gtpost.case.source_keys import SetChoice, Source, TemperatureSource
from gtpost.core.mesh import Floats
from gtpost.errors import InputError
from gtpost.model.fields.field_reader import FieldReader
from gtpost.model.fields.set_choice import SHAPES, ends_its_step
from gtpost.model.fields.sources import Step
from gtpost.model.provenance import SpareSet
from gtpost.readers.result import ResultFile

# In K: less than this between two states, or within one, is no difference.
WARMER = 10.0
# In °C: the lowest onset of creep in the standard. From here on, local heat matters.
_CREEPS_FROM = 350.0
# Of a long run, only the last ends of steps are looked at.
_MOST_LOOKED_AT = 12


@dataclass(frozen=True)
class Others:
    """The sets of a source's file that could hold a steady state, noted while it is open."""

    source: Source
    file: str
    indices: tuple[int, ...]
    # The source's own set, if the case puts other temperatures in place of the set's.
    overridden: int | None

    @classmethod
    def beside(cls, step: Step, source: Source) -> "Others":
        result, given = step.result, source.temperature
        ends = [
            index
            for index in range(result.step_count)
            if result.label(index).kind not in SHAPES and ends_its_step(result, index) is not False
        ]
        overrides = given is not None and (given.uniform is not None or given.file or given.chooses)
        return cls(source, result.name, tuple(ends), step.index if overrides else None)


def local_excess(temperatures: Floats, steady: Floats) -> float:
    """Return the most by which a node that may creep is hotter than in steady running."""
    return float((temperatures - steady).max(initial=-np.inf, where=temperatures >= _CREEPS_FROM))


def unused_sets(
    reader: FieldReader, files: list[Others], mode: str, steady: Floats, every: bool
) -> list[SpareSet]:
    """The hottest set that nothing takes, if it is hotter than `steady`, on average or in a place.
    With `every`, the other unused ones follow it.
    """
    found: list[tuple[float, Source, int]] = []
    used = set(reader.sources.used)

    def read(source: Source, index: int) -> tuple[Step, Floats]:
        result = reader.sources.file_of(source)
        step = Step(result, index, result.read_step(index))
        return step, reader.temperatures.load(step, _own_temperature(source))

    for others in files:
        unused = [index for index in others.indices if (others.file, index) not in used]
        used |= {(others.file, index) for index in unused}
        own = [] if others.overridden is None else [others.overridden]
        for index in unused[-_MOST_LOOKED_AT:] + own:
            with suppress(InputError):
                heat = read(others.source, index)[1]
                excess = max(float((heat - steady).mean()), local_excess(heat, steady))
                found.append((excess, others.source, index))
    # Of sets that are equally hot, the first, as the files that have stress come first.
    found.sort(key=lambda each: -round(each[0], 1))
    if not found or found[0][0] <= WARMER:
        return []
    return [
        _spare(reader, source, mode, *read(source, index))
        for _, source, index in (found if every else found[:1])
    ]


def sets_cut_off(result: ResultFile, edge: int, way: int, used: set[tuple[str, int]]) -> list[int]:
    """Return the unused sets that go on from one set, forwards or back, in its solver's step."""
    step = result.label(edge).load_step
    beyond = range(edge + way, result.step_count if way > 0 else -1, way)

    def goes_on(index: int) -> bool:
        return result.label(index).load_step == step and (result.name, index) not in used

    return [] if step is None else list(takewhile(goes_on, beyond))


def meant_end(step: Step, source: Source) -> tuple[str, int] | None:
    """For a count that names an increment: the file and the index of the end of the solver's step
    of that number, or else of the step that the increment is in. None if that is not stored.
    """
    result = step.result
    known = [label.load_step for label in result.labels]
    meant = source.step if source.step is not None and source.step in known else known[step.index]
    end = len(known) - 1 - known[::-1].index(meant)
    usable = ends_its_step(result, end) and result.label(end).kind not in SHAPES
    return (result.name, end) if usable else None


def end_of_step(reader: FieldReader, source: Source, mode: str, index: int) -> SpareSet | None:
    with suppress(InputError):
        end = reader.sources.step_from(reader.sources.file_of(source), SetChoice(step=index + 1))
        return _spare(reader, source, mode, end, reader.temperatures.load(end, source.temperature))
    return None


def _own_temperature(source: Source) -> TemperatureSource | None:
    given = source.temperature
    if given is None or given.uniform is not None or given.file is not None:
        return None
    return given.model_copy(update=dict.fromkeys(SetChoice.model_fields))


def _spare(reader: FieldReader, source: Source, mode: str, step: Step, heat: Floats) -> SpareSet:
    stress = None
    with suppress(InputError):
        values = reader.stresses.load(step, source)
        if source.minus:
            other = source.moved_to(source.minus)
            values -= reader.stresses.load(reader.sources.step_of(other), other)
        stress = reader.stored_stress(values)
    return SpareSet(step.name, mode, stress, reader.stored(heat))
