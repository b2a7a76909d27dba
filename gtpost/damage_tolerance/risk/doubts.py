"""Reasons not to believe a risk. A doubt's other reading is tried on the risk itself."""

import math
from collections.abc import Callable, Iterator
from functools import cache, partial

import numpy as np

from gtpost.case.accepted_keys import DOUBT_IDS, with_reason
from gtpost.core.break_even import UNKNOWN, Reserves
from gtpost.core.mesh import Mask
from gtpost.core.progress import Progress
from gtpost.core.scope_subjects import OUTSIDE_SCOPE, scope_subject
from gtpost.core.verdicts import Doubt
from gtpost.damage_tolerance.inputs import input_doubts
from gtpost.damage_tolerance.named_cracks import beyond_tables
from gtpost.damage_tolerance.risk.allowance import Allowance
from gtpost.damage_tolerance.risk.hazard import Hazard, Rate, hazard_of
from gtpost.damage_tolerance.risk.mild_starts import full_starts
from gtpost.damage_tolerance.risk.schedule import Schedule
from gtpost.doubts.crack_limits import DWELL_FACTOR, dwelling, hot_dwell, range_mend, ranges_text
from gtpost.doubts.evidence import Raised, Reading
from gtpost.doubts.kinds.coarse_mesh import SETTLED, errors_in_cycles, with_error_added
from gtpost.doubts.kinds.zones import NARROW_IT, included
from gtpost.doubts.trials import Trial, condition_of, settled
from gtpost.errors import InputError
from gtpost.language import joined, say
from gtpost.model.model import Model

_TRIAL_ACCURACY = 0.04
# Each probe of a break-even value is a whole coarse run, and is no more accurate than this.
_SEARCH_LIMITS = {"tolerance": 0.02, "most_probes": 5}
# The error of the mesh is averaged over so many elements, drawn by their risk.
_DRAWN = 40
# Shares of the risk that are worth a word. Most cracks leave a range in their last cycles.
_OUTSIDE_THE_FORMULAS, _OFF_THE_CURVE = 1.0, 0.25
# An error is itself an estimate, so one this near to the accuracy has reached it.
_NEAR = 1.05


def doubts_of_risk(
    model: Model, hazard: Hazard, schedule: Schedule, progress: Progress, break_even: bool = True
) -> tuple[list[Doubt], Allowance]:
    keys = model.case.keys.risk
    assert keys is not None
    rate, target = hazard.rate(schedule), keys.target or math.inf
    accepted = model.case.keys.accepted
    trial, allowance = _trials(model, hazard, schedule, progress), Allowance()

    def judged(words: str, found: float | str, negligible: float = -1.0) -> Trial:
        if isinstance(found, str):
            outcome = say("{reading}, it cannot be assessed: {why}", reading=words, why=found)
            return Trial(False, outcome)
        tips = found > target >= rate.value
        slight = found <= rate.value * (1 + negligible + 1e-9) and not tips
        if found <= rate.value:
            return Trial(True, say("{reading}, the risk is no higher.", reading=words), slight)
        outcome = say("{reading}, the risk is {risk:.3g} a cycle.", reading=words, risk=found)
        return Trial(found <= target, outcome, slight, found <= target)

    def allow_for(doubt: Doubt, found: float | str) -> None:
        if doubt.accepted:
            return
        if isinstance(found, str) or (not rate.value and found > target):
            allowance.add(doubt.id, math.inf)
        elif rate.value:
            allowance.add(doubt.id, found / rate.value)

    def tried(reading: Reading, whose: list[Doubt]) -> Trial:
        found = trial(reading.of)
        for doubt in whose:
            allow_for(doubt, found)
        result, search = judged(reading.words, found, reading.negligible), reading.search
        if result.harmless or not (break_even and search) or rate.value > target:
            return result
        condition = condition_of(
            search,
            lambda factor: reserves(trial(partial(search.worse_by, factor))),
            reserves(rate.value),
            reserves(found),
            **_SEARCH_LIMITS,
        )
        return result.holding_while(condition, keys.target is not None)

    def reserves(found: float | str) -> Reserves:
        return (
            UNKNOWN if isinstance(found, str) else {"risk": target / found if found else math.inf}
        )

    def with_reasons(raised: list[Raised]) -> Iterator[tuple[Doubt, Reading | None]]:
        for each in raised:
            doubt = with_reason(_doubt_of(each), accepted)
            if doubt.withholds:
                allowance.add(doubt.id, math.inf)
            yield doubt, None if isinstance(each, Doubt) else each[1]

    # Holes that the mesh leaves out get a stronger doubt here.
    raised = [each for each in input_doubts(model) if _doubt_of(each).id != "holes"]
    doubts = settled(with_reasons([*raised, *_of_the_risk(model, hazard, schedule)]), tried)

    unsure, doubt = _outside_the_formulas(hazard, schedule)
    allow_for(doubt := with_reason(doubt, accepted), unsure)
    if unsure > rate.value * (1 + _OUTSIDE_THE_FORMULAS) or unsure > target >= rate.value:
        doubts.append(judged(say("With little credit for those cycles"), unsure).applied_to(doubt))
    hot, faster = _hot_dwell(model, hazard)
    for doubt in hot_dwell(model, hot, faster == math.inf or rate.value + faster > target):
        doubts.append(with_reason(doubt, accepted))
        allowance.dwell = 0.0 if doubts[-1].accepted else faster
    if starts := full_starts(hazard):
        mix = hazard.life / starts
        doubt = with_reason(_of_a_start(rate.value * mix, allowance.worst(rate) * mix), accepted)
        allowance.mix = 1.0 if doubt.accepted else mix
        doubts += [doubt] * (allowance.worst(rate) * mix > target >= rate.value)
    doubts += [with_reason(each, accepted) for each in _accuracy(rate, target, keys.accuracy / 100)]
    doubts.sort(key=lambda doubt: DOUBT_IDS.index(doubt.id))
    return list(dict.fromkeys(doubts)), allowance


def _of_a_start(risk: float, doubted: float) -> Doubt:
    return Doubt(
        OUTSIDE_SCOPE,
        say(
            "The risk is spread over cycles that are mild or in which the rotor does not stop, and "
            "a target is ordinarily for each full start. The risk is {risk:.3g} a start, or up to "
            "{doubted:.3g} by its error and other readings.",
            risk=risk,
            doubted=doubted,
        ),
        say("Meet the target for each start; or accept this, if yours is for each of the cycles."),
        serious=True,
        subject=scope_subject("starts"),
    )


def _trials(
    model: Model, hazard: Hazard, schedule: Schedule, progress: Progress
) -> Callable[[Callable[[Model], Model]], float | str]:
    """The rate by another reading, or why there is none. Two coarse runs give it as a ratio."""
    curves = {each.source.hole: each.source.curve for each in hazard.integrals}

    def coarse(other: Model) -> float:
        progress("Trying other readings", 0, 1)
        found = hazard_of(other, curves, schedule, hazard.life, _TRIAL_ACCURACY, progress)
        return found.rate(schedule).value

    as_given = cache(partial(coarse, model))

    def trial(reading: Callable[[Model], Model]) -> float | str:
        try:
            found = coarse(reading(model))
        except InputError as error:
            return str(error).removeprefix(model.case.name).lstrip(",: ")
        return found / as_given() * hazard.rate(schedule).value if as_given() else found

    return trial


def _doubt_of(raised: Raised) -> Doubt:
    return raised if isinstance(raised, Doubt) else raised[0]


def _of_the_risk(model: Model, hazard: Hazard, schedule: Schedule) -> Iterator[Raised]:
    for text in beyond_tables(model):
        yield Doubt("extended_data", text, subject="temperature")
    yield from _other_alloys(model, hazard)
    yield from _off_the_curves(hazard, schedule)
    yield from _coarse_mesh(model, hazard, schedule)
    for zone in (zone for zone in model.zones if zone.kind == "excluded"):
        doubt = Doubt(
            "excluded_zone",
            say("zones.{zone}: it is excluded, so its anomalies are not counted.", zone=zone.name),
            NARROW_IT,
            subject=zone.name,
        )
        yield doubt, Reading(say("With them"), partial(included, zone.name, zone.nodes))
    yield from _notches_left_out(model)


def _hot_dwell(model: Model, hazard: Hazard) -> tuple[Mask, float]:
    """The hot nodes, and their risk with cracks far faster and never found; infinite if unknown."""
    hot = dwelling(model) & np.any([each.source.nodes for each in hazard.integrals], axis=0)
    if not hot.any():
        return hot, 0.0
    elements = ~model.mesh.elements_within(~hot)
    faster = [
        each.failed_by(hazard.growth, own, DWELL_FACTOR * hazard.life)
        for each in hazard.integrals
        if (own := elements[each.elements]).any()
    ]
    return hot, sum(faster) / hazard.life if faster else math.inf


def _other_alloys(model: Model, hazard: Hazard) -> Iterator[Doubt]:
    for source in (each.source for each in hazard.integrals if each.source.curve.alloy):
        for index in np.unique(model.element_materials[hazard.skin.cutter.bears]):
            if (material := model.materials[index]).given.material_class != source.curve.alloy:
                yield Doubt(
                    "anomaly_curve",
                    say(
                        "risk.anomalies: {curve} counts hard alpha in titanium, and holds for no "
                        'other alloy. "{name}" is not of the class titanium_alloy.',
                        curve=source.curve.name,
                        name=material.name,
                    ),
                    say("Give a curve for this alloy and its melting, as a CSV."),
                    serious=True,
                    subject=material.name,
                )


def _off_the_curves(hazard: Hazard, schedule: Schedule) -> Iterator[Doubt]:
    """A curve that goes on counts more anomalies than one that stops, so this only warns."""
    total = hazard.rate(schedule).value * hazard.life
    for each in hazard.integrals:
        curve, least = each.source.curve, each.fates.least
        off = (least < curve.sizes[0]) | (least > curve.sizes[-1])
        if (part := each.at_the_end(schedule)[off].sum()) > _OFF_THE_CURVE * total:
            yield Doubt(
                "extended_data",
                say(
                    "{curve}: {share:.0%} of the risk is from places where the least anomaly that "
                    "fails is beyond the curve's ends, which were extended.",
                    curve=curve.name,
                    share=part / total,
                ),
                say("Give the curve over more sizes."),
                subject=curve.name,
            )


def _coarse_mesh(model: Model, hazard: Hazard, schedule: Schedule) -> Iterator[Raised]:
    if not hazard.rate(schedule).value:
        return
    mesh = model.mesh
    elements = np.concatenate([each.elements for each in hazard.integrals])
    risks = np.cumsum(np.concatenate([each.at_the_end(schedule) for each in hazard.integrals]))
    # Each of these elements stands for an equal share of the risk.
    drawn = elements[np.searchsorted(risks, risks[-1] * (np.arange(_DRAWN) + 0.5) / _DRAWN)]
    rows = [mesh.connectivity[mesh.offsets[k] : mesh.offsets[k + 1]] for k in drawn]
    errors = errors_in_cycles(model, np.concatenate(rows))
    if (error := float(np.nan_to_num(errors).mean())) > SETTLED:
        found = say(
            "Where the risk lies, the mesh may understate the stress by {error:.1%}.", error=error
        )
        yield with_error_added(model, found, None, error)


def _notches_left_out(model: Model) -> Iterator[Doubt]:
    keys = model.case.keys
    declared = {
        **{f"zones.{name}.concentration": z.concentration for name, z in keys.zones.items()},
        **{f"disks.{name}.holes": disk.holes for name, disk in keys.disks.items()},
        "part.holes": keys.part.holes,
    }
    for key in (key for key, given in declared.items() if given):
        yield Doubt(
            OUTSIDE_SCOPE,
            say(
                "{key}: the mesh leaves this notch out, so the risk has neither its stress nor its "
                "surface.",
                key=key,
            ),
            say("Use a model that has it in its mesh."),
            serious=True,
            subject=scope_subject("unmeshed_notch", key.split(".")[-2]),
        )


def _outside_the_formulas(hazard: Hazard, schedule: Schedule) -> tuple[float, Doubt]:
    """The risk with little credit for the cycles outside their range, and its doubt."""
    unsure, bits = 0.0, 0
    for each in hazard.integrals:
        factor, ranges = each.unsure(hazard.growth)
        unsure += hazard.rate_of(each, schedule).value * max(factor, 1.0)
        bits |= ranges
    found = say(
        "A crack spends some of its cycles outside the range of the formulas for K: {ranges}.",
        ranges=ranges_text(bits),
    )
    mend = say("Or inspect more often, so that this risk too meets the target.")
    return unsure, Doubt("crack_range", found, joined([range_mend(bits), mend]))


def _accuracy(rate: Rate, target: float, asked: float) -> Iterator[Doubt]:
    decides = abs(rate.value - target) < rate.error
    if decides or rate.error > _NEAR * asked * rate.value:
        text = say(
            "The risk is {risk:.4g} a cycle, with an error of integration of {error:.2%}.",
            risk=rate.value,
            error=rate.error / rate.value,
        )
        mend = (
            say("The target lies within that. Set a finer risk.accuracy.")
            if decides
            else say(
                "The most zones that are allowed did not reach the risk.accuracy of {asked:g} %.",
                asked=100 * asked,
            )
        )
        yield Doubt("risk_accuracy", text, mend, serious=decides)
