"""Wheels that stand out from a solid or a bored shaft, with steam pressing on the surface."""

from numpy.random import Generator

from trials.meshing import Face
from trials.outline import polygon
from trials.profiles import closed, section_mesher
from trials.rotor import Disk, Rotor


def build(random: Generator, fails_in_burst: bool) -> Rotor:
    radius = random.uniform(330, 480)

    def share(low: float, high: float) -> float:
        return radius * random.uniform(low, high)

    count, pitch, shaft = int(random.integers(2, 5)), share(0.32, 0.38), share(0.42, 0.5)
    bore = share(0.09, 0.13) if random.random() < 0.5 else 0.0
    faces, disks = [], []
    for stage in range(count):
        web, rim = share(0.032, 0.04), share(0.055, 0.065)
        side = [
            (bore, pitch / 2),
            (shaft, pitch / 2),
            (shaft, web * random.uniform(1.3, 1.6), share(0.06, 0.08)),
            (share(0.78, 0.81), web, 0.08 * radius),
            (0.88 * radius, rim),
            (share(0.95, 1.0), rim),
        ]
        name, corners = f"WHEEL{stage + 1}", closed(side, z=stage * pitch)
        faces.append(Face(name, corners, "ROTOR"))
        disks.append(Disk(name, polygon(corners), random.uniform(0.3, 0.65)))
    # A forged rotor has no burst check, so one that is to fail in burst is welded.
    welds = [(stage + 0.5) * pitch for stage in range(count - 1) if fails_in_burst]
    return Rotor(
        mesh=section_mesher(faces, 0.04 * radius),
        disks=disks,
        mean_stress=random.uniform(200, 240),
        part_kind="welded_rotor" if fails_in_burst else "forged_rotor",
        welds=[(z - 0.02 * radius, z + 0.02 * radius) for z in welds],
        pressure=random.uniform(6, 20),
    )
