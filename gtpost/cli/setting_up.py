"""`gtpost inspect` and `gtpost init`."""

from pathlib import Path
from typing import Any

import numpy as np

from gtpost.case.case import GUESS_MARK
from gtpost.cli.console import console, print_json, printable, tell
from gtpost.errors import InputError, OutputError, listed
from gtpost.materials.finding import find_material
from gtpost.readers.opening import open_results
from gtpost.results.folder import replacing
from gtpost.strict_json import strict_json
from gtpost.survey.contents import contents_of
from gtpost.survey.guesses import guess
from gtpost.survey.states import survey
from gtpost.survey.template import BLANK_MATERIAL, case_text


def inspect(file: Path, as_json: bool, mesh: list[Path]) -> int:
    try:
        result = open_results([file], mesh, with_sets=True)
    except InputError:
        # A deck that merely lies beside the file must not hide what the file holds.
        if mesh:
            raise
        result = open_results([file])
    contents = strict_json(contents_of(result))
    if as_json:
        print_json(contents)
    else:
        _print_contents(contents)
    return 0


def _print_contents(contents: dict[str, Any]) -> None:
    from rich import box
    from rich.table import Table

    out = console()

    def show(label: str, text: str) -> None:
        out.print(printable(f"{label:14}{text}"), soft_wrap=True)

    def number(value: float | None) -> str:
        return "–" if value is None else f"{value:.6g}" if isinstance(value, float) else str(value)

    show("File", contents["file"])
    kinds = ", ".join(f"{count:,} {kind}" for kind, count in contents["element_types"].items())
    show("Mesh", f"{contents['nodes']:,} nodes; {kinds or 'no elements'}")
    if likely := contents["likely"]:
        bounds = np.array(contents["bounds"])
        bounds[np.abs(bounds) < 1e-9 * np.abs(bounds).max()] = 0.0
        spans = zip("xyz", *bounds, strict=True)
        show("Extent", "; ".join(f"{axis} {low:.6g} to {high:.6g}" for axis, low, high in spans))
        sectors = f", one of {likely['sectors']} sectors" if (likely["sectors"] or 1) > 1 else ""
        show(
            "Likely",
            f"{likely['geometry']}{sectors}; axis {likely['axis'] or 'unknown'}: {likely['why']}",
        )
    for key in ("instances", "node_sets", "element_sets"):
        if contents[key]:
            show(key.replace("_", " ").capitalize(), listed(contents[key]))
    fields = {name: field for step in contents["steps"] for name, field in step["fields"].items()}
    for place in dict.fromkeys(field["at"] for field in fields.values()):
        names = [name for name, field in fields.items() if field["at"] == place]
        show("Fields", f"by {place.replace('_', ' ')}: {', '.join(names)}")
    columns = {
        "Step": "step",
        "Max von Mises": "max_von_mises",
        "At node": "node",
        "As assessed": "max_von_mises_at_nodes",
        "T min": "temperature_min",
        "T max": "temperature_max",
        "Speed, rpm": "speed_rpm",
    }
    table = Table(
        box=box.SIMPLE_HEAD, pad_edge=False, caption="Values are in the file's own units."
    )
    for heading in columns:
        table.add_column(heading, justify="right", overflow="fold")
    for step in contents["steps"]:
        table.add_row(*(number(step[key]) for key in columns.values()))
    if contents["steps"]:
        out.print(table)
    for note in contents["notes"]:
        show("Note", note)


def init(
    files: list[Path], output: Path | None, material: str | None, speed: float | None, force: bool
) -> int:
    known = find_material(material) if material else None
    own_file = Path(material) if material and Path(material).is_file() else None
    found = survey(files)
    guesses = guess(found, speed, known.density if known and "density" in known.curves else None)
    case = output or Path(f"{guesses.mechanical.files[0].name.split('.')[0]}.toml")
    if case.exists() and not force:
        raise OutputError(f"{case}: it exists. Choose another name with -o, or add --force.")
    blank = case.with_name(f"{case.stem}_material.toml")
    text = case_text(found, guesses, own_file or material or blank, case.parent)
    with replacing(case.parent, inputs=[*files, *([own_file] if own_file else [])]) as scratch:
        (scratch / case.name).write_text(text, encoding="utf-8")
        if not material and not blank.exists():
            (scratch / blank.name).write_text(BLANK_MATERIAL, encoding="utf-8")
    marked = text.count(f"# {GUESS_MARK}:")
    steps = [
        f"check the {marked} guesses marked {GUESS_MARK}, and fill in the lines that begin with #"
    ]
    steps += [] if material else [f"put the material's properties into {blank}"]
    tell(f"Wrote {case}. Next:")
    for number, step in enumerate([*steps, f"gtpost run {case}"], start=1):
        tell(f"  {number}. {step}")
    return 0
