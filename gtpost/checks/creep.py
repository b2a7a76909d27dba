"""Creep rupture margin (§4.3)."""

from gtpost.checks import limits
from gtpost.checks.findings import Findings
from gtpost.checks.nodal import NodalResults
from gtpost.materials.material import Material
from gtpost.results.assessment import Exemption


def check_creep(results: NodalResults, findings: Findings) -> None:
    model = results.model
    for zone in model.zones:
        if zone.kind == "excluded":
            continue
        nodes = zone.nodes & results.needs.creeping
        if not nodes.any():
            reason = "below the temperature at which creep sets in (§1.2)"
            findings.exemptions.append(Exemption("creep_margin", zone.name, reason))
            continue
        check = results.check("creep_margin", zone.name, nodes, limits.CREEP_MARGIN[zone.kind])
        findings.checks.append(check)
        if check.index is not None:
            material = model.materials[model.node_materials[check.index]]
            hours = model.case.keys.part.service_life or 0.0
            if beyond := beyond_rupture_table(material, hours):
                findings.warnings.append(f"creep_margin: the service life {beyond}")


def beyond_rupture_table(material: Material, hours: float) -> str | None:
    """The end of a sentence, where a time lies on an extended segment of the rupture table."""
    table = material.given.rupture_strength
    if table is None or table.hours[0] * (1 - 1e-9) <= hours <= table.hours[-1] * (1 + 1e-9):
        return None
    return (
        f'({hours:.3g} h) lies outside rupture_strength of "{material.name}" '
        f"({table.hours[0]:.3g} to {table.hours[-1]:.3g} h), whose end segment is extended."
    )
