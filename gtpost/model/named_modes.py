"""Reads the fields that a case names, and composes its modes from them."""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from gtpost.case import duty_keys
from gtpost.case.case_keys import MECHANICAL, REST
from gtpost.case.source_keys import Source
from gtpost.core.mesh import Floats
from gtpost.core.progress import Progress
from gtpost.errors import InputError
from gtpost.materials.material import ROOM_TEMPERATURE
from gtpost.model.fields.field_reader import FieldReader
from gtpost.model.fields.sources import Step
from gtpost.model.fields.spare_sets import (
    WARMER,
    Others,
    end_of_step,
    meant_end,
    unused_sets,
)
from gtpost.model.loading import Mode, Series, Terms, mechanical_at, summed
from gtpost.model.provenance import Role
from gtpost.model.reference_heat import Heat, stress_free_temperature, with_references
from gtpost.model.solved_speeds import FREE_TO, all_let_go, series_of, solved_rest
from gtpost.readers.decks.deck_facts import DeckFacts

READING = "Reading results"


@dataclass(frozen=True)
class _Part:
    """What a mode can take a multiple of: stress with no rotation in it, and its temperature."""

    stress: Terms
    heat: Heat | None
    # Of a difference of two sets: the heat that it starts from.
    reference: Heat | None = None


class ModeBuilder:
    """Holds the modes that are built so far. `DutyBuilder` adds the states of the cycles."""

    def __init__(self, reader: FieldReader, first: Step, progress: Progress) -> None:
        self.reader, self.case, self.progress = reader, reader.case, progress
        keys = self.case.keys
        self.nominal, self.first = keys.part.nominal_speed, first
        self.mechanical = reader.stress(
            MECHANICAL, "mechanical", first, keys.mechanical, self.nominal
        )
        self.residual: Terms = ()
        if keys.residual is not None:
            step = reader.step("residual", keys.residual)
            self.residual = reader.stress("residual", "residual", step, keys.residual, 0.0)
        self.provenance = reader.provenance
        if isinstance(facts := self.provenance.sets[0].facts, DeckFacts):
            joints = self.provenance.joints
            joints.has_contact, joints.has_preload = facts.has_contact, facts.has_preload
        # The loads that act at rest too, by name.
        self.preloads: dict[str, Terms] = {}
        # The files of the steady modes; and by row, the temperatures of the named modes and fields.
        self.others = [Others.beside(first, keys.mechanical)]
        self._note_thermal_file(keys.mechanical)
        self.heats: dict[int, Floats] = {}
        # The thermal fields that nothing has taken a share of: each set's name, file and index.
        self.idle_fields: dict[str, tuple[str, tuple[str, int]]] = {}
        # By mode that names an increment: the file and the index of the set that it may have meant.
        self.step_ends: dict[str, tuple[str, int] | None] = {}
        self.fixed = [row for row, _ in self.residual]
        self.parts = {REST: _Part((), None)}
        self.modes: list[Mode] = []
        # Standstill as it was solved, and the mechanical field at each speed that it was solved at.
        self.rest: Mode | None = None
        self.by_speed: Series = ()

    def _mechanical_at(self, speed: float) -> Terms:
        return mechanical_at(speed, self.mechanical, self.nominal, self.by_speed)

    def _read_mechanical_series(self) -> None:
        keys, reader = self.case.keys, self.reader
        known = [(self.nominal, self.mechanical)]
        if keys.rest:
            self.rest = solved_rest(reader, keys.rest, self.first)
            known.append((0.0, self.rest.stress))
        self.by_speed = series_of(reader, MECHANICAL, keys.mechanical, self.first, known)
        if self.by_speed and all_let_go(self.provenance.joints, self.by_speed):
            # The parts are then free, and all their stress is that of rotation.
            speed, stress = self.by_speed[-1]
            self.by_speed += ((FREE_TO * speed, summed((FREE_TO**2, stress))),)

    def _note_thermal_file(self, source: Source) -> None:
        heat = source.temperature
        if heat and heat.file and heat.chooses and not heat.mesh:
            own = heat.model_copy(update={"file": None})
            thermal = Source.model_construct(file=[heat.file], temperature=own)
            with suppress(InputError):
                step = self.reader.sources.step_from(self.reader.sources.file_of(thermal), heat)
                self.others.append(replace(Others.beside(step, thermal), overridden=None))

    def _read_spare_sets(self) -> None:
        names = Counter(used.name for used in (*self.provenance.sets, *self.provenance.subtracted))
        for name, idle in self.idle_fields.values():
            if names[name] == 1:
                self.reader.sources.used.discard(idle)
        used = set(self.reader.sources.used)
        for name, end in self.step_ends.items():
            if end is None:
                continue
            if end in used:
                self.provenance.knowing.add(f"modes.{name}")
            elif spare := end_of_step(self.reader, self.case.keys.modes[name], name, end[1]):
                self.provenance.step_ends[name] = spare
        ends = dict.fromkeys((each.file, index) for each in self.others for index in each.indices)
        self.provenance.unused = tuple((file, k + 1) for file, k in ends if (file, k) not in used)
        heats = {mode.name: self._temperature_of(mode) for mode in self.modes if mode.steady}
        steady = max(heats, key=lambda name: heats[name].mean())
        # A case that takes nothing but the mechanical set has left out more than one state.
        alone = len({used.name for used in self.provenance.sets}) == 1
        hottest = np.max([*heats.values()], axis=0)
        if spares := unused_sets(self.reader, self.others, steady, hottest, alone):
            self.provenance.hotter, *self.provenance.passed_over = spares

    def _always(self, named: dict[str, float]) -> Terms:
        """The residual stress, and the preloads of which `named` gives no multiple."""
        preloads = [(1.0, terms) for name, terms in self.preloads.items() if name not in named]
        return summed((1, self.residual), *preloads)

    def _temperature(self, key: str, step: Step, source: Source) -> Terms:
        return self._kept(self.reader.temperature_values(key, step, source.temperature))

    def _heats_of_field(self, key: str, step: Step, field: Source) -> tuple[Heat, Heat | None]:
        """A difference of two sets has the difference of their rises, above a reference heat."""
        reader, reference = self.reader, None
        values = reader.temperature_values(key, step, field.temperature)
        if field.minus and not field.temperature:
            other = field.moved_to(field.minus)
            less = reader.own_temperature(second := reader.step(key, other))
            if less is not None and less.max() > ROOM_TEMPERATURE + WARMER:
                values, free = values - less + ROOM_TEMPERATURE, less
                if self.provenance.subtracted[-1].facts.thermal_strain is not False:
                    mechanical = reader.store.stress_at(self.mechanical[0][0])
                    stress = reader.stresses.load(second, other)
                    free = stress_free_temperature(less, stress, mechanical)
                reference = self._as_heat(self._kept(free))
        return self._as_heat(self._kept(values)), reference

    def _as_heat(self, terms: Terms) -> Heat:
        return Heat(terms, float(self.heats[terms[0][0]].mean()) - ROOM_TEMPERATURE)

    def _kept(self, values: Floats) -> Terms:
        terms = self.reader.stored(values)
        self.heats[terms[0][0]] = values
        return terms

    def _temperature_of(self, mode: Mode) -> Floats:
        start = np.full(self.reader.store.node_count, mode.temperature_offset)
        return sum((weight * self.heats[row] for row, weight in mode.temperature), start)

    def _note_mechanical_temperature(self) -> Terms:
        """With [modes] no check takes it, but it can show a wrong unit or a wrong step."""
        if not self.case.keys.modes:
            heat = self._temperature(MECHANICAL, self.first, self.case.keys.mechanical)
            self.provenance.mechanical_temperature = heat
            return heat
        with suppress(InputError):
            values = self.reader.temperature_values(MECHANICAL, self.first, None)
            if np.ptp(values) > WARMER:
                self.provenance.mechanical_temperature = self.reader.stored(values)
        return ()

    def _add_named_modes(self) -> None:
        keys, reader = self.case.keys, self.reader
        heat = self._note_mechanical_temperature()
        self._read_mechanical_series()
        # A large file's arrays go as soon as its fields are stored.
        del self.first
        for name, field in keys.fields.items():
            key = f"fields.{name}"
            step = reader.step(key, field)
            stress = reader.stress(key, "field", step, field, 0.0)
            thermal = field.kind == "thermal"
            heats = self._heats_of_field(key, step, field) if thermal else (None, None)
            self.parts[name] = _Part(stress, *heats)
            if warm := heats[0]:
                self.idle_fields[name] = step.name, (step.result.name, step.index)
                rise = self.heats[warm.terms[0][0]] - ROOM_TEMPERATURE
                if np.abs(rise).max() <= WARMER:
                    self.provenance.unheated_rows.add(stress[0][0])
            if not thermal:
                self.fixed += [row for row, _ in stress]
                self.provenance.loads[name] = stress
                self.preloads |= {name: stress} if field.at_rest else {}
        if not keys.modes:
            stress = summed((1, self.mechanical), (1, self._always({})))
            self.modes.append(Mode(MECHANICAL, MECHANICAL, self.nominal, stress, heat, 0.0, True))
        from_files = {}
        for done, (name, mode) in enumerate(keys.modes.items(), 1):
            self.progress(READING, done, len(keys.modes) + 1)
            if mode.fields is None:
                from_files[name] = self._from_file(name, mode)
        for name, mode in keys.modes.items():
            uniform = mode.temperature.uniform if mode.temperature else None
            with self.case.at(f"modes.{name}"):
                made = from_files.get(name) or self._superposed(
                    name, f"modes.{name}", mode.speed, mode.fields or {}, uniform
                )
            self.modes.append(replace(made, steady=mode.steady, hours=mode.hours))

    def _from_file(self, name: str, keys: duty_keys.Mode) -> Mode:
        key = f"modes.{name}"
        step = self.reader.step(key, keys)
        stress, own = self._solved(key, "mode", step, keys, keys.speed)
        used = self.provenance.sets[-1]
        heat = self._temperature(key, step, keys)
        self.parts[name] = _Part(own, self._as_heat(heat))
        if keys.steady:
            self.others.append(Others.beside(step, keys))
            self._note_thermal_file(keys)
        if used.mid_step:
            self.step_ends[name] = meant_end(step, keys)
        series = series_of(self.reader, key, keys, step, [(keys.speed, ((used.row, 1.0),))])
        return Mode(name, key, keys.speed, stress, heat, 0.0, by_speed=series)

    def _solved(
        self,
        key: str,
        role: Role,
        step: Step,
        source: duty_keys.Mode | duty_keys.Transient,
        speed: float,
    ) -> tuple[Terms, Terms]:
        """A mode's whole stress, and its file's stress with no rotation in it."""
        read = self.reader.stress(key, role, step, source, 0.0 if source.thermal_only else speed)
        spin = self._mechanical_at(speed)
        own = read if source.thermal_only else summed((1, read), (-1, spin))
        spun = summed((1, read), (source.thermal_only, spin))
        return summed((1, spun), (1, self._always({}))), own

    def _superposed(
        self, name: str, key: str, speed: float, weights: dict[str, float], uniform: float | None
    ) -> Mode:
        """A thermal field's temperatures rise from 20 °C, as its stresses do from nothing."""
        parts = [(weight, self.parts[each]) for each, weight in weights.items()]
        spin = 1, self._mechanical_at(speed)
        stress = summed(
            spin, (1, self._always(weights)), *((weight, part.stress) for weight, part in parts)
        )
        for each in (each for each, weight in weights.items() if weight):
            self.idle_fields.pop(each, None)
        # A field that has no share in a rotor at rest does not warm it either.
        heats = with_references(
            [
                (w, part.heat, part.reference if w or speed else None)
                for w, part in parts
                if part.heat
            ]
        )
        if uniform is None and not heats and REST not in weights:
            raise InputError(
                'no field gives its temperature. Add one, or set temperature = "… degC".'
            )
        offset = ROOM_TEMPERATURE * (1 - sum(weight for weight, _ in heats))
        mode = Mode(name, key, speed, stress, summed(*heats), offset)
        if uniform is None:
            return mode
        if mode.temperature:
            self.provenance.with_own_temperatures.append(mode)
        return replace(mode, temperature=(), temperature_offset=uniform)
