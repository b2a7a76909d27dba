"""A check and its outcome, whichever method made it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal

from gtpost.language import joined

Status = Literal["pass", "fail", "not assessed"]
Standing = Literal["met", "not met", "not checked", "does not apply"]
Verdict = Literal["pass", "fail", "incomplete"]

# The checks whose value must stay below what is required. Every other must reach it.
UPPER_LIMITS = ("total_stress_ratio", "used_life", "shaft_bending")
# A value that equals its limit but for the last bits meets it.
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Check:
    """One requirement in one zone, at the node where it is hardest to meet.

    A burst check has a disk for its zone and no node; its `r` is that of a cylindrical cut.
    """

    id: str
    zone: str
    clause: str
    status: Status
    # Infinity is "no damage". None goes with "not assessed".
    value: float | None = None
    required: float | None = None
    # The solver's id, the instance that it belongs to, and its row in the assessment's arrays.
    node: int | None = None
    instance: str | None = None
    index: int | None = None
    r: float | None = None
    z: float | None = None
    xyz: tuple[float, float, float] | None = None
    temperature: float | None = None
    mode: str | None = None
    # The keys that would supply what is lacking.
    missing: tuple[str, ...] = ()
    note: str | None = None
    # By what share the mesh may understate the stress at the node. None where that is unknown or
    # has no bound, as at a singular node.
    stress_error: float | None = None

    @property
    def reserve(self) -> float:
        """How many times over the requirement is met: below 1 it fails. NaN if unknown."""
        if self.value is None or self.required is None:
            return float("nan")
        if self.id in UPPER_LIMITS:
            return self.required / self.value if self.value else float("inf")
        return self.value / self.required

    @property
    def severity(self) -> tuple[float, float]:
        """Sorts the worst first."""
        return (self.reserve if self.required is not None else 0.0), self.value or 0.0


@dataclass(frozen=True)
class Exemption:
    """A check that the standard does not ask for here."""

    id: str
    zone: str
    reason: str


@dataclass(frozen=True)
class Doubt:
    """A reason not to believe a result."""

    # Stable between releases: a case accepts the doubt by it.
    id: str
    evidence: str
    # What would settle it.
    mend: str = ""
    # Whether no PASS can stand beside it, unless an engineer accepts it.
    serious: bool = False
    # The mode, cycle or zone that it is about, where there may be several.
    subject: str | None = None
    # What the other reading gave, where that could be computed.
    outcome: str = ""
    # The engineer's reason.
    accepted: str | None = None

    @property
    def withholds(self) -> bool:
        return self.serious and self.accepted is None

    @property
    def text(self) -> str:
        return joined(part for part in (self.evidence, self.outcome, self.mend) if part)


def status_of(check_id: str, value: float, required: float | None) -> Status:
    if required is None:
        return "not assessed"
    if check_id in UPPER_LIMITS:
        return "pass" if value <= required * (1 + _ROUNDING) else "fail"
    return "pass" if value >= required * (1 - _ROUNDING) else "fail"


def verdict_of(checks: Iterable[Check], doubts: Iterable[Doubt] = ()) -> Verdict:
    statuses = {check.status for check in checks}
    if "fail" in statuses:
        return "fail"
    withheld = "not assessed" in statuses or any(doubt.withholds for doubt in doubts)
    return "incomplete" if withheld else "pass"


def governing_of(checks: Iterable[Check], check_id: str | None = None) -> Check | None:
    """Of the checks that have a value, and this id if one is given, that with the least reserve."""
    valued = [each for each in checks if check_id in (None, each.id) and each.value is not None]
    if check_id is None:
        valued = [each for each in valued if each.required is not None]
    return min(valued, key=lambda check: check.severity, default=None)


def doubt_as_json(doubt: Doubt) -> dict[str, Any]:
    keys = ("id", "text", "withholds", "accepted", "subject", "evidence", "outcome", "mend")
    return {key: getattr(doubt, key) for key in keys}
