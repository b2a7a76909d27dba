"""How the time of the duty is shared among its states, for the sum of creep damage."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gtpost.core import units
from gtpost.core.mesh import Floats, Mask
from gtpost.model.loading import Loading, Mode

# A state stands for a steady mode if it is no slower and no cooler than this. Both are our own.
_SAME_SPEED, _SAME_TEMPERATURE = 0.99, 5.0
_ROUNDING = 1e-9


class TimeShares(NamedTuple):
    """Shares of a span of time."""

    by_mode: Floats
    # Where the steady modes state no hours: the share that each node spends in its worst one.
    steady: float


def is_a_clock(hours: Sequence[float]) -> bool:
    """Return whether a solver's times are real. Static steps only count 1, 2, 3 s."""
    gaps = np.diff(hours) / units.conversion("s", units.TIME).scale
    return bool(len(gaps) and gaps.min() >= 0 and gaps.max() > 1 + 1e-6)


def hours_by_state(states: Sequence[int], hours: Sequence[float]) -> tuple[tuple[int, float], ...]:
    """Give each state half of the time to its neighbours, which is the trapezoidal rule."""
    halves = np.diff(hours) / 2
    found: dict[int, float] = defaultdict(float)
    for state, own in zip(states, np.r_[halves, 0] + np.r_[0, halves], strict=True):
        found[state] += float(own)
    return tuple(found.items())


def timed_hours(loading: Loading) -> Floats:
    """Return, by mode, the hours that all the required transients and missions spend in it."""
    hours = np.zeros(len(loading.modes))
    for cycle in loading.cycles:
        for state, own in cycle.dwell:
            hours[state] += (cycle.count or 1.0) * own
    return hours


def as_harsh_as(loading: Loading, steady: Mode, states: Mask) -> Mask:
    """Return which of the states are as fast as a steady mode, and as hot at its two extremes."""
    temperatures = loading.temperature(steady)
    nodes, found = (int(temperatures.argmax()), int(temperatures.argmin())), np.zeros_like(states)
    for index in np.flatnonzero(states):
        state = loading.modes[index]
        found[index] = state.speed >= _SAME_SPEED * steady.speed and all(
            loading.temperature_at(state, node) >= temperatures[node] - _SAME_TEMPERATURE
            for node in nodes
        )
    return found


def time_shares(loading: Loading, life: float | None) -> list[TimeShares]:
    """Return the shares of the service life; and those of the cycles' hours, if these are fewer."""
    timed, cycles = timed_hours(loading), loading.cycles
    if not timed.any():
        return [_shared(loading, timed)]
    in_cycles = sum((cycle.count or 1.0) * (cycle.hours or 0.0) for cycle in cycles)
    if not all(cycle.hours for cycle in cycles):
        return [_shared(loading, timed / max(life or 0.0, timed.sum()))]
    spans = [life, in_cycles] if life and life > (1 + _ROUNDING) * in_cycles else [in_cycles]
    return [_shared(loading, timed / span) for span in spans]


def _shared(loading: Loading, timed: Floats) -> TimeShares:
    """The steady modes take the time that the timed states leave, so no hour counts twice."""
    left = float(1 - timed.sum()) if timed.sum() < 1 - _ROUNDING else 0.0
    stated = np.array([mode.hours or 0.0 for mode in loading.modes])
    if not stated.any():
        return TimeShares(timed, left)
    stated /= stated.sum()
    return TimeShares(timed + np.maximum(left * stated, _not_covered(loading, stated, timed)), 0.0)


def _not_covered(loading: Loading, stated: Floats, timed: Floats) -> Floats:
    """A steady mode keeps those of its stated hours that no state as harsh as it accounts for."""
    kept, spare = stated.copy(), timed.copy()
    covers = {
        index: as_harsh_as(loading, loading.modes[index], timed > 0)
        for index in np.flatnonzero(stated if timed.any() else ()).tolist()
    }
    # The harshest mode has the fewest states to choose from, so it chooses first.
    for index in sorted(covers, key=lambda each: timed[covers[each]].sum()):
        if available := spare[covers[index]].sum():
            taken = min(available, kept[index])
            spare[covers[index]] *= 1 - taken / available
            kept[index] -= taken
    return np.where(kept > _ROUNDING, kept, 0.0)
