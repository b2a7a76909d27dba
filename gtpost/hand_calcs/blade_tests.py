"""Periodic fatigue tests of blades, by GOST R 58999-2020."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import NormalDist, fmean
from typing import NamedTuple

import numpy as np

from gtpost.core.hand_sheet import Sheet, Step
from gtpost.core.scope_subjects import OUTSIDE_SCOPE, scope_subject
from gtpost.core.verdicts import Doubt
from gtpost.errors import InputError
from gtpost.hand_calcs.regression import Lives, fit_line
from gtpost.language import say

CONTROL_CYCLES, LIMIT_CYCLES = 2e6, 2e7
USUAL_BLADES = 6
_LARGEST_SHIFT = 0.2
# A control stress this many times beyond the lives tested has nothing to stand on.
_FAR = 10.0


def _require_share(name: str, value: float, most: float = 1.0) -> None:
    if not 0 < value < most:
        raise InputError(f"{name} must lie between 0 and {most:g}, as a fraction, not {value:g}.")


@dataclass(frozen=True, eq=False)
class BladeFit:
    """σ^slope · N is constant. Stresses are in MPa, and the limit is the mean at 2·10⁷ cycles."""

    slope: float
    scatter: float
    correlation: float
    control_stress: float
    endurance_limit: float
    defective: float
    lives: Lives
    steps: tuple[Step, ...]
    warnings: tuple[str, ...]
    doubts: tuple[Doubt, ...] = ()


def control_ratio(slope: float, scatter: float, defective: float) -> float:
    """The control stress over the limit, which the nomograms of annex А plot."""
    quantile = NormalDist().inv_cdf(defective)
    return float(10 ** ((math.log10(LIMIT_CYCLES / CONTROL_CYCLES) + quantile * scatter) / slope))


def fit_blades(lives: Lives, defective: float, earlier_limit: float | None) -> BladeFit:
    _require_share("the share of defective blades", defective, 0.5)
    if lives.temperature is not None and np.ptp(lives.temperature):
        raise InputError(f"{lives.name}: it holds several temperatures. Fit each in its own file.")
    line, sheet = fit_line(lives, np.log10(lives.stress)), Sheet()
    slope = sheet.add(say("Exponent of the curve"), "m", -line.slope, source="Б.2")
    sheet.add(say("lg N at 1 MPa"), "A", line.intercept, source="Б.2")
    sheet.add(say("Correlation"), "r", line.correlation, source="Б.2")
    sheet.add(say("Scatter of lg N"), "S", line.scatter, source="Б.2")
    sheet.add(
        say("Normal quantile of {share:g}", share=defective), "u", NormalDist().inv_cdf(defective)
    )
    if abs(line.intercept - math.log10(LIMIT_CYCLES)) > 5 * slope:
        raise InputError(
            f"{lives.name}: life hardly depends on stress, so no limit follows. Add results."
        )
    limit = 10 ** ((line.intercept - math.log10(LIMIT_CYCLES)) / slope)
    sheet.add(
        say("Mean limit at 2·10⁷ cycles"), "σ−1", limit, "MPa", "10^(({A} − lg(2e7))/{m})", "Б.11"
    )
    control = limit * control_ratio(slope, line.scatter, defective)
    formula = "10^(({A} − lg(2e6))/{m} + {u}·{S}/{m})"
    sheet.add(say("Control stress for 2·10⁶ cycles"), "σk", control, "MPa", formula, "Б.3")
    doubts = tuple(_scope_doubts(lives))
    slight = [doubt.text for doubt in doubts if not doubt.serious]
    warnings = (*slight, *_shift_warnings(limit, earlier_limit), *lives.notes)
    return BladeFit(
        slope,
        line.scatter,
        line.correlation,
        control,
        limit,
        defective,
        lives,
        tuple(sheet.steps),
        warnings,
        doubts,
    )


def _scope_doubts(lives: Lives) -> list[Doubt]:
    doubts, failures = [], lives.cycles[~lives.runout]
    if (np.unique(lives.stress, return_counts=True)[1] >= 4).sum() < 3:
        evidence = say("Б.1 asks for at least three stress levels, with four blades at each.")
        doubts.append(Doubt(OUTSIDE_SCOPE, evidence, subject=scope_subject("test_plan")))
    if not failures.min() <= CONTROL_CYCLES <= failures.max():
        evidence = say(
            "2·10⁶ cycles lies outside the lives tested, so the control stress is extrapolated."
        )
        mend = say("Test at stresses for 2·10⁵ and 10⁷ cycles (§6.1.1.2).")
        near = failures.min() / _FAR <= CONTROL_CYCLES <= failures.max() * _FAR
        subject = scope_subject("extrapolated_stress")
        doubts.append(Doubt(OUTSIDE_SCOPE, evidence, mend, serious=not near, subject=subject))
    return doubts


def _shift_warnings(limit: float, earlier_limit: float | None) -> list[str]:
    if not earlier_limit or abs(limit / earlier_limit - 1) <= _LARGEST_SHIFT:
        return []
    return [
        say(
            "The limit has moved by {shift:+.0%}, which is over 20 %: "
            "set a new control stress (§4.2).",
            shift=limit / earlier_limit - 1,
        )
    ]


def step_test_levels(short: Sequence[float], long: Sequence[float], step: float) -> list[float]:
    """The three levels to test, from failure stresses of step tests to 2·10⁵ and 10⁷ cycles."""
    high, low = (fmean(failures) - step / 2 for failures in (short, long))
    if not 0 < low < high:
        raise InputError(
            "blades must fail at a higher stress in the short step test than in the long one, and "
            "above half a step. Check the stresses."
        )
    return [low, (low + high) / 2, high]


@dataclass(frozen=True)
class BladePlan:
    """A sample in which no blade may fail (annex В)."""

    blades: int
    # The share of defective blades in sound production, and the share that must be caught.
    defective: float
    tolerable: float
    maker_risk: float
    customer_risk: float

    def acceptance(self, share: float) -> float:
        """The operating curve: the chance that a batch with this share of defects passes."""
        return (1 - share) ** self.blades


def plan_sample(
    defective: float, blades: int | None, tolerable: float | None, risk: float
) -> BladePlan:
    """With a tolerable share and no sample size, the least that holds the customer's risk."""
    _require_share("the share of defective blades", defective, 0.5)
    _require_share("the customer's risk", risk)
    if tolerable is not None:
        _require_share("the tolerable share", tolerable)
        if tolerable <= defective:
            raise InputError("the tolerable share must be above the share in sound production.")
    if blades is None:
        blades = (
            math.ceil(math.log(risk) / math.log1p(-tolerable) - 1e-9) if tolerable else USUAL_BLADES
        )
    if blades < 1:
        raise InputError(f"the sample needs at least one blade, not {blades}.")
    tolerable = tolerable or 1 - risk ** (1 / blades)
    return BladePlan(
        blades, defective, tolerable, 1 - (1 - defective) ** blades, (1 - tolerable) ** blades
    )


class Control(NamedTuple):
    control_stress: float
    control_cycles: float


def control_on_curve(limit: float, slope: float, scatter: float, defective: float) -> Control:
    """§6.1.3: what the nomogram gives for a curve that is known from earlier tests."""
    if not (1 <= slope <= 100 and 0 < scatter <= 2):
        raise InputError("the slope m must be from 1 to 100, and the scatter of lg N from 0 to 2.")
    return Control(limit * control_ratio(slope, scatter, defective), CONTROL_CYCLES)


def control_without_curve(limit: float, factor: float) -> Control:
    """§6.7: the stress for a test of 2·10⁷ cycles."""
    if not 0 < factor <= 1:
        raise InputError(f"the factor on the limit must be above 0 and at most 1, not {factor:g}.")
    return Control(factor * limit, LIMIT_CYCLES)
