"""A closed-form ring with a temperature of choice, and what its stand-ins say."""

import re

import gtpost
from support import models


def ring_case(material, temperature, count=1000, **changes):
    """`temperature` is in °C: one value, or a function of the radius."""
    grid = models.disk(counts=(10, 1))
    radius = grid.points[:, 0]
    grid["temperature"] = temperature(radius) if callable(temperature) else temperature + 0 * radius
    cycles = {"spin": {"count": count, "duration": f"{1e5 / count} h"}}
    case = models.case(grid, cycles=cycles, **changes)
    case["part"]["material"] = material
    return case


def on_a_ring(material, temperature, count=1000, **changes):
    return gtpost.run(ring_case(material, temperature, count, **changes))


def stand_in(found, key):
    """The one doubt about this property, or None."""
    doubts = [each for each in found.doubts if (each.id, each.subject) == ("stand_in", key)]
    assert len(doubts) < 2
    return doubts[0] if doubts else None


def break_even_of(doubt):
    return float(re.search(r"is (?:under|over) ([\d.]+) times this one", doubt.outcome)[1])
