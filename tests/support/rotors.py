"""Small rotors of rectangles, solved by CalculiX."""

import numpy as np
import pyvista as pv

import gtpost
from support import models
from support.solver import run_ccx

# The nodes of each face, corners first, in the order of CalculiX's numbers.
_FACES = {
    8: [(0, 1), (1, 2), (2, 3), (3, 0)],
    20: [(0, 1, 2, 3), (4, 7, 6, 5), (0, 4, 5, 1), (1, 5, 6, 2), (2, 6, 7, 3), (3, 7, 4, 0)],
}
STATIC = "*STEP\n*STATIC"


def places(points):
    """r and z about the y axis."""
    return np.hypot(points[..., 0], points[..., 2]).round(5), points[..., 1].round(5)


def elements_of(grid):
    return grid.cell_connectivity.reshape(grid.n_cells, -1)


def faces(grid, where, cells=True):
    """The element and face numbers of the outer faces whose corners are all at `where(r, z)`."""
    rows, found = elements_of(grid), {}
    chosen = where(*places(grid.points))
    for number, corners in enumerate(_FACES[rows.shape[1]], 1):
        for element in np.flatnonzero(chosen[rows[:, corners]].all(axis=1) & cells):
            key = frozenset(rows[element, list(corners)])
            found[key] = None if key in found else (element + 1, number)
    return [each for each in found.values() if each]


def pressed(chosen, pressure):
    return [f"{element}, P{face}, {pressure:.8g}" for element, face in chosen]


def pulled(grid, radius, span, force):
    """The loads of blades that pull evenly on a rim."""
    rim = faces(grid, lambda r, z: (r == radius) & (z >= span[0]) & (z <= span[1]))
    return pressed(rim, -force / (2 * np.pi * radius * (span[1] - span[0])))


def in_contact(one, other):
    def surface(name, chosen):
        return [f"*SURFACE, NAME={name}", *(f"{element}, S{face}" for element, face in chosen)]

    return [
        *surface("ONE", one),
        *surface("OTHER", other),
        "*SURFACE INTERACTION, NAME=SEAT\n*SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=LINEAR\n1e6",
        "*CONTACT PAIR, INTERACTION=SEAT, TYPE=SURFACE TO SURFACE\nONE, OTHER",
    ]


def deck_of(grid, loads, more=(), held=(0,), sectors=None, law="", step=STATIC, speed=1.0):
    """A sector slides on its two sides. The `held` nodes do not move along the axis."""
    calculix, rows = models.sample_script("calculix"), elements_of(grid)
    points, sides = np.array(grid.points), []
    if sectors:
        angle = np.arctan2(points[:, 2], points[:, 0])
        on_sides = np.isclose(angle, 0) | np.isclose(angle, 2 * np.pi / sectors)
        sides = [
            "*TRANSFORM, NSET=NALL, TYPE=C\n0, 0, 0, 0, 1, 0",
            calculix.id_set("NSET", "SIDES", on_sides),
            "*BOUNDARY\nSIDES, 2, 2",
        ]
    mesh = calculix.Mesh(points[:, : 2 + bool(sectors)], rows, "C3D20R" if sectors else "CAX8R")
    along = 3 if sectors else 2
    return calculix.lines(
        mesh.cards(),
        f"*MATERIAL, NAME=STEEL\n*ELASTIC\n210000, 0.3\n*DENSITY\n7.85e-9\n{law}",
        "*SOLID SECTION, ELSET=EALL, MATERIAL=STEEL",
        *more,
        *sides,
        "*BOUNDARY",
        *(f"{node + 1}, {along}, {along}" for node in held),
        step,
        "*DLOAD",
        calculix.spin(speed * models.RPM),
        *loads,
        "*EL FILE, GLOBAL=YES" + ", OUTPUT=2D" * (not sectors),
        "S\n*END STEP",
    )


def solved(folder, grid, loads, **keys):
    """The grid with its elastic stress. It has no sets, and tells nothing of its loads."""
    assert b"*ERROR" not in run_ccx(folder, deck_of(grid, loads, **keys))
    block = (folder / "job.frd").read_text().rsplit(" -4  STRESS", 1)[1].split("\n -3")[0]
    grid = grid.copy()
    for line in (line for line in block.splitlines() if line.startswith(" -1")):
        values = [float(line[13 + 12 * k : 25 + 12 * k]) for k in range(6)]
        grid["stress"][int(line[3:13]) - 1] = values
    return grid


def apart(grid, where):
    """With the elements at `where(r, z)` as a body of their own, as if the two were tied."""
    chosen = where(*places(grid.cell_centers().points))
    return bodies(grid.extract_cells(~chosen), grid.extract_cells(chosen))


def bodies(*grids):
    whole = pv.merge(grids, merge_points=False)
    for name in set(whole.array_names) - {"stress", "temperature"}:
        (whole.point_data if name in whole.point_data else whole.cell_data).remove(name)
    return whole


def assessed(grid, blade_load=None, sectors=None, part=None, **changes):
    load = {"blade_load": None if blade_load is None else f"{blade_load} N"}
    return gtpost.run(models.case(grid, sectors, part=load | (part or {}), **changes))


def margins(assessment):
    return {zone: check.value for zone, check in models.checks(assessment, "burst_margin").items()}


def withholding(assessment, *ids):
    return [(d.id, d.subject) for d in assessment.doubts if d.withholds and d.id in ids]


def mm(*values):
    return [f"{value} mm" for value in values]
