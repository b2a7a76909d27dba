"""Seeded outlines in the x–y plane that each have one notch, with their supports and loads."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Point = tuple[float, float]
KINDS = ("fillet", "groove", "hole", "bent_fillet")
# The outlines start at this distance from the axis, in mm.
INNER = 400.0


@dataclass(frozen=True)
class Notch:
    kind: str
    # Anticlockwise. Each corner has the centre of the arc that leaves it, or None for a line.
    outline: tuple[tuple[Point, Point | None], ...]
    radius: float
    centre: Point
    # The half-thickness that carries the load past the notch.
    ligament: float
    outer: float
    # The displacement of the outer edge in x and y. Without y, the edge y = 0 is a mirror plane.
    pull: tuple[float, float | None]

    @property
    def reach(self) -> float:
        return self.radius + self.ligament / 2

    def holds(self, points: NDArray[np.float64]) -> NDArray[np.bool_]:
        """Return which points are at the notch, and so away from the supports."""
        distances: NDArray[np.float64] = np.linalg.norm(points[:, :2] - self.centre, axis=1)
        return distances < self.reach


def notch_of(seed: int) -> Notch:
    """Return the notch of a seed. The kinds take turns."""
    random, kind = np.random.default_rng(seed), KINDS[seed % len(KINDS)]
    ligament = 10.0
    radius = ligament * math.exp(random.uniform(math.log(0.15), math.log(1.0)))
    x = INNER + 30.0 + radius
    outer = x + 30.0 + radius
    if kind == "hole":
        top, centre = radius + ligament, (x, 0.0)
        lower = [((x - radius, 0.0), centre), ((x, radius), centre), ((x + radius, 0.0), None)]
        upper = [((outer, top), None), ((INNER, top), None)]
    else:
        lower, centre = [], (x, ligament + radius)
        top = centre[1] + ligament * random.uniform(0.3, 1.0)
        upper = [((outer, ligament), None)]
        if kind == "groove":
            upper = [((outer, top), None), ((x + radius, top), None)]
            upper.append(((x + radius, centre[1]), centre))
        upper += [((x, ligament), centre), ((x - radius, centre[1]), None)]
        upper += [((x - radius, top), None), ((INNER, top), None)]
    outline = (((INNER, 0.0), None), *lower, ((outer, 0.0), None), *upper)
    pull = (0.03, -random.uniform(0.05, 0.2) if kind == "bent_fillet" else None)
    return Notch(kind, outline, radius, centre, ligament, outer, pull)
