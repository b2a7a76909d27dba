"""The joints of a model under its stored fields: which are tight, and when each lets go."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gtpost.core import phrases, units
from gtpost.core.mesh import Floats, Mask
from gtpost.geometry.seams import ENTRIES, HOOP, MISMATCH, PRESSURE, RADIAL, Seam
from gtpost.language import say
from gtpost.model.loading import Loading, Mode, Series, Terms, between

# Nodal stress shows a pressure up to this share of the hoop stress on a face that is free.
_NOISE, _LEAST_PRESSURE = 0.02, 0.5
# Less counts too if it is this many times the difference between the two faces, down to this share.
_AGREED, _LEAST_NOISE = 3.0, 0.25
# The overlap of a fit, as a share of its radius. Less only helps the solver to find the contact.
_LEAST_INTERFERENCE = 3e-5
# It takes this share to show a shaft that is not in the mesh.
_SEATED = 0.04
# The error of nodal stress at a seat, as a share of that stress.
_STEEP = 0.05


class Release(NamedTuple):
    """The speeds between which a joint lets go. They are one where the solutions place it."""

    low: float
    high: float
    # True where it is tight in the fastest solution, and this is the trend of its pressure.
    beyond: bool = False


@dataclass(eq=False)
class Joints:
    seams: list[Seam] = field(default_factory=list)
    # By first row of a stored stress: (seams, entries), as `Seam.load` gives them.
    by_row: dict[int, Floats] = field(default_factory=dict)
    # The bores that a shaft outside the mesh presses on, in any stored field.
    seated: set[int] = field(default_factory=set)
    # Whether the solver had contact, and whether it had a preload; None where no deck tells.
    has_contact: bool | None = None
    has_preload: bool | None = None

    def note(self, row: int, stress: Floats) -> None:
        self.by_row[row] = np.array([seam.load(stress) for seam in self.seams]).reshape(-1, ENTRIES)
        for index, (pressure, hoop) in enumerate(self.by_row[row][:, [PRESSURE, HOOP]]):
            # A coarse mesh leaves radial stress on a free bore too, but of the hoop stress's sign.
            pressed = self.seams[index].other is None and 0 < _SEATED * hoop < pressure
            if pressed and pressure > _NOISE * np.abs(stress).max():
                self.seated.add(index)

    @property
    def seats(self) -> list[Seam]:
        """The bores that a shaft outside the mesh presses on."""
        return [self.seams[k] for k in sorted(self.seated)]

    def name(self, index: int) -> str:
        """Return a joint in words, with its place if its two parts have several."""
        seam = self.seams[index]
        name = joint_name(seam.part, seam.other)
        if sum({each.part, each.other} == {seam.part, seam.other} for each in self.seams) < 2:
            return name
        z = round(seam.z, 3) + 0.0
        return say("{joint} at r = {r:.4g} mm, z = {z:.4g} mm", joint=name, r=seam.r, z=z)

    def loads(self, stress: Terms) -> Floats:
        known = (weight * self.by_row[row] for row, weight in stress if row in self.by_row)
        return sum(known, np.zeros((len(self.seams), ENTRIES)))

    @property
    def can_part(self) -> Mask:
        tied = self.has_contact is False
        parts = [
            k in self.seated if seam.other is None else not (seam.bonded or tied)
            for k, seam in enumerate(self.seams)
        ]
        return np.array(parts, dtype=bool)

    @property
    def has_interference(self) -> Mask:
        """For each seam, whether the mesh shows it as a fit."""
        overlaps = [seam.interference > _LEAST_INTERFERENCE * seam.r for seam in self.seams]
        return np.array(overlaps, dtype=bool) & self.can_part

    def noise(self, stress: Terms) -> Floats:
        return np.maximum(_NOISE * np.abs(self.loads(stress)[:, HOOP]), _LEAST_PRESSURE)

    def tight(self, stress: Terms) -> Mask:
        """For each seam that can part, whether it is pressed."""
        loads, noise = self.loads(stress), self.noise(stress)
        # Two faces that show the same pressure show no noise. A free bore has only one.
        agreed = np.maximum(_AGREED * np.abs(loads[:, MISMATCH]), _LEAST_NOISE * noise)
        agreed = np.clip(agreed, _LEAST_PRESSURE, noise)
        has_two = np.array([seam.other is not None for seam in self.seams], dtype=bool)
        tight: Mask = (loads[:, PRESSURE] > np.where(has_two, agreed, noise)) & self.can_part
        return tight

    def is_pressed(self, stress: Terms, seam: int) -> bool:
        """However slightly, and whether or not that can be told from the error of the mesh."""
        return bool(self.loads(stress)[seam, PRESSURE] > 0)

    def state(self, stress: Terms, seam: int) -> str:
        if not self.can_part[seam]:
            return "bonded"
        if self.loads(stress)[seam, PRESSURE] < -3 * self.noise(stress)[seam]:
            return "pulled"
        return "tight" if self.tight(stress)[seam] else "free"

    def seat_force(self, stress: Terms) -> float:
        """The hoop force that shafts outside the mesh press in, in N."""
        return float(self.loads(stress)[sorted(self.seated), RADIAL].sum()) / (2 * np.pi)

    def allowance(self, stress: Terms, surplus: bool) -> float:
        """By how much the hoop force may miss its load because stress is steep at a seat, in N.

        Nodal stress understates the pressure in a bore, which leaves a surplus of hoop force.
        """
        loads = np.abs(self.loads(stress))
        force = loads[self.can_part, RADIAL].sum()
        if surplus:
            force += sum(loads[k, HOOP] * self.seams[k].area for k in self.seated)
        return _STEEP * float(force) / (2 * np.pi)

    def release(self, series: Series, seam: int) -> Release | None:
        """Pressure falls as the square of speed, so the last two tight solutions point to it."""
        tight = [bool(self.tight(stress)[seam]) for _, stress in series]
        last = next((k for k, pair in enumerate(pairwise(tight)) if pair == (True, False)), None)
        if last is None and not tight[-1]:
            return None
        beyond, last = last is None, len(series) - 1 if last is None else last
        low, high = series[last][0], np.inf if beyond else series[last + 1][0]
        if last and tight[last - 1]:
            (slow, before), (_, now) = series[last - 1 : last + 1]
            was, pressure = (self.loads(each)[seam, PRESSURE] for each in (before, now))
            if pressure < was:
                speed = float(np.sqrt(low**2 + (low**2 - slow**2) * pressure / (was - pressure)))
                return Release(min(speed, high), min(speed, high), beyond)
        return None if beyond else Release(low, self._all_gone(series[last:], seam))

    def _all_gone(self, series: Series, seam: int) -> float:
        """The second solution is not tight, but may have some pressure left."""
        speeds = [speed for speed, _ in series] + [np.inf]
        was, left, *later = (self.loads(stress)[seam, PRESSURE] for _, stress in series)
        if left < _LEAST_PRESSURE + max([0.0, *later[:1]]) or left >= was:
            return speeds[1]
        square = speeds[0] ** 2 + (speeds[1] ** 2 - speeds[0] ** 2) * was / (was - left)
        return min(float(np.sqrt(square)), speeds[2])

    def with_releases(self, series: Series) -> Series:
        """With a state where each joint lets go, as stress has a kink there that a chord cuts."""
        added: dict[int, tuple[float, Terms]] = {}
        for found in sorted(self.releases(series).values()):
            below = sum(speed < found.low for speed, _ in series)
            if found.low == found.high and not found.beyond and found.low < series[below][0]:
                added.setdefault(below, (found.low, between(series[:below], found.low)))
        return tuple(sorted([*series, *added.values()]))

    def releases(self, series: Series) -> dict[int, Release]:
        found = {k: self.release(series, k) for k in range(len(self.seams) if series else 0)}
        return {k: each for k, each in found.items() if each}

    def releases_of_mode(self, loading: Loading, mode: Mode) -> dict[int, Release]:
        """Of one that is solved at one speed, where it loses pressure as the cold field does."""
        slower = 0.9 * mode.speed
        series = (slower, loading.stress_at(mode, slower)), (mode.speed, mode.stress)
        cold = self.tight(loading.mechanical_at(mode.speed))
        return {k: each for k, each in self.releases(series).items() if cold[k] and each.beyond}

    def release_notes(self, releases: dict[int, Release], state: str) -> Iterator[str]:
        for seam, found in releases.items():
            yield say(
                "{state}: {joint} lets go {speed}.",
                state=state,
                joint=self.name(seam),
                speed=release_text(units.rpm(found.low), units.rpm(found.high), found.beyond),
            )


def joint_name(part: str, other: str | None) -> str:
    if other is None:
        return say("the fit in the bore of {part}", part=phrases.named(part))
    return say(
        "the joint of {part} with {other}", part=phrases.named(part), other=phrases.named(other)
    )


def release_text(low: float, high: float, beyond: bool) -> str:
    """Of speeds in rpm."""
    if low < high:
        return say("between {low:,.0f} and {high:,.0f} rpm", low=low, high=high)
    if beyond:
        return say("at about {speed:,.0f} rpm, by extrapolation", speed=round(low, -1))
    return say("at about {speed:,.0f} rpm", speed=round(low, -1))
