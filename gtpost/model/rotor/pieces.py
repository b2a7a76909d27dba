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
from gtpost.geometry.stages import layout_of
from gtpost.model.rotor.survey import Survey

_MOST_PIECES = 100
# A shaft or a tie bolt stays within this share of the rotor's outer radius.
SLENDER = 0.5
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
        blades, _, tops = layout_of(self.survey.solid, self.elements, self.survey.symmetry_plane)
        return replace(self, blades=blades, top=float(tops.max()), has_stages=len(tops) > 1)

    def stages(self) -> list["Piece"]:
        """Return it divided at its spacers, with its blades found."""
        blades, cuts, tops = layout_of(self.survey.solid, self.elements, self.survey.symmetry_plane)
        stage = np.searchsorted(cuts, self.survey.solid.mesh.element_means(self.survey.places[1]))
        owns = [self.elements & (stage == k) for k in range(len(tops))]
        return [
            replace(self, elements=own, blades=blades & own, top=float(top), is_stage=len(owns) > 1)
            for own, top in zip(owns, tops, strict=True)
            if own.any()
        ]


def pieces_of(survey: Survey, divide_named: bool) -> list[Piece]:
    """Return the pieces. A disk that the case names is divided only with `divide_named`."""
    bodies = survey.bodies(np.ones(len(survey.hoop), dtype=bool))
    pieces: list[Piece] = []
    for key, elements in survey.named.items():
        table, name = key.split(".", 1)
        piece = Piece(survey, name, elements, key)
        if table == "regions":
            pieces.append(piece)
            continue
        disk, *blades = _without_loose_blades(piece, bodies)
        pieces += [*(disk.stages() if divide_named else [disk.with_blades()]), *blades]
    left = ~np.any([bodies < 0, *survey.named.values()], axis=0)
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
        is_large = piece.is_ring and piece.outer > SLENDER * survey.places[0].max()
        pieces += piece.stages() if is_large else [piece]
    return _with_own_names(pieces)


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
        if piece.key and not piece.is_stage:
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
