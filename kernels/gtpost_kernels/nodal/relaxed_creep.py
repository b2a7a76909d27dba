"""The constant stress that does the creep damage of a peak that relaxes (§3.5).

At each time the stress lies on that time's isochronous curve, by Neuber's rule in the form of
Seeger and Heuler, which allows for the creep of the whole section.
"""

from math import sqrt
from typing import NamedTuple

from gtpost_kernels.compiler import Floats, kernel, scalar, stage
from gtpost_kernels.formulas import creep
from gtpost_kernels.formulas.functions import exp, log
from gtpost_kernels.formulas.material_tables import LogTable, MaterialTables, place_in, value_at
from gtpost_kernels.formulas.neuber import stress_on_curve
from gtpost_kernels.formulas.notches import notch_stress
from gtpost_kernels.formulas.stress import tensor_at

# The columns of a peak. REFERENCE is what the section needs to carry its load, as a creep stress.
ELASTIC, VON_MISES, REFERENCE, MODULUS, TEMPERATURE, SECTION_TEMPERATURE = range(6)
# The margin and the stress of equal damage depend on each other, but only weakly.
_ROUNDS = 4


class Times(NamedTuple):
    """The times at which a mode's damage is summed."""

    hours: Floats
    # The share of the mode's hours that each stands for.
    shares: Floats
    # The axes of the isochronous curves, each time's values, and a factor on its creep strain.
    axes: LogTable
    values: Floats
    strain_factors: Floats


@scalar
def creep_strain(curve: LogTable, temperature: float, stress: float) -> float:
    """Return the strain at which an isochronous curve reaches this stress."""
    row, column, log_stress = place_in(curve.temperatures, temperature), 0, log(stress)
    for knot in range(1, len(curve.axis) - 1):
        column += log_stress > value_at(curve.values, row, knot)
    low, high = value_at(curve.values, row, column), value_at(curve.values, row, column + 1)
    width = curve.axis[column + 1] - curve.axis[column]
    return exp(curve.axis[column] + (log_stress - low) / (high - low) * width)


@stage
def stress_after(times: Times, k: int, peak: Floats) -> float:
    """Return the creep stress at time k. Von Mises stress drives creep, and both fall in step."""
    curve = LogTable(times.axes.temperatures, times.axes.axis, times.values[k])
    modulus, elastic = peak[MODULUS] * times.strain_factors[k], peak[VON_MISES]
    nominal, raised = elastic * peak[REFERENCE] / peak[ELASTIC], elastic
    if nominal > 0.0:
        strain = creep_strain(curve, peak[SECTION_TEMPERATURE], nominal)
        raised = elastic * sqrt(1.0 + modulus * strain / nominal)
    found = peak[ELASTIC] * stress_on_curve(curve, peak[TEMPERATURE], modulus, raised) / elastic
    # `not <` also turns NaN into the elastic stress.
    stress: float = peak[ELASTIC] if not found < peak[ELASTIC] else max(found, peak[REFERENCE])
    return stress


@stage
def of_equal_damage(
    material: MaterialTables, times: Times, life: float, temperature: float, history: Floats
) -> float:
    """Return the constant stress with the time fractions of `history`, both times the margin."""
    strength, stress = creep.rupture_strength(material, temperature, life), history[-1]
    for _ in range(_ROUNDS):
        margin, rate = strength / stress, 0.0
        for k in range(len(history)):
            hours = creep.time_to_rupture(material, temperature, margin * history[k])
            rate += times.shares[k] / hours
        stress = creep.rupture_strength(material, temperature, 1.0 / rate) / margin
    found: float = stress
    return found


@kernel
def relax_loop(
    material: MaterialTables, times: Times, life: float, peaks: Floats, history: Floats, out: Floats
) -> None:
    """Gives each peak's stress of equal damage. `history` is left with the last one's stresses."""
    for i in range(len(peaks)):
        for k in range(len(history)):
            history[k] = stress_after(times, k, peaks[i])
        stress = of_equal_damage(material, times, life, peaks[i, TEMPERATURE], history)
        out[i] = stress if stress < peaks[i, ELASTIC] else peaks[i, ELASTIC]


@kernel
def edge_loop(notches: Floats, stress: Floats, site: int, out: Floats) -> None:
    """Gives the size of the stress at one site of declared notches, a column of `stress` each."""
    for i in range(len(out)):
        out[i] = abs(notch_stress(notches[i], tensor_at(stress, i), site)[0])
