"""Disks with a groove, a fillet, a neck or a ring of holes, meshed by gmsh for CalculiX."""

import re
from dataclasses import dataclass

import numpy as np
import pyvista as pv

from support import models

BORE, RIM, RPM = 60.0, 300.0, 5000.0


@dataclass(frozen=True)
class Disk:
    """`outline` has r, z and a fillet's radius for each corner. With `holes` it is a flat disk."""

    outline: tuple = ()
    # The notch's r and z, and its radius. The zone reaches one and a half times as far.
    notch: tuple = ()
    rim_stress: float = 100.0
    half: bool = True
    # Their number, and the disk's half thickness.
    holes: tuple = ()
    # How much cooler than the rim the bore is.
    cooler: float = 0.0


def grooved(radius, depth, half=15.0, r=220.0, both_faces=True, **more):
    """A U-groove in a flat disk."""
    width, root = 1.001 * radius, half - depth
    top = [(r + width + depth / 4, half, 0), (r + width, root, radius), (r - width, root, radius)]
    low = 0.0 if both_faces else -half
    outline = [(BORE, low, 0), (RIM, low, 0), (RIM, half, 0), *top]
    outline += [(r - width - depth / 4, half, 0), (BORE, half, 0)]
    return Disk(tuple(outline), (r, root, radius), half=both_faces, **more)


def filleted(radius, web=6.0, hub=30.0, r=150.0, **more):
    """A thin web on a thick hub."""
    outline = [(BORE, 0, 0), (RIM, 0, 0), (RIM, web, 0), (r, web, radius), (r, hub, 0)]
    return Disk((*outline, (BORE, hub, 0)), (r + radius, web, radius), **more)


def necked(radius, neck=4.0, half=14.0, r=240.0, **more):
    """A waist of one wide arc on each face."""
    slope = np.sqrt((half - neck) / radius)
    corner = neck - radius * (np.hypot(1, slope) - 1)
    reach = (half - corner) / slope
    outline = [(BORE, 0, 0), (RIM, 0, 0), (RIM, half, 0), (r + reach, half, 0), (r, corner, radius)]
    return Disk((*outline, (r - reach, half, 0), (BORE, half, 0)), (r, neck, 4.0), **more)


def drilled(radius, count, r=200.0, half=5.0, **more):
    return Disk((), (r, 0.0, radius), holes=(count, half), **more)


def _rounded(geo, outline):
    """The curves of a polygon whose corners are rounded."""
    corners, ends, curves = np.array(outline, dtype=float), [], []
    for k, (*place, radius) in enumerate(corners):
        ways = corners[[k - 1, (k + 1) % len(corners)], :2] - place
        ways /= np.linalg.norm(ways, axis=1, keepdims=True)
        angle = np.arccos(ways[0] @ ways[1]) / 2
        if not radius:
            ends.append([geo.addPoint(*place, 0)] * 2)
            continue
        ends.append([geo.addPoint(*(place + way * radius / np.tan(angle)), 0) for way in ways])
        centre = place + ways.sum(axis=0) * radius / np.sin(2 * angle)
        curves.append(geo.addCircleArc(ends[-1][0], geo.addPoint(*centre, 0), ends[-1][1]))
    return curves + [geo.addLine(ends[k - 1][1], ends[k][0]) for k in range(len(ends))]


def _half_pitch(geo, disk):
    (r, _, radius), angle = disk.notch, np.pi / disk.holes[0]
    line = [geo.addPoint(x, 0, 0) for x in (0, BORE, r - radius, r, r + radius, RIM)]
    inner, outer = (geo.addPoint(x * np.cos(angle), x * np.sin(angle), 0) for x in (BORE, RIM))
    top = geo.addPoint(r, radius, 0)
    arcs = [(line[2], line[3], top), (top, line[3], line[4])]
    arcs += [(line[5], line[0], outer), (inner, line[0], line[1])]
    sides = [line[1:3], line[4:6], (outer, inner)]
    return [geo.addCircleArc(*arc) for arc in arcs] + [geo.addLine(*side) for side in sides]


def _triangles(disk, fineness):
    """Six-node triangles, `fineness` of which span the notch's radius."""
    import gmsh

    gmsh.initialize(interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        geo, (r, z, radius) = gmsh.model.geo, disk.notch
        curves = _half_pitch(geo, disk) if disk.holes else _rounded(geo, disk.outline)
        geo.addPlaneSurface([geo.addCurveLoop(curves, reorient=True)])
        geo.synchronize()

        def size(_, __, x, y, *___):
            away = max(np.hypot(x - r, y - z) - radius * (1.0 if disk.holes else 0.5), 0)
            if disk.holes:
                # A side with no face at the hole's radius could be a cyclic one, not a mirror.
                away = min(away, abs(np.hypot(x, y) - r) + radius)
            return min(radius + 2 * away, 90) / fineness

        gmsh.model.mesh.setSizeCallback(size)
        gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
        gmsh.option.setNumber("Mesh.ElementOrder", 2)
        gmsh.model.mesh.generate(2)
        tags, places, _ = gmsh.model.mesh.getNodes()
        used, rows = np.unique(gmsh.model.mesh.getElementsByType(9)[1], return_inverse=True)
    finally:
        gmsh.finalize()
    points, rows = places.reshape(-1, 3)[np.argsort(tags)][used - 1, :2], rows.reshape(-1, 6)
    a, b = (points[rows[:, k]] - points[rows[:, 0]] for k in (1, 2))
    clockwise = a[:, 0] * b[:, 1] < a[:, 1] * b[:, 0]
    rows[clockwise] = rows[clockwise][:, [0, 2, 1, 5, 4, 3]]
    return points, rows


def mesh_of(disk, fineness):
    calculix, (points, rows) = models.sample_script("calculix"), _triangles(disk, fineness)
    if not disk.holes:
        return calculix.Mesh(np.column_stack([points, 0 * points[:, 0]]), rows, "CAX6")
    layers, count = 1 + (fineness > 3), len(points)
    levels = np.linspace(0, disk.holes[1], 2 * layers + 1)
    places = np.concatenate([np.insert(points * [1, -1], 1, y, axis=1) for y in levels])
    corners, sides = rows[:, :3], rows[:, 3:]
    wedge = np.hstack([corners, corners + 2 * count, sides, sides + 2 * count, corners + count])
    wedges = np.concatenate([wedge + 2 * count * k for k in range(layers)])
    used, wedges = np.unique(wedges, return_inverse=True)
    return calculix.Mesh(places[used], wedges.reshape(-1, 15), "C3D15")


def supports_and_pull(disk, mesh, rim_stress):
    """The cards of the boundary conditions, and the lines of `*DLOAD` for the rim."""
    calculix, (x, y, z) = models.sample_script("calculix"), mesh.points.T
    held = np.abs(y) < 1e-6 if disk.half else np.arange(len(y)) == 0
    cards, sides = [], np.zeros(len(y), dtype=bool)
    if disk.holes:
        angles = np.abs(np.arctan2(z, x))
        sides = (angles < 1e-7) | (angles > np.pi / disk.holes[0] - 1e-7)
        cards += [calculix.id_set("NSET", "SIDES", sides)]
        cards += ["*TRANSFORM, NSET=SIDES, TYPE=C\n0, 0, 0, 0, 1, 0\n*BOUNDARY\nSIDES, 2, 2"]
    # On the sides, the axial direction is the third.
    cards += ["*BOUNDARY", *(f"{node + 1}, {2 + sides[node]}" for node in np.flatnonzero(held))]
    on_rim = (np.hypot(x, z) > RIM - 1e-4)[mesh.elements[:, :3]]
    faces = np.argwhere(on_rim & np.roll(on_rim, -1, axis=1))
    first = 3 if disk.holes else 1
    return cards, [f"{e + 1}, P{first + k}, {-rim_stress:.6g}" for e, k in faces]


def tensors_in(path, name="STRESS"):
    """(sets, nodes, 6), from an .frd file."""
    blocks = re.findall(rb"(?s) -4  " + name.encode() + rb".*?\n -3", path.read_bytes())
    row = rb"\n -1.{10}" + rb"(.{12})" * 6
    return np.array([re.findall(row, block) for block in blocks], dtype=float)


def output_cards(disk, names="S"):
    return f"*EL FILE{', OUTPUT=2D' * (not disk.holes)}, FREQUENCY=999\n{names}\n*END STEP"


def grid_of(mesh, stress, temperature):
    kind = models.CELL_TYPES["tri6" if mesh.kind == "CAX6" else "wedge15"]
    cells = np.insert(mesh.elements, 0, mesh.elements.shape[1], axis=1).ravel()
    grid = pv.UnstructuredGrid(cells, np.full(len(mesh.elements), kind), mesh.points)
    grid["stress"], grid["temperature"] = stress, temperature + np.zeros(len(stress))
    return grid


def case_of(disk, grid, **changes):
    """A case with the zone `notch`."""
    (r, z, radius), holes = disk.notch, disk.holes
    reach = radius * (2.5 if holes else 1.5)
    spans = {"r": (r - reach, r + reach), "z": (z - reach, z + reach)}
    spans = {key: [f"{end} mm" for end in span] for key, span in spans.items()}
    case = models.case(
        grid,
        2 * holes[0] if holes else None,
        part={"nominal_speed": f"{RPM} rpm"},
        model={"symmetry_plane": "0 mm"} if disk.half else {},
        zones={"notch": {"kind": "fillet", **spans}},
    )
    return models.merged(case, changes)
