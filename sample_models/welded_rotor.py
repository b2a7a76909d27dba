"""Solves a welded rotor with CalculiX, and writes welded_rotor.frd.gz and its sets.

Three disks, each with its own blades, are joined by drums that are welded at their middles. The
last and hottest disk is of another steel. The two steps are the mechanical field, and steady
running with a temperature that rises along the rotor and outwards.

Run `python sample_models/welded_rotor.py`, with `ccx` on the PATH.
"""

from itertools import pairwise

import calculix
import numpy as np
from calculix import Mesh, id_set, lines

RPM = 6000.0
BORE, DRUM = 50.0, (190.0, 206.0)
# The axial position, half-thickness at the bore and at the rim, rim radius and blade load of each.
DISKS = [
    (0.0, 42.0, 20.0, 330.0, 2.6e6),
    (300.0, 40.0, 20.0, 320.0, 2.0e6),
    (600.0, 40.0, 20.0, 310.0, 1.6e6),
]
WELDS, WELD_WIDTH = (150.0, 450.0), 20.0


def mesh() -> Mesh:
    patches = []
    for middle, hub, half, rim, _ in DISKS:
        spans = [(BORE, DRUM[0], 14), (*DRUM, 3), (DRUM[1], rim, 10)]
        radius = np.append(
            np.concatenate([np.linspace(a, b, 2 * n + 1)[:-1] for a, b, n in spans]), rim
        )
        thickness = np.interp(radius, [BORE, 80.0, 170.0], [hub, hub, half])
        axial = middle + np.outer(thickness, np.linspace(-1, 1, 13))
        patches.append(np.stack(np.broadcast_arrays(radius[:, None], axial), axis=-1))
    for left, right in pairwise(DISKS):
        axial = np.linspace(left[0] + left[2], right[0] - right[2], 53)
        patches.append(np.stack(np.meshgrid(np.linspace(*DRUM, 7), axial, indexing="ij"), axis=-1))
    return calculix.merged([calculix.quad8_patch(patch) for patch in patches], "CAX8")


def main() -> None:
    rotor = mesh()
    radius, axial = rotor.points.T
    centres = rotor.points[rotor.elements].mean(axis=1)
    stage = np.searchsorted(WELDS, centres[:, 1])
    in_weld = np.abs(centres[:, 1, None] - WELDS).min(axis=1) < WELD_WIDTH / 2
    model = lines(
        rotor.cards(),
        *(id_set("ELSET", f"STAGE{number + 1}", stage == number) for number in range(len(DISKS))),
        id_set("ELSET", "WELDS", in_weld),
    )
    blades = [
        f"{element + 1}, P2, {-load / (2 * np.pi * rim * 2 * half):.6f}"
        for number, (_, _, half, rim, load) in enumerate(DISKS)
        for element in np.flatnonzero((stage == number) & (radius[rotor.elements[:, 1]] == rim))
    ]
    loads = lines("*DLOAD, OP=NEW", calculix.spin(RPM), *blades)
    steady = 120 + 0.42 * (axial + 42) + 70 * (radius / 330) ** 2
    deck = lines(
        model,
        # Both steels have the same elastic constants and density.
        calculix.STEEL,
        "*SOLID SECTION, ELSET=EALL, MATERIAL=STEEL",
        "*INITIAL CONDITIONS, TYPE=TEMPERATURE\nNALL, 20",
        f"*BOUNDARY\n{len(radius)}, 2, 2",
        *(calculix.static_step(loads, calculix.temperatures(t)) for t in (20 + 0 * radius, steady)),
    )
    calculix.save("welded_rotor", model, deck)


if __name__ == "__main__":
    main()
