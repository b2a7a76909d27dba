"""What kind of peak each governing node is. Only the elements round those nodes are looked at."""

from dataclasses import dataclass, replace

import numpy as np

from gtpost.case.case_keys import MECHANICAL
from gtpost.core.mesh import Floats, Integers
from gtpost.core.tensors import as_matrices
from gtpost.core.verdicts import Check
from gtpost.doubts.evidence import Checked, Evidence
from gtpost.doubts.load_spikes import spike_at, tresca
from gtpost.geometry.chords import shortest_chord
from gtpost.geometry.surroundings import Surroundings, Whole
from gtpost.model.loading import Loading, Terms
from gtpost.results.peaks import SINGULAR_KINDS, Peak

# The most that a notch may turn over one element, if its faces are flat and if they are curved.
_RESOLVED = np.radians([7.0, 35.0])
# The concentration that a small fillet would have in place of a right-angled corner.
_SMALL_FILLET = 3.0
_POISSON = 0.3


@dataclass(frozen=True)
class Finding:
    peak: Peak
    # How many times its stress the real part may have. It is 1 unless the node is singular.
    factor: float = 1.0


def peaks_of(evidence: Evidence, checked: Checked) -> list[Peak]:
    governs = governing_nodes(checked.checks)
    return [
        replace(
            found.peak,
            checks=tuple(dict.fromkeys(check.id for check in governs[node])),
            zones=tuple(dict.fromkeys(check.zone for check in governs[node])),
        )
        for node, found in findings(evidence, checked.model.loading, list(governs), True).items()
    ]


def governing_nodes(checks: list[Check]) -> dict[int, list[Check]]:
    """With the checks that each governs, the least reserve first."""
    governs: dict[int, list[Check]] = {}
    for check in sorted(checks, key=lambda check: (check.required is None, check.severity)):
        if check.index is not None:
            governs.setdefault(check.index, []).append(check)
    return governs


def whole_of(evidence: Evidence) -> Whole:
    if "whole" not in evidence.kept:
        model, plane = evidence.model, evidence.keys.model.symmetry_plane
        evidence.kept["whole"] = Whole(
            model.mesh, model.frame, model.sectors, plane, model.radius, model.axial
        )
    whole: Whole = evidence.kept["whole"]
    return whole


def findings(
    evidence: Evidence, loading: Loading, nodes: list[int], fully: bool
) -> dict[int, Finding]:
    """Unless `fully`, only a singular node has its section linearised."""
    model = evidence.model
    if evidence.keys.thin_disk or not model.mesh.element_count:
        return {}
    whole = whole_of(evidence)
    seen, of_solved = evidence.kept.setdefault("surroundings", ({}, {}))
    if fresh := [node for node in nodes if node not in seen]:
        seen |= dict.fromkeys(fresh) | {int(s.origins[s.node]): s for s in whole.round(fresh)}
    known, found = of_solved if loading is evidence.loading else {}, {}
    for node in (node for node in nodes if seen[node]):
        if node not in known or (fully and not known[node].peak.singular):
            known[node] = _finding(seen[node], loading, fully)
        found[node] = known[node]
    return found


def _finding(near: Surroundings, loading: Loading, fully: bool) -> Finding:
    whole, node = near.whole, int(near.origins[near.node])

    def stress(terms: Terms, nodes: Integers) -> Floats:
        total = np.zeros((6, *nodes.shape))
        for row, weight in terms:
            total += weight * loading.store.rows[row : row + 6][:, nodes]
        axes = whole.frame.axes
        return np.asarray(axes @ as_matrices(np.nan_to_num(np.moveaxis(total, 0, -1))) @ axes.T)

    states = {MECHANICAL: loading.mechanical} | {mode.name: mode.stress for mode in loading.modes}
    mode = max(states, key=lambda name: float(tresca(stress(states[name], np.array([node])))[0]))
    tensors = stress(states[mode], near.origins)
    kind, turn, along = _kind(near, tensors)
    here = tensors[near.node]
    peak = Peak(
        node=int(whole.mesh.node_ids[node]),
        instance=whole.mesh.instance_of(node),
        index=node,
        r=float(whole.radius[node]),
        z=float(whole.axial[node]),
        kind=kind,
        singular=kind in SINGULAR_KINDS,
        mode=mode,
        stress=float(tresca(here)),
        turn=None if turn is None else float(np.degrees(turn)),
    )
    if along is None or not (fully or peak.singular):
        return Finding(peak)
    plane = near.section_plane(along)
    reach = np.linalg.norm(near.surface.points[near.adjacent] - near.place, axis=1)
    chord = plane and shortest_chord(whole, *plane, reach[reach > 0].min() / 2)
    nominal = tensors[near.adjacent].mean(axis=0)
    if chord:
        membrane, bending = chord.linearised(stress(states[mode], chord.nodes))
        nominal = membrane + bending
        peak = replace(
            peak,
            membrane=float(tresca(membrane)),
            bending=float(tresca(bending)),
            membrane_plus_bending=float(tresca(nominal)),
            section_length=chord.length,
            section_end_r=float(np.hypot(*chord.end[:2])),
            section_end_z=float(chord.end[2]),
        )
    if not peak.singular or not peak.stress:
        return Finding(peak)
    # Halving the elements about doubles what a point load adds to the section's own stress.
    likely = [here, 2 * here - nominal]
    if kind == "corner" and plane and turn:
        likely.append(_with_a_fillet(nominal, plane[1], turn))
    return Finding(peak, float(tresca(np.array(likely)).max()) / peak.stress)


def _kind(near: Surroundings, tensors: Floats) -> tuple[str, float | None, Floats | None]:
    """With the surface's turn, and the direction across the notch."""
    if corner := near.corner():
        return "corner", corner.turn, corner.along
    notch = near.notch()
    if spike := spike_at(near, tensors, notch is not None):
        kind = "contact_edge" if near.meets_another_body(spike.node) else "point_load"
        return kind, None, spike.along
    if notch:
        kind = "notch" if notch.turn <= _RESOLVED[int(notch.curved)] else "coarse_notch"
        return kind, notch.turn, notch.along
    return "smooth", None, None


def _with_a_fillet(nominal: Floats, axes: Floats, turn: float) -> Floats:
    """A notch raises the stress across its root, and that along it only by Poisson's effect."""
    values, ways = np.linalg.eigh(axes[:2] @ nominal @ axes[:2].T)
    most = int(np.argmax(np.abs(values)))
    way, more = ways[:, most] @ axes[:2], (_SMALL_FILLET - 1) * min(turn / (np.pi / 2), 1.0)
    raised = np.outer(way, way) + _POISSON * np.outer(axes[2], axes[2])
    return np.asarray(nominal + more * values[most] * raised)
