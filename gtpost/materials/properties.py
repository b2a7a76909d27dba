"""The forms that a property takes: one value, or a table against temperature."""

from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from itertools import pairwise
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from gtpost.core import units
from gtpost.core.mesh import Floats
from gtpost.materials.curve import Curve
from gtpost.text.toml_tables import KeyedError, Number, Positive, Table, Temperature, unit_of

Rising = Annotated[list[Number], Field(min_length=1)]


def require_rising(key: str, values: list[float]) -> None:
    for low, high in pairwise(values):
        if high <= low:
            raise KeyedError(key, f"{high:g} follows {low:g}. List the values in rising order.")


def require_one_each(key: str, values: list[Any], axis: list[float], what: str) -> None:
    if len(values) != len(axis):
        raise KeyedError(
            key,
            f"has {len(values)} entries for {len(axis)} {what}. Give one for each, "
            "and write decimals with a point, not a comma.",
        )


def spread(given: Any, keys: Iterable[str]) -> Any:
    """A table in which a single number under one of these keys holds at every temperature."""
    if not isinstance(given, Mapping):
        return given
    temperatures = given.get("temperature")
    count = len(temperatures) if isinstance(temperatures, list) else 1
    single = [key for key in keys if key in given and not isinstance(given[key], list)]
    return {**given, **{key: [given[key]] * count for key in single}}


class StandIn(Table):
    """The mark of a value that was not measured on this alloy, or not at this temperature."""

    # What the value truly belongs to.
    of: str
    # How many times worse the true value may be.
    factor: Annotated[Number, Field(gt=1, le=100)] | None = None
    # Up to this temperature the value is the alloy's own.
    above: Temperature | None = None

    @model_validator(mode="wrap")
    @classmethod
    def _accept_text(cls, given: Any, handler: Callable[[Any], Self]) -> Self:
        table = {"of": given} if isinstance(given, str) else given
        if not isinstance(table, Mapping) or not str(table.get("of", "")).strip():
            raise ValueError(
                'must say whose value it is: "a related steel", or { of = "…", factor = 1.5 }.'
            )
        return handler(table)


class Sourced(Table):
    source: str | None = None
    basis: str | None = None
    stand_in: StandIn | None = None
    # The name of the material that it came from by `extends`. gtpost writes it.
    inherited_from: str | None = None


class AgainstTemperature(Sourced):
    temperature: Rising | None = None
    temperature_unit: Annotated[str, unit_of(units.TEMPERATURE)] = "degC"

    def check_rows(self, key: str, rows: list[Any]) -> None:
        if self.temperature is not None:
            require_rising("temperature", self.temperature)
            require_one_each(key, rows, self.temperature, "temperatures")
        elif len(rows) != 1:
            raise KeyedError("temperature", f"this key is required. Give one for each of {key}.")

    @property
    def celsius(self) -> Floats | None:
        if self.temperature is None:
            return None
        to_celsius = units.conversion(self.temperature_unit, units.TEMPERATURE)
        temperatures: Floats = to_celsius(np.array(self.temperature))
        return temperatures


def has_one_temperature(table: Sourced) -> bool:
    """Return whether a table is one value for all temperatures, or a table of one point."""
    return isinstance(table, AgainstTemperature) and len(table.temperature or []) < 2


class _Property(AgainstTemperature):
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
        self.check_rows("values", self.values)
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


class PoissonRatio(AgainstTemperature):
    values: list[Annotated[Number, Field(ge=0, lt=0.5)]]

    @model_validator(mode="before")
    @classmethod
    def _accept_one_value(cls, given: Any) -> Any:
        return given if isinstance(given, Mapping) else {"values": [given]}

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.check_rows("values", self.values)
        return self

    @property
    def curve(self) -> Curve:
        return Curve(self.celsius, np.array(self.values))


class Paris(AgainstTemperature):
    """dl/dN = c ΔK^m, with l in `length_unit` and ΔK in `intensity_unit`."""

    c: list[Positive]
    m: list[Annotated[Positive, Field(lt=20)]]
    length_unit: Annotated[str, unit_of(units.LENGTH)]
    intensity_unit: Annotated[str, unit_of(units.INTENSITY)]

    @model_validator(mode="before")
    @classmethod
    def _accept_one_value(cls, given: Any) -> Any:
        return spread(given, "cm")

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.check_rows("c", self.c)
        self.check_rows("m", self.m)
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


class StressLife(AgainstTemperature):
    """lg N = a − bσ, with σ the peak stress, in `unit`, of tests at this ratio of least to peak."""

    a: list[Positive]
    b: list[Positive]
    unit: Annotated[str, unit_of(units.STRESS)]
    stress_ratio: Annotated[Number, Field(ge=-1, lt=1)]

    @model_validator(mode="before")
    @classmethod
    def _accept_one_value(cls, given: Any) -> Any:
        return spread(given, "ab")

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.check_rows("a", self.a)
        self.check_rows("b", self.b)
        return self

    @property
    def at_no_stress(self) -> Curve:
        return Curve(self.celsius, np.array(self.a))

    @property
    def slope(self) -> Curve:
        return Curve(
            self.celsius, np.array(self.b) / units.conversion(self.unit, units.STRESS).scale
        )
