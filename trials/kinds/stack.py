"""Disks that centre each other by spigots, and are clamped by a hollow tie bolt."""

from dataclasses import replace

from numpy.random import Generator

from trials.meshing import Face
from trials.outline import Corner, polygon
from trials.profiles import closed, random_profile, section_mesher
from trials.rotor import Disk, Joint, Rotor


def build(random: Generator, _fails_in_burst: bool) -> Rotor:
    radius = random.uniform(220, 380)
    count, half = int(random.integers(2, 4)), radius * random.uniform(0.19, 0.22)
    bore, inner = 0.2 * radius, radius * random.uniform(0.27, 0.29)
    spigot, outer = inner + 0.025 * radius, inner + 0.055 * radius
    depth, fillet = 0.025 * radius, 0.03 * radius
    # A spigot stops short of the floor of its recess, so that only the outer faces are clamped.
    plain = [(inner, half), (outer, half)]
    nose = [(inner, half + depth), (spigot, half + depth), (spigot, half), (outer, half)]
    floor = half - 1.3 * depth
    recess = [
        (inner, floor),
        (spigot, floor),
        (spigot, half - depth),
        (spigot, half),
        (outer, half),
    ]

    faces, disks, joints = [], [], []
    for index, blade_share in enumerate(random.permutation([0.25, 0.4, 0.55])[:count]):
        profile = replace(
            random_profile(random, radius * random.uniform(0.95, 1.0), bore),
            hub_width=radius * random.uniform(0.08, 0.1),
            web_foot=radius * random.uniform(0.52, 0.56),
        )
        foot, _, web = profile.hub()
        hub = [foot, (inner, profile.hub_width, fillet)]
        beyond = [(outer, profile.hub_width, fillet), web, *profile.rim()]
        front: list[Corner] = recess if index else plain
        back: list[Corner] = nose if index < count - 1 else plain
        name, z = f"DISK{index + 1}", 2 * half * index
        corners = closed([*hub, *front, *beyond], [*hub, *back, *beyond], z)
        faces.append(Face(name, corners))
        disks.append(Disk(name, polygon(corners), float(blade_share)))
        if index:
            pair, face = (name, disks[-2].name), z - half
            joints.append(Joint(*pair, (spigot, face), (outer, face)))
            joints.append(Joint(*pair, (spigot, face), (spigot, face + depth), 6e-4 * spigot))

    length = 2 * half * count
    reach, head, shank = length / 2, 0.1 * radius, 0.17 * radius
    relief = reach + 0.02 * radius
    side = [
        (0.145 * radius, reach + head),
        (outer, reach + head),
        (outer, reach),
        (inner, reach),
        (inner - 0.03 * radius, relief),
        (shank, relief, 0.04 * radius),
    ]
    middle = reach - half
    bolt = [(r, middle - z, *f) for r, z, *f in side] + [(r, middle + z, *f) for r, z, *f in side][
        ::-1
    ]
    faces.append(Face("BOLT", bolt))
    first, last = -half, length - half
    joints.append(Joint(disks[0].name, "BOLT", (inner, first), (outer, first)))
    joints.append(Joint("BOLT", disks[-1].name, (inner, last), (outer, last), 6e-4 * length))
    return Rotor(
        mesh=section_mesher(faces, 0.055 * radius),
        disks=disks,
        mean_stress=random.uniform(270, 340),
        shaft="BOLT",
        joints=joints,
    )
