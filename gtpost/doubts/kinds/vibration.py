"""Where the margin against vibration leaves the scope of GOST R 59001, or misses a notch."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from gtpost.case.duty_keys import Vibration
from gtpost.core.scope_subjects import scope_subject
from gtpost.core.verdicts import Check, Doubt, status_of
from gtpost.doubts.evidence import Checked, Evidence, Raised, Reading
from gtpost.hand_calcs.endurance.factors import Chain, notch_factor
from gtpost.hand_calcs.endurance.metal import (
    TITANIUM_SHARE,
    each_short_of_base,
    metal_of,
    short_of_base,
)
from gtpost.hand_calcs.endurance.scope_doubts import contradicted, family_evidence, unknown_base
from gtpost.hand_calcs.scope import tried
from gtpost.language import say
from gtpost.model.model import Model
from gtpost.model.store import Store


def of_results(evidence: Evidence, checked: Checked) -> Iterator[Raised]:
    yield from _static_shape(evidence)
    yield from _notches(evidence)
    yield from vibration_doubts(checked.model, checked.checks)


def _static_shape(evidence: Evidence) -> Iterator[Raised]:
    name, keys = evidence.provenance.static_shape, evidence.keys.vibration
    if name is None or keys is None:
        return
    doubt = Doubt(
        "not_static",
        say("vibration.shape: {file} is a static solution, and no mode shape.", file=name),
        say("Choose a modal or harmonic step; or accept this, if that load is what alternates."),
        serious=keys.peak is None,
        subject="vibration",
    )
    if keys.peak is None:
        yield doubt
    else:
        # No shape with that peak is worse.
        yield doubt, Reading(say("With the peak at every node"), partial(_at_least, keys.peak))


def _at_least(amplitude: float, model: Model) -> Model:
    loading, store = model.solved, Store(model.mesh.node_count)
    for index, row in enumerate(loading.store.rows):
        store.append(np.fmax(row, amplitude) if index == loading.amplitude_row else row)
    return replace(model, solved=replace(loading, store=store))


def _notches(evidence: Evidence) -> Iterator[Raised]:
    row, keys = evidence.loading.amplitude_row, evidence.keys
    for zone in evidence.model.zones if row is not None else ():
        own = keys.zones.get(zone.name)
        if not (own and own.concentration and own.vibratory_stress is None):
            continue
        if (evidence.loading.store.rows[row][zone.nodes] > 0).any():
            yield Doubt(
                "notch_vibration",
                say(
                    "zones.{zone}: its concentration factor raises the mean stress but not the "
                    "vibratory one.",
                    zone=zone.name,
                ),
                say("Give the zone the amplitude at the notch: vibratory_stress."),
                serious=True,
                subject=zone.name,
            )


def vibration_doubts(model: Model, checks: Iterable[Check]) -> list[Doubt]:
    margins = [check for check in checks if check.id == "hcf_margin" and check.value is not None]
    if not margins or model.loading.amplitude_row is None:
        return []
    keys, doubts = model.case.keys.vibration or Vibration(), []
    vibrating = model.loading.store.rows[model.loading.amplitude_row] > 0
    for material, nodes in zip(model.materials, model.assessed_nodes, strict=True):
        zones = {zone.name for zone in model.zones if np.any(zone.nodes & nodes & vibrating)}
        own, metal = [check for check in margins if check.zone in zones], metal_of(keys, material)
        if not own:
            continue
        if metal == "other" and not keys.base_cycles:
            doubts.append(unknown_base(material.name))
        if short_of_base(keys, metal) and not each_short_of_base(keys, model.materials):
            evidence = say(
                '"{name}" is a titanium alloy, whose base is 10⁸ cycles (GOST R 59001 §4.1). '
                "Formula 40 leaves 0.8 of the margin against vibration in its zones.",
                name=material.name,
            )
            mend = say("Give its limit at 10⁸ cycles, and set vibration.base_cycles = 1e8.")
            subject = scope_subject("titanium_base", material.name)
            doubts.append(tried(evidence, mend, _scaled(own, TITANIUM_SHARE), subject))
        notch = keys.notch
        tabled = notch and notch.sensitivity is None and notch.parameter is None
        if notch and notch.bending and tabled and contradicted(keys, material):
            # No metal feels more than the whole of a notch.
            hottest = max(float(each.max()) for each in model.loading.steady_temperatures())
            share = (notch_factor(Chain(keys=keys), hottest, False) or 1.0) / notch.bending
            evidence = say(
                "{mismatch} Its notch sensitivity may be as high as 1.",
                mismatch=family_evidence(keys, material),
            )
            mend = say("Correct vibration.family, or give vibration.notch.sensitivity.")
            subject = scope_subject("family", material.name)
            doubts.append(tried(evidence, mend, _scaled(own, share), subject))
    return doubts


def _scaled(checks: list[Check], share: float) -> list[Check]:
    values = [share * (check.value or 0.0) for check in checks]
    return [
        replace(check, value=value, status=status_of(check.id, value, check.required))
        for check, value in zip(checks, values, strict=True)
    ]
