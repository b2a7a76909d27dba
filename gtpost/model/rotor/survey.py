"""What the parts of a rotor are found from: its mesh, its mechanical field and its case."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from gtpost.core.mesh import Floats, Integers, Mask, Mesh
from gtpost.core.tensors import normal_stress_along, pair_weights
from gtpost.geometry.bodies import connected_bodies
from gtpost.geometry.sections import Weights, among_elements, weigh
from gtpost.geometry.solid import Solid
from gtpost.geometry.surface_faces import solver_nodes


@dataclass(frozen=True, eq=False)
class Survey:
    """Its forces are in N for each element, summed round the circle."""

    # With no strength or weight.
    solid: Solid
    stress: Floats
    # Each element's ρω², or 0 where that is not known.
    spin: Floats
    symmetry_plane: float | None
    # The elements of each table of the case, by its key: "disks.NAME" or "regions.NAME".
    named: Mapping[str, Mask] = field(default_factory=dict)
    # The elements of excluded zones; and of those, the ones whose mass is said to be in blade_load.
    excluded: Mask | None = None
    in_blade_load: Mask | None = None

    @cached_property
    def places(self) -> tuple[Floats, Floats]:
        return self.solid.frame.radius_and_axial(self.solid.mesh.points)

    @cached_property
    def weights(self) -> Weights:
        return weigh(self.solid)

    @cached_property
    def area(self) -> Floats:
        """Each element's share of the half-section."""
        return among_elements(self.solid, self.weights.shares)

    @cached_property
    def hoop(self) -> Floats:
        return self.hoop_of(self.stress)

    @cached_property
    def shear(self) -> Floats:
        """τrz at each node."""
        radial, _, along = self.solid.frame.cylindrical_axes(self.solid.mesh.points).transpose(
            1, 2, 0
        )
        shear: Floats = np.einsum("cn,cn->n", pair_weights(radial, along), self.stress)
        return shear

    def hoop_of(self, stress: Floats) -> Floats:
        """Return 2π ∫σθ dA: by virtual work, the radial load that a stress field carries."""
        along = normal_stress_along(self.solid.frame.hoop_directions(self.solid.mesh.points))
        return 2 * np.pi * among_elements(self.solid, self.weights.shares * along(stress))

    @cached_property
    def pull(self) -> Floats:
        """The centrifugal force."""
        return 2 * np.pi * self.spin * self.weights.moments

    @cached_property
    def counted_pull(self) -> Floats:
        """Without the mass that is said to be in blade_load."""
        return self.pull if self.in_blade_load is None else self.pull * ~self.in_blade_load

    @cached_property
    def balance(self) -> float:
        """The share of the mesh's own load that its stress carries, if that is not all of it."""
        return float(np.clip(self.hoop.sum() / (self.pull.sum() or np.inf), 0.0, 1.0))

    @cached_property
    def _joined(self) -> Mesh:
        """The mesh with one node for each of the solver's, which two materials may have doubled."""
        mesh, ids = self.solid.mesh, solver_nodes(self.solid.mesh)
        if (np.diff(ids) > 0).all():
            return mesh
        _, first, same = np.unique(ids, return_index=True, return_inverse=True)
        return replace(mesh, connectivity=first[same][mesh.connectivity])

    def bodies(self, chosen: Mask) -> Integers:
        """Return each chosen element's connected body among them, and −1 for the others."""
        labels = np.full(len(chosen), -1)
        labels[chosen] = connected_bodies(self._joined.with_elements(chosen), *self.places)
        return labels
