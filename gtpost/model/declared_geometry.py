"""Refuses a geometry, a sector count or a plane of symmetry that the mesh contradicts."""

from collections.abc import Iterable

from gtpost.case.case import Case
from gtpost.core.mesh import Floats, Mesh
from gtpost.errors import InputError, counted
from gtpost.geometry.frame import PLACE_TOLERANCE, Frame
from gtpost.geometry.sectors import sector_count
from gtpost.model.fields.node_layout import dimensions
from gtpost.model.fields.sources import Step
from gtpost.model.rotor.parts import Disk

_VERTEX = 1
# CalculiX expands an axisymmetric model into one of so many.
_WEDGES = 180
_SECTOR_TOLERANCE = 0.005
_NO_SECTOR = (
    "That is no whole share of a circle: check model.axis and model.origin, or, if it is a bolt "
    "or a blade, name it under [regions]."
)


def check_geometry(case: Case, step: Step) -> int:
    """The dimension of the elements that make the part."""
    keys, result = case.keys.model, step.result
    wanted = 2 if keys.geometry == "axisymmetric" else 3
    found = int(dimensions(result.mesh).max(initial=0))
    if not result.hints.placed:
        raise InputError(
            f"{case.name}, model.mesh: {result.name} gives no coordinates. Name the mesh that it "
            'was solved on, as in mesh = "job.inp".'
        )
    if not found and result.mesh.element_count and not (result.mesh.cell_types == _VERTEX).all():
        raise InputError(
            f"{case.name}, mechanical: {result.name} has no solid elements, and shells and beams "
            "carry no full stress tensor. Solve with axisymmetric or 3D solid elements."
        )
    with case.at("model.geometry"):
        if found == 3 and wanted == 2:
            raise InputError(
                f'{result.name} has 3D elements. Set geometry = "3d". If it is the 2° wedge that '
                "CalculiX makes of an axisymmetric model, solve again with OUTPUT=2D, or also "
                "set sectors = 180."
            )
        if found == 2 and wanted == 3:
            raise InputError(f'{result.name} has only plane elements. Set it to "axisymmetric".')
        if result.hints.axisymmetric is False:
            raise InputError(
                f"{result.name} has plane-stress or plane-strain elements, which have no hoop "
                "stress. Solve with axisymmetric or 3D solid elements."
            )
    if result.hints.sectors and keys.sectors != result.hints.sectors:
        raise InputError(
            f"{case.name}, model.sectors: {result.name} is one of {result.hints.sectors} sectors. "
            f"Set sectors = {result.hints.sectors}."
        )
    return wanted


def check_sectors(case: Case, mesh: Mesh, frame: Frame, disks: Iterable[Disk]) -> None:
    """A wrong count would scale a disk's mass and sections, and the balance would not show it."""
    declared = case.keys.model.sectors or 1
    for disk in disks:
        found = sector_count(mesh, frame, disk.elements) if disk.key else None
        if found and abs(found / declared - 1) > _SECTOR_TOLERANCE:
            whole = abs(found / round(max(found, 1)) - 1) <= _SECTOR_TOLERANCE
            mend = f"Set sectors = {round(found)}." if whole else _NO_SECTOR
            if declared == _WEDGES and found > declared:
                mend = f"{mend} If CalculiX wrote plane elements as solids, solve with OUTPUT=2D."
            raise InputError(
                f"{case.name}, model.sectors: {disk.name} fills {360 / found:.4g}° round the axis, "
                f"where {counted(declared, 'sector')} would fill {360 / declared:.4g}°. {mend}"
            )


def check_symmetry_plane(case: Case, radius: Floats, axial: Floats) -> None:
    plane = case.keys.model.symmetry_plane
    if plane is None:
        return
    if min(abs(axial.min() - plane), abs(axial.max() - plane)) > PLACE_TOLERANCE * radius.max():
        raise InputError(
            f"{case.name}, model.symmetry_plane: a half model ends on its plane, but this mesh "
            f"spans z = {axial.min():.6g} to {axial.max():.6g} mm. Give one of those, or remove "
            "the key for a whole model."
        )
