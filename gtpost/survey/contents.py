"""What a result file holds, in its own units."""

from collections import Counter
from contextlib import suppress
from typing import Any

import numpy as np

from gtpost import units
from gtpost.elements import SHAPES
from gtpost.errors import InputError
from gtpost.mesh import Floats, Mesh
from gtpost.model.layout import Layout, dimensions
from gtpost.readers import naming
from gtpost.readers.picking import pick_stress, pick_temperature
from gtpost.readers.result import Field, Fields, ResultFile
from gtpost.survey.shape import likely_shape
from gtpost.tensors import COMPONENTS, six_columns
from gtpost_kernels.stress import equivalent_stress

_VON_MISES = ("seqv", "smises", "mises", "vonmises", "equivalentvonmisesstress", "equivalentstress")


def contents_of(result: ResultFile) -> dict[str, Any]:
    mesh, shape = result.mesh, likely_shape(result)
    kinds: Counter[str] = Counter()
    for cell_type, count in enumerate(np.bincount(mesh.cell_types).tolist()):
        known = SHAPES.get(cell_type)
        kinds[f"{known.family}{known.node_count}" if known else "not solid"] += count
    problems = []
    if not result.hints.placed:
        problems.append("It gives no coordinates, so a run also needs its mesh: model.mesh.")
    elif not mesh.element_count:
        problems.append("It has no elements, so burst and balance cannot be assessed.")
    if result.hints.axisymmetric is False:
        problems.append("Its plane elements are not axisymmetric, so gtpost cannot assess it.")
    if not result.step_count:
        problems.append("It holds a mesh and no results.")
    steps = [_step(result, index, problems) for index in range(result.step_count)]
    return {
        "file": result.name,
        "nodes": mesh.node_count,
        "elements": mesh.element_count,
        "element_types": dict(+kinds),
        "bounds": [mesh.points.min(axis=0).tolist(), mesh.points.max(axis=0).tolist()]
        if shape
        else None,
        "length_unit": result.hints.length_unit,
        "instances": [name for name in mesh.instances if name],
        "node_sets": {name: len(members) for name, members in mesh.node_sets.items()},
        "element_sets": {name: len(members) for name, members in mesh.element_sets.items()},
        "likely": shape
        and {
            "geometry": shape.geometry,
            "axis": shape.axis,
            "origin": shape.frame.origin.tolist() if shape.frame else None,
            "sectors": shape.sectors,
            "why": shape.why,
        },
        "steps": steps,
        "notes": list(
            dict.fromkeys([*problems, *(note[0].upper() + note[1:] for note in result.notes)])
        ),
    }


def _step(result: ResultFile, index: int, problems: list[str]) -> dict[str, Any]:
    fields, mesh = result.read_step(index), result.mesh
    step: dict[str, Any] = {
        "step": index + 1,
        **dict.fromkeys(
            ("max_von_mises", "node", "max_von_mises_at_nodes", "max_von_mises_unaveraged")
        ),
        **dict.fromkeys(("temperature_min", "temperature_max")),
        "speed_rpm": units.rpm(result.hints.speed(index)) or None,
        "fields": {name: _field(field) for name, field in fields.items()},
    }
    with suppress(InputError):
        extremes = _field(pick_temperature(fields))
        step.update(temperature_min=extremes["min"], temperature_max=extremes["max"])
    try:
        stress = pick_stress(fields)
    except InputError as error:
        problems.append(f"No stress tensor is ready for a run: {error}")
        return step | _without_tensor(mesh, fields)
    stored = _von_mises(stress.values if stress.at_points is None else stress.at_points)
    step |= _peak(mesh, stress, stored)
    if stress.location != "node":
        step["max_von_mises_unaveraged"] = _extreme(np.fmax, _von_mises(stress.values))
    try:
        layout, values = at_nodes(mesh, stress)
    except InputError as error:
        problems.append(f"In step {index + 1}, {error}")
        return step
    averaged = _peak(layout.mesh, Field(values), _von_mises(values))
    step["max_von_mises_at_nodes"] = averaged["max_von_mises"]
    return step | averaged if result.hints.listed_averaged else step


def at_nodes(mesh: Mesh, stress: Field) -> tuple[Layout, Floats]:
    """The stress as a run would take it with no [disks] or [regions]: six columns, a row a node."""
    layout = Layout.of_solids(mesh, int(dimensions(mesh).max(initial=2)), stress)
    if stress.location != "node" and layout.mesh.element_groups is not None:
        layout = layout.split(layout.mesh.element_groups)
    return layout, six_columns(layout.at_nodes(stress, "stress"))


def _without_tensor(mesh: Mesh, fields: Fields) -> dict[str, Any]:
    """Von Mises stress needs no order among the shear components, and some files list it."""
    if name := naming.first_named(fields, _VON_MISES):
        return _peak(mesh, fields[name], fields[name].values[:, 0])
    with suppress(InputError):
        stress = pick_stress(fields, order=COMPONENTS)
        return _peak(mesh, stress, _von_mises(stress.values))
    return {}


def _von_mises(tensors: Floats) -> Floats:
    return equivalent_stress(six_columns(tensors).T)[1]


def _peak(mesh: Mesh, field: Field, values: Floats) -> dict[str, Any]:
    if np.isnan(values).all():
        return {}
    row = int(np.nanargmax(values))
    place = mesh.offsets[row] if field.location == "element" else row
    node = row if field.location == "node" else mesh.connectivity[place]
    return {"max_von_mises": float(values[row]), "node": int(mesh.node_ids[node])}


def _extreme(which: Any, values: Floats) -> float:
    return float(which.reduce(values.astype(np.float64), axis=None, initial=np.nan))


def _field(field: Field) -> dict[str, Any]:
    return {
        "at": "integration_point" if field.at_points is not None else field.location,
        "components": field.values.shape[1],
        "unit": field.unit,
        "min": _extreme(np.fmin, field.values),
        "max": _extreme(np.fmax, field.values),
    }
