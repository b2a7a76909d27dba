"""What every reader returns: a mesh and its steps, in the file's own units and axes."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

import numpy as np

from gtpost.mesh import Floats, Mesh

Location = Literal["node", "element", "element_node"]


@dataclass(frozen=True, eq=False)
class Field:
    """Values with a column a component, and NaN wherever the file gives none.

    There is a row for each node, for each element, or (`element_node`) for each entry of the
    mesh's connectivity. Readers do not average: the model does, by one rule for all formats.
    """

    values: Floats
    location: Location = "node"
    # The names of the columns, where the file or its format defines them.
    components: tuple[str, ...] = ()
    # The unit, where the file states one.
    unit: str | None = None
    # Where `values` were extrapolated from integration points: the value at the nearest point.
    at_points: Floats | None = None

    def with_columns(self, columns: list[int]) -> "Field":
        if columns == list(range(self.values.shape[1])):
            return self
        return replace(
            self,
            values=self.values[:, columns],
            components=tuple(self.components[i] for i in columns) if self.components else (),
            at_points=None if self.at_points is None else self.at_points[:, columns],
        )


Fields = Mapping[str, Field]


@dataclass(frozen=True)
class Hints:
    """What a file says about its own model. None is silence."""

    # False for plane stress and plane strain elements.
    axisymmetric: bool | None = None
    sectors: int | None = None
    # The angular velocity about x, y and z in each step, in rad/s.
    spin: tuple[tuple[float, float, float], ...] | None = None
    length_unit: str | None = None
    # False for a listing with no coordinates, whose nodes then all lie at the origin.
    placed: bool = True
    # False for a listing that says it is in another coordinate system.
    cartesian: bool = True
    # Whether the solver itself lists this file's element values averaged at nodes.
    listed_averaged: bool = False

    def speed(self, step: int) -> float:
        """In rad/s; 0 where the file records none."""
        return float(np.linalg.norm(self.spin[step])) if self.spin else 0.0


@dataclass(frozen=True, eq=False)
class ResultFile:
    """A solver's results. A step is read only when `read_step`, counting from 0, asks for it."""

    name: str
    mesh: Mesh
    step_count: int
    read_step: Callable[[int], Fields]
    # Every file that the results come from, for the record of input hashes.
    paths: tuple[Path, ...] = ()
    hints: Hints = Hints()
    # What the user must be told of how the file was read.
    notes: tuple[str, ...] = ()
