"""Divides a mesh into the pieces that may be parts: those that the case names, and the rest."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from gtpost.case.case_keys import BODY
from gtpost.core.mesh import Floats, Integers, Mask
from gtpost.errors import InputError
from gtpost.geometry.frame import PLACE_TOLERANCE
from gtpost.geometry.sectors import filled_angles
from gtpost.geometry.stages import Layout, layout_of, shear_forces
from gtpost.model.rotor.survey import Survey

_MOST_PIECES = 100
# A shaft or a tie bolt stays within this share of the rotor's outer radius.
_SLENDER = 0.5
# A ring leans on its neighbour if its hoop stress carries this share less than its own load.
LEANS = 0.05
# A piece bears blades if this share of its own load comes from outside.
LEAST_BLADES = 0.1
# What has no blades is a stage only with this share of its neighbour's area.
_LEAST_STAGE = 1 / 3
# The share of its own load that a piece carries by hoop stress. With the first it is surely a
# ring. A blade has less than the second, and the rim of a plain disk has 0.175.
_SURELY_A_RING, _NO_RING = 0.5, 0.08


@dataclass(frozen=True, eq=False)
class Piece:
    survey: Survey = field(repr=False)
    name: str
    elements: Mask
    # Its table in the case, if it has one.
    key: str = ""
    # Of a disk: the elements of its integral blades, and the radius at which they begin.
    blades: Mask | None = None
    top: float = np.inf
    # Whether it is one of the stages of a body, and whether it has several itself.
    is_stage: bool = False
    has_stages: bool = False
    # The disk whose table holds it, though it is a blade of its own.
    host: str = ""

    @cached_property
    def extent(self) -> Floats:
        """Two rows, for r and z: the least and the greatest."""
        nodes = self.survey.solid.mesh.nodes_of(self.elements)
        return np.array([[each[nodes].min(), each[nodes].max()] for each in self.survey.places])

    @property
    def outer(self) -> float:
        return float(self.extent[0, 1])

    @property
    def is_large(self) -> bool:
        """Whether it reaches further out than a shaft does."""
        return self.outer > _SLENDER * float(self.survey.places[0].max())

    @property
    def halves(self) -> int:
        plane, tolerance = self.survey.symmetry_plane, PLACE_TOLERANCE * self.survey.places[0].max()
        return 2 if plane is not None and np.abs(self.extent[1] - plane).min() <= tolerance else 1

    @cached_property
    def hoop(self) -> float:
        return float(self.survey.hoop[self.elements].sum())

    @cached_property
    def pull(self) -> float:
        """Its centrifugal force, scaled down as far as a wrong unit or speed scales the stress."""
        return self.survey.balance * float(self.survey.pull[self.elements].sum())

    @cached_property
    def area(self) -> float:
        return float(self.survey.area[self.elements].sum())

    @cached_property
    def is_ring(self) -> bool:
        """Whether it goes round the axis, as a blade or a bolt does not."""
        solid = self.survey.solid
        if not self.area > 0 or (self.survey.balance and self.hoop < _NO_RING * self.pull):
            return False
        if solid.axisymmetric or self.hoop >= _SURELY_A_RING * self.pull > 0:
            return True
        angles = filled_angles(solid.mesh, solid.frame, self.elements)
        return bool(np.quantile(angles, 0.7) > 0.9 * 2 * np.pi / solid.sectors)

    def with_blades(self) -> "Piece":
        """Return it as one disk, with its blades found."""
        stages = self.stages()
        blades = np.any([each.blades for each in stages if each.blades is not None], axis=0)
        top = max(stage.top for stage in stages)
        return replace(self, blades=blades, top=top, has_stages=len(stages) > 1)

    def stages(self) -> list["Piece"]:
        """Return it divided at its spacers, with its blades found."""
        survey = self.survey
        layout = layout_of(survey.solid, self.elements, survey.symmetry_plane)
        found = np.searchsorted(layout.cuts, survey.solid.mesh.element_means(survey.places[1]))
        stage_of = self._without_arms(layout, found)
        numbers, pieces = np.unique(stage_of), []
        for number in numbers:
            own, tops = self.elements & (stage_of[found] == number), layout.tops[stage_of == number]
            top = float(tops[np.isfinite(tops)].max()) if np.isfinite(tops).any() else np.inf
            blades, is_stage = layout.blades & own, len(numbers) > 1
            pieces.append(replace(self, elements=own, blades=blades, top=top, is_stage=is_stage))
        return [piece for piece in pieces if piece.elements.any()]

    def _without_arms(self, layout: Layout, found: Integers) -> Integers:
        """Return the stage of each candidate. A small one with no blades is its neighbour's arm."""
        survey, count = self.survey, len(layout.areas)
        beside = np.pad(layout.areas, 1)
        is_arm = layout.areas < _LEAST_STAGE * np.maximum(beside[:-2], beside[2:])
        if is_arm.any():
            hoop, pull = (
                np.bincount(found[self.elements], each[self.elements], count)
                for each in (survey.hoop, survey.pull)
            )
            across = shear_forces(survey.solid, self.elements, survey.shear, layout.cuts)
            outside = hoop - pull - np.diff(np.pad(across, 1))
            is_arm &= np.isinf(layout.tops) & (outside < LEAST_BLADES * pull)
        stage_of = np.arange(count)
        # The larger come first, so that an arm of an arm finds its stage.
        for arm in sorted(np.flatnonzero(is_arm), key=lambda k: -layout.areas[k]):
            stage_of[arm] = stage_of[arm - 1 if beside[arm] > beside[arm + 2] else arm + 1]
        return stage_of


def pieces_of(survey: Survey, divide_named: bool) -> list[Piece]:
    """Return the pieces. A disk that the case names is divided only with `divide_named`."""
    bodies, named = survey.bodies(np.ones(len(survey.hoop), dtype=bool)), _with_spacers(survey)
    pieces: list[Piece] = []
    for key, elements in named.items():
        table, name = key.split(".", 1)
        piece = Piece(survey, name, elements, key)
        if table == "regions":
            # Its pieces may be of several kinds, and lie on several disks.
            pieces += [replace(piece, elements=e) for e in _alike(survey, survey.bodies(elements))]
            continue
        disk, *blades = _without_loose_blades(piece, bodies)
        pieces += [*(disk.stages() if divide_named else [disk.with_blades()]), *blades]
    left = ~np.any([bodies < 0, *named.values()], axis=0)
    labels = bodies if left.all() else survey.bodies(left)
    groups = list(_alike(survey, labels))
    if len(groups) > _MOST_PIECES:
        raise InputError(
            f"the mesh falls into {labels.max() + 1:,} unconnected pieces. Merge its coincident "
            "nodes, or say which pieces make each disk under [disks]."
        )
    for elements in groups:
        name = f"{BODY} {bodies[elements].min() + 1}" if bodies.max() else BODY
        piece = Piece(survey, name, elements)
        stands_alone = piece.hoop >= (1 - LEANS) * piece.pull
        pieces += piece.stages() if piece.is_ring and piece.is_large and stands_alone else [piece]
    return _with_own_names(pieces)


def _with_spacers(survey: Survey) -> dict[str, Mask]:
    """Return the elements of each table, where each disk has what is left over of its own stage.

    So a rotor has the same sections whether or not the case names its spacers. What stays near the
    axis may be a shaft, and is left over still.
    """
    named, mesh = dict(survey.named), survey.solid.mesh
    disks = [key for key in named if key.startswith("disks.")]
    if not disks or not (left := ~np.any(list(named.values()), axis=0)).any():
        return named
    from scipy.spatial import KDTree

    large = [e for e in _alike(survey, survey.bodies(left)) if Piece(survey, "", e).is_large]
    left = np.any([left & False, *large], axis=0)
    bodies = survey.bodies(np.any([left, *(named[key] for key in disks)], axis=0))
    middles = np.column_stack([mesh.element_means(each) for each in survey.places])
    owner = np.argmax([named[key] for key in disks], axis=0)
    for body in np.intersect1d(bodies[left], bodies[~left & (bodies >= 0)]):
        stages = Piece(survey, "", bodies == body).stages()
        counts = [np.bincount(owner[s.elements & ~left], minlength=len(disks)) for s in stages]
        for stage, own in zip(stages, counts, strict=True):
            # A disk that only reaches a little way into a stage does not take it over.
            there = stage.elements & ~left & (own > np.sum(counts, axis=0) / 4)[owner]
            if there.any() and (wanted := np.flatnonzero(stage.elements & left)).size:
                nearest = owner[there][KDTree(middles[there]).query(middles[wanted])[1]]
                for number in np.unique(nearest):
                    named[disks[number]] = named[disks[number]].copy()
                    named[disks[number]][wanted[nearest == number]] = True
    return named


def _without_loose_blades(disk: Piece, bodies: Integers) -> list[Piece]:
    """Return a named disk, and then the separate blades that its table takes in too."""
    labels = np.where(disk.elements, bodies, -1)
    if np.ptp(labels[disk.elements]) == 0:
        return [disk]
    own = [replace(disk, elements=each) for each in _alike(disk.survey, labels)]
    main = max(own, key=lambda piece: piece.hoop)
    loose = [each.elements for each in own if each.outer > main.outer and not each.is_ring]
    if not loose:
        return [disk]
    survey, blades = disk.survey, np.any(loose, axis=0)
    return [
        replace(disk, elements=disk.elements & ~blades),
        Piece(survey, f"blades of {disk.name}", blades, host=disk.name),
    ]


def _alike(survey: Survey, labels: Integers) -> Iterator[Mask]:
    """Yield the elements of each body. Those that repeat round the axis come as one.

    So do all that follow the most that are told apart.
    """
    present = np.flatnonzero(np.bincount(labels + 1)[1:])
    groups = np.arange(len(present))
    if len(present) > 1 and not survey.solid.axisymmetric:
        mesh, ends = survey.solid.mesh, np.full((4, labels.max() + 2), np.inf)
        radius, axial = (each[mesh.connectivity] for each in survey.places)
        for row, values in zip(ends, (radius, -radius, axial, -axial), strict=True):
            np.minimum.at(row, labels, np.minimum.reduceat(values, mesh.offsets[:-1]))
        ends, tolerance = ends[:, present].T, 100 * PLACE_TOLERANCE * radius.max()
        groups[:] = -1
        while (groups < 0).any() and groups.max() <= _MOST_PIECES:
            same = np.abs(ends - ends[np.argmax(groups < 0)]).max(axis=1) <= tolerance
            groups[same & (groups < 0)] = groups.max() + 1
    groups[(groups < 0) | (groups > _MOST_PIECES)] = _MOST_PIECES
    for group in np.unique(groups):
        yield np.isin(labels, present[groups == group])


def _with_own_names(pieces: list[Piece]) -> list[Piece]:
    """Number the stages along the axis, and any other name that would stand twice."""
    named: list[Piece] = []
    taken, stages = {each.name for each in pieces if each.key}, 0
    for piece in pieces:
        if piece.key and not piece.is_stage and all(each.key != piece.key for each in named):
            named.append(piece)
            continue
        name = piece.name
        if piece.is_stage:
            stages += 1
            name = f"{name}, stage {stages}" if piece.key else f"stage {stages}"
        stem, count = name, 1
        while name in taken:
            count += 1
            name = f"{stem} ({count})"
        taken.add(name)
        named.append(replace(piece, name=name))
    return named
