"""Reads the fields that a case names, and composes its modes and cycles from them."""

from dataclasses import dataclass, replace

from gtpost import units
from gtpost.case import duty_keys
from gtpost.case.schema import MECHANICAL, REST
from gtpost.case.source_keys import Source
from gtpost.errors import InputError
from gtpost.language import say
from gtpost.materials.material import ROOM_TEMPERATURE
from gtpost.model.fields import FieldReader
from gtpost.model.loading import Cycle, Loading, Mode, Terms, summed
from gtpost.model.missions import read_mission
from gtpost.model.sources import Step
from gtpost.progress import Progress

READING = "Reading results"


@dataclass(frozen=True)
class _Part:
    """What a mode can take a multiple of: stress with no rotation in it, and its temperature."""

    stress: Terms
    temperature: Terms | None


class DutyBuilder:
    def __init__(self, reader: FieldReader, first: Step, progress: Progress) -> None:
        self.reader, self.case, self.progress = reader, reader.case, progress
        keys = self.case.keys
        self.nominal, self.first = keys.part.nominal_speed, first
        self.mechanical = reader.stress(MECHANICAL, first, keys.mechanical, self.nominal)
        self.residual: Terms = ()
        if keys.residual is not None:
            step = reader.step("residual", keys.residual)
            self.residual = reader.stress("residual", step, keys.residual, 0.0)
        self.fixed = [row for row, _ in self.residual]
        self.parts = {REST: _Part((), None)}
        self.modes: list[Mode] = []

    def build(self) -> Loading:
        keys = self.case.keys
        self._add_named_modes()
        uses_rest = any(REST in (cycle.modes or []) for cycle in keys.cycles.values())
        if uses_rest or self.residual:
            self.modes.append(Mode(REST, REST, 0.0, self.residual, (), ROOM_TEMPERATURE))
        named = {mode.name: index for index, mode in enumerate(self.modes)}
        cycles = tuple(self._cycle(name, cycle, named) for name, cycle in keys.cycles.items())
        return Loading(
            store=self.reader.store,
            nominal_speed=self.nominal,
            trip_speed=keys.part.trip_speed,
            mechanical=self.mechanical,
            residual=self.residual,
            fixed_rows=tuple(self.fixed),
            modes=tuple(self.modes),
            cycles=cycles,
            amplitude_row=self.reader.amplitude() if keys.vibrates else None,
        )

    def _add_named_modes(self) -> None:
        keys, reader = self.case.keys, self.reader
        if not keys.modes:
            heat = reader.temperature(MECHANICAL, self.first, keys.mechanical)
            stress = summed((1, self.mechanical), (1, self.residual))
            self.modes.append(Mode(MECHANICAL, MECHANICAL, self.nominal, stress, heat, 0.0, True))
        # A large file's arrays go as soon as its fields are stored.
        del self.first
        for name, field in keys.fields.items():
            key = f"fields.{name}"
            step = reader.step(key, field)
            stress = reader.stress(key, step, field, 0.0)
            thermal = field.kind == "thermal"
            self.parts[name] = _Part(
                stress, reader.temperature(key, step, field) if thermal else None
            )
            self.fixed += [] if thermal else [row for row, _ in stress]
        from_files = {}
        for done, (name, mode) in enumerate(keys.modes.items(), 1):
            self.progress(READING, done, len(keys.modes) + 1)
            if mode.fields is None:
                key = f"modes.{name}"
                from_files[name] = self._solved(name, key, reader.step(key, mode), mode, mode.speed)
                spin = (mode.speed / self.nominal) ** 2
                own = summed(
                    (1, from_files[name].stress), (-spin, self.mechanical), (-1, self.residual)
                )
                self.parts[name] = _Part(own, from_files[name].temperature)
        for name, mode in keys.modes.items():
            uniform = mode.temperature.uniform if mode.temperature else None
            with self.case.at(f"modes.{name}"):
                made = from_files.get(name) or self._superposed(
                    name, f"modes.{name}", mode.speed, mode.fields or {}, uniform
                )
            self.modes.append(replace(made, steady=mode.steady, hours=mode.hours))

    def _solved(
        self,
        name: str,
        key: str,
        step: Step,
        source: duty_keys.Mode | duty_keys.Transient,
        speed: float,
    ) -> Mode:
        read = self.reader.stress(key, step, source, 0.0 if source.thermal_only else speed)
        spin = source.thermal_only * (speed / self.nominal) ** 2
        stress = summed((1, read), (spin, self.mechanical), (1, self.residual))
        return Mode(name, key, speed, stress, self.reader.temperature(key, step, source), 0.0)

    def _superposed(
        self, name: str, key: str, speed: float, weights: dict[str, float], uniform: float | None
    ) -> Mode:
        """A thermal field's temperatures rise from 20 °C, as its stresses do from nothing."""
        parts = [(weight, self.parts[each]) for each, weight in weights.items()]
        spin = (speed / self.nominal) ** 2, self.mechanical
        stress = summed(
            spin, (1, self.residual), *((weight, part.stress) for weight, part in parts)
        )
        if uniform is not None:
            return Mode(name, key, speed, stress, (), uniform)
        heats = [(weight, part.temperature) for weight, part in parts if part.temperature]
        if not heats and REST not in weights:
            raise InputError(
                'no field gives its temperature. Add one, or set temperature = "… degC".'
            )
        offset = ROOM_TEMPERATURE * (1 - sum(weight for weight, _ in heats))
        return Mode(name, key, speed, stress, summed(*heats), offset)

    def _cycle(self, name: str, keys: duty_keys.Cycle, named: dict[str, int]) -> Cycle:
        key, hours = f"cycles.{name}", keys.duration
        sequence = [named[mode] for mode in keys.modes or []]
        if keys.transient:
            sequence += self._transient(name, f"{key}.transient", keys.transient)
        if keys.mission:
            with self.case.at(f"{key}.mission"):
                more, span = self._mission(name, f"{key}.mission", keys.mission)
            sequence, hours = sequence + more, hours or span
        if len(set(sequence)) < 2:
            raise InputError(
                f'{self.case.name}, {key}: it has only one state. Add modes = ["rest"].'
            )
        if (keys.transient or keys.mission) and all(self.modes[index].speed for index in sequence):
            self.reader.warnings.append(
                say(
                    "{key}: the rotor never stops in it. If it starts from rest, "
                    'add modes = ["rest"].',
                    key=key,
                )
            )
        cycle = Cycle(name, tuple(sequence), keys.count, hours, keys.by_rainflow)
        if keys.strain is None:
            return cycle
        row = self.reader.strain_range(f"{key}.strain", keys.strain)
        return replace(cycle, strain_row=row, strain_is_intensity=bool(keys.strain.steps))

    def _transient(self, name: str, key: str, keys: duty_keys.Transient) -> list[int]:
        def source_at(step: int) -> Source:
            # A thermal file with no step of its own is taken to keep pace.
            heat = keys.temperature
            paced = heat and heat.file and not heat.step
            heat = heat.model_copy(update={"step": step}) if heat and paced else heat
            return keys.model_copy(update={"step": step, "temperature": heat})

        result = self.reader.step(key, source_at(keys.steps[1] if keys.steps else 1)).result
        first, last = keys.steps or (1, result.step_count)
        recorded = [result.hints.speed(step) for step in range(first - 1, last)]
        speeds = keys.speed or (recorded if any(recorded) and not keys.thermal_only else [])
        if len(speeds) not in (1, last - first + 1):
            raise InputError(
                f"{self.case.name}, {key}.speed: give one speed, or a list with one for each of "
                f"the {last - first + 1} steps."
            )
        for number in range(first, last + 1):
            self.progress(READING, number - first, last - first + 1)
            source, speed = source_at(number), speeds[(number - first) % len(speeds)]
            assert isinstance(source, duty_keys.Transient)
            step = self.reader.step(key, source)
            self.modes.append(self._solved(f"{name} #{number}", key, step, source, speed))
        return list(range(len(self.modes) - (last - first + 1), len(self.modes)))

    def _mission(self, name: str, key: str, file: str) -> tuple[list[int], float]:
        path = self.case.locate(file)
        moments = read_mission(path, list(self.parts), self.nominal)
        self.reader.sources.paths[path] = None
        span = moments[-1].hours - moments[0].hours
        unit = "h" if span > 5 else "min"
        hour = 1 / units.conversion(unit, units.TIME).scale
        # Rows that repeat a state share one mode.
        index_of: dict[tuple[object, ...], int] = {}
        sequence = []
        for moment in moments:
            state = moment.speed, moment.temperature, *sorted(moment.fields.items())
            if state not in index_of:
                index_of[state], label = (
                    len(self.modes),
                    f"{name} @ {moment.hours * hour:.6g} {unit}",
                )
                self.modes.append(
                    self._superposed(label, key, moment.speed, moment.fields, moment.temperature)
                )
            sequence.append(index_of[state])
        return sequence, span
