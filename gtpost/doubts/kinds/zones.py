"""A zone that hides a failing value: an excluded one, or a notch that spans most of the disk."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from gtpost.case.case_keys import BODY
from gtpost.checks.creep import check_creep
from gtpost.checks.cycles import check_cycles
from gtpost.checks.engine.data_needs import Needs, Use
from gtpost.checks.engine.findings import Findings
from gtpost.checks.engine.nodal_results import evaluate_nodes
from gtpost.checks.local_strength import check_local_strength
from gtpost.core import phrases
from gtpost.core.mesh import Integers, Mask
from gtpost.core.progress import silent
from gtpost.core.verdicts import Check, Doubt, governing_of
from gtpost.doubts.evidence import Checked, Evidence, Raised, Reading, with_keys
from gtpost.language import say
from gtpost.materials.material import TOLERANCE
from gtpost.model.model import Model, Zone
from gtpost.model.store import store_of

# Shares of the radius: of one zone; or of one, and of all the notches together.
_BANDS, _BROAD, _WIDE, _NEARLY_ALL = 40, 0.5, 0.25, 0.75
# The checks that a notch is spared, or has a lower limit in.
OF_THE_BODY = ("yield_margin", "total_stress_ratio", "creep_margin")
# Those that rest on the method of crack growth.
OF_CRACKS = ("crack_cycles", "allowed_cycles", "used_life")
NARROW_IT = say("Narrow the zone, or make it a fillet or a concentrator if that is what it is.")


def of_results(evidence: Evidence, checked: Checked) -> Iterator[Raised]:
    model = checked.model
    for zone in model.zones:
        if zone.kind == "excluded":
            yield from _excluded(checked, zone)
        if zone.kind not in ("fillet", "concentrator"):
            continue
        failing = as_body(model, zone)[1] if is_broad(evidence, zone) else []
        if worst := governing_of(check for check in failing if check.id in OF_THE_BODY):
            found = say(
                "zones.{zone}: a notch is local, but this spans {share:.0%} of the radius, and "
                "would fail as part of the body: {check} {finding}.",
                zone=zone.name,
                share=_breadth(model, zone.nodes),
                check=phrases.name_in_a_sentence(worst.id),
                finding=phrases.finding_text(worst),
            )
            yield Doubt("broad_zone", found, say("Bound it in both r and z."), True, zone.name)


def is_broad(evidence: Evidence, zone: Zone) -> bool:
    """Return whether a notch zone spans too much of the radius, alone or with the others."""
    model, key = evidence.model, ("broad", zone.name)
    if key not in evidence.kept:
        share, notches = _breadth(model, zone.nodes), model.nodes_in("fillet", "concentrator")
        evidence.kept[key] = share > _BROAD or (
            share > _WIDE and _breadth(model, notches) > _NEARLY_ALL
        )
    return bool(evidence.kept[key])


def _excluded(checked: Checked, zone: Zone) -> Iterator[Raised]:
    """A zone alone has no elements, so only the uniform method can be judged on it."""
    model = checked.model
    nodes, failing = as_body(model, zone)
    uniform = model.case.keys.method.crack_growth == "uniform"
    if worst := governing_of(check for check in failing if uniform or check.id not in OF_CRACKS):
        found = say(
            "zones.{zone}: it is excluded, and would fail as part of the body: {check} {finding}.",
            zone=zone.name,
            check=phrases.name_in_a_sentence(worst.id),
            finding=phrases.finding_text(worst),
        )
        yield Doubt("excluded_zone", found, NARROW_IT, True, zone.name)
    elif not uniform:
        # A crack that feels the mesh may last longer than a uniform one, or not as long.
        made = {c.id for c in (*checked.checks, *failing) if c.value is not None}
        only = frozenset((check_id, zone.name) for check_id in OF_CRACKS if check_id in made)
        nodes &= with_a_growth_law(model) & within_the_data(model, checked.results.needs.uses)
        if only and nodes.any():
            alone = partial(in_place_of_the_body, zone, nodes)
            yield no_crack_in(zone), Reading(say("As part of the body"), alone, only, 1.0)


def with_a_growth_law(model: Model) -> Mask:
    has_law = np.array([bool(m.given.crack_growth or m.given.paris) for m in model.materials])
    nodes: Mask = has_law[model.node_materials]
    return nodes


def in_place_of_the_body(zone: Zone, nodes: Mask, model: Model) -> Model:
    """The whole mesh, with all but these nodes of the zone excluded. So no other crack is grown."""
    zones = Zone(zone.name, BODY, nodes), replace(zone, nodes=~nodes)
    return replace(model, zones=zones)


def no_crack_in(zone: Zone) -> Doubt:
    found = say("zones.{zone}: it is excluded, so no crack is grown in it.", zone=zone.name)
    return Doubt("excluded_zone", found, NARROW_IT, subject=zone.name)


def included(name: str, nodes: Mask, model: Model) -> Model:
    """With these nodes as a body of that name, whichever zones excluded them."""
    others = (
        replace(zone, nodes=zone.nodes & ~nodes) if zone.kind == "excluded" else zone
        for zone in model.zones
    )
    kept = (zone for zone in others if zone.kind != "excluded" or zone.nodes.any())
    return replace(model, zones=(*kept, Zone(name, BODY, nodes)))


def _breadth(model: Model, nodes: Mask) -> float:
    """The share of the radii with metal that have some of the nodes, which may lie apart."""
    if not model.mesh.element_count:
        return 0.0
    every, own = (
        np.count_nonzero(np.histogram(radii, _BANDS, (model.radius.min(), model.radius.max()))[0])
        for radii in (model.radius, model.radius[nodes])
    )
    return own / every if every > _BANDS / 4 else 0.0


def as_body(model: Model, zone: Zone) -> tuple[Mask, list[Check]]:
    """The zone's nodes that can be assessed, and the checks that they would fail."""
    alone, nodes = _alone(model, np.flatnonzero(zone.nodes), zone.name), zone.nodes.copy()
    nodes[zone.nodes] = within = within_the_data(alone, Needs(alone).uses)
    if not within.any():
        return nodes, []
    if not within.all():
        alone = _alone(alone, np.flatnonzero(within), zone.name)
    return nodes, [check for check in _checks(alone) if check.status == "fail"]


def _alone(model: Model, nodes: Integers, name: str) -> Model:
    """Only these nodes, as a body with no elements. So the cost is that of the zone."""
    mesh = model.mesh.with_elements(np.zeros(model.mesh.element_count, dtype=bool))
    model = with_keys(model, "method", crack_growth="uniform")
    keys = model.case.keys.model_copy(update={"zones": {}, "vibration": None})
    store = store_of(model.solved.store.rows[:, nodes])
    return replace(
        model,
        case=replace(model.case, keys=keys),
        mesh=replace(mesh, node_sets={}).with_nodes(nodes, mesh.connectivity),
        radius=model.radius[nodes],
        axial=model.axial[nodes],
        solved=replace(model.solved, store=store, amplitude_row=None),
        zones=(Zone(name, BODY, np.ones(len(nodes), dtype=bool)),),
        disks=(),
        node_materials=model.node_materials[nodes],
    )


def within_the_data(model: Model, uses: Iterable[Use]) -> Mask:
    """A zone may be excluded because it is of another metal, or hotter than this one's tables."""
    within = np.ones(model.mesh.node_count, dtype=bool)
    for use in uses:
        last = model.materials[use.material].curves[use.key].last + TOLERANCE
        for index in np.flatnonzero(use.modes) if np.isfinite(last) else ():
            hot = model.loading.temperature(model.loading.modes[index]) > last
            within &= ~(hot & (model.node_materials == use.material))
    return within


def _checks(model: Model) -> list[Check]:
    results, findings = evaluate_nodes(model, Needs(model), silent), Findings()
    for check in (check_local_strength, check_creep, check_cycles):
        check(results, findings)
    return findings.checks
