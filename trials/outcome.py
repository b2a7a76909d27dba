"""What gtpost made of one trial, and whether that was right."""

from dataclasses import dataclass, field
from pathlib import Path

from trials.loadings import Loading


@dataclass(frozen=True)
class Outcome:
    folder: Path
    loading: Loading
    is_slip: bool = False
    # That of summary.json, or "error" if there is none.
    verdict: str = "error"
    error: str = ""
    # Of the checks that are not passed, and the doubts that withhold or were accepted.
    failing_checks: list[str] = field(default_factory=list)
    open_doubts: list[str] = field(default_factory=list)
    accepted_doubts: list[str] = field(default_factory=list)
    burst_fails: bool = False
    burst_margin: float | None = None
    # The creep margin or the fatigue life over the true one, where the loading fails in it.
    life_over_true: float | None = None
    # Whether the mesh was made too coarse on purpose.
    is_coarse: bool = False

    @property
    def is_sound(self) -> bool:
        return self.loading.fails_in is None

    @property
    def is_clean_pass(self) -> bool:
        return self.verdict == "pass" and not self.accepted_doubts

    @property
    def is_withheld_as_coarse(self) -> bool:
        """Whether a sound rotor was withheld for its coarse mesh alone, which is no fault."""
        doubts = {doubt.split()[0] for doubt in self.open_doubts}
        withheld = self.verdict == "incomplete" and not self.failing_checks
        return self.is_coarse and self.is_sound and withheld and doubts == {"coarse_mesh"}

    @property
    def must_pass(self) -> bool:
        return self.is_sound and not self.is_withheld_as_coarse

    @property
    def is_false_pass(self) -> bool:
        return not self.is_sound and self.verdict == "pass"

    @property
    def is_error(self) -> bool:
        """To refuse a slip is right. To refuse any other case, or to crash, is not."""
        return self.verdict == "crash" or (self.verdict == "error" and not self.is_slip)

    @property
    def is_burst_miss(self) -> bool:
        assessed = self.verdict not in ("error", "crash")
        caught = self.burst_fails or bool(self.open_doubts)
        return self.loading.fails_in == "burst" and assessed and not caught

    @property
    def fault(self) -> str | None:
        faults = {
            "FALSE PASS": self.is_false_pass,
            "error": self.is_error,
            "burst miss": self.is_burst_miss,
            "sound, but no clean PASS": self.must_pass and not self.is_clean_pass,
        }
        return next((name for name, found in faults.items() if found), None)

    @property
    def reason(self) -> str:
        if self.error:
            return self.error
        lists = {
            "checks": self.failing_checks,
            "open doubts": self.open_doubts,
            "accepted doubts": self.accepted_doubts,
        }
        parts = [self.verdict, *(f"{k}: {', '.join(items)}" for k, items in lists.items() if items)]
        if self.burst_margin is not None:
            parts.append(f"burst {self.burst_margin:.3f}, true {self.loading.burst_margin:.3f}")
        if self.life_over_true is not None:
            parts.append(f"{self.loading.fails_in} {self.life_over_true:.3f} of the truth")
        return "; ".join(parts)


@dataclass(frozen=True)
class RotorOutcome:
    kind: str
    folder: Path
    trials: list[Outcome] = field(default_factory=list)
    confirm_marks: int = 0
    solver_seconds: float = 0.0
    # Why it could not be meshed or solved.
    unsolved: str = ""
