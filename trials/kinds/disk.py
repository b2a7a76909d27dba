"""A profiled disk, with a cylindrical arm on one face of its web or on both."""

from numpy.random import Generator

from trials.meshing import Face
from trials.outline import Corner, polygon
from trials.profiles import closed, random_profile, section_mesher
from trials.rotor import Disk, Rotor


def build(random: Generator, _fails_in_burst: bool) -> Rotor:
    radius = random.uniform(200, 620)
    profile = random_profile(random, radius, radius * random.uniform(0.15, 0.2))

    def arm() -> list[Corner]:
        inner = radius * random.uniform(0.58, 0.66)
        outer = inner + radius * random.uniform(0.022, 0.032)
        end, fillet = radius * random.uniform(0.12, 0.19), radius * random.uniform(0.025, 0.035)
        return [
            (inner, profile.web_width(inner), fillet),
            (inner, end),
            (outer, end),
            (outer, profile.web_width(outer), fillet),
        ]

    front = [*profile.hub(), *arm(), *profile.rim()]
    back = [*profile.hub(), *(arm() if random.random() < 0.7 else []), *profile.rim()]
    corners = closed(front, back)
    return Rotor(
        mesh=section_mesher([Face("DISK", corners)], 0.022 * radius),
        disks=[Disk("DISK", polygon(corners), random.uniform(0.25, 0.6))],
        mean_stress=random.uniform(270, 350),
    )
