"""Runs CalculiX, and reads what it writes."""

import os
import subprocess
from pathlib import Path

import numpy as np

from trials.outline import Array

TIME_LIMIT = 900
BY_PRODUCTS = (".12d", ".cvg", ".dat")


class SolverError(RuntimeError):
    pass


def run(job: Path, deck: str) -> str:
    """Solves a deck under the name `job`, and returns what the solver printed."""
    job.with_suffix(".inp").write_text(deck)
    printed = subprocess.run(
        ["ccx", job.name],
        cwd=job.parent,
        env=os.environ | {"OMP_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
        timeout=TIME_LIMIT,
    ).stdout
    for suffix in BY_PRODUCTS:
        job.with_suffix(suffix).unlink(missing_ok=True)
    return printed


def failure(job: Path, printed: str) -> SolverError:
    said = printed[printed.find("*ERROR") :] if "*ERROR" in printed else printed[-200:]
    return SolverError(f"CalculiX stopped on {job.name}.inp: {' '.join(said.split())[:200]}")


def solve(job: Path, deck: str, node_count: int) -> dict[str, list[Array]]:
    """Each nodal field by its name in the .frd file, with an array for each step."""
    printed = run(job, deck)
    if "Job finished" not in printed or "*ERROR" in printed:
        raise failure(job, printed)
    fields: dict[str, list[Array]] = {}
    values = None
    for line in job.with_suffix(".frd").read_text().splitlines():
        if line.startswith(" -4"):
            values = np.zeros((node_count, 6))
            fields.setdefault(line.split()[1], []).append(values)
        elif values is not None and line.startswith(" -1") and int(line[3:13]) <= node_count:
            row = [float(line[at : at + 12]) for at in range(13, len(line.rstrip()), 12)]
            values[int(line[3:13]) - 1, : len(row)] = row
    return fields


def last_converged_time(job: Path) -> float:
    rows = [line.split() for line in job.with_suffix(".sta").read_text().splitlines()]
    # A failed attempt has a U after its number.
    times = [float(row[4]) for row in rows if len(row) == 7 and row[2].isdigit()]
    return max(times, default=0.0)
