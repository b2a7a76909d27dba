"""A property's table times a ratio that changes with temperature, in each form that it may have.

Every form gives a quantity against temperature and a second variable x. The quantity is the value
itself; the stress for a time, strain or life; the strain for a life; or the rate of crack growth.
x is the logarithm of the time, strain, life or ΔK, and zero where there is none.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from gtpost.core import units
from gtpost.core.mesh import Floats
from gtpost.materials.crack_laws import CrackLaw
from gtpost.materials.curve import Curve
from gtpost.materials.families import LarsonMiller, StressStrain
from gtpost.materials.properties import Paris, PoissonRatio, ReductionOfArea, StressLife

# Of temperatures and of x. It returns a row for each temperature, or what broadcasts to that.
Ratio = Callable[[Floats, Floats], Floats]

# Two points fix a straight line, so any two would do for a ratio that is a power of x.
_LOG_LIVES = np.array([3.0, 5.0])
_LN_INTENSITIES = np.log([300.0, 3000.0])
_LN_10 = np.log(10.0)
# A curve that is extended past zero stops here, far under any real value.
_TINY = 1e-15
# A table must stay under these to be valid.
_HIGHEST: dict[type[Any], float] = {PoissonRatio: 0.499, ReductionOfArea: 99.0}


def quantity(table: Any, temperatures: Floats, x: Floats) -> Floats:
    """Return the table's quantity, with a row for each temperature and a column for each x."""
    column = temperatures[:, None]
    if isinstance(table, Paris):
        found = np.exp(table.log_coefficient.at(column) + table.exponent.at(column) * x)
    elif isinstance(table, StressLife):
        log_lives = np.clip(x / _LN_10, *_LOG_LIVES)
        room = np.maximum(table.at_no_stress.at(column) - log_lives, _TINY)
        found = room / np.maximum(table.slope.at(column), _TINY)
    elif hasattr(table, "family"):
        family, places = table.family, np.broadcast_to(x, (len(column), len(x)))
        if isinstance(table, LarsonMiller):
            places = (column - units.ABSOLUTE_ZERO) * (table.constant + x / _LN_10)
        pairs = zip(temperatures, places, strict=True)
        found = np.exp([_extended(family.axis, family.row(t), place) for t, place in pairs])
    else:
        found = np.maximum(table.curve.at(column), _TINY)
    return np.asarray(found)


def _extended(axis: Floats, values: Floats, x: Floats) -> Floats:
    """Return the values interpolated at x. Both end segments extend."""
    upper = np.clip(np.searchsorted(axis, x), 1, len(axis) - 1)
    slopes = np.diff(values) / np.diff(axis)
    found: Floats = values[upper] + slopes[upper - 1] * (x - axis[upper])
    return found


def rescaled(
    table: Any, temperatures: Floats, ratio: Ratio, threshold_ratio: Floats | float = 1.0
) -> dict[str, Any]:
    """Return the table's keys at these temperatures in °C, with its quantity times the ratio."""

    def entry(key: str) -> Any:
        return Curve(table.celsius, np.array(getattr(table, key))).at(temperatures)

    def log_entry(key: str) -> Any:
        columns = np.log(np.array(getattr(table, key))).reshape(len(getattr(table, key)), -1).T
        return np.column_stack([Curve(table.celsius, each).at(temperatures) for each in columns])

    def ratios(x: Floats) -> Any:
        return np.broadcast_to(ratio(temperatures, x), (len(temperatures), len(x)))

    def power_law(key: str, exponent: str, x: Floats, x_of_unit: float) -> dict[str, Any]:
        first, second = np.log(ratios(x)).T
        slope = (second - first) / (x[1] - x[0])
        coefficient = np.exp(log_entry(key)[:, 0] + first + slope * (x_of_unit - x[0]))
        return {key: coefficient, exponent: entry(exponent) + slope}

    keys: dict[str, Any] = table.as_table() | {"temperature_unit": "degC"}
    if isinstance(table, Paris):
        unit = units.conversion(table.intensity_unit, units.INTENSITY).scale
        entries = power_law("c", "m", _LN_INTENSITIES, np.log(unit))
        if isinstance(table, CrackLaw) and table.gamma:
            entries["gamma"] = np.clip(entry("gamma"), 0.0, 1.0)
        if isinstance(table, CrackLaw) and table.threshold:
            entries["threshold"] = np.maximum(entry("threshold"), 0.0) * threshold_ratio
    elif isinstance(table, StressStrain) and table.k:
        entries = power_law("k", "n", table.family.axis, 0.0)
    elif isinstance(table, StressLife):
        stresses = (entry("a")[:, None] - _LOG_LIVES) / entry("b")[:, None]
        high, low = (stresses * ratios(_LOG_LIVES * _LN_10)).T
        slope = np.diff(_LOG_LIVES) / (high - low)
        entries = {"a": _LOG_LIVES[0] + slope * high, "b": slope}
    elif hasattr(table, "family"):
        entries = {"values": np.exp(log_entry("values")) * ratios(table.family.axis)}
    else:
        values = table.curve.at(temperatures) * ratios(np.zeros(1))[:, 0]
        entries = {"values": np.minimum(values, _HIGHEST.get(type(table), np.inf))}
        if not isinstance(table, PoissonRatio):
            keys["unit"] = table.dimension.unit
    entries["temperature"] = temperatures
    return keys | {key: values.tolist() for key, values in entries.items()}
