"""A load field with a hoop compression that nothing on the part's surface applies."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from gtpost.checks.engine.notch_directions import stress_in_axes
from gtpost.core.verdicts import Doubt
from gtpost.doubts.evidence import Evidence, Raised, Reading, with_modes
from gtpost.doubts.hoop_balance import TOLERANCE
from gtpost.language import say
from gtpost.model.loading import Loading, Mode, Terms, summed
from gtpost.model.model import Model


def of_inputs(evidence: Evidence) -> Iterator[Raised]:
    loading = evidence.loading
    loads = dict.fromkeys(terms for mode in loading.modes if (terms := loads_of(loading, mode)))
    if not loads or (balance := evidence.balance) is None:
        return
    model, surface = evidence.model, evidence.provenance.pressure
    axes = model.frame.cylindrical_axes(model.mesh.points)
    # By row: its hoop force, less that of the pressure on the surface in each way of reading it.
    left: dict[int, np.ndarray] = {}
    for row in {row for terms in loads for row, _ in terms}:
        own = ((row, 1.0),)
        hoop = (
            stress_in_axes(loading.store, own, np.arange(len(axes)), axes)[:, 1, 1] @ balance.shares
        )
        ways = np.zeros(2)
        if surface is not None:
            ways = surface.forces(loading.stress(own), evidence.provenance.joints.seats).sum(axis=1)
        left[row] = hoop - np.append(ways, 0.0) / (2 * np.pi)
    lack = -min(float(np.max(sum(weight * left[row] for row, weight in each))) for each in loads)
    if lack > TOLERANCE * balance.forces.load:
        found = say(
            "fields: the hoop compression of the loads offsets {share:.0%} of the centrifugal "
            "load, and no pressure on the surface accounts for it.",
            share=lack / balance.forces.load,
        )
        mend = say("Check the sign and the multiple of each load.")
        doubt = Doubt("excess_credit", found, mend, subject="fields")
        yield doubt, Reading(say("Without those loads"), without_loads, negligible=1.0)


def loads_of(loading: Loading, mode: Mode) -> Terms:
    """Return the part of a mode's stress that comes from fields of the kind "load"."""
    return summed((1, loading.fixed_part(mode)), (-1, loading.residual))


def without_loads(model: Model) -> Model:
    """Return the model with no field of the kind "load" in any mode."""
    own = model.solved
    return with_modes(
        model, (replace(m, stress=summed((1, m.stress), (-1, loads_of(own, m)))) for m in own.modes)
    )
