"""Runs every check on a model."""

from gtpost.checks.balance import check_balance
from gtpost.checks.burst import check_burst, strength_uses
from gtpost.checks.crack_depth import check_crack_depth
from gtpost.checks.crack_paths import grow_in_steps
from gtpost.checks.creep import check_creep
from gtpost.checks.cutting import Cutter
from gtpost.checks.cycles import check_cycles, check_vibration
from gtpost.checks.findings import Findings
from gtpost.checks.hot_spots import hot_spots
from gtpost.checks.life import life_of
from gtpost.checks.life_doubts import doubt_life
from gtpost.checks.local_strength import check_local_strength
from gtpost.checks.mesh_quality import check_jumps
from gtpost.checks.needs import Needs
from gtpost.checks.nodal import NodalResults, evaluate_nodes
from gtpost.checks.ranges import check_ranges
from gtpost.checks.shafts import check_shafts
from gtpost.language import say
from gtpost.model.model import Model
from gtpost.progress import Progress, silent
from gtpost.results.assessment import Assessment, BurstResult
from gtpost.verdicts import Exemption
from gtpost.version import __version__


def make_checks(
    model: Model, cutter: Cutter, progress: Progress = silent
) -> tuple[NodalResults, list[BurstResult], Findings]:
    """All that a verdict rests on. A sweep does this much at each point."""
    needs, findings = Needs(model), Findings()
    findings.warnings += check_ranges(model, [*needs.uses, *strength_uses(model, cutter)])
    results = evaluate_nodes(model, needs, progress)
    if model.case.keys.method.crack_growth == "stepwise":
        progress("Growing cracks", 0, 1)
        grow_in_steps(results)
    check_local_strength(results, findings)
    check_creep(results, findings)
    check_cycles(results, findings)
    check_vibration(results, findings)
    progress("Cutting sections", 0, 1)
    bursts = check_burst(model, cutter, findings)
    check_shafts(model, findings)
    return results, bursts, findings


def assess(model: Model, progress: Progress = silent) -> Assessment:
    cutter = Cutter(model)
    results, bursts, findings = make_checks(model, cutter, progress)
    life = life_of(results, findings)
    doubt_life(results, findings)
    check_jumps(results, findings)
    balance = check_balance(model, cutter.solid, findings)
    check_crack_depth(results, cutter.solid, findings)
    for zone in (zone for zone in model.zones if zone.kind == "excluded"):
        reason = say("the case excludes its {count:,} nodes", count=int(zone.nodes.sum()))
        findings.exemptions.append(Exemption("all", zone.name, reason))
    return Assessment(
        model=model,
        checks=tuple(findings.checks),
        exemptions=tuple(findings.exemptions),
        hot_spots=tuple(hot_spots(results, findings.checks)),
        life=life,
        balance=balance,
        warnings=tuple(dict.fromkeys([*model.warnings, *findings.warnings])),
        fields=results.fields,
        bursts=tuple(bursts),
        crack_paths=tuple(results.crack_paths),
        version=__version__,
    )
