"""The text of a first case, and of a blank material."""

import json
import os
import re
from pathlib import Path

import numpy as np

from gtpost import units
from gtpost.case.case import GUESS_MARK
from gtpost.errors import listed
from gtpost.survey.guesses import Guess, Guesses
from gtpost.survey.states import State, Survey

BLANK_MATERIAL = """\
# Fill in what you know, from the specification and your own tests, and take the # off those lines.
# A check that lacks a property is reported as not assessed. Table temperatures are in °C.

name = "Unnamed material"
# class = ""   # carbon_steel, pearlitic_steel, chromium_steel, nickel_alloy, titanium_alloy, other
# source = ""  # where the values come from
# basis = ""   # minimum strengths; mean rupture and fatigue data

# density = "… kg/m^3"
# modulus = { unit = "GPa", temperature = [20, …], values = […, …] }
# yield_strength = { unit = "MPa", temperature = [20, …], values = […, …] }
# ultimate_strength = { unit = "MPa", temperature = [20, …], values = […, …] }
# reduction_of_area = "… %"
# fracture_toughness = "… MPa*m^0.5"
# paris = { c = …, m = …, length_unit = "m", intensity_unit = "MPa*m^0.5" }

# [rupture_strength]   # needed only where the part is hot enough to creep
# unit = "MPa"
# temperature = […, …]
# hours = [1e3, 1e4, 1e5]
# values = [[…, …, …], […, …, …]]   # a row for each temperature
"""


def case_text(survey: Survey, guesses: Guesses, material: Path | str, folder: Path) -> str:
    """The case, with paths that start at `folder`."""
    writer = _Writer(survey, guesses, folder)
    lines = [
        f"# Written by gtpost init. Each line marked {GUESS_MARK} is a guess: check it, and remove",
        "# the comment. gtpost run warns while any is left. Fill in lines that open with #.",
        "",
        _line("title", Path(guesses.mechanical.files[0]).name.split(".")[0]),
        *writer.model(),
        *writer.part(material),
        *writer.fields(),
        *writer.zones(),
    ]
    return "\n".join(lines) + "\n"


def _line(key: str, value: object, why: str | None = None) -> str:
    # JSON's strings, numbers and lists are TOML's too.
    line = f"{key} = {json.dumps(value, ensure_ascii=False)}"
    return f"{line}   # {GUESS_MARK}: {why}" if why else line


def _guessed(key: str, guess: Guess | None, example: str) -> str:
    return _line(key, guess.text, guess.why) if guess else f'# {key} = "… {example}"'


class _Writer:
    def __init__(self, survey: Survey, guesses: Guesses, folder: Path) -> None:
        self.survey, self.guesses, self.folder = survey, guesses, folder

    def path(self, path: Path) -> str:
        try:
            return Path(os.path.relpath(path.resolve(), self.folder.resolve())).as_posix()
        except ValueError:
            # On another drive.
            return path.resolve().as_posix()

    def paths(self, paths: tuple[Path, ...]) -> str | list[str]:
        return self.path(paths[0]) if len(paths) == 1 else [self.path(path) for path in paths]

    def model(self) -> list[str]:
        shape, guesses, hints = self.survey.shape, self.guesses, self.survey.first.hints
        sure = hints.axisymmetric or shape.geometry == "3d"
        lines = [
            "",
            "[model]",
            _line("geometry", shape.geometry, None if sure else "the mesh is plane"),
        ]
        lines.append(
            _line("axis", shape.axis, shape.why) if shape.axis else f'# axis = "…"   # {shape.why}'
        )
        if shape.frame and shape.frame.origin.any():
            origin = [f"{part:.7g} {guesses.length.text}" for part in shape.frame.origin]
            lines.append(_line("origin", origin, "the centre of the mesh"))
        if shape.sectors and shape.sectors > 1:
            why = None if hints.sectors else f"the mesh fills {360 / shape.sectors:.4g}°"
            lines.append(_line("sectors", shape.sectors, why))
        if shape.frame:
            axial = shape.frame.radius_and_axial(self.survey.first.mesh.points)[1]
            if min(abs(axial.min()), abs(axial.max())) < 1e-6 * np.ptp(axial):
                lines.append(
                    '# symmetry_plane = "0 mm"   # if this is half a disk; then double blade_load'
                )
        if self.survey.mesh_files:
            lines.append(_line("mesh", self.paths(self.survey.mesh_files)))
        if not hints.cartesian:
            lines.append(
                _line("stress_system", "cylindrical", "the listing is not in the global system")
            )
        lines += ["", "[model.units]   # of the result files"]
        return lines + [
            _guessed(key, getattr(guesses, key), "") for key in ("length", "stress", "temperature")
        ]

    def part(self, material: Path | str) -> list[str]:
        return [
            "",
            "[part]",
            _line("kind", "disk", "or eb_welded_rotor, forged_rotor, welded_rotor"),
            _line("material", self.path(material) if isinstance(material, Path) else material),
            _guessed("nominal_speed", self.guesses.nominal_speed, "rpm"),
            _guessed("blade_load", self.guesses.blade_load, "MN"),
            '# trip_speed = "… rpm"      # of the overspeed trip, for crack growth',
            '# initial_crack = "… mm"    # the deepest flaw that inspection can miss',
            '# service_life = "… h"      # for creep',
        ]

    def fields(self) -> list[str]:
        mechanical = self.guesses.mechanical
        others = [state for state in self.survey.states if state is not mechanical and state.peak]
        why = "this must be the stress at nominal speed with no thermal strain"
        lines = ["", "[mechanical]", *self._source(mechanical, why, not others)]
        names: list[str] = []
        steady = max(others, key=self._steadiness, default=None)
        for state in others:
            stem = re.sub(r"[^A-Za-z0-9_-]+", "", state.files[0].name.split(".")[0]) or "mode"
            name = f"step_{state.step}" if state.step else stem
            taken = name in (*names, "rest", "mechanical")
            names.append(f"{name}_{len(names) + 1}" if taken else name)
            speed = self.guesses.speeds[state]
            why_speed = None if state.speed else "from its hoop stress"
            guess = None if speed is None else Guess(f"{units.rpm(speed):.6g} rpm", why_speed)
            lines += ["", f"[modes.{names[-1]}]", *self._source(state, None, True)]
            lines.append(_guessed("speed", guess, "rpm"))
            if state is steady:
                lines.append(_line("steady", True, "the hottest of the fastest modes"))
        return [
            *lines,
            "",
            "[cycles.start_stop]",
            _line(
                "modes",
                ["rest", *(names or ["mechanical"])],
                "the modes that one cycle passes through",
            ),
            "# count = …                 # the cycles required",
            '# duration = "… h"          # of one cycle',
        ]

    def _steadiness(self, state: State) -> tuple[float, float]:
        heat = float(np.nanmean(state.temperature.values)) if state.temperature else 0.0
        return self.guesses.speeds[state] or 0.0, heat

    def _source(self, state: State, why: str | None, needs_temperature: bool) -> list[str]:
        lines = [_line("file", self.paths(state.files), None if state.step else why)]
        if state.step:
            lines.append(_line("step", state.step, why))
        if state.unordered:
            lines.append(
                '# components = ["xx", "yy", "zz", "xy", "xz", "yz"]   # the file does not say'
            )
        if needs_temperature and state.temperature is None and self.survey.thermal:
            path, step, _ = self.survey.thermal[0]
            file = _line("file", self.path(path)) + (f", step = {step}" if step else "")
            lines.append(f"temperature = {{ {file} }}   # {GUESS_MARK}: the stress file has none")
        elif needs_temperature and state.temperature is None:
            lines.append('# temperature = "… degC"   # the file has none, and a run needs it')
        return lines

    def zones(self) -> list[str]:
        mesh = self.survey.first.mesh
        lines = [
            "",
            "# [zones.web_fillet]",
            '# kind = "fillet"   # or concentrator, weld, excluded',
        ]
        lines.append('# r = ["… mm", "… mm"]')
        for key, sets in (("node_set", mesh.node_sets), ("element_set", mesh.element_sets)):
            if sets:
                lines.append(f'# {key} = "…"   # the mesh has: {listed(map(ascii, sets))}')
        return lines
