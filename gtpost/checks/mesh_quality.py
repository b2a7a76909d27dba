"""Whether the mesh can be trusted at the nodes that govern."""

from gtpost.checks.findings import Findings
from gtpost.checks.nodal import NodalResults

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
        f"{', '.join(dict.fromkeys(ids))}: at {model.mesh.node_name(node)}, which governs, the "
        f"stress jumps by {model.jump[node]:.0%} between elements. That is a coarse mesh or a "
        "singularity: refine the mesh there."
        for node, ids in governs.items()
    ]
