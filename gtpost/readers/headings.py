"""What the lines above a table of results say: its columns, and the step that it belongs to."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from gtpost import units
from gtpost.readers import naming
from gtpost.readers.abaqus_elements import cell_type_of
from gtpost.text import folded, name_and_unit

NODE, ELEMENT, POINT, INSTANCE, STEP = "node", "element", "point", "instance", "step"
AXES = ("x", "y", "z")
VALUE, IGNORED = "value", "ignored"

_ROLES = {
    NODE: (*naming.NODE_IDS, "id", "nodes", "nodeno", "nd", "номерузла", "узла"),
    ELEMENT: (*naming.ELEMENT_IDS, "номерэлемента"),
    POINT: ("intpt", "int", "pt", "ip", "integpnt", "integrationpoint"),
    INSTANCE: ("partinstancename", "partinstance", "instance"),
    STEP: ("step", "frame", "time", "шаг", "время"),
    IGNORED: ("odbname", "sectionname", "materialname", "sectionpoint", "thxy", "thyz", "thzx"),
    **{
        axis: (axis, f"{axis}location", f"{axis}coordinate", f"{axis}coord", f"coord{axis}", *more)
        for axis, more in (
            ("x", ("coor1", "coordcoor1", "points0")),
            ("y", ("coor2", "coordcoor2", "points1")),
            ("z", ("coor3", "coordcoor3", "points2")),
        )
    },
}
_ROLE_OF = {name: role for role, names in _ROLES.items() for name in names}
# In a heading parted by blanks, these belong to the word before them.
_WORD = re.compile(
    r"(?i)[^\s(\[]+(?: (?:label|number|pt|point|id|location)\b)?(?:\s?\([^)]*\)|\s?\[[^\]]*\])?"
)


@dataclass(frozen=True)
class Column:
    name: str
    role: str = VALUE
    unit: str | None = None


Heading = tuple[Column, ...]


def words_of(line: str) -> list[str]:
    """The cells of a heading that blanks part."""
    return [word for word in _WORD.findall(line.strip().lstrip("#!%")) if word != "FOOT-"]


@lru_cache(maxsize=256)
def heading_of(cells: tuple[str, ...], in_any_order: bool) -> Heading | None:
    """The columns, if the cells name a node, an element or a place."""
    columns = [_column(cell) for cell in cells]
    while columns and not columns[-1].name:
        columns.pop()
    names = [folded(column.name) for column in columns]
    if "x" not in names and "r" in names and "z" in names:
        # A plane model, as solvers lay it out.
        for name, axis in (("r", "x"), ("z", "y")):
            columns[names.index(name)] = replace(columns[names.index(name)], role=axis)
    keys = [column.role in (NODE, ELEMENT, "x") for column in columns]
    return tuple(columns) if len(keys) > 1 and any(keys if in_any_order else keys[:1]) else None


def with_units(heading: Heading, cells: list[str]) -> Heading:
    """Takes units from a row below the heading, if that is what the row holds."""

    def is_unit(text: str) -> bool:
        return any(units.is_unit(text, kind) for kind in (units.LENGTH, units.STRESS))

    stated = [cell.strip("()[] -") for cell in cells] + [""] * len(heading)
    if len(cells) > len(heading) or not any(map(is_unit, stated)):
        return heading
    pairs = zip(heading, stated, strict=False)
    return tuple(replace(column, unit=unit or column.unit) for column, unit in pairs)


def _column(cell: str) -> Column:
    name, unit = name_and_unit(cell.strip().lstrip("#!% "))
    role = _ROLE_OF.get(folded(name), VALUE) if name else IGNORED
    return Column(name, role, unit)


@dataclass(frozen=True)
class Context:
    step: str = ""
    frame: str = ""
    instance: str = ""
    # A solver lists a node once for each region or material that it is in.
    region: str = ""
    cartesian: bool = True
    # The kind of element, where the listing is of one that is not solid.
    not_solid: str = ""
    # The columns that a title stands for, where their own heading is absent or unusual.
    implied: str = ""


_NOTICES = (
    (r"(?i)^\s*Step:\s*(.*)", "step"),
    (r"^\s*S T E P\s+(\d+)", "step"),
    (r"(?i)^\s*Frame:\s*(.*)", "frame"),
    (r"^\s*INCREMENT\s+(\d+) SUMMARY", "frame"),
    (r"(?i)LOAD STEP=\s*(\d+\s+SUBSTEP=\s*\d+)", "step"),
    (r"for set \S+ and time\s+(\S+)", "step"),
    (r"(?i)reported at .* for (?:part|region):\s*([^.\s]+)", "instance"),
    (r"(?i)(?:for region:|FOR MATERIAL)\s*(\S+)", "region"),
    (r"(?i)(?:values at|^\s*)\s*(shell|beam)\b", "not_solid"),
    (r"^\s*(PRINT S) +NODAL SOLUTION", "implied"),
    (r"^ *[a-z][a-z ]+\(((?:elem|node)?[^)]*)\) for set|^ *(\w[\w ]+) for set", "implied"),
)


@lru_cache(maxsize=1024)
def after_line(context: Context, line: str) -> Context:
    changes: dict[str, object] = {}
    for pattern, key in _NOTICES:
        if match := re.search(pattern, line):
            changes[key] = " ".join((match[1] or match[2] or "").split())
    if system := re.search(r"(?i)VALUES ARE IN (?:THE )?(.*)", line):
        changes["cartesian"] = system[1].upper().startswith("GLOBAL")
    if kind := re.search(r"ELEMENTS WITH TYPE (\w+)|ELEMENT TYPE (\w+)", line):
        name = kind[1] or kind[2]
        changes["not_solid"] = "" if cell_type_of(name) else name
    elif "N O D E   O U T P U T" in line:
        changes["not_solid"] = ""
    return replace(context, **changes) if changes else context  # type: ignore[arg-type]
