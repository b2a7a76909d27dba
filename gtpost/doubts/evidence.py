"""What a kind of doubt is given to look at, and what it gives back."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from gtpost.checks.engine.disk_cuts import Cutter
from gtpost.checks.engine.findings import Findings
from gtpost.checks.engine.nodal_results import NodalResults
from gtpost.core.mesh import Floats
from gtpost.core.verdicts import Check, Doubt
from gtpost.doubts.hoop_balance import Balance, balance_of
from gtpost.model.fields.spare_sets import local_excess
from gtpost.model.loading import Cycle, Mode, Terms, summed
from gtpost.model.model import Model
from gtpost.results.assessment import BurstResult


@dataclass(frozen=True)
class Search:
    """A value that can be made worse by any factor, so that its break-even can be found."""

    worse_by: Callable[[float, Model], Model]
    first_factor: float
    # The clause that says that the value is not worse by a factor.
    condition: Callable[[float], str]
    # Whether the first factor gives the reading itself, which then need not be checked twice.
    starts_at_reading: bool
    # Whether the search is worth its time even where the reading passes.
    is_cheap: bool = False


@dataclass(frozen=True)
class Reading:
    """Another way to read the case. The part is checked again as if it were the true one."""

    # It opens a sentence: "With rest in the cycle".
    words: str
    of: Callable[[Model], Model]
    # The ids and zones of the checks that it bears on, where the model that it makes overstates.
    only: frozenset[tuple[str, str]] | None = None
    # A doubt is dropped if no check fails by this reading, and none loses more than this share.
    negligible: float = -1.0
    search: Search | None = None


# A reading that moves no check by more than this says nothing that is worth a warning.
NEGLIGIBLE = 0.005
# A doubt; or one with the reading that decides whether it is serious, if it is not so already.
Raised = Doubt | tuple[Doubt, Reading]


class Evidence:
    """What holds for a model and all its variations, which share its files. Each is found once."""

    def __init__(self, model: Model) -> None:
        self.model, self.cutter = model, Cutter(model)
        self.keys, self.loading, self.provenance = model.case.keys, model.solved, model.provenance
        self._means: dict[int, float] = {}
        # For the kinds that look at each point of a sweep, to keep what no point changes.
        self.kept: dict[object, Any] = {}

    @cached_property
    def balance(self) -> Balance | None:
        return balance_of(self.model, self.cutter.solid)

    @property
    def is_balanced(self) -> bool:
        found = self.balance
        return found is not None and not found.missing and found.holds

    def mean_temperature(self, terms: Terms, offset: float = 0.0) -> float:
        """Over the section's area where that is known, so that a fine mesh has no more say."""
        for row in (row for row, _ in terms if row not in self._means):
            shares = self.balance.shares if self.balance and self.balance.shares.any() else None
            self._means[row] = float(np.average(self.loading.store.rows[row], weights=shares))
            self.loading.store.release()
        return offset + sum(weight * self._means[row] for row, weight in terms)

    def warmth(self, mode: Mode) -> float:
        return self.mean_temperature(mode.temperature, mode.temperature_offset)

    def local_excess(self, terms: Terms, offset: float = 0.0) -> float:
        """Return the most by which a node that may creep is hotter than in every steady mode."""
        state = Mode("", "", 0.0, (), terms, offset)
        return local_excess(self.loading.temperature(state), self._hottest_steady)

    @cached_property
    def _hottest_steady(self) -> Floats:
        return self.loading.hottest(self.loading.steady)

    def share_of_speed(self, mode: Mode) -> float:
        return mode.speed / self.loading.nominal_speed


@dataclass(frozen=True, eq=False)
class Checked:
    """One variation of the model, with its checks made."""

    model: Model
    results: NodalResults
    bursts: list[BurstResult]
    findings: Findings

    @property
    def checks(self) -> list[Check]:
        return self.findings.checks


def mode_name(mode: Mode) -> str:
    """As the case has it; or, of one in a transient or a mission, as the report does."""
    return mode.key if mode.key.startswith("modes.") else mode.name


def with_modes(model: Model, modes: Iterable[Mode]) -> Model:
    return replace(model, solved=replace(model.solved, modes=tuple(modes)))


def with_cycles(model: Model, cycles: Iterable[Cycle]) -> Model:
    return replace(model, solved=replace(model.solved, cycles=tuple(cycles)))


def with_cycle(name: str, model: Model, **values: Any) -> Model:
    """Return the model with other values in the cycle of this name."""
    cycles = model.solved.cycles
    return with_cycles(model, (replace(c, **values) if c.name == name else c for c in cycles))


def with_more_rotation(model: Model, shares: dict[str, float]) -> Model:
    """Each named mode with that share of the mechanical field added to its stress."""
    loading = model.solved
    return with_modes(
        model,
        (
            replace(mode, stress=summed((1, mode.stress), (shares[mode.name], loading.mechanical)))
            if mode.name in shares
            else mode
            for mode in loading.modes
        ),
    )


def with_keys(model: Model, table: str, **values: object) -> Model:
    """With other values in one table of its case."""
    keys = model.case.keys
    changed = keys.model_copy(update={table: getattr(keys, table).model_copy(update=values)})
    return replace(model, case=replace(model.case, keys=changed))
