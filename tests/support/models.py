"""Meshes of disks with closed-form stress, and cases on them."""

import copy
import json
import tomllib
from importlib import import_module
from itertools import permutations, product
from pathlib import Path
from string import ascii_lowercase

import numpy as np
import pytest
import pyvista as pv
from vtkmodules.vtkCommonDataModel import vtkGenericCell

import gtpost

ROOT = Path(__file__).parents[2]
STEEL = tomllib.loads((ROOT / "configs/illustrative_steel.toml").read_text(encoding="utf-8"))
BORE, RIM, RPM = 50.0, 250.0, 9000.0
RHO_OMEGA2 = 7.85e-9 * (RPM * np.pi / 30) ** 2
# Timoshenko and Goodier's free ring in plane stress, with ν = 0.3; σu is 880 MPa at 20 °C.
BORE_STRESS = RHO_OMEGA2 * (3.3 * RIM**2 + 0.7 * BORE**2) / 4
RING_BURST = np.sqrt(880 / (RHO_OMEGA2 * (BORE**2 + BORE * RIM + RIM**2) / 3))

CELL_TYPES = {
    **{"tri3": 5, "tri6": 22, "quad4": 9, "quad8": 23, "quad9": 28},
    **{"tet4": 10, "tet10": 24, "wedge6": 13, "wedge15": 26, "wedge18": 32},
    **{"pyramid5": 14, "pyramid13": 27, "hex8": 12, "hex20": 25, "hex27": 29},
}
PLANE, SOLID = list(CELL_TYPES)[:5], list(CELL_TYPES)[5:]


def solver_file(name):
    """A real solver file from beside the checkout. Licences keep these out of the project."""
    path = ROOT.parent / "shared" / "results" / name
    if not path.exists():
        pytest.skip(f"the real solver file {name} is not beside this checkout")
    return path


def sample_script(name):
    """The module that makes one of the sample models."""
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(ROOT / "sample_models")
        return import_module(name)


def _natural_nodes(kind):
    """VTK's own parametric coordinates, so that node order does not come from gtpost."""
    cell = vtkGenericCell()
    cell.SetCellType(CELL_TYPES[kind])
    nodes = np.array(cell.GetParametricCoords()).reshape(-1, 3)[: int(kind.lstrip(ascii_lowercase))]
    if kind.startswith("pyramid"):
        corners = np.array([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1)], dtype=float)
        edges = [(0, 1), (1, 2), (2, 3), (3, 0), (0, 4), (1, 4), (2, 4), (3, 4)]
        nodes = np.vstack([corners, corners[edges].mean(axis=1)])[: len(nodes)]
    return nodes


def _in_unit_cell(kind):
    """Elements that fill the unit square or cube, as (elements, nodes, 3) coordinates."""
    nodes, x, y, z = _natural_nodes(kind), *np.eye(3)
    frames = [(0 * x, [x, y, z])]
    if kind.startswith(("tri", "wedge")):
        frames = [(0 * x, [x, x + y, z]), (0 * x, [x + y, y, z])]
    elif kind.startswith("tet"):
        frames = [(0 * x, np.cumsum(order, axis=0)) for order in permutations([x, y, z])]
    elif kind.startswith("pyramid"):
        bases = [
            (side * c, a, b) for a, b, c in ((x, y, z), (y, z, x), (z, x, y)) for side in (0, 1)
        ]
        frames = [(start, [a, b, 0.5 - start]) for start, a, b in bases]
    return np.array([start + nodes @ np.array(axes) for start, axes in frames])


def lattice(kind, counts, place, keep=None):
    """A grid on the unit square or cube, mapped by `place(u, v, w)`. `keep` chooses by centre."""
    counts = np.array([*counts, 1][:3])
    cells = np.array(list(product(*map(range, counts))))
    if keep:
        cells = cells[keep(*((cells + 0.5) / counts).T)]
    natural = ((cells[:, None, None] + _in_unit_cell(kind)) / counts).reshape(-1, 3)
    places = np.column_stack(np.broadcast_arrays(*place(*natural.T)))
    _, first, nodes = np.unique(
        places.round(6) + 0.0, axis=0, return_index=True, return_inverse=True
    )
    rows = nodes.reshape(-1, _in_unit_cell(kind).shape[1])
    cell_array = np.column_stack([np.full(len(rows), rows.shape[1]), rows]).ravel()
    return pv.UnstructuredGrid(cell_array, np.full(len(rows), CELL_TYPES[kind]), places[first])


def ring_stress(r, a=BORE, b=RIM):
    """Radial and hoop stress of the free ring."""
    hole = (a * b / np.maximum(r, 1e-9)) ** 2
    radial = 3.3 / 8 * RHO_OMEGA2 * (a**2 + b**2 - hole - r**2)
    return radial, 3.3 / 8 * RHO_OMEGA2 * (a**2 + b**2 + hole - 1.9 / 3.3 * r**2)


def with_ring_stress(grid, a=BORE, b=RIM, temperature=20.0):
    """The closed form about the y axis, on a plane or a solid grid."""
    x, _, z = grid.points.T
    radial, hoop = ring_stress(np.hypot(x, z), a, b)
    cos, sin = np.cos(np.arctan2(z, x)), np.sin(np.arctan2(z, x))
    zero, shear = np.zeros_like(x), (radial - hoop) * sin * cos
    normal = radial * cos**2 + hoop * sin**2, zero, radial * sin**2 + hoop * cos**2
    grid.point_data["stress"] = np.column_stack([*normal, zero, zero, shear])
    grid.point_data["temperature"] = temperature + zero
    return grid


def disk(kind="quad8", counts=(20, 2), thickness=lambda r: 20.0, a=BORE, b=RIM, shift=0.0):
    def place(u, v, _):
        r = a + (b - a) * u
        return r, shift + (v - 0.5) * thickness(r), 0.0

    return with_ring_stress(lattice(kind, counts, place), a, b)


def sector(
    kind="hex20",
    sectors=12,
    counts=(16, 2, 4),
    twist=0.0,
    a=BORE,
    thickness=lambda r: 20.0,
    keep=None,
):
    """`twist` bends the sides: by that many radians along the radius, and along the axis."""

    def place(u, v, w):
        r, angle = a + (RIM - a) * u, 2 * np.pi * w / sectors + twist * (u**2 + v)
        return r * np.cos(angle), (v - 0.5) * thickness(r), r * np.sin(angle)

    return with_ring_stress(lattice(kind, counts, place, keep), a)


def merged(base, changes):
    """`base` with nested changes; None removes a key."""
    result = dict(base)
    for key, value in changes.items():
        if value is None:
            result.pop(key, None)
        elif isinstance(value, dict) and isinstance(result.get(key), dict):
            result[key] = merged(result[key], value)
        else:
            result[key] = value
    return result


def source(given):
    return {"file": str(given)} if isinstance(given, str | Path) else {"data": given}


def case(results, sectors=None, **changes):
    """A whole case for a grid or a file, which passes on the plain ring."""
    geometry = {"geometry": "3d", "sectors": sectors} if sectors else {"geometry": "axisymmetric"}
    units = {"length": "mm", "stress": "MPa", "temperature": "degC"}
    base = {
        "model": {**geometry, "axis": "y", "units": units},
        "part": {
            "kind": "disk",
            "material": copy.deepcopy(STEEL),
            "nominal_speed": f"{RPM} rpm",
            "trip_speed": f"{1.1 * RPM} rpm",
            "blade_load": "0 N",
            "service_life": "100000 h",
            "initial_crack": "0.5 mm",
        },
        "mechanical": source(results),
        "cycles": {"spin": {"modes": ["rest", "mechanical"], "count": 1000, "duration": "20 h"}},
    }
    return merged(base, changes)


def write_toml(path, table):
    def text(value):
        if isinstance(value, dict):
            return "{ " + ", ".join(f"{text(k)} = {text(v)}" for k, v in value.items()) + " }"
        if isinstance(value, list):
            return "[" + ", ".join(map(text, value)) + "]"
        return json.dumps(value, ensure_ascii=False)

    path.write_text("".join(f"{k} = {text(v)}\n" for k, v in table.items()), encoding="utf-8")
    return path


def checks(assessment, check_id):
    return {check.zone: check for check in assessment.checks if check.id == check_id}


def value(assessment, check_id):
    return assessment.governing(check_id).value


def warned(assessment, *words):
    return any(all(word in warning for word in words) for warning in assessment.warnings)


def bar(states, temperature=20.0, component=2, **changes):
    """A case of one node with no mesh. `states` has each mode's stress, in one component (hoop)
    or in all six. Every mode runs at nominal speed, the first is steady, and one cycle passes
    through rest and all of them.
    """

    def data(stress):
        tensor = np.eye(6)[component] * stress if np.isscalar(stress) else stress
        return gtpost.from_arrays([[100.0, 0.0]], None, [tensor], [temperature])

    modes = {
        name: {"data": data(stress), "speed": f"{RPM} rpm", "steady": not number}
        for number, (name, stress) in enumerate(states.items())
    }
    cycles = {"spin": {"modes": ["rest", *states]}}
    base = case(data(next(iter(states.values()))), modes=modes, cycles=cycles)
    return merged(base, changes)


def field(case, name):
    """At the first node."""
    return gtpost.run(case).fields[name][0]
