"""Scores gtpost on seeded random rotors. The exit code is 1 if a target is missed."""

import argparse
import multiprocessing
import os
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from trials import kinds, score
from trials.outcome import RotorOutcome
from trials.running import try_rotor


def _positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be 1 or more")
    return int(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m trials", description=__doc__)
    add = parser.add_argument
    add("--kinds", nargs="+", choices=kinds.NAMES, default=kinds.NAMES, help="default: all")
    add("--first-seed", type=_positive, default=1, help="default: 1")
    add("--seeds", type=_positive, default=4, help="how many of each kind (default: 4)")
    add("--jobs", type=_positive, default=1, help="rotors at a time (default: 1)")
    add("--work", type=Path, default=Path("trials_work"), help="where solved rotors are kept")
    add("--solve-only", action="store_true", help="solve the rotors, and run no trial")
    return parser


def _outcomes(options: argparse.Namespace) -> Iterator[RotorOutcome]:
    seeds = range(options.first_seed, options.first_seed + options.seeds)
    rotors = [(kind, seed) for seed in seeds for kind in dict.fromkeys(options.kinds)]
    work = partial(try_rotor, work=options.work, solve_only=options.solve_only)
    if options.jobs == 1:
        yield from (work(*rotor) for rotor in rotors)
        return
    with ProcessPoolExecutor(options.jobs, multiprocessing.get_context("spawn")) as pool:
        yield from pool.map(work, *zip(*rotors, strict=True))


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    # Trials must not push the user's own models out of gtpost's cache.
    os.environ.setdefault("GTPOST_CACHE_DIR", str(options.work.resolve() / "cache"))
    rotors = []
    for rotor in _outcomes(options):
        state = "not solved" if rotor.unsolved else f"solved in {rotor.solver_seconds:.0f} s"
        print(f"{rotor.folder.name}: {state}, {len(rotor.trials)} trials", file=sys.stderr)
        rotors.append(rotor)
    for rotor in rotors:
        for fault in score.faults(rotor):
            print(fault)
    if not options.solve_only:
        print("", *score.table(rotors), "", sep="\n")
    missed = score.Score.of(rotors).missed_targets()
    for target in missed:
        print(f"Target missed: {target}.")
    if not missed:
        print("Every rotor is solved." if options.solve_only else "Every target is met.")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
