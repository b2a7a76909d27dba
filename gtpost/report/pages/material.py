"""A material's properties, as a table and as curves."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from gtpost.core import phrases
from gtpost.core.page_blocks import Block, Facts, Items, Picture, Table
from gtpost.explain.subject import property_name
from gtpost.hand_calcs.lcf_scatter import VALID_CYCLES
from gtpost.language import joined, retold, say
from gtpost.materials.curve import Curve
from gtpost.materials.material import SIMPLE, Material, temperatures_of
from gtpost.materials.properties import Sourced
from gtpost.materials.stand_ins import stand_ins, trial_words

# From gtpost's own unit to the one shown.
_SHOWN = {
    "density": (1e12, say("kg/m³")),
    "poisson_ratio": (1.0, ""),
    "modulus": (1e-3, say("GPa")),
    "reduction_of_area": (1.0, "%"),
    "fracture_toughness": (1e3**-0.5, say("MPa·√m")),
}
_STRENGTHS = ("ultimate_strength", "yield_strength", "endurance_limit")
_OF_THE_FILE = (
    "name",
    "aliases",
    "class",
    "source",
    "basis",
    "creep_onset_note",
    "replaced_curves",
)


def describe_material(material: Material) -> list[Block]:
    given = material.given
    facts = [
        (say("Class"), given.material_class),
        (say("Source"), given.source),
        (say("Basis"), given.basis),
    ]
    tables, standing_in = given.tables, stand_ins(material)
    marked = {each.key for each in standing_in}
    rows = [
        [
            say("{key} (stand-in)", key=key) if key in marked else key,
            _values_text(material, key, table),
            joined(dict.fromkeys(_notes(material, tables.get(key, []))), "; "),
        ]
        for key, table in given.as_table().items()
        if key not in _OF_THE_FILE
    ]
    headings = [say("Property"), say("Values"), say("Its own basis and source")]
    width = 3 if any(row[2] for row in rows) else 2
    warnings = [
        say(
            "{stand_in} {trial}, the part must still pass.",
            stand_in=each.words,
            trial=trial_words(material, each),
        )
        for each in standing_in
    ]
    return [
        Facts([(label, text or say("not stated")) for label, text in facts]),
        Table(headings[:width], [row[:width] for row in rows], "l" * width),
        *([Items(warnings, warn=True)] if warnings else []),
    ]


def _notes(material: Material, tables: list[Sourced]) -> Iterator[str]:
    for table in tables:
        if table.inherited_from:
            yield say('From "{name}"', name=table.inherited_from)
        for key in ("basis", "source"):
            if (note := getattr(table, key)) and note != getattr(material.given, key):
                yield note
        if table.inherited_from and not table.source:
            yield say("no source is stated")


def _values_text(material: Material, key: str, table: Any) -> str:
    if key not in SIMPLE:
        return _written(table)
    (scale, unit), curve = _SHOWN.get(key, (1.0, say("MPa"))), material.curves[key]
    values = (
        ", ".join(f"{scale * value:.5g}" for value in curve.values) + f" {retold(unit)}".rstrip()
    )
    if curve.temperatures is None:
        return values
    return say(
        "{values} at {temperatures:g} °C", values=values, temperatures=tuple(curve.temperatures)
    )


def _written(table: Any) -> str:
    if isinstance(table, dict):
        return "; ".join(
            f"{k} = {_written(v)}" for k, v in table.items() if k not in Sourced.model_fields
        )
    if isinstance(table, list):
        return f"[{', '.join(map(_written, table))}]" if len(table) > 1 else _written(table[0])
    return f"{table:.6g}" if isinstance(table, float) else str(table)


def plot_material(material: Material, path: Path) -> list[Block]:
    from gtpost.report.figures import style

    def varies(key: str) -> bool:
        return key in material.curves and material.curves[key].temperatures is not None

    drawings: list[Callable[[Any], None]] = []
    for keys in (_STRENGTHS, ("modulus",), ("reduction_of_area",), ("fracture_toughness",)):
        if any(map(varies, keys)):
            drawings.append(partial(_against_temperature, material, keys))
    drawings += [partial(_family, material, key) for key in material.families]
    drawings += [partial(_stress_life, material)] * bool(material.given.stress_life)
    if not drawings:
        return []
    with style.applied():
        figure, panels = style.panels(len(drawings), 3.5, min(len(drawings), 3))
        for draw, axes in zip(drawings, panels, strict=True):
            draw(axes)
        return [Picture(style.save(figure, path), material.name)]


def _against_temperature(material: Material, keys: tuple[str, ...], axes: Any) -> None:
    present = {key: material.curves[key] for key in keys if key in material.curves}
    span = temperatures_of(present.values())
    scale, unit = _SHOWN.get(keys[0], (1.0, say("MPa")))
    for key, curve in present.items():
        temperatures, marks = (
            (span, "-") if curve.temperatures is None else (curve.temperatures, "o-")
        )
        axes.plot(
            temperatures,
            scale * curve.at(temperatures),
            marks,
            ms=4,
            label=retold(property_name(key)),
        )
    title = say("Strength") if len(keys) > 1 else retold(property_name(keys[0]))
    axes.set(title=f"{title}, {retold(unit)}", xlabel="°C", ylim=(0, 1.1 * axes.get_ylim()[1]))
    if len(keys) > 1:
        axes.legend()


def _rows(curve: Curve) -> list[tuple[float, str | None]]:
    return (
        [(20.0, None)]
        if curve.temperatures is None
        else [(t, f"{t:g} °C") for t in curve.temperatures]
    )


def _family(material: Material, key: str, axes: Any) -> None:
    from gtpost.report.figures import style

    family, strain = material.families[key], say("Plastic strain, %")
    title, label, x_scale, y_scale = {
        "rupture_strength": (say("Rupture strength, MPa"), phrases.word("h"), 1, 1),
        "stress_strain": (say("Stress–strain curve, MPa"), strain, 100, 1),
        "cyclic_stress_strain": (say("Cyclic curve, MPa"), strain, 100, 1),
        "strain_life": (say("Strain range, %"), say("Cycles"), 1, 100),
    }[key]
    by_parameter = key == "rupture_strength" and material.given.larson_miller
    x = family.axis if by_parameter else x_scale * np.exp(family.axis)
    for temperature, name in [(20.0, None)] if by_parameter else _rows(family.columns[0]):
        axes.plot(x, y_scale * np.exp(family.row(temperature)), "o-", ms=4, label=name)
    axes.set(title=title, xlabel=say("Larson–Miller parameter") if by_parameter else label)
    style.logarithmic(axes, "y" if by_parameter else "xy")
    if axes.get_legend_handles_labels()[0]:
        axes.legend()


def _stress_life(material: Material, axes: Any) -> None:
    from gtpost.report.figures import style

    table, cycles = material.given.stress_life, np.array(VALID_CYCLES)
    assert table is not None
    for temperature, name in _rows(table.slope):
        axes.plot(
            cycles,
            (table.at_no_stress.at(temperature) - np.log10(cycles)) / table.slope.at(temperature),
            label=name or "–",
        )
    axes.set(title=say("Peak stress, MPa"), xlabel=say("Cycles"))
    style.logarithmic(axes, "x")
    axes.legend()
