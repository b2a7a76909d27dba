"""An assessment on the terminal."""

from rich import box
from rich.table import Table
from rich.text import Text

from gtpost.cli.console import console, printable
from gtpost.report import wording
from gtpost.results.assessment import Assessment

_STYLES = {"pass": "green", "fail": "bold red", "not assessed": "yellow", "incomplete": "yellow"}
_COLUMNS = ("Check", "Zone", "Clause", "Value", "Required", "Status", "Node", "r, z (mm)", "°C")
_WIDE = 100


def print_assessment(assessment: Assessment) -> None:
    out = console()

    def say(text: str) -> None:
        out.print(printable(text), soft_wrap=True)

    out.print(printable(assessment.title), style="bold")
    out.print(_table(assessment, narrow=out.width < _WIDE))
    for lacking, names in _grouped(
        [(", ".join(c.missing), wording.NAMES[c.id]) for c in assessment.checks if c.missing]
    ):
        say(f"{names}: not assessed. Supply {lacking}.")
    for reason, names in _grouped(
        [
            (f"{each.zone}: {each.reason}", wording.NAMES.get(each.id, "Every nodal check"))
            for each in assessment.exemptions
        ]
    ):
        say(f"{names} does not apply in {reason}.")
    if assessment.balance:
        ratios = [
            f"{key} {ratio:.3f}" for key, ratio in assessment.balance.items() if ratio is not None
        ]
        say(f"Balance of hoop force and load (1 is exact): {', '.join(ratios)}.")
    verdict = Text(
        f"\nVerdict: {assessment.verdict.upper()}", f"bold {_STYLES[assessment.verdict]}"
    )
    out.print(Text.assemble(verdict, f" – {wording.verdict_text(assessment)}"), soft_wrap=True)
    for line in wording.life_lines(assessment):
        say(line)
    if count := len(assessment.warnings):
        out.print(f"Warnings to read before you rely on this: {count}.", style="yellow")


def _table(assessment: Assessment, narrow: bool) -> Table:
    """On a narrow terminal the zone goes under its check, so that no number is cut."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, padding=(0, 0 if narrow else 1))
    for heading in _COLUMNS:
        numeric = heading in ("Value", "Required", "Node", "r, z (mm)", "°C")
        if not (narrow and heading == "Zone"):
            wraps = heading in ("Check", "Zone", "Status")
            table.add_column(
                heading, justify="right" if numeric else "left", no_wrap=not wraps, overflow="fold"
            )
    previous = None
    for check in assessment.checks:
        name = wording.NAMES[check.id] if check.id != previous else ""
        previous, zone = check.id, printable(check.zone)
        if narrow and name:
            table.add_row(name)
        table.add_row(
            *([f"  {zone}"] if narrow else [name, zone]),
            check.clause,
            wording.value_text(check.id, check.value),
            wording.required_text(check),
            Text("FAIL" if check.status == "fail" else check.status, _STYLES[check.status]),
            printable(wording.node_text(check)),
            wording.place_text(check),
            "–" if check.temperature is None else f"{check.temperature:.0f}",
        )
    return table


def _grouped(pairs: list[tuple[str, str]]) -> list[tuple[str, str]]:
    groups: dict[str, dict[str, None]] = {}
    for key, name in pairs:
        groups.setdefault(key, {})[name.lower()] = None
    return [(key, ", ".join(names).capitalize()) for key, names in groups.items()]
