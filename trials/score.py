"""Sums up the trials, and holds them to the targets."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from trials.outcome import Outcome, RotorOutcome

LEAST_CLEAN_SHARE = 0.95
MOST_SPREAD = 0.02
MOST_CONFIRM_MARKS = 10


def _spread(rotor: RotorOutcome) -> tuple[float, str]:
    """The widest disagreement on burst among one loading's legitimate descriptions, and whose."""
    widest = 0.0, ""
    for loading in dict.fromkeys(trial.loading for trial in rotor.trials):
        margins = sorted(
            (trial.burst_margin, trial.folder.name)
            for trial in rotor.trials
            if trial.loading == loading and not trial.is_slip and trial.burst_margin is not None
        )
        if margins:
            (low, lowest), (high, highest) = margins[0], margins[-1]
            where = f"{rotor.folder / loading.name}: {lowest} {low:.3f}, {highest} {high:.3f}"
            widest = max(widest, (high / max(low, 1e-3) - 1, where))
    return widest


def _lives_over_true(trials: Sequence[Outcome], check: str) -> list[float]:
    failing = (trial for trial in trials if trial.loading.fails_in == check)
    return [trial.life_over_true for trial in failing if trial.life_over_true is not None]


def _span(ratios: Sequence[float]) -> str:
    return f"{min(ratios):.3f}-{max(ratios):.3f}" if ratios else "-"


@dataclass(frozen=True)
class Score:
    rotors: int
    unsolved: int
    trials: int
    errors: int
    false_passes: int
    burst_misses: int
    sound: int
    clean: int
    withheld_as_coarse: int
    spread: float
    over_true: list[float]
    creep_over_true: list[float]
    fatigue_over_true: list[float]
    confirm_marks: int

    @classmethod
    def of(cls, rotors: Sequence[RotorOutcome]) -> "Score":
        trials = [trial for rotor in rotors for trial in rotor.trials]
        return cls(
            rotors=len(rotors),
            unsolved=sum(bool(rotor.unsolved) for rotor in rotors),
            trials=len(trials),
            errors=sum(trial.is_error for trial in trials),
            false_passes=sum(trial.is_false_pass for trial in trials),
            burst_misses=sum(trial.is_burst_miss for trial in trials),
            sound=sum(trial.must_pass for trial in trials),
            clean=sum(trial.is_sound and trial.is_clean_pass for trial in trials),
            withheld_as_coarse=sum(trial.is_withheld_as_coarse for trial in trials),
            spread=max(_spread(rotor)[0] for rotor in rotors),
            over_true=[
                trial.burst_margin / trial.loading.burst_margin
                for trial in trials
                if trial.burst_margin is not None and not trial.is_slip
            ],
            creep_over_true=_lives_over_true(trials, "creep"),
            fatigue_over_true=_lives_over_true(trials, "fatigue"),
            confirm_marks=max(rotor.confirm_marks for rotor in rotors),
        )

    def missed_targets(self) -> list[str]:
        targets = {
            "every rotor is solved": not self.unsolved,
            "no crash, and no legitimate case refused": not self.errors,
            "no false PASS": not self.false_passes,
            "no burst miss": not self.burst_misses,
            f"at least {LEAST_CLEAN_SHARE:.0%} of sound trials pass with no doubt accepted": (
                self.clean >= LEAST_CLEAN_SHARE * self.sound
            ),
            f"a spread of at most {MOST_SPREAD:.0%} in burst": self.spread <= MOST_SPREAD,
            f"at most {MOST_CONFIRM_MARKS} CONFIRM marks": self.confirm_marks <= MOST_CONFIRM_MARKS,
        }
        return [target for target, is_met in targets.items() if not is_met]

    def cells(self) -> dict[str, object]:
        share = f" {self.clean / self.sound:4.0%}" if self.sound else ""
        return {
            "Rotors": self.rotors,
            "Unsolved": self.unsolved,
            "Trials": self.trials,
            "Errors": self.errors,
            "False PASS": self.false_passes,
            "Burst miss": self.burst_misses,
            "Sound pass": f"{self.clean}/{self.sound}{share}",
            "Too coarse": self.withheld_as_coarse,
            "Spread": f"{self.spread:.1%}",
            "Burst/true": _span(self.over_true),
            "Creep/true": _span(self.creep_over_true),
            "Fatigue/true": _span(self.fatigue_over_true),
            "CONFIRM": self.confirm_marks,
        }


def table(rotors: Sequence[RotorOutcome]) -> Iterator[str]:
    kinds = dict.fromkeys(rotor.kind for rotor in rotors)
    groups = {kind: [rotor for rotor in rotors if rotor.kind == kind] for kind in kinds}
    cells = {name: Score.of(group).cells() for name, group in (groups | {"total": rotors}).items()}
    rows = [["Kind", *cells["total"]]]
    rows += [[name, *map(str, row.values())] for name, row in cells.items()]
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    for name, *row in rows:
        yield "  ".join([name.ljust(first), *map(str.rjust, row, widths)])


def faults(rotor: RotorOutcome) -> Iterator[str]:
    if rotor.unsolved:
        yield f"unsolved: {rotor.folder}: {rotor.unsolved}"
    for trial in rotor.trials:
        if trial.fault:
            yield f"{trial.fault}: {trial.folder}: {trial.reason}"
    spread, where = _spread(rotor)
    if spread > MOST_SPREAD:
        yield f"spread of {spread:.1%}: {where}"
    if rotor.confirm_marks > MOST_CONFIRM_MARKS:
        yield f"{rotor.confirm_marks} CONFIRM marks: {rotor.folder}"
