"""Finds the nodes of the zones of a case, and the elements and materials of its parts."""

from dataclasses import dataclass

import numpy as np

from gtpost.case.case import Case
from gtpost.case.case_keys import BODY
from gtpost.case.part_keys import Region
from gtpost.core.mesh import Floats, Integers, Mask, Mesh
from gtpost.errors import InputError
from gtpost.geometry.frame import Frame
from gtpost.materials.material import Material
from gtpost.model.model import Zone
from gtpost.model.nearness import Places
from gtpost.model.selections import select_elements, select_nodes


@dataclass(frozen=True, eq=False)
class Named:
    """What the case's disks and regions choose."""

    materials: tuple[Material, ...]
    element_materials: Integers
    # By key.
    elements: dict[str, Mask]


def zones_of(case: Case, mesh: Mesh, radius: Floats, axial: Floats) -> tuple[Zone, ...]:
    chosen, places, model = {}, None, case.keys.model
    if any(keys.needs_places for keys in case.keys.zones.values()):
        origin, axis = np.array(model.origin), np.array(model.axis)
        frame = Frame.about(mesh, origin, axis, model.geometry != "3d")
        places = Places(mesh, frame, model.sectors or 1)
    excluded, body = np.zeros(mesh.node_count, dtype=bool), np.ones(mesh.node_count, dtype=bool)
    for name, keys in case.keys.zones.items():
        with case.at(f"zones.{name}"):
            chosen[name] = select_nodes(keys, mesh, radius, axial, places)
        body &= ~chosen[name]
        excluded |= chosen[name] & (keys.kind == "excluded")
    if excluded.all():
        raise InputError(f"{case.name}, zones: every node is excluded. Narrow the excluded zones.")
    zones = [Zone(BODY, BODY, body)] if body.any() else []
    for name, keys in case.keys.zones.items():
        nodes = chosen[name] if keys.kind == "excluded" else chosen[name] & ~excluded
        if not nodes.any():
            raise InputError(
                f"{case.name}, zones.{name}: holds no node that is not excluded. "
                "Correct its bounds, or those of the excluded zones."
            )
        zones.append(Zone(name, keys.kind, nodes))
    return tuple(zones)


def named_parts(case: Case, mesh: Mesh, frame: Frame, main_material: Material) -> Named:
    named: dict[str, Region] = {f"disks.{name}": keys for name, keys in case.keys.disks.items()}
    named |= {f"regions.{name}": keys for name, keys in case.keys.regions.items()}
    materials, element_materials = [main_material], np.zeros(mesh.element_count, dtype=np.int64)
    index_of = {repr(case.keys.part.material): 0}
    chosen: dict[str, Mask] = {}
    for key, keys in named.items():
        with case.at(key):
            elements = select_elements(keys, mesh, frame)
            for other in (other for other in chosen if (chosen[other] & elements).any()):
                raise InputError(f"shares elements with {other}. Give each element to one of them.")
        chosen[key] = elements
        if keys.material is not None:
            if repr(keys.material) not in index_of:
                index_of[repr(keys.material)] = len(materials)
                materials.append(case.material(f"{key}.material", keys.material))
            element_materials[elements] = index_of[repr(keys.material)]
    return Named(tuple(materials), element_materials, chosen)
