"""A drum that widens along the axis. Its stages differ in size, and each spacer rises beyond the
rim before it."""

from numpy.random import Generator

from trials.meshing import Face
from trials.outline import Corner, polygon
from trials.profiles import closed, section_mesher
from trials.rotor import Disk, Rotor


def build(random: Generator, _fails_in_burst: bool) -> Rotor:
    radius = random.uniform(240, 400)

    def share(low: float, high: float) -> float:
        return radius * random.uniform(low, high)

    count, pitch = int(random.integers(2, 4)), share(0.27, 0.3)
    slope, wall = random.uniform(0.28, 0.36), share(0.024, 0.03)
    faces, disks = [], []
    for stage, blade_share in enumerate(random.permutation([0.15, 0.25, 0.35])[:count]):
        inner = 0.92 * radius - slope * pitch * (count - 1 - stage)
        size = 0.55 + 0.45 * stage / (count - 1)
        bore = inner - size * share(0.58, 0.64)
        hub, web, rim = size * share(0.085, 0.1), size * share(0.024, 0.03), share(0.04, 0.045)
        tip = inner + wall + slope * rim + share(0.025, 0.03)
        disk = [
            (bore, hub),
            (bore + size * share(0.11, 0.14), hub),
            (bore + size * share(0.27, 0.32), 1.3 * web, 0.1 * radius),
        ]
        sides: list[list[Corner]] = []
        for way, has_neighbour in ((-1, stage > 0), (1, stage < count - 1)):
            # An end stage has only a stub, and no cone that hangs free.
            end = pitch / 2 if has_neighbour else rim + 0.03 * radius
            spacer = [
                (inner + way * slope * web, web, 0.03 * radius),
                (inner + way * slope * end, end),
                (inner + wall + way * slope * end, end),
                (inner + wall + way * slope * rim, rim, 0.012 * radius),
            ]
            sides.append([*disk, *spacer, (tip, rim)])
        name, corners = f"STAGE{stage + 1}", closed(*sides, z=stage * pitch)
        faces.append(Face(name, corners, "DRUM"))
        rim_z = stage * pitch - rim, stage * pitch + rim
        disks.append(Disk(name, polygon(corners), float(blade_share), rim=(tip, rim_z)))
    return Rotor(
        mesh=section_mesher(faces, 0.025 * radius),
        disks=disks,
        mean_stress=random.uniform(280, 360),
        part_kind="eb_welded_rotor",
    )
