"""Builds the model of a case."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from gtpost.case.case import Case
from gtpost.case.case_keys import MECHANICAL
from gtpost.core import units
from gtpost.core.progress import Progress, silent
from gtpost.geometry.frame import Frame
from gtpost.materials.material import Material
from gtpost.model import declared_geometry
from gtpost.model.duty import READING, DutyBuilder
from gtpost.model.fields.field_reader import FieldReader
from gtpost.model.fields.node_layout import Layout
from gtpost.model.fields.sources import Sources, agreed_conversion
from gtpost.model.fields.stress import stress_field
from gtpost.model.loading import Loading
from gtpost.model.model import Model
from gtpost.model.parts import Named, named_parts, zones_of
from gtpost.model.provenance import Provenance
from gtpost.model.rotor_of_case import RotorOfCase
from gtpost.model.thin_disk import thin_disk_results
from gtpost.readers.common.one_reading import file_digest
from gtpost_kernels.threads import on_threads


def build_model(case: Case, progress: Progress = silent) -> Model:
    keys = case.keys
    material = case.material("part.material", keys.part.material)
    others = {
        f"{table}.{name}": case.material(f"{table}.{name}.material", each.material)
        for table in ("shafts", "pins")
        for name, each in getattr(keys, table).items()
        if each.material is not None
    }
    progress(READING, 0, len(keys.modes) + 1)
    with Sources(case) as sources:
        duty, parts = _start(sources, material, progress)
        rotor = RotorOfCase(duty.reader, parts, duty.mechanical)
        loading = duty.build()
        materials = (*parts.materials, *others.values())
        paths = [case.path, *(path for each in materials for path in each.paths)]
        inputs = sources.hashes([path for path in paths if path])
    reader, mesh = duty.reader, duty.reader.mesh
    radius, axial = reader.frame.radius_and_axial(mesh.points)
    node_materials = np.zeros(mesh.node_count, dtype=np.int64)
    if len(parts.materials) > 1:
        node_materials[mesh.connectivity] = mesh.per_place(parts.element_materials)
    warnings = [*sources.notes, *reader.layout.left_out(), *_releases(reader.provenance, loading)]
    described = rotor.described(loading)
    return Model(
        case=case,
        mesh=mesh,
        frame=reader.frame,
        radius=radius,
        axial=axial,
        solved=loading,
        zones=reader.zones,
        disks=described.disks,
        materials=parts.materials,
        node_materials=node_materials,
        element_materials=parts.element_materials,
        other_materials=others,
        inputs=inputs,
        warnings=tuple(dict.fromkeys(warnings)),
        unextrapolated=reader.stresses.unextrapolated,
        provenance=reader.provenance,
        parts=described.parts,
        loads=described.loads,
    )


def hashes_of(paths: list[Path]) -> dict[str, str]:
    return dict(on_threads(lambda path: (str(path), file_digest(path)), dict.fromkeys(paths)))


def _releases(provenance: Provenance, loading: Loading) -> list[str]:
    joints = provenance.joints
    found = {key: joints.releases(series) for key, series in provenance.series.items()}
    for mode in loading.modes if loading.by_speed else ():
        if mode.steady and mode.speed and mode.key not in found:
            found[mode.key] = joints.releases_of_mode(loading, mode)
    return [note for key, each in found.items() for note in joints.release_notes(each, key)]


def _start(sources: Sources, material: Material, progress: Progress) -> tuple[DutyBuilder, Named]:
    """Takes the mesh and its named parts from the file of the mechanical field."""
    case, keys = sources.case, sources.case.keys.model
    solved = thin_disk_results(case, material) if case.keys.thin_disk else None
    with case.at(MECHANICAL):
        result = solved or sources.file_of(case.keys.mechanical)
        first = sources.step_from(result, case.keys.mechanical)
        sample = stress_field(first, case.keys.mechanical)
        stated = first.result.hints.length_unit
        to_mm = agreed_conversion(stated, keys.units.length, units.LENGTH, "model.units.length")
    dimension = declared_geometry.check_geometry(case, first)
    whole = Layout.of_solids(first.result.mesh, dimension, sample)
    mesh = whole.mesh.scaled(to_mm.scale)
    with case.at("model.axis"):
        frame = Frame.about(mesh, np.array(keys.origin), np.array(keys.axis), dimension == 2)
    parts = named_parts(case, mesh, frame, material)
    declared_geometry.check_symmetry_plane(case, *frame.radius_and_axial(mesh.points))

    # Elements of different groups share no node, so no value is averaged between them.
    by_element, groups = sample.location != "node", parts.element_materials
    if by_element and mesh.element_groups is not None:
        groups = mesh.element_groups * len(parts.materials) + groups
    layout = whole.split(groups)
    if by_element and keys.nodal_stress == "worst":
        layout = replace(layout.split(np.arange(mesh.element_count)), joined=layout)
    mesh = mesh if layout is whole else layout.mesh.scaled(to_mm.scale)
    zones = zones_of(case, mesh, *frame.radius_and_axial(mesh.points))
    reader = FieldReader(sources, layout, frame, mesh, zones, by_element)
    return DutyBuilder(reader, first, progress), parts
