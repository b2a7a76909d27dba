"""The whole calculation for a part: its limits, and its margins under mean stress (§8, §9)."""

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from gtpost.core.scope_subjects import accepting_names, reason_for
from gtpost.core.verdicts import Check, Doubt, status_of
from gtpost.errors import InputError
from gtpost.hand_calcs.endurance import finite_life, part_limits
from gtpost.hand_calcs.endurance.factors import Chain
from gtpost.hand_calcs.endurance.keys import Load, PartFile
from gtpost.hand_calcs.endurance.metal import BASE, TITANIUM_BASE, Metal, metal_of, short_of_base
from gtpost.hand_calcs.endurance.result import Endurance, ModeLimits
from gtpost.hand_calcs.endurance.scope_doubts import scope_doubts
from gtpost.hand_calcs.endurance.stand_in_doubts import stand_in_doubts
from gtpost.hand_calcs.endurance.tables import row_for_mean_stress
from gtpost.language import say
from gtpost.materials.lookup import find_material
from gtpost.materials.material import Material
from gtpost.materials.unlikely_values import doubts_of as material_doubts
from gtpost.text.toml_tables import load_toml
from gtpost_kernels.formulas.endurance import limit_amplitude

_ID = "hcf_margin"


def amplitude_by_power(
    limit: float, mean: float, strength: float, alpha: float, beta: float
) -> float:
    """Formula 28. Only the exponent 1/α, not the printed α, gives formula 29's square root."""
    return float(limit * max(1 - (max(mean, 0.0) / strength) ** beta, 0.0) ** (1 / alpha))


def assess_part(part: Path | Mapping[str, Any]) -> Endurance:
    path, name = (part, str(part)) if isinstance(part, Path) else (None, "part")
    keys = PartFile.checked(load_toml(part) if isinstance(part, Path) else part, name)
    try:
        return _with_doubts(keys, path)
    except InputError as error:
        raise InputError(f"{name}, {error}") from None


def _with_doubts(keys: PartFile, path: Path | None) -> Endurance:
    material = find_material(keys.material, path) if keys.material else None

    found, cautious = _assess(keys, material, path), dict[str, Any]()

    def retry(changes: dict[str, Any]) -> tuple[Check, ...]:
        # Each reading adds to those before it, so that two doubts cannot hide behind each other.
        cautious.update(changes)
        return _assess(keys.model_copy(update=cautious), material, path).checks

    raised = list(scope_doubts(keys, material, found, retry))
    if material:
        raised += stand_in_doubts(
            material, keys.temperature, lambda other: _assess(keys, other, path).checks
        )
    doubts = tuple(replace(doubt, accepted=reason_for(doubt, keys.accepted)) for doubt in raised)
    warnings = [doubt.text for doubt in doubts if not doubt.serious and doubt.accepted is None]
    warnings += [
        say("accepted.{id}: the part raises no such doubt. Remove it.", id=key)
        for key in _idle_acceptances(keys, doubts)
    ]
    return replace(found, doubts=doubts, warnings=(*found.warnings, *warnings))


def _idle_acceptances(keys: PartFile, doubts: tuple[Doubt, ...]) -> list[str]:
    idle = []
    for key, entry in keys.accepted.items():
        own = [doubt for doubt in doubts if doubt.id == key]
        if isinstance(entry, dict):
            raised = {name for doubt in own for name in accepting_names(doubt)}
            idle += [f"{key}.{name}" for name in entry if name not in raised]
        elif not own:
            idle.append(key)
    return idle


def _assess(keys: PartFile, material: Material | None, path: Path | None) -> Endurance:
    chain, warnings = (
        Chain(keys=keys),
        [doubt.text for doubt in material_doubts(material)] if material else [],
    )
    part_limits.add_strength(chain, keys, material)
    if keys.part_test:
        part_limits.from_part_test(chain, keys.part_test)
    else:
        part_limits.from_specimens(chain, keys, material, warnings)
    metal, base, curves = metal_of(keys, material), keys.base_cycles or BASE, []
    if keys.life:
        curves = finite_life.candidate_curves(keys.life, keys.temperature)
        curves = finite_life.with_notch(curves, finite_life.notched_share(chain))
        curves = [replace(curve, base=base) for curve in curves]
    if short_of_base(keys, metal):
        curves, base = finite_life.to_titanium_base(chain, curves), TITANIUM_BASE
    exponents = _exponents(chain, keys, metal, warnings)
    lives = {
        n: finite_life.limit_at(chain, curves, n, bool(keys.life and keys.life.curve))
        for n in (keys.life.cycles if keys.life else ())
    }
    modes, checks = {}, []
    for name, load in keys.modes.items():
        own = Chain(keys=keys, known=dict(chain.known))
        try:
            modes[name], margins = _mode(own, keys, load, exponents)
        except InputError as error:
            raise InputError(f"modes.{name}: {error}") from None
        missing = () if keys.required_margin else ("required_margin",)
        for clause, note, value in margins:
            status = status_of(_ID, value, keys.required_margin)
            checks.append(
                Check(
                    _ID,
                    name,
                    clause,
                    status,
                    value,
                    keys.required_margin,
                    missing=missing,
                    note=note,
                )
            )
    return Endurance(
        title=keys.title or (path.stem if path else "Untitled"),
        bending=chain.known["σ−1p"],
        torsion=chain.known.get("τ−1p"),
        ultimate_strength=chain.known["σu"],
        exponents=exponents,
        modes=modes,
        finite_life=lives,
        curves=tuple(curves),
        steps=tuple(chain.steps),
        checks=tuple(checks),
        warnings=tuple(warnings),
        base_cycles=base,
    )


def _exponents(
    chain: Chain, keys: PartFile, metal: Metal | None, warnings: list[str]
) -> tuple[float, float]:
    given, treatment = keys.mean_stress, part_limits.treatment_temperature(keys)
    by_power = given.alpha or given.beta or metal in ("titanium", "nickel")
    rule = given.rule or ("power" if by_power else "linear")
    if rule != "power" and (given.alpha or given.beta):
        raise InputError('mean_stress: alpha and beta go with rule = "power". Remove them.')
    if rule == "root":
        return 2.0, 1.0
    if rule == "linear":
        if metal == "steel" and keys.modes and treatment and keys.temperature > 0.3 * treatment:
            warnings.append(
                say(
                    "§8.3 allows the straight line of formula 30 up to {limit:g} °C. For a steel "
                    "it is below the curve of formula 29.",
                    limit=0.3 * treatment,
                )
            )
        return 1.0, 1.0
    tabled = 0.0
    if given.alpha is None:
        row = row_for_mean_stress(keys.family, metal) or chain.family("mean_stress.alpha")
        ends, treatment = row.alpha, treatment or row.treatment
        tabled = (
            float(np.interp(keys.temperature, [200, treatment], ends)) if treatment else ends[0]
        )
    alpha = chain.given_or(say("Exponent of the limit curve"), "α", given.alpha, tabled, "Б.3")
    return alpha, given.beta or alpha


def _mode(
    chain: Chain, keys: PartFile, load: Load, exponents: tuple[float, float]
) -> tuple[ModeLimits, list[tuple[str, str, float]]]:
    if keys.part_test and keys.part_test.asymmetry_ratio and load.mean:
        raise InputError("part_test.asymmetry_ratio already allows for the mean. Remove one.")
    if max(abs(load.mean), abs(load.mean_shear)) >= chain.known["σu"]:
        raise InputError("the mean stress is not below the ultimate strength. Check both.")
    chain.known |= {"σm": load.mean, "τm": abs(load.mean_shear)}
    chain.known |= {"σa": load.amplitude, "τa": load.shear_amplitude}
    bending, torsion = _bending(chain, load, exponents), _torsion(chain, keys, load)
    margins = []
    if load.amplitude:
        margin = chain.add(say("Margin"), "n", bending / load.amplitude, "", "{σa,p}/{σa}")
        margins.append(("8", say("normal stress"), margin))
    if load.shear_amplitude:
        if torsion is None:
            raise InputError("a shear amplitude needs the limit in torsion. Set notch.torsion.")
        margin = chain.add(say("Margin"), "n", torsion / load.shear_amplitude, "", "{τa,p}/{τa}")
        margins.append(("8.4", say("torsion"), margin))
    if (load.amplitude or load.mean) and (load.shear_amplitude or load.mean_shear) and margins:
        margins.append(("9.2", say("combined"), _combined(chain, load)))
    return ModeLimits(load, bending, torsion, tuple(chain.steps)), margins


def _bending(chain: Chain, load: Load, exponents: tuple[float, float]) -> float:
    what, limit, strength = say("Limit amplitude"), chain.known["σ−1p"], chain.known["σu"]
    if load.tested_ratio:
        return chain.add(
            what,
            "σa,p",
            limit * load.tested_ratio,
            "MPa",
            "{σ−1p}·{k}",
            "(26)",
            k=load.tested_ratio,
        )
    amplitude = amplitude_by_power(limit, load.mean, strength, *exponents)
    formula, source = {
        (1.0, 1.0): ("{σ−1p} − {σ−1p}/{σu}·max({σm}, 0)", "(30), (31)"),
        (2.0, 1.0): ("{σ−1p}·√(1 − max({σm}, 0)/{σu})", "(29)"),
    }.get(exponents, ("{σ−1p}·(1 − (max({σm}, 0)/{σu})^{βm})^(1/{α})", "(28)"))
    return chain.add(
        what, "σa,p", amplitude, "MPa", formula, source, α=exponents[0], βm=exponents[1]
    )


def _torsion(chain: Chain, keys: PartFile, load: Load) -> float | None:
    what, limit = say("Limit amplitude in torsion"), chain.known.get("τ−1p")
    if limit is None:
        return None
    if ratio := load.tested_shear_ratio:
        return chain.add(what, "τa,p", limit * ratio, "MPa", "{τ−1p}·{k}", "(27)", k=ratio)
    slope = chain.given_or(
        say("Effect of mean shear"), "ψτ", keys.mean_stress.torsion_slope, 0.1, "§8.4"
    )
    amplitude = max(limit - slope * abs(load.mean_shear), 0.0)
    return chain.add(what, "τa,p", amplitude, "MPa", "max({τ−1p} − {ψτ}·{τm}, 0)", "(32)")


def _combined(chain: Chain, load: Load) -> float:
    """Gough's ellipse on the acting amplitudes: as printed, formula 34 gives only √2 σ−1."""
    limit, acting = chain.known["σ−1p"], load.amplitude
    if load.shear_amplitude:
        acting = math.hypot(load.amplitude, limit / chain.known["τ−1p"] * load.shear_amplitude)
    formula = "√({σa}^2 + ({σ−1p}/{τ−1p}·{τa})^2)" if load.shear_amplitude else "{σa}"
    chain.add(say("Equivalent amplitude"), "σa,e", acting, "MPa", formula, "(34)")
    mean = load.mean / 2 + math.hypot(load.mean / 2, load.mean_shear)
    chain.add(
        say("First principal mean stress"),
        "σ1,m",
        mean,
        "MPa",
        "{σm}/2 + √({σm}^2/4 + {τm}^2)",
        "§9.2",
    )
    allowed = limit_amplitude(limit, mean, chain.known["σu"])
    formula = "{σ−1p}·max(1 − {σ1,m}/{σu}, 0)"
    chain.add(say("Limit amplitude"), "σa,p", allowed, "MPa", formula, "(33), (35)")
    return chain.add(say("Margin"), "n", allowed / acting, "", "{σa,p}/{σa,e}")
