"""The bounds of a selection that need more than r and z: distance, angle and cylinder."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from gtpost.case.part_keys import Cylinder, Near, Selection
from gtpost.core.mesh import Floats, Mask, Mesh
from gtpost.errors import InputError, listed, suggestion
from gtpost.geometry.features import Feature, find_features
from gtpost.geometry.frame import PLACE_TOLERANCE, Frame
from gtpost.geometry.sectors import sector_count
from gtpost.geometry.surface_faces import turned

# It gives the nodes of the sets that an entry of `near` names, or None if it names none.
SetNodes = Callable[[Near], Mask | None]


class Places:
    """One mesh about its axis. Its features are found once, and only if a key asks for them."""

    def __init__(self, mesh: Mesh, frame: Frame, sectors: int | None = None) -> None:
        self.mesh, self.frame, self._sectors = mesh, frame, sectors

    @cached_property
    def sectors(self) -> int:
        if self._sectors or self.frame.axisymmetric:
            return self._sectors or 1
        everything = np.ones(self.mesh.element_count, dtype=bool)
        return max(round(sector_count(self.mesh, self.frame, everything) or 1), 1)

    @cached_property
    def features(self) -> list[Feature]:
        return find_features(self.mesh, self.frame, self.sectors)

    @cached_property
    def _tolerance(self) -> float:
        return PLACE_TOLERANCE * float(np.abs(self.mesh.points - self.frame.origin).max())

    def within(self, keys: Selection, points: Floats, set_nodes: SetNodes) -> Mask:
        """Return which points lie within the angle, the cylinder and any one entry of `near`."""
        inside = np.ones(len(points), dtype=bool)
        if keys.angle:
            inside &= self._in_angle(keys.angle, points)
        if keys.cylinder:
            inside &= self._in_cylinder(keys.cylinder, points)
        if keys.near:
            inside &= self._near_any(keys.near_entries, points, set_nodes)
        return inside

    def _near_any(self, entries: list[Near], points: Floats, set_nodes: SetNodes) -> Mask:
        if len(entries) == 1:
            return self._near(entries[0], points, set_nodes(entries[0]))
        union = np.zeros(len(points), dtype=bool)
        for number, entry in enumerate(entries, 1):
            try:
                close = self._near(entry, points, set_nodes(entry))
                # The other entries would hide a slip in this one.
                if not close.any():
                    raise InputError("nothing of the mesh is that near. Correct it, or remove it.")
            except InputError as error:
                raise InputError(f"entry {number} of near: {error}") from None
            union |= close
        return union

    def _in_angle(self, span: list[float], points: Floats) -> Mask:
        if self.frame.axisymmetric:
            raise InputError("angle applies only to a 3D model. Remove it.")
        u, v, _ = self.frame.local(points)
        slack = np.degrees(self._tolerance / np.maximum(np.hypot(u, v), 1e-9))
        past = (np.degrees(np.arctan2(v, u)) - span[0] + slack) % 360
        inside: Mask = past <= span[1] - span[0] + 2 * slack
        if not inside.any():
            middle = np.degrees(np.arctan2(v.mean(), u.mean()))
            angles = (np.degrees(np.arctan2(v, u)) - middle + 180) % 360 + middle - 180
            raise InputError(
                f"the mesh spans the angles {angles.min():.4g} to {angles.max():.4g} deg, and "
                "has nothing within angle. Correct the bounds."
            )
        return inside

    def _in_cylinder(self, keys: Cylinder, points: Floats) -> Mask:
        axis, offsets = np.subtract(keys.end, keys.start), points - keys.start
        length = np.linalg.norm(axis)
        along, across = offsets @ axis / length, np.linalg.norm(np.cross(offsets, axis), axis=1)
        inside: Mask = np.abs(along - length / 2) <= length / 2 + self._tolerance
        return inside & (across / length <= keys.diameter / 2 + self._tolerance)

    def _near(self, keys: Near, points: Floats, of_sets: Mask | None) -> Mask:
        reach, frame = keys.within + self._tolerance, self.frame
        radius, axial = frame.radius_and_axial(points)
        if keys.feature:
            targets = self.mesh.points[np.concatenate([f.nodes for f in self._features_at(keys)])]
        elif keys.r is not None and keys.z is not None:
            ring: Mask = np.hypot(radius - keys.r, axial - keys.z) <= reach
            return ring
        elif keys.point:
            targets = np.array([keys.point])
        else:
            targets = self.mesh.points[self._node(keys) if of_sets is None else of_sets]
        from scipy.spatial import KDTree

        targets, close = frame.for_probing(targets), np.zeros(len(points), dtype=bool)
        if not len(targets):
            return close
        radii, sectors = np.hypot(*targets[:, :2].T), self.sectors
        if sectors > 1 and not frame.axisymmetric:
            # What lies beyond one side of a sector is the metal inside its other side.
            targets = np.vstack([turned(targets, 2 * np.pi * k / sectors) for k in (-1, 0, 1)])
        among = (radius >= radii.min() - reach) & (radius <= radii.max() + reach)
        tree, places = KDTree(targets), frame.for_probing(points[among])
        close[among] = np.isfinite(tree.query(places, distance_upper_bound=reach)[0])
        return close

    def _node(self, keys: Near) -> Mask:
        mesh = self.mesh
        chosen: Mask = mesh.node_ids == keys.node
        if keys.instance is not None:
            if keys.instance not in mesh.instances:
                mend = suggestion(keys.instance, mesh.instances) if mesh.instances else "Remove it."
                raise InputError(f'the mesh has no instance "{keys.instance}". {mend}')
            chosen &= mesh.node_instances == mesh.instances.index(keys.instance)
        if not chosen.any():
            raise InputError(f"the solid mesh has no node {keys.node}. Correct near.node.")
        if len(names := {mesh.instance_of(node) for node in np.flatnonzero(chosen).tolist()}) > 1:
            raise InputError(
                f"node {keys.node} is in {listed(sorted(map(str, names)))}. Add near.instance."
            )
        return chosen

    def _features_at(self, keys: Near) -> list[Feature]:
        assert keys.r is not None
        kind = [each for each in self.features if each.kind == keys.feature]
        if found := [each for each in kind if each.reaches(keys.r, keys.z)]:
            return found
        place = f"r = {keys.r:.6g}" + ("" if keys.z is None else f", z = {keys.z:.6g}")
        others = "; ".join(f"r = {each.r:.5g}, z = {each.z:.5g} mm" for each in kind[:12])
        mend = f"It has one at {others}." if kind else "It shows none: bound the zone another way."
        raise InputError(f"the mesh has no {keys.feature} at {place} mm. {mend}")
