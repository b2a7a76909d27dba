"""A check that passes only because the mesh understates the stress."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from gtpost.checks.engine.notch_directions import slopes_of
from gtpost.core.mesh import Floats, Integers, Mask
from gtpost.core.verdicts import Check, Doubt
from gtpost.doubts.evidence import Checked, Evidence, Raised, Reading
from gtpost.doubts.kinds.stored_sets import subject_of
from gtpost.doubts.peak_kinds import findings, whole_of
from gtpost.doubts.raised_stress import raised_alone, reserve_of, reserves_at, stress_times
from gtpost.doubts.stress_error import MOST, stress_errors
from gtpost.geometry.corners import sharp_corners
from gtpost.geometry.surroundings import piece_of
from gtpost.language import joined, say
from gtpost.model.loading import Terms
from gtpost.model.model import Model

# An estimate up to this is that of a converged mesh, and is not tried.
SETTLED = 0.03
# A node that does not govern is looked at if this many times its stress would fail a check.
_WITHIN_REACH = 1 + MOST
# The section is searched for such nodes in squares, of which so many span its longer side.
_SQUARES = 32


def of_results(evidence: Evidence, checked: Checked) -> Iterator[Raised]:
    """Give each check its `stress_error`, and doubt those that fail with the error added."""
    model = checked.model
    if evidence.keys.thin_disk or not model.mesh.element_count:
        return
    _note_errors(evidence, checked.checks)
    passed = [c for c in checked.checks if c.status == "pass" and c.index is not None]
    failing: dict[tuple[int, float], list[Check]] = {}
    for check, (node, error) in _failing_nodes(evidence, checked, passed).items():
        failing.setdefault((node, error), []).append(check)
    for (node, error), checks in failing.items():
        ids = tuple(dict.fromkeys(check.id for check in checks))
        if any(check.index == node for check in checks):
            found = at_governing_node(model, ids, node, error)
        else:
            found = say(
                "{checks}: {node}, at r = {r:.4g} mm, z = {z:.4g} mm, does not govern, but the "
                "mesh may understate its stress by {error:.1%}.",
                checks=ids,
                node=model.mesh.node_name(node),
                r=float(model.radius[node]),
                z=float(model.axial[node]),
                error=error,
            )
        doubt, reading = with_error_added(model, found, checks[0].zone, error)
        only = frozenset((check.id, check.zone) for check in checks)
        yield doubt, replace(reading, of=partial(raised_alone, node, 1 + error), only=only)


def at_governing_node(model: Model, checks: tuple[str, ...], node: int, error: float) -> str:
    return say(
        "{checks}: at {node}, which governs, the mesh may understate the stress by {error:.1%}.",
        checks=checks,
        node=model.mesh.node_name(node),
        error=error,
    )


def with_error_added(
    model: Model, found: str, subject: str | None, error: float
) -> tuple[Doubt, Reading]:
    """Return the doubt and its trial. It is dropped unless the trial fails."""
    doubt = Doubt("coarse_mesh", found, say("Refine the mesh there."), subject=subject)
    if copied := [used for used in model.provenance.sets if used.facts.extrapolated is False]:
        cause = say(
            "{file} has the values of its integration points copied to the nodes.",
            file=copied[0].name,
        )
        mend = say("Solve again with extrapolation; in ANSYS, ERESX,YES.")
        doubt = Doubt(
            "not_extrapolated", joined([found, cause]), mend, False, subject_of(copied[0])
        )
    elif model.unextrapolated:
        mend = say("The file has one stress for each cell: export it at nodes, or refine the mesh.")
        doubt = replace(doubt, mend=mend)
    words = say("With that error added")
    return doubt, Reading(words, partial(stress_times, 1 + error), negligible=math.inf)


def errors_in_cycles(model: Model, nodes: Integers) -> Floats:
    """Return the estimate at these nodes for the growth of cracks, or NaN where there is none."""
    if model.case.keys.thin_disk or not model.mesh.element_count:
        return np.full(len(nodes), np.nan)
    return _errors(Evidence(model), "crack_cycles", nodes)


def _errors(evidence: Evidence, check_id: str, nodes: Integers) -> Floats:
    """Of the fields as they were solved, so that every point of a sweep is judged alike."""
    loading = evidence.loading
    states: tuple[Terms, ...]
    if check_id == "yield_margin":
        states = (loading.mechanical,)
    else:
        held = zip(loading.modes, evidence.model.held, strict=True)
        modes = [mode for mode, creeps in held if creeps or check_id != "creep_margin"]
        states = tuple(dict.fromkeys(m.stress for m in modes or loading.modes if m.stress))
    known: dict[int, float] = evidence.kept.setdefault(("stress_errors", states), {})
    if fresh := sorted(set(nodes.tolist()) - known.keys()):
        found = stress_errors(whole_of(evidence), evidence.model, np.array(fresh), states)
        known.update(zip(fresh, found.tolist(), strict=True))
    return np.array([known[node] for node in nodes.tolist()])


def _is_singular(evidence: Evidence, nodes: list[int]) -> dict[int, bool]:
    """A very coarse notch can look like a point load, so such a node is tried as both."""
    found, notched = (
        findings(evidence, evidence.loading, nodes, False),
        slopes_of(evidence.model).notched,
    )
    kinds = {node: each.peak.kind for node, each in found.items() if each.peak.singular}
    return {n: n in kinds and not (kinds[n] == "point_load" and notched[n]) for n in nodes}


def _note_errors(evidence: Evidence, checks: list[Check]) -> None:
    """A singular node gets none, as its stress has no limit. `singularity` tries it instead."""
    at_nodes = {k: check.index for k, check in enumerate(checks) if check.index is not None}
    singular = _is_singular(evidence, list(set(at_nodes.values())))
    for check_id in dict.fromkeys(checks[k].id for k in at_nodes):
        own = [k for k, node in at_nodes.items() if checks[k].id == check_id and not singular[node]]
        errors = _errors(evidence, check_id, np.array([at_nodes[k] for k in own], dtype=np.int64))
        for k, error in zip(own, errors.tolist(), strict=True):
            checks[k] = replace(checks[k], stress_error=None if math.isnan(error) else error)


def _failing_nodes(
    evidence: Evidence, checked: Checked, checks: list[Check]
) -> dict[Check, tuple[int, float]]:
    """Return for each check a node that may fail it with its own error added, and that error."""
    others = _suspects(evidence, checked, checks)
    pending: dict[Check, dict[int, float]] = {}
    for check in checks:
        nodes = others.get(check, np.zeros(0, dtype=np.int64))
        errors = dict(zip(nodes.tolist(), _errors(evidence, check.id, nodes).tolist(), strict=True))
        errors[check.index or 0] = check.stress_error or 0.0
        pending[check] = {node: error for node, error in errors.items() if error > SETTLED}
    failing = {}
    # Each round tries the largest error at all nodes at once, which clears most of them.
    while pending := {check: errors for check, errors in pending.items() if errors}:
        largest = max(max(errors.values()) for errors in pending.values())
        nodes = np.array(sorted(set().union(*pending.values())))
        for check, fails in _may_fail(checked, list(pending), nodes, 1 + largest).items():
            left = {n: pending[check][n] for n in nodes[fails].tolist() if n in pending[check]}
            pending[check] = {node: error for node, error in left.items() if error < largest}
            for node in (node for node, error in left.items() if error == largest):
                if not _is_singular(evidence, [node])[node]:
                    failing[check] = node, largest
                    # Only the governing node is still of interest, to be named in its place.
                    pending[check] = {n: e for n, e in pending[check].items() if n == check.index}
                    if node == check.index:
                        break
    return {check: failing[check] for check in checks if check in failing}


def _may_fail(
    checked: Checked, checks: list[Check], nodes: Integers, factor: float
) -> dict[Check, Mask]:
    """Return at which nodes each check may fail with that many times the stress."""
    raised = reserves_at(checked, factor, nodes, checks)
    if checked.model.case.keys.method.crack_growth in ("stepwise", "shaped"):
        # Such a life falls with stress about as the formula's does. The square is for safety.
        for check, before in reserves_at(checked, 1.0, nodes, checks).items():
            now = reserve_of(check, checked.results.fields[check.id][nodes])
            with np.errstate(divide="ignore", invalid="ignore"):
                scaled = now * (raised[check] / before) ** 2
            raised[check] = np.where(np.isfinite(scaled), scaled, raised[check])
    return {check: raised.get(check, np.zeros(len(nodes))) < 1 for check in checks}


def _suspects(evidence: Evidence, checked: Checked, checks: list[Check]) -> dict[Check, Integers]:
    """Return for each check the nodes that could govern it on a finer mesh.

    They are the neighbours of its governing node, the worst node in each square of the section,
    and the worst in each square's notches, where a coarse mesh may show no peak at all.
    """
    model, fields = checked.model, checked.results.fields
    squares, zones = _squares(evidence), {zone.name: zone.nodes for zone in model.zones}
    clear, found = ~_beside_corners(evidence), {}
    for check in (check for check in checks if check.id in fields and check.zone in zones):
        eligible = zones[check.zone] & clear & np.isfinite(fields[check.id])
        among = eligible, eligible & slopes_of(model).notched
        worst = np.union1d(*(_worst_in(squares, check, fields[check.id], each) for each in among))
        beside = _neighbours(evidence, check.index or 0)
        found[check] = np.setdiff1d(np.union1d(worst, beside[eligible[beside]]), check.index or 0)
    if not len(every := np.unique(np.concatenate([np.zeros(0, np.int64), *found.values()]))):
        return {}
    return {
        check: np.intersect1d(found[check], every[reserves < 1])
        for check, reserves in reserves_at(checked, _WITHIN_REACH, every, list(found)).items()
    }


def _worst_in(squares: Integers, check: Check, values: Floats, among: Mask) -> Integers:
    """Return the worst of some nodes in each square. Of like ones round the axis, one is enough."""
    nodes = np.flatnonzero(among)
    reserves, own = reserve_of(check, values[nodes]), squares[nodes]
    least = np.full((_SQUARES + 1) ** 2, np.inf)
    np.minimum.at(least, own, reserves)
    worst = nodes[reserves == least[own]]
    return worst[np.unique(squares[worst], return_index=True)[1]]


def _squares(evidence: Evidence) -> Integers:
    """Return the number of each node's square."""
    if "squares" not in evidence.kept:
        r, z = (each - each.min() for each in (evidence.model.radius, evidence.model.axial))
        row, column = ((each * _SQUARES / max(r.max(), z.max())).astype(int) for each in (r, z))
        evidence.kept["squares"] = row * (_SQUARES + 1) + column
    squares: Integers = evidence.kept["squares"]
    return squares


def _neighbours(evidence: Evidence, node: int) -> Integers:
    known: dict[int, Integers] = evidence.kept.setdefault("neighbours", {})
    if node not in known:
        mesh = evidence.model.mesh
        elements = whole_of(evidence).elements_on(mesh.node_ids == mesh.node_ids[node])
        known[node] = piece_of(mesh, elements)[1]
    return known[node]


def _beside_corners(evidence: Evidence) -> Mask:
    """Return the nodes whose patch reaches a sharp inward corner, which `hidden_corners` tries."""
    if "beside_corners" not in evidence.kept:
        model = evidence.model
        mesh, near = model.mesh, np.zeros(model.mesh.node_count, dtype=bool)
        for corner in sharp_corners(mesh, model.frame, model.sectors, whole_of(evidence).plane):
            near[corner.nodes] = True
        for _ in range(2 if near.any() else 0):
            near = np.isin(
                mesh.node_ids, mesh.node_ids[mesh.nodes_of(~mesh.elements_within(~near))]
            )
        evidence.kept["beside_corners"] = near
    beside: Mask = evidence.kept["beside_corners"]
    return beside
