"""Creep rupture margin (§4.3)."""

import math

from gtpost.checks import limits
from gtpost.checks.findings import Findings
from gtpost.checks.nodal import NodalResults
from gtpost.language import say
from gtpost.materials.material import Material
from gtpost.verdicts import Exemption
from gtpost_kernels.creep import hours_at_parameter


def check_creep(results: NodalResults, findings: Findings) -> None:
    model = results.model
    for zone in (zone for zone in model.zones if zone.kind != "excluded"):
        nodes = zone.nodes & results.needs.creeping
        if not nodes.any():
            reason = say("below the temperature at which creep sets in (§1.2)")
            findings.exemptions.append(Exemption("creep_margin", zone.name, reason))
            continue
        check = results.check("creep_margin", zone.name, nodes, limits.CREEP_MARGIN[zone.kind])
        findings.checks.append(check)
        if check.index is None or check.temperature is None:
            continue
        what = say("creep_margin: the service life")
        material = model.material_at(check.index)
        findings.warnings += beyond_rupture_data(
            what, material, check.temperature, model.service_life or 0.0
        )
        if model.case.keys.method.creep_stress == "relaxed" and zone.kind in ("body", "weld"):
            findings.warnings.append(
                say(
                    "creep_margin: the stress in {zone} is relaxed as at a notch. Stress that "
                    "carries the centrifugal load cannot relax, so check that this one is local.",
                    zone=zone.name,
                )
            )


def rupture_span(material: Material, temperature: float) -> tuple[float, float]:
    """The hours that the rupture data cover at a temperature."""
    if curve := material.given.larson_miller:
        first, last = (
            hours_at_parameter(curve.constant, temperature, curve.parameter[k]) for k in (0, -1)
        )
        return float(first), float(last)
    table = material.given.rupture_strength
    return (table.hours[0], table.hours[-1]) if table else (0.0, math.inf)


def beyond_rupture_data(
    what: str, material: Material, temperature: float, hours: float
) -> list[str]:
    first, last = rupture_span(material, temperature)
    if first * (1 - 1e-9) <= hours <= last * (1 + 1e-9):
        return []
    return [
        say(
            '{what} ({hours:.3g} h) lies outside rupture_strength of "{name}" ({first:.3g} to '
            "{last:.3g} h), whose end segment is extended.",
            what=what,
            hours=hours,
            name=material.name,
            first=first,
            last=last,
        )
    ]
