"""Puts the fields of a model into its store."""

import numpy as np

from gtpost.case.duty_keys import StrainRange
from gtpost.case.source_keys import Source
from gtpost.errors import InputError
from gtpost.geometry.frame import Frame
from gtpost.language import say
from gtpost.mesh import Floats, Mesh
from gtpost.model import plausibility
from gtpost.model.layout import Layout
from gtpost.model.loading import Terms
from gtpost.model.model import Zone
from gtpost.model.sources import Sources, Step
from gtpost.model.store import Store
from gtpost.model.strain import strain_range
from gtpost.model.stress import StressLoader, stress_field
from gtpost.model.temperature import TemperatureLoader
from gtpost_kernels.stress import equivalent_stress


class FieldReader:
    """Each method takes the key of the case that asks for the field, to name it in an error."""

    def __init__(
        self,
        sources: Sources,
        layout: Layout,
        frame: Frame,
        mesh: Mesh,
        zones: tuple[Zone, ...],
        by_element: bool,
    ) -> None:
        self.case, self.sources, self.layout, self.frame = sources.case, sources, layout, frame
        self.mesh, self.zones, self.store = mesh, zones, Store(mesh.node_count)
        self.stresses = StressLoader(self.case.keys.model, layout, frame, mesh.points)
        self.temperatures = TemperatureLoader(sources, layout, frame, mesh)
        groups = mesh.element_groups
        self._bodies_share_nodes = (
            not by_element and groups is not None and (groups != groups[:1]).any()
        )
        self.warnings: list[str] = []
        # The least and greatest of each temperature that a file gave in the model's unit.
        self.temperature_spans: dict[str, tuple[float, float]] = {}

    def step(self, key: str, source: Source) -> Step:
        with self.case.at(key):
            return self.sources.step_of(source)

    def stress(self, key: str, step: Step, source: Source, speed: float) -> Terms:
        with self.case.at(key):
            if self._bodies_share_nodes and stress_field(step, source).location != "node":
                raise InputError(
                    f"{step.name} gives stress by element and the mechanical field by node, so "
                    "this one would be averaged across bodies. Export both in the same way."
                )
            values = self.stresses.load(step, source)
            self.stresses.require_possible(values)
        self.warnings += plausibility.spin_doubts(key, step, speed, self.frame)
        return ((self.store.append(values), 1.0),)

    def temperature(self, key: str, step: Step, source: Source) -> Terms:
        given = source.temperature
        with self.case.at(key):
            values = self.temperatures.load(step, given)
        if given is None or (given.uniform is None and given.unit is None):
            low, high = self.temperature_spans.get(key, (np.inf, -np.inf))
            self.temperature_spans[key] = (
                min(low, float(values.min())),
                max(high, float(values.max())),
            )
        return ((self.store.append(values), 1.0),)

    def strain_range(self, key: str, keys: StrainRange) -> int:
        with self.case.at(key):
            return self.store.append(strain_range(keys, self.sources, self.layout))

    def amplitude(self) -> int:
        """Where several amplitudes apply to a node, the largest."""
        keys, zones = self.case.keys.vibration, self.case.keys.zones
        amplitude = np.full(self.store.node_count, np.nan)
        if keys and keys.stress is not None:
            amplitude[:] = keys.stress
        if keys and keys.shape:
            shape = self._shape(keys.shape)
            amplitude = np.fmax(amplitude, shape * (keys.scale or (keys.peak or 0.0) / shape.max()))
        for zone in (zone for zone in self.zones if zone.name in zones):
            if (own := zones[zone.name].vibratory_stress) is not None:
                np.fmax(amplitude, own, out=amplitude, where=zone.nodes)
            if zones[zone.name].concentration and own is None and amplitude[zone.nodes].max() > 0:
                self.warnings.append(
                    say(
                        "zones.{zone}: its concentration factor raises the mean stress but not the "
                        "vibratory one. Give the zone the amplitude at the notch: "
                        "vibratory_stress.",
                        zone=zone.name,
                    )
                )
        return self.store.append(amplitude)

    def _shape(self, source: Source) -> Floats:
        with self.case.at("vibration.shape"):
            shape = equivalent_stress(
                self.stresses.load(self.sources.step_of(source), source, False)
            )[1]
            if not shape.any():
                raise InputError("its stress is zero everywhere. Check the step.")
        return shape
