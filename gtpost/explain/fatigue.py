"""The strain range and fatigue life of a node."""

import math

from gtpost.checks.engine.single_node import Border
from gtpost.core import phrases
from gtpost.core.hand_sheet import number, symbol
from gtpost.core.page_blocks import Block, Table
from gtpost.explain.subject import Pad, Subject, appendix
from gtpost.language import say
from gtpost_kernels.formulas import fatigue
from gtpost_kernels.formulas.material_tables import LIFE_AT_NO_STRESS, LIFE_SLOPE
from gtpost_kernels.formulas.neuber import stress_on_curve
from gtpost_kernels.nodal import fatigue_loops, inputs
from gtpost_kernels.nodal.block import TEMPERATURE, property_in
from gtpost_kernels.nodal.fatigue_loops import Loop

_MOST_LOOPS = 12
_ELASTIC_RANGE = "abs({σmax}/{E′} − {σmin}/{E″})"
_KINDS = {
    fatigue.ELASTIC: (say("Neither end of the loop yields."), "({σmax} + {σmin})/2"),
    fatigue.YIELDS_IN_TENSION: (
        say("The loop yields once, in tension, and is then elastic."),
        "{σy′} − {Δσ}/2",
    ),
    fatigue.YIELDS_IN_COMPRESSION: (
        say("The loop yields once, in compression, and is then elastic."),
        "{Δσ}/2 − {σy″}",
    ),
    fatigue.YIELDS_BOTH_WAYS: (
        say("The range is above the sum of the yield strengths, so every cycle yields."),
        "({σy′} − {σy″})/2",
    ),
}


def explain_fatigue(subject: Subject) -> list[Block]:
    node, pad, cycles = subject.node, Pad(), subject.model.loading.cycles
    lives = []
    for index, cycle in enumerate(cycles):
        loop = node.fatigue(index).major
        pad.write(
            say(
                "Cycle {cycle}: the stress is highest in {top} (′) and lowest in {bottom} (″).",
                cycle=cycle.name,
                top=subject.mode_name(loop.top),
                bottom=subject.mode_name(loop.bottom),
            )
        )
        _add_strain(subject, pad, loop, cycle.strain_row is not None)
        _add_lives(subject, pad, loop)
        damage = node.fatigue_damage(index)
        lives.append(1 / damage if damage else math.inf)
        if node.fatigue(index).minor_count:
            _add_minor_loops(subject, pad, index, lives[-1])
    border = node.fatigue_border(node.duty.shares)
    if joined := node.border_loop():
        pad.write(border_text(subject, border))
        pad.write(
            say(
                "That loop runs from {top} (′) to {bottom} (″).",
                top=subject.mode_name(joined.top),
                bottom=subject.mode_name(joined.bottom),
            )
        )
        _add_strain(subject, pad, joined, False)
        _add_lives(subject, pad, joined)
    life = add_mix(subject, pad, say("Fatigue life"), "Nf", lives, border)
    return pad.finished(*subject.outcome("lcf_cycles", life))


def border_text(subject: Subject, border: Border) -> str:
    cycles = subject.model.loading.cycles
    return say(
        "The cycle types follow each other, so the peak of {peak} closes a loop with the valley of "
        "{valley}, as often as both occur.",
        peak=cycles[border.peak].name,
        valley=cycles[border.valley].name,
    )


def add_mix(
    subject: Subject, pad: Pad, what: str, name: str, lives: list[float], border: Border
) -> float:
    """The life in cycles of the mix of all types, by linear damage."""
    if len(lives) == 1:
        return lives[0]
    shares = subject.node.duty.shares.tolist()
    damage = sum(
        share / life if life else math.inf for share, life in zip(shares, lives, strict=True)
    )
    values = {
        f"{letter}{k}": v
        for letter, own in (("s", shares), ("N", lives))
        for k, v in enumerate(own, 1)
    }
    terms = [f"{{s{k}}}/{{N{k}}}" for k in range(1, len(lives) + 1)]
    if border.damage:
        added = say("Damage that loops across cycle types add to one cycle of the mix")
        damage += pad.add(added, "Db", border.damage, source="ASTM E1049")
        terms.append("{Db}")
    formula = f"1/({' + '.join(terms)})"
    what = say("{life}, by the share s of each cycle type", life=what)
    return pad.add(what, name, 1 / damage if damage else math.inf, "cycles", formula, "", **values)


def _add_strain(subject: Subject, pad: Pad, loop: Loop, given: bool) -> None:
    method = subject.method
    if method.stress_range == "tensor":
        pad.write(
            say("The ends lie half the range of the whole tensor to either side of its mean.")
        )
    pad.known |= {"σmax": loop.highest, "σmin": loop.lowest}
    pad.add(
        say("Stress range"),
        "Δσ",
        loop.highest - loop.lowest,
        "MPa",
        "{σmax} − {σmin}",
        appendix("2, §2.2"),
    )
    mean_formula, strain_formula, source = (
        "({σmax} + {σmin})/2",
        "",
        say("elastic-plastic solution"),
    )
    if not given and method.neuber == "masing":
        mean_formula, strain_formula, source = (
            _masing(subject, pad, loop),
            "{Δσ}^2/({E}·{Δσl})",
            say("Masing"),
        )
    elif not given:
        for mode, prime in ((loop.top, "′"), (loop.bottom, "″")):
            subject.add_property(pad, "yield_strength", mode, prime)
            subject.add_property(pad, "modulus", mode, prime)
        sentence, mean_formula = _KINDS[loop.kind]
        pad.write(sentence)
        strain_formula, source = _ELASTIC_RANGE, appendix("2, §2.2")
        if loop.kind == fatigue.YIELDS_BOTH_WAYS:
            strain_formula, source = _yielded(subject, pad, loop), appendix("2, §2.3")
    if not given and method.strain == "intensity":
        subject.add_property(pad, "poisson_ratio", loop.hotter)
        strain_formula = f"2·(1 + {{ν}})/3·{strain_formula}"
    pad.add(
        say("Strain range"), "Δε", loop.strain, "", strain_formula if loop.strain else "", source
    )
    pad.add(say("Mean stress"), "σm", loop.mean, "MPa", mean_formula, source)


def _yielded(subject: Subject, pad: Pad, loop: Loop) -> str:
    local, options = "σy", subject.node.options
    if options and options.neuber == inputs.HARDENING:
        local = "σl"
        for mode, prime, elastic in (
            (loop.top, "′", loop.highest),
            (loop.bottom, "″", loop.lowest),
        ):
            stress = stress_on_curve(
                options.static_curve,
                subject.value(mode, TEMPERATURE),
                pad.known["E" + prime],
                elastic,
            )
            what = say("Local stress, where σ·ε = σe²/E on the material's curve")
            pad.add(what, local + prime, abs(stress) or math.inf, "MPa", source=appendix("1, §2.1"))
    top, bottom = (
        f"{{{s}}}·abs({{{s}}})/({{E{p}}}·{{{local}{p}}})" for s, p in (("σmax", "′"), ("σmin", "″"))
    )
    return f"max(abs({top} − {bottom}), {_ELASTIC_RANGE})"


def _masing(subject: Subject, pad: Pad, loop: Loop) -> str:
    assert subject.node.options is not None
    modulus, temperature = (
        subject.add_property(pad, "modulus", loop.hotter),
        subject.value(loop.hotter, TEMPERATURE),
    )
    tip, local_range, _ = fatigue_loops.masing_loop(
        subject.node.options, temperature, modulus, loop.highest, loop.lowest
    )
    pad.add(
        say("Local stress at the farther end, on the cyclic curve"),
        "σl",
        tip,
        "MPa",
        source=appendix("1, §2.1"),
    )
    pad.add(
        say("Local range, on the doubled cyclic curve"),
        "Δσl",
        local_range,
        "MPa",
        source=say("Masing"),
    )
    return "{σl} − {Δσl}/2" if tip >= 0 else "{σl} + {Δσl}/2"


def _add_lives(subject: Subject, pad: Pad, loop: Loop) -> None:
    _add_life(subject, pad, loop, loop.hotter, "Nf")
    if subject.value(loop.hottest, TEMPERATURE) <= subject.value(loop.hotter, TEMPERATURE):
        return
    pad.write(
        say(
            "That is at the hotter end. The loop also passes through {mode}, which is hotter:",
            mode=subject.mode_name(loop.hottest),
        )
    )
    _add_life(subject, pad, loop, loop.hottest, "Nf′")
    life = subject.node.life_rule(loop.by_life, loop.by_strain)
    pad.add(say("The shorter life"), "Nf", life, "cycles", "min({Nf}, {Nf′})")


def _add_life(subject: Subject, pad: Pad, loop: Loop, mode: int, result: str) -> None:
    node = subject.node
    equivalent, by_life, by_strain = node.lives(loop, mode)
    subject.add_property(pad, "ultimate_strength", mode)
    formula = "{Δε}/(1 − max({σm}, 0)/{σu})" if equivalent < math.inf else ""
    pad.add(say("Equivalent reversed range"), "Δεe", equivalent, "", formula, appendix("2, §1.3"))
    on_life, on_strain = node.duty.fatigue_factors
    curve = node.options.life_curve if node.options else inputs.MANSON
    if curve == inputs.MANSON:
        modulus = subject.add_property(pad, "modulus", mode)
        reduction = subject.add_property(pad, "reduction_of_area", mode)
        plastic, elastic = fatigue.manson_coefficients(pad.known["σu"], modulus, reduction)
        pad.add(
            say("Manson's plastic term"),
            "A",
            plastic,
            "",
            "ln(100/(100 − {ψ}))^0.6",
            appendix("2, §1.2"),
        )
        pad.add(say("Manson's elastic term"), "B", elastic, "", "3.5·{σu}/{E}", appendix("2, §1.2"))
    for name, factor, life in (
        ("N′", 1.0, by_life * on_life),
        ("N″", on_strain, by_strain),
    ):
        what, strain = (
            say("Cycles at {factor:g} times the range", factor=factor),
            factor * equivalent,
        )
        if not 0 < life < math.inf or curve == inputs.STRAIN_LIFE:
            pad.add(what, name, life, "cycles", source=say("material"))
        elif curve == inputs.MANSON:
            pad.add(what, name, life, "cycles", source=say("solves Manson's equation"))
            pad.add(
                say("Proof"),
                f"{factor:g}·{symbol('Δεe')}".removeprefix("1·"),
                strain,
                "",
                f"{{A}}·{{{name}}}^−0.6 + {{B}}·{{{name}}}^−0.12",
            )
        elif node.options:
            stress = fatigue_loops.specimen_stress_at(
                node.material, node.options, node.block, mode, 0, strain
            )
            pad.add(say("Peak stress of a test with that equivalent range"), "σ", stress, "MPa")
            a, b = (
                property_in(node.material, node.block, mode, 0, k)
                for k in (LIFE_AT_NO_STRESS, LIFE_SLOPE)
            )
            pad.add(what, name, life, "cycles", "10^({A} − {B}·{σ})", say("material"), A=a, B=b)
    choose = node.life_rule
    formula = f"{choose.__name__}({{N′}}/{on_life:g}, {{N″}})"
    pad.add(
        say("Allowed by this loop"),
        result,
        choose(by_life, by_strain),
        "cycles",
        formula,
        "§4.4.3",
    )


def _add_minor_loops(subject: Subject, pad: Pad, cycle: int, life: float) -> None:
    choose = subject.node.life_rule
    # Equal loops share a row.
    counts: dict[Loop, int] = {}
    for loop in subject.node.minor_loops(cycle):
        counts[loop] = counts.get(loop, 0) + 1
    damages = {loop: count / choose(loop.by_life, loop.by_strain) for loop, count in counts.items()}
    worst = sorted(counts, key=lambda loop: -damages[loop])[:_MOST_LOOPS]
    rows = [
        [
            *map(subject.mode_name, (loop.top, loop.bottom)),
            str(counts[loop]),
            *map(number, (loop.highest, loop.lowest, loop.equivalent_strain)),
            phrases.count(choose(loop.by_life, loop.by_strain)),
        ]
        for loop in worst
    ]
    headings = [say("From"), say("To"), say("Count"), *map(symbol, ("σmax", "σmin", "Δεe", "Nf"))]
    count = sum(counts.values())
    pad.write(
        say(
            "Minor loops by rainflow counting, each worked in the same way: {count}. "
            "The worst are:",
            count=count,
        ),
        Table(headings, rows, "llrrrrr"),
    )
    pad.add(say("Damage of all minor loops in one cycle"), "D", sum(damages.values()))
    pad.add(
        say("Allowed with the minor loops"), "Nf", life, "cycles", "1/(1/{Nf} + {D})", "ASTM E1049"
    )
