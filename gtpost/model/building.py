"""Builds the model of a case."""

from dataclasses import replace

import numpy as np

from gtpost import units
from gtpost.case.case import Case
from gtpost.case.schema import MECHANICAL, REST, Source
from gtpost.case.schema import Mode as ModeKeys
from gtpost.errors import InputError
from gtpost.geometry.frame import Frame
from gtpost.materials.material import ROOM_TEMPERATURE, Material
from gtpost.mesh import Floats, Integers, Mesh
from gtpost.model import plausibility
from gtpost.model.layout import Layout
from gtpost.model.model import Mode, Model
from gtpost.model.parts import parts_of, zones_of
from gtpost.model.sources import Sources, Step, agreed_conversion
from gtpost.model.stress import StressLoader, stress_field
from gtpost.model.temperature import TemperatureLoader
from gtpost.progress import Progress, silent

_READING = "Reading results"


def build_model(case: Case, progress: Progress = silent) -> Model:
    material = case.material("part.material", case.keys.part.material)
    progress(_READING, 0, len(case.keys.modes) + 1)
    return _Builder(case, material).build(progress)


class _Builder:
    def __init__(self, case: Case, material: Material) -> None:
        self.case, self.sources = case, Sources(case)
        keys = case.keys.model
        with case.at(MECHANICAL):
            self.first = self.sources.step_of(case.keys.mechanical)
            sample = stress_field(self.first, case.keys.mechanical)
            stated = self.first.result.hints.length_unit
            to_mm = agreed_conversion(stated, keys.units.length, units.LENGTH, "model.units.length")
        dimension = plausibility.check_geometry(case, self.first)
        layout = Layout.of_solids(self.first.result.mesh, dimension, sample)

        def in_mm(mesh: Mesh) -> Mesh:
            return replace(mesh, points=mesh.points * to_mm.scale)

        joined = in_mm(layout.mesh)
        with case.at("model.axis"):
            origin, axis = np.array(keys.origin), np.array(keys.axis)
            self.frame = Frame.about(joined, origin, axis, dimension == 2)
        self.parts = parts_of(case, joined, self.frame, material)
        if dimension == 3:
            plausibility.check_sectors(case, joined, self.frame, self.parts.disks)
        self.by_element = sample.location != "node"
        self.layout = layout.split(self._groups(joined))
        self.mesh = joined if self.layout is layout else in_mm(self.layout.mesh)
        self.stresses = StressLoader(keys, self.layout, self.frame, self.mesh.points)
        self.temperatures = TemperatureLoader(self.sources, self.layout, self.frame, self.mesh)
        self.warnings = [*layout.left_out(), *self.parts.warnings]
        self.file_temperatures: dict[str, Floats] = {}

    def _groups(self, mesh: Mesh) -> Integers:
        """Elements of different groups share no node, so no value is averaged between them."""
        if self.by_element and self.case.keys.model.nodal_stress == "worst":
            return np.arange(mesh.element_count)
        if self.by_element and mesh.element_groups is not None:
            return mesh.element_groups * len(self.parts.materials) + self.parts.element_materials
        return self.parts.element_materials

    def build(self, progress: Progress) -> Model:
        case, keys, mesh = self.case, self.case.keys, self.mesh
        radius, axial = self.frame.radius_and_axial(mesh.points)
        zones = zones_of(case, mesh, radius, axial)
        mechanical, residual = np.empty((6, mesh.node_count)), None
        self._load(MECHANICAL, keys.mechanical, keys.part.nominal_speed, mechanical, self.first)
        if keys.residual is not None:
            residual = np.empty_like(mechanical)
            self._load("residual", keys.residual, 0.0, residual)

        modes = self._modes()
        stress = np.zeros((len(modes), *mechanical.shape))
        temperature = np.full((len(modes), mesh.node_count), ROOM_TEMPERATURE)
        for index, mode in enumerate(modes):
            progress(_READING, index + 1, len(modes) + 1)
            if mode.name == MECHANICAL:
                stress[index] = mechanical
                self._heat(MECHANICAL, keys.mechanical, self.first, temperature[index])
            elif mode.name != REST:
                given = keys.modes[mode.name]
                self._load_mode(mode.name, given, mechanical, stress[index], temperature[index])
            if residual is not None:
                stress[index] += residual

        node_materials = np.zeros(mesh.node_count, dtype=np.int64)
        if len(self.parts.materials) > 1:
            node_materials[mesh.connectivity] = mesh.per_place(self.parts.element_materials)
        materials = self.parts.materials
        warnings = [
            *case.unconfirmed(),
            *(doubt for material in materials for doubt in material.doubts()),
            *self.sources.notes,
            *self.warnings,
            *plausibility.stress_doubts(case, self.frame, radius, mechanical),
            *plausibility.temperature_doubts(keys.model.units.temperature, self.file_temperatures),
        ]
        paths = [case.path, *(material.path for material in materials), *self.sources.paths]
        return Model(
            case=case,
            mesh=mesh,
            frame=self.frame,
            radius=radius,
            axial=axial,
            mechanical=mechanical,
            residual=residual,
            modes=modes,
            stress=stress,
            temperature=temperature,
            jump=self.stresses.jump,
            zones=zones,
            disks=self.parts.disks,
            materials=materials,
            node_materials=node_materials,
            element_materials=self.parts.element_materials,
            paths=tuple(dict.fromkeys(path for path in paths if path)),
            warnings=tuple(dict.fromkeys(warnings)),
        )

    def _modes(self) -> tuple[Mode, ...]:
        keys = self.case.keys
        modes = [Mode(name, mode.speed, mode.steady) for name, mode in keys.modes.items()]
        modes = modes or [Mode(MECHANICAL, keys.part.nominal_speed, True)]
        if keys.residual is not None or any(REST in cycle.modes for cycle in keys.cycles.values()):
            modes.append(Mode(REST, 0.0, False))
        return tuple(modes)

    def _load_mode(
        self, name: str, keys: ModeKeys, mechanical: Floats, stress: Floats, temperature: Floats
    ) -> None:
        key = f"modes.{name}"
        step = self._load(key, keys, 0.0 if keys.thermal_only else keys.speed, stress)
        if keys.thermal_only:
            stress += (keys.speed / self.case.keys.part.nominal_speed) ** 2 * mechanical
        self._heat(key, keys, step, temperature)

    def _load(
        self, key: str, source: Source, speed: float, out: Floats, step: Step | None = None
    ) -> Step:
        with self.case.at(key):
            step = step or self.sources.step_of(source)
            groups = self.mesh.element_groups
            joined = not self.by_element and groups is not None and len(np.unique(groups)) > 1
            if joined and stress_field(step, source).location != "node":
                raise InputError(
                    f"{step.name} gives stress by element and the mechanical field by node, so "
                    "this one would be averaged across bodies. Export both in the same way."
                )
            self.stresses.load(step, source, out)
        self.warnings += plausibility.spin_doubts(key, step, speed, self.frame)
        return step

    def _heat(self, key: str, source: Source, step: Step, out: Floats) -> None:
        with self.case.at(key):
            out[:] = self.temperatures.load(step, source.temperature)
        given = source.temperature
        if given is None or (given.uniform is None and given.unit is None):
            self.file_temperatures[key] = out
