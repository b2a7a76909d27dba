"""The keys that describe the part: its kind, zones, disks, shafts and pins."""

import math
import re
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PlainSerializer,
    TypeAdapter,
    WrapValidator,
    model_validator,
)

from gtpost.core import units
from gtpost.text.toml_tables import (
    NOT_NEGATIVE,
    POSITIVE,
    Count,
    Flag,
    Force,
    KeyedError,
    Length,
    MaterialKey,
    Moment,
    Names,
    Number,
    Positive,
    Power,
    Speed,
    Stress,
    Table,
    Temperature,
    Time,
    as_list,
    unit_of,
)

PartKind = Literal["disk", "eb_welded_rotor", "forged_rotor", "welded_rotor"]
ZoneKind = Literal["fillet", "concentrator", "weld", "excluded"]

# For each feature, the keys that it needs.
_FEATURES = {
    "holes": ("diameter", "pitch"),
    "pin_hole": ("diameter", "edge_distance"),
    "groove": ("depth", "root_radius"),
    "fillet": ("factor",),
    "keyway": ("factor",),
    "balance_slot": ("factor",),
}


def _low_to_high(span: list[float]) -> list[float]:
    if span[0] > span[1]:
        raise ValueError(f"{span[0]:g} mm is above {span[1]:g} mm. Give the lower bound first.")
    return span


def _degrees(given: Any) -> float:
    found = re.fullmatch(
        r"\s*(\S+?)\s*(deg|°|град|rad|рад)\s*", given if isinstance(given, str) else ""
    )
    if not found or not re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", found[1]):
        raise ValueError(f'{given!r} is no angle. Write it with its unit, as in "7.5 deg".')
    return math.degrees(float(found[1])) if found[2] in ("rad", "рад") else float(found[1])


def _one_turn_at_most(span: list[float]) -> list[float]:
    if not 0 <= span[1] - span[0] <= 360:
        raise ValueError('must rise, by one turn at most. To pass 0, write ["-10 deg", "10 deg"].')
    return span


Size = Annotated[Length, POSITIVE]
Pair = Annotated[list[Length], Field(min_length=2, max_length=2)]
Span = Annotated[Pair, AfterValidator(_low_to_high)]
Point = Annotated[list[Length], Field(min_length=3, max_length=3)]
Angle = Annotated[float, BeforeValidator(_degrees), PlainSerializer(lambda value: f"{value!r} deg")]
Arc = Annotated[list[Angle], Field(min_length=2, max_length=2), AfterValidator(_one_turn_at_most)]


class Near(Table):
    """All that lies within a distance of one thing."""

    within: Annotated[Length, NOT_NEGATIVE]
    # With `r`, and `z` where that radius has several.
    feature: Literal["hole", "fillet", "slot"] | None = None
    # With no feature, a circle round the axis.
    r: Annotated[Length, NOT_NEGATIVE] | None = None
    z: Length | None = None
    point: Point | None = None
    node: Annotated[int, Field(strict=True)] | None = None
    instance: str | None = None
    node_set: Names | None = None
    element_set: Names | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.feature and self.r is None:
            raise KeyedError("r", "is required with feature. gtpost inspect lists their places.")
        self.one_of("r", "point", "node", "node_set", "element_set")
        if self.z is not None and self.r is None:
            raise KeyedError("z", "goes only with r. Remove it.")
        if self.z is None and self.r is not None and not self.feature:
            raise KeyedError("z", "is required with r. Add it.")
        if self.instance is not None and self.node is None:
            raise KeyedError("instance", "goes only with node. Remove it.")
        return self


def _one_or_several(given: Any, _: object) -> Near | list[Near]:
    """Check each form by itself, as the errors of a union would name its types among the keys."""
    if not isinstance(given, list | tuple):
        return Near.model_validate(given)
    if not given:
        raise ValueError("is an empty list. Give one table or more, or remove it.")
    return TypeAdapter(list[Near]).validate_python(given)


class Cylinder(Table):
    """Between two points on its own axis."""

    start: Point
    end: Point
    diameter: Size

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.start == self.end:
            raise KeyedError("end", "is the same point as start. Give the two ends of its axis.")
        return self


class Selection(Table):
    """A part of the mesh: what all of the given keys have in common."""

    r: Span | None = None
    z: Span | None = None
    polygon: Annotated[list[Pair], Field(min_length=3)] | None = None
    node_set: Names | None = None
    element_set: Names | None = None
    # A list is the union of its entries.
    near: Annotated[Near | list[Near], WrapValidator(_one_or_several)] | None = None
    angle: Arc | None = None
    cylinder: Cylinder | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not any(getattr(self, key) for key in Selection.model_fields):
            raise ValueError(
                "says nowhere. Give r, z, polygon, node_set, element_set, near, angle or cylinder."
            )
        return self

    @property
    def near_entries(self) -> list[Near]:
        """The tables of `near`, whether it has one, several or none."""
        return [self.near] if isinstance(self.near, Near) else self.near or []

    @property
    def needs_places(self) -> bool:
        """Whether r, z and the sets cannot settle it."""
        return bool(self.near or self.angle or self.cylinder)


class PlaneStress(Selection):
    """Plane-stress elements of an axisymmetric model, where no file says how thick they are."""

    share: Annotated[Positive, Field(le=1)] | None = None
    thickness: Size | None = None

    @model_validator(mode="after")
    def _check_metal(self) -> Self:
        self.one_of("share", "thickness")
        return self


class Holes(Table):
    """A ring of axial holes that the mesh leaves out."""

    count: Count
    diameter: Size
    radius: Size


class Rim(Table):
    """What the burst check needs to know of a disk beyond its mesh."""

    blade_load: Annotated[Force, NOT_NEGATIVE] | None = None
    rim_radius: Size | None = None
    rim_z: Span | None = None
    holes: Annotated[list[Holes], BeforeValidator(as_list)] = Field(default_factory=list)


class Part(Rim):
    kind: PartKind
    material: MaterialKey
    nominal_speed: Annotated[Speed, POSITIVE]
    trip_speed: Annotated[Speed, POSITIVE] | None = None
    service_life: Annotated[Time, POSITIVE] | None = None
    initial_crack: Size | None = None
    extrapolate: Flag = False
    plane_stress: Annotated[list[PlaneStress], BeforeValidator(as_list)] = Field(
        default_factory=list
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.trip_speed is not None and self.trip_speed < self.nominal_speed * (1 - 1e-9):
            raise KeyedError(
                "trip_speed",
                f"{units.rpm(self.trip_speed):.6g} rpm is below the nominal "
                f"{units.rpm(self.nominal_speed):.6g} rpm. Give the speed of the overspeed trip.",
            )
        return self


class Concentration(Table):
    """A notch that the mesh leaves out."""

    feature: Literal["holes", "pin_hole", "groove", "fillet", "keyway", "balance_slot"]
    diameter: Size | None = None
    pitch: Size | None = None
    edge_distance: Size | None = None
    depth: Size | None = None
    root_radius: Size | None = None
    relief: Annotated[Positive, Field(le=1)] | None = None
    factor: Annotated[Number, Field(ge=1)] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        needed = _FEATURES[self.feature]
        for key in (key for key in needed if getattr(self, key) is None):
            raise KeyedError(key, f'is required with feature = "{self.feature}". Add it.')
        allowed = {"feature", *needed, *["relief"] * (self.feature == "groove")}
        for key in sorted(self.model_fields_set - allowed):
            raise KeyedError(key, f'does not go with feature = "{self.feature}". Remove it.')
        if self.pitch and self.diameter and self.pitch <= self.diameter:
            raise KeyedError("pitch", "must be above the diameter: it runs from centre to centre.")
        if self.edge_distance and self.diameter and self.edge_distance <= self.diameter / 2:
            raise KeyedError(
                "edge_distance", "must be above the hole's radius: it runs from its axis."
            )
        return self


class Zone(Selection):
    kind: ZoneKind
    in_blade_load: Flag = False
    concentration: Concentration | None = None
    vibratory_stress: Annotated[Stress, NOT_NEGATIVE] | None = None

    @model_validator(mode="after")
    def _check_kind(self) -> Self:
        if self.in_blade_load and self.kind != "excluded":
            raise KeyedError("in_blade_load", 'applies only with kind = "excluded". Remove it.')
        if self.concentration and self.kind not in ("fillet", "concentrator"):
            raise KeyedError("concentration", 'applies with kind = "concentrator" or "fillet".')
        if self.vibratory_stress is not None and self.kind == "excluded":
            raise KeyedError("vibratory_stress", "an excluded zone is not checked. Remove it.")
        return self


class Region(Selection):
    """A part of the model that is no disk: a shaft, a spacer, a bolt."""

    material: MaterialKey | None = None


class Disk(Region, Rim):
    pass


class _Driven(Table):
    """Torque as it is, or as power at the nominal speed."""

    torque: Annotated[Moment, POSITIVE] | None = None
    power: Annotated[Power, POSITIVE] | None = None
    temperature: Temperature | None = None
    material: MaterialKey | None = None


class Shaft(_Driven):
    diameter: Size
    bore: Annotated[Length, NOT_NEGATIVE] = 0.0
    # From the rotor's own weight.
    bending_moment: Annotated[Moment, NOT_NEGATIVE] | None = None
    weld: Flag = False

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.one_of("torque", "power", required=False)
        if self.bore >= self.diameter:
            raise KeyedError("bore", "must be below the diameter. Both are diameters.")
        return self


class Pins(_Driven):
    """A ring of radial pins, each sheared once at `radius`."""

    count: Count
    diameter: Size
    radius: Size

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.one_of("torque", "power")
        return self


class ThinDisk(Table):
    """A profile of straight pieces, in place of a solver's results."""

    unit: Annotated[str, unit_of(units.LENGTH)]
    radius: Annotated[list[Annotated[Number, NOT_NEGATIVE]], Field(min_length=2, max_length=2000)]
    thickness: Annotated[list[Positive], BeforeValidator(as_list)]
    temperature: Annotated[list[Number], BeforeValidator(as_list)]
    temperature_unit: Annotated[str, unit_of(units.TEMPERATURE)]

    @model_validator(mode="after")
    def _check(self) -> Self:
        for key in ("thickness", "temperature"):
            if len(getattr(self, key)) not in (1, len(self.radius)):
                raise KeyedError(
                    key, f"needs one value, or one for each of {len(self.radius)} radii."
                )
        rises = [high - low for low, high in pairwise(self.radius)]
        # A step takes a little room, so the next piece must not be shorter than that.
        cramped = any(a == 0 and b <= 2e-4 * self.radius[-1] for a, b in pairwise([*rises, 0.0]))
        if min(rises) < 0 or cramped or rises[0] == 0:
            raise KeyedError(
                "radius", "must rise from the bore to the rim. For a step, give its radius twice."
            )
        if not all(1e-5 <= each / self.radius[-1] <= 2 for each in self.thickness):
            raise KeyedError(
                "thickness",
                "must lie between 1e-5 of the rim's radius and its diameter. Check both lists.",
            )
        return self
