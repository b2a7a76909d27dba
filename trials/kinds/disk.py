"""A profiled disk, with a cylindrical arm on one face of its web or on both."""

from collections.abc import Callable
from dataclasses import replace

from numpy.random import Generator

from trials.mesh import Mesh
from trials.meshing import Face, plane_mesh
from trials.outline import Corner, inward_bends, polygon
from trials.profiles import closed, random_profile, section_mesher
from trials.rotor import Disk, Rotor

SIZE = 0.022


def build(random: Generator, _fails_in_burst: bool) -> Rotor:
    radius, corners = _outline(random, (0.025, 0.035))
    return _rotor(random, corners, section_mesher([Face("DISK", corners)], SIZE * radius))


def notched(random: Generator) -> Rotor:
    """Return a disk whose arm fillets are tight enough to govern its yield margin."""
    radius, corners = _outline(random, (0.005, 0.009))

    def mesh(scale: float, _half: bool) -> Mesh:
        # A finer mesh is refined mostly at the fillets, which keeps it cheap.
        return plane_mesh([Face("DISK", corners)], SIZE * radius, scale, min(scale, 1) ** 3)

    places, radii = inward_bends(polygon(corners))
    tight = places[radii < SIZE * radius, 0]
    span = tight.min() - 0.002 * radius, tight.max() + 0.002 * radius
    return replace(_rotor(random, corners, mesh), notch_span=span)


def _rotor(random: Generator, corners: list[Corner], mesh: Callable[[float, bool], Mesh]) -> Rotor:
    disk = Disk("DISK", polygon(corners), random.uniform(0.25, 0.6))
    return Rotor(mesh, [disk], mean_stress=random.uniform(270, 350))


def _outline(random: Generator, fillets: tuple[float, float]) -> tuple[float, list[Corner]]:
    radius = random.uniform(200, 620)
    profile = random_profile(random, radius, radius * random.uniform(0.15, 0.2))

    def arm() -> list[Corner]:
        inner = radius * random.uniform(0.58, 0.66)
        outer = inner + radius * random.uniform(0.022, 0.032)
        end, fillet = radius * random.uniform(0.12, 0.19), radius * random.uniform(*fillets)
        return [
            (inner, profile.web_width(inner), fillet),
            (inner, end),
            (outer, end),
            (outer, profile.web_width(outer), fillet),
        ]

    front = [*profile.hub(), *arm(), *profile.rim()]
    back = [*profile.hub(), *(arm() if random.random() < 0.7 else []), *profile.rim()]
    return radius, closed(front, back)
