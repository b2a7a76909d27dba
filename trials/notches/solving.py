"""Meshes a notch with gmsh and solves it with CalculiX."""

import math
import os
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from trials.notches.shapes import INNER, Notch

Array = NDArray[np.float64]


class Cell(NamedTuple):
    vtk_type: int
    corners: int
    # gmsh's nodes in the order of CalculiX and VTK.
    order: tuple[int, ...]


_BRICK20 = (*range(8), 8, 11, 13, 9, 16, 18, 19, 17, 10, 12, 14, 15)
# By the end of the element's name in CalculiX: "3" is CAX3 or CPE3.
CELLS = {
    "3": Cell(5, 3, (0, 1, 2)),
    "4": Cell(9, 4, (0, 1, 2, 3)),
    "6": Cell(22, 3, tuple(range(6))),
    "8": Cell(23, 4, tuple(range(8))),
    "8R": Cell(23, 4, tuple(range(8))),
    "C3D4": Cell(10, 4, (0, 1, 2, 3)),
    "C3D10": Cell(24, 4, (*range(8), 9, 8)),
    "C3D8": Cell(12, 8, tuple(range(8))),
    "C3D20R": Cell(25, 8, _BRICK20),
}


@dataclass(frozen=True)
class Meshing:
    element: str
    # Elements along a quarter circle of the notch.
    divisions: int
    # By how much the size of elements grows for each unit of distance from the notch.
    growth: float

    @property
    def solid(self) -> bool:
        return self.element.startswith("C3D")

    @property
    def quadratic(self) -> bool:
        cell = CELLS[self.element]
        return len(cell.order) > cell.corners


@dataclass(frozen=True, eq=False)
class Solution:
    points: Array
    cells: NDArray[np.int64]
    # Six components at each node as CalculiX averages them, and as the mean of each cell.
    nodal: Array
    by_cell: Array
    # At each node, the mean over its elements of the nearest integration point.
    copied: Array


def mesh_of(notch: Notch, meshing: Meshing) -> tuple[Array, NDArray[np.int64]]:
    """Return the points and cells. A solid mesh is a slab, two of the notch's elements thick."""
    import gmsh

    cell, size = CELLS[meshing.element], notch.radius * math.pi / 2 / meshing.divisions
    boxes = cell.vtk_type in (9, 23, 12, 25)
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        geo = gmsh.model.geo
        tags = [geo.addPoint(*place, 0) for place, _ in notch.outline]
        curves = [
            geo.addCircleArc(start, geo.addPoint(*centre, 0), end)
            if centre
            else geo.addLine(start, end)
            for start, end, (_, centre) in zip(
                tags, tags[1:] + tags[:1], notch.outline, strict=True
            )
        ]
        face = geo.addPlaneSurface([geo.addCurveLoop(curves)])
        if meshing.solid:
            geo.extrude([(2, face)], 0, 0, 2 * size, [2] if boxes else [], recombine=boxes)
        geo.synchronize()

        def size_at(_dim: int, _tag: int, x: float, y: float, _z: float, _size: float) -> float:
            away = abs(math.dist((x, y), notch.centre) - notch.radius)
            return min(1.001 * size + meshing.growth * away, notch.ligament * meshing.growth * 1.5)

        gmsh.model.mesh.setSizeCallback(size_at)
        options = {
            "MeshSizeExtendFromBoundary": 0,
            "MinimumCirclePoints": 3,
            "LcIntegrationPrecision": 1e-4,
            "RecombineAll": boxes,
            "ElementOrder": 1 + meshing.quadratic,
            "SecondOrderIncomplete": 1,
        }
        for name, value in options.items():
            gmsh.option.setNumber(f"Mesh.{name}", value)
        gmsh.model.mesh.generate(2 + meshing.solid)
        node_tags, coordinates, _ = gmsh.model.mesh.getNodes()
        types, _, nodes = gmsh.model.mesh.getElements(2 + meshing.solid)
    finally:
        gmsh.finalize()
    if len(types) != 1:
        raise RuntimeError("gmsh left triangles among the quadrilaterals")
    used, cells = np.unique(nodes[0], return_inverse=True)
    order = np.argsort(node_tags)
    points = coordinates.reshape(-1, 3)[order[np.searchsorted(node_tags[order], used)]]
    return points, cells.reshape(-1, len(cell.order))[:, cell.order]


def _deck(notch: Notch, element: str, points: Array, cells: NDArray[np.int64]) -> str:
    lines = ["*NODE"]
    lines += [f"{n},{x:.10g},{y:.10g},{z:.10g}" for n, (x, y, z) in enumerate(points.round(9), 1)]
    lines.append(f"*ELEMENT,TYPE={element},ELSET=ALL")
    for number, row in enumerate(cells + 1, 1):
        entries = [str(each) for each in (number, *row)]
        lines.append(",\n".join(",".join(entries[k : k + 15]) for k in range(0, len(entries), 15)))
    lines += ["*MATERIAL,NAME=STEEL", "*ELASTIC", "200000,0.3"]
    lines += ["*SOLID SECTION,ELSET=ALL,MATERIAL=STEEL", "*STEP", "*STATIC", "*BOUNDARY"]
    x, y, z = points.T
    inner, outer = np.isclose(x, INNER), np.isclose(x, notch.outer)
    held = [(inner, 1, 0.0), (outer, 1, notch.pull[0])]
    if notch.pull[1] is None:
        held.append((np.isclose(y, 0), 2, 0.0))
    else:
        held += [(inner, 2, 0.0), (outer, 2, notch.pull[1])]
    if z.any():
        held.append((np.isclose(z, 0) | np.isclose(z, z.max()), 3, 0.0))
    for nodes, way, value in held:
        lines += [f"{n},{way},{way},{value:.8g}" for n in np.flatnonzero(nodes) + 1]
    lines += ["*EL FILE", "S", "*EL PRINT,ELSET=ALL", "S,COORD", "*END STEP", ""]
    return "\n".join(lines)


def solve(notch: Notch, meshing: Meshing, plane_strain: bool = False) -> Solution:
    """Return the solution: axisymmetric about y, or in plane strain, as a solid mesh always is."""
    points, cells = mesh_of(notch, meshing)
    prefix = "" if meshing.solid else "CPE" if plane_strain else "CAX"
    with tempfile.TemporaryDirectory() as folder:
        job = Path(folder, "notch")
        job.with_suffix(".inp").write_text(_deck(notch, prefix + meshing.element, points, cells))
        printed = subprocess.run(
            ["ccx", job.name],
            cwd=folder,
            env=os.environ | {"OMP_NUM_THREADS": "1"},
            capture_output=True,
            text=True,
            timeout=600,
        ).stdout
        if "Job finished" not in printed or "*ERROR" in printed:
            raise RuntimeError(f"CalculiX stopped: {' '.join(printed.split())[-200:]}")
        frd, dat = (job.with_suffix(suffix).read_text() for suffix in (".frd", ".dat"))
    nodal = np.zeros((len(points), 6))
    for line in frd.partition(" -4  STRESS")[2].partition("\n -3")[0].splitlines():
        if line.startswith(" -1"):
            nodal[int(line[3:13]) - 1] = [float(line[k : k + 12]) for k in range(13, 85, 12)]
    rows = [line.split() for line in dat.splitlines() if line.strip()[:1].isdigit()]
    stress, places = (
        np.array([row[2:] for row in rows if len(row) == width], dtype=float).reshape(
            len(cells), -1, width - 2
        )
        for width in (8, 5)
    )
    stress = stress[..., [0, 1, 2, 3, 5, 4]]
    if not meshing.solid:
        stress[..., 4:] = nodal[:, 4:] = 0.0
    return Solution(
        points, cells, nodal, stress.mean(axis=1), _copied(points, cells, stress, places, meshing)
    )


def _copied(
    points: Array, cells: NDArray[np.int64], stress: Array, places: Array, meshing: Meshing
) -> Array:
    """Return the averages at corners, and NaN at midside nodes, as ANSYS has none there."""
    corners = cells[:, : CELLS[meshing.element].corners]
    gaps = np.linalg.norm(points[corners][:, :, None] - places[:, None], axis=3)
    nearest = np.take_along_axis(stress, gaps.argmin(axis=2)[..., None], axis=1)
    sums, counts = np.zeros((len(points), 6)), np.bincount(corners.ravel(), None, len(points))
    np.add.at(sums, corners, nearest)
    return sums / np.where(counts > 0, counts, np.nan)[:, None]
