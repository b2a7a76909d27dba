"""What the checks work on."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from gtpost.case.case import Case
from gtpost.case.duty_keys import Scaling
from gtpost.case.part_keys import Rim
from gtpost.core.mesh import Floats, Integers, Mask, Mesh
from gtpost.geometry.frame import Frame
from gtpost.materials.material import Material
from gtpost.model.loading import Loading
from gtpost.model.provenance import Provenance
from gtpost.model.rotor.parts import Disk, DiskLoad, Part
from gtpost.model.time_shares import TimeShares, time_shares


@dataclass(frozen=True, eq=False)
class Zone:
    """Zones may overlap, and then each one's limits apply. An excluded node is in no other."""

    name: str
    # "body" for the nodes that are in no zone of the case.
    kind: str
    nodes: Mask


@dataclass(frozen=True, eq=False)
class Model:
    case: Case
    mesh: Mesh
    frame: Frame
    radius: Floats
    axial: Floats
    # As it was solved. `loading` is what the checks see.
    solved: Loading
    zones: tuple[Zone, ...]
    disks: tuple[Disk, ...]
    materials: tuple[Material, ...]
    node_materials: Integers
    element_materials: Integers
    # Those of shafts and pins that name their own, by their key.
    other_materials: dict[str, Material]
    # The SHA-256 of each input file, by its path.
    inputs: dict[str, str]
    # How the files were read, and what of them was left out.
    warnings: tuple[str, ...] = ()
    # Whether some stress came as one value a cell, or as point values copied to the nodes.
    unextrapolated: bool = False
    # It is not stored: results keep the doubts that came of it.
    provenance: Provenance = field(default_factory=Provenance)
    # Results of releases before 0.3 have neither.
    parts: tuple[Part, ...] = ()
    loads: tuple[DiskLoad, ...] = ()

    @cached_property
    def loading(self) -> Loading:
        with self.case.at("scaling"):
            return self.solved.scaled(self.case.keys.scaling)

    @property
    def sectors(self) -> int:
        return self.case.keys.model.sectors or 1

    @property
    def service_life(self) -> float | None:
        hours = sum(mode.hours or 0.0 for mode in self.solved.modes)
        return self.case.keys.part.service_life or hours or None

    @cached_property
    def time_shares(self) -> list[TimeShares]:
        """Those of the service life come first."""
        return time_shares(self.solved, self.service_life)

    @cached_property
    def held(self) -> Mask:
        """The modes in which the rotor spends time, and so may creep."""
        by_mode = np.any([each.by_mode > 0 for each in self.time_shares], axis=0)
        return by_mode | self.solved.steady & any(each.steady for each in self.time_shares)

    def rim_of(self, disk: Disk) -> Rim | None:
        keys, (table, _, name) = self.case.keys, disk.key.partition(".")
        return keys.part if table == "part" else keys.disks[name] if name else None

    def load_on(self, disk: Disk) -> DiskLoad | None:
        return next((load for load in self.loads if load.disk == disk.name), None)

    @property
    def spin_factor(self) -> float:
        """What scaling has made of every centrifugal load."""
        return (self.loading.nominal_speed / self.case.keys.part.nominal_speed) ** 2

    def blade_load(self, disk: Disk) -> float | None:
        """At the nominal speed, as scaled."""
        rim, load = self.rim_of(disk), self.load_on(disk)
        force = load.blades if load else rim.blade_load if rim else None
        return None if force is None else force * self.spin_factor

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

    def material_at(self, node: int) -> Material:
        return self.materials[self.node_materials[node]]

    def varied(self, values: dict[str, float], material: Material | None = None) -> "Model":
        """With other values for keys of [scaling] and [part], and another main material."""
        keys = self.case.keys
        scaling = {key: value for key, value in values.items() if key in Scaling.model_fields}
        part = {key: value for key, value in values.items() if key not in scaling}
        changes = {
            "scaling": keys.scaling.model_copy(update=scaling),
            "part": keys.part.model_copy(update=part),
        }
        return replace(
            self,
            case=replace(self.case, keys=keys.model_copy(update=changes)),
            materials=(material or self.materials[0], *self.materials[1:]),
        )
