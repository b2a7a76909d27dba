"""Creep rupture (RTM 108.022.106, §4.3 and §4.6.2)."""

from math import exp, log

from gtpost_kernels.compiling import scalar
from gtpost_kernels.material import MaterialTables, place_in, segment_of, value_at
from gtpost_kernels.stress import Principal


@scalar
def creep_stress(principal: Principal) -> float:
    """σ1 when nothing is compressive, else Tresca (§4.3.2)."""
    return principal[0] - min(principal[2], 0.0)


@scalar
def rupture_strength(material: MaterialTables, temperature: float, hours: float) -> float:
    """lg σ is linear in temperature and in lg time."""
    row = place_in(material.rupture_temperatures, temperature)
    column, share = segment_of(material.log_rupture_hours, log(hours))
    early = value_at(material.log_rupture_strength, row, column)
    late = value_at(material.log_rupture_strength, row, column + 1)
    return exp(early + share * (late - early))


@scalar
def time_to_rupture(material: MaterialTables, temperature: float, stress: float) -> float:
    """The inverse of `rupture_strength`."""
    row = place_in(material.rupture_temperatures, temperature)
    log_hours, log_stress = material.log_rupture_hours, log(stress)
    column = 0
    for knot in range(1, len(log_hours) - 1):
        column += log_stress < value_at(material.log_rupture_strength, row, knot)
    early = value_at(material.log_rupture_strength, row, column)
    late = value_at(material.log_rupture_strength, row, column + 1)
    share = (log_stress - early) / (late - early)
    return exp(log_hours[column] + share * (log_hours[column + 1] - log_hours[column]))


@scalar
def cycles_with_creep(cycles: float, cycle_hours: float, rupture_hours: float) -> float:
    """N0 / (1 + N0 τc/τa), written so that an infinite N0 is no special case (§4.6.2)."""
    return 1.0 / (1.0 / cycles + cycle_hours / rupture_hours)
