"""One cycle of a hot disk's duty, and the strengths that it needs to last its life."""

from dataclasses import dataclass

import numpy as np

from trials import local_strength, steel
from trials.histories import damage
from trials.outline import Array

COUNT = 1000
# The other checks are met by this factor, so that no node yields and only the life is in question.
STRENGTH_RESERVE = 1.25
YIELD_RATIO = 0.8


@dataclass(frozen=True)
class Timeline:
    """The states of one cycle, in order."""

    hours: list[float]
    rpm: list[float]
    # The index of the steady mode's state, and of the state at which two cycle types meet.
    steady: int
    split: int
    # Steady running in each cycle, beyond the time that the states span.
    more_hours: float = 0.0
    # The multiple of each thermal field in each row of a mission. None for a transient.
    multiples: dict[str, list[float]] | None = None

    @property
    def life_hours(self) -> Array:
        """The hours of each state over the whole life."""
        hours = damage.state_hours(np.array(self.hours))
        hours[self.steady] += self.more_hours
        return COUNT * hours


@dataclass(frozen=True)
class History:
    timeline: Timeline
    # Whether any node is hot enough to creep, in each state.
    creeps: list[bool]
    yield_strength: float
    ultimate_strength: float
    # The levels of the steel's two curves at which creep alone, or fatigue alone, uses up the life.
    rupture_need: float
    strain_need: float


def assessed(timeline: Timeline, stress: Array, temperature: Array, yield_need: float) -> History:
    """Return the truth of a history. `yield_need` is that of the disk's mechanical stress."""
    peak = max(local_strength.tresca(state).max() for state in stress)
    rupture = damage.rupture_need(stress, temperature, timeline.life_hours)
    # No real steel's rupture table rises above its ultimate strength.
    table_top = rupture * steel.rupture_factor(steel.CREEP_ONSET, steel.SHORTEST_TEST)
    strength = STRENGTH_RESERVE * max(
        yield_need, peak / local_strength.TOTAL_STRESS_RATIO, table_top
    )
    from_rest = np.concatenate([np.zeros_like(stress[:1]), stress])
    return History(
        timeline,
        (temperature.max(axis=1) >= steel.CREEP_ONSET).tolist(),
        strength,
        strength / YIELD_RATIO,
        rupture,
        damage.strain_need(from_rest, COUNT, strength / YIELD_RATIO),
    )
