"""Relaxed creep stress at a notch, where the rule may be a little low."""

from collections.abc import Iterator
from functools import partial

from gtpost.core.verdicts import Doubt
from gtpost.doubts.evidence import Checked, Evidence, Raised, Reading
from gtpost.doubts.raised_stress import stress_times
from gtpost.language import say

# Under the root of a notch, creep can build up a triaxial stress that the rule does not have.
# CalculiX's stress of equal damage was at most this many times the rule's.
_AT_MOST = 1.1


def of_results(evidence: Evidence, checked: Checked) -> Iterator[Raised]:
    model = checked.model
    if model.case.keys.method.creep_stress != "relaxed":
        return
    notches = {zone.name for zone in model.zones if zone.kind in ("fillet", "concentrator")}
    for check in checked.checks:
        if check.id == "creep_margin" and check.zone in notches and 1 <= check.reserve < _AT_MOST:
            doubt = Doubt(
                "outside_scope",
                say(
                    "creep_margin: in {zone} it is met by under {share:.0%}, and relaxed stress "
                    "may be that much too low at a notch.",
                    zone=check.zone,
                    share=_AT_MOST - 1,
                ),
                say('Show it with a creep solution, or set method.creep_stress = "elastic".'),
                subject="creep_stress",
            )
            words, only = say("With that error added"), frozenset({(check.id, check.zone)})
            yield doubt, Reading(words, partial(stress_times, _AT_MOST), only, negligible=1.0)
