"""The lines of a hand calculation that relax a creep stress."""

from gtpost.checks.engine.data_needs import creep_hours
from gtpost.explain.subject import Pad, Subject
from gtpost.language import say


def add_relaxation(subject: Subject, pad: Pad, mode: int, stress: float) -> None:
    what = say(
        "Relaxed by Neuber's rule on the isochronous curve of {hours:,.0f} h",
        hours=creep_hours(subject.model)[mode],
    )
    pad.add(what, "σc", stress, "MPa", source="§3.5")
