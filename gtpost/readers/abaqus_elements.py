"""Element types of Abaqus and CalculiX, whose node order is VTK's."""

import re
from collections.abc import Iterable

from gtpost.elements import NOT_SOLID
from gtpost.errors import InputError, listed

_CONTINUUM = re.compile(r"D?C(?:(?P<solid>3D)|(?P<round>G?AX)|PS|PEG?|2D)(?P<nodes>\d+)[A-Z]*")
_PLANE_TYPES = {3: 5, 4: 9, 6: 22, 8: 23}
_SOLID_TYPES = {4: 10, 5: 14, 6: 13, 8: 12, 10: 24, 13: 27, 15: 26, 20: 25}


def cell_type_of(name: str) -> int:
    """The VTK type of a name such as CAX8R."""
    match = _CONTINUUM.fullmatch(name.upper())
    if not match:
        return NOT_SOLID
    types = _SOLID_TYPES if match["solid"] else _PLANE_TYPES
    if int(match["nodes"]) not in types:
        raise InputError(f"gtpost does not know the solid element {name}. Use another type.")
    return types[int(match["nodes"])]


def is_axisymmetric(names: Iterable[str]) -> bool | None:
    """Whether the plane elements are all axisymmetric; None where there are none."""
    matches = [_CONTINUUM.fullmatch(name.upper()) for name in names]
    planes = [match for match in matches if match and not match["solid"]]
    return all(match["round"] for match in planes) if planes else None


def no_solids(name: str, kinds: Iterable[str]) -> InputError:
    return InputError(
        f"{name}: its elements ({listed(dict.fromkeys(kinds))}) are not solid, and so carry no "
        "full stress tensor. gtpost needs axisymmetric or 3D solid elements."
    )
