"""Disks whose section is made of rectangles, so that each burst formula is a short sum."""

from itertools import pairwise

import numpy as np

import gtpost
from support import models
from support.models import RHO_OMEGA2

# Each is (inner r, outer r, low z, high z), in mm.
HUB, WEB, NECK = (50, 110, -40, 40), (110, 190, -14, 14), (190, 210, -4, 4)
RIM = (210, 250, -14, 14)
NECKED = [HUB, WEB, NECK, RIM]
# A drum on the hub, with a flange that passes the neck and ends free.
ARM = [(90, 110, 40, 60), (90, 220, 60, 72)]
# A ledge on the rim, with a lip that hangs inward past the neck.
LIP = [(230, 250, 14, 30), (180, 250, 30, 36)]


def lines(boxes, columns, size):
    """Grid lines through every side of the boxes, at most `size` apart."""
    sides = np.unique(np.array(boxes, dtype=float)[:, columns])
    parts = [np.linspace(a, b, int(np.ceil((b - a) / size)) + 1) for a, b in pairwise(sides)]
    return np.unique(np.concatenate(parts))


def inside(boxes, r, z):
    return np.any([(r > a) & (r < b) & (z > c) & (z < d) for a, b, c, d in boxes], axis=0)


def meshed(boxes, kind="quad4", size=20.0, sectors=None, around=2, keep=None):
    """A section, or a sector. `keep(r, z, w)` chooses further, with w from 0 to 1 round it."""
    radii, levels = lines(boxes, [0, 1], size), lines(boxes, [2, 3], size)

    def section(u, v):
        return (np.interp(s, np.linspace(0, 1, len(x)), x) for s, x in ((u, radii), (v, levels)))

    def place(u, v, w):
        (r, z), angle = section(u, v), 2 * np.pi * w / sectors if sectors else 0.0
        return r * np.cos(angle), z, r * np.sin(angle)

    def kept(u, v, w):
        return inside(boxes, *section(u, v)) & (keep(*section(u, v), w) if keep else True)

    counts = (len(radii) - 1, len(levels) - 1, around if sectors else 1)
    return models.with_ring_stress(models.lattice(kind, counts, place, kept))


def burst_of(grid, sectors=None, blade_load=5e6, part=None, **changes):
    """The ring's stress is not the section's, so it is cut down until it sets no floor."""
    grid, part = grid.copy(), {"blade_load": f"{blade_load} N", **(part or {})}
    grid["stress"] *= 0.05
    (burst,) = gtpost.run(models.case(grid, sectors, part=part, **changes)).bursts
    return burst


def least(burst):
    return min(burst.diametral, burst.cylindrical.min())


def margin(flying, torn, blade_load, dead=()):
    """Appendix 3 for the boxes that fly off, and the (r, h) of each ligament. σu is 880 MPa."""
    strength = sum((b - a) * (d - c) for a, b, c, d in flying) + sum(r * h for r, h in torn)
    inertia = sum((b**3 - a**3) / 3 * (d - c) for a, b, c, d in [*flying, *dead])
    return np.sqrt(880 * strength / (blade_load / (2 * np.pi) + RHO_OMEGA2 * inertia))


def margin_at(burst, radius):
    return np.interp(radius, burst.radii, burst.cylindrical)
