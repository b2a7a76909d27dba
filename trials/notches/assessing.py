"""Gives a solved notch to gtpost, in a steel that just fails at the true peak."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyvista as pv

import gtpost
from gtpost.geometry.frame import Frame
from gtpost.geometry.sectors import sector_count
from gtpost.readers.formats import open_data
from gtpost.readers.result import SetFacts
from trials.notches.shapes import Notch
from trials.notches.solving import CELLS, Meshing, Solution

FORMS = ("nodal", "cell", "copied")
_FILLET_MARGIN = 1.2
_OF_THE_MESH = ("coarse_mesh", "not_extrapolated", "singularity")


class Assessed(NamedTuple):
    # Tresca's stress at the notch.
    stress: float
    # None where gtpost takes the node for singular.
    estimate: float | None
    # Whether the notch's check fails, or a doubt of the mesh withholds its PASS.
    caught: bool


def assessed(
    notch: Notch, meshing: Meshing, solution: Solution, form: str, true_stress: float
) -> Assessed:
    cells = {CELLS[meshing.element].vtk_type: solution.cells}
    grid = pv.UnstructuredGrid(cells, solution.points)
    grid.point_data["temperature"] = np.full(grid.n_points, 20.0)
    if form == "cell":
        grid.cell_data["stress"] = solution.by_cell
    else:
        grid.point_data["stress"] = getattr(solution, form)
    data = open_data(grid)
    if form == "copied":
        data = replace(data, read_facts=lambda _: SetFacts(extrapolated=False))
    strength = 0.9999 * _FILLET_MARGIN * true_stress
    model = {
        "geometry": "3d" if meshing.solid else "axisymmetric",
        "axis": "y",
        "units": {"length": "mm", "stress": "MPa", "temperature": "degC"},
    }
    if meshing.solid:
        # The slab stands for a sector so far from the axis that its sides are parallel.
        frame = Frame.about(data.mesh, np.zeros(3), np.array([0.0, 1.0, 0.0]), False)
        model["sectors"] = round(sector_count(data.mesh, frame, np.ones(grid.n_cells, dtype=bool)))
    if notch.pull[1] is None:
        model["symmetry_plane"] = "0 mm"
    r, z = notch.centre
    near = {"r": f"{r} mm", "z": f"{z} mm", "within": f"{notch.reach} mm"}
    steel = {"name": "Steel", "class": "pearlitic_steel", "yield_strength": f"{strength} MPa"}
    assessment = gtpost.run(
        {
            "model": model,
            "part": {"kind": "disk", "material": steel, "nominal_speed": "3000 rpm"},
            "mechanical": {"data": data},
            "zones": {"notch": {"kind": "fillet", "near": near}},
        }
    )
    (check,) = (c for c in assessment.checks if (c.id, c.zone) == ("yield_margin", "notch"))
    withheld = any(
        doubt.id in _OF_THE_MESH and doubt.withholds and "in notch" in doubt.outcome
        for doubt in assessment.doubts
    )
    return Assessed(strength / check.value, check.stress_error, withheld or check.status == "fail")
