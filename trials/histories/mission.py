"""Solves three thermal fields, and superposes them into a mission of two runs."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.random import Generator

from trials import calculix, deck
from trials.histories.history import Timeline
from trials.mesh import Mesh
from trials.outline import Array
from trials.rotor import Duty, Rotor, State
from trials.steel import ROOM_TEMPERATURE

# In the order of their steps. The first is the steady mode, and the others have no rotation.
FIELDS = ("base", "hot_rim", "hot_hub")
STEADY, STANDSTILL = 2, 8


def _rows(random: Generator) -> list[tuple[float, ...]]:
    """Return each row's hours since the last, its share of the speed, and its multiples."""
    above = random.uniform(0.85, 0.95), random.uniform(1.18, 1.24), 0, 0
    below = random.uniform(0.7, 0.85), random.uniform(0.85, 0.95), 0, 0
    steady = 1, 1, 0, 0
    holds = random.uniform([10, 10, 5, 5], [25, 25, 15, 15])
    # The first run has the fast start and the second the fast stop, so their ranges must be joined.
    return [
        (0, 0, 0, 0, 0),
        (0.2, 1, 0.3, 1, 0),
        (1, *steady),
        (holds[0], *steady),
        (0.5, *above),
        (holds[1], *above),
        (1, *below),
        (2, 0.3, 0.4, 0, 0),
        (4, 0, 0, 0, 0),
        (3, *below),
        (holds[2], *below),
        (0.5, *steady),
        (holds[3], *steady),
        (0.2, 0.2, 0.3, 0, 1),
        (3, 0, 0, 0, 0),
    ]


def solve(
    folder: Path, rotor: Rotor, mesh: Mesh, duty: Duty, random: Generator
) -> tuple[Timeline, Array, Array]:
    """Write fields.frd, and return the states with their stresses and temperatures."""
    lag = random.uniform(160, 220)
    solutions = [
        (duty.rpm, random.uniform(405, 425), random.uniform(50, 80)),
        (0.0, ROOM_TEMPERATURE, lag),
        (0.0, ROOM_TEMPERATURE + lag, -lag),
        (duty.rpm, ROOM_TEMPERATURE, 0.0),
    ]
    text = deck.model(rotor, mesh, {})
    for rpm, centre, rise in solutions:
        heat = replace(duty, centre_temperature=centre, rise_to_rim=rise)
        text += deck.elastic_steps(rotor, mesh, heat, [State(rpm, warm=True)])
    fields = calculix.solve(folder / "fields", text, len(mesh.points))
    base, *others, mechanical = fields["STRESS"]
    rises = np.array(fields["NDTEMP"])[:-1, :, 0] - ROOM_TEMPERATURE

    rows = np.array(_rows(random)).round(3)
    rpm, multiples = (rows[:, 1] * duty.rpm).round(), rows[:, 2:]
    stress = np.tensordot(multiples, [base - mechanical, *others], 1)
    stress += np.multiply.outer((rpm / duty.rpm) ** 2, mechanical)
    timeline = Timeline(
        rows[:, 0].cumsum().round(3).tolist(),
        rpm.tolist(),
        STEADY,
        STANDSTILL,
        multiples=dict(zip(FIELDS, multiples.T.tolist(), strict=True)),
    )
    return timeline, stress, ROOM_TEMPERATURE + multiples @ rises
