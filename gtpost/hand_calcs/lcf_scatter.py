"""Design curves of low-cycle fatigue under controlled stress (Kostin and Sheremetyev, 2005)."""

from dataclasses import dataclass

import numpy as np

from gtpost.core.scope_subjects import OUTSIDE_SCOPE, scope_subject
from gtpost.core.verdicts import Doubt
from gtpost.errors import InputError
from gtpost.hand_calcs.regression import Lives, fit_line
from gtpost.language import joined, say

VALID_CYCLES = (1e3, 1e5)
# What each design curve takes its scatter from, and its equation in the paper.
DESIGN_CURVES = {"life": 2, "ultimate": 3, "yield": 4}
_USUAL_FACTOR = 3.0


@dataclass(frozen=True)
class Tolerance:
    """A factor as it is; or that for a share of parts surviving, stated with some confidence."""

    factor: float | None = None
    probability: float | None = None
    confidence: float | None = None

    def __post_init__(self) -> None:
        shares = (self.probability, self.confidence)
        if any(each is not None for each in shares):
            if self.factor is not None or not all(each and 0.5 <= each < 1 for each in shares):
                raise InputError(
                    "give a tolerance factor, or else both a probability and a confidence, each "
                    "from 0.5 to under 1."
                )
        elif self.factor is not None and not 0 <= self.factor < 100:
            raise InputError(f"the tolerance factor must be from 0 to 100, not {self.factor:g}.")

    def of_sample(self, count: int | None, fitted: int) -> float:
        """The one-sided factor, where `fitted` constants were taken from the sample."""
        from scipy.stats import nct, norm

        if self.probability is None:
            return _USUAL_FACTOR if self.factor is None else self.factor
        if count is None or count <= fitted:
            raise InputError(
                "a confidence needs the number of tensile tests, 2 or more. Give --tensile-tests."
            )
        shift = norm.ppf(self.probability) * np.sqrt(count)
        return float(nct.ppf(self.confidence, count - fitted, shift) / np.sqrt(count))


@dataclass(frozen=True)
class DesignCurve:
    """lg N = a − bσ, with the b of the mean curve."""

    factor: float
    a: float


@dataclass(frozen=True, eq=False)
class LcfCurve:
    """lg N = a − bσ with σ in MPa, at one temperature."""

    temperature: float | None
    a: float
    b: float
    scatter: float
    correlation: float
    lives: Lives
    design: dict[str, DesignCurve]


@dataclass(frozen=True)
class LcfFit:
    curves: tuple[LcfCurve, ...]
    warnings: tuple[str, ...]
    doubts: tuple[Doubt, ...] = ()
    # Where the table has a column of it.
    stress_ratio: float | None = None


def fit_lcf(
    lives: Lives,
    tolerance: Tolerance,
    strength_scatters: dict[str, float],
    tensile_tests: int | None,
) -> LcfFit:
    """`strength_scatters` has the standard deviation at 20 °C of "ultimate" or "yield", in MPa."""
    groups: dict[float | None, Lives] = {None: lives}
    if lives.temperature is not None:
        groups = {
            t: lives.chosen(lives.temperature == t, f"{lives.name}, at {t:g} °C")
            for t in np.unique(lives.temperature).tolist()
        }
    curves = []
    for temperature, own in groups.items():
        line = fit_line(own, own.stress)
        factor = tolerance.of_sample(int((~own.runout).sum()), fitted=2)
        design = {"life": DesignCurve(factor, line.intercept - factor * line.scatter)}
        for name, scatter in strength_scatters.items():
            factor = tolerance.of_sample(tensile_tests, fitted=1)
            design[name] = DesignCurve(factor, line.intercept + line.slope * factor * scatter)
        constants = line.intercept, -line.slope, line.scatter, line.correlation
        curves.append(LcfCurve(temperature, *constants, own, design))
    doubts = tuple(doubt for curve in curves for doubt in _scope_doubts(curve))
    slight = [doubt.text for doubt in doubts if not doubt.serious]
    return LcfFit(tuple(curves), (*slight, *lives.notes), doubts, lives.stress_ratio)


def _scope_doubts(curve: LcfCurve) -> list[Doubt]:
    lives = curve.lives
    outside = ~lives.runout & ((lives.cycles < VALID_CYCLES[0]) | (lives.cycles > VALID_CYCLES[1]))
    if not outside.any():
        return []
    name = None if curve.temperature is None else f"{curve.temperature:g} °C"
    subject = scope_subject("life_range", name)
    evidence = say(
        "Lives outside 10³ to 10⁵ cycles, where this form of curve holds: {count}. They are in the "
        "fit.",
        count=int(outside.sum()),
    )
    evidence = joined([name, evidence], ": ") if name else evidence
    if (outside | lives.runout).all():
        mend = say("No failure lies within that range: add tests that do.")
        return [Doubt(OUTSIDE_SCOPE, evidence, mend, serious=True, subject=subject)]
    within = lives.chosen(~outside, lives.name)
    try:
        line = fit_line(within, within.stress)
    except InputError:
        return [Doubt(OUTSIDE_SCOPE, evidence, subject=subject)]
    ends = np.array([within.stress.min(), within.stress.max()])
    shift = line.intercept + line.slope * ends - (curve.a - curve.b * ends)
    outcome = say(
        "Without them the mean life is {low:.2f} to {high:.2f} times as long.",
        low=10 ** shift.min(),
        high=10 ** shift.max(),
    )
    return [Doubt(OUTSIDE_SCOPE, evidence, subject=subject, outcome=outcome)]


def material_block(fit: LcfFit, curve: str, stress_ratio: float, temperature: float | None) -> str:
    """The [stress_life] table of a material file, for "mean" or one of the design curves."""
    if curve != "mean" and curve not in fit.curves[0].design:
        raise InputError(f"the {curve} curve needs its scatter. Give --{curve}-scatter.")
    temperatures = [
        temperature if each.temperature is None else each.temperature for each in fit.curves
    ]
    a = [each.a if curve == "mean" else each.design[curve].a for each in fit.curves]
    count = sum(len(each.lives.stress) for each in fit.curves)
    basis = (
        "Mean curve"
        if curve == "mean"
        else f"Design curve, eq. {DESIGN_CURVES[curve]} of Kostin and Sheremetyev"
    )
    return (
        "# lg N = a − b·σ, with σ the peak stress of the test cycle.\n"
        "[stress_life]\n"
        f"temperature = {temperatures}\n"
        f"a = [{', '.join(f'{each:.8g}' for each in a)}]\n"
        f"b = [{', '.join(f'{each.b:.8g}' for each in fit.curves)}]\n"
        'unit = "MPa"\n'
        f"stress_ratio = {stress_ratio}\n"
        f'basis = "{basis}"\n'
        f'source = "Fitted to {count} tests by gtpost lcf-fit"\n'
    )
