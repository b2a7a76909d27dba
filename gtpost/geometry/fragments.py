"""The pieces that could fly off a disk at each cut, with what loads them and what holds them."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gtpost.cache.kept import kept
from gtpost.core.mesh import Floats, Integers, Mask
from gtpost.errors import InputError
from gtpost.geometry.limbs import Limbs, Outline
from gtpost.geometry.sections import Integrals, cuts_through, integrate, outside
from gtpost.geometry.solid import Solid
from gtpost_kernels.sections.integrals import EXCLUDED, LIGAMENT, THICKNESS, UNPIERCED

# The count, diameter and radius of each ring of holes that the mesh leaves out.
HoleRings = tuple[tuple[int, float, float], ...]

# A ring whose section varies round the axis by more than this share has holes or slots in it.
_BROKEN = 0.02
# Inside a cut, what has less than this share of the hub's hoop strength is a lip, not a second hub.
_LIP = 0.25
# Prongs that join within this share of the disk's radial span are one rim.
_FORK = 0.1
# Of several rims, any that is this wide beside the widest may be the one with the blades.
_RIVAL = 1 / 3


class Seat(NamedTuple):
    """Where the blade load hangs."""

    radius: float
    span: tuple[float, float] | None
    # That of the outermost node that is not excluded. Beyond it, excluded metal hands the load in.
    checked_radius: float


@dataclass(frozen=True, eq=False)
class Fragments:
    """An entry for each piece at each cut, by rising radius. The first is the whole half-section.

    `strength` is ∫σu dA and `inertia` ∫ρr² dA over the piece. `ligament` is σu·h·r and `thickness`
    h of the metal that ties it on. `blades` is its share of the blade load.
    """

    radius: Floats
    strength: Floats
    ligament: Floats
    inertia: Floats
    blades: Floats
    thickness: Floats

    def first_to_fly(self, margins: Floats) -> Integers:
        """The entry with the least margin at each radius."""
        starts = np.diff(self.radius, prepend=-1.0) > 0
        if starts.all():
            return np.arange(len(margins))
        return np.lexsort((margins, self.radius))[starts]


@kept
def fragments_of(solid: Solid, chosen: Mask, seat: Seat, holes: HoleRings) -> Fragments:
    cuts = cuts_through(solid, chosen, seat.radius, [radius for _, _, radius in holes])
    outline, excluded = Outline.round(solid, chosen, cuts), chosen & ~solid.bears
    bearing = outline.metal(solid.bare, chosen & solid.bears)
    metal = bearing | outline.metal(solid.bare, excluded) if excluded.any() else bearing
    section = _Section(integrate(solid, chosen, Limbs.of(outline, metal)), seat, holes)
    found = [section.whole(), *section.fragments()]
    if excluded.any():
        # Excluded metal ties nothing to the rim, so the rim's piece is also tried without it.
        beyond = np.append(cuts[1:], np.inf) > min(seat.checked_radius, cuts[section.last])
        bearing[beyond] = metal[beyond]
        if not np.array_equal(bearing, metal) and (limbs := Limbs.of(outline, bearing)).branches:
            section = _Section(integrate(solid, chosen, limbs), seat, holes)
            found += [each for each in section.fragments() if each[4].any()]
    table = np.hstack(found)
    rows = table[:, np.argsort(table[0], kind="stable")]
    return Fragments(*rows)


def share_between(holes: HoleRings, radii: Floats) -> Floats:
    """Return the share of each circle that the holes leave."""
    left = np.ones(len(radii))
    for count, diameter, radius in holes:
        half = diameter / 2
        chord = 2 * np.sqrt(np.maximum(half**2 - (radii - radius) ** 2, 0.0))
        left *= np.maximum(1 - count * chord / (2 * np.pi * np.maximum(radii, half)), 0.0)
    return left


class _Section:
    """Its methods give tables with a row for each field of `Fragments`."""

    def __init__(self, integrals: Integrals, seat: Seat, holes: HoleRings) -> None:
        self.limbs, self.integrals, self.seat = integrals.limbs, integrals, seat
        self.radii = radii = np.maximum(self.limbs.grid.cuts, 0.0)
        self.last = int(np.searchsorted(radii, seat.radius)) - 1
        # For each ring of holes: where it begins, and the share of each ring's width in its band.
        self.bands = []
        tops = np.append(radii[1:], max(radii[-1], seat.radius))
        for _, diameter, radius in holes:
            half = diameter / 2
            within = np.minimum(tops, radius + half) - np.maximum(radii, radius - half)
            share = np.maximum(within, 0.0) / np.maximum(tops - radii, 1e-300)
            self.bands.append((radius - half, share))
        links, left = integrals.links, share_between(holes, radii)[self.limbs.link_cuts]
        # A plane element's thickness is a mean over its holes, so they do not come off it again.
        self.ligament = np.minimum(links[:, LIGAMENT], left * links[:, UNPIERCED])
        self.excluded = left * links[:, EXCLUDED]
        self.blades, self.inertia = self._hung()

    def whole(self) -> Floats:
        rings = self._by_ring(self.integrals.strength, np.ones(len(self.inertia), dtype=bool))
        strength = self._hoop_outside(rings)[0]
        return np.array([[0.0, strength, 0.0, self.integrals.inertia.sum(), 1.0, 0.0]]).T

    def fragments(self) -> Iterator[Floats]:
        limbs = self.limbs
        for cuts in limbs.alike(2, self.last):
            # Along a run, the outer pieces are largest at its first cut and the inner at its last.
            outer, inner = limbs.pieces(cuts[0]), limbs.pieces(cuts[-1])
            first, last = limbs.links_of(cuts[0]), limbs.links_of(cuts[-1])
            run = _Run(
                cuts,
                limbs.grid.link_starts[cuts] + np.arange(len(first))[:, None],
                outer,
                inner,
                outer[limbs.link_cells[first, 1]],
                inner[limbs.link_cells[last, 0]],
            )
            loaded = (limbs.cell_rings >= cuts[0]) & ((self.inertia > 0) | (self.blades > 0))
            for piece in np.unique(outer[loaded]):
                yield from self._ways_to_fly(run, int(piece))

    def _ways_to_fly(self, run: "_Run", piece: int) -> Iterator[Floats]:
        """An outer piece leaves the hub behind, takes its lips along, and may take a second hub."""
        own = self._outer(run, [piece])
        is_rim, radii = own[2].any(), self.radii[run.cuts]
        if not (is_rim or own[0].any() or self.ligament[run.links[run.heads == piece]].any()):
            return  # It is all excluded.
        # An arm holds only itself, and an excluded tip must not tear it.
        counted = (radii >= self.seat.checked_radius) | (not is_rim)
        ties = self.ligament[run.links] + counted * self.excluded[run.links]
        lengths = self.integrals.links[run.links, THICKNESS]

        def table(sums: Floats, torn: Mask) -> Floats:
            blades, ligament = np.minimum(sums[2], 1.0), (ties * torn).sum(axis=0)
            return np.array(
                [radii, sums[0], ligament, sums[1], blades, (lengths * torn).sum(axis=0)]
            )

        roots = np.unique(run.feet[run.heads == piece])
        if len(roots) < 2:
            yield table(own, (run.heads == piece)[:, None])
            return
        # Each inner piece goes with whatever else hangs from it alone.
        hangers = [
            [h for h in np.unique(run.heads[run.feet == root]) if run.hangs_from(h, root)]
            for root in roots
        ]
        inner = np.array([self._inner(run, root) for root in roots])
        sums = inner + np.array([self._outer(run, each) for each in hangers])
        columns = np.arange(len(radii))
        hub = np.argmax(inner[:, 0], axis=0)
        lips = sums[:, 0] < _LIP * inner[hub, 0, columns]
        sums[:, 0] *= ~lips
        # The others are taken in the order in which rising speed makes it easier than tearing them.
        saved = np.array([ties[(run.heads == piece) & (run.feet == root)].sum(0) for root in roots])
        cost = np.where(lips, -np.inf, (sums[:, 0] - saved) / np.maximum(sums[:, 1], 1e-300))
        rank = np.argsort(np.argsort(cost, axis=0), axis=0)
        at_foot = run.feet[:, None] == roots
        at_head = np.array([np.isin(run.heads, each) for each in hangers]).T
        for count in range(lips.sum(axis=0).min(), len(roots)):
            taken = lips | (rank < count)
            torn = ((run.heads == piece)[:, None] | (at_head @ taken)) != (at_foot @ taken)
            yield table(own + (sums * taken[:, None]).sum(axis=0), torn)

    def _outer(self, run: "_Run", pieces: list[int]) -> Floats:
        """The hoop strength, inertia and blade share of these pieces outside each cut."""
        if not pieces:
            return np.zeros((3, len(run.cuts)))
        cells = np.isin(run.outer, pieces)
        strength = self._hoop_outside(self._by_ring(self.integrals.strength, cells))
        loads = outside(self._by_ring(np.array([self.inertia, self.blades]), cells))
        return np.vstack([strength, loads])[:, run.cuts]

    def _inner(self, run: "_Run", piece: int) -> Floats:
        """As `_outer`, inside each cut."""
        cells, left = run.inner == piece, self._outside_bands()
        strength = np.cumsum(left * self._by_ring(self.integrals.strength, cells), axis=1).min(
            axis=0
        )
        inertia = np.cumsum(self._by_ring(self.inertia, cells))
        return np.array([strength, inertia, np.zeros_like(inertia)])[:, run.cuts - 1]

    def _outside_bands(self) -> Floats:
        """The share of each ring's width that no band of holes takes."""
        return np.maximum(1 - sum((share for _, share in self.bands), 0 * self.radii), 0.0)

    def _by_ring(self, of_cells: Floats, cells: Mask) -> Floats:
        return np.add.reduceat(of_cells * cells, self.limbs.grid.cell_starts[:-1], axis=-1)

    def _hoop_outside(self, rings: Floats) -> Floats:
        """Declared holes take their band from the hoop strength of every cut inside them."""
        strength = _weakest_outside(rings)
        lost = [
            (self.radii <= begins) * (rings.mean(axis=0) @ share) for begins, share in self.bands
        ]
        return np.maximum(strength - sum(lost), 0.0)

    def _hung(self) -> tuple[Floats, Floats]:
        """Each cell's share of the blade load; and its inertia, with loose blades hung likewise."""
        limbs, links = self.limbs, self.limbs.links_of(self.last)
        seats, widths = limbs.link_cells[links, 1], self.integrals.links[links, THICKNESS]
        if self.seat.span:
            low, high = limbs.link_spans[links].T
            within = np.minimum(high, self.seat.span[1]) - np.maximum(low, self.seat.span[0])
            widths = widths * np.maximum(within, 0.0) / (high - low)
        if not widths.any():
            raise InputError(
                f"there is no metal at r = {self.seat.radius:.6g} mm"
                f"{' within rim_z' if self.seat.span else ''} to hang the blades on. "
                "Correct rim_radius or rim_z."
            )
        shares = widths / widths.sum()
        if len(links) > 1 and not self.seat.span:
            root = self.seat.radius - _FORK * (self.seat.radius - self.radii[2])
            rims = limbs.pieces(min(int(np.searchsorted(self.radii, root)), self.last))[seats]
            of_rim = np.bincount(rims, widths)[rims]
            np.divide(widths, of_rim, out=shares, where=of_rim >= _RIVAL * of_rim.max())
        blades = np.bincount(seats, shares, len(limbs.cell_rings)).astype(np.float64)
        # A piece is named by its innermost cell.
        loose = limbs.cell_rings[limbs.pieces(0)] >= self.last
        inertia = self.integrals.inertia
        return blades, inertia * ~loose + inertia[loose].sum() * blades


class _Run(NamedTuple):
    """Cuts that divide a section alike."""

    cuts: Integers
    # A row for each limb that they pass through, and a column a cut.
    links: Integers
    # For each cell, its piece if it lies outside the cut, and if it lies inside.
    outer: Integers
    inner: Integers
    # For each limb, the outer and the inner piece that it joins.
    heads: Integers
    feet: Integers

    def hangs_from(self, head: int, foot: int) -> bool:
        return bool((self.feet[self.heads == head] == foot).all())


def _weakest_outside(rings: Floats) -> Floats:
    """The strength of the weakest meridional cut (a row) outside each radius.

    Holes that a cylindrical cut passes through already weaken its ligament. As in the standard's
    formula they do not count a second time: across them, the mean round the axis is taken.
    """
    weakest, mean = outside(rings).min(axis=0), outside(rings.mean(axis=0))
    whole = np.flatnonzero(rings.min(axis=0) > (1 - _BROKEN) * rings.max(axis=0))
    inside = np.arange(2, whole.max(initial=0))
    beyond = whole[np.searchsorted(whole, inside)]
    strength: Floats = weakest.copy()
    strength[inside] = mean[inside] - mean[beyond] + weakest[beyond]
    return strength
