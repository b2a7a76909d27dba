"""Chooses the strengths that make a solved rotor fail, or pass, by a known reserve."""

import zlib
from dataclasses import dataclass

from trials import steel
from trials.histories.history import History
from trials.truth import Truth

FAILING_RESERVE, SOUND_RESERVE = 0.95, 1.15
# Yield over ultimate strength. The high one leaves burst to govern wherever it can.
HIGH_RATIO, USUAL_RATIO = 0.93, 0.8
# The check that each failure shows in, and its true value over the required one.
TRUE_RESERVES = {
    "creep": ("creep_margin", FAILING_RESERVE),
    "fatigue": ("lcf_cycles", FAILING_RESERVE**steel.FATIGUE_EXPONENT),
}


@dataclass(frozen=True)
class Loading:
    name: str
    yield_strength: float
    ultimate_strength: float
    # "burst", "yield", "creep" or "fatigue"; None for a sound rotor.
    fails_in: str | None
    burst_margin: float
    # The rupture strength and the fatigue strain of a hot disk: see steel.hot_material_table.
    life: tuple[float, float] | None = None

    @property
    def material(self) -> dict[str, object]:
        if self.life:
            return steel.hot_material_table(self.yield_strength, self.ultimate_strength, *self.life)
        return steel.material_table(self.yield_strength, self.ultimate_strength)


def fails_in_burst(kind: str, seed: int) -> bool:
    """Three seeds in four. The fourth is not the same for every kind."""
    return (seed + zlib.crc32(kind.encode())) % 4 != 0


def _of_history(history: History, burst_stress: float) -> list[Loading]:
    """Return loadings that fail in creep, fail in fatigue and pass, by a reserve in stress."""
    strengths = history.yield_strength, history.ultimate_strength
    burst_margin = (history.ultimate_strength / burst_stress) ** 0.5
    # The two damages add, so each may use half of the life at the sound reserve.
    rupture = SOUND_RESERVE * history.rupture_need * 2 ** (1 / steel.CREEP_EXPONENT)
    strain = SOUND_RESERVE * history.strain_need * 2 ** (1 / steel.FATIGUE_EXPONENT)
    levels = {
        "creep": (FAILING_RESERVE * history.rupture_need, strain),
        "fatigue": (rupture, FAILING_RESERVE * history.strain_need),
        None: (rupture, strain),
    }
    return [
        Loading(f"failing_{check}" if check else "sound", *strengths, check, burst_margin, life)
        for check, life in levels.items()
    ]


def loadings(truth: Truth) -> list[Loading]:
    if truth.history:
        return _of_history(truth.history, truth.burst_stress)
    required = truth.required_burst_margin
    in_burst = required is not None and fails_in_burst(truth.kind, truth.seed)
    in_burst &= not truth.notch_span

    def ultimate_for(reserve: float) -> float:
        # The reserve in burst is one of speed.
        return truth.burst_stress * (reserve * (required or 0.0)) ** 2

    def loading(name: str, strength: float, ultimate: float, fails_in: str | None) -> Loading:
        return Loading(name, strength, ultimate, fails_in, (ultimate / truth.burst_stress) ** 0.5)

    sound_yield = SOUND_RESERVE * truth.strict_yield_need
    sound_ultimate = ultimate_for(SOUND_RESERVE)
    if in_burst:
        weak = ultimate_for(FAILING_RESERVE)
        strong = max(sound_ultimate, sound_yield / HIGH_RATIO)
        return [
            loading("failing", HIGH_RATIO * weak, weak, "burst"),
            loading("sound", HIGH_RATIO * strong, strong, None),
        ]
    weak = FAILING_RESERVE * truth.lenient_yield_need
    return [
        loading("failing", weak, max(sound_ultimate, weak / USUAL_RATIO), "yield"),
        loading("sound", sound_yield, max(sound_ultimate, sound_yield / USUAL_RATIO), None),
    ]
