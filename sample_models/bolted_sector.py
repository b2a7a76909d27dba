"""Solves a 3D sector of a disk with a bolt hole, and writes bolted_sector.frd.gz and its sets.

The disk has a constant thickness and 24 holes. The model is one of 24 sectors, and the half of it
on one side of the mid-plane. Its sides are planes of symmetry. The two steps are the mechanical
field, and steady running with a temperature that rises outwards.

Run `python sample_models/bolted_sector.py`, with `ccx` on the PATH.
"""

import calculix
import numpy as np
from calculix import Mesh, id_set, lines
from numpy.typing import NDArray

RPM, BLADE_LOAD, SECTORS = 7000.0, 3e6, 24
BORE, RIM, HALF_THICKNESS = 30.0, 300.0, 15.0
HOLE_RADIUS, HOLE_DIAMETER = 200.0, 22.0
HALF_ANGLE = np.pi / SECTORS
# The square of mesh round the hole reaches this far along the radius, to either side.
_REACH, _AROUND, _LAYERS = 26.0, 6, 2


def _polar(radius: NDArray[np.float64], angle: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.stack(np.broadcast_arrays(radius * np.cos(angle), radius * np.sin(angle)), axis=-1)


def mesh() -> Mesh:
    side = np.linspace(-1, 1, 2 * _AROUND + 1)
    spans = [(BORE, HOLE_RADIUS - _REACH, 12), (HOLE_RADIUS + _REACH, RIM, 6)]
    lattices = [
        _polar(np.linspace(a, b, 2 * n + 1)[:, None], HALF_ANGLE * side) for a, b, n in spans
    ]
    # Four patches join the hole to the sides of the square, finer towards the hole.
    share = np.interp(np.arange(11) / 2, np.arange(6), np.linspace(0, 1, 6) ** 1.7)[:, None, None]
    one = np.ones_like(side)
    for turn, (u, v) in enumerate([(one, side), (-side, one), (-one, -side), (side, -one)]):
        hole = _polar(one * HOLE_DIAMETER / 2, np.pi / 2 * (turn + side / 2)) + np.array(
            [HOLE_RADIUS, 0]
        )
        lattices.append(
            (1 - share) * hole + share * _polar(HOLE_RADIUS + _REACH * u, HALF_ANGLE * v)
        )
    plane = calculix.merged([calculix.quad8_patch(lattice) for lattice in lattices], "")

    corners, midsides = plane.points[plane.elements[:, :4]], plane.points[plane.elements[:, 4:]]
    levels = np.linspace(HALF_THICKNESS, 0, 2 * _LAYERS + 1)
    bricks = []
    for first, middle, last in zip(levels[::2], levels[1::2], levels[2::2], strict=False):
        rings = [
            (corners, first),
            (corners, last),
            (midsides, first),
            (midsides, last),
            (corners, middle),
        ]
        places = np.concatenate([np.insert(ring, 1, y, axis=2) for ring, y in rings], axis=1)
        bricks.append((places.reshape(-1, 3), np.arange(places.size // 3).reshape(-1, 20)))
    return calculix.merged(bricks, "C3D20R")


def main() -> None:
    sector = mesh()
    x, y, z = sector.points.T
    radius, angle = np.hypot(x, z), np.arctan2(z, x)
    model = lines(
        sector.cards(),
        id_set("NSET", "HOLE", np.hypot(x - HOLE_RADIUS, z) < HOLE_DIAMETER),
        id_set("NSET", "SIDES", np.abs(np.abs(angle) - HALF_ANGLE) < 1e-6),
    )
    # With the hoop direction held on both sides, the sector is a whole disk's.
    held = lines(
        "*TRANSFORM, NSET=SIDES, TYPE=C\n0, 0, 0, 0, 1, 0",
        "*BOUNDARY\nSIDES, 2, 2\nSIDE_PLANE, 3, 3\nINNER_PLANE, 2, 2",
    )
    on_side = np.abs(np.abs(angle) - HALF_ANGLE) < 1e-6
    pull = -BLADE_LOAD / (2 * np.pi * RIM * 2 * HALF_THICKNESS)
    at_rim = np.flatnonzero(radius[sector.elements[:, 1]] > RIM - 1e-3) + 1
    loads = lines("*DLOAD, OP=NEW", calculix.spin(RPM), *(f"{e}, P4, {pull:.6f}" for e in at_rim))
    steps = [
        calculix.static_step(loads, calculix.temperatures(temperature), plane=False)
        for temperature in (20 + 0 * radius, 250 + 15 * (radius / RIM) ** 2)
    ]
    deck = lines(
        model,
        id_set("NSET", "SIDE_PLANE", (y == 0) & on_side),
        id_set("NSET", "INNER_PLANE", (y == 0) & ~on_side),
        calculix.STEEL,
        "*SOLID SECTION, ELSET=EALL, MATERIAL=STEEL",
        "*INITIAL CONDITIONS, TYPE=TEMPERATURE\nNALL, 20",
        held,
        *steps,
    )
    calculix.save("bolted_sector", model, deck)


if __name__ == "__main__":
    main()
