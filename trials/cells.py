"""Writes a solution as solvers do that keep only one stress for each cell."""

from pathlib import Path

import numpy as np

from trials.mesh import Mesh
from trials.outline import Array

# By the count of nodes: meshio's names for the element and for its corners alone, and the shape
# functions of a corner and of a midside node at its centre.
ELEMENTS = {6: ("triangle6", "triangle", -1 / 9, 4 / 9), 8: ("quad8", "quad", -1 / 4, 1 / 2)}
SHAPES = ("quadratic", "linear")


def file_name(shape: str, warm: bool) -> str:
    return f"{shape}_{'warm' if warm else 'cold'}.vtu"


def write(path: Path, mesh: Mesh, stress: Array, temperature: Array, shape: str) -> None:
    """Write a section with the stress at each cell's centre, and the temperature at its nodes."""
    import meshio

    blocks, centres, linear = [], [], shape == "linear"
    for count in sorted({len(element.nodes) for element in mesh.elements}):
        nodes = np.array([each.nodes for each in mesh.elements if len(each.nodes) == count])
        quadratic, corners, *weights = ELEMENTS[count]
        centres.append(np.repeat(weights, count // 2) @ stress[nodes])
        blocks.append((corners, nodes[:, : count // 2]) if linear else (quadratic, nodes))
    used = np.unique(np.concatenate([nodes.ravel() for _, nodes in blocks]))
    meshio.Mesh(
        np.pad(mesh.points[used], [(0, 0), (0, 1)]),
        [(name, np.searchsorted(used, nodes)) for name, nodes in blocks],
        point_data={"temperature": temperature[used]},
        cell_data={"stress": centres},
    ).write(path)
