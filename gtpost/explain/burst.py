"""The burst margin of a disk, from the integrals over its sections."""

from math import isclose

from gtpost.core.page_blocks import Block
from gtpost.explain.subject import Pad, appendix
from gtpost.language import say
from gtpost.results.assessment import BurstResult


def explain_burst(burst: BurstResult) -> list[Block]:
    pad = Pad()
    pad.add(say("Load of blades and attached parts over 2π"), "F/2π", burst.blade_term, "N")
    for column, margin in (
        (0, burst.diametral),
        (burst.weakest + 1, burst.cylindrical[burst.weakest]),
    ):
        # Results of earlier releases have no fourth row: every cut took the whole blade load.
        strength, ligament, inertia, *blades = burst.terms[:, column]
        load = "F/2π"
        if column:
            pad.write(
                say(
                    "The weakest cylindrical section is at r = {radius:.5g} mm. "
                    "For the piece that would fly off there:",
                    radius=burst.radii[column - 1],
                )
            )
            pad.add(say("Strength of the cut, less its holes"), "σu·h·r", ligament, "N")
            if blades and not isclose(blades[0], burst.blade_term):
                load = "F′/2π"
                pad.add(say("The part of the blade load that hangs on it"), load, blades[0], "N")
        else:
            pad.write(say("The diametral section:"))
        pad.add(say("Strength of the half-section"), "∫σu dA", strength, "N")
        pad.add(say("Its own centrifugal load"), "ρω²∫r² dA", inertia, "N")
        bears = "({∫σu dA} + {σu·h·r})" if column else "{∫σu dA}"
        formula = f"√({bears}/({{{load}}} + {{ρω²∫r² dA}}))"
        pad.add(
            say("Burst margin"),
            "Kb",
            margin,
            "",
            formula,
            appendix("3, (3)" if column else "3, (1)"),
        )
    return pad.finished()
