"""Solves the sample turbine disk with CalculiX, and writes turbine_disk.frd.

The disk has a bored hub, a tapered web between two fillets, and a rim that carries the blades.
Gas heats the rim, and air cools the faces and the bore. A heat-transfer run gives the temperatures
of a cold start, of steady running and of a shutdown; a static run then gives five steps:

1. mechanical: nominal speed, no thermal strain
2. steady: nominal speed
3. start: 90 % speed, when the rim is hot and the hub still cold
4. shutdown: 30 % speed, when the rim has cooled and the hub is still warm
5. fast start: nominal speed, with the gas at full heat from the first second

Run `python sample_models/turbine_disk.py`, with `ccx` on the PATH.
"""

import calculix
import numpy as np
from calculix import Mesh, lines
from numpy.typing import NDArray

NOMINAL_RPM = 7400.0
BLADE_LOAD = 6.5e6  # N, all blades at nominal speed
BORE, RIM = 70.0, 380.0

# The corners of the face: radius, half-thickness, and the radius of the arc that rounds each.
FACE = [(BORE, 75, 0), (115, 75, 12), (185, 29, 60), (335, 16, 24), (356, 30, 8), (RIM, 30, 0)]


def half_thickness(radius: NDArray[np.float64]) -> NDArray[np.float64]:
    corners = np.array([corner[:2] for corner in FACE], dtype=float)
    half = np.interp(radius, *corners.T)
    for before, here, after, (*_, arc) in zip(
        corners, corners[1:], corners[2:], FACE[1:], strict=False
    ):
        back, on = ((end - here) / np.linalg.norm(end - here) for end in (before, after))
        tangent = arc / np.tan(np.arccos(back @ on) / 2)
        centre = here + (back + on) / np.linalg.norm(back + on) * np.hypot(arc, tangent)
        on_arc = (radius > here[0] + tangent * back[0]) & (radius < here[0] + tangent * on[0])
        rise = np.sqrt(np.maximum(arc**2 - (radius - centre[0]) ** 2, 0.0))
        half = np.where(on_arc, centre[1] + np.sign(here[1] - centre[1]) * rise, half)
    return half


def mesh(refinement: int = 1) -> Mesh:
    spans = [
        (BORE, 110, 6),
        (110, 165, 8),
        (165, 205, 6),
        (205, 325, 12),
        (325, 360, 14),
        (360, RIM, 5),
    ]
    edges = [np.linspace(a, b, 2 * n * refinement + 1)[:-1] for a, b, n in spans]
    radius = np.append(np.concatenate(edges), RIM)
    axial = np.outer(half_thickness(radius), np.linspace(-1, 1, 16 * refinement + 1))
    lattice = np.stack([np.broadcast_to(radius[:, None], axial.shape), axial], axis=-1)
    return calculix.merged([calculix.quad8_patch(lattice)], "CAX8")


def faces(disk: Mesh) -> dict[str, list[tuple[int, int, float]]]:
    """The element, face number and radius of each free face, by the surface that it is on."""
    found: dict[str, list[tuple[int, int, float]]] = {"bore": [], "rim": [], "side": []}
    for element, nodes in enumerate(disk.elements, 1):
        for face, (r, z) in enumerate(disk.points[nodes[4:]], 1):
            on_side = abs(abs(z) - half_thickness(np.array([r]))[0]) < 1e-3
            if name := "bore" if r == BORE else "rim" if r == RIM else "side" if on_side else "":
                found[name].append((element, face, r))
    return found


def films(disk: Mesh, gas: float, air: float, flow: float) -> str:
    """Film coefficients are in mW/(mm² K), which is kW/(m² K)."""
    cards = ["*FILM, OP=NEW"]
    for name, entries in faces(disk).items():
        for element, face, r in entries:
            share = (r - BORE) / (RIM - BORE)
            sink = gas if name == "rim" else air + 0.75 * (gas - air) * share**3
            coefficient = {"rim": 0.6, "side": 0.12 + 0.2 * share, "bore": 0.15}[name]
            cards.append(f"{element}, F{face}, {sink:.1f}, {flow * coefficient:.4f}")
    return lines(*cards)


def heat(disk: Mesh, *steps: tuple[float | None, str]) -> list[NDArray[np.float64]]:
    """From cold, through steps that each last some seconds, or (None) until steady."""
    cards = [_model(disk)]
    for seconds, film in steps:
        procedure = "*HEAT TRANSFER, STEADY STATE\n1, 1"
        if seconds:
            procedure = f"*HEAT TRANSFER, DIRECT\n{seconds / 30}, {seconds}"
        output = "*NODE FILE, OUTPUT=2D, FREQUENCY=1000\nNT"
        cards.append(lines("*STEP", procedure, film, output, "*END STEP"))
    return calculix.nodal_temperatures(lines(*cards))


def _model(disk: Mesh) -> str:
    section = "*SOLID SECTION, ELSET=EALL, MATERIAL=STEEL"
    cold = "*INITIAL CONDITIONS, TYPE=TEMPERATURE\nNALL, 20"
    return lines(disk.cards(), calculix.STEEL, section, cold)


def stress_deck(disk: Mesh, states: list[tuple[float, NDArray[np.float64]]]) -> str:
    """A step for each pair of speed in rpm and nodal temperatures."""
    # One node held along the axis takes no load, as the disk is symmetric.
    anchor = np.argmin(np.hypot(disk.points[:, 0] - 250, disk.points[:, 1])) + 1
    cards = [_model(disk), f"*BOUNDARY\n{anchor}, 2, 2"]
    rim_stress = BLADE_LOAD / (2 * np.pi * RIM * 2 * FACE[-1][1])
    for rpm, temperature in states:
        pull = -rim_stress * (rpm / NOMINAL_RPM) ** 2
        blades = [f"{element}, P{face}, {pull:.6f}" for element, face, _ in faces(disk)["rim"]]
        loads = lines("*DLOAD, OP=NEW", calculix.spin(rpm), *blades)
        cards.append(calculix.static_step(loads, calculix.temperatures(temperature)))
    return lines(*cards)


def main() -> None:
    disk = mesh()
    running = films(disk, gas=510, air=300, flow=1.0)
    steady, shutdown = heat(disk, (None, running), (420, films(disk, gas=150, air=150, flow=0.6)))
    (start,) = heat(disk, (600, films(disk, gas=270, air=150, flow=0.8)))
    (fast_start,) = heat(disk, (600, running))
    states = [
        (NOMINAL_RPM, np.full(len(disk.points), 20.0)),
        (NOMINAL_RPM, steady),
        (0.9 * NOMINAL_RPM, start),
        (0.3 * NOMINAL_RPM, shutdown),
        (NOMINAL_RPM, fast_start),
    ]
    (calculix.HERE / "turbine_disk.frd").write_bytes(calculix.solve(stress_deck(disk, states)))


if __name__ == "__main__":
    main()
