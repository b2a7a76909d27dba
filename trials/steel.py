"""The made-up steel of every rotor. Its strengths are chosen later, for each loading."""

import numpy as np

from trials.outline import Array

DENSITY = 7.85e-9
MODULUS = 205e3
POISSON_RATIO = 0.3
EXPANSION = 12e-6
ROOM_TEMPERATURE = 20.0
CONDUCTIVITY = 30.0
SPECIFIC_HEAT = 5.5e8
CREEP_ONSET = 400.0
# Time to rupture falls as this power of stress, and fatigue life as this power of strain.
CREEP_EXPONENT, FATIGUE_EXPONENT = 8, 5
REFERENCE_CYCLES = 1e4
# The rupture table starts at these hours, and every table ends at this temperature.
SHORTEST_TEST, HOTTEST_TEST = 1e4, 700.0


def rupture_factor(temperature: Array | float, hours: Array | float) -> Array | float:
    """Return the rupture strength over that for 100,000 h at 500 °C."""
    return 10 ** ((500 - temperature) / 350) * (1e5 / hours) ** (1 / CREEP_EXPONENT)


def hot_material_table(
    yield_strength: float, ultimate_strength: float, rupture_strength: float, fatigue_strain: float
) -> dict[str, object]:
    """Return a hot disk's material. `fatigue_strain` is the range for the reference cycles."""
    temperatures, hours = np.array([CREEP_ONSET, HOTTEST_TEST]), np.array([SHORTEST_TEST, 1e6])
    cycles = np.array([1e2, 1e8])
    strengths = rupture_strength * rupture_factor(temperatures[:, None], hours)
    strains = 100 * fatigue_strain * (REFERENCE_CYCLES / cycles) ** (1 / FATIGUE_EXPONENT)
    cold_to_hot = {"unit": "MPa", "temperature": [ROOM_TEMPERATURE, HOTTEST_TEST]}
    return material_table(yield_strength, ultimate_strength) | {
        "yield_strength": cold_to_hot | {"values": [yield_strength] * 2},
        "ultimate_strength": cold_to_hot | {"values": [ultimate_strength] * 2},
        "rupture_strength": {
            "unit": "MPa",
            "temperature": temperatures.tolist(),
            "hours": hours.tolist(),
            "values": strengths.tolist(),
        },
        "strain_life": {"unit": "%", "cycles": cycles.tolist(), "values": [strains.tolist()]},
        # Slower still, as thermal stress widens the range that drives a crack.
        "paris": _paris(1e-12),
    }


def _paris(coefficient: float) -> dict[str, object]:
    return {"c": coefficient, "m": 3.0, "length_unit": "m", "intensity_unit": "MPa*m^0.5"}


def material_table(yield_strength: float, ultimate_strength: float) -> dict[str, object]:
    """A material file. It is tough and slow to crack, so that no life check governs."""
    return {
        "name": "Trial steel",
        "class": "pearlitic_steel",
        "source": "Made up for the trials, not design data",
        "density": f"{DENSITY * 1e12:.0f} kg/m^3",
        "poisson_ratio": POISSON_RATIO,
        "modulus": f"{MODULUS:.0f} MPa",
        "yield_strength": f"{yield_strength:.2f} MPa",
        "ultimate_strength": f"{ultimate_strength:.2f} MPa",
        "reduction_of_area": "50 %",
        "fracture_toughness": "150 MPa*m^0.5",
        "paris": _paris(4e-12),
    }
