"""The yield strength that a solved rotor needs, by §4.2 of the standard.

The standard does not say how far a fillet or a slot reaches, and the answer depends on that. So
there are two readings. A failing rotor fails the lenient one, and a sound rotor passes the strict.
"""

from collections.abc import Sequence

import numpy as np

from trials.mesh import Mask, Mesh
from trials.outline import Array, inward_bends
from trials.rotor import Rotor

BODY_MARGIN = {"disk": 1.3, "eb_welded_rotor": 1.3, "forged_rotor": 1.5, "welded_rotor": 1.5}
WELD_MARGIN = {"eb_welded_rotor": 1.4, "welded_rotor": 1.8}
FILLET_MARGIN = 1.2
TOTAL_STRESS_RATIO = 0.9
# How far the stress of a sharp corner or of the edge of a contact is not to be believed, in mm.
SINGULAR_REACH = 3.0


def tresca(stress: Array) -> Array:
    """From xx, yy, zz, xy, yz and zx."""
    return np.ptp(np.linalg.eigvalsh(stress[:, [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]), axis=1)


def _near(mesh: Mesh, places: Array, reach: Array | float) -> Mask:
    distance = np.linalg.norm(mesh.meridional[:, None] - places.reshape(-1, 2), axis=2)
    return (distance <= reach).any(axis=1)


def _bends(rotor: Rotor) -> tuple[Array, Array]:
    places, radii = zip(*(inward_bends(disk.section) for disk in rotor.disks), strict=True)
    return np.vstack(places), np.concatenate(radii)


def _margins(rotor: Rotor, mesh: Mesh, in_fillet: Mask) -> Array:
    margins = np.where(in_fillet, FILLET_MARGIN, BODY_MARGIN[rotor.part_kind])
    z = mesh.meridional[:, 1]
    for low, high in rotor.welds:
        margins[(z >= low) & (z <= high)] = WELD_MARGIN[rotor.part_kind]
    return margins


def _in_slot(rotor: Rotor, mesh: Mesh, widths: float) -> Mask:
    if rotor.slot_distance is None:
        return np.zeros(len(mesh.points), dtype=bool)
    return rotor.slot_distance(mesh.points) < widths


def strict_need(
    rotor: Rotor, mesh: Mesh, mechanical: Sequence[Array], modes: Sequence[Array]
) -> float:
    """For the yield margin and the total stress in every part, with narrow zones."""
    places, radii = _bends(rotor)
    fillet = (radii > 0) & (radii < rotor.radius / 6)
    in_fillet = _near(mesh, places[fillet], np.minimum(0.2 * radii[fillet], 0.008 * rotor.radius))
    for_yield = _margins(rotor, mesh, in_fillet) * np.max([tresca(s) for s in mechanical], axis=0)
    for_total = ~in_fillet * np.max([tresca(s) for s in modes], axis=0) / TOTAL_STRESS_RATIO
    return float(np.maximum(for_yield, for_total)[~_in_slot(rotor, mesh, 0.2)].max())


def lenient_need(rotor: Rotor, mesh: Mesh, mechanical: Sequence[Array]) -> float:
    """For the yield margin of the disks alone, with wide zones, in the mildest of the states."""
    places, radii = _bends(rotor)
    fillet = (radii > 0) & (radii < rotor.radius / 4)
    margins = _margins(rotor, mesh, _near(mesh, places[fillet], 0.03 * rotor.radius))
    checked = np.any([mesh.nodes_of(disk.name) for disk in rotor.disks], axis=0)
    checked &= ~_in_slot(rotor, mesh, 0.6)
    if rotor.attached:
        checked &= ~mesh.nodes_of(rotor.attached)
    if not mesh.is_solid:
        ends = [end for joint in rotor.joints for end in (joint.start, joint.end)]
        checked &= ~_near(mesh, np.array([*places[radii == 0], *ends]), SINGULAR_REACH)
    return min(float((margins * tresca(stress))[checked].max()) for stress in mechanical)
