"""Solves a drum with CalculiX, and writes drum.frd.gz. It has no deck, and so no sets.

Three disks hang inward from spacers that are welded at their middles. A cover plate lies under the
front spacer and presses on it. The two steps are the mechanical field, and steady running with a
temperature that rises along the drum and outwards.

Run `python sample_models/drum.py`, with `ccx` on the PATH.
"""

import gzip
from itertools import pairwise

import calculix
import numpy as np
from calculix import Mesh, id_set, lines

RPM = 9000.0
BORE, SPACER, RIM, HALF_RIM = 100.0, (200.0, 206.0), 220.0, 12.0
# The axial position and the blade load of each stage.
STAGES = [(0.0, 0.5e6), (70.0, 1.3e6), (140.0, 0.7e6)]
# The half-thickness of a disk against its radius.
PROFILE = [BORE, 120.0, 150.0, 178.0, SPACER[0]], [15.0, 15.0, 5.5, 5.5, HALF_RIM]
# The plate's inner radius and its two faces; and the length of the spacers at the ends.
PLATE, STUB = (165.0, -19.0, -15.0), 10.0


def box(
    radii: tuple[float, float], axial: tuple[float, float], counts: tuple[int, int]
) -> np.ndarray:
    spans = (np.linspace(*ends, 2 * n + 1) for ends, n in zip((radii, axial), counts, strict=True))
    return np.stack(np.meshgrid(*spans, indexing="ij"), axis=-1)


def mesh() -> Mesh:
    radius = np.linspace(BORE, SPACER[0], 61)
    # A mean over neighbouring radii rounds the corners of the profile.
    half = np.mean([np.interp(radius + step, *PROFILE) for step in np.linspace(-9, 9, 19)], axis=0)
    half += (HALF_RIM - half[-1]) * np.clip((radius - 180) / 20, 0, 1) ** 2
    patches = []
    for middle, _ in STAGES:
        axial = middle + np.outer(half, np.linspace(-1, 1, 13))
        patches.append(np.stack(np.broadcast_arrays(radius[:, None], axial), axis=-1))
        faces = middle - HALF_RIM, middle + HALF_RIM
        patches += [box(SPACER, faces, (2, 6)), box((SPACER[1], RIM), faces, (4, 6))]
    for (left, _), (right, _) in pairwise(STAGES):
        patches.append(box(SPACER, (left + HALF_RIM, right - HALF_RIM), (2, 12)))
    front, rear = STAGES[0][0] - HALF_RIM, STAGES[-1][0] + HALF_RIM
    patches += [box(SPACER, ends, (2, 4)) for ends in ((front - STUB, front), (rear, rear + STUB))]
    # It overlaps the spacer by a hair, so that contact is made from the start.
    patches.append(box((PLATE[0], SPACER[0] + 0.001), PLATE[1:], (10, 2)))
    return calculix.merged([calculix.quad8_patch(patch) for patch in patches], "CAX8")


def main() -> None:
    rotor = mesh()
    radius, axial = rotor.points.T
    inner, outer = radius[rotor.elements[:, :2]].T
    middle = axial[rotor.elements].mean(axis=1)
    blades = [
        f"{element + 1}, P2, {-load / (2 * np.pi * RIM * 2 * HALF_RIM):.6f}"
        for place, load in STAGES
        for element in np.flatnonzero((outer == RIM) & (abs(middle - place) < HALF_RIM))
    ]
    loads = lines("*DLOAD, OP=NEW", calculix.spin(RPM), *blades)
    steady = 90 + 0.5 * axial + 25 * (radius / RIM) ** 2
    deck = lines(
        rotor.cards(),
        id_set("ELSET", "ETIP", (outer > SPACER[0]) & (inner < SPACER[0])),
        id_set("ELSET", "EHOOK", (inner == SPACER[0]) & (middle < -HALF_RIM)),
        id_set("NSET", "HELD", np.isin(radius, [BORE, PLATE[0]]) & np.isin(axial, [0, PLATE[1]])),
        "*SURFACE, NAME=TIP\nETIP, S2\n*SURFACE, NAME=HOOK\nEHOOK, S4",
        calculix.STEEL,
        "*SOLID SECTION, ELSET=EALL, MATERIAL=STEEL",
        "*SURFACE INTERACTION, NAME=SEAT\n*SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=LINEAR\n1e6",
        "*CONTACT PAIR, INTERACTION=SEAT, TYPE=SURFACE TO SURFACE\nTIP, HOOK",
        "*INITIAL CONDITIONS, TYPE=TEMPERATURE\nNALL, 20",
        "*BOUNDARY\nHELD, 2, 2",
        *(calculix.static_step(loads, calculix.temperatures(t)) for t in (20 + 0 * radius, steady)),
    )
    (calculix.HERE / "drum.frd.gz").write_bytes(gzip.compress(calculix.solve(deck), mtime=0))


if __name__ == "__main__":
    main()
