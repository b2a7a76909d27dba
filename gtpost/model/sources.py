"""Opens the files that a case names, and finds the step and fields that it asks for."""

from dataclasses import dataclass
from pathlib import Path

from gtpost import units
from gtpost.case.case import Case
from gtpost.case.schema import Source
from gtpost.errors import InputError
from gtpost.readers.opening import open_data, open_results
from gtpost.readers.result import Fields, ResultFile


@dataclass(frozen=True, eq=False)
class Step:
    result: ResultFile
    index: int
    fields: Fields

    @property
    def name(self) -> str:
        several = self.result.step_count > 1
        return f"{self.result.name}, step {self.index + 1}" if several else self.result.name


class Sources:
    """Keeps open only the few files used last, as a case may name a large one for each mode."""

    _KEPT_OPEN = 2

    def __init__(self, case: Case) -> None:
        self.case = case
        self.paths: dict[Path, None] = {}
        self.notes: dict[str, None] = {}
        self._open: dict[tuple[object, ...], ResultFile] = {}

    def step_of(self, source: Source) -> Step:
        if source.file is None:
            return self.step_from(open_data(source.data), source.step)
        return self.step_in(source.file, self.case.keys.model.mesh, source.step)

    def step_in(self, files: list[str], mesh: list[str] | None, step: int | None) -> Step:
        key, keys = (*files, None, *(mesh or [])), self.case.keys
        chosen = [*keys.zones.values(), *keys.disks.values(), *keys.regions.values()]
        # Sets come with the first file, whose mesh is the model's.
        with_sets = not self._open and any(each.node_set or each.element_set for each in chosen)
        paths, meshes = ([self.case.locate(name) for name in each or []] for each in (files, mesh))
        result = self._open.pop(key, None) or open_results(paths, meshes, with_sets)
        self._open = dict([*self._open.items(), (key, result)][-self._KEPT_OPEN :])
        return self.step_from(result, step)

    def step_from(self, result: ResultFile, step: int | None) -> Step:
        self.paths.update(dict.fromkeys(result.paths))
        self.notes.update(dict.fromkeys(f"{result.name}: {note}" for note in result.notes))
        count = result.step_count
        if not count:
            raise InputError(f"{result.name} holds a mesh and no results. Name the result file.")
        if step is None and count > 1:
            raise InputError(f"{result.name} has {count} steps. Choose one: step = 1 to {count}.")
        if step is not None and step > count:
            raise InputError(
                f"there is no step {step}: {result.name} has {count}. Steps count from 1, and "
                "`gtpost inspect` lists them."
            )
        index = (step or 1) - 1
        return Step(result, index, result.read_step(index))


def agreed_conversion(
    stated: str | None, declared: str, dimension: units.Dimension, key: str
) -> units.Conversion:
    """The conversion from the declared unit, which must be the one that the file states, if any."""
    conversion = units.conversion(declared, dimension)
    try:
        own = units.conversion(stated or declared, dimension)
    except ValueError as error:
        raise InputError(f"in the file's heading, {error}") from None
    if abs(own.scale / conversion.scale - 1) > 1e-9 or abs(own.offset - conversion.offset) > 1e-6:
        raise InputError(
            f'the file gives {dimension.name} in {stated}, but {key} is "{declared}". '
            "Make them agree."
        )
    return conversion
