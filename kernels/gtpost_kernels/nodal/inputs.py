"""What the nodal kernel reads and writes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gtpost_kernels.compiler import Floats, Integers, Mask
from gtpost_kernels.formulas.material_tables import LogTable
from gtpost_kernels.formulas.notches import PLAIN
from gtpost_kernels.records import by_address

IDEAL, HARDENING, MASING = range(3)
MANSON, STRAIN_LIFE, STRESS_LIFE = range(3)


class Sums(NamedTuple):
    """Sum k has the terms from `starts[k]` to `starts[k + 1]`: a row of the fields, weighted."""

    starts: Integers
    rows: Integers
    weights: Floats


@by_address
class Loads(NamedTuple):
    # A column a node. A stress takes six rows, and a temperature one.
    fields: Floats
    # A sum for each mode. The stresses end with one more, the mechanical field.
    stress: Sums
    temperature: Sums
    temperature_offsets: Floats
    steady: Mask
    # The modes in which the rotor spends time, and so may creep.
    held: Mask
    # The share of the mechanical field that takes each mode to trip speed; NaN if in no cycle.
    to_trip: Floats
    required_creep_margin: Floats  # at each node


@by_address
class Duty(NamedTuple):
    # Cycle type k passes through the `modes` from `starts[k]` to `starts[k + 1]`.
    starts: Integers
    modes: Integers
    shares: Floats  # each type's share of all cycles
    cycle_hours: float  # the mean over the mix
    service_life: float
    initial_crack: float
    fatigue_factors: tuple[float, float]  # on life and on strain
    crack_factor: float


class Relaxation(NamedTuple):
    # By mode: its place in `ratios`, or −1 if it keeps its elastic stress.
    slots: Integers
    # (slots, sites, nodes): the creep stress of equal damage over the elastic one.
    ratios: Floats


@by_address
class Options(NamedTuple):
    """All that goes beyond the standard's default form. An array that is not in use is empty.

    A step that uses none of it gets None, and numba then compiles none of its code.
    """

    tensor_range: bool
    strain_intensity: bool
    lesser_rule: bool
    neuber: int
    static_curve: LogTable
    cyclic_curve: LogTable
    life_curve: int
    strain_life: LogTable  # against ln cycles
    stress_ratio: float  # of the tests behind a stress–life curve
    relaxed: bool
    relaxation: Relaxation
    # By mode, up to the last that is steady: the mechanical field with that mode's other loads.
    # The sum is empty where there are none.
    applied: Sums
    # Each mode's share of the service life, and last the share of whichever steady mode is worst.
    # A second row has the shares of the cycles' hours, if those are fewer. Empty if no sum is made.
    time_shares: Floats
    rainflow: Mask  # by cycle type
    # By cycle type: the row of the fields that has its strain range, or −1; and whether that is
    # a strain intensity.
    strain_rows: Integers
    strain_is_intensity: Mask
    # The service record: cycles of each type, and hours.
    cycles_run: Floats
    hours_run: float
    # At each node: its row of `notches`, or −1.
    notch_rows: Integers
    notches: Floats
    site: int  # of a notched node
    # At each node: the vibratory amplitude; and the part's endurance limit over the material's.
    amplitude: Floats
    endurance_factor: float
    # (2, nodes): the depths between which a crack grows, in place of the initial and critical.
    crack_spans: Floats
    # (3, nodes), and NaN where no crack was grown in steps: the damage of a cycle of the mix; that
    # of the service record; and the share of the mix's life that the record's growth has taken.
    crack_steps: Floats
    # Whether those are the worst of all of a node's sites, and not of the plain one alone.
    steps_at_notches: bool


def options_in_use(options: Options | None) -> set[str]:
    """The members that turn something on. The rest are data for these."""
    if options is None:
        return set()
    is_on = {
        "tensor_range": options.tensor_range,
        "strain_intensity": options.strain_intensity,
        "lesser_rule": options.lesser_rule,
        "neuber": options.neuber != IDEAL,
        "life_curve": options.life_curve != MANSON,
        "relaxed": options.relaxed,
        "applied": len(options.applied.rows),
        "time_shares": len(options.time_shares),
        "rainflow": options.rainflow.any(),
        "strain_rows": (options.strain_rows >= 0).any(),
        "cycles_run": len(options.cycles_run),
        "site": options.site != PLAIN,
        "amplitude": len(options.amplitude),
        "crack_spans": options.crack_spans.size,
        "crack_steps": options.crack_steps.size,
    }
    return {name for name, on in is_on.items() if on}


@by_address
class NodalFields(NamedTuple):
    tresca: Floats
    von_mises: Floats
    yield_margin: Floats
    total_stress_ratio: Floats
    residual_strain: Floats
    creep_margin: Floats
    rupture_hours: Floats
    stress_range: Floats
    tensor_range: Floats
    strain_range: Floats
    lcf_cycles: Floats
    lcf_cycles_lesser: Floats
    critical_crack: Floats
    crack_cycles: Floats
    allowed_cycles: Floats
    # Empty unless an option asks for them.
    lcf_cycles_greater: Floats
    hcf_margin: Floats
    used_life: Floats
    remaining_cycles: Floats


@by_address
class GoverningModes(NamedTuple):
    """At each node, the mode whose temperature the check's properties are taken at."""

    yield_margin: NDArray[np.int32]
    total_stress_ratio: NDArray[np.int32]
    creep_margin: NDArray[np.int32]
    lcf_cycles: NDArray[np.int32]
    crack_cycles: NDArray[np.int32]
    hcf_margin: NDArray[np.int32]
