"""The keys of a material file."""

from collections.abc import Mapping
from functools import cached_property
from itertools import pairwise
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from gtpost import units
from gtpost.materials.curve import Curve
from gtpost.mesh import Floats
from gtpost.schema import POSITIVE, KeyedError, Number, Table, Temperature, unit_of

Positive = Annotated[Number, POSITIVE]
Rising = Annotated[list[Number], Field(min_length=1)]


def _require_rising(key: str, values: list[float]) -> None:
    for low, high in pairwise(values):
        if high <= low:
            raise KeyedError(key, f"{high:g} follows {low:g}. List the values in rising order.")


def _require_one_each(key: str, values: list[Any], axis: list[float], what: str) -> None:
    if len(values) != len(axis):
        raise KeyedError(
            key,
            f"has {len(values)} entries for {len(axis)} {what}. Give one for each, "
            "and write decimals with a point, not a comma.",
        )


class _AgainstTemperature(Table):
    temperature: Rising | None = None
    temperature_unit: Annotated[str, unit_of(units.TEMPERATURE)] = "degC"
    source: str | None = None

    def _check_rows(self, key: str, rows: list[Any]) -> None:
        if self.temperature is not None:
            _require_rising("temperature", self.temperature)
            _require_one_each(key, rows, self.temperature, "temperatures")
        elif len(rows) != 1:
            raise KeyedError("temperature", f"this key is required. Give one for each of {key}.")

    @property
    def celsius(self) -> Floats | None:
        if self.temperature is None:
            return None
        to_celsius = units.conversion(self.temperature_unit, units.TEMPERATURE)
        temperatures: Floats = to_celsius(np.array(self.temperature))
        return temperatures


class _Property(_AgainstTemperature):
    """One value, such as "720 MPa", or a table."""

    dimension: ClassVar[units.Dimension]
    below: ClassVar[float] = np.inf

    unit: str
    values: Annotated[list[Positive], Field(min_length=1)]

    @model_validator(mode="before")
    @classmethod
    def _accept_one_value(cls, given: Any) -> Any:
        if isinstance(given, Mapping):
            return given
        value = units.parse(given, cls.dimension)
        if value <= 0:
            raise ValueError(f"must be above zero, not {given!r}.")
        return {"unit": cls.dimension.unit, "values": [value]}

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._check_rows("values", self.values)
        try:
            highest = self.curve.values.max()
        except ValueError as error:
            raise KeyedError("unit", str(error)) from None
        if highest >= self.below:
            raise ValueError(f"must be below {self.below:g} {self.dimension.unit}.")
        return self

    @cached_property
    def curve(self) -> Curve:
        convert = units.conversion(self.unit, self.dimension)
        return Curve(self.celsius, convert(np.array(self.values)))


class StressProperty(_Property):
    dimension = units.STRESS


class DensityProperty(_Property):
    dimension = units.DENSITY


class Toughness(_Property):
    dimension = units.INTENSITY


class ReductionOfArea(_Property):
    dimension = units.PERCENTAGE
    below = 100.0


class PoissonRatio(_AgainstTemperature):
    values: list[Annotated[Number, Field(ge=0, lt=0.5)]]

    @model_validator(mode="before")
    @classmethod
    def _accept_one_value(cls, given: Any) -> Any:
        return given if isinstance(given, Mapping) else {"values": [given]}

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._check_rows("values", self.values)
        return self


class Paris(_AgainstTemperature):
    """dl/dN = c ΔK^m, with l in `length_unit` and ΔK in `intensity_unit`."""

    c: list[Positive]
    m: list[Annotated[Positive, Field(lt=20)]]
    length_unit: Annotated[str, unit_of(units.LENGTH)]
    intensity_unit: Annotated[str, unit_of(units.INTENSITY)]

    @model_validator(mode="before")
    @classmethod
    def _accept_one_value(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            return given
        temperatures = given.get("temperature")
        count = len(temperatures) if isinstance(temperatures, list) else 1
        single = [key for key in "cm" if key in given and not isinstance(given[key], list)]
        return {**given, **{key: [given[key]] * count for key in single}}

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._check_rows("c", self.c)
        self._check_rows("m", self.m)
        return self

    @property
    def exponent(self) -> Curve:
        return Curve(self.celsius, np.array(self.m))

    @property
    def log_coefficient(self) -> Curve:
        """ln c, for mm and MPa·√mm. Unlike c, it interpolates alike in any units."""
        length = units.conversion(self.length_unit, units.LENGTH).scale
        intensity = units.conversion(self.intensity_unit, units.INTENSITY).scale
        log_c = np.log(np.array(self.c) * length) - np.array(self.m) * np.log(intensity)
        return Curve(self.celsius, log_c)


class RuptureTable(_AgainstTemperature):
    temperature: Rising
    unit: Annotated[str, unit_of(units.STRESS)]
    hours: Annotated[list[Positive], Field(min_length=2)]
    values: list[list[Positive]]

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._check_rows("values", self.values)
        _require_rising("hours", self.hours)
        for temperature, row in zip(self.temperature, self.values, strict=True):
            _require_one_each("values", row, self.hours, "times")
            if any(late >= early for early, late in pairwise(row)):
                raise KeyedError(
                    "values",
                    f"the row for {temperature:g} does not fall with time, so it gives no time to "
                    "rupture. Write a row for each temperature and a column for each time.",
                )
        return self

    @property
    def log_columns(self) -> list[Curve]:
        """ln σ against temperature, for each of `hours`."""
        strength = units.conversion(self.unit, units.STRESS)(np.array(self.values))
        return [Curve(self.celsius, column) for column in np.log(strength).T]


MaterialClass = Literal[
    "carbon_steel", "pearlitic_steel", "chromium_steel", "nickel_alloy", "titanium_alloy", "other"
]


class MaterialFile(Table):
    name: str | None = None
    material_class: MaterialClass | None = Field(default=None, alias="class")
    source: str | None = None
    basis: str | None = None
    density: DensityProperty | None = None
    poisson_ratio: PoissonRatio | None = None
    modulus: StressProperty | None = None
    yield_strength: StressProperty | None = None
    ultimate_strength: StressProperty | None = None
    reduction_of_area: ReductionOfArea | None = None
    fracture_toughness: Toughness | None = None
    paris: Paris | None = None
    creep_onset: Temperature | None = None
    rupture_strength: RuptureTable | None = None
