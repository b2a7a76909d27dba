"""The limit speed of each body of disks, under the load that its solved stress carries."""

from typing import NamedTuple

import numpy as np

from gtpost.cache.kept import kept
from gtpost.checks.engine.disk_cuts import Cutter
from gtpost.checks.limit_analysis.cells import Cells, cells_of
from gtpost.checks.limit_analysis.collapse import Collapse, collapse_of, work_of_stress
from gtpost.checks.limit_analysis.sections import Member, Section, meridional, plan
from gtpost.core.mesh import Floats
from gtpost.geometry.sections import weigh
from gtpost.geometry.solid import Solid
from gtpost.geometry.surface_faces import linked
from gtpost.model.model import Model
from gtpost.model.rotor.loads import joint_forces, spinning_stress
from gtpost.model.rotor.parts import Disk, Part
from gtpost.results.assessment import LimitSpeed

# The analysis gives a bound from above. This share of its speed is under CalculiX's.
_ALLOWANCE = 0.98
# A disk with less than this share of its section broken round the axis has no ligament to bend.
_BROKEN = 0.005
_POINTS_ON_A_SEAT, _MOST_KEPT = 64, 32


class _Relief(NamedTuple):
    """An outward force in N that is gone before the disks burst."""

    member: int
    force: float
    # Two rows: the least r and z of its seat, and the greatest.
    ends: Floats


class _Solved(NamedTuple):
    strength: Floats
    collapse: Collapse
    in_plan: bool


def bodies_of(model: Model, disks: list[Disk]) -> list[list[Disk | Part]]:
    """Return the groups of disks and rings that collapse together.

    Those that share nodes always do. An attached ring is also tried as one piece with its disks,
    which can only overrate the two, and shows whether the ring gives way by itself.
    """
    seams = [seam for seam in model.provenance.joints.seams if seam.other]
    touching = {name for seam in seams for name in (seam.part, seam.other)}
    rings = [p for p in model.parts if p.is_ring and p.kind != "shaft" and p.name in touching]
    members: list[Disk | Part] = [*disks, *rings]
    index = {each.name: k for k, each in enumerate(members)}
    bonds = [(seam.part, seam.other) for seam in seams if seam.bonded]
    hooks = [(ring.name, disk) for ring in rings for disk in ring.disks]
    groups: dict[tuple[int, ...], None] = {}
    for links in (bonds, bonds + hooks):
        pairs = [[index[str(name)] for name in pair] for pair in links if set(pair) <= set(index)]
        labels = linked(len(members), np.array(pairs, dtype=np.int64).reshape(-1, 2))
        groups |= dict.fromkeys(tuple(np.flatnonzero(labels == k)) for k in np.unique(labels))
    found = ([members[k] for k in group] for group in groups)
    return [group for group in found if any(isinstance(e, Disk) or not e.disks for e in group)]


def _member(model: Model, cutter: Cutter, part: Disk | Part) -> Member:
    if isinstance(part, Disk):
        return Member(part.elements, cutter.checked_radius(part), cutter.holes(model, part))
    return Member(part.elements, float(model.radius[model.mesh.nodes_of(part.elements)].max()), ())


def limit_speed(
    model: Model, cutter: Cutter, disks: list[Disk | Part], enough: float
) -> LimitSpeed:
    """Return the limit speed of a body, over the nominal speed.

    Where an earlier analysis proves it to be at least `enough`, that bound is returned.
    """
    solid, base = cutter.solid_of(model), cutter.model.solved.mechanical[0][0]
    members = [_member(model, cutter, each) for each in disks]
    # A variation has the solved field times a factor, and perhaps another strength.
    scale = dict(model.solved.mechanical)[base] * model.case.keys.scaling.speed_factor**2

    def as_speed(solved: _Solved, strength_factor: float = 1.0) -> LimitSpeed:
        factor, member, radius = solved.collapse
        speed = _ALLOWANCE * float(np.sqrt(strength_factor * factor / scale))
        names = tuple(disk.name for disk in disks)
        return LimitSpeed(names, speed, names[member], radius, solved.in_plan)

    key = tuple((disk.name, member.holes) for disk, member in zip(disks, members, strict=True))
    earlier: list[_Solved] = cutter.collapses.setdefault(key, [])
    for solved in list(earlier):
        ratios = solid.strength[solved.strength > 0] / solved.strength[solved.strength > 0]
        least, most = float(ratios.min(initial=np.inf)), float(ratios.max(initial=0.0))
        # A body is at least as strong as if all its metal had lost as much as the worst.
        if least > most * (1 - 1e-9) or as_speed(solved, least).speed >= enough:
            return as_speed(solved, least)
    loading, joints = cutter.model.solved, model.provenance.joints
    spinning = spinning_stress(loading, joints, model.parts)
    names = [disk.name for disk in disks]
    reliefs = [
        _Relief(names.index(seam.part if seam.part in names else str(seam.other)), force, seam.ends)
        for seam, force, is_gone in joint_forces(
            joints, model.parts, names, spinning, loading.mechanical
        )
        if is_gone and (seam.part in names or seam.other in names)
    ]
    plane = model.case.keys.model.symmetry_plane
    solved = _Solved(
        solid.strength, *_weakest(solid, loading.stress(spinning), members, reliefs, plane)
    )
    earlier[_MOST_KEPT:] = [solved]
    return as_speed(solved)


@kept
def _weakest(
    solid: Solid,
    stress: Floats,
    members: list[Member],
    reliefs: list[_Relief],
    plane: float | None,
) -> tuple[Collapse, bool]:
    """Return the collapse with the least load, and whether it is one of ligaments in a plan."""
    section = meridional(solid, stress, members, _area(solid, members), plane)
    if not section.volume.any():
        return Collapse(), False
    found = [(_collapse(section, reliefs), False)]
    for index, member in enumerate(() if solid.axisymmetric else members):
        own = section.volume * (section.member == index)
        if own[~section.is_ring].sum() > _BROKEN * own.sum():
            on_it = [each for each in reliefs if each.member == index]
            collapse = _collapse(plan(solid, stress, member), on_it)
            found.append((collapse._replace(member=index), True))
    return min(found, key=lambda each: np.nan_to_num(each[0].factor))


def _collapse(section: Section, reliefs: list[_Relief]) -> Collapse:
    cells = cells_of(section)
    return collapse_of(cells, work_of_stress(cells) - _work_of_reliefs(cells, section, reliefs))


def _area(solid: Solid, members: list[Member]) -> float:
    radius, shares = solid.frame.radius_and_axial(solid.mesh.points)[0], weigh(solid).shares
    within = [
        solid.mesh.nodes_of(each.elements) & (radius <= each.radius * 1.001) for each in members
    ]
    return float(shares[np.any(within, axis=0)].sum())


def _work_of_reliefs(cells: Cells, section: Section, reliefs: list[_Relief]) -> Floats:
    """Return the work of the forces, each spread evenly on the metal nearest to its seat."""
    work, metal = np.zeros(cells.freedoms.max() + 1), np.nonzero(cells.volume)
    if not reliefs:
        return work
    from scipy.spatial import KDTree

    pixels = section.pixels
    turn = pixels.step[1] * pixels.shape[1] if pixels.is_plan else 1.0
    for _, force, ends in reliefs:
        count, seat, stretch = _POINTS_ON_A_SEAT, ends.copy(), np.ones(2)
        if pixels.is_plan:
            count, seat[:, 0], stretch[1] = pixels.shape[1], ends[:, 0].mean(), ends[:, 0].mean()
            seat[:, 1] = pixels.start[1], pixels.start[1] + turn
        places = np.linspace(seat[0], seat[1], 2 * count + 1)[1::2]
        nearest = KDTree(cells.places[metal] * stretch).query(places * stretch)[1]
        element, point = metal[0][nearest], metal[1][nearest]
        forces = force * turn / (2 * np.pi * count) * cells.shapes[element, point]
        np.add.at(work, cells.freedoms[element, :9], forces)
    return work
