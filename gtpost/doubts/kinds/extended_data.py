"""Material data that are read beyond their ends."""

from collections.abc import Iterator

from gtpost.checks.creep import rupture_span
from gtpost.checks.engine.data_needs import tested_curve
from gtpost.checks.engine.single_node import Node
from gtpost.core.verdicts import Doubt, governing_of
from gtpost.doubts.evidence import Checked, Evidence, Raised
from gtpost.hand_calcs.lcf_scatter import VALID_CYCLES
from gtpost.language import say
from gtpost.materials.material import Material

# The end segment of a curve is trusted over one decade of time or of cycles.
_TRUSTED = 10.0


def of_results(evidence: Evidence, checked: Checked) -> Iterator[Raised]:
    yield from _rupture(checked)
    yield from _fatigue(checked)


def _rupture(checked: Checked) -> Iterator[Doubt]:
    model, results = checked.model, checked.results
    for each in (check for check in checked.checks if check.id == "creep_margin"):
        if each.index is not None and each.temperature is not None:
            what, material = say("creep_margin: the service life"), model.material_at(each.index)
            yield from _beyond(what, material, each.temperature, model.service_life or 0.0, True)
    check = governing_of(checked.checks, "allowed_cycles")
    if check is None or check.index is None or not results.needs.creeping[check.index]:
        return
    node = check.index
    without_creep = min(results.fields[key][node] for key in ("lcf_cycles", "crack_cycles"))
    if (check.value or 0.0) < 0.99 * without_creep:
        what = say("The time to rupture at {node}", node=model.mesh.node_name(node))
        mode = model.loading.modes[results.governing.creep_margin[node]]
        temperature, hours = (
            model.loading.temperature_at(mode, node),
            results.fields["rupture_hours"][node],
        )
        yield from _beyond(what, model.material_at(node), temperature, float(hours), False)


def _beyond(
    what: str, material: Material, temperature: float, hours: float, decides: bool
) -> Iterator[Doubt]:
    first, last = rupture_span(material, temperature)
    if not first * (1 - 1e-9) <= hours <= last * (1 + 1e-9):
        serious = decides and hours > _TRUSTED * last * (1 + 1e-9)
        yield Doubt(
            "extended_data",
            say(
                '{what} ({hours:.3g} h) lies outside rupture_strength of "{name}" ({first:.3g} to '
                "{last:.3g} h), whose end segment is extended.",
                what=what,
                hours=hours,
                name=material.name,
                first=first,
                last=last,
            ),
            say("That is over ten times the longest test: add longer ones.") if serious else "",
            serious,
            "rupture_strength",
        )


def _fatigue(checked: Checked) -> Iterator[Doubt]:
    model, check = checked.model, governing_of(checked.checks, "lcf_cycles")
    if checked.results.needs.gaps["lcf_cycles"] or check is None or check.index is None:
        return
    material = model.material_at(check.index)
    if not (key := tested_curve(model, material)):
        return
    node = Node(checked.results.inputs[model.node_materials[check.index]], check.index)
    table = material.given.strain_life
    first, last = (table.cycles[0], table.cycles[-1]) if table else VALID_CYCLES
    loops = [node.fatigue(node.worst_cycle).major, node.border_loop()]
    loop = min((each for each in loops if each), key=lambda each: each.greater)
    by_life = (loop.by_life >= loop.by_strain) != node.lesser_rule
    read = loop.by_life * node.duty.fatigue_factors[0] if by_life else loop.by_strain
    if first <= read <= last:
        return
    # A long life is not in doubt while the part needs no more than the tests covered.
    serious = read < first / _TRUSTED or (check.required or 0.0) > _TRUSTED * last
    yield Doubt(
        "extended_data",
        say(
            'lcf_cycles: at {node}, {key} of "{name}" is read at {cycles:.3g} cycles, outside its '
            "{first:.3g} to {last:.3g}, and so is extended.",
            node=model.mesh.node_name(node.index),
            key=key,
            name=material.name,
            cycles=read,
            first=first,
            last=last,
        ),
        say("The verdict rests on over a decade beyond the tests: add more.") if serious else "",
        serious,
        key,
    )
