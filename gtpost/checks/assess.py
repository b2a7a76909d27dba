"""Runs every check on a model."""

import hashlib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from gtpost.checks.balance import check_balance
from gtpost.checks.burst import check_burst, solid_of, strength_uses
from gtpost.checks.crack_depth import check_crack_depth
from gtpost.checks.creep import check_creep
from gtpost.checks.findings import Findings
from gtpost.checks.life import check_life
from gtpost.checks.local_strength import check_local_strength
from gtpost.checks.mesh_quality import check_jumps
from gtpost.checks.needs import Needs
from gtpost.checks.nodal import evaluate_nodes
from gtpost.checks.ranges import check_ranges
from gtpost.errors import counted
from gtpost.model.model import Model
from gtpost.progress import Progress, silent
from gtpost.results.assessment import Assessment, Exemption, ModeResult, ZoneResult
from gtpost.version import __version__


def assess(model: Model, progress: Progress = silent) -> Assessment:
    needs, findings = Needs(model), Findings(warnings=list(model.warnings))
    findings.warnings += check_ranges(model, [*needs.uses, *strength_uses(model)])
    with ThreadPoolExecutor(1) as background:
        hashes = background.map(_sha256, model.paths)
        results = evaluate_nodes(model, needs, progress)
        check_local_strength(results, findings)
        check_creep(results, findings)
        life = check_life(results, findings)
        check_jumps(results, findings)

        progress("Cutting sections", 0, 1)
        solid = solid_of(model)
        bursts = check_burst(model, solid, findings)
        balance = check_balance(model, solid, findings)
        check_crack_depth(results, solid, findings)
        inputs = dict(zip(map(str, model.paths), hashes, strict=True))
    for zone in (zone for zone in model.zones if zone.kind == "excluded"):
        reason = f"{counted(int(zone.nodes.sum()), 'node')} excluded by the case"
        findings.exemptions.append(Exemption("all", zone.name, reason))
    return Assessment(
        title=model.case.title,
        checks=tuple(findings.checks),
        exemptions=tuple(findings.exemptions),
        life=life,
        balance=balance,
        warnings=tuple(dict.fromkeys(findings.warnings)),
        mesh=model.mesh,
        origin=model.frame.origin,
        axes=model.frame.axes,
        radius=model.radius,
        axial=model.axial,
        fields=results.fields,
        mechanical=model.mechanical,
        modes=tuple(
            ModeResult(mode.name, mode.speed, mode.steady, model.stress[i], model.temperature[i])
            for i, mode in enumerate(model.modes)
        ),
        zones=tuple(ZoneResult(zone.name, zone.kind, zone.nodes) for zone in model.zones),
        bursts=tuple(bursts),
        case=model.case.keys.as_table(),
        materials=tuple({"name": each.name} | each.given.as_table() for each in model.materials),
        node_materials=model.node_materials,
        inputs=inputs,
        version=__version__,
    )


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
