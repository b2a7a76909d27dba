"""Chooses the strengths that make a solved rotor fail, or pass, by a known reserve."""

import zlib
from dataclasses import dataclass

from trials.truth import Truth

FAILING_RESERVE, SOUND_RESERVE = 0.95, 1.15
# Yield over ultimate strength. The high one leaves burst to govern wherever it can.
HIGH_RATIO, USUAL_RATIO = 0.93, 0.8


@dataclass(frozen=True)
class Loading:
    name: str
    yield_strength: float
    ultimate_strength: float
    # "burst" or "yield"; None for a sound rotor.
    fails_in: str | None
    burst_margin: float


def fails_in_burst(kind: str, seed: int) -> bool:
    """Three seeds in four. The fourth is not the same for every kind."""
    return (seed + zlib.crc32(kind.encode())) % 4 != 0


def loadings(truth: Truth) -> list[Loading]:
    required = truth.required_burst_margin
    in_burst = required is not None and fails_in_burst(truth.kind, truth.seed)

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
