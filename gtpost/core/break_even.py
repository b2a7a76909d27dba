"""Finds how much worse a value may be before a check fails."""

import math
from collections.abc import Callable, Hashable, Mapping
from typing import NamedTuple

# By each check, how many times over its requirement is met. Under 1 it fails.
Reserves = Mapping[Hashable, float]
# The reserves of a case that cannot be assessed.
UNKNOWN: Reserves = {"unknown": 0.0}
# The greatest factor that is tried, which is the greatest that a stand-in may state.
_GREATEST = 100.0
_ROUNDING = 1e-12


class Probe(NamedTuple):
    factor: float
    reserves: Reserves

    @property
    def passes(self) -> bool:
        return not any(each < 1 - _ROUNDING for each in self.reserves.values())


def break_even(
    reserves_at: Callable[[float], Reserves],
    as_given: Reserves,
    first: Probe,
    tolerance: float = 0.002,
    most_probes: int = 12,
) -> float:
    """Return the greatest factor at which all checks were found to pass.

    Margins and lives are nearly powers of a property, so a secant in logarithms takes few steps:
    two for an exact power. Where it leaves the bracket, as at a jump, the bracket is halved.
    """
    earlier, latest = Probe(1.0, as_given), first
    low, high = (first.factor, math.inf) if first.passes else (1.0, first.factor)
    for _ in range(most_probes):
        if high <= low * (1 + 1.001 * tolerance) or low >= _GREATEST:
            break
        guess = _first_crossing(earlier, latest)
        if low / (1 + tolerance) < guess < high:
            # Just short of the crossing, and then just past it.
            factor = max(guess / (1 + tolerance / 2), low * (1 + tolerance))
        else:
            factor = math.sqrt(low * high)
        factor = min(factor, _GREATEST)
        earlier, latest = latest, Probe(factor, reserves_at(factor))
        low, high = (factor, high) if latest.passes else (low, factor)
    return low


def _first_crossing(one: Probe, other: Probe) -> float:
    """Return the least factor at which the power law through two probes takes a reserve to 1."""
    crossings, span = [math.inf], math.log(other.factor / one.factor)
    for key in one.reserves.keys() & other.reserves.keys():
        before, after = one.reserves[key], other.reserves[key]
        if 0 < before < math.inf and 0 < after < math.inf:
            slope = math.log(after / before) / span
            if slope < -_ROUNDING:
                step = min(-math.log(after) / slope, math.log(_GREATEST))
                crossings.append(other.factor * math.exp(step))
    return min(crossings)
