"""Burst speed of each disk (§4.1, appendix 3)."""

from dataclasses import replace

import numpy as np

from gtpost.case.schema import BODY, Holes
from gtpost.checks import limits, ranges
from gtpost.checks.findings import Findings
from gtpost.checks.needs import Use
from gtpost.checks.nodal import status_of
from gtpost.errors import InputError
from gtpost.geometry.sections import Sections, cut
from gtpost.geometry.solid import Solid
from gtpost.mesh import Floats
from gtpost.model.model import Disk, Model
from gtpost.results.assessment import BurstResult, Check, Exemption

_ID = "burst_margin"


def strength_uses(model: Model) -> list[Use]:
    if model.case.keys.part.kind == "forged_rotor":
        return []
    in_disks = np.zeros(model.mesh.element_count, dtype=bool)
    for disk in model.disks:
        in_disks |= disk.elements & (not _missing(model, disk))
    nodes = model.mesh.nodes_of(in_disks)
    return [
        Use(material, "ultimate_strength", model.steady, own & nodes)
        for material, own in zip(model.materials, model.assessed_nodes, strict=True)
        if "ultimate_strength" in material.curves
    ]


def solid_of(model: Model) -> Solid:
    """The mesh with its least σu over the steady modes. What is not known counts as zero."""
    mesh, strength = model.mesh, np.zeros(model.mesh.node_count)
    for index, material in enumerate(model.materials):
        if curve := material.curves.get("ultimate_strength"):
            nodes = model.node_materials == index
            temperature = model.temperature[model.steady][:, nodes]
            values = np.maximum(curve.at(temperature), 0.0)
            if not model.case.keys.part.extrapolate:
                # Only an excluded node can be here, as any other has stopped the run.
                values[temperature > curve.last + ranges.TOLERANCE] = 0.0
            strength[nodes] = values.min(axis=0)
    known = [each.density if "density" in each.curves else 0.0 for each in model.materials]
    density = np.array(known)[model.element_materials]
    bears = np.ones(mesh.element_count, dtype=bool)
    if (excluded := model.nodes_in("excluded")).any():
        bears = ~mesh.elements_within(excluded)
    for zone in model.zones:
        if zone.kind == "excluded" and model.case.keys.zones[zone.name].in_blade_load:
            density[mesh.elements_within(zone.nodes)] = 0.0
    return Solid.of(mesh, model.frame, model.sectors, strength, density, bears)


def check_burst(model: Model, solid: Solid, findings: Findings) -> list[BurstResult]:
    part, clause = model.case.keys.part, limits.CLAUSES[_ID]
    if part.kind == "forged_rotor":
        findings.exemptions.append(Exemption(_ID, BODY, "a forged rotor has none (§4.1.4)"))
        return []
    disks = [disk for disk in model.disks if solid.bears[disk.elements].any()]
    if not disks:
        key = "disks" if model.mesh.element_count else "model.mesh"
        findings.checks.append(Check(_ID, BODY, clause, "not assessed", missing=(key,)))
    findings.warnings += _division_doubts(model, disks)
    bursts = []
    for disk in disks:
        outer = float(model.radius[model.mesh.nodes_of(disk.elements & solid.bears)].max())
        required = next(m for most, m in limits.BURST_MARGIN if 2 * outer <= most * (1 + 1e-5))
        check = Check(_ID, disk.name, clause, "not assessed", required=required)
        if missing := _missing(model, disk):
            findings.checks.append(replace(check, missing=missing))
            continue
        burst = _burst(model, solid, disk, outer, findings)
        bursts.append(burst)
        weakest = int(np.argmin(burst.cylindrical))
        radius, cylindrical = float(burst.radii[weakest]), float(burst.cylindrical[weakest])
        value = min(burst.diametral, cylindrical)
        check = replace(check, value=value, status=status_of(_ID, value, required))
        if cylindrical < burst.diametral:
            check = replace(check, r=radius, note="cylindrical section")
        else:
            check = replace(check, note="diametral section")
        findings.checks.append(check)
    return bursts


def burst_margin(strength: Floats, load: Floats) -> Floats:
    """Appendix 3, eqs. 1 and 3: both the load and the stress grow as the square of speed."""
    return np.sqrt(np.divide(strength, load, out=np.full_like(load, np.inf), where=load > 0))


def _missing(model: Model, disk: Disk) -> tuple[str, ...]:
    if disk.rim is None:
        return (f"an entry under [disks] or [regions] for {disk.name}",)
    keys = [f"{disk.key}.blade_load"] if disk.rim.blade_load is None else []
    for index in np.flatnonzero(np.bincount(model.element_materials[disk.elements])).tolist():
        keys += model.materials[index].lacks(["ultimate_strength", "density"])
    return tuple(keys)


def _burst(model: Model, solid: Solid, disk: Disk, outer: float, findings: Findings) -> BurstResult:
    assert disk.rim is not None and disk.rim.blade_load is not None
    bore = float(model.radius[model.mesh.nodes_of(disk.elements)].min())
    # With several bodies under one [part], the rim and holes need not be in each of them.
    shared = disk.key == "part" and len(model.disks) > 1
    rim = disk.rim.rim_radius or outer
    with model.case.at(disk.key):
        if shared and (disk.rim.holes or disk.rim.rim_radius):
            raise InputError(
                "the mesh has several bodies. Give holes and rim_radius under [disks]."
            )
        _check_rim(disk.rim.holes, bore, rim, outer)
    sections = cut(solid, disk.elements, min(rim, outer), [each.radius for each in disk.rim.holes])
    sections = _with_holes(sections, disk.rim.holes)
    blade_term = disk.rim.blade_load / (2 * np.pi)
    strength = disk.halves * (sections.strength + sections.ligament)
    inertia = disk.halves * model.case.keys.part.nominal_speed**2 * sections.inertia
    margins = burst_margin(strength, blade_term + inertia)
    weakest = int(np.argmin(margins))
    tapers = sections.thickness[weakest] < 0.5 * np.median(sections.thickness[1:])
    if blade_term and tapers and sections.radii[weakest] > rim - 0.02 * (rim - bore):
        findings.warnings.append(
            f"burst_margin: {disk.name} narrows to {sections.thickness[weakest]:.3g} mm at its "
            "outer edge, and the whole blade load is hung on that. If the blades sit further in, "
            f"set {disk.key}.rim_radius."
        )
    return BurstResult(
        disk=disk.name,
        diametral=float(margins[0]),
        radii=sections.radii[1:],
        cylindrical=margins[1:],
        outer_diameter=2 * outer,
        strength=float(strength[0]),
        blade_term=blade_term,
        inertia_term=float(inertia[0]),
    )


def _check_rim(holes: list[Holes], bore: float, rim: float, outer: float) -> None:
    span = f"the disk spans r = {bore:.6g} to {outer:.6g} mm"
    if not bore < rim <= outer * (1 + 1e-5):
        raise InputError(f"rim_radius is {rim:.6g} mm, but {span}. Correct it.")
    for ring in holes:
        if not bore < ring.radius - ring.diameter / 2 < ring.radius + ring.diameter / 2 < rim:
            raise InputError(f"holes at r = {ring.radius:.6g} mm do not fit: {span}. Correct them.")
        if ring.count * ring.diameter >= 2 * np.pi * ring.radius:
            raise InputError(
                f"{ring.count} holes of {ring.diameter:.6g} mm leave no metal at "
                f"r = {ring.radius:.6g} mm. Correct their count or diameter."
            )


def _with_holes(sections: Sections, holes: list[Holes]) -> Sections:
    """Holes take from the ligament of a cut through them, and from the hoop strength inside it."""
    radii, strength, ligament = sections.radii, sections.strength, sections.ligament
    for ring in holes:
        half = ring.diameter / 2
        edges = np.interp([ring.radius - half, ring.radius + half], radii, sections.strength)
        strength = strength - np.where(radii <= ring.radius - half, edges[0] - edges[1], 0.0)
        chord = 2 * np.sqrt(np.maximum(half**2 - (radii - ring.radius) ** 2, 0.0))
        ligament = ligament * (1 - ring.count * chord / (2 * np.pi * np.maximum(radii, half)))
    return replace(sections, strength=np.maximum(strength, 0.0), ligament=np.maximum(ligament, 0.0))


def _division_doubts(model: Model, disks: list[Disk]) -> list[str]:
    part = model.case.keys.part
    if model.case.keys.disks:
        return []
    if len(disks) > 1 and part.blade_load:
        return [
            f"part.blade_load: the mesh has {len(disks)} bodies, and each is checked for burst "
            "under the whole load. Give each its own under [disks]."
        ]
    if len(disks) == 1 and part.kind != "disk":
        return [
            "burst_margin: the rotor is checked as one disk, but §4.1.1 checks the disks of a "
            "built-up rotor one by one. If the mesh holds several, name them under [disks]."
        ]
    return []
