"""A critical crack that is deeper than the metal it would lie in."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from gtpost.checks.engine.single_node import Node
from gtpost.core import phrases
from gtpost.core.verdicts import Check, Doubt, governing_of, status_of
from gtpost.doubts.evidence import Checked, Evidence, Raised
from gtpost.geometry.sections import thickness_at
from gtpost.language import say


def of_results(evidence: Evidence, checked: Checked) -> Iterator[Raised]:
    results, check = checked.results, governing_of(checked.checks, "crack_cycles")
    if check is None or check.index is None or check.value == math.inf:
        return
    shaped = "crack_cycles_in_range" in results.fields
    if shaped or any(path.node == check.index for path in results.crack_paths):
        return
    key = "section", check.index
    if key not in evidence.kept:
        evidence.kept[key] = _section_at(evidence, check.index)
    depth, section = results.fields["critical_crack"][check.index], evidence.kept[key]
    if not depth > section:
        return
    shorter = _to_breakthrough(checked, check, section)
    yield Doubt(
        "crack_depth",
        say(
            "crack_cycles: the critical depth at {node}, {depth:.3g} mm, is more than the section "
            "there, {section:.3g} mm. The formula's value is kept.",
            node=checked.model.mesh.node_name(check.index),
            depth=depth,
            section=section,
        ),
        say('method.crack_growth = "stepwise" stops the crack at the edge.'),
        # The standard's value stands, unless it is over twice what the section allows.
        serious=shorter.status == "fail" and 2 * (shorter.value or 0.0) < (check.value or 0.0),
        outcome=say(
            "To the far side it takes {cycles} cycles.", cycles=phrases.count(shorter.value or 0.0)
        ),
    )


def _to_breakthrough(checked: Checked, check: Check, section: float) -> Check:
    assert check.index is not None and check.value is not None
    node = Node(checked.results.inputs[checked.model.node_materials[check.index]], check.index)
    whole, part = node.crack_damage(node.critical_crack[1]), node.crack_damage(section)
    value = check.value * float(whole / part) if 0 < part < math.inf else 0.0
    return replace(check, value=value, status=status_of(check.id, value, check.required))


def _section_at(evidence: Evidence, node: int) -> float:
    """The lesser of the axial thickness at the node's radius and the radial width of its disk."""
    model = evidence.model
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
    thickness = thickness_at(evidence.cutter.solid, elements, radius) * (disk.halves if disk else 1)
    return min(thickness, float(np.ptp(radii)))
