"""A disk with a cover plate, which grows more than the rim and so leans on it under a hook."""

from numpy.random import Generator

from trials.meshing import Face
from trials.outline import polygon
from trials.profiles import closed, random_profile, section_mesher
from trials.rotor import Disk, Joint, Rotor


def build(random: Generator, _fails_in_burst: bool) -> Rotor:
    radius = random.uniform(220, 450)
    profile = random_profile(random, radius)
    hook, fillet = radius * random.uniform(0.925, 0.935), 0.018 * radius
    near = profile.rim_width + 1.3 * fillet
    far = near + radius * random.uniform(0.018, 0.024)
    hook_top = hook + 0.035 * radius
    web, shoulder, tip = profile.rim()
    hooked = [
        web,
        shoulder,
        (hook, profile.rim_width, fillet),
        (hook, near),
        (hook, far),
        (hook_top, far),
        (hook_top, profile.rim_width, fillet),
        tip,
    ]
    corners = closed([*profile.hub(), *profile.rim()], [*profile.hub(), *hooked])
    bore = radius * random.uniform(0.68, 0.76)
    plate = [(bore, near), (hook, near), (hook, far), (bore, far)]
    return Rotor(
        mesh=section_mesher([Face("DISK", corners), Face("PLATE", plate)], 0.02 * radius),
        disks=[Disk("DISK", polygon(corners), random.uniform(0.2, 0.4))],
        mean_stress=random.uniform(270, 350),
        attached="PLATE",
        attached_kind="plate",
        joints=[Joint("DISK", "PLATE", (hook, near), (hook, far))],
    )
