"""Where a part's file leaves the scope of GOST R 59001."""

from collections.abc import Callable, Iterator
from typing import Any

from gtpost.core.scope_subjects import OUTSIDE_SCOPE, scope_subject
from gtpost.core.verdicts import Check, Doubt
from gtpost.hand_calcs.endurance.factors import ELEVATED
from gtpost.hand_calcs.endurance.keys import Factors, PartFile, Specimen
from gtpost.hand_calcs.endurance.metal import Metal, metal_named, metal_of
from gtpost.hand_calcs.endurance.part_limits import treatment_temperature
from gtpost.hand_calcs.endurance.result import Endurance
from gtpost.hand_calcs.endurance.tables import FAMILIES, row_for_mean_stress
from gtpost.hand_calcs.scope import tried
from gtpost.language import say
from gtpost.materials.material import Material

# The part's checks, with other values for some keys of its file.
Retry = Callable[[dict[str, Any]], tuple[Check, ...]]

_CAST = ("cast_nickel_alloy", "directional_nickel_alloy")


def scope_doubts(
    keys: PartFile, material: Material | None, found: Endurance, retry: Retry
) -> Iterator[Doubt]:
    metal = metal_of(keys, material)
    yield from _of_the_part(keys, judged=bool(found.checks))
    if contradicted(keys, material):
        assert material is not None
        evidence, subject = family_evidence(keys, material), scope_subject("family", material.name)
        yield Doubt(OUTSIDE_SCOPE, evidence, say("Correct one."), True, subject)
    if metal == "other" and not keys.base_cycles:
        yield unknown_base(material.name if material else "")
    curve = keys.life.curve if keys.life else None
    if curve and metal != metal_named(curve):
        evidence = say('life.curve: annex Е gives "{curve}" for another metal.', curve=curve)
        mend = say("Choose its own, or give m1, m2 and knee.")
        yield Doubt(OUTSIDE_SCOPE, evidence, mend, True, scope_subject("life_curve"))
    if any(load.mean > 0 and not load.tested_ratio for load in keys.modes.values()):
        yield from _of_the_mean_stress(keys, metal, found.exponents, retry)
    yield from _of_the_estimate(keys, material, found, retry)


def contradicted(keys: Factors, material: Material | None) -> bool:
    return keys.family is not None and metal_named(keys.family) != metal_of(keys, material)


def family_evidence(keys: Factors, material: Material) -> str:
    return say(
        'The tables of annex Б are read for {family}, but "{name}" is of class {kind}.',
        family=keys.family,
        name=material.name,
        kind=material.given.material_class,
    )


def unknown_base(name: str) -> Doubt:
    evidence = say(
        '"{name}" is of class other. GOST R 59001 §4.1 asks for a limit at 10⁸ cycles for '
        "non-ferrous metals but nickel, and has no formula to reach it.",
        name=name,
    )
    mend = say("Set family, or state the base of the limit with base_cycles.")
    return Doubt(OUTSIDE_SCOPE, evidence, mend, True, scope_subject("unknown_base", name))


def _of_the_part(keys: PartFile, judged: bool) -> Iterator[Doubt]:
    test = keys.part_test
    if keys.welded and not test:
        evidence = say("The part is welded or brazed, and GOST R 59001 §1 excludes such parts.")
        mend = say("Give a limit from tests: [part_test].")
        yield Doubt(OUTSIDE_SCOPE, evidence, mend, True, scope_subject("welded"))
    if keys.temperature <= ELEVATED:
        return
    tested_hot = test is not None and test.temperature_ratio in (None, 1.0)
    if keys.family in _CAST and keys.blade is not False and not tested_hot:
        yield Doubt(
            OUTSIDE_SCOPE,
            say("§5.3 takes the limit of a hot cast turbine blade only from hot tests of blades."),
            say("Give that limit in [part_test], or set blade = false if the part is none."),
            serious=judged or bool(keys.blade),
            subject=scope_subject("cast_blade"),
        )
    if test and test.temperature_ratio is None:
        yield Doubt(
            OUTSIDE_SCOPE,
            say(
                "part_test.limit is taken as measured at {temperature:g} °C.",
                temperature=keys.temperature,
            ),
            say("If the test was cold, §5.2 needs temperature_ratio. If not, set that to 1."),
            subject=scope_subject("test_temperature"),
        )


def _of_the_mean_stress(
    keys: PartFile, metal: Metal | None, exponents: tuple[float, float], retry: Retry
) -> Iterator[Doubt]:
    def by_power(alpha: float | None) -> tuple[Check, ...]:
        rule = {"rule": "power", "alpha": alpha, "beta": None}
        return retry({"mean_stress": keys.mean_stress.model_copy(update=rule)})

    given, row = keys.mean_stress, row_for_mean_stress(keys.family, metal)
    treatment = treatment_temperature(keys) or (row.treatment if row else None)
    mend = say('Set mean_stress.rule = "power", or give tested_ratio from tests.')
    past_the_table = given.alpha is None and treatment and keys.temperature > treatment
    subject = scope_subject("mean_stress")
    alloy = metal in ("titanium", "nickel")
    if alloy and exponents == (2.0, 1.0):
        evidence = say(
            "Formula 29 is for steel. For titanium and nickel alloys §8.2 gives formula 28."
        )
        yield tried(evidence, mend, by_power(None), subject)
    elif metal == "other" and exponents == (2.0, 1.0):
        evidence = say("Formula 29 is for steel. The straight line of formula 30 is lower.")
        linear = given.model_copy(update={"rule": "linear", "alpha": None, "beta": None})
        mend = say("Set family, or remove the rule.")
        yield tried(evidence, mend, retry({"mean_stress": linear}), subject)
    elif alloy and given.rule == "linear":
        if keys.temperature > (0.3 * treatment if treatment else ELEVATED):
            evidence = say(
                "§8.3 allows the straight line of formula 30 only up to 0.3 of the treatment "
                "temperature. Above that, §8.2 gives formula 28."
            )
            yield tried(evidence, mend, by_power(None), subject)
    elif row and treatment and past_the_table and exponents[0] == row.alpha[1]:
        evidence = say(
            "Table Б.3 ends at the treatment temperature, {limit:g} °C. Its least exponent is "
            "{alpha:g}.",
            limit=treatment,
            alpha=row.alpha[0],
        )
        mend = say("Give mean_stress.alpha or tested_ratio from tests.")
        yield tried(evidence, mend, by_power(row.alpha[0]), subject)


def _of_the_estimate(
    keys: PartFile, material: Material | None, found: Endurance, retry: Retry
) -> Iterator[Doubt]:
    """The endurance limit stops following the strength in very strong alloys."""
    specimen = keys.specimen
    measured = specimen.endurance_limit or (material and "endurance_limit" in material.curves)
    if keys.part_test or measured or specimen.strength_ratio or not keys.family:
        return
    strongest = FAMILIES[keys.family].strengths[1]
    if found.ultimate_strength > strongest:
        estimate = next(step.result for step in found.steps if step.symbol == "σ−1")
        limit = estimate * strongest / found.ultimate_strength
        evidence = say(
            "Annex Б estimates the limit of alloys of up to {strength:g} MPa, which would have "
            "{limit:.0f} MPa.",
            strength=strongest,
            limit=limit,
        )
        capped: Specimen = specimen.model_copy(update={"endurance_limit": limit})
        mend = say("Give specimen.endurance_limit from tests.")
        yield tried(evidence, mend, retry({"specimen": capped}), scope_subject("estimated_limit"))
