"""A ring of holes that the case gives to the burst check and not to the nodes, or the reverse."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from gtpost.case import part_keys
from gtpost.core.mesh import Mask
from gtpost.core.verdicts import Doubt
from gtpost.doubts.evidence import Evidence, Raised, Reading
from gtpost.language import say
from gtpost.model.model import Model, Zone
from gtpost.model.rotor.parts import Disk


def of_inputs(evidence: Evidence) -> Iterator[Raised]:
    model, keys = evidence.model, evidence.keys
    # A preliminary design takes no concentration (§2.6).
    if keys.thin_disk or not model.mesh.element_count:
        return
    notched = {
        zone.name: (zone.nodes, notch)
        for zone in model.zones
        if zone.name in keys.zones and (notch := keys.zones[zone.name].concentration)
    }
    matched: set[str] = set()
    for disk in (disk for disk in model.disks if disk.key):
        rim = model.rim_of(disk)
        pierced = evidence.cutter.holes(model, disk)
        for ring in rim.holes if rim else ():
            if (ring.count, ring.diameter, ring.radius) not in pierced:
                continue
            nodes = _on_the_ring(model, disk, ring)
            names = {name for name, (own, _) in notched.items() if (own & nodes).any()}
            matched |= names
            if not names and (nodes := nodes & ~model.nodes_in("excluded")).any():
                yield _without_a_zone(disk, ring, nodes)
    for name, (nodes, notch) in notched.items():
        if notch.feature == "holes" and name not in matched and keys.part.kind != "forged_rotor":
            yield from _without_a_ring(model, name, nodes, notch)


def _on_the_ring(model: Model, disk: Disk, ring: part_keys.Holes) -> Mask:
    """The nodes of the hole's width; on a coarse mesh, the nearest ones."""
    gaps = np.where(model.mesh.nodes_of(disk.elements), np.abs(model.radius - ring.radius), np.inf)
    near: Mask = gaps <= max(ring.diameter / 2, 1.01 * gaps.min())
    return near


def _without_a_zone(disk: Disk, ring: part_keys.Holes, nodes: Mask) -> Raised:
    pitch = 2 * np.pi * ring.radius / ring.count
    lines = (
        f'kind = "concentrator", r = ["{ring.radius - ring.diameter / 2:.6g} mm", '
        f'"{ring.radius + ring.diameter / 2:.6g} mm"], concentration = {{ feature = "holes", '
        f'diameter = "{ring.diameter:.6g} mm", pitch = "{pitch:.6g} mm" }}'
    )
    doubt = Doubt(
        "holes",
        say(
            "{key}.holes: the holes at r = {radius:.6g} mm weaken the disk for burst, but no zone "
            "gives the stress at their edges to fatigue and crack growth.",
            key=disk.key,
            radius=ring.radius,
        ),
        say("Add a zone with {lines}.", lines=lines),
        subject=disk.name,
    )
    notch = part_keys.Concentration.model_construct(
        feature="holes", diameter=ring.diameter, pitch=pitch
    )
    name = f"{disk.key}.holes, r = {ring.radius:.6g}"
    return doubt, Reading(say("With such a zone"), partial(_with_zone, name, nodes, notch))


def _with_zone(name: str, nodes: Mask, notch: part_keys.Concentration, model: Model) -> Model:
    own = part_keys.Zone.model_construct(kind="concentrator", concentration=notch)
    keys = model.case.keys.model_copy(update={"zones": {**model.case.keys.zones, name: own}})
    others = (replace(z, nodes=z.nodes & ~nodes) if z.kind == "body" else z for z in model.zones)
    zones = (*(zone for zone in others if zone.nodes.any()), Zone(name, "concentrator", nodes))
    return replace(model, case=replace(model.case, keys=keys), zones=zones)


def _without_a_ring(
    model: Model, name: str, nodes: Mask, notch: part_keys.Concentration
) -> Iterator[Raised]:
    disks = [d for d in model.disks if d.key and (model.mesh.nodes_of(d.elements) & nodes).any()]
    if not disks or notch.pitch is None or notch.diameter is None:
        return
    radius = float(model.radius[nodes].min() + model.radius[nodes].max()) / 2
    count = max(round(2 * np.pi * radius / notch.pitch), 1)
    ring = part_keys.Holes.model_construct(count=count, diameter=notch.diameter, radius=radius)
    doubt = Doubt(
        "holes",
        say("zones.{zone}: it has holes, of which the burst check is not told.", zone=name),
        say(
            'Add to [{key}]: holes = {{ count = {count}, diameter = "{diameter:.6g} mm", radius = '
            '"{radius:.6g} mm" }}.',
            key=disks[0].key,
            count=count,
            diameter=notch.diameter,
            radius=radius,
        ),
        subject=name,
    )
    yield doubt, Reading(say("With those holes"), partial(_with_ring, disks[0], ring))


def _with_ring(disk: Disk, ring: part_keys.Holes, model: Model) -> Model:
    keys, rim = model.case.keys, model.rim_of(disk)
    assert rim is not None
    holed = rim.model_copy(update={"holes": [*rim.holes, ring]})
    name = disk.key.removeprefix("disks.")
    update = {"part": holed} if disk.key == "part" else {"disks": {**keys.disks, name: holed}}
    return replace(model, case=replace(model.case, keys=keys.model_copy(update=update)))
