"""A material, ready for the checks."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from gtpost.errors import InputError
from gtpost.language import say
from gtpost.materials.curve import Curve, Family
from gtpost.materials.files import LIBRARY, read_material, resolved
from gtpost.materials.keys import MaterialFile

ROOM_TEMPERATURE = 20.0
# A temperature that was stored in single precision, or in kelvin, may pass a table's end by this.
TOLERANCE = 1e-3

SIMPLE = (
    *("density", "poisson_ratio", "modulus", "yield_strength", "ultimate_strength"),
    *("reduction_of_area", "endurance_limit", "fracture_toughness"),
)


@dataclass(frozen=True, eq=False)
class Material:
    name: str
    # The file, or the key of the case, that defines it.
    origin: str
    given: MaterialFile
    path: Path | None = None
    # Every file that was read for it: its own, its tables, and those of what it extends.
    paths: tuple[Path, ...] = ()
    # In a trial, ln of the ratio on a Larson–Miller curve, whose keys have no temperatures.
    log_rupture_ratio: Curve | None = None

    @classmethod
    def from_file(cls, path: Path) -> "Material":
        name, given, paths = read_material(path)
        return cls(name, str(path), given, path, paths)

    @classmethod
    def from_table(
        cls, table: Mapping[str, Any], origin: str, beside: Path | None = None
    ) -> "Material":
        """The files that it names start at the folder of the file `beside`."""
        name, given, paths = resolved(table, origin, beside)
        return cls(name, origin, given, None, paths)

    @cached_property
    def families(self) -> dict[str, Family]:
        """A Larson–Miller curve goes by the key of the table that it stands in for."""
        keys = ("stress_strain", "cyclic_stress_strain", "strain_life")
        tables = {key: getattr(self.given, key) for key in keys}
        rupture = self.given.rupture_strength or self.given.larson_miller
        # One that rises has no time to rupture, so it is as good as absent.
        tables["rupture_strength"] = rupture if rupture and rupture.falls else None
        families = {key: table.family for key, table in tables.items() if table}
        if (ratio := self.log_rupture_ratio) and (family := families.get("rupture_strength")):
            knots = temperatures_of([ratio, *family.columns])
            columns = [Curve(knots, each.at(knots) + ratio.at(knots)) for each in family.columns]
            families["rupture_strength"] = Family(family.axis, columns)
        return families

    @cached_property
    def curves(self) -> dict[str, Curve]:
        """Each usable property by its key. Of one with several curves, the first stands for all."""
        given = self.given
        curves = {key: table.curve for key in SIMPLE if (table := getattr(given, key))}
        curves |= {key: family.columns[0] for key, family in self.families.items()}
        if given.paris:
            curves["paris"] = given.paris.exponent
        if given.crack_growth:
            curves["crack_growth"] = given.crack_growth.exponent
        if given.stress_life:
            curves["stress_life"] = given.stress_life.slope
        if given.creep_strength:
            columns = [table.family.columns[0] for table in given.creep_strength]
            curves["creep_strength"] = min(columns, key=lambda curve: curve.last)
        return curves

    @property
    def density(self) -> float:
        """At room temperature: a mesh has the part's cold size, and heat changes no mass."""
        return float(self.curves["density"].at(ROOM_TEMPERATURE))

    def at(self, key: str, temperature: float) -> float:
        """One property at one temperature, for a hand calculation."""
        if key not in self.curves:
            raise InputError(f'{self.origin}: "{self.name}" has no {key}. Add it.')
        if temperature > self.curves[key].last + TOLERANCE:
            raise InputError(
                f'{self.origin}: {key} of "{self.name}" ends at {self.curves[key].last:g} °C, and '
                f"is needed at {temperature:g} °C. Extend the table."
            )
        return float(self.curves[key].at(temperature))

    def isochronous(self, hours: float) -> Family:
        """ln σ against ln of the creep strain, after so many hours."""
        tables, columns = self.given.creep_strength or [], []
        for family in (table.family for table in tables):
            late = int(
                np.clip(np.searchsorted(family.axis, np.log(hours)), 1, len(family.axis) - 1)
            )
            share = (np.log(hours) - family.axis[late - 1]) / np.diff(family.axis)[late - 1]
            one, other = family.columns[late - 1 : late + 1]
            columns.append(
                Curve(one.temperatures, one.values + share * (other.values - one.values))
            )
        family = Family(np.log([table.strain / 100 for table in tables]), columns)
        for temperature in temperatures_of(columns):
            in_use = temperature <= self.curves["creep_strength"].last
            if in_use and (np.diff(family.row(temperature)) <= 0).any():
                raise InputError(
                    f"{self.origin}, creep_strength: at {temperature:g} °C and {hours:g} h a "
                    "greater strain takes no greater stress. Add data for that time."
                )
        return family

    def lacks(self, keys: Iterable[str]) -> list[str]:
        """Those of the keys that the material does not give, as a user would look for them."""
        where = self.path.name if self.path else say("the material")
        if self.path and self.path.parent == LIBRARY:
            where = say('a material with extends = "{name}"', name=self.path.stem)
        return [say("{key} in {file}", key=k, file=where) for k in keys if k not in self.curves]


def temperatures_of(curves: Iterable[Curve]) -> Any:
    """Two temperatures or more, between and beyond which all the curves are straight."""
    tables = [curve.temperatures for curve in curves if curve.temperatures is not None]
    knots = np.unique(np.concatenate(tables or [np.array([ROOM_TEMPERATURE])]))
    return knots if len(knots) > 1 else np.append(knots, knots[0] + 1.0)
