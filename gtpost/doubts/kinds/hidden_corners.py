"""A sharp inward corner that does not govern, because the mesh is too coarse to show its peak."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from gtpost.core.verdicts import Check, Doubt
from gtpost.doubts.evidence import Checked, Evidence, Raised, Reading
from gtpost.doubts.peak_kinds import findings
from gtpost.doubts.raised_stress import raised_alone, reserve_of, reserves_at
from gtpost.geometry.corners import Corner, sharp_corners
from gtpost.language import say
from gtpost.results.peaks import mend_of

# Models leave most corners sharp where the drawing has a generous fillet. So these are tried with a
# factor of 1.8 on the section's stress, which is this share of the small fillet's 3.
_GENEROUS = 0.6
# A corner's node has well over half of the section's stress.
_MOST_FACTOR = 5.0 * _GENEROUS


def of_results(evidence: Evidence, checked: Checked) -> Iterator[Raised]:
    model, keys = checked.model, evidence.keys
    passed = [c for c in checked.checks if c.status == "pass" and c.index is not None]
    if keys.thin_disk or not model.mesh.element_count or not passed:
        return
    if not (corners := _corners(evidence)):
        return
    suspects = _suspects(checked, corners, passed)
    # Of the fields as they were solved, so that every point of a sweep is judged alike.
    for node, found in findings(evidence, evidence.loading, list(suspects), False).items():
        if (factor := _GENEROUS * found.factor) <= 1:
            continue
        reserves = reserves_at(checked, factor, np.array([node]), suspects[node])
        if not (checks := [check for check, own in reserves.items() if own[0] < 1]):
            continue
        doubt = Doubt(
            "singularity",
            say(
                "{checks}: {node}, at r = {r:.4g} mm, z = {z:.4g} mm, is at a sharp inward corner. "
                "It does not govern, but the mesh cannot show its real peak.",
                checks=tuple(dict.fromkeys(check.id for check in checks)),
                node=model.mesh.node_name(node),
                r=found.peak.r,
                z=found.peak.z,
            ),
            mend_of(replace(found.peak, kind="corner")),
            subject=checks[0].zone,
        )
        words = say("With {factor:.2f} times that stress", factor=factor)
        only = frozenset((check.id, check.zone) for check in checks)
        yield doubt, Reading(words, partial(raised_alone, node, factor), only, 1.0)


def _corners(evidence: Evidence) -> list[Corner]:
    """Without the nodes that are excluded, or whose zone already stands for the real notch."""
    if "corners" not in evidence.kept:
        model, keys = evidence.model, evidence.keys
        answered = model.nodes_in("excluded")
        for zone in model.zones:
            if zone.name in keys.zones and keys.zones[zone.name].concentration:
                answered |= zone.nodes
        found = sharp_corners(model.mesh, model.frame, model.sectors, keys.model.symmetry_plane)
        left = (replace(each, nodes=each.nodes[~answered[each.nodes]]) for each in found)
        evidence.kept["corners"] = [each for each in left if len(each.nodes)]
    corners: list[Corner] = evidence.kept["corners"]
    return corners


def _suspects(
    checked: Checked, corners: list[Corner], checks: list[Check]
) -> dict[int, list[Check]]:
    """Each corner's worst node for a check, if the most that a fillet does could fail it there."""
    nodes = np.unique(np.concatenate([corner.nodes for corner in corners]))
    suspects: dict[int, list[Check]] = {}
    for check, reserves in reserves_at(checked, _MOST_FACTOR, nodes, checks).items():
        # The node that governs has its own trial.
        for corner in (each for each in corners if check.index not in each.nodes):
            own = reserves[np.searchsorted(nodes, corner.nodes)]
            if own.min() < 1:
                # Lives that have all come to nothing tie, and the present ones tell those apart.
                now = reserve_of(check, checked.results.fields[check.id][corner.nodes])
                worst = np.lexsort((now, own))[0]
                suspects.setdefault(int(corner.nodes[worst]), []).append(check)
    return suspects
