"""A sector of an open centrifugal impeller, with one radial vane that has fillets at its root.

The mesh is a cut across the vane, swept along the hub line from the nose to the rim.
"""

import numpy as np
from numpy.random import Generator

from trials.mesh import Mesh, lattice_mesh, mirrored, swept
from trials.outline import Array, Corner, Edge, polygon
from trials.rotor import Disk, Rotor

# The station at which the foot of the cut passes from the bore to the back face.
HEEL = 0.4


def build(random: Generator, _fails_in_burst: bool) -> Rotor:
    radius, sectors = random.uniform(120, 260), int(random.integers(13, 20))

    def share(low: float, high: float) -> float:
        return radius * random.uniform(low, high)

    bore, nose, length, rim = (
        share(0.1, 0.14),
        share(0.27, 0.32),
        share(0.42, 0.52),
        share(0.03, 0.04),
    )
    # The cuts would cross if the vane were higher than the hub line's radius of curvature.
    inlet = random.uniform(0.65, 0.75) * (length - rim) ** 2 / (radius - nose)
    outlet, boss = share(0.06, 0.08), share(0.05, 0.1)
    vane, fillet, skin = share(0.009, 0.012), share(0.016, 0.02), 0.012 * radius
    pitch, depth = nose * np.pi / sectors, 0.1 * radius

    def hub_line(station: float, height: float = 0.0) -> Array:
        """A point at a height above the hub, whose line is a quarter of an ellipse."""
        sine, cosine = np.sin(station * np.pi / 2), np.cos(station * np.pi / 2)
        a, b = radius - nose, length - rim
        normal = np.array([b * cosine, a * sine])
        place = np.array([radius - a * cosine, length - b * sine])
        return place + np.multiply.outer(height, normal / np.linalg.norm(normal))

    def foot_line(station: float) -> Array:
        if station <= HEEL:
            return np.array([bore, length - (length + boss) * station / HEEL])
        along = (station - HEEL) / (1 - HEEL)
        return np.array([bore + (radius - bore) * along, -boss * (1 - along) ** 3])

    def vane_height(station: float) -> float:
        return inlet + (outlet - inlet) * station

    def place(points: Array, station: float) -> Array:
        height, across = points.T
        stretch = 1 + (vane_height(station) / outlet - 1) * (np.maximum(height, 0) / outlet) ** 2
        under = hub_line(station, -skin)
        deep = under + np.outer((-height - skin) / depth, foot_line(station) - under)
        r, z = np.where(height[:, None] < -skin, deep, hub_line(station, height * stretch)).T
        # The vane keeps its thickness, and the hub beside it takes up the growing pitch.
        beside = np.where(height < -skin, np.minimum((-height - skin) / depth, 1), 0)
        weight = beside + (1 - beside) * (across / pitch) ** 2
        angle = across * ((1 - weight) / r + weight / nose)
        return np.column_stack([r * np.cos(angle), -r * np.sin(angle), z])

    def cut_mesh(scale: float) -> Mesh:
        """A layer that follows the vane, its fillet and the hub's surface, on a block of hub."""

        def run(start: Corner, end: Corner, count: int, centre: Array | None = None) -> Array:
            edge = Edge(np.array(start), np.array(end), centre)
            return edge.points(2 * max(1, round(count / scale)))

        centre = np.array([fillet, vane + fillet])
        flank, root, toe = (fillet, vane), centre - fillet / 2**0.5, (0.0, vane + fillet)
        outer = [(outlet, 0.6 * vane), flank, root, toe, (0.0, pitch)]
        inner = [(outlet, 0.0), (fillet, 0.0), (-skin, 0.0), (-skin, toe[1]), (-skin, pitch)]
        pieces = list(enumerate([(3, None), (2, centre), (2, centre), (2, None)]))
        surface = np.vstack([*(run(*outer[i : i + 2], *how) for i, how in pieces), outer[-1]])
        runs = [run(*inner[i : i + 2], how[0]) for i, how in pieces]
        core, seam = np.vstack([*runs, inner[-1]]), np.vstack([*runs[2:], inner[-1]])
        layer = np.linspace(core, surface, 2 * max(1, round(1.4 / scale)) + 1)
        block = np.linspace(seam, seam - [depth, 0], 2 * round(5 / scale) + 1)
        return lattice_mesh([layer, block], "WHEEL")

    def mesh(scale: float, half: bool) -> Mesh:
        cut = cut_mesh(scale)
        return swept(cut if half else mirrored(cut), 5 * max(2, round(2.7 / scale)), place)

    stations = np.linspace(0, 1, 101)
    hub = [tuple(hub_line(station)) for station in stations]
    foot = [tuple(foot_line(station)) for station in stations]
    tips = [tuple(hub_line(station, vane_height(station))) for station in stations]
    return Rotor(
        mesh=mesh,
        disks=[Disk("WHEEL", polygon(hub + foot[::-1]), vanes=polygon(hub + tips[::-1]))],
        mean_stress=random.uniform(200, 260),
        sectors=sectors,
    )
