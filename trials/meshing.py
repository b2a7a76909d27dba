"""Meshes plane outlines with gmsh."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from trials.mesh import Element, Mesh, anticlockwise
from trials.outline import Array, Corner, Edge, edges

ARC_PER_ELEMENT = math.radians(24)
GROWTH = 0.6


@dataclass(frozen=True)
class Face:
    """Faces of one body share the nodes of the edges that they have in common."""

    part: str
    corners: Sequence[Corner]
    body: str = ""


def _divisions(edge: Edge, size: float, scale: float) -> int | None:
    """The elements along a fillet or a short line. Other lines follow the field of sizes."""
    if edge.centre is not None:
        return math.ceil(max(abs(edge.turn) / ARC_PER_ELEMENT, edge.length / size) / scale)
    if edge.length < size:
        return math.ceil(1.7 / scale)
    return None


def plane_mesh(faces: Sequence[Face], size: float, scale: float, at_notch: float = 1.0) -> Mesh:
    """Mostly quadrilaterals, of `size` away from details. `scale` multiplies every size.

    `at_notch` is a further factor at the fillets that are shorter than `size`.
    """
    import gmsh  # Late, so that solved rotors can be scored without it.

    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        geo = gmsh.model.geo
        points: dict[tuple, int] = {}
        curves: dict[tuple[int, int], int] = {}
        details = [(0.0, 0.0, size * scale)]

        def point(body: str, place: Array) -> int:
            key = (body, *np.round(place, 6))
            if key not in points:
                points[key] = geo.addPoint(*place, 0)
            return points[key]

        def curve(body: str, edge: Edge) -> int:
            start, end = point(body, edge.start), point(body, edge.end)
            if (end, start) in curves:
                return -curves[end, start]
            if edge.centre is None:
                tag = geo.addLine(start, end)
            else:
                tag = geo.addCircleArc(start, geo.addPoint(*edge.centre, 0), end)
            is_notch = edge.centre is not None and edge.length < size
            own_scale = scale * at_notch if is_notch else scale
            if count := _divisions(edge, size, own_scale):
                geo.mesh.setTransfiniteCurve(tag, count + 1)
                # A sliver of a line beside a fillet should not refine all around it.
                local = max(edge.length / count, 0.2 * size * own_scale)
                details.extend((*place, local) for place in [*edge.points(3), edge.end])
            curves[start, end] = tag
            return tag

        surfaces = []
        for face in faces:
            loop = [curve(face.body or face.part, edge) for edge in edges(face.corners)]
            surfaces.append(geo.addPlaneSurface([geo.addCurveLoop(loop)]))
        geo.synchronize()
        detail_x, detail_y, detail_size = np.array(details).T

        def size_at(_dim: int, _tag: int, x: float, y: float, _z: float, _size: float) -> float:
            graded = detail_size + GROWTH * np.hypot(detail_x - x, detail_y - y)
            return min(size * scale, float(graded.min()))

        gmsh.model.mesh.setSizeCallback(size_at)
        options = {
            "MeshSizeExtendFromBoundary": 0,
            "LcIntegrationPrecision": 1e-3,
            "RecombineAll": 1,
            "Algorithm": 8,
            "RecombinationAlgorithm": 1,
            "Smoothing": 5,
            "ElementOrder": 2,
            "SecondOrderIncomplete": 1,
        }
        for name, value in options.items():
            gmsh.option.setNumber(f"Mesh.{name}", value)
        gmsh.model.mesh.generate(2)
        tags, coordinates, _ = gmsh.model.mesh.getNodes()
        cells = []
        for face, surface in zip(faces, surfaces, strict=True):
            _, numbers, nodes = gmsh.model.mesh.getElements(2, surface)
            if not numbers:
                raise RuntimeError(f"gmsh could not mesh {face.part}")
            for block, block_nodes in zip(numbers, nodes, strict=True):
                cells += [(row, face) for row in block_nodes.reshape(len(block), -1)]
    finally:
        gmsh.finalize()
    used = np.unique(np.concatenate([row for row, _ in cells]))
    order = np.argsort(tags)
    places = coordinates.reshape(-1, 3)[order[np.searchsorted(tags[order], used)], :2]
    elements = []
    for row, face in cells:
        nodes = anticlockwise(tuple(np.searchsorted(used, row).tolist()), places)
        elements.append(Element(nodes, face.part, face.body or face.part))
    return Mesh(places, elements)
