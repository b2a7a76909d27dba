"""A sector of a disk with one integral blade, which has fillets at its root."""

import numpy as np
from numpy.random import Generator

from trials.meshing import Face
from trials.profiles import polar, random_profile, sector_mesher, sector_side
from trials.rotor import Disk, Rotor


def build(random: Generator, _fails_in_burst: bool) -> Rotor:
    radius, sectors = random.uniform(160, 300), int(random.integers(28, 46))
    profile = random_profile(random, radius)
    angle = np.pi / sectors
    root, fillet = radius * random.uniform(0.014, 0.02), radius * random.uniform(0.02, 0.026)
    neck, tip = radius + 1.6 * fillet, radius * random.uniform(1.2, 1.28)
    disk = [
        (neck, 0.0),
        *sector_side(profile.bore, radius, angle),
        (*polar(radius, root / radius), fillet),
        (neck, root),
    ]
    blade = [(neck, 0.0), (neck, root), (tip, 0.5 * root), (tip, 0.0)]
    faces = [Face("DISK", disk, "BLISK"), Face("BLADE", blade, "BLISK")]
    return Rotor(
        mesh=sector_mesher(faces, 0.04 * radius, profile),
        disks=[Disk("DISK", profile.smooth_section(radius))],
        mean_stress=random.uniform(270, 350),
        sectors=sectors,
        attached="BLADE",
    )
