"""A check that passes on a singular node, whose stress is the mesh's and not the part's."""

from collections.abc import Iterator
from functools import partial

from gtpost.core.verdicts import Doubt
from gtpost.doubts.evidence import Checked, Evidence, Raised, Reading
from gtpost.doubts.peak_kinds import findings, governing_nodes
from gtpost.doubts.raised_stress import stress_times
from gtpost.language import joined, say
from gtpost.results.peaks import kind_in_words, mend_of


def of_results(evidence: Evidence, checked: Checked) -> Iterator[Raised]:
    # A zone with its own concentration already stands for the real notch.
    given = {name for name, zone in evidence.keys.zones.items() if zone.concentration}
    governs = governing_nodes(
        [check for check in checked.checks if check.status == "pass" and check.zone not in given]
    )
    # Of the fields as they were solved, so that every point of a sweep is judged alike.
    for node, found in findings(evidence, evidence.loading, list(governs), False).items():
        if found.factor <= 1:
            continue
        checks, mend = governs[node], mend_of(found.peak)
        if found.peak.kind == "point_load":
            other = say(
                "If the load there is spread already, the spike is an error of the mesh: refine it."
            )
            mend = joined([mend, other])
        doubt = Doubt(
            "singularity",
            say(
                "{checks}: {node}, which governs, is singular: {kind}. Its stress depends on the "
                "mesh, and the real peak may be higher.",
                checks=tuple(dict.fromkeys(check.id for check in checks)),
                node=checked.model.mesh.node_name(node),
                kind=kind_in_words(found.peak),
            ),
            mend,
            subject=checks[0].zone,
        )
        words = say("With {factor:.2f} times that stress", factor=found.factor)
        only = frozenset((check.id, check.zone) for check in checks)
        # The table of peaks names every singular node, so one with room to spare needs no doubt.
        yield doubt, Reading(words, partial(stress_times, found.factor), only, negligible=1.0)
