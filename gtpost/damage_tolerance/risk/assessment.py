"""The risk of fracture of a case, with its verdict."""

import math
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from gtpost.case.case import Case
from gtpost.core.mesh import Floats
from gtpost.core.progress import Progress, silent
from gtpost.core.verdicts import Doubt, Verdict
from gtpost.damage_tolerance.risk.allowance import Allowance
from gtpost.damage_tolerance.risk.doubts import doubts_of_risk
from gtpost.damage_tolerance.risk.hazard import Hazard, Rate, curves_of, hazard_of
from gtpost.damage_tolerance.risk.mild_starts import full_starts
from gtpost.damage_tolerance.risk.schedule import Schedule, retimed, schedule_of
from gtpost.damage_tolerance.risk.sweep import Point, swept_schedules
from gtpost.damage_tolerance.starts import starts_of
from gtpost.errors import InputError
from gtpost.model.from_case import build_model, hashes_of
from gtpost.model.model import Model

# How often an interval is shortened, before none is taken to pass.
_TRIES = 5


@dataclass(frozen=True)
class SweptRisk:
    point: Point
    rate: Rate
    verdict: Verdict
    # The ids of those that withhold its PASS.
    doubts: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class RiskAssessment:
    """Of the whole part, over the case's cycles. A risk is in fractures a cycle."""

    model: Model
    hazard: Hazard
    schedule: Schedule
    target: float | None
    doubts: tuple[Doubt, ...]
    # Each is None without a target, and 0 if none meets it. Both allow for the error and doubts.
    life_at_target: int | None
    # None also where the target is met with no inspection, or the case names no method.
    longest_interval: int | None
    # Whether the life at the target lies beyond that figure, where the search ended.
    lasts_longer: bool
    sweep: tuple[SweptRisk, ...]
    # The SHA-256 of each input file, by its path.
    inputs: dict[str, str]
    # A shorter life misses the target, as some anomalies fail at once. 0 if none does.
    shortest_life_at_target: int = 0

    @cached_property
    def rate(self) -> Rate:
        return self.hazard.rate(self.schedule)

    @cached_property
    def uninspected(self) -> Rate:
        return self.hazard.rate(())

    @property
    def cycles(self) -> float:
        return self.hazard.life

    @property
    def per_cycle(self) -> float:
        return self.rate.value

    @property
    def starts(self) -> float | None:
        """The cycles in which the rotor stops, if the case has others too."""
        return starts_of(self.model)

    @cached_property
    def per_start(self) -> float | None:
        """A mild start counts by its harm."""
        starts = full_starts(self.hazard)
        return self.per_cycle * self.cycles / starts if starts else None

    @property
    def per_cycle_uninspected(self) -> float:
        return self.uninspected.value

    @property
    def error(self) -> float:
        """Of the integration, as a share of `per_cycle`."""
        return self.rate.error / self.per_cycle if self.per_cycle else 0.0

    @property
    def probability(self) -> float:
        return -math.expm1(-self.per_cycle * self.cycles)

    @cached_property
    def fields(self) -> dict[str, Floats]:
        """At each node, the risk in a mm³ (`risk_volume`) and on a mm² of a hole (`risk_holes`).

        They are interpolated between the zones, for maps. NaN is where nothing is counted.
        """
        skin, fields = self.hazard.skin, dict[str, Floats]()
        depths = np.zeros(len(skin.points))
        depths[~skin.on_surface] = skin.depths(skin.points[~skin.on_surface])
        for each in self.hazard.integrals:
            name = "risk_holes" if each.source.hole else "risk_volume"
            own, nodes = np.full(len(skin.points), np.nan), each.source.nodes
            own[nodes] = (
                each.density(self.schedule, skin.points[nodes], depths[nodes], skin.columns[nodes])
                / self.cycles
            )
            other = fields.get(name, own * np.nan)
            fields[name] = np.where(np.isnan(own + other), np.fmax(own, other), own + other)
        return fields

    @property
    def verdict(self) -> Verdict:
        if self.target is not None and self.per_cycle > self.target:
            return "fail"
        withheld = self.target is None or any(doubt.withholds for doubt in self.doubts)
        return "incomplete" if withheld else "pass"

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys([*(doubt.text for doubt in self.doubts), *self.model.warnings]))


def assess_risk(case: Case, progress: Progress = silent) -> RiskAssessment:
    keys = case.keys.risk
    assert keys is not None
    life = _life_of(case)
    curves, schedule = curves_of(case), schedule_of(case, life)
    swept, model = swept_schedules(case, schedule, life), build_model(case, progress)
    accuracy = keys.accuracy / 100
    hazard = hazard_of(model, curves, schedule, life, accuracy, progress)
    doubts, allowance = doubts_of_risk(model, hazard, schedule, progress)

    longest_life, shortest_life, interval, lasts_longer = None, 0, None, False
    if keys.target is not None:
        limit = _limit(hazard.rate(schedule), allowance, keys.target, accuracy)
        longest_life, lasts_longer = hazard.life_at(limit, schedule, progress)
        shortest_life = longest_life and hazard.shortest_life(limit, schedule, longest_life)
        if schedule and hazard.rate(()).value > limit:
            progress("Looking for the interval", 0, 1)
            interval = hazard.longest_interval(limit, schedule)
            if allowance.factor > 1 + accuracy:
                interval = _proven(interval, limit, model, hazard, schedule, progress)

    points = []
    for number, (point, own) in enumerate(swept):
        progress("Sweeping", number, len(swept))
        rate = hazard.rate(own)
        points.append(_swept(point, rate, keys.target, allowance))
    schedules = [schedule, *(own for _, own in swept)]
    used = [*curves.values(), *(each.pod for own in schedules for each in own)]
    files: list[Path] = [curve.path for curve in used if curve.path]
    return RiskAssessment(
        model,
        hazard,
        schedule,
        keys.target,
        tuple(doubts),
        longest_life,
        interval,
        lasts_longer,
        tuple(points),
        model.inputs | hashes_of(files),
        shortest_life,
    )


def _limit(rate: Rate, allowance: Allowance, target: float, accuracy: float) -> float:
    return allowance.limit(target) / (1 + max(accuracy, rate.error / (rate.value or 1.0)))


def _proven(
    interval: int, limit: float, model: Model, hazard: Hazard, given: Schedule, progress: Progress
) -> int:
    """Shortened until the case passes with it. A doubt's factor changes with the schedule."""
    keys = model.case.keys.risk
    assert keys is not None and keys.target is not None
    curves = {each.source.hole: each.source.curve for each in hazard.integrals}
    accuracy = keys.accuracy / 100
    for _ in range(_TRIES):
        if not interval:
            break
        schedule = retimed(given, interval, interval)
        used = hazard_of(model, curves, schedule, hazard.life, accuracy, progress)
        rate = used.rate(schedule)
        _, allowance = doubts_of_risk(model, used, schedule, progress, break_even=False)
        if (over := rate.value / allowance.limit(keys.target)) <= 1:
            return interval
        limit = min(limit, hazard.rate(schedule).value) / over / (1 + accuracy)
        interval = hazard.longest_interval(limit, given)
    return 0


def _life_of(case: Case) -> float:
    cycles = case.keys.cycles
    for name in (name for name, cycle in cycles.items() if cycle.count is None):
        raise InputError(f"{case.name}, cycles.{name}.count: a risk is over a life. Add the count.")
    life = sum(cycle.count or 0 for cycle in cycles.values())
    if life < 1:
        raise InputError(
            f"{case.name}, cycles: a risk is over a life. Add a cycle with its modes and count."
        )
    return float(life)


def _swept(point: Point, rate: Rate, target: float | None, allowance: Allowance) -> SweptRisk:
    if target is None or rate.value > target:
        return SweptRisk(point, rate, "incomplete" if target is None else "fail")
    doubts = allowance.against(rate, target)
    return SweptRisk(point, rate, "incomplete" if doubts else "pass", doubts)
