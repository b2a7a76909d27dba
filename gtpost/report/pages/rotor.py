"""The parts of the rotor, and the table of the load on each disk."""

import math
from collections.abc import Iterator

from gtpost.core import phrases
from gtpost.core.mesh import Floats
from gtpost.core.page_blocks import Block, Table, Text
from gtpost.language import say
from gtpost.model.model import Model
from gtpost.model.rotor.parts import Disk, DiskLoad, Part
from gtpost.results.assessment import Assessment


def load_blocks(assessment: Assessment) -> list[Block]:
    """Return the table of loads, and a line on each part that is no disk."""
    model = assessment.model
    if not model.loads or model.case.keys.thin_disk:
        return []
    in_meganewtons = model.spin_factor * max(load.declared for load in model.loads) >= 1e6
    unit, divisor = (say("MN"), 1e6) if in_meganewtons else (say("kN"), 1e3)

    def figure(force: float | None) -> str:
        if force is None:
            return say("not stated")
        places = 3 if in_meganewtons else 2
        return f"{round(model.spin_factor * force / divisor, places) + 0.0:.{places}f}"

    columns: dict[str, list[float | None]] = {
        say("Own mass"): [load.own for load in model.loads],
        say("Attached"): [sum(each.force for each in load.attached) for load in model.loads],
        say("Blades"): [load.blades for load in model.loads],
        say("Pressure"): [load.pressure for load in model.loads],
        say("Joints"): [load.joints for load in model.loads],
        say("Sum"): [load.declared + load.pressure + load.joints for load in model.loads],
        say("Solved"): [load.solved for load in model.loads],
    }
    shown = {
        heading: [figure(force) for force in forces]
        for heading, forces in columns.items()
        if heading == say("Blades") or any(forces)
    }
    if len(model.disks) > 1:
        shown = {say("z, mm"): [_span(model, disk, model.axial) for disk in model.disks]} | shown
    names = [phrases.named(load.disk) for load in model.loads]
    rows = list(zip(names, *shown.values(), strict=True))
    heading = say(
        "Radial load on each disk at nominal speed, in {unit}, beside what its solved stress "
        "carries:",
        unit=unit,
    )
    lines = [_what_it_is(model, part) for part in model.parts]
    for load in model.loads:
        lines += _remarks(assessment, load, f"{figure(load.surplus)} {unit}")
    lines += _limit_speeds(assessment)
    table = Table([say("Disk"), *shown], rows, "l" + "r" * len(shown))
    return [Text(heading), table, *map(Text, lines)]


def _span(model: Model, part: Disk | Part, of_nodes: Floats) -> str:
    values = of_nodes[model.mesh.nodes_of(part.elements)]
    return f"{round(values.min(), 1) + 0.0:.4g} … {round(values.max(), 1) + 0.0:.4g}"


def _what_it_is(model: Model, part: Part) -> str:
    r, z = (_span(model, part, each) for each in (model.radius, model.axial))
    name = say("{part}, at r = {r} mm, z = {z} mm", part=part.name, r=r, z=z)
    if part.kind == "shaft":
        return say("{part}: a shaft or a tie bolt, with no burst check.", part=name)
    if part.kind == "ring":
        return say("{part}: it carries its own mass, and has no burst check.", part=name)
    return say(
        "{part}: attached. Its whole load is on {disks}, and it has no burst check of its own.",
        part=name,
        disks=tuple(map(phrases.named, part.disks)),
    )


def _remarks(assessment: Assessment, load: DiskLoad, surplus: str) -> Iterator[str]:
    disk = phrases.named(load.disk)
    if inside := tuple(each.name for each in load.attached if each.in_blade_load):
        yield say(
            "{disk}: its stress shows that blade_load includes {parts}, which counts once.",
            disk=disk,
            parts=inside,
        )
    if load.rim:
        yield say(
            "{disk}: its blades pull at r = {radius:.4g} mm, inside its outer edge.",
            disk=disk,
            radius=load.rim.radius,
        )
    if load.surplus and any(burst.disk == load.disk for burst in assessment.bursts):
        yield say(
            "{disk}: its stress carries {surplus} more than is declared, and the burst check "
            "has that load too.",
            disk=disk,
            surplus=surplus,
        )


def _limit_speeds(assessment: Assessment) -> Iterator[str]:
    for limit in (each for each in assessment.limit_speeds if math.isfinite(each.speed)):
        yield say(
            "{disks}: the plastic limit speed, with bending, is {speed:.3f} times the nominal one.",
            disks=tuple(map(phrases.named, limit.disks)),
            speed=limit.speed,
        )
