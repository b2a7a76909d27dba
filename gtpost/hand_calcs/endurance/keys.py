"""The keys of a part's file. `Factors` serves the [vibration] table of a case too."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from gtpost.core import units
from gtpost.core.scope_subjects import OUTSIDE_SCOPE
from gtpost.errors import suggestion
from gtpost.text.toml_tables import (
    NOT_NEGATIVE,
    POSITIVE,
    Flag,
    KeyedError,
    Length,
    MaterialKey,
    Number,
    Positive,
    Stress,
    Table,
    Temperature,
    as_list,
)

Family = Literal[
    "titanium_alloy",
    "alloy_steel",
    "stainless_steel",
    "heat_resistant_steel",
    "wrought_nickel_alloy",
    "cast_nickel_alloy",
    "directional_nickel_alloy",
]
CurveName = Literal[
    "zhl12u",
    "titanium_alloy",
    "high_strength_steel",
    "strong_steel",
    "disk_alloy",
    "wrought_alloy",
    "cast_alloy",
]


def _quotient(given: Any) -> Any:
    """The standard defines each factor as one stress over another: "364 MPa / 485 MPa"."""
    if not isinstance(given, str):
        return given
    parts = given.split(" / ")
    if len(parts) != 2:
        raise ValueError(
            f'must be a number, or two stresses as in "364 MPa / 485 MPa", not {given!r}.'
        )
    above, below = (units.parse(part, units.STRESS) for part in parts)
    if below <= 0:
        raise ValueError("the second stress must be above zero.")
    return above / below


def _base(cycles: float) -> float:
    if cycles not in (2e7, 1e8):
        raise ValueError(f"must be 2e7 or 1e8, the bases of GOST R 59001 §4.1, not {cycles:g}.")
    return cycles


Ratio = Annotated[Number, Field(gt=0, le=3), BeforeValidator(_quotient)]
Reduction = Annotated[Number, Field(gt=0, le=1), BeforeValidator(_quotient)]
Raising = Annotated[Number, Field(ge=1), BeforeValidator(_quotient)]
Strength = Annotated[Stress, POSITIVE]
Depth = Annotated[Length, POSITIVE]


class Size(Table):
    factor: Reduction | None = None
    diameter: Depth | None = None
    # Whether the blank's properties are checked against the part's specification.
    controlled: Flag = False
    floor: Annotated[Number, Field(ge=0.4, le=0.85)] | None = None
    decay_per_mm: Annotated[Number, Field(ge=0.01, le=0.03)] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.one_of("diameter", "factor")
        for key in ("floor", "decay_per_mm"):
            self.one_of("factor", key, required=False)
        if self.floor is not None and self.floor > 0.6 and not self.controlled:
            raise KeyedError("floor", "must be 0.4 to 0.6, unless controlled = true.")
        return self


class Notch(Table):
    """Theoretical factors, or effective ones from tests."""

    bending: Raising | None = None
    torsion: Raising | None = None
    effective_bending: Raising | None = None
    effective_torsion: Raising | None = None
    # At the working temperature; or else the material's parameter a, with the rise that heat adds.
    sensitivity: Annotated[Number, Field(ge=0, le=1)] | None = None
    torsion_sensitivity: Annotated[Number, Field(ge=0, le=1)] | None = None
    parameter: Annotated[Number, NOT_NEGATIVE] | None = None
    hot_rise: Annotated[Number, Field(ge=0.2, le=0.4)] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.one_of("bending", "effective_bending")
        self.one_of("torsion", "effective_torsion", required=False)
        for key in ("parameter", "hot_rise"):
            self.one_of("sensitivity", key, required=False)
        return self


class Surface(Table):
    roughness: Ratio | None = None
    hardening: Ratio | None = None


class Corrosion(Table):
    factor: Reduction | None = None
    depth: Depth | None = None
    mean_depth: Depth | None = None
    largest_depth: Depth | None = None
    under_stress: Literal[True] | None = None
    # The strength of the temper that the factor is known for, over that of the part.
    temper: Ratio | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.one_of("depth", "mean_depth", "largest_depth", "factor", "under_stress")
        return self


class Factors(Table):
    family: Family | None = None
    # The cycles that the endurance limit was found at. Without it, 2·10⁷.
    base_cycles: Annotated[Number, AfterValidator(_base)] | None = None
    size: Size | None = None
    notch: Notch | None = None
    surface: Surface | None = None
    corrosion: Corrosion | None = None


class Specimen(Table):
    """Smooth specimens at the working temperature."""

    endurance_limit: Strength | None = None
    torsion_limit: Strength | None = None
    torsion_ratio: Annotated[Number, Field(ge=0.5, le=0.6)] | None = None
    tension_ratio: Annotated[Number, Field(ge=0.75, le=0.85)] | None = None
    # The part's least ultimate strength over that of the blank that the specimens were cut from.
    blank_correction: Ratio | None = None
    # To estimate a limit that was not measured.
    strength_ratio: Annotated[Number, Field(gt=0, lt=1)] | None = None
    ratio_rise_per_kelvin: Annotated[Number, Field(ge=0, le=2.5e-4)] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.one_of("torsion_limit", "torsion_ratio", required=False)
        for key in ("strength_ratio", "ratio_rise_per_kelvin"):
            self.one_of("endurance_limit", key, required=False)
        return self


class PartTest(Table):
    """A limit that was measured on the part itself, and its corrections from specimens."""

    limit: Strength
    temperature_ratio: Ratio | None = None
    asymmetry_ratio: Ratio | None = None


class MeanStress(Table):
    rule: Literal["linear", "root", "power"] | None = None
    alpha: Annotated[Number, Field(ge=0.9, le=2)] | None = None
    beta: Annotated[Number, Field(ge=0.9, le=2)] | None = None
    torsion_slope: Annotated[Number, Field(ge=0.05, le=0.1)] | None = None


class Load(Table):
    mean: Stress = 0.0
    mean_shear: Stress = 0.0
    amplitude: Annotated[Stress, NOT_NEGATIVE] = 0.0
    shear_amplitude: Annotated[Stress, NOT_NEGATIVE] = 0.0
    # Measured on notched specimens: the limit amplitude at this mean, over the reversed one.
    tested_ratio: Ratio | None = None
    tested_shear_ratio: Ratio | None = None


class Life(Table):
    cycles: Annotated[list[Annotated[Number, Field(ge=1e4, le=1e8)]], BeforeValidator(as_list)]
    curve: CurveName | None = None
    m1: Positive | None = None
    m2: Positive | None = None
    knee: Annotated[Number, Field(ge=1e4)] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.one_of("curve", "m1")
        self.one_of("curve", "m2", required=False)
        if self.m1 and (self.m2 is None) != (self.knee is None):
            raise KeyedError("knee" if self.m2 else "m2", "m2 and knee go together. Give both.")
        return self


class PartFile(Factors):
    title: str | None = None
    temperature: Temperature
    material: MaterialKey | None = None
    # At the working temperature; or the rupture strength for the time that 2·10⁷ cycles take.
    ultimate_strength: Strength | None = None
    # Of tempering or ageing.
    treatment_temperature: Temperature | None = None
    loading: Literal["bending", "tension"] = "bending"
    # Or brazed, at the place that is assessed.
    welded: Flag = False
    # Whether it is a turbine blade, which matters for a cast alloy (§5.3).
    blade: Flag | None = None
    required_margin: Positive | None = None
    specimen: Specimen = Field(default_factory=Specimen)
    part_test: PartTest | None = None
    mean_stress: MeanStress = Field(default_factory=MeanStress)
    modes: dict[str, Load] = Field(default_factory=dict)
    life: Life | None = None
    # The engineer's reason, by the id of the doubt; or a reason for each of its subjects.
    accepted: dict[str, Any] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _check(self) -> Self:
        given = self.model_fields_set
        for key in given & {"specimen", "size", "notch", "surface"} if self.part_test else ():
            raise KeyedError(key, "a test of the part already holds this (§6.5). Remove one.")
        for key, entry in self.accepted.items():
            if key not in (ids := (OUTSIDE_SCOPE, "stand_in")):
                mend = suggestion(key, ids)
                raise KeyedError(f"accepted.{key}", f"a part has no such doubt. {mend}")
            reasons = entry.values() if isinstance(entry, dict) else [entry]
            if not all(isinstance(reason, str) and reason.strip() for reason in reasons):
                raise KeyedError(f"accepted.{key}", "needs a reason. Write it in the quotes.")
        return self
