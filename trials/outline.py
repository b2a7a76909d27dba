"""Plane outlines of straight lines and fillets."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
# Two coordinates, and the radius that rounds the corner if there is one.
Corner = tuple[float, ...]


@dataclass(frozen=True)
class Edge:
    """A straight line, or an arc if it has a centre."""

    start: Array
    end: Array
    centre: Array | None = None

    @property
    def turn(self) -> float:
        return 0.0 if self.centre is None else _angle(*self._spokes())

    @property
    def length(self) -> float:
        if self.centre is None:
            return float(np.linalg.norm(self.end - self.start))
        return abs(self.turn) * float(np.linalg.norm(self.start - self.centre))

    def points(self, count: int) -> Array:
        """Evenly spaced from the start, without the end."""
        share = np.arange(count) / count
        if self.centre is None:
            return self.start + np.outer(share, self.end - self.start)
        spoke = complex(*self._spokes()[0]) * np.exp(1j * self.turn * share)
        return self.centre + np.column_stack([spoke.real, spoke.imag])

    def _spokes(self) -> tuple[Array, Array]:
        return self.start - self.centre, self.end - self.centre


def _angle(first: Array, second: Array) -> float:
    return float(np.angle(complex(*second) / complex(*first)))


def edges(corners: Sequence[Corner]) -> list[Edge]:
    """The closed outline. A fillet that does not fit between its neighbours is made smaller."""
    points = np.array([corner[:2] for corner in corners], dtype=float)
    rounded = []
    for index, corner in enumerate(corners):
        point = points[index]
        if len(corner) == 2:
            rounded.append(Edge(point, point))
            continue
        sides = [index - 1, (index + 1) % len(corners)]
        legs = points[sides] - point
        lengths = np.linalg.norm(legs, axis=1)
        back, ahead = legs / lengths[:, None]
        half = abs(_angle(back, ahead)) / 2
        room = lengths * [0.8 if len(corners[side]) == 2 else 0.42 for side in sides]
        tangent = min(corner[2] / np.tan(half), *room)
        centre = point + (back + ahead) * tangent / (2 * np.cos(half) ** 2)
        rounded.append(Edge(point + tangent * back, point + tangent * ahead, centre))
    outline = []
    for here, following in zip(rounded, [*rounded[1:], rounded[0]], strict=True):
        if here.centre is not None:
            outline.append(here)
        outline.append(Edge(here.end, following.start))
    return outline


def polygon(corners: Sequence[Corner]) -> Array:
    """The outline as points, anticlockwise, with each fillet in many chords."""
    points = np.vstack([edge.points(1 if edge.centre is None else 16) for edge in edges(corners)])
    return points if signed_area(points) > 0 else points[::-1]


def signed_area(points: Array) -> float:
    x, y = points.T
    return float(x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2


def inward_bends(points: Array) -> tuple[Array, Array]:
    """Where an anticlockwise polygon turns inwards, and its radius there: 0 at a sharp corner."""
    path = points @ [1, 1j]
    before, after = path - np.roll(path, 1), np.roll(path, -1) - path
    turn = -np.angle(after / before)
    inward = turn > 1e-4
    radius = np.minimum(abs(before), abs(after))[inward] / turn[inward]
    return points[inward], np.where(turn[inward] > np.radians(30), 0.0, radius)


def distance_to_segment(points: Array, start: Sequence[float], end: Sequence[float]) -> Array:
    offset, along = points - start, np.subtract(end, start)
    share = np.clip(offset @ along / (along @ along), 0, 1)
    return np.linalg.norm(offset - np.outer(share, along), axis=1)
