"""What the checks work on."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from gtpost.case.case import Case
from gtpost.case.schema import Rim
from gtpost.geometry.frame import Frame
from gtpost.materials.material import Material
from gtpost.mesh import Floats, Integers, Mask, Mesh


@dataclass(frozen=True)
class Mode:
    name: str
    speed: float
    steady: bool


@dataclass(frozen=True, eq=False)
class Zone:
    """Zones may overlap, and then each one's limits apply. An excluded node is in no other."""

    name: str
    # "body" for the nodes that are in no zone of the case.
    kind: str
    nodes: Mask


@dataclass(frozen=True, eq=False)
class Disk:
    """What bursts as one: a disk that the case names, or else a connected body."""

    name: str
    elements: Mask
    # Where the case describes it, and what it says. None for a body that the case passes over.
    key: str
    rim: Rim | None
    # 2 where the mesh holds the half of it on one side of a symmetry plane, else 1.
    halves: int


@dataclass(frozen=True, eq=False)
class Model:
    """Stresses are Cartesian, in the axes of the mesh: xx yy zz xy yz xz."""

    case: Case
    mesh: Mesh
    frame: Frame
    radius: Floats
    axial: Floats
    mechanical: Floats  # (6, nodes)
    residual: Floats | None
    modes: tuple[Mode, ...]
    stress: Floats  # (modes, 6, nodes), with the residual field in it
    temperature: Floats  # (modes, nodes)
    # Where stress came element by element: the spread between a node's elements, as a share.
    jump: Floats | None
    zones: tuple[Zone, ...]
    disks: tuple[Disk, ...]
    materials: tuple[Material, ...]
    node_materials: Integers
    element_materials: Integers
    paths: tuple[Path, ...]
    warnings: tuple[str, ...]

    @property
    def sectors(self) -> int:
        return self.case.keys.model.sectors or 1

    @cached_property
    def steady(self) -> Mask:
        return np.array([mode.steady for mode in self.modes])

    @cached_property
    def cycles(self) -> Mask:
        """(cycle types, modes): which modes each cycle passes through."""
        cycles = self.case.keys.cycles.values()
        members = [[mode.name in cycle.modes for mode in self.modes] for cycle in cycles]
        return np.array(members, dtype=bool).reshape(len(cycles), len(self.modes))

    def nodes_in(self, *kinds: str) -> Mask:
        """The nodes of all zones of these kinds."""
        nodes = np.zeros(self.mesh.node_count, dtype=bool)
        for zone in self.zones:
            if zone.kind in kinds:
                nodes |= zone.nodes
        return nodes

    @cached_property
    def assessed_nodes(self) -> tuple[Mask, ...]:
        """For each material, its nodes that are not excluded."""
        kept = ~self.nodes_in("excluded")
        return tuple(kept & (self.node_materials == i) for i in range(len(self.materials)))
