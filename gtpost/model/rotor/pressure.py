"""Pressure and the pull of blades, read from the normal stress on a rotor's surface."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from gtpost.cache.kept import kept
from gtpost.core.mesh import Floats, Integers, Mask
from gtpost.core.tensors import pair_weights
from gtpost.geometry.facets import Facets, facets_of
from gtpost.geometry.seams import Seam
from gtpost.geometry.solid import Solid
from gtpost.model.rotor.parts import RimPlace

# Nodal stress shows a pressure of up to this share of itself on a face that is free.
_NOISE = 0.03
# A face that is turned further round the axis is a slot's flank, a blade or the side of a sector.
_MOST_TURNED = 0.3
# The size of a patch of the surface, as a share of the outer radius.
_PATCH = 0.125
# A gas presses on at least this share of the surface. On less, it is the error of the mesh.
_LEAST_AREA = 0.05
_NEAREST = 48
# The faces of one rim lie within this share of its radius.
_RIM_DEPTH = 0.05
# Shares of a blade load: the least that makes a row, and the most by which the rows may miss it.
_LEAST_ROW, _UNSEEN = 0.05, 0.15


class Pressure:
    def __init__(self, solid: Solid, at_joints: Mask, on_rims: Mask) -> None:
        """`solid` need have only its shape. The masks have the nodes of joints, and of rims."""
        self.solid, self.at_joints, self.on_rims = solid, at_joints, on_rims

    @cached_property
    def _faces(self) -> tuple[Facets, Floats]:
        return _free_faces(self.solid, self.at_joints)

    @cached_property
    def _patches(self) -> Integers:
        """A number for each face, which it shares with its neighbours that face the same way."""
        faces, outwards = self._faces
        radius, axial = self.solid.frame.radius_and_axial(faces.middles)
        size = _PATCH * radius.max(initial=1e-300)
        along = faces.normals @ self.solid.frame.axes[2]
        way = np.round(np.arctan2(along, outwards) / (np.pi / 2) + 0.01) % 4
        column = (axial - axial.min(initial=np.inf)) // size
        return np.unique((column / _PATCH * 2 + radius // size) * 4 + way, return_inverse=True)[1]

    def _quantiles(self, values: Floats, shares: tuple[float, ...]) -> list[Floats]:
        """Return for each face these quantiles, by area, of the values on its patch."""
        patches, areas = self._patches, self._faces[0].areas
        order = np.lexsort((values, patches))
        # Each patch takes up one unit of this sum.
        summed = np.cumsum((areas / np.bincount(patches, areas)[patches])[order])
        return [values[order[np.searchsorted(summed, patches + share + 1e-6)]] for share in shares]

    @property
    def elements(self) -> Integers:
        """The element of each face."""
        return self._faces[0].elements

    def forces(self, stress: Floats, seats: Iterable[Seam]) -> Floats:
        """Return the outward force on each face in N, summed round the circle, in two rows.

        The first has the pressure that is plain to see. Where there is some, the second also has
        what the error of the mesh or the pull of blades may hide. `seats` are the bores that a
        shaft presses on.
        """
        faces, outwards = self._faces
        on_faces = faces.stress(stress)
        pressure = -_normal_stress(faces, on_faces)
        on_seats = np.zeros(len(self.on_rims), dtype=bool)
        for seat in seats:
            on_seats[seat.nodes] = True
        pressure[faces.within(on_seats)] = 0.0
        # The error of nodal stress changes its sign from node to node, and a pressure does not.
        lowest, median = self._quantiles(pressure, (0.2, 0.5))
        noise = _NOISE * self._quantiles(np.abs(on_faces).max(axis=0), (0.5,))[0]
        plain, rims = median * (lowest > noise), faces.within(self.on_rims) & (outwards > 0.7)
        plain *= faces.areas[(plain > 0) & ~rims].sum() > _LEAST_AREA * faces.areas.sum()
        likely = median * (median > noise) * plain.any()
        if plain.any() and rims.any() and (~rims).sum() >= _NEAREST:
            from scipy.spatial import KDTree

            places = np.column_stack(self.solid.frame.radius_and_axial(faces.middles))
            nearest = KDTree(places[~rims]).query(places[rims], _NEAREST)[1]
            likely[rims] = np.median(likely[~rims][nearest], axis=1)
        forces: Floats = -np.array([plain, likely]) * outwards * faces.areas
        return forces

    def blade_rows(
        self, stress: Floats, elements: Mask, force: float
    ) -> list[tuple[RimPlace, float]]:
        """Return each place where this force pulls on these elements, and its share there.

        They come by rising radius. There are none unless the faces show nearly all of the force.
        """
        faces, outwards = self._faces
        own = elements[faces.elements] & (outwards > 0.7)
        faces, outwards = faces[own], outwards[own]
        tension = _normal_stress(faces, faces.stress(stress))
        left = np.maximum(tension, 0.0) * outwards * faces.areas / force
        radius, axial = self.solid.frame.radius_and_axial(faces.middles)

        def quantile(values: Floats, share: float, weights: Floats) -> float:
            return float(np.quantile(values, share, weights=weights, method="inverted_cdf"))

        rows = []
        while left.sum() >= _LEAST_ROW:
            middle = quantile(radius, 0.5, left)
            near = np.abs(radius - middle) <= _RIM_DEPTH * middle
            row = left * near * (tension > quantile(tension, 0.5, left * near) / 2)
            if row.sum() >= _LEAST_ROW:
                span = quantile(axial, 0.02, row), quantile(axial, 0.98, row)
                rows.append((RimPlace(quantile(radius, 0.1, row), *span), float(row.sum())))
            left[near] = 0.0
        return sorted(rows) if abs(sum(share for _, share in rows) - 1) <= _UNSEEN else []


def _normal_stress(faces: Facets, stress: Floats) -> Floats:
    normal: Floats = np.einsum("cn,cn->n", pair_weights(faces.normals.T, faces.normals.T), stress)
    return normal


@kept
def _free_faces(solid: Solid, at_joints: Mask) -> tuple[Facets, Floats]:
    """Return the surfaces of revolution that touch no other part, and how far each faces out."""
    mesh, frame = solid.mesh, solid.frame
    everywhere = np.ones(mesh.node_count, dtype=bool)
    faces = facets_of(mesh, frame, solid.sectors, ~solid.plane, everywhere)
    outwards, turned, _ = faces.cylindrical_normals(frame)
    # Where rings meet plane elements, the rings' faces lie inside the metal.
    covered = at_joints | mesh.nodes_of(solid.plane)
    wanted = ~faces.within(covered) & (np.abs(turned) < _MOST_TURNED)
    return faces[wanted], outwards[wanted]
