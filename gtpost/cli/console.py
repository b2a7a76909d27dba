"""Standard output for results; standard error for progress and warnings."""

import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from gtpost.progress import Progress

if TYPE_CHECKING:
    from rich.console import Console


def printable(text: str) -> str:
    """Users' text without the control characters that would steer a terminal."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", text)


def console(stderr: bool = False) -> "Console":
    from rich.console import Console

    # In a file or a pipe there is no width to fit, and a cut number would mislead.
    width = None if (sys.stderr if stderr else sys.stdout).isatty() else 200
    return Console(stderr=stderr, width=width, markup=False, highlight=False, emoji=False)


def warn(warnings: Iterable[str], label: str = "Warning") -> None:
    for warning in warnings:
        console(stderr=True).print(f"{label}: {printable(warning)}", style="yellow", soft_wrap=True)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A bar on a terminal. Elsewhere only the wait for the compiler is announced."""
    if not sys.stderr.isatty():
        announced = set()

        def announce(stage: str, done: int, total: int) -> None:
            if stage.startswith("Compiling") and stage not in announced:
                announced.add(stage)
                print(f"{stage}.", file=sys.stderr, flush=True)

        yield announce
        return

    from rich import progress

    columns = (progress.SpinnerColumn(), "{task.description}", progress.BarColumn())
    with progress.Progress(*columns, console=console(stderr=True), transient=True) as bar:
        task = bar.add_task("Starting", total=None)
        yield lambda stage, done, total: bar.update(
            task, description=stage, completed=done, total=total + 1e-9
        )
