"""A material, ready for the checks."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from gtpost.materials.curve import Curve
from gtpost.materials.schema import MaterialFile
from gtpost.schema import load_toml

ROOM_TEMPERATURE = 20.0

_TABULATED = (
    "yield_strength",
    "ultimate_strength",
    "modulus",
    "reduction_of_area",
    "fracture_toughness",
)
# No metal lies outside these, so a value that does has the wrong unit.
_PLAUSIBLE = {
    "density": (1e-9, 25e-9, "1,000 to 25,000 kg/m³"),
    "modulus": (1e4, 1e6, "10 to 1,000 GPa"),
    "yield_strength": (5.0, 5e3, "5 to 5,000 MPa"),
    "ultimate_strength": (5.0, 5e3, "5 to 5,000 MPa"),
    "reduction_of_area": (1.0, 100.0, "1 to 100 %"),
    "fracture_toughness": (5.0 * 1e3**0.5, 500.0 * 1e3**0.5, "5 to 500 MPa·√m"),
}


@dataclass(frozen=True, eq=False)
class Material:
    name: str
    # The file, or the key of the case, that defines it.
    origin: str
    given: MaterialFile
    path: Path | None = None

    @classmethod
    def from_file(cls, path: Path) -> "Material":
        given = MaterialFile.checked(load_toml(path), str(path))
        return cls(given.name or path.stem, str(path), given, path)

    @classmethod
    def from_table(cls, table: Mapping[str, Any], origin: str) -> "Material":
        given = MaterialFile.checked(table, origin)
        return cls(given.name or "unnamed material", origin, given)

    @cached_property
    def curves(self) -> dict[str, Curve]:
        """Each property that the file gives, by its key. `paris` stands for its exponent."""
        tables = {key: getattr(self.given, key) for key in ("density", *_TABULATED)}
        curves = {key: table.curve for key, table in tables.items() if table is not None}
        if self.given.paris:
            curves["paris"] = self.given.paris.exponent
        if self.given.rupture_strength:
            curves["rupture_strength"] = self.given.rupture_strength.log_columns[0]
        return curves

    @property
    def density(self) -> float:
        """At room temperature: a mesh has the part's cold size, and heat changes no mass."""
        return float(self.curves["density"].at(ROOM_TEMPERATURE))

    def lacks(self, keys: Iterable[str]) -> list[str]:
        """Those of the keys that the material does not give, as a user would look for them."""
        where = self.path.name if self.path else "the material"
        return [f"{key} in {where}" for key in keys if key not in self.curves]

    def doubts(self) -> list[str]:
        """Warnings of values that are legal and yet unlikely."""
        doubts = []
        if not self.given.source:
            doubts.append(f'{self.origin}: "{self.name}" names no source. Set the key source.')
        for key, (low, high, usual) in _PLAUSIBLE.items():
            values = self.curves[key].values if key in self.curves else np.array([low])
            if values.max() < low or values.max() > high:
                doubts.append(f"{self.origin}, {key}: metals have {usual}. Check the unit.")
        if not self.lacks(["yield_strength", "ultimate_strength"]):
            proof, ultimate = self.curves["yield_strength"], self.curves["ultimate_strength"]
            knots = temperatures_of([proof, ultimate])
            knots = knots[knots <= min(proof.last, ultimate.last)]
            above = knots[proof.at(knots) > ultimate.at(knots)]
            if len(above):
                doubts.append(
                    f"{self.origin}: yield_strength is above ultimate_strength at "
                    f"{above[0]:g} °C. Check both tables."
                )
        return doubts


def temperatures_of(curves: Iterable[Curve]) -> Any:
    """Two temperatures or more, between and beyond which all the curves are straight."""
    tables = [curve.temperatures for curve in curves if curve.temperatures is not None]
    knots = np.unique(np.concatenate(tables or [np.array([ROOM_TEMPERATURE])]))
    return knots if len(knots) > 1 else np.append(knots, knots[0] + 1.0)
