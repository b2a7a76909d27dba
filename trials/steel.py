"""The made-up steel of every rotor. Its strengths are chosen later, for each loading."""

DENSITY = 7.85e-9
MODULUS = 205e3
POISSON_RATIO = 0.3
EXPANSION = 12e-6
ROOM_TEMPERATURE = 20.0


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
        "paris": {"c": 4e-12, "m": 3.0, "length_unit": "m", "intensity_unit": "MPa*m^0.5"},
    }
