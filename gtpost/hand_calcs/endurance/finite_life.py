"""The limit at another number of cycles than the base of 2·10⁷ (§10)."""

import math
from dataclasses import dataclass, replace
from itertools import product

from gtpost.errors import InputError
from gtpost.hand_calcs.endurance.factors import Chain
from gtpost.hand_calcs.endurance.schema import Life
from gtpost.hand_calcs.endurance.tables import CURVES, EXPONENT_SPREAD
from gtpost.language import say

BASE = 2e7
# From this exponent on, the second line counts as level.
_LEVEL = 100.0


@dataclass(frozen=True)
class TwoLines:
    """Straight in logarithms, through the limit at the base, with a change of slope at the knee."""

    m1: float
    m2: float
    knee: float

    def ratio(self, cycles: float) -> float:
        """The limit at so many cycles over that at the base."""
        return self._over_knee(cycles) / self._over_knee(BASE)

    def _over_knee(self, cycles: float) -> float:
        return float((self.knee / cycles) ** (1 / self.exponent_at(cycles)))

    def exponent_at(self, cycles: float) -> float:
        if cycles < self.knee or self.m1 == self.m2:
            return self.m1
        return math.inf if self.m2 >= _LEVEL else self.m2


def candidate_curves(keys: Life, temperature: float) -> list[TwoLines]:
    """Each pairing of the ends of the table's ranges. Which is cautious depends on the life."""
    if keys.m1:
        return [TwoLines(keys.m1, keys.m2 or keys.m1, keys.knee or BASE)]
    table = CURVES[keys.curve or ""]
    rows = [row for row in table if row.coldest <= max(temperature, 20) <= row.hottest]
    if not rows:
        spans = ", ".join(f"{row.coldest:g}–{row.hottest:g}" for row in table)
        raise InputError(
            f"life.curve: the table has no row for {temperature:g} °C, only for {spans} °C. "
            "Give m1, m2 and knee in its place."
        )
    spread = [1.0] if keys.curve == "zhl12u" else [1 - EXPONENT_SPREAD, 1 + EXPONENT_SPREAD]
    curves = []
    for row in rows:
        knees = (keys.knee,) if keys.knee else row.knees
        if row.m2 is None:
            curves += [TwoLines(row.m1 * share, row.m1 * share, BASE) for share in spread]
        elif not knees:
            raise InputError(f"life.knee: the table gives none at {temperature:g} °C. Add it.")
        else:
            choices = product(spread, spread, knees)
            curves += [TwoLines(row.m1 * a, row.m2 * b, knee) for a, b, knee in choices]
    return curves


def notched_share(chain: Chain) -> float:
    """What a notch leaves of the first exponent. The printed formula has lost its factor m1."""
    if chain.known.get("Kσ", 1.0) == 1.0:
        return 1.0
    span = math.log10(chain.known["σu"] / chain.known["σ−1"])
    share = span / (span + math.log10(chain.known["Kσ"]))
    formula = "lg({σu}/{σ−1})/(lg({σu}/{σ−1}) + lg({Kσ}))"
    return chain.add(
        say("Share of the exponent left by the notch"), "mn/m1", share, "", formula, "(41)"
    )


def with_notch(curves: list[TwoLines], share: float) -> list[TwoLines]:
    """The notch steepens the curve before the knee, or before the base if there is no knee."""
    return [replace(curve, m1=curve.m1 * share) for curve in curves]


def limit_at(chain: Chain, curves: list[TwoLines], cycles: float, tabled: bool) -> float:
    curve = min(curves, key=lambda each: each.ratio(cycles))
    limit, what = (
        chain.known["σ−1p"] * curve.ratio(cycles),
        say("Limit at {cycles:.3g} cycles", cycles=cycles),
    )
    if limit >= chain.known["σu"]:
        raise InputError(
            f"life.cycles: at {cycles:g} cycles the curve is above the ultimate strength, so it "
            "does not hold. Ask for a longer life."
        )
    source = say("(36)–(39), with the cautious ends of annex Е") if tabled else "(36)–(39)"
    exponents = {"m": curve.exponent_at(cycles), "mb": curve.exponent_at(BASE)}
    formula = "{σ−1p}·({Nk}/{N})^(1/{m})/({Nk}/2e7)^(1/{mb})"
    chain.add(what, "σN", limit, "MPa", formula, source, Nk=curve.knee, N=cycles, **exponents)
    if chain.keys.family == "titanium_alloy" and cycles == 1e8:
        limit = min(limit, 0.8 * chain.known["σ−1p"])
        chain.add(what, "σN", limit, "MPa", "min({σN}, 0.8·{σ−1p})", "(40)")
    return limit
