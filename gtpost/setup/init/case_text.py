"""The text of a first case, and of a blank material."""

import json
import os
import re
from pathlib import Path

from gtpost.case.case import GUESS_MARK
from gtpost.core import units
from gtpost.errors import listed
from gtpost.model.fields.set_choice import SHAPES
from gtpost.setup.feature_list import features_of
from gtpost.setup.init.guesses import Guess, Guesses
from gtpost.setup.init.proposed_zones import Place, proposed_zones
from gtpost.setup.init.roles import Roles
from gtpost.setup.init.shared_marks import with_shared_marks
from gtpost.setup.init.survey import State, Survey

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
_EFFECTS = {
    "blades": "looks like blades: it loads its disk, and is checked at its nodes unless excluded",
    "attached": "is attached: its whole load is on its disk, and it gets no burst check",
    "shaft": "looks like a shaft or a bolt, and gets no burst check",
    "ring": "carries its own mass, and gets no burst check",
}


def case_text(
    survey: Survey, roles: Roles, guesses: Guesses, material: Path | str, folder: Path
) -> str:
    """The case, with paths that start at `folder`."""
    writer = _Writer(survey, roles, guesses, folder)
    lines = [
        f"# Written by gtpost init. A line marked {GUESS_MARK} is a guess: check it against your",
        "# model, then remove the comment. gtpost run gives no PASS while a mark is left.",
        '# A mark on a "guess 1 of 3" stands for all three: check them before you remove it.',
        '# A line with "…" is a blank: fill it in where it applies, and take the # off.',
        *(_comment(f"Passed over {line}.") for line in roles.passed_over),
        "",
        _line("title", roles.reference.job.stem),
        *writer.model(),
        *writer.part(material),
        *writer.rest(),
        *writer.mechanical(),
        *writer.modes(),
        *writer.cycle(),
        *writer.parts(),
        *writer.zones(),
    ]
    return "\n".join(with_shared_marks(lines)) + "\n"


def needed_blanks(text: str) -> list[str]:
    """The keys that a case leaves blank, and that `run` cannot do without."""
    keys = "axis|origin|length|stress|temperature|kind|nominal_speed|speed|file|components"
    return list(dict.fromkeys(re.findall(rf"(?m)^# ({keys}) = [^#\n]*…", text)))


def _comment(text: str) -> str:
    """Names from a file must not end the comment."""
    return "# " + re.sub(r"[\x00-\x1f\x7f]", "?", text)


def _value(value: object) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{key} = {_value(each)}' for key, each in value.items())} }}"
    # JSON's strings, numbers and lists are TOML's too.
    return json.dumps(value, ensure_ascii=False)


def _line(key: str, value: object, why: str | None = None) -> str:
    line = f"{key} = {_value(value)}"
    return f"{line}   {_comment(f'{GUESS_MARK}: {why}')}" if why else line


def _blank(key: str, unit: str, why: str | None) -> str:
    line = f'# {key} = "{f"… {unit}".strip()}"'
    return f"{line}   {_comment(why)}" if why else line


def _guessed(key: str, guess: Guess, unit: str = "") -> str:
    return _line(key, guess.text, guess.why) if guess.text else _blank(key, unit, guess.why)


def _near(places: list[Place]) -> list[str]:
    if len(places) == 1:
        return [_line("near", places[0].near)]
    entries = (f"    {_value(each.near)},   {_comment(each.description)}" for each in places)
    return ["near = [", *entries, "]"]


class _Writer:
    def __init__(self, survey: Survey, roles: Roles, guesses: Guesses, folder: Path) -> None:
        self.survey, self.roles, self.guesses, self.folder = survey, roles, guesses, folder
        self.names: dict[State, str] = {}
        several = len({state.job for state in roles.modes}) > 1
        for state in roles.modes:
            name = self._name(state, several)
            while name in (*self.names.values(), "rest", "mechanical"):
                name += "_2"
            self.names[state] = name

    def _name(self, state: State, with_file: bool) -> str:
        stem = re.sub(r"[^A-Za-z0-9_-]+", "", state.job.stem) or "mode"
        if self.roles.transient and state in self.roles.steady:
            return "steady"
        for key, value in state.choice.items():
            own = re.sub(r"[^A-Za-z0-9_]+", "_", f"{key}_{value}")
            return f"{stem}_{own}" if with_file else own
        return stem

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
        why = "the mesh is plane, and the file does not say that its elements are axisymmetric"
        lines = ["", "[model]", _line("geometry", shape.geometry, None if sure else why)]
        if shape.axis:
            lines.append(_line("axis", shape.axis, None if shape.sure else shape.why))
        else:
            lines.append(_blank("axis", "", shape.why))
        if shape.frame and shape.frame.origin.any():
            origin = [f"{part:.7g} {guesses.length.text or '…'}" for part in shape.frame.origin]
            line = _line("origin", origin, "a point of that axis, found from the mesh")
            lines.append(line if guesses.length.text else f"# origin = {_value(origin)}")
        if shape.geometry == "3d" and shape.sectors and shape.sectors > 1:
            why = f"the mesh fills {360 / shape.sectors:.4g}°"
            lines.append(
                _line("sectors", shape.sectors, None if hints.sectors or shape.sure else why)
            )
        if guesses.symmetry_plane:
            lines.append(_guessed("symmetry_plane", guesses.symmetry_plane, "mm"))
        if self.survey.mesh_files:
            lines.append(_line("mesh", self.paths(self.survey.mesh_files)))
        if not hints.cartesian:
            why = "the listing is not in the global system"
            lines.append(_line("stress_system", "cylindrical", why))
        lines += ["", "[model.units]   # of the result files"]
        return lines + [
            _guessed(key, getattr(guesses, key)) for key in ("length", "stress", "temperature")
        ]

    def part(self, material: Path | str) -> list[str]:
        return [
            "",
            "[part]",
            _guessed("kind", self.guesses.kind),
            _line("material", self.path(material) if isinstance(material, Path) else material),
            _guessed("nominal_speed", self.guesses.nominal_speed, "rpm"),
            *([] if self._names_disks else [_guessed("blade_load", self.guesses.blade_load, "MN")]),
            '# trip_speed = "… rpm"      # of the overspeed trip, for crack growth',
            '# initial_crack = "… mm"    # the deepest flaw that inspection can miss',
            '# service_life = "… h"      # for creep',
        ]

    def rest(self) -> list[str]:
        why = "it stands still and has stress that no heat explains: a fit or a preload"
        return ["", "[rest]", *self._source(self.roles.rest, why)] if self.roles.rest else []

    def _other_speeds(self, own: State) -> list[str]:
        entries = [
            ({} if state.job is own.job else {"file": self.paths(state.job.files)})
            | state.choice
            | {"speed": self._speed(state) or "… rpm"}
            for state in self.roles.other_speeds.get(own, ())
        ]
        if not entries:
            return []
        line = f"other_speeds = [{', '.join(map(_value, entries))}]"
        why = "the same state at other speeds. Any that the rotor runs at is a mode too"
        return [f"# {line}" if "… rpm" in line else f"{line}   # {GUESS_MARK}: {why}"]

    @property
    def _names_disks(self) -> bool:
        disks = self.guesses.parts.disks if self.guesses.parts else []
        return len(disks) > 1 and all(disk.selection for disk in disks)

    def parts(self) -> list[str]:
        """What no key chooses gets a comment. `run` finds it again, in the same way."""
        parts, lines = self.guesses.parts, list[str]()
        if parts is None:
            return []
        for disk, load in zip(parts.disks, self.guesses.blade_loads, strict=True):
            if self._names_disks:
                why = f"the disk at {disk.place}"
                chosen = (_line(key, value, why) for key, value in disk.selection.items())
                lines += ["", f"[disks.{disk.name}]", *chosen, _guessed("blade_load", load, "MN")]
            elif len(parts.disks) > 1:
                share = f"{load.text or 'a share'} of part.blade_load"
                lines += ["", _comment(f"A disk at {disk.place}, with {share}.")]
        for part in parts.others:
            found = f"the part at {part.place} {_EFFECTS[part.kind]}"
            if not part.selection:
                lines += ["", _comment(f"{found[0].upper()}{found[1:]}.")]
                continue
            chosen = (_line(key, value, found) for key, value in part.selection.items())
            lines += ["", f"[regions.{part.name}]", *chosen]
        return lines

    def mechanical(self) -> list[str]:
        state, roles = self.roles.mechanical, self.roles
        wanted = "the stress at nominal speed with no thermal strain"
        if state is None:
            return ["", "[mechanical]", _blank("file", "", f"{wanted}: no set has rotation in it")]
        why: str | None = f"this must be {wanted}"
        if roles.rest:
            why = "this must be the fit or the preload with rotation, at nominal speed"
        elif state.heated:
            why = (
                f"{why}, but its temperature is uneven" if state.heat else f"{why}, but it has some"
            )
        elif state.turns is False:
            why = f"{why}, but it shows no rotation"
        elif state.speed and state.facts.thermal_strain is False:
            why = None
        lines = ["", "[mechanical]", *self._source(state, why), *self._other_speeds(state)]
        return lines if roles.modes else lines + self._temperature(state, True)

    def modes(self) -> list[str]:
        lines, roles = [], self.roles
        for state, name in self.names.items():
            lines += ["", f"[modes.{name}]", *self._source(state, None)]
            lines += self._temperature(state, state in roles.steady)
            lines += self._speeds([state])
            if state in roles.steady:
                hottest = "the hottest set at speed" if state.heat else "the fastest set"
                alone = len(roles.modes) == 1 and not (roles.transient or roles.rest)
                why = "the only set at speed" if alone else hottest
                lines.append(_line("steady", True, f"{why}; it must be continuous running"))
            lines += self._other_speeds(state) if state is not roles.mechanical else []
        return lines

    def cycle(self) -> list[str]:
        roles, names = self.roles, self.names
        modes, why = ["rest", *(names.values() or ["mechanical"])], None
        if roles.transient:
            # A cycle closes on itself, so what stands before rest follows the transient's end.
            # A steady mode from its middle would add a loop there that the rotor never makes.
            last = roles.transient[-1]
            after = [
                name
                for state, name in names.items()
                if state not in roles.transient or state.is_like(last)
            ]
            modes, why = [*after, "rest"], "one cycle is these, and then the transient"
        elif len(names) > 1:
            why = "one cycle passes through all of these"
        if roles.lost:
            why = "the cycle lacks sets that were passed over, and they may be the worst"
        return [
            "",
            "[cycles.start_stop]",
            _line("modes", modes, why),
            "# count = …                 # the cycles required",
            '# duration = "… h"          # of one cycle',
            *self._transient(list(roles.transient)),
        ]

    def _transient(self, states: list[State]) -> list[str]:
        if not states:
            return []
        job, indices = states[0].job, [state.index for state in states]
        labels = [job.result.label(index) for index in range(job.result.step_count)]
        step = labels[indices[0]].load_step
        lines = ["", "[cycles.start_stop.transient]", _line("file", self.paths(job.files))]
        if step and indices == [i for i, label in enumerate(labels) if label.load_step == step]:
            lines.append(_line("load_step", step))
        elif indices != [i for i, label in enumerate(labels) if label.kind not in SHAPES]:
            lines.append(_line("steps", [indices[0] + 1, indices[-1] + 1]))
        lines += self._remarks(states)
        if bare := [state for state in states if state.heat is None]:
            paced = self.roles.paced
            if paced:
                why = "the stress file has none; each step takes that of its own time"
                lines.append(_line("temperature", {"file": self.paths(paced.files)}, why))
            else:
                lines += self._temperature(bare[0], False)
        lines += self._speeds(states)
        if None not in (times := [state.label.time for state in states]):
            table = {
                "time": ["0 s", "… s", f"{times[-1]:.7g} s"],
                "speed": ["0 rpm", *["… rpm"] * 2],
            }
            lines.append(f"# speed_table = {_value(table)}   # against time, in place of speed")
        return lines

    def _source(self, state: State, why: str | None) -> list[str]:
        choice = state.choice
        return [
            _line("file", self.paths(state.job.files), None if choice else why),
            *(_line(key, value, why) for key, value in choice.items()),
            *self._remarks([state]),
        ]

    def _remarks(self, states: list[State]) -> list[str]:
        lines = []
        if states[0].unordered:
            order = '["xx", "yy", "zz", "…", "…", "…"]'
            lines.append(f"# components = {order}   # the order of xy, yz and xz is not stated")
        if any(state.inelastic for state in states):
            lines.append("# It has plastic or creep strain, and a PASS needs an elastic solution.")
        return lines

    def _temperature(self, state: State, steady: bool) -> list[str]:
        if other := self.roles.borrowed.get(state):
            table = {"file": self.paths(other.job.files), **other.choice}
            why = "the stress has none of its own" if state.heat is None else "its own is cold"
            return [_line("temperature", table, why)]
        if state.heat is None:
            return [_blank("temperature", "degC", "the file has none, and a run needs it")]
        if steady and state.heat.is_cold:
            why = f"the file has {state.heat.mean:.5g} at every node: give the running temperature"
            return [_blank("temperature", "degC", why)]
        return []

    def _speeds(self, states: list[State]) -> list[str]:
        roles = self.roles
        if states[0] in roles.thermal_only:
            why = "the file has no rotation in it, so that of [mechanical] is added at this speed"
            text = self.guesses.nominal_speed.text
            return [_guessed("speed", Guess(text, why), "rpm"), _line("thermal_only", True)]
        if len(states) > 1 and all(roles.recorded(state) is not None for state in states):
            return []
        texts = [self._speed(state) for state in states]
        if None in texts:
            return [_blank("speed", "rpm", "nothing in the file shows it")]
        stated = all(roles.recorded(state) is not None for state in states)
        guessed = None if stated or states == [roles.mechanical] else "from the hoop stress"
        return [_line("speed", texts if len(set(texts)) > 1 else texts[0], guessed)]

    def _speed(self, state: State) -> str | None:
        speed, share, digits = self.roles.recorded(state), self.roles.shares[state], 7
        if speed is None and share is not None and (self.guesses.nominal or not share):
            speed, digits = (self.guesses.nominal or 0.0) * share, 7 if share == 1 else 4
        return None if speed is None else f"{float(f'{units.rpm(speed):.{digits}g}'):.7g} rpm"

    def _proposed_zones(self) -> list[str]:
        first, shape, unit = self.survey.first, self.survey.shape, self.guesses.length.text
        if not (features := features_of(first, shape)) or shape.frame is None:
            return []
        if unit is None:
            return ["", "# gtpost inspect lists holes, fillets or slots, which may need zones."]
        outer = float(shape.frame.radius_and_axial(first.mesh.points)[0].max())
        lines = [
            "",
            "# A zone lowers a limit. Delete any place that should meet the body's limits.",
        ]
        for zone in proposed_zones(features, outer, unit):
            kind = _line("kind", zone.kind, zone.why)
            lines += [f"[zones.{zone.name}]", kind, *_near(zone.places), ""]
        return lines[:-1]

    def zones(self) -> list[str]:
        mesh = self.survey.first.mesh
        lines = [
            *self._proposed_zones(),
            "",
            "# [zones.my_zone]",
            '# kind = "fillet"   # or concentrator, weld, excluded',
            '# r = ["… mm", "… mm"]',
        ]
        for key, sets in (("node_set", mesh.node_sets), ("element_set", mesh.element_sets)):
            if sets:
                lines.append(_blank(key, "", f"the mesh has: {listed(sets)}"))
        return lines
