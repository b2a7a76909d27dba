"""A material as the kernels see it: tables against temperature."""

from typing import NamedTuple

from gtpost_kernels.compiling import Floats, scalar

# The columns of `MaterialTables.properties`.
YIELD, ULTIMATE, MODULUS, REDUCTION_OF_AREA, TOUGHNESS, LOG_PARIS_C, PARIS_M = range(7)


class MaterialTables(NamedTuple):
    """Each temperature axis has two points or more. Logarithms are natural."""

    temperatures: Floats
    properties: Floats  # a row a temperature
    creep_onset: float
    rupture_temperatures: Floats
    log_rupture_hours: Floats
    log_rupture_strength: Floats  # a row a temperature, a column a time


# A segment of a table's axis, and the share of the way along it.
Place = tuple[int, float]


@scalar
def segment_of(axis: Floats, value: float) -> Place:
    """Where a value lies on a rising axis. The end segments extend."""
    segment = 0
    for knot in range(1, len(axis) - 1):
        segment += value > axis[knot]
    return segment, (value - axis[segment]) / (axis[segment + 1] - axis[segment])


@scalar
def place_in(temperatures: Floats, temperature: float) -> Place:
    """Where a temperature lies in a table. Below the table, its first row holds."""
    return segment_of(temperatures, max(temperature, temperatures[0]))


@scalar
def value_at(table: Floats, place: Place, column: int) -> float:
    row, share = place
    low: float = table[row, column]
    high: float = table[row + 1, column]
    return low + share * (high - low)
