"""Residual stress that the part cannot hold: out of equilibrium, or relaxed by yield or creep."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from gtpost.checks.engine.data_needs import Needs, creep_onset
from gtpost.checks.engine.notch_directions import stress_in_axes
from gtpost.core.mesh import Floats
from gtpost.core.verdicts import Doubt
from gtpost.doubts.evidence import Evidence, Raised, Reading
from gtpost.language import joined, say
from gtpost.materials.material import ROOM_TEMPERATURE
from gtpost.model.loading import summed
from gtpost.model.model import Model
from gtpost.model.store import Store
from gtpost_kernels.formulas.stress import equivalent_stress

# A smaller share of the largest residual stress is within the error of a solution.
_SLIGHT = 0.02
# The doubt is dropped if no check fails, and none loses more than this share.
_WORTH_A_WARNING = 0.05


def of_inputs(evidence: Evidence) -> Iterator[Raised]:
    model, loading = evidence.model, evidence.model.solved
    if not loading.residual:
        return
    residual = loading.stress(loading.residual)
    size = equivalent_stress(residual)[1]
    slight = _SLIGHT * np.abs(residual).max()
    unbalanced = _mean_compression(evidence)
    # With no onset, nothing shows that a node creeps. The creep check asks for one.
    known = np.array([creep_onset(each) is not None for each in model.materials])
    hot = Needs(model).creeping & known[model.node_materials]
    yielded, creeping = _overshoot(model), np.where(hot, size, 0.0)
    findings = []
    if max(unbalanced) > slight:
        findings.append(
            say(
                "It is not in equilibrium: no tension balances a mean compression of {stress:.3g} "
                "MPa.",
                stress=max(unbalanced),
            )
        )
    if yielded.max() > slight:
        findings.append(
            say(
                "At {node} it takes the metal {stress:.0f} MPa past its yield strength.",
                node=model.mesh.node_name(int(yielded.argmax())),
                stress=yielded.max(),
            )
        )
    if creeping.max() > slight:
        node = model.mesh.node_name(int(creeping.argmax()))
        findings.append(say("At {node} the metal creeps, which relaxes it.", node=node))
    if not findings:
        return
    doubt = Doubt(
        "excess_credit",
        joined([say("residual: the part cannot hold all of this stress."), *findings]),
        say("Give the residual stress that is left in service."),
        subject="residual",
    )
    share = np.clip(np.maximum(yielded, creeping) / np.maximum(size, 1e-300), 0.0, 1.0)

    def with_what_lasts(other: Model) -> Model:
        tension = _uniform_stress(model, *unbalanced)
        return _with_added(other, (1 - share) * (residual + tension) - residual)

    words = say("With only the residual stress that can last")
    yield doubt, Reading(words, with_what_lasts, negligible=_WORTH_A_WARNING)


def _mean_compression(evidence: Evidence) -> tuple[float, float]:
    """Return the uniform radial and hoop tension that the residual stress lacks for equilibrium.

    With no load, ∫σθ dA and ∫(σr + σθ) dV are zero. A fit in the bore makes both positive.
    """
    model, balance = evidence.model, evidence.balance
    if balance is None or not balance.shares.any():
        return 0.0, 0.0
    axes = model.frame.cylindrical_axes(model.mesh.points)
    stress = stress_in_axes(model.solved.store, model.solved.residual, np.arange(len(axes)), axes)
    hoop = max(-float(np.average(stress[:, 1, 1], weights=balance.shares)), 0.0)
    both = np.average(stress[:, 0, 0] + stress[:, 1, 1], weights=balance.shares * model.radius)
    return max(-float(both) - hoop, 0.0), hoop


def _uniform_stress(model: Model, radial: float, hoop: float) -> Floats:
    """Return the (6, nodes) field that has these two components everywhere."""
    axes = model.frame.cylindrical_axes(model.mesh.points)
    rows, columns = [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]
    products = axes[:, :2, rows] * axes[:, :2, columns]
    stress: Floats = (radial * products[:, 0] + hoop * products[:, 1]).T
    return stress


def _overshoot(model: Model) -> Floats:
    """Return by how much the residual stress takes each node past yield, alone or in a mode."""
    loading, count = model.solved, model.mesh.node_count

    def strength(temperature: Floats) -> Floats:
        values = np.full(count, np.inf)
        for material, nodes in zip(model.materials, model.assessed_nodes, strict=True):
            if curve := material.curves.get("yield_strength"):
                values[nodes] = curve.at(np.minimum(temperature[nodes], curve.last))
        return values

    residual = loading.stress(loading.residual)
    most: Floats = equivalent_stress(residual)[1] - strength(np.full(count, ROOM_TEMPERATURE))
    states = {(m.stress, m.temperature, m.temperature_offset): m for m in loading.modes}
    for mode in states.values():
        stress = loading.stress(mode.stress)
        # Yielding under a load that the residual stress opposes only adds to that stress.
        allowed = np.maximum(
            strength(loading.temperature(mode)), equivalent_stress(stress - residual)[1]
        )
        most = np.maximum(most, equivalent_stress(stress)[1] - allowed)
    return np.maximum(most, 0.0)


def _with_added(model: Model, change: Floats) -> Model:
    """Return the model with this field added to its residual stress."""
    loading, store = model.solved, Store(model.mesh.node_count)
    for row in loading.store.rows:
        store.append(row)
    more = ((store.append(change), 1.0),)
    # Now, and not by whichever of several threads first asks.
    store.rows  # noqa: B018
    solved = replace(
        loading,
        store=store,
        residual=summed((1, loading.residual), (1, more)),
        fixed_rows=(*loading.fixed_rows, more[0][0]),
        modes=tuple(replace(m, stress=summed((1, m.stress), (1, more))) for m in loading.modes),
    )
    return replace(model, solved=solved)
