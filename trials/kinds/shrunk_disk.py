"""A disk that is shrunk on the raised seat of a hollow shaft."""

from numpy.random import Generator

from trials.meshing import Face
from trials.outline import polygon
from trials.profiles import closed, random_profile, section_mesher
from trials.rotor import Disk, Joint, Rotor


def build(random: Generator, _fails_in_burst: bool) -> Rotor:
    radius = random.uniform(220, 480)
    profile = random_profile(random, radius, radius * random.uniform(0.22, 0.28))
    corners = closed([*profile.hub(), *profile.rim()])
    seat, width = profile.bore, profile.hub_width
    bore, end = seat * random.uniform(0.3, 0.45), width * random.uniform(1.8, 2.3)
    # The seat is as long as the hub, so that no edge digs in.
    journal = 0.82 * seat
    shaft = closed([(bore, end), (journal, end), (journal, width, 0.12 * seat), (seat, width)])
    grip = seat * random.uniform(2.5e-4, 3.5e-4)
    return Rotor(
        mesh=section_mesher([Face("DISK", corners), Face("SHAFT", shaft)], 0.027 * radius),
        disks=[Disk("DISK", polygon(corners), random.uniform(0.25, 0.55))],
        mean_stress=random.uniform(230, 290),
        shaft="SHAFT",
        joints=[Joint("DISK", "SHAFT", (seat, -width), (seat, width), grip)],
    )
