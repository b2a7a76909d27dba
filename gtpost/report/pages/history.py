"""The load history as gtpost took it from the case, and where its damage is done."""

from pathlib import Path

from gtpost.core import phrases, units
from gtpost.core.page_blocks import Block, Picture, Section, Table, Text
from gtpost.language import say
from gtpost.report.figures import style, time_plots
from gtpost.results.assessment import Assessment

_CYCLES_IN_A_PICTURE = 4


def history_section(assessment: Assessment, folder: Path) -> list[Block]:
    loading, blocks = assessment.model.loading, list[Block]()
    caption = say(
        "Each cycle as gtpost assessed it. The band runs from the coldest node to the hottest. "
        "Modes have no time of their own: they stand in their order, on grey where timed "
        "states follow."
    )
    for number, first in enumerate(range(0, len(loading.cycles), _CYCLES_IN_A_PICTURE), 1):
        figure = time_plots.of_cycles(loading, loading.cycles[first : first + _CYCLES_IN_A_PICTURE])
        blocks.append(Picture(style.save(figure, folder / f"plots/cycles_{number}.png"), caption))
    blocks += _creep_table(assessment)
    return [Section(say("Load history"), blocks)] if blocks else []


def _creep_table(assessment: Assessment) -> list[Block]:
    life, model = assessment.life, assessment.model
    if not life.creep_states:
        return []
    speeds = {mode.name: units.rpm(mode.speed) for mode in model.loading.modes}
    rows = [
        [phrases.named(name), f"{speeds[name]:.0f}", f"{time:.2%}", f"{damage:.1%}"]
        for name, (time, damage) in life.creep_states.items()
    ]
    if (others := 1 - sum(damage for _, damage in life.creep_states.values())) >= 5e-4:
        rows.append([say("All other states"), "", "", f"{others:.1%}"])
    headings = [say("State"), say("rpm"), say("Share of the life"), say("Share of the damage")]
    lead = say("Creep by state at node {node}, which limits the hours:", node=life.hours_node)
    return [Text(lead), Table(headings, rows, "lrrr")]
