"""The critical crack of a node, its growth, and the life that all damage leaves."""

import math

import numpy as np

from gtpost.checks.engine.single_node import Border
from gtpost.checks.stepwise_cracks import cycles_to, depth_after, stepped
from gtpost.core import phrases
from gtpost.core.hand_sheet import number
from gtpost.core.mesh import Floats
from gtpost.core.page_blocks import Block, Table
from gtpost.explain.fatigue import add_mix, border_text
from gtpost.explain.subject import Pad, Subject, appendix
from gtpost.language import say
from gtpost.results.assessment import CrackPath
from gtpost_kernels.formulas import fracture
from gtpost_kernels.nodal.all_nodes import with_creep
from gtpost_kernels.nodal.block import AT_TRIP, TEMPERATURE
from gtpost_kernels.nodal.cracks import Growth, paris_in

_SHAPE = f"{fracture.ELLIPSE_FACTOR:.6f} − 0.212·min({{σ}}/{{σy}}, 1)^2"


def explain_crack(subject: Subject) -> list[Block]:
    node, pad = subject.node, Pad()
    if subject.shaped:
        return _with_its_shape(subject)
    _add_critical_depth(subject, pad)
    if not subject.has("crack_cycles"):
        return pad.finished(*subject.absence("crack_cycles"))
    pad.add(say("Initial depth"), "l0", node.duty.initial_crack, "mm", source=say("given"))
    lives = []
    for index, cycle in enumerate(subject.model.loading.cycles):
        found = node.cracking(index)
        pad.write(
            say(
                "Cycle {cycle}: the crack lies across σ1 of {mode}.",
                cycle=cycle.name,
                mode=subject.mode_name(found.major.mode),
            )
        )
        _add_growth(subject, pad, found.major)
        lives.append(1 / found.damage if found.damage else math.inf)
        formula = f"{{N}}/{node.duty.crack_factor:g}"
        if found.minor_count and 0 < found.damage < math.inf:
            minor = found.damage / node.duty.crack_factor - 1 / found.major.cycles
            pad.add(
                say(
                    "Damage in one cycle of the minor loops across the crack: {count}",
                    count=found.minor_count,
                ),
                "D",
                minor,
                source="ASTM E1049",
            )
            formula = f"1/(1/{{N}} + {{D}})/{node.duty.crack_factor:g}"
        pad.add(say("Allowed by crack growth"), "Ncr", lives[-1], "cycles", formula, "§4.5.3")
    if (border := node.crack_border(node.duty.shares)).damage:
        pad.write(border_text(subject, border))
    life = add_mix(subject, pad, say("Crack life"), "Ncr", lives, border)
    if subject.path:
        life = _add_steps(subject, pad)
    return pad.finished(*subject.outcome("crack_cycles", life))


def _with_its_shape(subject: Subject) -> list[Block]:
    from gtpost.checks.shaped_cracks import history_at
    from gtpost.explain.shaped_cracks import add_growth

    pad, duty, history = Pad(), subject.node.duty, history_at(subject.model, subject.index)
    pad.add(say("Initial depth"), "l0", duty.initial_crack, "mm", source=say("given"))
    pad.write(say("The flaw is ten times as long as it is deep. It breaks at trip speed."))
    add_growth(pad, subject.model, subject.material, history)
    life, formula = history.life / duty.crack_factor, f"{{N}}/{duty.crack_factor:g}"
    pad.add(say("Allowed by crack growth"), "Ncr", life, "cycles", formula, "§4.5.3")
    return pad.finished(*subject.outcome("crack_cycles", life))


def _add_critical_depth(subject: Subject, pad: Pad) -> None:
    mode, depth = subject.node.critical_crack
    pad.write(
        say(
            "The critical depth is least in {mode}. "
            "Trip speed adds {share:.5g} times the mechanical field to it.",
            mode=subject.mode_name(mode),
            share=subject.node.loads.to_trip[mode],
        )
    )
    stress = pad.add(
        say("σ1 at trip speed"),
        "σ",
        subject.value(mode, AT_TRIP),
        "MPa",
        source=appendix("4, §1.2"),
    )
    proof = subject.add_property(pad, "yield_strength", mode)
    subject.add_property(pad, "ultimate_strength", mode)
    formula = ""
    if 0 < depth < math.inf:
        subject.add_property(pad, "fracture_toughness", mode)
        pad.add(
            say("Flaw shape"), "Q", fracture.flaw_shape(stress, proof), "", _SHAPE, say("Irwin")
        )
        formula = "1000·{Q}/π·({KIc}/(1.1·{σ}))^2"
        if fracture.is_near_yield(stress, proof):
            pad.write(say("The stress is above 0.8 of the yield strength, so K is corrected."))
            formula += "·(1 − ({σ}/{σu})^4)"
    else:
        pad.write(
            say("No stress opens a crack.")
            if depth
            else say("The stress reaches the ultimate strength.")
        )
    pad.add(say("Critical depth"), "lc", depth, "mm", formula, appendix("4, (1), (2)"))


def _add_growth(subject: Subject, pad: Pad, growth: Growth) -> None:
    node, known = subject.node, pad.known
    known |= {"σ": growth.highest, "σn": growth.least}
    subject.add_property(pad, "yield_strength", growth.mode)
    what = say("Range of tension, with σn the least stress across the crack")
    pad.add(
        what, "Δσ", growth.stress_range, "MPa", "min({σ} − max({σn}, 0), {σy})", appendix("4, §2.1")
    )
    what, formula = say("Cycles to the critical depth"), ""
    if 0 < growth.cycles < math.inf:
        laws = {paris_in(node.material, node.block, k, 0) for k in (growth.mode, growth.hottest)}
        if len(laws) > 1:
            pad.write(
                say(
                    "The loop is hottest in {hottest}. Of that mode and {peak}, growth is faster "
                    "with C and m of {mode}, at {temperature:.5g} °C.",
                    hottest=subject.mode_name(growth.hottest),
                    peak=subject.mode_name(growth.mode),
                    mode=subject.mode_name(growth.paris_mode),
                    temperature=subject.value(growth.paris_mode, TEMPERATURE),
                )
            )
        pad.add(say("Flaw shape"), "Q", growth.shape, "", _SHAPE, say("Irwin"))
        log_c, m = paris_in(node.material, node.block, growth.paris_mode, 0)
        intensity = fracture.intensity_range(growth.stress_range, growth.shape, known["l0"])
        pad.add(
            say("Intensity range at the initial depth"),
            "ΔK",
            intensity / 1e3**0.5,
            "MPa·√m",
            "1.1·{Δσ}·√(π·{l0}/1000/{Q})",
            appendix("4, §2.1"),
        )
        constants = {"C": math.exp(log_c) * 1e3 ** (m / 2 - 1), "m": m}
        rate = fracture.growth_rate(intensity, log_c, m)
        pad.add(
            say("Growth there, by Paris's law"),
            "v",
            rate,
            "mm/cycle",
            "1000·{C}·{ΔK}^{m}",
            appendix("4, (3)"),
            **constants,
        )
        known["m"] = m
        formula = (
            "{l0}/{v}·ln({lc}/{l0})"
            if abs(m - 2) < 1e-5
            else "{l0}/{v}·(1 − ({l0}/{lc})^({m}/2 − 1))/({m}/2 − 1)"
        )
    pad.add(what, "N", growth.cycles, "cycles", formula, appendix("4, (4)"))


def _add_steps(subject: Subject, pad: Pad) -> float:
    path = subject.path
    assert path is not None
    shown = np.unique(np.linspace(0, len(path.depths) - 1, 9).round().astype(int)).tolist()
    rows = [[number(path.depths[k]), phrases.count(path.cycles[k])] for k in shown]
    pad.write(
        say(
            "That is under uniform stress. In steps, through the stress of the mesh along "
            "[{direction:.3f}], the crack grows until {end}:",
            direction=tuple(path.direction.round(3) + 0.0),
            end=say("it reaches the section's edge") if path.at_edge else say("it is critical"),
        ),
        Table([say("Depth, mm"), say("Allowed cycles")], rows, "rr"),
    )
    return pad.add(
        say("Allowed by crack growth"), "Ncr", path.cycles[-1], "cycles", source=appendix("4, §2.3")
    )


def explain_life(subject: Subject) -> list[Block]:
    pad, hours, duty = Pad(), subject.node.creep.hours, subject.node.duty
    lives = {"Nf": subject.node.fields["lcf_cycles"], "Ncr": subject.node.fields["crack_cycles"]}
    least = pad.add(
        say("The shorter life"),
        "N0",
        min(lives.values()),
        "cycles",
        "min({Nf}, {Ncr})",
        "§4.6.1",
        **lives,
    )
    allowed = with_creep(least, duty.cycle_hours, hours)
    if math.isnan(hours):
        pad.write(say("Creep does not apply here, so it takes nothing from that."))
    else:
        times = {"τc": duty.cycle_hours, "τr": hours}
        pad.add(
            say("With creep"), "N", allowed, "cycles", "1/(1/{N0} + {τc}/{τr})", "§4.6.2", **times
        )
    return pad.finished(*subject.outcome("allowed_cycles", allowed))


def explain_record(subject: Subject) -> list[Block]:
    node, pad = subject.node, Pad()
    assert node.options is not None
    counts, hours = node.options.cycles_run, node.creep.hours
    by_creep = 0.0
    if node.options.hours_run and not math.isnan(hours):
        by_creep = pad.add(
            say("Used by creep"),
            "Dc",
            node.options.hours_run / hours,
            "",
            "{t}/{τr}",
            t=node.options.hours_run,
            τr=hours,
        )
    types = range(len(counts))
    by_fatigue = np.array([node.fatigue_damage(k) for k in types])
    _add_used(pad, say("Used by fatigue"), "Df", counts, by_fatigue, node.fatigue_border(counts))
    if subject.shaped:
        what = say("Used by crack growth, under the mix of the cycles that were run")
        pad.add(what, "Dcr", node.options.crack_steps[1, subject.index], source="§4.5.3")
    elif len(subject.paths) > 1:
        _add_used_in_steps(subject, pad, *subject.paths)
    else:
        by_crack = np.array([node.cracking(k).damage for k in types])
        _add_used(
            pad, say("Used by crack growth"), "Dcr", counts, by_crack, node.crack_border(counts)
        )
    used = max(pad.known["Df"], pad.known["Dcr"]) + by_creep
    pad.add(
        say("Life used"), "D", used, "", "max({Df}, {Dcr})" + " + {Dc}" * bool(by_creep), "§4.6.2"
    )
    if subject.has("remaining_cycles"):
        left = min(site.fields["remaining_cycles"] for site in subject.sites.values())
        pad.add(say("Cycles of the planned mix that are left"), "N", left, "cycles")
    return pad.finished(*subject.outcome("used_life", used))


def _add_used(
    pad: Pad, what: str, name: str, counts: Floats, damages: Floats, border: Border
) -> None:
    run = np.flatnonzero(counts)
    values = {f"n{k + 1}": counts[k] for k in run} | {f"N{k + 1}": 1 / damages[k] for k in run}
    formula = " + ".join(f"{{n{k + 1}}}/{{N{k + 1}}}" for k in run)
    if border.damage:
        pad.add(say("Damage that loops across cycle types add"), "Db", border.damage)
        formula += " + {Db}"
    total = float(counts[run] @ damages[run] + border.damage)
    pad.add(what, name, total, "", formula, "", **values)


def _add_used_in_steps(subject: Subject, pad: Pad, planned: CrackPath, record: CrackPath) -> None:
    assert subject.node.options is not None
    run, found = subject.node.options.cycles_run.sum(), stepped(subject.node.inputs, subject.paths)
    what = say("Allowed by growth in steps, under the mix of the cycles that were run")
    pad.add(what, "Ncr", record.cycles[-1], "cycles", source=appendix("4, §2.3"))
    pad.add(say("Used by crack growth"), "Dcr", found.recorded, "", "{n}/{Ncr}", n=run)
    if found.recorded < 1:
        depth = pad.add(say("Depth that those cycles reach"), "l", depth_after(record, run), "mm")
        what = say("Cycles of the planned mix that reach the same depth")
        pad.add(what, "N", cycles_to(planned, depth), "cycles")
