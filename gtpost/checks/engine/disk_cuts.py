"""The cuts through a model's disks, kept for as long as a sweep leaves their strength alone."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from gtpost.core.mesh import Mask, Mesh
from gtpost.geometry.fragments import Fragments, HoleRings, Seat, fragments_of
from gtpost.geometry.plane import plane_elements
from gtpost.geometry.solid import Solid
from gtpost.materials.material import TOLERANCE
from gtpost.model.model import Model
from gtpost.model.rotor.parts import Disk, RimPlace
from gtpost.model.selections import with_plane_stress

_MOST_KEPT = 256


class Extent(NamedTuple):
    bore: float
    # Of what bears load, less any blades.
    outer: float
    # With those blades.
    reach: float
    materials: list[int]


class Cutter:
    """For one model and its variations, which share its mesh, zones and disks."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self._extents: dict[str, Extent] = {}
        self._fragments: dict[tuple[object, ...], Fragments] = {}
        # By the names of the disks and their holes: each limit analysis that has been made.
        self.collapses: dict[object, list[Any]] = {}

    @cached_property
    def mesh(self) -> Mesh:
        """With the plane-stress regions that the case gives."""
        return with_plane_stress(self.model.case, self.model.mesh, self.model.frame)

    @cached_property
    def plane(self) -> Mask:
        """The elements that are no rings."""
        return plane_elements(self.mesh) & self.model.frame.axisymmetric

    @cached_property
    def bears(self) -> Mask:
        """The elements that are not excluded."""
        mesh, excluded = self.model.mesh, self.model.nodes_in("excluded")
        return (
            ~mesh.elements_within(excluded) if excluded.any() else np.ones(mesh.element_count, bool)
        )

    @cached_property
    def blades(self) -> Mask:
        return self._of_kind("blades")

    @cached_property
    def strong(self) -> Mask:
        """The elements whose strength counts. Blades hand their load in, excluded or not."""
        return (self.bears & ~self._of_kind("attached")) | self.blades

    def _of_kind(self, kind: str) -> Mask:
        parts = (part.elements for part in self.model.parts if part.kind == kind)
        found: Mask = np.any([np.zeros(self.mesh.element_count, dtype=bool), *parts], axis=0)
        return found

    @cached_property
    def solid(self) -> Solid:
        return self._solid_of(self.model)

    def extent(self, disk: Disk) -> Extent:
        if disk.name not in self._extents:
            model, bearing = self.model, disk.elements & self.strong
            outer, reach = (
                float(model.radius[model.mesh.nodes_of(each)].max(initial=0.0))
                for each in (bearing & ~self.blades, bearing)
            )
            self._extents[disk.name] = Extent(
                float(model.radius[model.mesh.nodes_of(disk.elements)].min()),
                min(outer, disk.top),
                reach,
                np.flatnonzero(np.bincount(model.element_materials[disk.elements])).tolist(),
            )
        return self._extents[disk.name]

    def rim(self, model: Model, disk: Disk) -> float:
        """Return the radius at which the blade load hangs."""
        keys, extent = model.rim_of(disk), self.extent(disk)
        if found := self._found_rim(model, disk):
            return found.radius
        return min((keys and keys.rim_radius) or extent.outer, extent.reach)

    def _found_rim(self, model: Model, disk: Disk) -> RimPlace | None:
        """Return the rim that the stress shows, unless the case names or excludes it."""
        keys, load = model.rim_of(disk), model.load_on(disk)
        found = None if keys is None or keys.rim_radius or keys.rim_z else load and load.rim
        return found if found and found.radius < self.extent(disk).outer else None

    def _span(self, model: Model, disk: Disk) -> tuple[float, float] | None:
        """Return rim_z, unless it lies in another of the disks that share its table."""
        keys = model.rim_of(disk)
        if found := self._found_rim(model, disk):
            return found.low, found.high
        if not (keys and keys.rim_z):
            return None
        low, high = keys.rim_z
        nodes = (model.axial > low) & (model.axial < high)
        holding = [
            each
            for each in model.disks
            if each.key == disk.key and (model.mesh.nodes_of(each.elements) & nodes).any()
        ]
        return (low, high) if disk in holding or not holding else None

    def checked_radius(self, disk: Disk) -> float:
        """Return the radius beyond which the disk is only blades and excluded metal."""
        model = self.model
        checked = model.mesh.nodes_of(disk.elements & self.strong) & ~model.nodes_in("excluded")
        return min(float(model.radius[checked].max(initial=0.0)), disk.top)

    def holes(self, model: Model, disk: Disk) -> HoleRings:
        """Return the declared holes. Those of a rotor's stages lie in each that has room."""
        keys, bore, rim = model.rim_of(disk), self.extent(disk).bore, self.rim(model, disk)
        return tuple(
            (ring.count, ring.diameter, ring.radius)
            for ring in (keys.holes if keys else ())
            if bore < ring.radius - ring.diameter / 2 and ring.radius + ring.diameter / 2 < rim
        )

    @staticmethod
    def strength_key(model: Model) -> tuple[object, ...]:
        """Return what tells the strength of one variation of the model from that of another."""
        heats = [(m.temperature, m.temperature_offset) for m in model.loading.modes if m.steady]
        return *(each.origin for each in model.materials), *heats

    def solid_of(self, model: Model) -> Solid:
        same = self.strength_key(model) == self.strength_key(self.model)
        return self.solid if same else self._solid_of(model)

    def fragments(self, model: Model, disk: Disk) -> Fragments:
        rim, span, holes = self.rim(model, disk), self._span(model, disk), self.holes(model, disk)
        key = disk.name, rim, span, holes, self.strength_key(model)
        if (found := self._fragments.get(key)) is None:
            if len(self._fragments) >= _MOST_KEPT:
                self._fragments.clear()
            seat = Seat(rim, span, self.checked_radius(disk))
            found = fragments_of(self.solid_of(model), disk.elements, seat, holes)
            self._fragments[key] = found
        return found

    def _solid_of(self, model: Model) -> Solid:
        """The mesh with its least σu over the steady modes. What is not known counts as zero."""
        mesh, strength = model.mesh, np.full(model.mesh.node_count, np.inf)
        for temperature in model.loading.steady_temperatures():
            for index, material in enumerate(model.materials):
                curve = material.curves.get("ultimate_strength")
                values = (
                    np.maximum(curve.at(temperature), 0.0) if curve else np.zeros(mesh.node_count)
                )
                if curve and not model.case.keys.part.extrapolate:
                    # Only an excluded node can be here, as any other has stopped the run.
                    values[temperature > curve.last + TOLERANCE] = 0.0
                np.minimum(strength, values, out=strength, where=model.node_materials == index)
        known = [each.density if "density" in each.curves else 0.0 for each in model.materials]
        density = np.array(known)[model.element_materials]
        for zone in model.zones:
            if zone.kind == "excluded" and model.case.keys.zones[zone.name].in_blade_load:
                density[mesh.elements_within(zone.nodes)] = 0.0
        return Solid(
            self.mesh, model.frame, model.sectors, strength, density, self.strong, self.blades
        )
