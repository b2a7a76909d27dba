"""The parts that `run` would find in a mesh, with the keys by which a case can name each."""

import re
from dataclasses import dataclass, replace

import numpy as np

from gtpost.core.mesh import Floats, Mask, Mesh
from gtpost.model.fits import Joints
from gtpost.model.rotor.description import describe
from gtpost.model.rotor.loads import LoadAccount
from gtpost.model.rotor.parts import Disk, Part
from gtpost.model.rotor.survey import Survey


@dataclass(frozen=True)
class ProposedPart:
    # Fit to be the name of a table.
    name: str
    # "disk", or the kind of another part.
    kind: str
    # The keys that choose just its elements. Empty where none do.
    selection: dict[str, str | list[str]]
    place: str
    # Of a disk, in N: the pull of the blades that its stress shows, and the hoop force.
    blades: float = 0.0
    hoop: float = 0.0
    # How many such disks the whole rotor has: two, off the plane of a half model.
    copies: int = 1


@dataclass(frozen=True)
class ProposedParts:
    disks: list[ProposedPart]
    others: list[ProposedPart]
    # Whether several disks are one body; and whether nothing but blades loads the only disk.
    has_stages: bool
    is_free_disk: bool


def proposed_parts(survey: Survey) -> ProposedParts:
    rotor = describe(survey)
    joints = Joints(rotor.seams)
    joints.note(0, survey.stress)
    account, names = LoadAccount(survey, rotor, joints, ((0, 1.0),), {}), set[str]()
    in_disks = np.any([disk.elements for disk in rotor.disks], axis=0)
    # The table of a disk may take in its separate blades too.
    blades = np.any([~in_disks & p.elements & (p.kind == "blades") for p in rotor.parts], axis=0)

    def proposed(
        part: Disk | Part, kind: str, pull: float = 0.0, hoop: float = 0.0
    ) -> ProposedPart:
        mesh = survey.solid.mesh
        is_in_a_disk = kind != "disk" and in_disks[part.elements].any()
        chosen = None if is_in_a_disk else _set_of(mesh, part.elements)
        selection: dict[str, str | list[str]] = {"element_set": chosen} if chosen else {}
        if kind == "disk" and not selection:
            selection = _bounds(survey, part.elements, np.asarray(blades))
        name = re.sub(r"[^a-z0-9]+", "_", (chosen or "").lower()).strip("_")
        if not name or name in names:
            name = re.sub(r"[^a-z0-9]+", "_", part.name).strip("_")
        while name in names:
            name += "_2"
        names.add(name)
        r, z = (each[mesh.nodes_of(part.elements)] for each in survey.places)
        place = f"r = {r.min():.4g} to {r.max():.4g} mm, z = {z.min():.4g} to {z.max():.4g} mm"
        copies = max(d.halves for d in rotor.disks) // part.halves if isinstance(part, Disk) else 1
        return ProposedPart(name, kind, selection, place, pull, hoop, copies)

    seen = account.ways[1]
    disks = [proposed(d, "disk", account.shown_blades(d), seen[d].solved) for d in rotor.disks]
    of_disks = {disk.name for disk in rotor.disks}
    others = [proposed(part, part.kind) for part in rotor.parts]
    if len(disks) > 1 and any("z" in disk.selection for disk in disks):
        # Those bounds have taken the blades in, and an element may be in one table only.
        others = [replace(p, selection={}) if p.kind == "blades" else p for p in others]
    return ProposedParts(
        disks,
        others,
        any(seam.bonded and {seam.part, seam.other} <= of_disks for seam in rotor.seams),
        len(disks) == 1 and not any(e.attached or e.pressure or e.joints for e in seen.values()),
    )


def _set_of(mesh: Mesh, elements: Mask) -> str | None:
    """Return the name of a set that holds just these elements."""
    own = np.flatnonzero(elements)
    sets = mesh.element_sets.items()
    return next((name for name, each in sets if np.array_equal(np.unique(each), own)), None)


def _bounds(survey: Survey, elements: Mask, blades: Mask) -> dict[str, str | list[str]]:
    """Return bounds that hold these elements and no others but blades, if there are such."""
    mesh, bounds = survey.solid.mesh, dict[str, str | list[str]]()
    others = ~(elements | blades)
    for key, of_nodes in zip("zr", reversed(survey.places), strict=True):
        middles = mesh.element_means(of_nodes)
        low, high = middles[elements].min(), middles[elements].max()
        margin = 0.02 * np.ptp(of_nodes)
        reach = of_nodes.min() - margin, of_nodes.max() + margin
        # A bound lies between its own elements and the next ones of another disk.
        before = middles[others & (middles < low)].max(initial=reach[0])
        after = middles[others & (middles > high)].min(initial=reach[1])
        ends = _roundest(before, low), _roundest(high, after)
        if key == "r":
            ends = max(ends[0], 0.0), ends[1]
        bounds[key] = [f"{each + 0.0:.9g} mm" for each in ends]
        others &= (middles >= low) & (middles <= high)
        if not others.any():
            # Bounds are met within a tolerance, so the gap must be wider than that.
            is_clear = min(low - before, after - high) > 1e-4 * survey.places[0].max()
            return bounds if is_clear else {}
    return {}


def _roundest(low: float, high: float) -> float:
    """Return the number with the fewest decimals in the middle half between two."""
    rounded: Floats = np.array([round((low + high) / 2, places) for places in range(9)])
    return float(rounded[np.argmax(np.abs(rounded - (low + high) / 2) <= (high - low) / 4)])
