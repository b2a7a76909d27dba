"""The heat that the difference of two sets takes off, and that the part still has.

A set that is subtracted may be hot with no thermal stress: its heat is even, or it was solved with
no expansion. Subtracting it then removes no stress of heat, so it must remove no heat either.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gtpost.core.mesh import Floats
from gtpost.model.loading import Terms

# A set whose stress departs from a multiple of the mechanical field by less has only rotation.
_ONLY_ROTATION = 0.02


class Heat(NamedTuple):
    """A stored temperature, and its mean rise above room temperature."""

    terms: Terms
    rise: float


def stress_free_temperature(temperature: Floats, stress: Floats, mechanical: Floats) -> Floats:
    """Return the part of a set's temperature that causes none of its stress."""
    spin = np.vdot(stress, mechanical) / (np.vdot(mechanical, mechanical) or 1.0)
    if np.linalg.norm(stress - spin * mechanical) <= _ONLY_ROTATION * np.linalg.norm(stress):
        return temperature
    return np.full_like(temperature, temperature.min())


def with_references(fields: Sequence[tuple[float, Heat, Heat | None]]) -> list[tuple[float, Terms]]:
    """Return the temperatures whose rises add up to that of a mode, each with its multiple.

    A field has its multiple, its own heat, and any reference heat that it starts from. That is
    added once, and only as far as the fields before it have not supplied it.
    """
    found, reached = [], 0.0
    for weight, heat, reference in sorted(fields, key=lambda each: each[2].rise if each[2] else 0):
        if reference and (lacking := reference.rise - max(reached, 0.0)) > 0:
            found.append((lacking / reference.rise, reference.terms))
            reached += lacking
        found.append((weight, heat.terms))
        reached += max(weight * heat.rise, 0.0) if reference else weight * heat.rise
    return found
