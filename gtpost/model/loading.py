"""The modes and cycles of a model. Each mode is a weighted sum of the fields that were read."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property, reduce

import numpy as np

from gtpost.case.case_keys import REST
from gtpost.case.duty_keys import Scaling
from gtpost.core.mesh import Floats, Mask
from gtpost.errors import InputError
from gtpost.materials.material import ROOM_TEMPERATURE
from gtpost.model.store import Store

# Pairs of a field's first row in the store, and its weight.
Terms = tuple[tuple[int, float], ...]


def summed(*parts: tuple[float, Terms]) -> Terms:
    weights: dict[int, float] = defaultdict(float)
    for factor, terms in parts:
        for row, weight in terms:
            weights[row] += factor * weight
    return tuple((row, weight) for row, weight in sorted(weights.items()) if weight)


# One state solved at two or more speeds, in rising order: each speed with its stress.
Series = tuple[tuple[float, Terms], ...]


def between(series: Series, speed: float) -> Terms:
    """Linear in the square of speed between the two nearest solutions, and beyond the ends."""
    above = min(max(sum(solved < speed for solved, _ in series), 1), len(series) - 1)
    (slow, low), (fast, high) = series[above - 1 : above + 1]
    share = (speed**2 - slow**2) / (fast**2 - slow**2)
    return summed((1 - share, low), (share, high))


def mechanical_at(speed: float, mechanical: Terms, nominal: float, series: Series) -> Terms:
    """Whatever of `mechanical` is not in the series goes as the square of speed."""
    spin = (speed / nominal) ** 2
    if not series:
        return summed((spin, mechanical))
    more = summed((1, mechanical), (-1, between(series, nominal)))
    return summed((1, between(series, speed)), (spin, more))


@dataclass(frozen=True)
class Mode:
    name: str
    # Where the case defines it.
    key: str
    speed: float
    stress: Terms
    temperature: Terms
    temperature_offset: float
    steady: bool = False
    hours: float | None = None
    # Where the case gives this state at other speeds too. It lacks what is added to every mode.
    by_speed: Series = ()

    def nearest_solved(self, speed: float) -> float:
        """The speed nearest to this one that its own solutions reach."""
        solved = [each for each, _ in self.by_speed] or [self.speed]
        return min(max(speed, solved[0]), solved[-1])


@dataclass(frozen=True)
class Cycle:
    name: str
    # By their place among all modes.
    modes: tuple[int, ...]
    count: float | None
    hours: float | None
    rainflow: bool
    # The row of a strain range from an elastic-plastic solution, and whether it is an intensity.
    strain_row: int | None = None
    strain_is_intensity: bool = False
    # In hours: of the states of a transient or a mission, which end `modes`. Empty if unknown.
    times: tuple[float, ...] = ()
    # Where those times are real: each of those states, with the hours that one cycle spends in it.
    dwell: tuple[tuple[int, float], ...] = ()


@dataclass(frozen=True, eq=False)
class Loading:
    """Stresses are Cartesian, in the axes of the mesh: xx yy zz xy yz xz."""

    store: Store
    nominal_speed: float
    trip_speed: float | None
    mechanical: Terms
    residual: Terms
    # The fields that neither speed nor heat scales: the residual one, and those of other loads.
    fixed_rows: tuple[int, ...]
    modes: tuple[Mode, ...]
    cycles: tuple[Cycle, ...]
    # The row of the vibratory amplitude, which is NaN where the case gives none.
    amplitude_row: int | None = None
    # The mechanical field, where it has a fit in it and so is solved at several speeds.
    by_speed: Series = ()

    @cached_property
    def steady(self) -> Mask:
        return np.array([mode.steady for mode in self.modes])

    @cached_property
    def cycled(self) -> Mask:
        cycled = np.zeros(len(self.modes), dtype=bool)
        cycled[[mode for cycle in self.cycles for mode in cycle.modes]] = True
        return cycled

    def stress(self, terms: Terms) -> Floats:
        """(6, nodes). It may be the store's own array: do not write to it."""
        return self._sum(terms, 6, 0.0)

    def temperature(self, mode: Mode) -> Floats:
        return self._sum(mode.temperature, 1, mode.temperature_offset)[0]

    def temperature_at(self, mode: Mode, node: int) -> float:
        rise = sum(weight * self.store.rows[row, node] for row, weight in mode.temperature)
        return float(mode.temperature_offset + rise)

    def steady_temperatures(self) -> list[Floats]:
        return [self.temperature(mode) for mode in self.modes if mode.steady]

    def hottest(self, modes: Mask) -> Floats:
        """Return each node's highest temperature in these modes."""
        chosen = (self.modes[index] for index in np.flatnonzero(modes))
        heats = {(mode.temperature, mode.temperature_offset): mode for mode in chosen}
        start = np.full(self.store.node_count, -np.inf)
        return reduce(np.maximum, map(self.temperature, heats.values()), start)

    def _sum(self, terms: Terms, height: int, start: float) -> Floats:
        self.store.release()
        rows = self.store.rows
        if len(terms) == 1 and terms[0][1] == 1 and not start:
            return rows[terms[0][0] : terms[0][0] + height]
        total = np.full((height, self.store.node_count), start)
        for row, weight in terms:
            total += weight * rows[row : row + height]
        return total

    def mechanical_at(self, speed: float) -> Terms:
        return mechanical_at(speed, self.mechanical, self.nominal_speed, self.by_speed)

    def fixed_part(self, mode: Mode) -> Terms:
        return tuple(term for term in mode.stress if term[0] in self.fixed_rows)

    def varying_part(self, mode: Mode) -> Terms:
        """All of its stress that is not fixed: that of rotation and of heat."""
        return tuple(term for term in mode.stress if term[0] not in self.fixed_rows)

    def stress_at(self, mode: Mode, speed: float) -> Terms:
        """A mode's stress at another speed, with its heat and loads as they are."""
        near, own = mode.nearest_solved(speed), mode.by_speed
        parts = [(1.0, self.mechanical_at(speed)), (-1.0, self.mechanical_at(near))]
        parts += [(1.0, between(own, near)), (-1.0, between(own, mode.speed))] if own else []
        return summed((1, mode.stress), (1, summed(*parts)))

    def scaled(self, by: Scaling) -> "Loading":
        """All that is neither rotation nor a fixed field counts as thermal."""
        if (by.speed_factor, by.thermal_factor, by.temperature_offset) == (1, 1, 0):
            return self
        if (by.speed_factor, by.thermal_factor) != (1, 1):
            for cycle in (cycle for cycle in self.cycles if cycle.strain_row is not None):
                raise InputError(
                    f"cycles.{cycle.name}.strain: an elastic-plastic solution does not scale with "
                    "speed or heat. Solve it again."
                )
        return replace(
            self,
            nominal_speed=by.speed_factor * self.nominal_speed,
            trip_speed=self.trip_speed and by.speed_factor * self.trip_speed,
            mechanical=self.mechanical_at(by.speed_factor * self.nominal_speed),
            modes=tuple(
                mode if mode.name == REST else self._scaled(mode, by) for mode in self.modes
            ),
        )

    def _scaled(self, mode: Mode, by: Scaling) -> Mode:
        heat, speed = by.thermal_factor, by.speed_factor * mode.speed
        rise = heat * (mode.temperature_offset - ROOM_TEMPERATURE)
        return replace(
            mode,
            speed=speed,
            stress=summed(
                (heat, self.stress_at(mode, speed)),
                (1 - heat, self.fixed_part(mode)),
                (1 - heat, self.mechanical_at(speed)),
            ),
            by_speed=tuple(
                (own, summed((heat, stress), (1 - heat, self.mechanical_at(own))))
                for own, stress in mode.by_speed
            ),
            temperature=summed((heat, mode.temperature)),
            temperature_offset=ROOM_TEMPERATURE + rise + by.temperature_offset,
        )
