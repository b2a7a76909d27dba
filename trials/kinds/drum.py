"""A welded drum, whose stages hang inward from their spacers and have unequal blade loads."""

from numpy.random import Generator

from trials.meshing import Face
from trials.outline import polygon
from trials.profiles import closed, section_mesher
from trials.rotor import Disk, Rotor


def build(random: Generator, _fails_in_burst: bool) -> Rotor:
    radius = random.uniform(220, 420)

    def share(low: float, high: float) -> float:
        return radius * random.uniform(low, high)

    count, pitch = int(random.integers(2, 6)), share(0.24, 0.28)
    inner = share(0.85, 0.88)
    outer = inner + share(0.022, 0.03)
    faces, disks = [], []
    for stage, blade_share in enumerate(random.permutation([0.15, 0.22, 0.3, 0.38, 0.46])[:count]):
        bore, hub, web, rim = (
            share(0.24, 0.32),
            share(0.08, 0.1),
            share(0.02, 0.026),
            share(0.04, 0.05),
        )
        tip = share(0.97, 1.0)
        side = [
            (bore, hub),
            (bore + share(0.11, 0.15), hub),
            (bore + share(0.27, 0.32), 1.3 * web, 0.12 * radius),
            (inner, web, 0.05 * radius),
            (inner, pitch / 2),
            (outer, pitch / 2),
            (outer, rim, 0.03 * radius),
            (tip, rim),
        ]
        name, corners = f"STAGE{stage + 1}", closed(side, z=stage * pitch)
        faces.append(Face(name, corners, "DRUM"))
        disks.append(Disk(name, polygon(corners), float(blade_share)))
    welds = [(stage + 0.5) * pitch for stage in range(count - 1)]
    return Rotor(
        mesh=section_mesher(faces, 0.03 * radius),
        disks=disks,
        mean_stress=random.uniform(280, 360),
        part_kind="eb_welded_rotor",
        welds=[(z - 0.02 * radius, z + 0.02 * radius) for z in welds],
    )
