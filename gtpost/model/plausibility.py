"""Holds what a case declares against what its files show."""

from collections.abc import Iterable

import numpy as np

from gtpost import units
from gtpost.case.case import Case
from gtpost.errors import InputError, counted
from gtpost.geometry.frame import Frame
from gtpost.geometry.sectors import sector_count
from gtpost.language import say
from gtpost.mesh import Floats, Mesh
from gtpost.model.layout import dimensions
from gtpost.model.model import Disk
from gtpost.model.sources import Step
from gtpost.tensors import pair_weights

# 0 °C in kelvin, less a winter's cold.
_COLDEST_IN_KELVIN = 250.0
_COLDEST_AMBIENT = -60.0
# What solvers write where no temperature was applied: nothing, or Workbench's 22 °C or 71.6 °F.
_DEFAULT_TEMPERATURES = (0.0, 22.0)
_VERTEX = 1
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
                f'{result.name} has 3D elements. Set geometry = "3d". CalculiX writes an '
                "axisymmetric model as a 2° wedge unless the deck says OUTPUT=2D: for such a "
                "file, also set sectors = 180."
            )
        if found == 2 and wanted == 3:
            raise InputError(f'{result.name} has only plane elements. Set it to "axisymmetric".')
        if wanted == 2 and result.hints.axisymmetric is False:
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
            raise InputError(
                f"{case.name}, model.sectors: {disk.name} fills {360 / found:.4g}° round the axis, "
                f"where {counted(declared, 'sector')} would fill {360 / declared:.4g}°. {mend}"
            )


def spin_doubts(key: str, step: Step, speed: float, frame: Frame) -> list[str]:
    """Where the file records its rotation, whether that is the one which the case states."""
    if step.result.hints.spin is None:
        return []
    spin = np.array(step.result.hints.spin[step.index])
    solved = float(np.linalg.norm(spin))
    doubts: list[str] = []
    if solved and abs(speed - solved) > 5e-3 * solved:
        doubts.append(
            say(
                "{key}: {file} was solved at {solved:.6g} rpm, but the case says {speed:.6g} rpm. "
                "Check the speed and the step.",
                key=key,
                file=step.name,
                solved=units.rpm(solved),
                speed=units.rpm(speed),
            )
        )
    if solved and abs(spin @ frame.axes[2]) < 0.999 * solved:
        axis = tuple((spin / solved).tolist())
        doubts.append(
            say(
                "model.axis: {file} was solved spinning about [{axis:.3g}]. Check it.",
                file=step.name,
                axis=axis,
            )
        )
    return doubts


def temperature_doubts(unit: str, spans: dict[str, tuple[float, float]]) -> list[str]:
    """Warnings for the temperatures, in °C, that came from files and not from the case."""
    if not spans:
        return []
    doubts: list[str] = []
    to_celsius = units.conversion(unit, units.TEMPERATURE)
    coldest = min(low for low, _ in spans.values())
    if to_celsius.offset == 0 and coldest > _COLDEST_IN_KELVIN:
        doubts.append(
            say(
                "model.units.temperature: no node is below {coldest:.0f} °C in any mode, which is "
                'also how a file in kelvin looks. If it is in kelvin, set the unit to "K"; '
                'if not, say so in the mode: temperature = {{ unit = "degC" }}.',
                coldest=coldest,
            )
        )
    if coldest < _COLDEST_AMBIENT:
        doubts.append(
            say(
                "model.units.temperature: read in {unit}, the coldest node is at {coldest:.0f} °C. "
                "If the file is in °C, every strength is taken too high: check the unit.",
                unit=unit,
                coldest=coldest,
            )
        )
    for key, (low, high) in spans.items():
        defaults = [*_DEFAULT_TEMPERATURES, to_celsius.offset]
        if high - low < 1e-3 and np.isclose(low, defaults, atol=1e-3).any():
            doubts.append(
                say(
                    "{key}: every node is at {temperature:.4g} °C, which solvers write when no "
                    "temperature was applied. If the part runs hotter, set the key temperature.",
                    key=key,
                    temperature=low,
                )
            )
    return doubts


def stress_doubts(case: Case, frame: Frame, radius: Floats, mechanical: Floats) -> list[str]:
    doubts: list[str] = []
    declared, peak = case.keys.model.units, float(max(mechanical.max(), -mechanical.min()))
    if peak < 1.0:
        doubts.append(
            say(
                "model.units.stress: read in {unit}, the mechanical stress is nowhere above "
                "{peak:.3g} MPa. Check the unit, and the step.",
                unit=declared.stress,
                peak=peak,
            )
        )
    if not 10.0 <= radius.max() <= 5000.0:
        doubts.append(
            say(
                "model.units.length: read in {unit}, the part is {size:.6g} mm across. "
                "Check the unit.",
                unit=declared.length,
                size=2 * radius.max(),
            )
        )
    if frame.axisymmetric:
        hoop = frame.axes[1]
        twist = max(
            np.abs(pair_weights(hoop, other) @ mechanical).max() for other in frame.axes[::2]
        )
        if twist > 0.02 * peak:
            doubts.append(
                say(
                    "mechanical: shear stress out of the mesh's plane reaches {twist:.3g} MPa. "
                    "Unless "
                    "the model carries torque, its columns are in another order: set components.",
                    twist=twist,
                )
            )
    return doubts
