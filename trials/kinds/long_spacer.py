"""Two disks joined near their rims by a long spacer, which gives way before they burst."""

from numpy.random import Generator

from trials.meshing import Face
from trials.outline import polygon
from trials.profiles import closed, random_profile, section_mesher
from trials.rotor import Disk, Rotor


def build(random: Generator, _fails_in_burst: bool) -> Rotor:
    radius = random.uniform(220, 400)
    half, inner = radius * random.uniform(0.45, 0.6), radius * random.uniform(0.925, 0.935)
    outer, fillet = inner + radius * random.uniform(0.02, 0.026), 0.02 * radius
    faces, disks = [], []
    for number in range(2):
        profile = random_profile(random, radius)
        web, shoulder, tip = profile.rim()
        spacer = [
            (inner, profile.rim_width, 0.7 * fillet),
            (inner, half),
            (outer, half),
            (outer, profile.rim_width, fillet),
        ]
        sides = [*profile.hub(), web, shoulder, tip], [*profile.hub(), web, shoulder, *spacer, tip]
        name, corners = f"STAGE{number + 1}", closed(*sides[:: 1 - 2 * number], z=2 * half * number)
        faces.append(Face(name, corners, "ROTOR"))
        disks.append(Disk(name, polygon(corners), random.uniform(0.1, 0.2)))
    return Rotor(
        mesh=section_mesher(faces, 0.025 * radius),
        disks=disks,
        mean_stress=random.uniform(200, 260),
        part_kind="eb_welded_rotor",
    )
