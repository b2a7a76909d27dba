"""The likely geometry, axis and sector count of a mesh."""

from dataclasses import dataclass

import numpy as np

from gtpost.core.mesh import Floats, Mesh
from gtpost.errors import InputError
from gtpost.geometry.frame import Frame
from gtpost.geometry.sector_sides import SAME_PLACE, Sector, sector_by_sides
from gtpost.geometry.sectors import filled_angles
from gtpost.model.fields.node_layout import dimensions
from gtpost.readers.result import ResultFile

_NAMES = "xyz"
_RECORDED = "the file records a spin about it"
_IS_ROUND = "the mesh is round about it"
# The shares of the circles about an axis that must be equally full, for a guess and to be sure.
_ROUND, _PLAINLY_ROUND = 0.5, 0.75


@dataclass(frozen=True, eq=False)
class LikelyShape:
    geometry: str
    # None where nothing points to an axis.
    frame: Frame | None
    sectors: int | None
    why: str
    # Whether the file states the axis, or its mesh allows no other.
    sure: bool = False

    @property
    def axis(self) -> str | list[float] | None:
        if self.frame is None:
            return None
        direction = self.frame.axes[2]
        if np.abs(direction).max() > 1 - 1e-9:
            return _NAMES[int(np.argmax(np.abs(direction)))]
        return [round(part, 7) for part in direction.tolist()]


def likely_shape(result: ResultFile) -> LikelyShape | None:
    """None for a listing that has no coordinates."""
    if not result.hints.placed:
        return None
    dimension = int(dimensions(result.mesh).max(initial=0))
    mesh = result.mesh.with_elements(dimensions(result.mesh) == dimension)
    spins = np.array(result.hints.spin or [(0.0, 0.0, 0.0)])
    spin = spins[np.argmax(np.linalg.norm(spins, axis=1))]
    spin = _forwards(spin)
    flat = np.ptp(mesh.points, axis=0).min() <= 1e-6 * np.abs(mesh.points).max()
    if dimension == 2 or (flat and not dimension):
        return _plane(mesh, spin, bool(result.hints.axisymmetric))
    if not dimension:
        return _cloud(mesh)
    return _solid(mesh, spin, result.hints.sectors)


def _forwards(axis: Floats) -> Floats:
    """A case's "y" is +y, and axial positions are measured along it."""
    return -axis if axis[np.argmax(np.abs(axis))] < 0 else axis


def _plane(mesh: Mesh, spin: Floats, of_rings: bool) -> LikelyShape:
    candidates = [(spin, _RECORDED, True)] if spin.any() else []
    candidates.append((np.eye(3)[1], "solvers turn plane models about y", of_rings))
    candidates += [(np.eye(3)[i], "the mesh lies on one side of it", False) for i in (2, 0)]
    for axis, why, sure in candidates:
        try:
            return LikelyShape(
                "axisymmetric", Frame.about(mesh, np.zeros(3), axis, True), None, why, sure
            )
        except InputError:
            continue
    return LikelyShape("axisymmetric", None, None, "the mesh lies on one side of no axis")


def _cloud(mesh: Mesh) -> LikelyShape:
    """With no elements to cut, the axis about which the nodes lie farthest out and flattest."""
    axis = np.eye(3)[np.argmin(np.abs(mesh.points).max(axis=0))]
    frame = Frame.about(mesh, np.zeros(3), axis, False)
    return LikelyShape("3d", frame, None, "the nodes reach least far along it")


def _solid(mesh: Mesh, spin: Floats, sectors: int | None) -> LikelyShape:
    """Return the axis about which the mesh is round, or else the one that its cut faces give."""
    score, frame, count = _roundest(mesh, spin)
    # Small circles about the centre of any lump lie in metal, so that axis may yet be wrong.
    settled = score > _PLAINLY_ROUND and not frame.origin.any()
    if not settled and not (spin.any() and sectors) and (sector := sector_by_sides(mesh)):
        own = _frame_of(mesh, sector)
        along = np.linalg.norm(np.cross(own.axes[2], frame.axes[2])) < SAME_PLACE
        agree = along and np.array_equal(own.origin, frame.origin)
        if spin.any() and along:
            own = Frame.about(mesh, own.origin, spin, False)
            return LikelyShape("3d", own, sector.sectors, _RECORDED, bool(agree))
        if not spin.any():
            sure = bool(agree and score >= _ROUND and count == sector.sectors)
            why = _IS_ROUND if sure else "a rotation about it maps one cut face on the other"
            return LikelyShape("3d", own, sectors or sector.sectors, why, sure)
    if spin.any():
        return LikelyShape("3d", frame, sectors or count, _RECORDED, True)
    if score < _ROUND:
        why = "the mesh is no body of revolution about x, y or z, and has no two like cut faces"
        return LikelyShape("3d", None, sectors, why)
    return LikelyShape("3d", frame, sectors or count, _IS_ROUND, score > _PLAINLY_ROUND)


def _roundest(mesh: Mesh, spin: Floats) -> tuple[float, Frame, int | None]:
    """Return the best share of circles that pass through one whole share of a turn of metal.

    With it come the axis that has it, and the count of sectors.
    """
    origin, everything = np.zeros(3), np.ones(mesh.element_count, dtype=bool)
    centre = _centre_and_axes(mesh)
    candidates = [(origin, spin)] if spin.any() else [(origin, axis) for axis in np.eye(3)]
    candidates += [(centre[0], _forwards(axis)) for axis in centre[1:] if not spin.any()]
    trials = []
    for point, axis in candidates:
        frame = Frame.about(mesh, point, axis, False)
        angles = filled_angles(mesh, frame, everything)
        count = 2 * np.pi / max(angles.max(), 1e-9)
        whole = abs(count / max(round(count), 1) - 1) <= 0.005 and angles.any()
        score = float((angles > 0.995 * angles.max()).mean()) * whole
        trials.append((score, frame, round(count) if whole else None))
    return max(trials, key=lambda trial: trial[0])


def _frame_of(mesh: Mesh, sector: Sector) -> Frame:
    """Return the sector's frame. An axis that is x, y or z but for rounding becomes just that."""
    axis = _forwards(sector.axis)
    if np.linalg.norm(axis - np.round(axis)) < SAME_PLACE:
        axis = np.abs(np.round(axis))
    origin = sector.origin - axis * (sector.origin @ axis)
    if np.linalg.norm(origin) < SAME_PLACE * np.ptp(mesh.points, axis=0).max():
        origin = np.zeros(3)
    return Frame.about(mesh, origin, axis, False)


def _centre_and_axes(mesh: Mesh) -> Floats:
    """The nodes' centre, and their principal directions: a whole ring's axis is among them."""
    centre = mesh.points.mean(axis=0)
    return np.vstack([centre, np.linalg.eigh(np.cov(mesh.points.T))[1].T])
