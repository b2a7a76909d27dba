"""A sector of a slotted disk, with a separate blade that bears on the flanks of its dovetail."""

import numpy as np
from numpy.random import Generator

from trials.meshing import Face
from trials.outline import Array, Corner, distance_to_segment, edges
from trials.profiles import polar, random_profile, sector_mesher, sector_side
from trials.rotor import Disk, Joint, Rotor


def build(random: Generator, _fails_in_burst: bool) -> Rotor:
    radius, sectors = random.uniform(180, 320), int(random.integers(34, 48))
    profile = random_profile(random, radius)
    angle = np.pi / sectors
    # The slot is drawn in half pitches, with depths from the rim.
    unit = radius * angle

    def at(depth: float, width: float, *fillet: float) -> Corner:
        return radius - depth * unit, width * unit, *(each * unit for each in fillet)

    neck = random.uniform(0.28, 0.32)
    flank = at(0.36, neck + 0.06), at(0.56, neck + 0.2)
    floor = 1.15
    slot = [
        polar(radius, neck * angle),
        at(0.275, neck),
        *flank,
        at(0.76, neck + 0.34, 0.2),
        at(floor, neck + 0.1, 0.4),
        at(floor, 0.0),
    ]
    disk = [*sector_side(profile.bore, radius, angle), *slot]
    tip, aerofoil = radius * random.uniform(1.17, 1.23), neck - 0.08
    blade = [
        at(0.85, 0.0),
        at(0.85, neck + 0.05),
        *flank[::-1],
        at(0.16, aerofoil, 0.4),
        (tip, 0.45 * aerofoil * unit),
        (tip, 0.0),
    ]
    walls = edges(disk)[-len(slot) - 2 : -1]

    def slot_distance(points: Array) -> Array:
        plan = np.column_stack([points[:, 0], abs(points[:, 1])])
        chords = [np.vstack([wall.points(4), wall.end]) for wall in walls]
        distances = [distance_to_segment(plan, *c[i : i + 2]) for c in chords for i in range(4)]
        return np.min(distances, axis=0) / (2 * (neck + 0.25) * unit)

    return Rotor(
        mesh=sector_mesher([Face("DISK", disk), Face("BLADE", blade)], 0.045 * radius, profile),
        disks=[Disk("DISK", profile.smooth_section(at(floor, 0.0)[0]))],
        mean_stress=random.uniform(270, 340),
        sectors=sectors,
        attached="BLADE",
        joints=[Joint("DISK", "BLADE", *flank)],
        slot_distance=slot_distance,
    )
