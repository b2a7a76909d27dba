"""A material's stand-ins, and the material as it would be if one of them flattered it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from gtpost.core import units
from gtpost.core.mesh import Floats
from gtpost.core.verdicts import Doubt
from gtpost.language import joined, say
from gtpost.materials.curve import Curve
from gtpost.materials.families import LarsonMiller
from gtpost.materials.keys import STAND_IN_FACTORS, MaterialFile, forms_of
from gtpost.materials.material import ROOM_TEMPERATURE, TOLERANCE, Material
from gtpost.materials.properties import Sourced, has_one_temperature
from gtpost.materials.rescaled_tables import quantity, rescaled

# One value holds within so many kelvin of the temperature at which it is true.
NEAR = 20.0
GROWTH_LAWS = ("paris", "crack_growth")
# These are worse when greater. Of every other property, less is worse.
_RAISED = ("density", "poisson_ratio", *GROWTH_LAWS)
# Where a table is made of a value that held at every temperature, it ends here, in °C.
_HOTTER_THAN_ANY_PART = 3000.0


@dataclass(frozen=True)
class Trend:
    """The curve that one value replaced."""

    tables: tuple[Any, ...]
    # For each of the property's own tables, where its value is true; None if it is a curve.
    true_at: tuple[float | None, ...]


@dataclass(frozen=True)
class StandInProperty:
    key: str
    of: str
    factor: float
    # It is a stand-in above the one temperature and below the other.
    above: float
    below: float = -np.inf
    # With this, the trial follows the trend and not the factor.
    trend: Trend | None = None

    @property
    def words(self) -> str:
        if self.trend:
            return say(
                '{key} is one value that replaces a curve of "{of}". It is taken as true from '
                "{below:.4g} to {above:.4g} °C, and is a stand-in beyond.",
                key=self.key,
                of=self.of,
                below=self.below,
                above=self.above,
            )
        if self.above == -np.inf:
            return say("{key} is a stand-in: {of}.", key=self.key, of=self.of)
        return say(
            "{key} is a stand-in above {above:.4g} °C: {of}.",
            key=self.key,
            above=self.above,
            of=self.of,
        )

    def applies_at(self, temperatures: Any) -> Any:
        return (temperatures > self.above + TOLERANCE) | (temperatures < self.below - TOLERANCE)

    def by_factor(self, coldest: float) -> "StandInProperty":
        """Return it with no trend, and with no cold range unless the metal is that cold."""
        return replace(self, trend=None, below=self.below if coldest < self.below else -np.inf)


def stand_ins(material: Material) -> list[StandInProperty]:
    found = []
    for key, tables in material.given.tables.items():
        if marked := _marked(key, tables):
            found.append(marked)
        found += _in_place_of_a_curve(material.given, key, marked)
    return found


def _marked(key: str, tables: list[Sourced]) -> StandInProperty | None:
    if not (marks := [table.stand_in for table in tables if table.stand_in]):
        return None
    return StandInProperty(
        key,
        "; ".join(dict.fromkeys(mark.of.strip().rstrip(".") for mark in marks)),
        max(mark.factor or STAND_IN_FACTORS[key] for mark in marks),
        min(-np.inf if mark.above is None else mark.above for mark in marks),
    )


def _in_place_of_a_curve(
    given: MaterialFile, key: str, marked: StandInProperty | None
) -> Iterator[StandInProperty]:
    own: list[Any] = given.tables[key]
    curves = next((given.replaced[form] for form in forms_of(key) if form in given.replaced), None)
    if not curves or not any(map(has_one_temperature, own)):
        return
    # A mark with `above` says up to where the value is true.
    stated = max(ROOM_TEMPERATURE, marked.above) if marked else ROOM_TEMPERATURE
    true_at = tuple(
        (stated if table.celsius is None else float(table.celsius[0]))
        if has_one_temperature(table)
        else None
        for table in own
    )
    known = [each for each in true_at if each is not None]
    below, above = max(known) - NEAR, min(known) + NEAR
    if own[0].celsius is None:
        below = ROOM_TEMPERATURE - NEAR
    base = curves[0].inherited_from or "the base"
    yield StandInProperty(
        key, base, STAND_IN_FACTORS[key], above, below, Trend(tuple(curves), true_at)
    )
    # Where the curve's own tests ended, its trend is unknown, and the one value adds nothing.
    unknown = _marked(key, curves)
    if unknown and not marked and unknown.above >= max(known):
        of = say("the curve that it replaces is one there too ({of})", of=unknown.of)
        yield replace(unknown, of=of)


def doubt_of(material: Material, stand_in: StandInProperty, temperature: float) -> Doubt:
    """`temperature` is the metal's farthest from where the value is true."""
    found, key = [f'"{material.name}":', stand_in.words], stand_in.key
    fix = say("Give the alloy's own {key}, in a material that extends this.", key=key)
    if stand_in.trend:
        found.append(say("The metal reaches {temperature:.0f} °C.", temperature=temperature))
        fix = say(
            "Give {key} as a table over the part's temperatures, or remove it to use the curve.",
            key=key,
        )
    return Doubt("stand_in", joined(found), fix, subject=key)


def earliest_onset(material: Material, stand_in: StandInProperty) -> float:
    onset = material.given.creep_onset
    assert onset is not None
    earliest = (onset - units.ABSOLUTE_ZERO) / stand_in.factor + units.ABSOLUTE_ZERO
    return min(max(earliest, stand_in.above), onset)


def trial_words(material: Material, stand_in: StandInProperty) -> str:
    """Return the opening of a sentence, on the value that is tried."""
    key, factor = stand_in.key, stand_in.factor
    if stand_in.trend:
        return say("With {key} following the trend of that curve", key=key)
    if key == "creep_onset":
        return say("With creep from {onset:.0f} °C", onset=earliest_onset(material, stand_in))
    if key in GROWTH_LAWS:
        words = say("With cracks growing {factor:.3g} times as fast", factor=factor)
    elif key in _RAISED:
        words = say("With {key} multiplied by {factor:.3g}", key=key, factor=factor)
    else:
        words = say("With {key} divided by {factor:.3g}", key=key, factor=factor)
    return _where(words, stand_in)


def _where(words: str, stand_in: StandInProperty) -> str:
    above, below = stand_in.above, stand_in.below
    if above == -np.inf:
        return words
    if below == -np.inf:
        return say("{what} above {above:.4g} °C", what=words, above=above)
    return say("{what} outside {below:.4g} to {above:.4g} °C", what=words, below=below, above=above)


def no_worse_than(material: Material, stand_in: StandInProperty, factor: float) -> str:
    """Return the clause that says that the true value is not worse by this factor.

    Its figure is rounded towards the stand-in, so that what holds at the factor holds at it too.
    """
    if stand_in.key == "creep_onset":
        onset = math.ceil(earliest_onset(material, replace(stand_in, factor=factor)))
        return say("creep starts above {onset} °C", onset=onset)
    ratio = factor if stand_in.key in _RAISED else 1 / factor
    digit = 10.0 ** (math.floor(math.log10(ratio)) - 2)
    what = _where(say("the growth rate") if stand_in.key in GROWTH_LAWS else stand_in.key, stand_in)
    if stand_in.key in _RAISED:
        most = math.floor(ratio / digit + 1e-9) * digit
        return say("{what} is under {ratio:.3g} times this one", what=what, ratio=most)
    least = math.ceil(ratio / digit - 1e-9) * digit
    return say("{what} is over {ratio:.3g} times this one", what=what, ratio=least)


def at_its_worst(material: Material, stand_in: StandInProperty) -> Material:
    """Return the material with the property as it is tried, where the stand-in applies."""
    key, whole = stand_in.key, material.given.as_table()
    tables: list[Any] = material.given.tables[key]
    if isinstance(tables[0], LarsonMiller):
        knots = _knots(stand_in, np.array([ROOM_TEMPERATURE]), tables[0].highest_temperature)
        steps = np.where(stand_in.applies_at(knots), -np.log(stand_in.factor), 0.0)
        return replace(material, log_rupture_ratio=Curve(knots, steps))
    if key == "creep_onset":
        whole[key] = f"{earliest_onset(material, stand_in)!r} degC"
    else:
        worse = [
            _by_trend(table, stand_in, index) if stand_in.trend else _by_factor(table, stand_in)
            for index, table in enumerate(tables)
        ]
        whole[key] = worse if isinstance(whole[key], list) else worse[0]
    origin = material.origin
    if key in ("density", "ultimate_strength"):
        # A disk's cuts hold these two, and are kept by the origin of its materials.
        how = "the trend" if stand_in.trend else f"a factor of {stand_in.factor:.10g}"
        origin = f"{origin} ({key} by {how} above {stand_in.above:g} °C)"
    return replace(material, origin=origin, given=MaterialFile.checked(whole, origin))


def _knots(stand_in: StandInProperty, points: Floats, end: float) -> Floats:
    """Return a table's temperatures with a step at each border of the stand-in's range.

    A table that ends before the upper step goes on for one kelvin past it, so that its last
    segment, which `part.extrapolate` extends, is not the step.
    """
    sides = np.array([0.9, 1.1]) * TOLERANCE
    steps = np.concatenate([stand_in.below - sides, stand_in.above + sides])
    end = min(max(end, stand_in.above + 1.0), _HOTTER_THAN_ANY_PART)
    knots = np.concatenate([points[points < end], steps, [end]])
    return np.unique(knots[np.isfinite(knots)])


def _by_factor(table: Any, stand_in: StandInProperty) -> dict[str, Any]:
    if table.celsius is None:
        knots = _knots(stand_in, np.array([ROOM_TEMPERATURE]), np.inf)
    else:
        knots = _knots(stand_in, table.celsius, table.celsius[-1])
    factors = np.where(stand_in.applies_at(knots), stand_in.factor, 1.0)
    ratios = factors if stand_in.key in _RAISED else 1 / factors
    # Below its threshold no crack grows, however fast the law.
    return rescaled(table, knots, lambda *_: ratios[:, None], 1 / factors)


def _by_trend(table: Any, stand_in: StandInProperty, index: int) -> dict[str, Any]:
    """Return the table times the replaced curve, over that curve where the table is true."""
    assert stand_in.trend is not None
    if (true_at := stand_in.trend.true_at[index]) is None:
        return dict(table.as_table())
    curves, reference = stand_in.trend.tables, np.array([true_at])
    # Creep strength has a table for each strain.
    curve = min(
        curves, key=lambda each: abs(getattr(each, "strain", 0) - getattr(table, "strain", 0))
    )
    if isinstance(curve, LarsonMiller):
        # It bends at other temperatures for each time, so it is sampled.
        end = curve.highest_temperature
        points = np.arange(end, min(true_at, end) - 20 * NEAR, -NEAR / 4)
    else:
        points, end = curve.celsius, curve.celsius[-1]
    own = reference if table.celsius is None else table.celsius
    knots = _knots(stand_in, np.concatenate([points, own]), end)
    read_at = np.where(stand_in.applies_at(knots), knots, true_at)
    thresholds = 1.0
    if getattr(curve, "threshold", None) and (first := curve.threshold_curve.at(true_at)) > 0:
        thresholds = np.maximum(curve.threshold_curve.at(read_at), 0.0) / first
    return rescaled(
        table,
        knots,
        lambda _, x: quantity(curve, read_at, x) / quantity(curve, reference, x),
        thresholds,
    )
