"""The nodes or elements that a zone, disk or region of the case covers."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from gtpost.case.case import Case
from gtpost.case.part_keys import Near, Selection
from gtpost.core.mesh import Floats, Formulation, Integers, Mask, Mesh
from gtpost.errors import InputError, suggestion
from gtpost.geometry.frame import PLACE_TOLERANCE, Frame
from gtpost.model.nearness import Places


def select_nodes(
    keys: Selection, mesh: Mesh, radius: Floats, axial: Floats, places: Places | None = None
) -> Mask:
    """A node on the boundary is inside."""
    chosen = _within(keys, radius, axial)
    if keys.needs_places:
        if places is None:
            raise InputError("near, angle and cylinder do not apply here. Give r, z or a set.")
        chosen &= places.within(keys, mesh.points, partial(_near_sets, mesh))
    if keys.node_set:
        chosen &= _members("node", keys.node_set, mesh.node_sets, mesh.node_count)
    if keys.element_set:
        elements = _members("element", keys.element_set, mesh.element_sets, mesh.element_count)
        chosen &= mesh.nodes_of(elements)
    return _required(chosen, "node", radius, axial)


def select_elements(keys: Selection, mesh: Mesh, frame: Frame) -> Mask:
    """An element is inside if its centre is, and in a node set if all of its nodes are."""
    if not mesh.element_count:
        raise InputError("the results have no elements to choose from. Give a mesh: model.mesh.")
    radius, axial = frame.radius_and_axial(mesh.points)
    chosen = _within(keys, mesh.element_means(radius), mesh.element_means(axial))
    if keys.needs_places:
        centres = mesh.element_means(mesh.points)
        chosen &= Places(mesh, frame).within(keys, centres, partial(_near_sets, mesh))
    if keys.node_set:
        nodes = _members("node", keys.node_set, mesh.node_sets, mesh.node_count)
        chosen &= mesh.elements_within(nodes)
    if keys.element_set:
        chosen &= _members("element", keys.element_set, mesh.element_sets, mesh.element_count)
    return _required(chosen, "element", radius, axial)


def with_plane_stress(case: Case, mesh: Mesh, frame: Frame) -> Mesh:
    """The mesh with what `part.plane_stress` says, wherever its files do not say otherwise."""
    if not case.keys.part.plane_stress:
        return mesh
    given, count = given_thickness(case, mesh, frame), mesh.element_count
    kinds = np.zeros(count, np.uint8) if mesh.formulations is None else mesh.formulations.copy()
    kinds[(given > 0) & (kinds == Formulation.UNKNOWN)] = Formulation.PLANE_STRESS
    known = np.full(count, np.nan) if mesh.thickness is None else mesh.thickness
    return replace(mesh, formulations=kinds, thickness=np.where(known > 0, known, given))


def given_thickness(case: Case, mesh: Mesh, frame: Frame) -> Floats:
    """Each element's metal round the circle by `part.plane_stress`; NaN where that is silent."""
    thickness = np.full(mesh.element_count, np.nan)
    for number, keys in enumerate(case.keys.part.plane_stress, 1):
        with case.at(f"part.plane_stress, entry {number}"):
            if not frame.axisymmetric:
                raise InputError("applies only to an axisymmetric model. Remove it.")
            chosen = select_elements(keys, mesh, frame)
            if (thickness[chosen] > 0).any():
                raise InputError("shares elements with an earlier entry. Give each to one of them.")
            circle = 2 * np.pi * mesh.element_means(frame.radius_and_axial(mesh.points)[0])[chosen]
            if keys.thickness and keys.thickness > circle.min():
                raise InputError(
                    f"a thickness of {keys.thickness:.6g} mm is more than the whole circle there, "
                    f"{circle.min():.6g} mm. Correct it, or the bounds."
                )
            thickness[chosen] = keys.share * circle if keys.share else keys.thickness
    return thickness


def _near_sets(mesh: Mesh, keys: Near) -> Mask | None:
    if names := keys.node_set:
        return _members("node", names, mesh.node_sets, mesh.node_count)
    if names := keys.element_set:
        return mesh.nodes_of(_members("element", names, mesh.element_sets, mesh.element_count))
    return None


def _required(chosen: Mask, what: str, radius: Floats, axial: Floats) -> Mask:
    if not chosen.any():
        raise InputError(
            f"holds no {what}. The mesh spans r = {radius.min():.6g} to {radius.max():.6g} mm and "
            f"z = {axial.min():.6g} to {axial.max():.6g} mm, with z along the axis. "
            "Correct the bounds, or model.units.length."
        )
    return chosen


def _within(keys: Selection, radius: Floats, axial: Floats) -> Mask:
    tolerance = 0.5 * PLACE_TOLERANCE * max(radius.max(), np.abs(axial).max())
    inside = np.ones(len(radius), dtype=bool)
    for span, values in ((keys.r, radius), (keys.z, axial)):
        if span:
            inside &= (values >= span[0] - tolerance) & (values <= span[1] + tolerance)
    if keys.polygon:
        inside &= _in_polygon(np.array(keys.polygon), radius, axial, tolerance)
    return inside


def _in_polygon(corners: Floats, radius: Floats, axial: Floats, tolerance: float) -> Mask:
    """By the even–odd rule. matplotlib's test would leave nodes on an edge to chance."""
    inside, on_edge = np.zeros((2, len(radius)), dtype=bool)
    for (r0, z0), (r1, z1) in zip(corners, np.roll(corners, -1, axis=0), strict=True):
        dr, dz, r, z = r1 - r0, z1 - z0, radius - r0, axial - z0
        if dz:
            inside ^= ((axial < z0) != (axial < z1)) & (r < z * dr / dz)
        along = np.clip((r * dr + z * dz) / (dr * dr + dz * dz or 1.0), 0.0, 1.0)
        on_edge |= np.hypot(r - along * dr, z - along * dz) <= tolerance
    chosen: Mask = inside | on_edge
    return chosen


def _members(what: str, names: list[str], sets: Mapping[str, Integers], count: int) -> Mask:
    # Solvers do not tell letter case apart in the names of sets.
    by_folded = {name.casefold(): members for name, members in sets.items()}
    members = np.zeros(count, dtype=bool)
    for name in names:
        if name.casefold() not in by_folded:
            mend = suggestion(name, sets) if sets else "To take sets from a deck, set model.mesh."
            raise InputError(f'the mesh has no {what} set "{name}". {mend}')
        members[sets.get(name, by_folded[name.casefold()])] = True
    return members
