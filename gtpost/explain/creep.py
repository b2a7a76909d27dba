"""The creep margin of a node, and its time to rupture."""

import math
from itertools import islice

import numpy as np

from gtpost.core.page_blocks import Block
from gtpost.explain.relaxed_creep import add_relaxation
from gtpost.explain.subject import Pad, Subject
from gtpost.language import say
from gtpost_kernels.formulas import creep
from gtpost_kernels.formulas.material_tables import log_value, segment_of
from gtpost_kernels.nodal.block import FIRST, TEMPERATURE, THIRD, principal_in
from gtpost_kernels.nodal.creep import creep_stress_at, creeps

# A transient may have thousands of states. The rest are given as one sum.
_MOST_MODES = 4


def explain_creep(subject: Subject) -> list[Block]:
    node, pad, found = subject.node, Pad(), subject.node.creep
    life, required = node.duty.service_life, node.required_creep_margin
    mixed = node.options is not None and len(node.options.time_shares) > 0
    summed = mixed and found.margin < math.inf
    rates = node.creep_rates(found.margin if summed else required) if mixed else {}
    modes = sorted(islice(rates, _MOST_MODES)) or [
        m for m in range(len(subject.modes)) if creeps(node.loads, node.material, node.block, m, 0)
    ]
    for number, mode in enumerate(modes, 1):
        temperature = subject.value(mode, TEMPERATURE)
        pad.write(
            say(
                "In {mode} the node is at {temperature:.5g} °C, "
                "and creep sets in at {onset:g} °C (§1.2).",
                mode=subject.mode_name(mode),
                temperature=temperature,
                onset=node.material.creep_onset,
            )
        )
        stress = _add_stress(subject, pad, mode)
        if summed:
            what = say("Time to rupture at {factor:.6g} times the stress", factor=found.margin)
            hours = _add_time(subject, pad, what, "τ", temperature, found.margin * stress)
            formula, own = "{t}/{τ}", life * rates[mode][0]
            pad.add(say("Time fraction"), f"f{number}", own / hours, "", formula, t=own)
        elif not math.isnan(life):
            strength = _add_strength(subject, pad, temperature, life)
            pad.add(say("Creep margin"), "nc", strength / stress, "", "{σR}/{σc}", "§4.3.3")
        what = say("Time to rupture at {factor:.6g} times the stress", factor=required)
        symbol = f"τr{number}" if len(modes) > 1 or mixed else "τr"
        _add_time(subject, pad, what, symbol, temperature, required * stress)
    if summed:
        others = [life * share * rate for mode, (share, rate) in rates.items() if mode not in modes]
        _add_sum(pad, len(modes), others)
    if mixed:
        pad.add(say("Time to rupture of the mix of modes"), "τr", found.hours, "h")
    return pad.finished(
        *(
            subject.outcome("creep_margin", found.margin)
            if subject.has("creep_margin")
            else subject.absence("creep_margin")
        )
    )


def _add_sum(pad: Pad, shown: int, others: list[float]) -> None:
    fractions = [f"f{number}" for number in range(1, shown + 1 + bool(others))]
    if others:
        what = say("Time fractions of the other {count:,} states", count=len(others))
        pad.add(what, fractions[-1], sum(others))
    total, formula = sum(map(pad.known.__getitem__, fractions)), "} + {".join(fractions)
    pad.add(say("The fractions add up to 1 at the margin"), "Σf", total, "", f"{{{formula}}}")


def _add_stress(subject: Subject, pad: Pad, mode: int) -> float:
    node = subject.node
    ends = {"σ1": subject.value(mode, FIRST), "σ3": subject.value(mode, THIRD)}
    elastic = creep.creep_stress(principal_in(node.block, mode, 0))
    pad.add(say("Creep stress"), "σc", elastic, "MPa", "{σ1} − min({σ3}, 0)", "§4.3.2", **ends)
    stress = creep_stress_at(node.options, node.block, mode, 0, node.index)
    if subject.method.creep_stress == "relaxed":
        add_relaxation(subject, pad, mode, stress)
    return stress


def _add_segment(subject: Subject, pad: Pad, temperature: float, hours: float) -> bool:
    """The two points of the rupture data that a time lies between. True if by Larson–Miller."""
    table, constant = subject.node.material.rupture, subject.node.material.larson_miller
    by_parameter = not math.isnan(constant)
    x = (
        creep.larson_miller_parameter(constant, temperature, hours)
        if by_parameter
        else np.log(hours)
    )
    column = segment_of(table.axis, x)[0]
    for end, own in zip("12", table.axis[column : column + 2], strict=True):
        pad.known[f"σR{end}"] = math.exp(log_value(table, temperature, own))
        pad.known[f"P{end}" if by_parameter else f"t{end}"] = own if by_parameter else math.exp(own)
    pad.known |= {"T": temperature, "C": constant}
    return by_parameter


def _add_strength(subject: Subject, pad: Pad, temperature: float, hours: float) -> float:
    formula = "{σR1}·({σR2}/{σR1})^(ln({t}/{t1})/ln({t2}/{t1}))"
    if _add_segment(subject, pad, temperature, hours):
        parameter = creep.larson_miller_parameter(pad.known["C"], temperature, hours)
        pad.add(
            say("Larson–Miller parameter"),
            "P",
            parameter,
            "",
            "({T} + 273.15)·({C} + lg({t}))",
            t=hours,
        )
        formula = "{σR1}·({σR2}/{σR1})^(({P} − {P1})/({P2} − {P1}))"
    strength = creep.rupture_strength(subject.node.material, temperature, hours)
    what = say("Rupture strength at this temperature, for {hours:,.0f} h", hours=hours)
    return pad.add(what, "σR", strength, "MPa", formula, say("material"), t=hours)


def _add_time(
    subject: Subject, pad: Pad, what: str, symbol: str, temperature: float, stress: float
) -> float:
    hours = creep.time_to_rupture(subject.node.material, temperature, stress)
    if not 0 < hours < math.inf:
        return pad.add(what, symbol, hours, "h")
    share = "ln({σ}/{σR1})/ln({σR2}/{σR1})"
    formula = f"{{t1}}·({{t2}}/{{t1}})^({share})"
    if _add_segment(subject, pad, temperature, hours):
        formula = f"10^(({{P1}} + ({{P2}} − {{P1}})·{share})/({{T}} + 273.15) − {{C}})"
    return pad.add(what, symbol, hours, "h", formula, "§4.6.2", σ=stress)
