"""Flags a critical crack that is deeper than the metal it would lie in."""

import math

import numpy as np

from gtpost.checks.findings import Findings
from gtpost.checks.nodal import NodalResults
from gtpost.geometry.sections import thickness_at
from gtpost.geometry.solid import Solid
from gtpost.language import say


def check_crack_depth(results: NodalResults, solid: Solid, findings: Findings) -> None:
    model = results.model
    checks = [c for c in findings.checks if c.id == "crack_cycles" and c.index is not None]
    check = min(checks, key=lambda each: each.value or 0.0, default=None)
    if check is None or check.index is None or check.value == math.inf:
        return
    if any(path.node == check.index for path in results.crack_paths):
        return
    depth = float(results.fields["critical_crack"][check.index])
    section = _section_at(results, solid, check.index)
    if depth > section:
        findings.warnings.append(
            say(
                "crack_cycles: the critical depth at {node}, {depth:.3g} mm, is more than the "
                "section there, {section:.3g} mm. The formula's value is kept, but the crack would "
                'break through sooner. method.crack_growth = "stepwise" stops it at the edge.',
                node=model.mesh.node_name(check.index),
                depth=depth,
                section=section,
            )
        )


def _section_at(results: NodalResults, solid: Solid, node: int) -> float:
    """The lesser of the axial thickness at the node's radius and the radial width of its disk."""
    model = results.model
    here = np.zeros(model.mesh.node_count, dtype=bool)
    here[node] = True
    touching = ~model.mesh.elements_within(~here)
    if not touching.any():
        return math.inf
    disk = next((disk for disk in model.disks if disk.elements[touching].any()), None)
    elements = disk.elements if disk else np.ones_like(touching)
    radii = model.radius[model.mesh.nodes_of(elements)]
    # A little way into the node's elements, since a cut at the bore itself has no length.
    around = model.radius[model.mesh.nodes_of(touching & elements)]
    radius = float(0.9 * model.radius[node] + 0.06 * around.min() + 0.04 * around.max())
    thickness = thickness_at(solid, elements, radius) * (disk.halves if disk else 1)
    return min(thickness, float(np.ptp(radii)))
