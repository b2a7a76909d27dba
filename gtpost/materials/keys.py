"""The keys of a material file."""

from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from gtpost.materials.crack_laws import CrackLaw
from gtpost.materials.families import (
    CreepStrength,
    LarsonMiller,
    RuptureTable,
    StrainLife,
    StressStrain,
)
from gtpost.materials.properties import (
    DensityProperty,
    Paris,
    PoissonRatio,
    ReductionOfArea,
    Sourced,
    StandIn,
    StressLife,
    StressProperty,
    Toughness,
    has_one_temperature,
    require_rising,
)
from gtpost.text.toml_tables import KeyedError, Names, PathText, Table, Temperature, as_list

MaterialClass = Literal[
    "carbon_steel", "pearlitic_steel", "chromium_steel", "nickel_alloy", "titanium_alloy", "other"
]

# Each pair says one thing in two forms, so a material has one of the two.
ALTERNATIVES = (("rupture_strength", "larson_miller"), ("strain_life", "stress_life"))
# How many times worse a stand-in is tried, where its mark states no factor. These are gtpost's
# own choice, and no published scatter. That of the creep onset applies to kelvin.
STAND_IN_FACTORS = {
    "density": 1.05,
    **dict.fromkeys(("modulus", "poisson_ratio", "creep_onset"), 1.1),
    **dict.fromkeys(("yield_strength", "ultimate_strength"), 1.25),
    **dict.fromkeys(("stress_strain", "cyclic_stress_strain"), 1.25),
    **dict.fromkeys(("rupture_strength", "larson_miller", "creep_strength"), 1.5),
    **dict.fromkeys(("reduction_of_area", "fracture_toughness"), 1.5),
    **dict.fromkeys(("endurance_limit", "strain_life", "stress_life"), 1.5),
    **dict.fromkeys(("paris", "crack_growth"), 3.0),
}


def forms_of(key: str) -> tuple[str, ...]:
    """Return the key, and then those that give the same property in another form."""
    pairs = (*ALTERNATIVES, ("paris", "crack_growth"))
    return key, *(other for pair in pairs if key in pair for other in pair if other != key)


class Lineage(Table):
    """The keys by which a material builds on another. None is left once it is resolved."""

    extends: PathText | None = None
    without: Names | None = None
    # It marks all that is inherited.
    stand_in: StandIn | None = None

    @model_validator(mode="after")
    def _check_lineage(self) -> Self:
        if self.extends is None and self.without:
            raise KeyedError("without", "has a meaning only beside extends. Remove it.")
        if self.extends is None and self.stand_in:
            raise KeyedError(
                "stand_in", "here it marks what extends brings. Put it in the property's table."
            )
        return self


class MaterialFile(Lineage):
    source: str | None = None
    basis: str | None = None
    name: str | None = None
    aliases: Names | None = None
    material_class: MaterialClass | None = Field(default=None, alias="class")
    density: DensityProperty | None = None
    poisson_ratio: PoissonRatio | None = None
    modulus: StressProperty | None = None
    yield_strength: StressProperty | None = None
    ultimate_strength: StressProperty | None = None
    reduction_of_area: ReductionOfArea | None = None
    stress_strain: StressStrain | None = None
    cyclic_stress_strain: StressStrain | None = None
    strain_life: StrainLife | None = None
    stress_life: StressLife | None = None
    endurance_limit: StressProperty | None = None
    fracture_toughness: Toughness | None = None
    paris: Paris | None = None
    crack_growth: CrackLaw | None = None
    creep_onset: Temperature | None = None
    creep_onset_note: Sourced | None = None
    rupture_strength: RuptureTable | None = None
    larson_miller: LarsonMiller | None = None
    creep_strength: Annotated[list[CreepStrength], Field(min_length=2)] | None = None
    # By key, the inherited curves in whose place one value stands. gtpost writes it.
    replaced_curves: dict[str, Any] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        for pair in ALTERNATIVES:
            self.one_of(*pair, required=False)
        if self.creep_onset_note and self.creep_onset is None:
            raise KeyedError("creep_onset_note", "is about creep_onset. Give that too.")
        require_rising("creep_strength", [table.strain for table in self.creep_strength or []])
        try:
            is_sound = self.replaced.keys() == (self.replaced_curves or {}).keys()
        except ValueError:
            is_sound = False
        if not is_sound:
            raise KeyedError("replaced_curves", "gtpost writes it, from extends. Remove it.")
        return self

    @cached_property
    def replaced(self) -> dict[str, list[Sourced]]:
        """The tables of `replaced_curves`."""
        if not self.replaced_curves:
            return {}
        return MaterialFile.model_validate(self.replaced_curves).varying_tables

    @property
    def varying_tables(self) -> dict[str, list[Sourced]]:
        """Those tables that show how a property changes with temperature."""
        return {
            key: varying
            for key, tables in self.tables.items()
            # Density is read only at room temperature.
            if key not in ("density", "creep_onset")
            and (varying := [table for table in tables if not has_one_temperature(table)])
        }

    @property
    def tables(self) -> dict[str, list[Sourced]]:
        """What carries each property's source and marks. Only `creep_strength` has several."""
        return {
            key.removesuffix("_note"): tables
            for key, value in ((key, getattr(self, key)) for key in type(self).model_fields)
            if (tables := [each for each in as_list(value) if isinstance(each, Sourced)])
        }
