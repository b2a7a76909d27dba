"""Timing, side by side."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

GTPOST = (sys.executable, "-m", "gtpost")

# The child reports on itself: a parent's own peak would otherwise be inherited.
_WATCH = """
import json, os, subprocess, sys, time
start = time.perf_counter()
child = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
errors = child.stderr.read()
_, status, usage = os.wait4(child.pid, 0)
seconds = time.perf_counter() - start
print(json.dumps([seconds, usage.ru_maxrss * 1024, os.waitstatus_to_exitcode(status), errors]))
"""


@dataclass(frozen=True)
class Figure:
    work: str
    value: float
    # Such as ">= 200"; empty where there is none.
    target: str
    detail: str

    @property
    def met(self) -> str:
        if not self.target:
            return ""
        sign, limit = self.target.split()
        return "met" if (self.value >= float(limit)) == (sign == ">=") else "MISSED"


@dataclass(frozen=True)
class Finished:
    seconds: float
    peak_bytes: int
    code: int
    errors: str


def fastest(works: Sequence[Callable[[], Any]], repeats: int) -> list[float]:
    """The best time of each. They take turns, so that a busy moment hits them alike."""
    times = [float("inf")] * len(works)
    for _ in range(repeats):
        for number, work in enumerate(works):
            start = time.perf_counter()
            work()
            times[number] = min(times[number], time.perf_counter() - start)
    return times


def process(
    *command: object, env: Mapping[str, str] | None = None, codes: Sequence[int] = (0, 1)
) -> Finished:
    watched = [sys.executable, "-S", "-c", _WATCH, *map(str, command)]
    output = subprocess.run(
        watched, capture_output=True, check=True, env={**os.environ, **(env or {})}
    )
    finished = Finished(*json.loads(output.stdout))
    if finished.code not in codes or "Traceback" in finished.errors:
        raise RuntimeError(f"{command} ended with {finished.code}:\n{finished.errors}")
    return finished


def fastest_processes(
    commands: Sequence[Sequence[object]], repeats: int, codes: Sequence[int] = (0, 1)
) -> list[Finished]:
    rounds = [[process(*command, codes=codes) for command in commands] for _ in range(repeats)]
    return [min(runs, key=lambda run: run.seconds) for runs in zip(*rounds, strict=True)]


def require(agree: object, what: str) -> None:
    if not agree:
        raise RuntimeError(f"the results differ: {what}")
