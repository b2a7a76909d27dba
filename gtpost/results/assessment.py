"""What an assessment found. Lengths are in mm, stresses in MPa, temperatures in °C."""

from dataclasses import dataclass
from typing import Any, Literal

from gtpost.mesh import Floats, Mask, Mesh

Status = Literal["pass", "fail", "not assessed"]
Verdict = Literal["pass", "fail", "incomplete"]

NODAL_CHECKS = (
    "yield_margin",
    "total_stress_ratio",
    "creep_margin",
    "lcf_cycles",
    "crack_cycles",
    "allowed_cycles",
)
# The one check whose value must stay below what is required. Every other must reach it.
UPPER_LIMITS = ("total_stress_ratio",)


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

    @property
    def reserve(self) -> float:
        """How many times over the requirement is met: below 1 it fails. NaN if unknown."""
        if self.value is None or self.required is None:
            return float("nan")
        if self.id in UPPER_LIMITS:
            return self.required / self.value if self.value else float("inf")
        return self.value / self.required


@dataclass(frozen=True)
class Exemption:
    """A check that the standard does not ask for here."""

    id: str
    zone: str
    reason: str


@dataclass(frozen=True)
class Life:
    """What the part is allowed: None if not assessed, and infinity if nothing limits it."""

    cycles: float | None = None
    # "lcf_cycles" or "crack_cycles", whichever is the less at the node that limits the cycles.
    cycles_limited_by: str | None = None
    # The share of the damage there that creep does.
    creep_share: float | None = None
    cycles_node: int | None = None
    cycles_zone: str | None = None
    # The least of the two rules of §4.4.1, which other codes take in place of the greater.
    lcf_cycles_lesser: float | None = None
    # The longest service life at which the creep margin is met.
    hours: float | None = None
    hours_node: int | None = None
    # Where those hours lie beyond the times of the rupture table: its nearest time.
    hours_table_end: float | None = None


@dataclass(frozen=True, eq=False)
class BurstResult:
    disk: str
    diametral: float
    # The cylindrical mode's margin at each cut radius.
    radii: Floats
    cylindrical: Floats
    outer_diameter: float
    # The diametral formula's terms, in N: ∫σu dA, F/2π and ρω²∫r² dA.
    strength: float
    blade_term: float
    inertia_term: float


@dataclass(frozen=True, eq=False)
class ModeResult:
    name: str
    speed: float  # rad/s
    steady: bool
    stress: Floats  # (6, nodes): xx yy zz xy yz xz
    temperature: Floats


@dataclass(frozen=True, eq=False)
class ZoneResult:
    name: str
    kind: str
    nodes: Mask


@dataclass(frozen=True, eq=False)
class Assessment:
    title: str
    checks: tuple[Check, ...]
    exemptions: tuple[Exemption, ...]
    life: Life
    # Hoop force over centrifugal load; None at standstill, where there is no load.
    balance: dict[str, float | None]
    warnings: tuple[str, ...]
    mesh: Mesh
    # The frame: a point on the axis, and the rows radial at angle 0, hoop there, and axial.
    origin: Floats
    axes: Floats
    radius: Floats
    axial: Floats
    # A value for each node. NaN is "does not apply here" and infinity is "no damage".
    fields: dict[str, Floats]
    mechanical: Floats
    modes: tuple[ModeResult, ...]
    zones: tuple[ZoneResult, ...]
    bursts: tuple[BurstResult, ...]
    # The case and its materials as validated, with every value in gtpost's own units.
    case: dict[str, Any]
    materials: tuple[dict[str, Any], ...]
    node_materials: Any
    # The SHA-256 of each input file, by its path.
    inputs: dict[str, str]
    version: str

    @property
    def verdict(self) -> Verdict:
        statuses = {check.status for check in self.checks}
        if "fail" in statuses:
            return "fail"
        return "incomplete" if "not assessed" in statuses else "pass"

    @property
    def axisymmetric(self) -> bool:
        return bool(self.case["model"]["geometry"] == "axisymmetric")

    def governing(self, check_id: str) -> Check | None:
        """Of the checks with this id that have a value, the one with the least reserve."""
        valued = [each for each in self.checks if each.id == check_id and each.value is not None]
        return min(valued, key=_severity, default=None)


def _severity(check: Check) -> tuple[float, float]:
    return (check.reserve if check.required is not None else 0.0), check.value or 0.0
