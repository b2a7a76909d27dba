"""What a kind of rotor must say of itself. Its speed and fits are worked out when it is solved."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from trials.mesh import Mask, Mesh
from trials.outline import Array, distance_to_segment

Span = tuple[float, float]


@dataclass(frozen=True)
class Disk:
    """A disk or a stage. Its name is that of its part of the mesh."""

    name: str
    # The metal that runs whole round the axis, as a polygon in r and z.
    section: Array
    # The pull of blades that are not in the mesh, over the centrifugal load of the section.
    blade_share: float = 0.0
    # The outline of vanes that stand on the section, and so are cut with it.
    vanes: Array | None = None
    # The radius and the axial span of the blades, where a spacer reaches further out.
    rim: tuple[float, Span] | None = None

    @property
    def rim_radius(self) -> float:
        return self.rim[0] if self.rim else float(self.section[:, 0].max())

    @property
    def rim_z(self) -> Span:
        z = self.section[self.section[:, 0] > self.rim_radius - 1e-6, 1]
        return self.rim[1] if self.rim else (float(z.min()), float(z.max()))

    @property
    def hub_z(self) -> Span:
        """The axial span of the hub and the rim, without the spacers."""
        radii = self.section[:, 0]
        z = [*self.section[radii < (radii.min() + self.rim_radius) / 2, 1], *self.rim_z]
        return float(min(z)), float(max(z))


@dataclass(frozen=True)
class Joint:
    """Two bodies in frictionless contact along a line of the plane mesh.

    `upper` has the greater radius or, at a flat face, the greater z. Its face is the slave.
    """

    upper: str
    lower: str
    start: Span
    end: Span
    # The interference that is to be left at the trip speed, in mm. None where there is no fit.
    grip: float | None = None

    @property
    def direction(self) -> int:
        """The coordinate that is normal to a joint of a section."""
        return 0 if self.start[0] == self.end[0] else 1

    def nodes(self, mesh: Mesh, body: str) -> Mask:
        places = mesh.points[:, :2].copy()
        if mesh.is_solid:
            places[:, 1] = abs(places[:, 1])
        return mesh.nodes_of(body) & (distance_to_segment(places, self.start, self.end) < 1e-5)


@dataclass(frozen=True)
class Rotor:
    # Takes a factor on the size of elements, and whether half of a sector will do.
    mesh: Callable[[float, bool], Mesh]
    disks: list[Disk]
    # The mean stress of the weakest section in burst. It sets the nominal speed.
    mean_stress: float
    part_kind: str = "disk"
    sectors: int = 1
    # A part of the mesh that hangs on the first disk, and what it is.
    attached: str | None = None
    attached_kind: Literal["blade", "plate"] = "blade"
    shaft: str | None = None
    joints: list[Joint] = field(default_factory=list)
    welds: list[Span] = field(default_factory=list)
    # On the whole surface but the bore.
    pressure: float = 0.0
    # The distance of points from a slot, in widths of the slot.
    slot_distance: Callable[[Array], Array] | None = None
    # The factor on the size of elements in the mesh that gtpost is given.
    scale: float = 1.0
    # The radii between which a notch governs. Such a rotor fails in yield, and is also given with
    # one stress for each cell.
    notch_span: Span | None = None
    # Such a rotor runs hot, and fails in creep or in fatigue.
    history: Literal["transient", "mission"] | None = None

    @property
    def radius(self) -> float:
        return max(disk.rim_radius for disk in self.disks)

    @property
    def has_fit(self) -> bool:
        return any(joint.grip is not None for joint in self.joints)


@dataclass(frozen=True)
class Duty:
    """How a rotor runs."""

    rpm: float
    trip_rpm: float
    # Of each disk, at the nominal speed.
    blade_loads: list[float]
    centre_temperature: float
    rise_to_rim: float


@dataclass(frozen=True)
class State:
    """One step of a solution."""

    rpm: float
    warm: bool = False
    pressure: bool = False


def spin_squared(rpm: float) -> float:
    return float((rpm * np.pi / 30) ** 2)
