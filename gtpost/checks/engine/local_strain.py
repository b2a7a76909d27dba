"""Neuber's rule for given stresses, by the curves and formulas that the nodes use."""

from gtpost.checks.engine.data_needs import NEUBER_CURVES
from gtpost.checks.engine.log_tables import log_table
from gtpost.core.mesh import Floats
from gtpost.errors import InputError, suggestion
from gtpost.materials.material import Material
from gtpost_kernels.formulas.neuber import on_curve, without_hardening


def local_response(
    elastic: Floats, material: Material, temperature: float, rule: str
) -> tuple[Floats, Floats]:
    if rule not in NEUBER_CURVES:
        raise InputError(f'there is no rule "{rule}". {suggestion(rule, NEUBER_CURVES)}')
    modulus = material.at("modulus", temperature)
    if rule == "ideal":
        return without_hardening(material.at("yield_strength", temperature), modulus, elastic)
    (key,), doubled = NEUBER_CURVES[rule], 2.0 if rule == "masing" else 1.0
    material.at(key, temperature)
    stress, strain = doubled * on_curve(
        log_table(material.families[key]), float(temperature), modulus, elastic / doubled
    )
    return stress, strain
