"""The doubts of a case's inputs that bear on the growth of cracks."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from gtpost.checks.engine.crack_inputs import STRENGTHS, law_key
from gtpost.core.verdicts import Doubt
from gtpost.doubts.evidence import NEGLIGIBLE, Raised, Reading
from gtpost.doubts.judge import Judge
from gtpost.doubts.kinds.fatigue_loops import by_rainflow
from gtpost.doubts.kinds.stand_ins import stand_in_doubts
from gtpost.language import say
from gtpost.materials.unlikely_values import doubts_of
from gtpost.model.model import Model


def input_doubts(model: Model) -> Iterator[Raised]:
    """The judge's, and those of the materials and of loops that are not counted."""
    for raised in Judge(model).of_the_inputs:
        only = None if isinstance(raised, Doubt) else raised[1].only
        if only is None or any(check_id.endswith("cycles") for check_id, _ in only):
            yield raised
    for index, material in enumerate(model.materials):
        used = ("density", law_key(material), *STRENGTHS)
        for doubt in doubts_of(material):
            yield replace(doubt, serious=doubt.serious and doubt.subject in used)
        yield from (pair for pair in stand_in_doubts(model, index) if pair[0].subject in used[1:])
    for cycle in model.solved.cycles:
        chosen = cycle.rainflow or model.case.keys.cycles[cycle.name].counting
        if len(cycle.modes) > 3 and not chosen:
            doubt = Doubt(
                "second_loop",
                say("cycles.{cycle}: only its largest loop is counted.", cycle=cycle.name),
                say('Choose one: counting = "rainflow" or "extremes".'),
                subject=cycle.name,
            )
            loops = partial(by_rainflow, cycle.name)
            yield doubt, Reading(say("By rainflow"), loops, negligible=10 * NEGLIGIBLE)
