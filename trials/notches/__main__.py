"""Holds the estimate of the mesh's error against refined meshes. Exits 1 if a target is missed."""

import argparse
import os
import sys
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from trials.notches.assessing import FORMS
from trials.notches.study import FINE, Outcome, outcomes

COVERAGE, ON_A_CONVERGED_MESH = 0.95, 0.05


def _row(name: str, found: Sequence[Outcome]) -> str:
    known = [each for each in found if each.estimate is not None]
    cells = (
        name,
        len(found),
        len(found) - len(known),
        f"{np.mean([each.covered for each in known]):.1%}",
        f"{np.mean([each.caught for each in found]):.1%}",
        f"{np.median([each.error for each in known]):.1%}",
        f"{np.median([each.estimate for each in known]):.1%}",
        f"{max(0, *((1 + each.error) / (1 + each.estimate) - 1 for each in known)):.1%}",
    )
    return f"| {' | '.join(map(str, cells))} |"


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m trials.notches", description=__doc__)
    parser.add_argument("--first-seed", type=int, default=101, help="default: 101")
    parser.add_argument("--seeds", type=int, default=40, help="how many notches (default: 40)")
    parser.add_argument("--work", type=Path, default=Path("trials_work/notches"))
    options = parser.parse_args(arguments)
    os.environ.setdefault("GTPOST_CACHE_DIR", str(options.work.resolve() / "cache"))
    found: list[Outcome] = []
    for seed in range(options.first_seed, options.first_seed + options.seeds):
        found += outcomes(seed, options.work)
        print(f"notch {seed}: {len(found)} results so far", file=sys.stderr)

    print("| Meshes | Results | Singular | Covered | No PASS | Error | Estimate | Worst miss |")
    print("|---" * 8 + "|")
    for quadratic, order in ((True, "Quadratic"), (False, "Linear")):
        for form in FORMS:
            own = [e for e in found if (e.meshing.quadratic, e.form) == (quadratic, form)]
            print(_row(f"{order}, {form}", own))
    converged = [each for each in found if each.meshing.divisions == FINE and each.form == "nodal"]
    print(_row("Of those, 3D", [each for each in found if each.meshing.solid]))
    print(_row("Of those, converged", converged))
    print(_row("All", found))
    coverage = np.mean([each.covered for each in found if each.estimate is not None])
    largest = max(np.inf if each.estimate is None else each.estimate for each in converged)
    print(f"\nThe true peak is covered in {coverage:.1%} (target: {COVERAGE:.0%}).")
    print(f"A converged mesh has at most {largest:.1%} (target: under {ON_A_CONVERGED_MESH:.0%}).")
    return 0 if coverage >= COVERAGE and largest < ON_A_CONVERGED_MESH else 1


if __name__ == "__main__":
    sys.exit(main())
