"""What a result file holds, in its own units."""

from collections import Counter
from contextlib import suppress
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from gtpost.core import units
from gtpost.core.elements import SHAPES
from gtpost.core.mesh import Floats, Formulation, Mesh
from gtpost.core.tensors import COMPONENTS, six_columns, von_mises_amplitude
from gtpost.errors import InputError
from gtpost.model.fields.node_layout import dimensions
from gtpost.model.fields.set_choice import SHAPES as SHAPE_KINDS
from gtpost.model.fields.set_choice import ends_its_step
from gtpost.readers.common import field_names
from gtpost.readers.common.field_lookup import NoSuchFieldError, pick_stress, pick_temperature
from gtpost.readers.result import Field, Fields, ResultFile
from gtpost.setup.feature_list import as_record, corner_records, features_of
from gtpost.setup.likely_shape import likely_shape
from gtpost.setup.nodal_stress import Layouts
from gtpost.setup.set_names import steps_in_words
from gtpost.text.encodings import folded
from gtpost_kernels.formulas.stress import equivalent_stress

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
        problems.append("None of its elements is axisymmetric, so gtpost cannot assess it.")
    if not result.step_count:
        problems.append("It holds a mesh and no results.")
    steps, layouts = [], Layouts(mesh)
    troubled: dict[str, list[int]] = {}
    for index in range(result.step_count):
        own: list[str] = []
        steps.append(_step(result, index, layouts, own))
        for problem in own:
            troubled.setdefault(problem, []).append(index + 1)
    for problem, numbers in troubled.items():
        everywhere = len(numbers) == result.step_count
        problems.append(problem if everywhere else f"In {steps_in_words(numbers)}: {problem}")
    return {
        "file": result.name,
        "nodes": mesh.node_count,
        "elements": mesh.element_count,
        "element_types": dict(+kinds),
        "formulations": _formulations(mesh),
        "thickness": _thickness(mesh),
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
        "features": [as_record(each) for each in features_of(result, shape)],
        "corners": corner_records(result, shape),
        "steps": steps,
        "notes": list(
            dict.fromkeys([*problems, *(note[0].upper() + note[1:] for note in result.notes)])
        ),
    }


def _formulations(mesh: Mesh) -> dict[str, int]:
    """Of the solid elements. One with three dimensions can be nothing but solid."""
    dimension = dimensions(mesh)
    stated = Formulation.UNKNOWN if mesh.formulations is None else mesh.formulations
    known = np.where((stated == Formulation.UNKNOWN) & (dimension == 3), Formulation.SOLID, stated)
    counts = np.bincount(known[dimension == dimension.max(initial=2)]).tolist()
    return {Formulation(kind).name.lower(): count for kind, count in enumerate(counts) if count}


def _thickness(mesh: Mesh) -> dict[str, Any] | None:
    """Of the plane-stress and plane-strain elements, if there are any."""
    if mesh.formulations is None:
        return None
    plane = np.isin(mesh.formulations, (Formulation.PLANE_STRESS, Formulation.PLANE_STRAIN))
    if not plane.any():
        return None
    values = np.full(plane.sum(), np.nan) if mesh.thickness is None else mesh.thickness[plane]
    return {
        "min": _extreme(np.fmin, values),
        "max": _extreme(np.fmax, values),
        "unknown": int(np.isnan(values).sum()),
    }


def _step(result: ResultFile, index: int, layouts: Layouts, problems: list[str]) -> dict[str, Any]:
    """`problems` gets those of this set."""
    label = result.label(index)
    step: dict[str, Any] = {
        "step": index + 1,
        **asdict(label),
        "ends_step": None if label.kind in SHAPE_KINDS else ends_its_step(result, index),
        **dict.fromkeys(("behaviour", "axes", "dead_elements", "extrapolated", "thermal_strain")),
        **dict.fromkeys(("complex", "max_von_mises", "node", "max_von_mises_at_nodes")),
        **dict.fromkeys(("max_von_mises_unaveraged", "temperature_min", "temperature_max")),
        "speed_rpm": units.rpm(result.hints.speed(index)) or None,
        "fields": {},
    }
    stored, facts = result.read_step(index), result.read_facts(index)
    step.update(
        behaviour=facts.behaviour,
        axes=facts.axes if result.hints.cartesian else "local",
        dead_elements=None if facts.dead is None else int(facts.dead.sum()),
        extrapolated=facts.extrapolated,
        thermal_strain=facts.thermal_strain,
    )
    fields = {}
    for name in stored:
        try:
            fields[name] = stored[name]
        except InputError as error:
            # One odd field must not hide the others, but a file with no sound stress is bad input.
            if folded(name) in field_names.STRESS:
                raise
            problems.append(f"{name} cannot be read: {error}")
    step["fields"] = {name: _field(field) for name, field in fields.items()}
    with suppress(InputError):
        extremes = _field(pick_temperature(fields))
        step.update(temperature_min=extremes["min"], temperature_max=extremes["max"])
    try:
        stress = pick_stress(fields)
    except InputError as error:
        if not (isinstance(error, NoSuchFieldError) and label.kind == "thermal"):
            problems.append(f"No stress tensor is ready for a run: {error}")
        return step | _without_tensor(result.mesh, fields)
    return step | _peaks(result, stress, layouts, problems)


def _peaks(
    result: ResultFile, stress: Field, layouts: Layouts, problems: list[str]
) -> dict[str, Any]:
    peaks: dict[str, Any] = {"complex": stress.imaginary is not None}
    imaginary = stress.imaginary
    if imaginary is not None and np.isnan(imaginary).all():
        problems.append("The stress is complex, and only one part of it is known and shown.")
        imaginary = None
    own = _von_mises(stress.values, imaginary)
    at_points = stress.at_points if imaginary is None else None
    peaks |= _peak(result.mesh, stress, own if at_points is None else _von_mises(at_points))
    if stress.location != "node":
        peaks["max_von_mises_unaveraged"] = _extreme(np.fmax, own)
    try:
        layout = layouts.of(stress)
        values = layout.recovered(stress, "stress")
        if imaginary is not None:
            imaginary = layout.recovered(replace(stress, values=imaginary), "stress")
    except InputError as error:
        problems.append(f"A run would refuse it: {error}")
        return peaks
    averaged = _peak(layout.mesh, Field(values), _von_mises(values, imaginary))
    peaks["max_von_mises_at_nodes"] = averaged["max_von_mises"]
    return peaks | averaged if result.hints.listed_averaged else peaks


def _without_tensor(mesh: Mesh, fields: Fields) -> dict[str, Any]:
    """Von Mises stress needs no order among the shear components, and some files list it."""
    if name := field_names.first_named(fields, _VON_MISES):
        return _peak(mesh, fields[name], fields[name].values[:, 0])
    with suppress(InputError):
        stress = pick_stress(fields, order=COMPONENTS)
        return _peak(mesh, stress, _von_mises(stress.values))
    return {}


def _von_mises(tensors: Floats, imaginary: Floats | None = None) -> Floats:
    if imaginary is not None:
        return von_mises_amplitude(six_columns(tensors), six_columns(imaginary))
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
