"""The parts of a rotor, and the load on each of its disks."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

from gtpost.core.mesh import Mask

# Blades and other attached parts load a disk. A shaft and a free ring carry their own mass.
Kind = Literal["blades", "attached", "shaft", "ring"]


@dataclass(frozen=True, eq=False)
class Disk:
    """What bursts as one: a disk that the case names, a stage, or a connected body."""

    name: str
    # With those of the blades and attached parts that share its nodes.
    elements: Mask
    # The table of the case that describes it; empty for a disk that the case passes over.
    key: str
    # 2 where the mesh holds the half of it on one side of a symmetry plane, else 1.
    halves: int
    # The radius at which the blades among its elements begin.
    top: float = math.inf


@dataclass(frozen=True, eq=False)
class Part:
    """A part that is no disk, and so has no burst check."""

    name: str
    kind: Kind
    elements: Mask
    # The disks that it loads, in equal shares.
    disks: tuple[str, ...] = ()
    # Whether it goes round the axis, and so could burst.
    is_ring: bool = False


class RimPlace(NamedTuple):
    """Where blades pull: a radius, and a span along the axis."""

    radius: float
    low: float
    high: float


@dataclass(frozen=True)
class Attachment:
    """A part or an excluded zone that pulls on a disk."""

    name: str
    force: float
    # Where it hangs. None if it is among the disk's elements, whose cuts then weigh it.
    radius: float | None
    # Whether the case's blade_load turned out to include it.
    in_blade_load: bool = False
    is_integral_blades: bool = False


@dataclass(frozen=True)
class DiskLoad:
    """Radial forces on a whole disk in N, summed round the circle, at the case's nominal speed."""

    disk: str
    own: float
    attached: tuple[Attachment, ...]
    # Its share of blade_load, less the attached parts that are in that. None if it is not given.
    blades: float | None
    pressure: float
    # From shafts, fits and neighbouring disks.
    joints: float
    # 2π ∫σθ dA of the mechanical field, over the disk and its attached parts.
    solved: float
    # What the solved stress carries beyond the declared load. The burst check hangs it on the rim,
    # but for the part with which neighbours push, which acts at that radius.
    surplus: float = 0.0
    pushed: float = 0.0
    pushed_at: float = 0.0
    # Given only where the blades do not pull at the outer edge, as when a cone or a seal passes it.
    rim: RimPlace | None = None
    # The radius and the share of `blades` of each row that is further in than the outermost.
    inner_rows: tuple[tuple[float, float], ...] = ()

    @property
    def declared(self) -> float:
        return self.own + sum(each.force for each in self.attached) + (self.blades or 0.0)


class Description(NamedTuple):
    disks: tuple[Disk, ...] = ()
    parts: tuple[Part, ...] = ()
    loads: tuple[DiskLoad, ...] = ()
