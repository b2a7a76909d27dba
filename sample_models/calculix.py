"""What the sample models share: writing CalculiX decks for quadratic meshes, and solving them."""

import gzip
import re
import subprocess
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

HERE = Path(__file__).parent

# Units: mm, N, MPa, tonne, s, °C. The elastic constants match configs/illustrative_steel.toml.
STEEL = """*MATERIAL, NAME=STEEL
*ELASTIC
210000, 0.3, 20
170000, 0.3, 600
*DENSITY
7.85e-9
*EXPANSION, ZERO=20
1.2e-5
*CONDUCTIVITY
32
*SPECIFIC HEAT
5.5e8
"""


@dataclass
class Mesh:
    """Rows of `elements` index `points`, in CalculiX's order. Ids are the indices plus one."""

    points: NDArray[np.float64]
    elements: NDArray[np.int64]
    kind: str

    def cards(self) -> str:
        nodes = (f"{i}, " + ", ".join(f"{x:.6f}" for x in p) for i, p in enumerate(self.points, 1))
        rows = [[i, *(row + 1)] for i, row in enumerate(self.elements, 1)]
        # A line takes at most 16 entries.
        elements = (
            ",\n".join(_joined(row[k : k + 16]) for k in range(0, len(row), 16)) for row in rows
        )
        return lines(
            "*NODE, NSET=NALL", *nodes, f"*ELEMENT, TYPE={self.kind}, ELSET=EALL", *elements
        )


def _joined(values: Iterable[object]) -> str:
    return ", ".join(map(str, values))


def lines(*parts: str) -> str:
    return "".join(part.rstrip("\n") + "\n" for part in parts if part)


def id_set(card: str, name: str, chosen: NDArray[np.bool_]) -> str:
    ids = np.flatnonzero(chosen) + 1
    rows = (_joined(ids[k : k + 16]) for k in range(0, len(ids), 16))
    return lines(f"*{card}, {card}={name}", *rows)


def quad8_patch(lattice: NDArray[np.float64]) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
    """Eight-node elements on a (2m + 1, 2n + 1, 2) lattice of points."""
    index = np.arange(lattice[..., 0].size).reshape(lattice.shape[:2])
    steps = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1)]
    rows, columns = index.shape
    elements = [index[i : rows - 2 + i : 2, j : columns - 2 + j : 2].ravel() for i, j in steps]
    return lattice.reshape(-1, lattice.shape[-1]), np.column_stack(elements)


def merged(patches: list[tuple[NDArray[np.float64], NDArray[np.int64]]], kind: str) -> Mesh:
    """Joins patches at their common points, and drops points that no element uses."""
    places = np.concatenate([points[elements] for points, elements in patches])
    flat = places.reshape(-1, places.shape[-1]).round(5) + 0.0
    points, elements = np.unique(flat, axis=0, return_inverse=True)
    return Mesh(points, elements.reshape(places.shape[:2]), kind)


def spin(rpm: float) -> str:
    return f"EALL, CENTRIF, {(rpm * np.pi / 30) ** 2:.9g}, 0, 0, 0, 0, 1, 0"


def temperatures(values: Iterable[float]) -> str:
    return lines("*TEMPERATURE", *(f"{i}, {value:.2f}" for i, value in enumerate(values, 1)))


def static_step(*loads: str, plane: bool = True) -> str:
    output = ", OUTPUT=2D" if plane else ""
    files = (f"*NODE FILE{output}", "NT", f"*EL FILE{output}", "S, NOE")
    return lines("*STEP", "*STATIC", *loads, *files, "*END STEP")


def solve(deck: str) -> bytes:
    """The .frd file of a deck, without the header lines that name the day and the machine."""
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "job.inp").write_text(deck)
        done = subprocess.run(["ccx", "job"], cwd=folder, capture_output=True, text=True)
        if done.returncode or "*ERROR" in done.stdout:
            raise RuntimeError(f"CalculiX failed:\n{done.stdout[-2000:]}")
        frd = (Path(folder) / "job.frd").read_bytes()
    return re.sub(rb"(?m)^    1U(USER|DATE|TIME|HOST|COMPILETIME|DIR|DBN).*\n", b"", frd)


def nodal_temperatures(deck: str) -> list[NDArray[np.float64]]:
    """The temperatures at the end of each step of a heat-transfer deck."""
    blocks = re.findall(rb"(?s) -4  NDTEMP.*?\n -3", solve(deck))
    return [np.array(re.findall(rb"\n -1.{10}(.{12})", block), dtype=float) for block in blocks]


def save(name: str, model: str, deck: str) -> None:
    """Writes the solution, and the part of the deck that has the mesh and its sets, gzipped."""
    for suffix, content in (("frd", solve(deck)), ("inp", model.encode())):
        (HERE / f"{name}.{suffix}.gz").write_bytes(gzip.compress(content, mtime=0))
