"""The keys of a case file. After validation every value is in the units of `gtpost.units`."""

import re
from collections.abc import Mapping
from os import PathLike, fspath
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator, model_validator

from gtpost import units
from gtpost.errors import suggestion
from gtpost.schema import (
    NOT_NEGATIVE,
    POSITIVE,
    Count,
    Flag,
    Force,
    KeyedError,
    Length,
    Number,
    Speed,
    Table,
    Temperature,
    Time,
    unit_of,
)

REST = "rest"
MECHANICAL = "mechanical"
BODY = "body"

PartKind = Literal["disk", "eb_welded_rotor", "forged_rotor", "welded_rotor"]
ZoneKind = Literal["fillet", "concentrator", "weld", "excluded"]


def _path_text(given: Any) -> Any:
    given = fspath(given) if isinstance(given, PathLike) else given
    if isinstance(given, str) and re.search(r"[\x00-\x1f]", given):
        raise ValueError(
            f"{given!r} holds a control character, as a backslash in double quotes makes. "
            "Write the path with forward slashes."
        )
    return given


def _as_list(given: Any) -> Any:
    return given if isinstance(given, list | tuple) else [given]


def _low_to_high(span: list[float]) -> list[float]:
    if span[0] > span[1]:
        raise ValueError(f"{span[0]:g} mm is above {span[1]:g} mm. Give the lower bound first.")
    return span


def _material(given: Any) -> Any:
    if not isinstance(given, str | PathLike | Mapping):
        raise ValueError("must be the path of a material file, in quotes, or a table of its keys.")
    return _path_text(given)


def _axis(given: Any) -> Any:
    if isinstance(given, str) and given.lower() in ("x", "y", "z"):
        return [float(given.lower() == name) for name in "xyz"]
    if not isinstance(given, list | tuple) or not any(given):
        raise ValueError(f'must be "x", "y", "z" or a direction such as [0, 1, 1], not {given!r}.')
    return given


PathText = Annotated[str, BeforeValidator(_path_text)]
Paths = Annotated[list[PathText], BeforeValidator(_as_list), Field(min_length=1)]
Names = Annotated[list[str], BeforeValidator(_as_list), Field(min_length=1)]
Pair = Annotated[list[Length], Field(min_length=2, max_length=2)]
Span = Annotated[Pair, AfterValidator(_low_to_high)]
Three = Field(min_length=3, max_length=3)
MaterialKey = Annotated[Any, PlainValidator(_material)]


class FileUnits(Table):
    length: Annotated[str, unit_of(units.LENGTH)]
    stress: Annotated[str, unit_of(units.STRESS)]
    temperature: Annotated[str, unit_of(units.TEMPERATURE)]


class ModelKeys(Table):
    geometry: Literal["axisymmetric", "3d"]
    axis: Annotated[list[Number], Three, BeforeValidator(_axis)]
    units: FileUnits
    origin: Annotated[list[Length], Three] = Field(default_factory=lambda: [0.0, 0.0, 0.0])
    sectors: Count | None = None
    symmetry_plane: Length | None = None
    mesh: Paths | None = None
    stress_system: Literal["cartesian", "cylindrical"] = "cartesian"
    nodal_stress: Literal["averaged", "worst"] = "averaged"

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.geometry == "axisymmetric" and self.sectors is not None:
            raise KeyedError("sectors", 'applies only with geometry = "3d". Remove it.')
        return self


class Holes(Table):
    """A ring of axial holes that the mesh leaves out."""

    count: Count
    diameter: Annotated[Length, POSITIVE]
    radius: Annotated[Length, POSITIVE]


class Rim(Table):
    """What the burst check needs to know of a disk beyond its mesh."""

    blade_load: Annotated[Force, NOT_NEGATIVE] | None = None
    rim_radius: Annotated[Length, POSITIVE] | None = None
    holes: Annotated[list[Holes], BeforeValidator(_as_list)] = Field(default_factory=list)


class Part(Rim):
    kind: PartKind
    material: MaterialKey
    nominal_speed: Annotated[Speed, POSITIVE]
    trip_speed: Annotated[Speed, POSITIVE] | None = None
    service_life: Annotated[Time, POSITIVE] | None = None
    initial_crack: Annotated[Length, POSITIVE] | None = None
    extrapolate: Flag = False

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.trip_speed is not None and self.trip_speed < self.nominal_speed * (1 - 1e-9):
            raise KeyedError(
                "trip_speed",
                f"{units.rpm(self.trip_speed):.6g} rpm is below the nominal "
                f"{units.rpm(self.nominal_speed):.6g} rpm. Give the speed of the overspeed trip.",
            )
        return self


class TemperatureSource(Table):
    """One value for every node, or a field: of the stress file, or of another."""

    uniform: Temperature | None = None
    field: str | None = None
    file: PathText | None = None
    step: Count | None = None
    mesh: Paths | None = None
    unit: Annotated[str, unit_of(units.TEMPERATURE)] | None = None
    length_unit: Annotated[str, unit_of(units.LENGTH)] | None = None

    @model_validator(mode="before")
    @classmethod
    def _accept_text(cls, given: Any) -> Any:
        if isinstance(given, Mapping):
            return given
        if isinstance(given, str) and not re.match(r"\s*[-+−]?[\d.]", given):
            return {"field": given}
        units.parse(given, units.TEMPERATURE)
        return {"uniform": given}

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.uniform is not None and len(self.model_fields_set) > 1:
            raise KeyedError("uniform", "goes with no other key. Give a value or a field.")
        for key in ("mesh", "length_unit"):
            if self.file is None and getattr(self, key) is not None:
                raise KeyedError(key, "applies only to another file. Name it with the key file.")
        return self


class Source(Table):
    """Where one stress field is."""

    file: Paths | None = None
    # A pyvista grid or the result of `gtpost.from_arrays`, in a case that is built in code.
    data: Any = Field(default=None, exclude=True, repr=False)
    step: Count | None = None
    stress: Names | None = None
    components: Names | None = None
    temperature: TemperatureSource | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.file is None and self.data is None:
            raise KeyedError("file", "this key is required. Name the solver's result file.")
        if self.file is not None and self.data is not None:
            raise KeyedError("data", "stands in place of file. Give one of the two.")
        if isinstance(self.data, str | Mapping):
            raise KeyedError("data", "takes a grid in Python. Name a file with the key file.")
        return self


class Mode(Source):
    speed: Annotated[Speed, NOT_NEGATIVE]
    steady: Flag = False
    thermal_only: Flag = False


class Cycle(Table):
    modes: Annotated[list[str], Field(min_length=2)]
    count: Annotated[Number, POSITIVE] | None = None
    duration: Annotated[Time, POSITIVE] | None = None


class Selection(Table):
    """A part of the mesh: what all of the given keys have in common."""

    r: Span | None = None
    z: Span | None = None
    polygon: Annotated[list[Pair], Field(min_length=3)] | None = None
    node_set: Names | None = None
    element_set: Names | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not any(getattr(self, key) for key in Selection.model_fields):
            raise ValueError("says nowhere. Give r, z, polygon, node_set or element_set.")
        return self


class Zone(Selection):
    kind: ZoneKind
    in_blade_load: Flag = False

    @model_validator(mode="after")
    def _check_mass(self) -> Self:
        if self.in_blade_load and self.kind != "excluded":
            raise KeyedError("in_blade_load", 'applies only with kind = "excluded". Remove it.')
        return self


class Region(Selection):
    """A part of the model that is no disk: a shaft, a spacer, a bolt."""

    material: MaterialKey | None = None


class Disk(Region, Rim):
    pass


class CaseFile(Table):
    title: str | None = None
    model: ModelKeys
    part: Part
    mechanical: Source
    residual: Source | None = None
    modes: dict[str, Mode] = Field(default_factory=dict)
    cycles: dict[str, Cycle] = Field(default_factory=dict)
    zones: dict[str, Zone] = Field(default_factory=dict)
    disks: dict[str, Disk] = Field(default_factory=dict)
    regions: dict[str, Region] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _check_modes(self) -> Self:
        for name in (REST, MECHANICAL):
            if name in self.modes:
                raise KeyedError(f"modes.{name}", "this name is built in. Rename the mode.")
        if self.modes and not any(mode.steady for mode in self.modes.values()):
            raise KeyedError(
                "modes",
                "none is steady, and the yield, creep and burst checks need the steady "
                "temperatures. Set steady = true on the mode of continuous running.",
            )
        if self.residual is not None and self.residual.temperature is not None:
            raise KeyedError("residual.temperature", "each mode has its own. Remove this one.")
        if self.modes and self.mechanical.temperature is not None:
            raise KeyedError(
                "mechanical.temperature",
                "would not be used, as each of the modes has its own. Move it to them.",
            )
        return self

    @model_validator(mode="after")
    def _check_cycles(self) -> Self:
        known = [REST, *(self.modes or [MECHANICAL])]
        for name, cycle in self.cycles.items():
            for mode in cycle.modes:
                if mode not in known:
                    raise KeyedError(
                        f"cycles.{name}.modes",
                        f'there is no mode "{mode}". {suggestion(mode, known)}',
                    )
            if len(set(cycle.modes)) < 2:
                raise KeyedError(
                    f"cycles.{name}.modes", f'needs two different modes. Add one, such as "{REST}".'
                )
            if cycle.count is None and len(self.cycles) > 1:
                raise KeyedError(
                    f"cycles.{name}.count", "is required to mix several cycle types. Add it."
                )
        return self

    @model_validator(mode="after")
    def _check_zones_and_disks(self) -> Self:
        if BODY in self.zones:
            raise KeyedError(f"zones.{BODY}", "this name is for nodes in no zone. Rename the zone.")
        for name, zone in self.zones.items():
            if zone.kind == "weld" and not self.part.kind.endswith("welded_rotor"):
                raise KeyedError(
                    f"zones.{name}.kind",
                    f"the standard sets no weld margin for a {self.part.kind}. "
                    'Set part.kind to "eb_welded_rotor" or "welded_rotor".',
                )
        for key in Rim.model_fields:
            if self.disks and key in self.part.model_fields_set:
                raise KeyedError(f"part.{key}", "each of the disks has its own. Move it to them.")
        return self
