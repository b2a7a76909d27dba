"""Solves each seeded notch on several meshes, and compares each with a refined one."""

import pickle
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np

from trials.notches.assessing import FORMS, assessed
from trials.notches.shapes import notch_of
from trials.notches.solving import Meshing, Solution, solve

_PLANE = ("3", "4", "6", "8", "8R")
_SOLID = ("C3D4", "C3D10", "C3D8", "C3D20R")
_ATTEMPTS = 40
# Quadratic elements along a quarter circle, with which the nodal stress has converged.
FINE = 14
REFERENCE = Meshing("8R", 32, 0.2)


def meshings_of(seed: int) -> list[Meshing]:
    """Return a mesh of each plane element, one of a solid element, and a fine quadratic one."""
    random = np.random.default_rng([seed, 1])
    meshings = []
    for element in (*_PLANE, _SOLID[seed // 4 % len(_SOLID)]):
        quadratic, solid = Meshing(element, 1, 1.0).quadratic, element in _SOLID
        choices = (2, 3, 4, 6) if quadratic else (3, 4, 6, 8) if solid else (3, 4, 6, 10, 16)
        meshings.append(Meshing(element, int(random.choice(choices)), random.uniform(0.3, 0.8)))
    return [*meshings, Meshing(_PLANE[2 + seed % 3], FINE, 0.25)]


def solved(seed: int, meshing: Meshing, plane_strain: bool, work: Path) -> Solution:
    """Return the solution, which is kept in `work`."""
    name = f"{seed}_{meshing.element}_{meshing.divisions}_{meshing.growth:.3f}_{plane_strain:d}"
    path = work / f"{name}.pickle"
    if not path.exists():
        work.mkdir(parents=True, exist_ok=True)
        path.write_bytes(pickle.dumps(_first_valid(seed, meshing, plane_strain)))
    solution: Solution = pickle.loads(path.read_bytes())
    return solution


def _first_valid(seed: int, meshing: Meshing, plane_strain: bool) -> Solution:
    """gmsh may leave a triangle or an inverted element, and a slightly finer mesh then has none."""
    for more, attempt in product(range(3), range(_ATTEMPTS)):
        finer = Meshing(meshing.element, meshing.divisions + more, meshing.growth * 0.97**attempt)
        with suppress(RuntimeError):
            return solve(notch_of(seed), finer, plane_strain)
    return solve(notch_of(seed), meshing, plane_strain)


class Outcome(NamedTuple):
    seed: int
    meshing: Meshing
    form: str
    # Tresca's stress at the notch of the reference mesh. The rest is as in `Assessed`.
    true_stress: float
    stress: float
    estimate: float | None
    caught: bool

    @property
    def covered(self) -> bool:
        return self.estimate is not None and self.estimate >= self.error

    @property
    def error(self) -> float:
        return self.true_stress / self.stress - 1


def outcomes(seed: int, work: Path, meshings: Sequence[Meshing] = ()) -> Iterator[Outcome]:
    """Yield what gtpost makes of each mesh of a notch, with the stress in each form."""
    notch = notch_of(seed)
    for meshing in meshings or meshings_of(seed):
        reference = solved(seed, REFERENCE, meshing.solid, work)
        principal = np.linalg.eigvalsh(reference.nodal[:, [[0, 3, 5], [3, 1, 4], [5, 4, 2]]])
        true_stress = float(np.ptp(principal, axis=1)[notch.holds(reference.points)].max())
        solution = solved(seed, meshing, meshing.solid, work)
        for form in FORMS:
            found = assessed(notch, meshing, solution, form, true_stress)
            yield Outcome(seed, meshing, form, true_stress, *found)
