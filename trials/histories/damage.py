"""Creep and fatigue damage of a load history, by §4.3 and §4.4 of the standard.

Stresses and temperatures have a row for each state and a column for each node. The steel's curves
are power laws, so the strength at which the damage is 1 has a closed form.
"""

import numpy as np

from trials import steel
from trials.outline import Array

CREEP_MARGIN = 1.5
FACTOR_ON_CYCLES, FACTOR_ON_STRAIN = 5.0, 1.5


def _principal(stress: Array) -> Array:
    """Return the principal stresses, least first, from xx, yy, zz, xy, yz and zx."""
    return np.linalg.eigvalsh(stress[..., [[0, 3, 5], [3, 1, 4], [5, 4, 2]]])


def state_hours(times: Array) -> Array:
    """Return the weights of the trapezium rule: the damage rate is linear between states."""
    halves = np.diff(times) / 2
    return np.append(halves, 0) + np.append(0, halves)


def rupture_need(stress: Array, temperature: Array, hours: Array) -> float:
    """Return the rupture strength at which the time fractions, with the margin, add up to 1."""
    principal = _principal(stress)
    creep_stress = principal[..., 2] - np.minimum(principal[..., 0], 0)
    creep_stress = np.where(temperature >= steel.CREEP_ONSET, creep_stress, 0)
    needs = CREEP_MARGIN * creep_stress / steel.rupture_factor(temperature, hours[:, None])
    return float((needs**steel.CREEP_EXPONENT).sum(axis=0).max() ** (1 / steel.CREEP_EXPONENT))


def _signed_mises(stress: Array) -> Array:
    principal = _principal(stress)
    mises = np.sqrt(((principal - np.roll(principal, 1, axis=-1)) ** 2).sum(axis=-1) / 2)
    return np.where(principal[..., 2] >= -principal[..., 0], mises, -mises)


def strain_need(stress: Array, count: float, ultimate_strength: float) -> float:
    """Return the fatigue strain at which `count` repeats of an elastic history are just allowed."""
    import rainflow  # Late, so that solved rotors can be scored without it.

    exponent, worst = steel.FATIGUE_EXPONENT, 0.0
    for history in _signed_mises(stress).T:
        # A repeating history is counted from its highest peak round to that peak again.
        closed = np.append(np.roll(history, -history.argmax()), history.max())
        ranges, means, repeats = np.array([loop[:3] for loop in rainflow.extract_cycles(closed)]).T
        strains = ranges / steel.MODULUS / (1 - np.maximum(means, 0) / ultimate_strength)
        worst = max(worst, repeats @ strains**exponent)
    # The longer of the two factored lives counts.
    factor = min(FACTOR_ON_CYCLES, FACTOR_ON_STRAIN**exponent)
    return float((worst * count * factor / steel.REFERENCE_CYCLES) ** (1 / exponent))
