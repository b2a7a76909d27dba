"""A notch zone that takes the lower limits of a notch, and has none of its stress."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from gtpost.case.part_keys import Concentration
from gtpost.checks.engine.notch_directions import slopes_of, stress_in_axes, stress_states
from gtpost.checks.engine.notch_table import notch_of, notch_rows, notched_zones
from gtpost.core import phrases
from gtpost.core.hand_sheet import Sheet
from gtpost.core.mesh import Formulation
from gtpost.core.verdicts import Doubt, governing_of
from gtpost.doubts.evidence import Checked, Evidence, Raised, Reading
from gtpost.doubts.kinds.zones import OF_THE_BODY, as_body, is_broad
from gtpost.geometry.probes import Probe
from gtpost.language import say
from gtpost.model.model import Model, Zone
from gtpost.model.selections import with_plane_stress
from gtpost_kernels.formulas.notches import AXES, EDGE, HOLES, HOOP, RADIAL_EDGE, hole_stress

# A factor under the first stands for no real notch. The second is that of a generous fillet.
_LEAST_FACTOR, _GENEROUS_FILLET = 1.05, 1.8
# A notch is unloaded if the stress across it is under this share of the zone's largest.
_UNLOADED = 0.25
_LONE_HOLE = 3.0
# A groove's factor covers CalculiX's peak up to this share of the wall, and 2 % for its measure.
_SHALLOW = 0.25 * 1.02
_UNITS, _SITES = ((1.0, 0.0), (0.0, 1.0)), (EDGE, RADIAL_EDGE)


def of_inputs(evidence: Evidence) -> Iterator[Raised]:
    for zone, keys in notched_zones(evidence.model):
        yield from _raises_nothing(evidence.model, zone, keys)
        if keys.depth and evidence.model.mesh.element_count:
            yield from _too_deep(evidence.model, zone, keys.depth)


def of_results(evidence: Evidence, checked: Checked) -> Iterator[Raised]:
    model = checked.model
    # Without a solver's elements, nothing shows whether there is a notch.
    if evidence.keys.thin_disk or not model.mesh.element_count:
        return
    declared = {zone.name for zone, _ in notched_zones(model)}
    for zone in model.zones:
        if zone.kind not in ("fillet", "concentrator") or zone.name in declared:
            continue
        if (key := ("notched", zone.name)) not in evidence.kept:
            evidence.kept[key] = _has_a_notch(model, zone)
        # A broad zone has a doubt of its own.
        if evidence.kept[key] or is_broad(evidence, zone):
            continue
        if worst := governing_of(c for c in as_body(model, zone)[1] if c.id in OF_THE_BODY):
            found = say(
                "zones.{zone}: the mesh has no notch in it, and it would fail as part of the body: "
                "{check} {finding}.",
                zone=zone.name,
                check=phrases.name_in_a_sentence(worst.id),
                finding=phrases.finding_text(worst),
            )
            mend = say("If the mesh leaves the notch out, give its concentration.")
            yield Doubt("notch_zone", found, mend, True, zone.name)


def _has_a_notch(model: Model, zone: Zone) -> bool:
    """Return whether the mesh has a notch there, or plane-stress elements that stand for one."""
    kinds = with_plane_stress(model.case, model.mesh, model.frame).formulations
    notched = slopes_of(model).notched
    if kinds is not None:
        notched = notched | model.mesh.nodes_of(kinds == Formulation.PLANE_STRESS)
    return bool((notched & zone.nodes).any())


def _raises_nothing(model: Model, zone: Zone, keys: Concentration) -> Iterator[Raised]:
    kind, factor = notch_of(keys, Sheet())
    if not zone.nodes.any():
        return
    if kind != HOLES and factor < _LEAST_FACTOR:
        found = say(
            "zones.{zone}: its factor, {factor:.3g}, raises next to nothing.",
            zone=zone.name,
            factor=factor,
        )
        mend = say("Give the factor of the real notch, or model it.")
        words = say("With {key} at {value}", key="Kt", value=f"{_GENEROUS_FILLET:g}")
        other = partial(with_factor, zone.name, kind == HOOP, _GENEROUS_FILLET)
        yield Doubt("notch_zone", found, mend, subject=zone.name), Reading(words, other)
        return
    edge, largest, hoop = _stresses(model, zone, keys)
    if edge > largest or not largest:
        return
    doubt = Doubt(
        "notch_zone",
        say(
            "zones.{zone}: its concentration raises nothing. The notch's edge has at most "
            "{edge:.0f} MPa, and the metal beside it {largest:.0f} MPa.",
            zone=zone.name,
            edge=edge,
            largest=largest,
        ),
        say("Check the feature, and that the zone holds the surface that the notch is cut in."),
        subject=zone.name,
    )
    factor = _LONE_HOLE if kind == HOLES else factor
    if edge / factor >= _UNLOADED * largest:
        yield doubt
        return
    other = partial(with_factor, zone.name, kind != HOOP and hoop > largest / 2, factor)
    yield doubt, Reading(say("With the notch turned across the larger stress"), other)


def _too_deep(model: Model, zone: Zone, depth: float) -> Iterator[Doubt]:
    """The standard's factor is that of a shallow groove, and leaves out the loss of section."""
    wall = _wall_thickness(model, zone)
    if wall is not None and depth > _SHALLOW * wall:
        found = say(
            "zones.{zone}: its groove is {depth:g} mm deep, in a wall of {wall:.3g} mm. The "
            "standard's factor is too low for a groove that takes over a quarter of the wall.",
            zone=zone.name,
            depth=depth,
            wall=wall,
        )
        yield Doubt("notch_zone", found, say("Put the groove in the mesh."), True, zone.name)


def _wall_thickness(model: Model, zone: Zone) -> float | None:
    """Return it along the normal, at the node of the zone's surface nearest to its middle."""
    slopes = slopes_of(model)
    nodes = np.flatnonzero(zone.nodes & slopes.on_surface & ~np.isnan(slopes.angles))
    if not len(nodes):
        return None
    places = np.column_stack([model.radius, model.axial])
    node = nodes[np.linalg.norm(places[nodes] - places[zone.nodes].mean(axis=0), axis=1).argmin()]
    start, angle = model.mesh.points[node], slopes.angles[node]
    radial, _, axial = model.frame.cylindrical_axes(start[None])[0]
    normal = np.cos(angle) * axial - np.sin(angle) * radial
    probe = Probe(model.mesh, model.frame, model.sectors, model.case.keys.model.symmetry_plane)
    return max(probe.depth_to_edge(start, way * normal) or 0.0 for way in (1, -1)) or None


def _stresses(model: Model, zone: Zone, keys: Concentration) -> tuple[float, float, float]:
    """Return the zone's largest magnitudes of stress: at the notch's edge, principal, and hoop."""
    nodes, (kind, size) = np.flatnonzero(zone.nodes), notch_of(keys, Sheet())
    axes = notch_rows(model, zone, keys, nodes)[:, AXES:].reshape(-1, 3, 3)
    largest = np.zeros(3)
    for terms in stress_states(model.loading):
        stress = stress_in_axes(model.loading.store, terms, nodes, axes)
        first, hoop = stress[:, 0, 0], stress[:, 1, 1]
        if kind == HOLES:
            # The formula is linear in the two nominal stresses.
            weights = [[hole_stress(*unit, size, site) for unit in _UNITS] for site in _SITES]
            edge = np.array(weights) @ [first, hoop]
        else:
            edge = size * stress[:, kind, kind]
        own = [np.abs(each).max() for each in (edge, np.linalg.eigvalsh(stress), hoop)]
        largest = np.maximum(largest, own)
    return float(largest[0]), float(largest[1]), float(largest[2])


def with_factor(name: str, on_hoop: bool, factor: float, model: Model) -> Model:
    """Return the model with this factor in a zone, on the hoop stress or on the meridional one."""
    notch = Concentration.model_construct(feature="keyway" if on_hoop else "fillet", factor=factor)
    return with_concentration(name, notch, model)


def with_concentration(name: str, notch: Concentration, model: Model) -> Model:
    """Return the model with another notch in one zone."""
    keys = model.case.keys
    zones = {**keys.zones, name: keys.zones[name].model_copy(update={"concentration": notch})}
    return replace(model, case=replace(model.case, keys=keys.model_copy(update={"zones": zones})))
