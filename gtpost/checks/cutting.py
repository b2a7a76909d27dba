"""The cuts through a model's disks, kept for as long as a sweep leaves their strength alone."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from gtpost.geometry.sections import Sections, cut
from gtpost.geometry.solid import Solid
from gtpost.materials.material import TOLERANCE
from gtpost.mesh import Mask
from gtpost.model.model import Disk, Model

_MOST_KEPT = 256


class Extent(NamedTuple):
    bore: float
    # Of what bears load.
    outer: float
    materials: list[int]


class Cutter:
    """For one model and its variations, which share its mesh, zones and disks."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self._extents: dict[str, Extent] = {}
        self._sections: dict[tuple[object, ...], Sections] = {}

    @cached_property
    def bears(self) -> Mask:
        """The elements whose strength counts."""
        mesh, excluded = self.model.mesh, self.model.nodes_in("excluded")
        return (
            ~mesh.elements_within(excluded) if excluded.any() else np.ones(mesh.element_count, bool)
        )

    @cached_property
    def solid(self) -> Solid:
        return self._solid_of(self.model)

    def extent(self, disk: Disk) -> Extent:
        if disk.name not in self._extents:
            model = self.model
            self._extents[disk.name] = Extent(
                float(model.radius[model.mesh.nodes_of(disk.elements)].min()),
                float(
                    model.radius[model.mesh.nodes_of(disk.elements & self.bears)].max(initial=0.0)
                ),
                np.flatnonzero(np.bincount(model.element_materials[disk.elements])).tolist(),
            )
        return self._extents[disk.name]

    def sections(self, model: Model, disk: Disk, rim: float, also: list[float]) -> Sections:
        heats = [(m.temperature, m.temperature_offset) for m in model.loading.modes if m.steady]
        key = disk.name, *(material.origin for material in model.materials), *heats
        if (sections := self._sections.get(key)) is None:
            solid = self.solid if model is self.model else self._solid_of(model)
            if len(self._sections) >= _MOST_KEPT:
                self._sections.clear()
            sections = self._sections[key] = cut(solid, disk.elements, rim, also)
        return sections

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
        return Solid.of(mesh, model.frame, model.sectors, strength, density, self.bears)
