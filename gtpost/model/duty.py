"""Composes the cycles of a case, with the states of their transients and missions."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from gtpost.case import duty_keys
from gtpost.case.case_keys import REST
from gtpost.case.source_keys import SetChoice
from gtpost.core import units
from gtpost.errors import InputError
from gtpost.language import say
from gtpost.materials.material import ROOM_TEMPERATURE
from gtpost.model.fields.set_choice import SECONDS_AN_HOUR, SHAPES, sets_of_load_step
from gtpost.model.fields.spare_sets import (
    sets_cut_off,
)
from gtpost.model.fields.thermal_times import Pairing, paired
from gtpost.model.loading import Cycle, Loading, Mode, summed
from gtpost.model.missions import read_mission
from gtpost.model.named_modes import READING, ModeBuilder
from gtpost.model.speed_tables import listed_speeds, speed_table_of
from gtpost.model.time_shares import hours_by_state, is_a_clock


def _longer_than_stated(key: str, hours: float, span: float) -> str:
    return say(
        "{key}: its duration is {hours:.4g} h, but its states span {span:.4g} h. The longer is "
        "used.",
        key=key,
        hours=hours,
        span=span,
    )


class DutyBuilder(ModeBuilder):
    def build(self) -> Loading:
        keys = self.case.keys
        self._add_named_modes()
        uses_rest = any(REST in (cycle.modes or []) for cycle in keys.cycles.values())
        rest = self.rest or Mode(REST, REST, 0.0, self._mechanical_at(0.0), (), ROOM_TEMPERATURE)
        at_rest = self.provenance.at_rest = summed((1, rest.stress), (1, self._always({})))
        if uses_rest or at_rest:
            self.modes.append(replace(rest, stress=at_rest))
        named = {mode.name: index for index, mode in enumerate(self.modes)}
        cycles = tuple(self._cycle(name, cycle, named) for name, cycle in keys.cycles.items())
        if not keys.thin_disk:
            self._read_spare_sets()
        for name, cycle in keys.cycles.items():
            if cycle.transient and cycle.transient.steps:
                self._read_cut_off_sets(name, cycle.transient)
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
            by_speed=self.by_speed,
        )

    def _cycle(self, name: str, keys: duty_keys.Cycle, named: dict[str, int]) -> Cycle:
        key, hours = f"cycles.{name}", keys.duration
        sequence = [named[mode] for mode in keys.modes or []]
        timed: list[int] = []
        times: list[float] = []
        if keys.transient:
            timed, times = self._transient(name, f"{key}.transient", keys.transient)
        if keys.mission:
            with self.case.at(f"{key}.mission"):
                timed, times = self._mission(name, f"{key}.mission", keys.mission)
            hours = hours or times[-1] - times[0]
        sequence += timed
        if len(set(sequence)) < 2:
            raise InputError(
                f'{self.case.name}, {key}: it has only one state. Add modes = ["rest"].'
            )
        dwell = hours_by_state(timed, times) if keys.mission or is_a_clock(times) else ()
        if dwell and hours and hours < (span := times[-1] - times[0]):
            if hours < 0.99 * span:
                self.reader.sources.notes[_longer_than_stated(key, hours, span)] = None
            hours = span
        cycle = Cycle(name, tuple(sequence), keys.count, hours, keys.by_rainflow)
        cycle = replace(cycle, times=tuple(times), dwell=dwell)
        if keys.strain is None:
            return cycle
        row = self.reader.strain_range(f"{key}.strain", keys.strain)
        return replace(cycle, strain_row=row, strain_is_intensity=bool(keys.strain.steps))

    def _transient(
        self, name: str, key: str, keys: duty_keys.Transient
    ) -> tuple[list[int], list[float]]:
        """Its modes, and their times if the file has them."""
        sources, heat = self.reader.sources, keys.temperature
        with self.case.at(key):
            result = sources.file_of(keys)
            if keys.load_step:
                indices = sets_of_load_step(result, keys.load_step)
            elif keys.steps:
                indices = list(range(keys.steps[0] - 1, keys.steps[1]))
            else:
                every = range(result.step_count)
                indices = [index for index in every if result.label(index).kind not in SHAPES]
            sources.step_from(result, SetChoice(step=max(indices, default=0) + 1))
            pairing: Pairing | None = None
            if heat and heat.file and not heat.chooses:
                thermal = sources.file_in([heat.file], heat.mesh or self.case.keys.model.mesh)
                pairing = paired(result, indices, thermal)
                self.provenance.joined_by_order += [name] * pairing.in_doubt
        seconds = [result.label(index).time for index in indices]
        times = [] if None in seconds else [(each or 0.0) / SECONDS_AN_HOUR for each in seconds]
        with self.case.at(f"{key}.speed_table"):
            table = speed_table_of(sources, keys, times, result)
        if table:
            self.provenance.speed_tables[name] = table.hours, table.speeds
        with self.case.at(f"{key}.speed"):
            speeds = table.at(times) if table else listed_speeds(keys, result, indices)
        first, clock = len(self.modes), list[float]()
        for done, index in enumerate(indices):
            self.progress(READING, done, len(indices))
            speed = speeds[done]
            with self.case.at(key):
                step = sources.step_from(result, SetChoice(step=index + 1))
            stress, _ = self._solved(key, "transient", step, keys, speed)
            if heat and pairing:
                values = sum(
                    weight
                    * self.reader.temperature_values(
                        key, step, heat.model_copy(update={"step": k + 1})
                    )
                    for k, weight in pairing.weights[done].items()
                )
                temperature = self.reader.stored(np.asarray(values))
            else:
                temperature = self.reader.temperature(key, step, heat)
            mode = Mode(f"{name} #{index + 1}", key, speed, stress, temperature, 0.0)
            if table and done:
                before, early, late = self.modes[-1], times[done - 1], times[done]
                for time, turn in table.corners(early, late):
                    made = self._amid(before, mode, (time - early) / (late - early), turn)
                    label = f"{name} @ {time * SECONDS_AN_HOUR:.9g} s"
                    self.modes.append(replace(made, name=label))
                    clock.append(time)
            self.modes.append(mode)
            clock += times[done : done + 1]
        return list(range(first, len(self.modes))), clock

    def _read_cut_off_sets(self, name: str, keys: duty_keys.Transient) -> None:
        """They are read as a transient of their own, and kept apart from the duty."""
        assert keys.steps
        sources, provenance, (first, last) = self.reader.sources, self.provenance, keys.steps
        result, kept = sources.file_of(keys), (len(self.modes), len(provenance.sets))
        for edge, way in ((first - 1, -1), (last - 1, 1)):
            cut = sets_cut_off(result, edge, way, sources.used)
            # A list of speeds has none for these, so they take that of the nearest set.
            speed = keys.speed and [keys.speed[0 if way < 0 else -1]]
            if cut:
                more = {"steps": [min(cut) + 1, max(cut) + 1], "speed": speed}
                with suppress(InputError):
                    self._transient(name, f"cycles.{name}.transient", keys.model_copy(update=more))
        if more_modes := self.modes[kept[0] :]:
            provenance.cut_off[name] = more_modes
        del self.modes[kept[0] :], provenance.sets[kept[1] :]

    def _amid(self, early: Mode, late: Mode, share: float, speed: float) -> Mode:
        """A state between two sets, at a speed of its own."""
        ends = (1 - share, early), (share, late)
        stress = summed(
            *((weight, mode.stress) for weight, mode in ends),
            *((-weight, self._mechanical_at(mode.speed)) for weight, mode in ends),
            (1, self._mechanical_at(speed)),
        )
        heat = summed(*((weight, mode.temperature) for weight, mode in ends))
        return replace(late, speed=speed, stress=stress, temperature=heat)

    def _mission(self, name: str, key: str, file: str) -> tuple[list[int], list[float]]:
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
        return sequence, [moment.hours for moment in moments]
