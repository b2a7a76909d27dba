"""Sorts a user's files into a mesh, stress fields and temperatures, and sums up each step."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from gtpost.errors import InputError, listed
from gtpost.geometry.frame import Frame
from gtpost.geometry.sections import cut, weigh
from gtpost.geometry.solid import Solid
from gtpost.readers.opening import open_results
from gtpost.readers.picking import pick_stress, pick_temperature
from gtpost.readers.result import Field, Fields, ResultFile
from gtpost.survey.contents import at_nodes
from gtpost.survey.shape import LikelyShape, likely_shape
from gtpost.tensors import COMPONENTS, normal_stress_along

_MESH_SUFFIXES = {".inp", ".cdb"}


@dataclass(frozen=True)
class Integrals:
    """In the file's units, for the whole disk: ∫σθ dA, ∫r² dA, and the pull on the rim."""

    hoop: float
    second_moment: float
    rim_load: float


@dataclass(frozen=True, eq=False)
class State:
    """One step that has a stress field."""

    files: tuple[Path, ...]
    step: int | None
    # True where the file does not say which column is which component.
    unordered: bool
    peak: float
    stress_unit: str | None
    temperature: Field | None
    speed: float | None
    integrals: Integrals | None


@dataclass(frozen=True, eq=False)
class Survey:
    mesh_files: tuple[Path, ...]
    first: ResultFile
    shape: LikelyShape
    states: tuple[State, ...]
    # Files with temperatures and no stress, each with its last step where it has several.
    thermal: tuple[tuple[Path, int | None, Field], ...]


def survey(files: Sequence[Path]) -> Survey:
    meshes = tuple(path for path in files if _is_mesh(path))
    whole: list[tuple[tuple[Path, ...], ResultFile]] = []
    parts, thermal = [], []
    for path in (path for path in files if path not in meshes):
        result = open_results([path], meshes)
        if any(_stress(result.read_step(step)) for step in range(result.step_count)):
            whole.append(((path,), result))
        elif temperature := _temperature(result.read_step(result.step_count - 1)):
            thermal.append(
                (path, result.step_count if result.step_count > 1 else None, temperature)
            )
        else:
            parts.append(path)
    if parts:
        joined = open_results(parts, meshes)
        if not _stress(joined.read_step(0)):
            try:
                pick_stress(joined.read_step(0))
            except InputError as error:
                raise InputError(f"{joined.name}: {error}") from None
        whole.append((tuple(parts), joined))
    if not whole:
        raise InputError(f"{listed(files)}: there is no stress field. Add the file of results.")
    first = whole[0][1]
    if first.hints.axisymmetric is False:
        raise InputError(
            f"{first.name}: its plane elements are not axisymmetric, and so have no hoop stress. "
            "Solve with axisymmetric or 3D solid elements."
        )
    shape = likely_shape(first)
    if shape is None:
        raise InputError(
            f"{first.name}: it gives no coordinates. Name its mesh too: an .inp or .cdb."
        )
    states = [
        state
        for paths, result in whole
        for step in range(result.step_count)
        if (state := _state(paths, result, step, shape))
    ]
    return Survey(meshes, first, shape, tuple(states), tuple(thermal))


def _is_mesh(path: Path) -> bool:
    if _MESH_SUFFIXES & {suffix.lower() for suffix in path.suffixes}:
        return True
    if path.is_file():
        with path.open("rb") as file:
            if b"LIST ALL SELECTED ELEMENTS" in (head := file.read(2000)) or b"MAT TYP" in head:
                return True
    return not open_results([path]).step_count


def _stress(fields: Fields) -> tuple[Field, bool] | None:
    for order in (None, COMPONENTS):
        with suppress(InputError):
            return pick_stress(fields, order=order), order is not None
    return None


def _temperature(fields: Fields) -> Field | None:
    with suppress(InputError):
        return pick_temperature(fields)
    return None


def _state(
    paths: tuple[Path, ...], result: ResultFile, step: int, shape: LikelyShape
) -> State | None:
    fields = result.read_step(step)
    if not (found := _stress(fields)):
        return None
    stress, unordered = found
    integrals = None
    if shape.frame and result.mesh.element_count and result.hints.cartesian:
        integrals = _integrals(result, stress, shape.frame, shape.sectors or 1)
    return State(
        files=paths,
        step=step + 1 if result.step_count > 1 else None,
        unordered=unordered,
        peak=float(np.nanmax(np.abs(stress.values), initial=0.0)),
        stress_unit=stress.unit,
        temperature=_temperature(fields),
        speed=result.hints.speed(step) or None,
        integrals=integrals,
    )


def _integrals(result: ResultFile, stress: Field, frame: Frame, sectors: int) -> Integrals:
    try:
        layout, tensors = at_nodes(result.mesh, stress)
    except InputError as error:
        raise InputError(f"{result.name}: {error}") from None
    mesh = layout.mesh
    directions = frame.cylindrical_axes(mesh.points)
    radial, hoop = (normal_stress_along(directions[:, row].T)(tensors.T) for row in (0, 1))
    everything = np.ones(mesh.element_count, dtype=bool)
    # With radial stress in place of strength, a cut's ligament is the force across it over 2π.
    solid = Solid.of(mesh, frame, sectors, radial, everything * 1.0, everything)
    second_moment, shares = weigh(solid)
    rim = float(frame.radius_and_axial(mesh.points)[0].max())
    pull = 2 * np.pi * cut(solid, everything, rim, []).ligament[-1]
    return Integrals(float(shares @ hoop), second_moment, float(pull))
