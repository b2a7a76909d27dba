"""Tells disks from attached parts and shafts, by their shape and by what their stress carries."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gtpost.core.mesh import Mask
from gtpost.geometry.seams import RADIAL, Seam, seams_of
from gtpost.model.rotor.parts import Disk, Kind, Part
from gtpost.model.rotor.pieces import LEANS, LEAST_BLADES, Piece, pieces_of
from gtpost.model.rotor.pressure import Pressure
from gtpost.model.rotor.survey import Survey

# A cover plate or a seal has less than this share of the section of its disk.
_SMALL = 0.5
# Less than this share of the load on the whole rotor is no blade load.
_OF_THE_ROTOR = 0.01
# The force across a joint is known to this share.
_JOINT_ERROR = 0.2
# Blades may pull on what lies beyond this share of the outer radius.
_RIM = 0.99


class Rotor(NamedTuple):
    disks: tuple[Disk, ...]
    parts: tuple[Part, ...]
    # Where the parts meet. Blades and excluded parts have none, as their pressure is no fit.
    seams: list[Seam]
    # The free rings that bear blades, and so may be disks.
    bladed_rings: tuple[str, ...]
    # Whether a disk that the case names has several stages.
    has_undivided: bool
    pressure: Pressure


def describe(survey: Survey, divide_named: bool = False) -> Rotor:
    """Return the parts. A disk that the case names is divided only with `divide_named`."""
    pieces = pieces_of(survey, divide_named)
    solid = survey.solid
    seams = seams_of(solid.mesh, solid.frame, solid.sectors, [(p.name, p.elements) for p in pieces])
    assembly = _Assembly(survey, pieces, seams)
    assembly.join_tied_rings()
    return assembly.rotor()


class _Assembly:
    def __init__(self, survey: Survey, pieces: list[Piece], seams: list[Seam]) -> None:
        self.survey, self.seams = survey, seams
        self.pieces = {piece.name: piece for piece in pieces}
        self.has_named_disks = any(piece.key.startswith("disks.") for piece in pieces)
        self.radius = float(survey.places[0].max())

    def neighbours(self, piece: Piece) -> list[tuple[Piece, Seam]]:
        return [
            (self.pieces[other], seam)
            for seam in self.seams
            for own, other in ((seam.part, seam.other), (seam.other, seam.part))
            if own == piece.name and other is not None
        ]

    def push(self, piece: Piece, seam: Seam) -> float:
        """Return the outward force on a piece across a seam."""
        return float(seam.load(self.survey.stress)[RADIAL]) * (1 if seam.part == piece.name else -1)

    def is_excluded(self, piece: Piece) -> bool:
        excluded = self.survey.excluded
        return excluded is not None and bool(excluded[piece.elements].all())

    def bears_blades(self, piece: Piece) -> bool:
        pushes = [self.push(piece, seam) for _, seam in self.neighbours(piece)]
        outside = piece.hoop - piece.pull - sum(pushes) - _JOINT_ERROR * sum(map(abs, pushes))
        return outside > max(LEAST_BLADES * piece.pull, _OF_THE_ROTOR * self.survey.hoop.sum())

    def is_shaft(self, piece: Piece) -> bool:
        """Return whether it is long, or fills a bore, and stays well inside the rotor."""
        depth, length = np.ptp(piece.extent, axis=1)
        is_long = piece.halves * length >= depth
        in_a_bore = any(
            seam.is_seat and seam.part == other.name and piece.outer < 0.8 * other.outer
            for other, seam in self.neighbours(piece)
        )
        if piece.is_large:
            return in_a_bore and (is_long or bool(piece.key)) and not self.bears_blades(piece)
        # A bolt beside the axis has no hoop stress, and pulls on the disks that it passes through.
        if not (in_a_bore or piece.is_ring or piece.extent[0, 0] < 0.1 * self.radius):
            return False
        return (is_long or in_a_bore) and not self.bears_blades(piece)

    def leans(self, piece: Piece) -> bool:
        """Return whether another part holds it in, or will once it yields under a hook."""
        inner, outer = piece.extent[0]
        under_a_hook = any(
            seam.face == "cylindrical" and seam.part == other.name and seam.r > (inner + outer) / 2
            for other, seam in self.neighbours(piece)
        )
        share = 1 + LEANS if under_a_hook else 1 - LEANS
        return piece.hoop < share * piece.pull and not self.bears_blades(piece)

    def join_tied_rings(self) -> None:
        """Make one disk of a hub and a rim that are meshed apart, if the hub holds the rim in."""
        while seam := next(filter(self._ties_a_rim, self.seams), None):
            rim, hub = self.pieces.pop(seam.part), self.pieces[str(seam.other)]
            whole = replace(hub, elements=hub.elements | rim.elements)
            self.pieces[hub.name] = whole.with_blades()
            renamed = (
                replace(
                    each,
                    part=hub.name if each.part == rim.name else each.part,
                    other=hub.name if each.other == rim.name else each.other,
                )
                for each in self.seams
            )
            self.seams = [each for each in renamed if each.part != each.other]

    def _ties_a_rim(self, seam: Seam) -> bool:
        if seam.other is None or not seam.is_seat or seam.bonded:
            return False
        rim, hub = self.pieces[seam.part], self.pieces[seam.other]
        if any(each.key or each.is_stage or self.is_excluded(each) for each in (rim, hub)):
            return False
        is_held = self.push(rim, seam) < -LEAST_BLADES * rim.pull
        is_around = seam.r > 0.9 * hub.outer and rim.is_ring and hub.is_ring
        return is_held and is_around and not self.is_shaft(hub)

    def kind_of(self, piece: Piece, main: Piece) -> Kind | None:
        """Return None for a disk. `main` is the piece that is surest to be one."""
        if piece is main or piece.is_stage or piece.key.startswith("disks."):
            return None
        if not piece.host and self.is_shaft(piece):
            return "shaft"
        if piece.host or not piece.is_ring or self.is_excluded(piece):
            return "attached"
        others = self.neighbours(piece)
        disks = {other for other, seam in others if seam.bonded and self.may_be_a_disk(other)}
        is_small = piece.area < _SMALL * max((other.area for other, _ in others), default=0.0)
        # A spacer that is one with two disks has its own hoop strength, however much it leans.
        if (piece.key or is_small) and others and len(disks) < 2 and self.leans(piece):
            return "attached"
        return (
            "ring" if piece.key or (disks and is_small and not self.bears_blades(piece)) else None
        )

    def may_be_a_disk(self, piece: Piece) -> bool:
        return not piece.key.startswith("regions.") and piece.is_ring and piece.is_large

    def hosts_of(self, piece: Piece, disks: list[Piece]) -> list[Piece]:
        """Return the disks that a piece touches, or else the nearest."""
        touched = [(other, seam) for other, seam in self.neighbours(piece) if other in disks]
        holding = [other for other, seam in touched if self.push(piece, seam) < 0]
        if found := holding or [other for other, _ in touched]:
            return list(dict.fromkeys(found))
        if len(disks) < 2:
            return disks
        from scipy.spatial import KDTree

        mesh, places = self.survey.solid.mesh, np.column_stack(self.survey.places)
        tree = KDTree(places[mesh.nodes_of(piece.elements)])
        return [min(disks, key=lambda d: tree.query(places[mesh.nodes_of(d.elements)])[0].min())]

    def rotor(self) -> Rotor:
        pieces = list(self.pieces.values())
        unnamed = [each for each in pieces if not each.key and not self.is_excluded(each)]
        named = [each for each in pieces if each.key.startswith("disks.")]
        main = max(named or unnamed, key=lambda each: (each.hoop, each.area), default=None)
        kinds = {each: self.kind_of(each, main) if main else "ring" for each in pieces}
        disks = [each for each in pieces if kinds[each] is None]
        parts, bonded = [], {each: np.zeros_like(each.elements) for each in disks}
        for piece, kind in kinds.items():
            hosts = self.hosts_of(piece, disks) if kind == "attached" else []
            is_bonded = any(s.bonded for other, s in self.neighbours(piece) if other in hosts)
            if is_bonded and len(hosts) == 1 and not piece.is_ring:
                bonded[hosts[0]] |= piece.elements
            if hosts and not piece.is_ring and piece.outer > max(each.outer for each in hosts):
                kind = "blades"
            if kind:
                names = tuple(host.name for host in hosts)
                parts.append(Part(piece.name, kind, piece.elements, names, piece.is_ring))
        whole = [_with(disk, bonded[disk]) for disk in disks]
        quiet = {each.name for each in pieces if self.is_excluded(each)}
        quiet |= {part.name for part in parts if part.kind == "blades"}
        key = "" if self.has_named_disks else "part"
        at_joints = np.zeros(self.survey.solid.mesh.node_count, dtype=bool)
        for seam in (seam for seam in self.seams if seam.other):
            at_joints[seam.nodes] = True
        mesh, radius = self.survey.solid.mesh, self.survey.places[0]
        on_rims = np.zeros_like(at_joints)
        for disk in whole:
            on_rims |= mesh.nodes_of(disk.elements) & (radius > _RIM * disk.outer)
        return Rotor(
            tuple(Disk(d.name, d.elements, d.key or key, d.halves, d.top) for d in whole),
            _with_integral_blades(parts, whole),
            [seam for seam in self.seams if not quiet & {seam.part, seam.other}],
            tuple(p.name for p in pieces if kinds[p] == "ring" and self.bears_blades(p)),
            any(each.has_stages for each in named),
            Pressure(self.survey.solid, at_joints, on_rims),
        )


def _with(disk: Piece, bonded: Mask) -> Piece:
    if disk.blades is not None and not bonded.any():
        return disk
    return replace(disk, elements=disk.elements | bonded).with_blades()


def _with_integral_blades(parts: list[Part], disks: list[Piece]) -> tuple[Part, ...]:
    """Within a disk, its shape alone says which elements are blades, and no set of the case."""
    for disk in disks:
        assert disk.blades is not None
        parts = [
            replace(part, kind="attached", elements=part.elements & ~disk.blades)
            if (part.elements & disk.elements).any()
            else part
            for part in parts
        ]
        parts.append(Part(f"blades of {disk.name}", "blades", disk.blades, (disk.name,)))
    return tuple(part for part in parts if part.elements.any())
