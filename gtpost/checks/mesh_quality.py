"""Whether the mesh can be trusted at the nodes that govern."""

from gtpost.checks.findings import Findings
from gtpost.checks.nodal import NodalResults
from gtpost.language import say

_LARGE_JUMP = 0.15


def check_jumps(results: NodalResults, findings: Findings) -> None:
    model = results.model
    if model.jump is None:
        return
    governs: dict[int, list[str]] = {}
    for check in findings.checks:
        if check.index is not None and model.jump[check.index] > _LARGE_JUMP:
            governs.setdefault(check.index, []).append(check.id)
    findings.warnings += [
        say(
            "{checks}: at {node}, which governs, the stress jumps by {jump:.0%} between elements. "
            "That is a coarse mesh or a singularity: refine the mesh there.",
            checks=tuple(dict.fromkeys(ids)),
            node=model.mesh.node_name(node),
            jump=model.jump[node],
        )
        for node, ids in governs.items()
    ]
