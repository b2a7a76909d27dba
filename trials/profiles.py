"""Random disk profiles, which several kinds of rotor share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from trials.mesh import Mesh, mirrored, swept
from trials.meshing import Face, plane_mesh
from trials.outline import Array, Corner, distance_to_segment, edges, polygon
from trials.rotor import Disk, Rotor


@dataclass(frozen=True)
class Profile:
    """A hub, a tapered web and a rim. Widths are from the middle plane to one face."""

    radius: float
    bore: float
    hub_top: float
    web_foot: float
    web_top: float
    rim_foot: float
    hub_width: float
    foot_width: float
    top_width: float
    rim_width: float

    def hub(self) -> list[Corner]:
        """One face, from the bore to the foot of the web."""
        return [
            (self.bore, self.hub_width),
            (self.hub_top, self.hub_width),
            (self.web_foot, self.foot_width, 0.12 * self.radius),
        ]

    def rim(self) -> list[Corner]:
        return [
            (self.web_top, self.top_width, 0.07 * self.radius),
            (self.rim_foot, self.rim_width),
            (self.radius, self.rim_width),
        ]

    def web_width(self, r: float) -> float:
        ends = [self.web_foot, self.web_top], [self.foot_width, self.top_width]
        return float(np.interp(r, *ends))

    def smooth_width(self, r: Array) -> Array:
        """The same proportions with blended slopes, for a mesh that is mapped to them."""

        def blend(low: float, high: float) -> Array:
            return (1 - np.cos(np.pi * np.clip((r - low) / (high - low), 0, 1))) / 2

        hub = (self.hub_width - self.top_width) * (1 - blend(self.bore, 1.3 * self.web_foot))
        rim = (self.rim_width - self.top_width) * blend(0.85 * self.web_top, self.rim_foot)
        return self.top_width + hub + rim

    def smooth_section(self, outer: float) -> Array:
        r = np.linspace(self.bore, outer, 150)
        return np.array(closed(list(zip(r, self.smooth_width(r), strict=True))))


def random_profile(random: Generator, radius: float, bore: float | None = None) -> Profile:
    def share(low: float, high: float) -> float:
        return radius * random.uniform(low, high)

    bore = bore or share(0.17, 0.24)
    hub_top = bore + share(0.09, 0.13)
    top_width = share(0.026, 0.034)
    return Profile(
        radius=radius,
        bore=bore,
        hub_top=hub_top,
        web_foot=hub_top + share(0.12, 0.16),
        web_top=share(0.81, 0.84),
        rim_foot=share(0.89, 0.91),
        hub_width=share(0.1, 0.14),
        foot_width=top_width * random.uniform(1.25, 1.6),
        top_width=top_width,
        rim_width=share(0.05, 0.065),
    )


def closed(
    front: Sequence[Corner], back: Sequence[Corner] | None = None, z: float = 0.0
) -> list[Corner]:
    """The outline of two faces that each run outward, about a middle plane at `z`."""
    low = [(r, z - width, *fillet) for r, width, *fillet in front]
    high = [(r, z + width, *fillet) for r, width, *fillet in back or front]
    return low + high[::-1]


def section_mesher(faces: Sequence[Face], size: float) -> Callable[[float, bool], Mesh]:
    return lambda scale, _half: plane_mesh(faces, size, scale)


def plain_disk(random: Generator) -> Rotor:
    """Return a disk with no notch, loaded lightly enough to run hot."""
    profile = random_profile(random, random.uniform(220, 340))
    corners = closed([*profile.hub(), *profile.rim()])
    return Rotor(
        mesh=section_mesher([Face("DISK", corners)], 0.03 * profile.radius),
        disks=[Disk("DISK", polygon(corners), random.uniform(0.25, 0.6))],
        mean_stress=random.uniform(170, 220),
    )


def sector_mesher(
    faces: Sequence[Face], size: float, profile: Profile
) -> Callable[[float, bool], Mesh]:
    """Sweeps half a sector, as seen along the axis, through the thickness of the profile."""

    def place(points: Array, station: float) -> Array:
        width = profile.smooth_width(np.hypot(*points.T))
        return np.column_stack([points, width * (2 * station - 1)])

    def mesh(scale: float, half: bool) -> Mesh:
        plan = plane_mesh(faces, size, scale)
        _round_off(plan, faces[0], profile)
        return swept(plan if half else mirrored(plan), round(4 / scale), place)

    return mesh


def _round_off(plan: Mesh, disk: Face, profile: Profile) -> None:
    """Moves the nodes of the bore and the rim, which are drawn as chords, out to their circles."""
    for edge in edges(disk.corners):
        for radius in (profile.bore, profile.radius):
            ends = np.hypot(*np.array([edge.start, edge.end]).T)
            if edge.centre is None and np.allclose(ends, radius):
                nodes = distance_to_segment(plan.points, edge.start, edge.end) < 1e-6
                plan.points[nodes] *= radius / np.hypot(*plan.points[nodes].T)[:, None]


def polar(radius: float, angle: float) -> Corner:
    return radius * np.cos(angle), radius * np.sin(angle)


def sector_side(bore: float, radius: float, angle: float) -> list[Corner]:
    """From the middle of the bore, round it to the side of the sector, and out to the rim."""
    return [(bore, 0.0), polar(bore, angle), polar(radius, angle)]
