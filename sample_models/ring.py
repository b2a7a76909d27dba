"""Solves a thin plain ring with CalculiX, and writes ring.frd.

A free ring of constant thickness, with bore a and rim b, has a closed form in plane stress
(Timoshenko and Goodier, Theory of Elasticity, rotating disks):

    σθ at the bore = ρω² ((3 + ν) b² + (1 − ν) a²) / 4
    burst margin = √(σu / σ̄), where the mean hoop stress is σ̄ = ρω² (a² + ab + b²) / 3

Run `python sample_models/ring.py`, with `ccx` on the PATH.
"""

import calculix
import numpy as np
from calculix import lines

RPM = 9000.0
BORE, RIM, THICKNESS = 50.0, 250.0, 4.0


def main() -> None:
    radius = np.geomspace(BORE, RIM, 41)
    radius = np.interp(np.arange(81) / 2, np.arange(41), radius)
    lattice = np.stack(np.meshgrid(radius, np.linspace(0, THICKNESS, 5), indexing="ij"), axis=-1)
    ring = calculix.merged([calculix.quad8_patch(lattice)], "CAX8")
    deck = lines(
        ring.cards(),
        calculix.STEEL,
        "*SOLID SECTION, ELSET=EALL, MATERIAL=STEEL",
        "*INITIAL CONDITIONS, TYPE=TEMPERATURE\nNALL, 20",
        f"*BOUNDARY\n{len(ring.points)}, 2, 2",
        calculix.static_step(f"*DLOAD\n{calculix.spin(RPM)}", "*TEMPERATURE\nNALL, 20"),
    )
    (calculix.HERE / "ring.frd").write_bytes(calculix.solve(deck))


if __name__ == "__main__":
    main()
