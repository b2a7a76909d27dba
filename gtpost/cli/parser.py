"""The commands and their flags. Only the chosen command's module is imported."""

import argparse
from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from gtpost.version import __version__

_EXIT_CODES = (
    "Exit code: 0 if every check passes, 1 if one fails, 2 on bad input, "
    "3 if none fails but one could not be assessed."
)


def parse(arguments: Sequence[str] | None) -> Callable[[], int]:
    parser = argparse.ArgumentParser(
        prog="gtpost",
        description="Strength and life of gas-turbine disks and rotors by RTM 108.022.106-86.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"gtpost {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(name: str, handler: str, summary: str, **options: Any) -> argparse.ArgumentParser:
        added = commands.add_parser(
            name, help=summary, description=summary, allow_abbrev=False, **options
        )
        added.set_defaults(handler=handler)
        return added

    demo = command("demo", "assessing:demo", "Copy out a sample turbine disk and assess it.")
    _output(demo, "gtpost_demo")
    _report_flags(demo)

    run = command("run", "assessing:run", "Assess a case.", epilog=_EXIT_CODES)
    run.add_argument("case", type=Path, metavar="CASE.toml")
    _output(run, "CASE_results, beside the case")
    _report_flags(run)

    inspect = command("inspect", "setting_up:inspect", "Show what a result file holds.")
    inspect.add_argument("file", type=Path, metavar="FILE")
    inspect.add_argument("--json", dest="as_json", action="store_true", help="print JSON")
    inspect.add_argument(
        "--mesh", type=Path, action="append", default=[], metavar="FILE",
        help="the mesh of a listing, or the deck with the sets; give it twice for NLIST and ELIST",
    )

    init = command("init", "setting_up:init", "Write a case for result files, with guesses marked.")
    init.add_argument("files", type=Path, nargs="+", metavar="FILE", help="results, and any mesh")
    init.add_argument(
        "-o", "--output", type=Path, metavar="CASE.toml", help="default: named after the first file"
    )
    init.add_argument("--material", type=Path, metavar="FILE", help="default: a blank one to fill in")
    init.add_argument("--speed", metavar="SPEED", help='the nominal speed, such as "7400 rpm"')
    init.add_argument("--force", action="store_true", help="replace the case if it exists")

    options = vars(parser.parse_args(arguments))
    module, function = options.pop("handler").split(":")
    return partial(getattr(import_module(f"gtpost.cli.{module}"), function), **options)


def _output(parser: argparse.ArgumentParser, default: str) -> None:
    parser.add_argument(
        "-o", "--output", type=Path, metavar="DIR", help=f"where to write (default: {default})"
    )


def _report_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--no-report", dest="report", action="store_false", help="leave out pictures and HTML"
    )
