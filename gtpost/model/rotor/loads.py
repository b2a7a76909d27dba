"""The load on each disk: as it is declared, and as its solved stress carries it."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from itertools import combinations

import numpy as np

from gtpost.core.mesh import Floats, Mask
from gtpost.geometry.seams import RADIAL, Seam
from gtpost.model.fits import Joints
from gtpost.model.loading import Loading, Terms, summed
from gtpost.model.rotor.description import Rotor
from gtpost.model.rotor.parts import Attachment, Disk, DiskLoad, Part, RimPlace
from gtpost.model.rotor.survey import Survey

# The share by which hoop stress may miss a load, and still balance it.
TOLERANCE = 0.03
# Attached parts are in blade_load if that explains it to these shares: of the load, and of theirs.
_OF_THE_LOAD, _OF_THEIR_PULL = 0.02, 0.25
# A blade load that no stress shows is that of integral blades, if it is this share of their pull.
_LEAST_OF_BLADES = 0.6
# Less than this share of a disk's load cannot be told from the error of the mesh.
_NOISE = 0.01
# As shares of the outer radius: blades beyond the second pull at the edge, and a pull inside the
# first is not theirs.
_RIMS = 0.7, 0.999
# With more attached parts than this, each is tried alone and all together.
_MOST_COMBINED = 6


def spinning_stress(loading: Loading, joints: Joints, parts: Collection[Part]) -> Terms:
    """Return the mechanical field without its fit or preload, which do not rise with speed.

    As much of the standstill is taken off as frees the seats of shafts, or else all of it.
    """
    rest = loading.mechanical_at(0.0)
    seats = [k for k in range(len(joints.seams)) if _is_on_a_shaft(joints, k, parts)]
    running, still = (joints.loads(each)[seats, RADIAL] for each in (loading.mechanical, rest))
    share = running @ still / (still @ still) if joints.tight(rest)[seats].any() else 1.0
    return summed((1, loading.mechanical), (-float(share), rest))


def _is_on_a_shaft(joints: Joints, index: int, parts: Collection[Part]) -> bool:
    other = joints.seams[index].other
    return index in joints.seated or any(p.name == other and p.kind == "shaft" for p in parts)


def joint_forces(
    joints: Joints,
    parts: Collection[Part],
    disks: Collection[str],
    stress: Terms,
    mechanical: Terms,
) -> Iterator[tuple[Seam, float, bool]]:
    """Yield each joint of these disks with other parts, and the outward force of a stress there.

    The third value says whether the force is gone before they burst. A fit on a shaft lets go, no
    neighbour is relied on to hold a disk in, and a fit that only loosens round it pulls nothing.
    """
    own = {*disks, *(part.name for part in parts if set(part.disks) & set(disks))}
    forces, running = (joints.loads(each)[:, RADIAL] for each in (stress, mechanical))
    had_a_fit = joints.tight(summed((1, mechanical), (-1, stress)))
    for index, seam in enumerate(joints.seams):
        if (seam.part in own) != (seam.other in own) and (seam.other or index in joints.seated):
            way = 1 if seam.part in own else -1
            pushes = way * running[index] > 0 and joints.tight(mechanical)[index]
            is_gone = way * forces[index] < 0 or (had_a_fit[index] and not pushes)
            yield (
                seam,
                way * float(forces[index]),
                bool(is_gone or _is_on_a_shaft(joints, index, parts)),
            )


class LoadAccount:
    """What the mesh and the mechanical field say of the load on each disk."""

    def __init__(
        self,
        survey: Survey,
        rotor: Rotor,
        joints: Joints,
        mechanical: Terms,
        zones: Mapping[str, Mask],
    ) -> None:
        """`zones` has the elements of each excluded zone."""
        self.survey, self.rotor, self.joints = survey, rotor, joints
        on_faces = rotor.pressure.forces(survey.stress, joints.seats)
        elements = rotor.pressure.elements
        # For each disk: the weight of each element in it and its attached parts; and its load with
        # pressure counted in three ways: not at all, and the two of `Pressure.forces`.
        self.shares: dict[Disk, Floats] = {}
        self.ways: list[dict[Disk, DiskLoad]] = [{}, {}, {}]
        for disk in rotor.disks:
            own, attached = self._own_and_attached(disk, zones)
            across = joint_forces(joints, rotor.parts, [disk.name], mechanical, mechanical)
            pushed = disk.halves * sum(force for _, force, _ in across)
            solved = float(self.shares[disk] @ survey.hoop)
            pressures = [0.0, *(on_faces @ self.shares[disk][elements]).tolist()]
            for way, pressure in zip(self.ways, pressures, strict=True):
                counted = pressure if abs(pressure) > _NOISE * abs(solved) else 0.0
                way[disk] = DiskLoad(disk.name, own, attached, None, counted, pushed, solved)

    def _own_and_attached(
        self, disk: Disk, zones: Mapping[str, Mask]
    ) -> tuple[float, tuple[Attachment, ...]]:
        survey, own, attached = self.survey, disk.elements.copy(), []
        self.shares[disk] = disk.halves * disk.elements.astype(np.float64)
        for part in (part for part in self.rotor.parts if disk.name in part.disks):
            share, radius = disk.halves / len(part.disks), None
            if not disk.elements[part.elements].any():
                radius = float(survey.places[0][survey.solid.mesh.nodes_of(part.elements)].max())
            force = share * float(survey.counted_pull[part.elements].sum())
            is_blisk = part.kind == "blades" and radius is None
            attached.append(Attachment(part.name, force, radius, is_integral_blades=is_blisk))
            own &= ~part.elements
            self.shares[disk][part.elements] = share
        for name, elements in zones.items():
            force = disk.halves * float(survey.counted_pull[own & elements].sum())
            attached.append(Attachment(name, force, None))
            own &= ~elements
        pulling = tuple(each for each in attached if each.force)
        return disk.halves * float(survey.counted_pull[own].sum()), pulling

    def shown_blades(self, disk: Disk) -> float:
        """Return the pull of the blades that the stress shows, and the mesh does not hold."""
        return _unexplained(replace(self.ways[0][disk], pressure=self._most_inward(disk)))

    def _most_inward(self, disk: Disk) -> float:
        return min(way[disk].pressure for way in self.ways)

    def _with_rim(self, disk: Disk, load: DiskLoad) -> DiskLoad:
        """Return the load with the places where its blades pull, by the stress or by the mesh."""
        survey, (radius, axial) = self.survey, self.survey.places
        nodes, shown = (
            survey.solid.mesh.nodes_of(disk.elements),
            max(self.shown_blades(disk), load.blades or 0.0),
        )
        separate = [
            survey.solid.mesh.nodes_of(part.elements)
            for part in self.rotor.parts
            if part.kind == "blades" and part.disks == (disk.name,)
            if not disk.elements[part.elements].any()
        ]
        place = None
        if separate:
            low, high = (end(axial[np.any(separate, axis=0)]) for end in (np.min, np.max))
            if (under := nodes & (axial > low) & (axial < high)).any():
                place = RimPlace(float(radius[under].max()), float(low), float(high))
        elif shown > TOLERANCE * abs(self.ways[0][disk].solved):
            force = shown / disk.halves
            if rows := self.rotor.pressure.blade_rows(survey.stress, disk.elements, force):
                place, whole = rows[-1][0], max(sum(share for _, share in rows), 1.0)
                inner = tuple((row.radius, share / whole) for row, share in rows[:-1])
                load = replace(load, inner_rows=inner)
        edge = min(float(radius[nodes].max()), disk.top)
        if place is None or not _RIMS[0] < place.radius / edge:
            return load
        # A cone may pass the rim by only a hair, and then it is the edge.
        beside = np.abs(2 * axial[nodes & (radius > edge * (1 - 1e-5))] - place.low - place.high)
        is_elsewhere = len(beside) and beside.min() > 1.5 * (place.high - place.low)
        return replace(load, rim=place) if is_elsewhere or place.radius < _RIMS[1] * edge else load

    def loads(self, blade_loads: Mapping[str, float | None], loading: Loading) -> list[DiskLoad]:
        """Return the load on each disk. `blade_loads` is what each table of the case declares."""
        options = [_with_blades(way, blade_loads) for way in self.ways]
        best = min(options, key=lambda loads: abs(sum(map(_unexplained, loads.values()))))
        whole = sum(load.declared for load in best.values())
        is_balanced = abs(sum(map(_unexplained, best.values()))) <= TOLERANCE * whole
        joints, parts = self.joints, self.rotor.parts
        spinning = spinning_stress(loading, joints, parts)
        hoop = self.survey.hoop
        if spinning != loading.mechanical:
            hoop = self.survey.hoop_of(loading.stress(spinning))
        found = []
        for disk, declared in best.items():
            load = self._with_rim(disk, declared)
            across = list(joint_forces(joints, parts, [disk.name], spinning, loading.mechanical))
            carried = float(self.shares[disk] @ hoop)
            carried -= disk.halves * sum(force for _, force, is_gone in across if is_gone)
            # Pressure does not rise with speed, so a disk gets no relief from it.
            is_known = is_balanced and best is not options[0]
            carried -= min(load.pressure, 0.0) if is_known else self._most_inward(disk)
            error = 2 * np.pi * disk.halves * joints.allowance(spinning, True)
            surplus = carried - load.declared
            if load.blades is None or surplus <= max(TOLERANCE * load.declared, error):
                found.append(load)
                continue
            pushing = [(seam, force) for seam, force, is_gone in across if not is_gone]
            pushed = min(disk.halves * sum(force for _, force in pushing), surplus)
            radius = max((float(seam.ends[1, 0]) for seam, _ in pushing), default=0.0)
            found.append(replace(load, surplus=surplus, pushed=pushed, pushed_at=radius))
        return found


def _unexplained(load: DiskLoad) -> float:
    """Return what the solved stress carries beyond all that is known to act on the disk."""
    return load.solved - load.declared - load.pressure - load.joints


def _with_blades(
    loads: dict[Disk, DiskLoad], blade_loads: Mapping[str, float | None]
) -> dict[Disk, DiskLoad]:
    """Share each table's blade_load among its disks, as their stress shows it."""
    found = dict(loads)
    for key, declared in blade_loads.items():
        disks = [disk for disk in loads if disk.key == key]
        if declared is None or not disks:
            continue
        # In a half model, each disk that is off the plane has its twin beyond it.
        copies = {disk: max(each.halves for each in disks) / disk.halves for disk in disks}
        shown = {disk: _unexplained(loads[disk]) for disk in disks}
        excess = declared - sum(copies[disk] * shown[disk] for disk in disks)
        whole = sum(copies[disk] * loads[disk].solved for disk in disks)
        pulls = {
            (disk, each.name): copies[disk] * each.force
            for disk in disks
            for each in loads[disk].attached
        }
        inside = _that_add_up(pulls, excess, _OF_THE_LOAD * whole)
        # Where a blisk's blades begin is a matter of choice, so their pull is not known closely.
        own = tuple((d, a.name) for d in disks for a in loads[d].attached if a.is_integral_blades)
        most = sum(pulls[each] for each in own)
        if not inside and _LEAST_OF_BLADES * most <= excess and declared <= most:
            inside = own
        left = max(declared - sum(pulls[each] for each in inside), 0.0)
        bladed = {d: force * (force > _NOISE * loads[d].solved) for d, force in shown.items()}
        total = sum(copies[disk] * bladed[disk] for disk in disks)
        for disk in disks:
            attached = (
                replace(each, in_blade_load=(disk, each.name) in inside)
                for each in loads[disk].attached
            )
            # Where the stress shows no blades at all, any of the disks may have them.
            share = bladed[disk] / total if total > 0 else 1 / copies[disk]
            found[disk] = replace(loads[disk], attached=tuple(attached), blades=share * left)
    return found


def _that_add_up(
    pulls: dict[tuple[Disk, str], float], excess: float, tolerance: float
) -> tuple[tuple[Disk, str], ...]:
    """Return the attached parts whose pull makes up the excess, if some do."""
    counts = range(1, len(pulls) + 1) if len(pulls) <= _MOST_COMBINED else (1, len(pulls))
    errors = {
        chosen: abs(sum(pulls[each] for each in chosen) - excess)
        for count in counts
        for chosen in combinations(pulls, count)
    }
    best = min(errors, key=lambda chosen: errors[chosen], default=())
    return best if best and errors[best] <= min(tolerance, _OF_THEIR_PULL * excess) else ()
