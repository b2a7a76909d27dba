"""Burst speed of each disk (§4.1, appendix 3)."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from gtpost.case.case_keys import BODY
from gtpost.checks import requirements
from gtpost.checks.engine.data_needs import Use
from gtpost.checks.engine.disk_cuts import Cutter
from gtpost.checks.engine.findings import Findings
from gtpost.core.mesh import Floats
from gtpost.core.verdicts import Check, Exemption, status_of
from gtpost.errors import InputError
from gtpost.language import say
from gtpost.model.model import Model
from gtpost.model.rotor.parts import Disk
from gtpost.results.assessment import BurstResult, LimitSpeed
from gtpost.results.clauses import CLAUSES

_ID = "burst_margin"
# Limit speeds that differ by less than this share are one, within the error of the analysis.
_SAME_SPEED = 0.002


def strength_uses(model: Model, cutter: Cutter) -> list[Use]:
    if model.case.keys.part.kind == "forged_rotor":
        return []
    disks = [disk for disk in model.disks if not _missing(model, cutter, disk)]
    materials = sorted({index for disk in disks for index in cutter.extent(disk).materials})
    return [Use(index, "ultimate_strength", model.loading.steady) for index in materials]


def check_burst(model: Model, cutter: Cutter, findings: Findings) -> list[BurstResult]:
    part, clause = model.case.keys.part, CLAUSES[_ID]
    if part.kind == "forged_rotor":
        findings.exemptions.append(Exemption(_ID, BODY, say("a forged rotor has none (§4.1.4)")))
        return []
    disks = [disk for disk in model.disks if cutter.bears[disk.elements].any()]
    if not disks:
        key = "disks" if model.mesh.element_count else "model.mesh"
        findings.checks.append(Check(_ID, BODY, clause, "not assessed", missing=(key,)))
    bursts = []
    for disk in disks:
        diameter = _outer_diameter(model, cutter, disk)
        required = next(m for most, m in requirements.BURST_MARGIN if diameter <= most * (1 + 1e-5))
        check = Check(_ID, disk.name, clause, "not assessed", required=required)
        if missing := _missing(model, cutter, disk):
            findings.checks.append(replace(check, missing=missing))
            continue
        burst = _burst(model, cutter, disk, findings)
        bursts.append(burst)
        value = min(burst.diametral, float(burst.cylindrical[burst.weakest]))
        check = replace(check, value=value, status=status_of(_ID, value, required))
        if value < burst.diametral:
            check = replace(
                check, r=float(burst.radii[burst.weakest]), note=say("cylindrical section")
            )
        else:
            check = replace(check, note=say("diametral section"))
        findings.checks.append(check)
    return bursts


def limit_speeds(
    model: Model, cutter: Cutter, checks: list[Check], share: float = np.inf
) -> Iterator[LimitSpeed]:
    """Yield the plastic limit speed of each body whose disks meet the standard's margin.

    Where it is at least the required margin and this share of the standard's, a bound may do.
    """
    passed = {c.zone: c for c in checks if c.id == _ID and c.status == "pass"}
    # A thin disk is symmetric by its making.
    if not passed or model.case.keys.thin_disk:
        return
    from gtpost.checks.limit_analysis.limit_speed import bodies_of, limit_speed

    found: list[LimitSpeed] = []
    for body in bodies_of(model, [disk for disk in model.disks if disk.name in passed]):
        own = [passed[each.name] for each in body if each.name in passed] or passed.values()
        enough = max(max(c.required or 0.0, share * (c.value or 0.0)) for c in own)
        limit = limit_speed(model, cutter, body, enough)
        # A body with its attached rings is worth a word only if it is weaker than without them.
        within = (each for each in found if set(each.disks) < set(limit.disks))
        if not any(each.speed <= limit.speed * (1 + _SAME_SPEED) for each in within):
            found.append(limit)
            yield limit


def burst_margin(strength: Floats, load: Floats) -> Floats:
    """Appendix 3, eqs. 1 and 3: both the load and the stress grow as the square of speed."""
    return np.sqrt(np.divide(strength, load, out=np.full_like(load, np.inf), where=load > 0))


def _missing(model: Model, cutter: Cutter, disk: Disk) -> tuple[str, ...]:
    if not disk.key:
        return (say("an entry under [disks] or [regions] for {disk}", disk=disk.name),)
    if not (disk.elements & cutter.bears & ~cutter.plane).any():
        return (say("axisymmetric elements in {disk}", disk=disk.name),)
    keys = [f"{disk.key}.blade_load"] if model.blade_load(disk) is None else []
    for index in cutter.extent(disk).materials:
        keys += model.materials[index].lacks(["ultimate_strength", "density"])
    return tuple(keys)


def _outer_diameter(model: Model, cutter: Cutter, disk: Disk) -> float:
    keys, extent = model.rim_of(disk), cutter.extent(disk)
    rim = keys.rim_radius if keys and keys.rim_radius else 0.0
    return 2 * max(extent.outer, min(rim, extent.reach))


def _burst(model: Model, cutter: Cutter, disk: Disk, findings: Findings) -> BurstResult:
    blade_load = model.blade_load(disk)
    assert blade_load is not None
    bore, rim = cutter.extent(disk).bore, cutter.rim(model, disk)
    with model.case.at(disk.key):
        _check_rim(model, cutter, disk)
        pieces = cutter.fragments(model, disk)
    blade_term, hung = _hung(model, disk, blade_load, pieces.radius)
    inertia = disk.halves * model.loading.nominal_speed**2 * pieces.inertia
    strength, ligament = disk.halves * pieces.strength, disk.halves * pieces.ligament
    terms = np.array([strength, ligament, inertia, hung * pieces.blades])
    margins = burst_margin(terms[0] + terms[1], terms[2] + terms[3])
    first = pieces.first_to_fly(margins)
    radii, thickness = pieces.radius[first], pieces.thickness[first]
    margins, terms = margins[first], terms[:, first]
    weakest = int(np.argmin(margins))
    tapers = thickness[weakest] < 0.5 * np.median(thickness[1:])
    if terms[3, weakest] and tapers and radii[weakest] > rim - 0.02 * (rim - bore):
        findings.narrow_rims[disk] = float(thickness[weakest])
    return BurstResult(
        disk=disk.name,
        diametral=float(margins[0]),
        radii=radii[1:],
        cylindrical=margins[1:],
        outer_diameter=_outer_diameter(model, cutter, disk),
        blade_term=blade_term,
        terms=terms,
    )


def _hung(model: Model, disk: Disk, blade_load: float, radii: Floats) -> tuple[float, Floats]:
    """Return F/2π of all that hangs on the disk, and of what hangs outside each radius."""
    forces, load = [(np.inf, blade_load)], model.load_on(disk)
    if load:
        forces += [(radius, share * blade_load) for radius, share in load.inner_rows]
        forces.append((np.inf, -sum(share for _, share in load.inner_rows) * blade_load))
        forces += [(a.radius, model.spin_factor * a.force) for a in load.attached if a.radius]
        forces.append((np.inf, model.spin_factor * (load.surplus - load.pushed)))
        forces.append((load.pushed_at, model.spin_factor * load.pushed))
    outside: Floats = np.sum([force * (radii < radius) for radius, force in forces], axis=0)
    return sum(force for _, force in forces) / (2 * np.pi), outside / (2 * np.pi)


def _check_rim(model: Model, cutter: Cutter, disk: Disk) -> None:
    keys, sharing = model.rim_of(disk), [each for each in model.disks if each.key == disk.key]
    assert keys is not None
    bore, _, outer, _ = cutter.extent(disk)
    span = f"{disk.name if len(sharing) > 1 else 'the disk'} spans r = {bore:.6g} to {outer:.6g} mm"
    # With several disks under one table, the rim and the holes need not be in each of them.
    reach = max(cutter.extent(each).reach for each in sharing)
    if keys.rim_radius and not bore < keys.rim_radius <= reach * (1 + 1e-5):
        raise InputError(f"rim_radius is {keys.rim_radius:.6g} mm, but {span}. Correct it.")
    fitting = {ring for each in sharing for ring in cutter.holes(model, each)}
    for ring in keys.holes:
        if (ring.count, ring.diameter, ring.radius) not in fitting:
            raise InputError(f"holes at r = {ring.radius:.6g} mm do not fit: {span}. Correct them.")
        if ring.count * ring.diameter >= 2 * np.pi * ring.radius:
            raise InputError(
                f"{ring.count} holes of {ring.diameter:.6g} mm leave no metal at "
                f"r = {ring.radius:.6g} mm. Correct their count or diameter."
            )
