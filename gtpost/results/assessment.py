"""What an assessment found. Lengths are in mm, stresses in MPa, temperatures in °C."""

from dataclasses import dataclass, field

from gtpost.core.mesh import Floats, Mesh
from gtpost.core.verdicts import Check, Doubt, Exemption, Verdict, governing_of, verdict_of
from gtpost.errors import InputError, suggestion
from gtpost.model.model import Model
from gtpost.results.credits import Credit
from gtpost.results.joints import Joint
from gtpost.results.peaks import Peak

NODAL_CHECKS = (
    "yield_margin",
    "total_stress_ratio",
    "creep_margin",
    "lcf_cycles",
    "crack_cycles",
    "allowed_cycles",
    "used_life",
    "hcf_margin",
)


@dataclass(frozen=True)
class Life:
    """What the part is allowed: None if not assessed, and infinity if nothing limits it."""

    cycles: float | None = None
    # "lcf_cycles" or "crack_cycles", whichever is the less at the node that limits the cycles.
    cycles_limited_by: str | None = None
    # The share of the damage there that creep does, and that each cycle type does.
    creep_share: float | None = None
    cycle_shares: dict[str, float] = field(default_factory=dict)
    cycles_node: int | None = None
    cycles_zone: str | None = None
    # The fatigue life by each of the two rules of §4.4.1. The standard takes the greater.
    lcf_cycles_greater: float | None = None
    lcf_cycles_lesser: float | None = None
    # The longest service life at which the creep margin is met.
    hours: float | None = None
    hours_node: int | None = None
    # Where those hours lie beyond the times of the rupture data: their nearest time.
    hours_table_end: float | None = None
    # After the service record: the largest share of a node's life that is used, and what is left.
    used: float | None = None
    remaining_cycles: float | None = None
    remaining_hours: float | None = None
    remaining_node: int | None = None
    # Beside `cycle_shares`: the share that is added by loops across the borders of cycle types.
    border_share: float | None = None
    # By state, at `hours_node`: its share of the service life, and its share of the creep damage.
    creep_states: dict[str, tuple[float, float]] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class BurstResult:
    disk: str
    diametral: float
    # The cylindrical mode's margin at each cut radius.
    radii: Floats
    cylindrical: Floats
    outer_diameter: float
    # In N: F/2π; and the rows ∫σu dA, σu·h·r and ρω²∫r² dA: the diametral cut, then each radius.
    blade_term: float
    terms: Floats

    @property
    def weakest(self) -> int:
        return int(self.cylindrical.argmin())


@dataclass(frozen=True)
class LimitSpeed:
    """The plastic collapse of disks and rings as one body, which may bend as it flows."""

    disks: tuple[str, ...]
    # Over the nominal speed. NaN if it cannot be found.
    speed: float
    # The one that collapses, and the radius at which its metal flows fastest.
    disk: str
    radius: float
    # True where the metal between holes or slots gives way, and not the meridional section.
    in_plan: bool


@dataclass(frozen=True, eq=False)
class CrackPath:
    """A crack that was grown in steps from the node with this index."""

    node: int
    direction: Floats
    # The allowed cycles, with their safety factor, to reach each depth.
    depths: Floats
    cycles: Floats
    # Whether it ends at the section's edge, before it is critical.
    at_edge: bool


@dataclass(frozen=True, eq=False)
class Assessment:
    # What was assessed. Its form is not a public interface.
    model: Model
    checks: tuple[Check, ...]
    exemptions: tuple[Exemption, ...]
    hot_spots: tuple[Check, ...]
    life: Life
    # Hoop force over centrifugal load; None at standstill, where there is no load.
    balance: dict[str, float | None]
    # The text of each doubt, and then notes on how the inputs were read.
    warnings: tuple[str, ...]
    # A value for each node. NaN is "does not apply here" and infinity is "no damage".
    fields: dict[str, Floats]
    bursts: tuple[BurstResult, ...]
    crack_paths: tuple[CrackPath, ...]
    version: str
    doubts: tuple[Doubt, ...] = ()
    joints: tuple[Joint, ...] = ()
    peaks: tuple[Peak, ...] = ()
    # The file and the count of each solved state that the case does not take.
    unused_steps: tuple[tuple[str, int], ...] = ()
    limit_speeds: tuple[LimitSpeed, ...] = ()
    # Of a PASS: the choices in the case without which it would be none.
    credits: tuple[Credit, ...] = ()

    @property
    def title(self) -> str:
        return self.model.case.title

    @property
    def mesh(self) -> Mesh:
        return self.model.mesh

    @property
    def verdict(self) -> Verdict:
        return verdict_of(self.checks, self.doubts)

    def governing(self, check_id: str | None = None) -> Check | None:
        """The check with the least reserve: of this id, or of all."""
        return governing_of(self.checks, check_id)

    def state(self, mode: str) -> tuple[Floats, Floats]:
        """A mode's stress, with a row of xx yy zz xy yz xz for each node, and its temperature."""
        loading = self.model.loading
        modes = {each.name: each for each in loading.modes}
        if mode not in modes:
            raise InputError(f'there is no mode "{mode}". {suggestion(mode, modes)}')
        return loading.stress(modes[mode].stress).T.copy(), loading.temperature(modes[mode]).copy()
