"""A rotor that is not divided into the disks that would burst, and a rim that bears no blades."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from gtpost.core.verdicts import Doubt
from gtpost.doubts.evidence import Checked, Evidence, Raised, Reading
from gtpost.language import say
from gtpost.model.model import Model
from gtpost.model.rotor.parts import Description


def of_inputs(evidence: Evidence) -> Iterator[Raised]:
    model, divided = evidence.model, evidence.provenance.by_stages
    if evidence.keys.part.kind == "forged_rotor":
        return
    for name in evidence.provenance.bladed_rings:
        found = say(
            "{part} is no disk by the case and has no burst check, but its stress shows blades.",
            part=name,
        )
        yield Doubt("disks", found, say("Name it under [disks], with its blade load."), True, name)
    for disk in model.disks if divided else ():
        if divided and (count := sum(each.key == disk.key for each in divided.disks)) > 1:
            found = say(
                "{key}: it is checked as one disk, but it seems to have {count} stages, and §4.1.1 "
                "checks them one by one.",
                key=disk.key,
                count=count,
            )
            mend = say("Name each under [disks], or remove [disks] to have them found.")
            doubt = Doubt("disks", found, mend, subject=disk.name)
            yield doubt, Reading(say("With each stage on its own"), partial(_described, divided))


def _described(rotor: Description, model: Model) -> Model:
    return replace(model, disks=rotor.disks, parts=rotor.parts, loads=rotor.loads)


def of_results(evidence: Evidence, checked: Checked) -> Iterator[Raised]:
    yield from _cuts_through_exclusions(checked)
    for disk, thickness in checked.findings.narrow_rims.items():
        # That can only lower the margin.
        yield Doubt(
            "rim",
            say(
                "burst_margin: {disk} narrows to {thickness:.3g} mm at its outer edge, and the "
                "whole blade load is hung on that.",
                disk=disk.name,
                thickness=thickness,
            ),
            say("If the blades sit further in, set {key}.rim_radius.", key=disk.key),
            subject=disk.name,
        )


def _cuts_through_exclusions(checked: Checked) -> Iterator[Raised]:
    model = checked.model
    for check in checked.checks:
        if check.id != "burst_margin" or check.status != "fail" or check.r is None:
            continue
        for zone in (zone for zone in model.zones if zone.kind == "excluded"):
            if model.radius[zone.nodes].min() <= check.r <= model.radius[zone.nodes].max():
                found = say(
                    "burst_margin: the weakest cut passes through zones.{zone}, which is excluded "
                    "and so bears nothing.",
                    zone=zone.name,
                )
                yield Doubt("rim", found, say("Narrow the zone."), subject=zone.name)
