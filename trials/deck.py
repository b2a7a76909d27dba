"""Writes CalculiX decks."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from trials import steel
from trials.mesh import Mesh
from trials.outline import Array
from trials.rotor import Duty, Joint, Rotor, State, spin_squared

ELEMENT_TYPES = {6: "CAX6", 8: "CAX8R", 15: "C3D15", 20: "C3D20R"}
CONTACT_STIFFNESS = 2e5
# Heat transfer coefficients at the axis and at the rim, in mW/(mm² K).
FILM = (0.15, 0.6)
OUTPUT = "*NODE FILE{0}, FREQUENCY=999\nU, NT\n*EL FILE{0}, FREQUENCY=999\nS, NOE"


def _rows(numbers: Sequence[int]) -> str:
    return ",\n".join(
        ", ".join(map(str, numbers[at : at + 11])) for at in range(0, len(numbers), 11)
    )


def _mesh_cards(mesh: Mesh, interferences: Mapping[Joint, float]) -> Iterator[str]:
    # A fit is meshed as it is machined: the lower part overlaps the upper one.
    points = mesh.points.copy()
    for joint, interference in interferences.items():
        points[joint.nodes(mesh, joint.lower), joint.direction] += interference
    yield "*NODE, NSET=NALL"
    for number, point in enumerate(points, 1):
        yield f"{number}, " + ", ".join(f"{value:.8f}" for value in point)
    numbered = list(enumerate(mesh.elements, 1))
    for count in sorted({len(element.nodes) for element in mesh.elements}):
        yield f"*ELEMENT, TYPE={ELEMENT_TYPES[count]}, ELSET=EALL"
        for number, element in numbered:
            if len(element.nodes) == count:
                yield _rows([number, *(node + 1 for node in element.nodes)])
    for part in mesh.parts:
        yield f"*ELSET, ELSET={part}"
        yield _rows([number for number, element in numbered if element.part == part])


def _material_cards(strength: float | None) -> Iterator[str]:
    yield f"*MATERIAL, NAME=STEEL\n*ELASTIC\n{steel.MODULUS}, {steel.POISSON_RATIO}"
    yield f"*DENSITY\n{steel.DENSITY}"
    if strength is None:
        yield f"*EXPANSION, ZERO={steel.ROOM_TEMPERATURE}\n{steel.EXPANSION}"
        yield f"*CONDUCTIVITY\n{steel.CONDUCTIVITY}\n*SPECIFIC HEAT\n{steel.SPECIFIC_HEAT}"
    else:
        yield f"*PLASTIC\n{strength:.4f}, 0.\n{strength:.4f}, 10."
    yield "*SOLID SECTION, ELSET=EALL, MATERIAL=STEEL"
    yield f"*INITIAL CONDITIONS, TYPE=TEMPERATURE\nNALL, {steel.ROOM_TEMPERATURE}"


def _equation(terms: Sequence[tuple[int, int, float]]) -> str:
    written = "\n".join(f"{node + 1}, {axis}, {factor:.9f}" for node, axis, factor in terms)
    return f"*EQUATION\n{len(terms)}\n{written}"


def _support_cards(rotor: Rotor, mesh: Mesh, joints: Sequence[Joint]) -> Iterator[str]:
    """One axial support for each body that no flat joint holds, so that none bears a load."""
    flat = [joint for joint in joints if not mesh.is_solid and joint.direction == 1]
    clamped = {body for joint in flat for body in (joint.upper, joint.lower)} - {rotor.shaft}
    in_joint = np.zeros(len(mesh.points), dtype=bool)
    for joint in joints:
        in_joint |= joint.nodes(mesh, joint.upper) | joint.nodes(mesh, joint.lower)
    yield "*BOUNDARY"
    for body in (each for each in mesh.bodies if each not in clamped):
        nodes = np.flatnonzero(mesh.nodes_of(body) & ~in_joint)
        places = mesh.meridional[nodes]
        middle = (places.min(axis=0) + places.max(axis=0)) / 2
        axial = 3 if mesh.is_solid else 2
        yield f"{nodes[np.argmin(abs(places - middle) @ [0.01, 1])] + 1}, {axial}, {axial}"
    if mesh.is_solid:
        # Every sector is symmetric, so its middle and its sides stay in their planes.
        angle = np.arctan2(mesh.points[:, 1], mesh.points[:, 0])
        yield from (f"{node + 1}, 2, 2" for node in np.flatnonzero(abs(angle) < 1e-7))
        for node in np.flatnonzero(abs(abs(angle) - np.pi / rotor.sectors) < 1e-7):
            yield _equation([(node, 2, np.cos(angle[node])), (node, 1, -np.sin(angle[node]))])


def _contact_cards(mesh: Mesh, joints: Sequence[Joint]) -> Iterator[str]:
    if joints:
        yield "*SURFACE INTERACTION, NAME=SMOOTH"
        yield f"*SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=LINEAR\n{CONTACT_STIFFNESS}"
    for number, joint in enumerate(joints, 1):
        slave, master = f"UPPER{number}", f"LOWER{number}"
        for name, body in ((slave, joint.upper), (master, joint.lower)):
            yield f"*SURFACE, NAME={name}"
            yield from (f"{each}, S{side}" for each, side in mesh.surface(joint.nodes(mesh, body)))
        yield f"*CONTACT PAIR, INTERACTION=SMOOTH, TYPE=SURFACE TO SURFACE\n{slave}, {master}"


def _sliding_cards(mesh: Mesh, joint: Joint) -> Iterator[str]:
    """Ties the matching nodes of a flank along its normal: closed contact, with no iteration."""
    along = np.subtract(joint.end, joint.start)
    normal = np.array([along[1], -along[0]]) / np.linalg.norm(along)
    mates = np.flatnonzero(joint.nodes(mesh, joint.upper))
    for node in np.flatnonzero(joint.nodes(mesh, joint.lower)):
        distance = np.linalg.norm(mesh.points[mates] - mesh.points[node], axis=1)
        if distance.min() > 1e-4:
            raise RuntimeError(f"the meshes of {joint.upper} and {joint.lower} do not match")
        mate = mates[np.argmin(distance)]
        x, y = normal * [1, np.sign(mesh.points[node, 1])]
        yield _equation([(node, 1, x), (node, 2, y), (mate, 1, -x), (mate, 2, -y)])


def _leaning_cards(mesh: Mesh, joint: Joint) -> Iterator[str]:
    """Makes the faces of a section's joint move alike on average, which is an even pressure."""
    terms = []
    for body, sign in ((joint.lower, 1), (joint.upper, -1)):
        nodes = np.flatnonzero(joint.nodes(mesh, body))
        nodes = nodes[np.argsort(mesh.points[nodes, 1 - joint.direction])]
        weights = np.zeros(len(nodes))
        for edge, length in enumerate(np.diff(mesh.points[nodes[::2], 1 - joint.direction])):
            weights[2 * edge : 2 * edge + 3] += sign * length * np.array([1, 4, 1]) / 6
        terms += [(n, joint.direction + 1, w) for n, w in zip(nodes, weights, strict=True)]
    yield _equation(terms)


def model(
    rotor: Rotor,
    mesh: Mesh,
    interferences: Mapping[Joint, float],
    *,
    closed: bool = False,
    strength: float | None = None,
) -> str:
    """All before the steps. A strength makes it plastic.

    Only the joints in `interferences` act: by contact, or by equations if they are `closed`.
    """
    cards = [*_mesh_cards(mesh, interferences), *_material_cards(strength)]
    cards += _support_cards(rotor, mesh, list(interferences))
    if closed:
        tie = _sliding_cards if mesh.is_solid else _leaning_cards
        cards += [card for joint in interferences for card in tie(mesh, joint)]
    else:
        cards += _contact_cards(mesh, list(interferences))
    return "\n".join(cards) + "\n"


def loads(rotor: Rotor, mesh: Mesh, duty: Duty, state: State) -> str:
    radius = mesh.meridional[:, 0]
    pressures: dict[tuple[int, int], float] = defaultdict(float)
    for disk, load in zip(rotor.disks, duty.blade_loads, strict=True):
        if load:
            area = 2 * np.pi * disk.rim_radius * np.ptp(disk.rim_z)
            on_rim = abs(radius - disk.rim_radius) < 1e-6
            for face in mesh.surface(mesh.nodes_of(disk.name) & on_rim):
                pressures[face] -= load * (state.rpm / duty.rpm) ** 2 / area
    if rotor.pressure:
        bore = set(mesh.surface(radius < radius.min() + 1e-6))
        for face in sorted(set(mesh.surface(radius >= 0)) - bore):
            pressures[face] += rotor.pressure * state.pressure
    axis = "0., 0., 1." if mesh.is_solid else "0., 1., 0."
    cards = ["*DLOAD", f"EALL, CENTRIF, {spin_squared(state.rpm):.4f}, 0., 0., 0., {axis}"]
    cards += [f"{each}, P{side}, {value:.6f}" for (each, side), value in pressures.items()]
    return "\n".join(cards)


def temperatures(rotor: Rotor, mesh: Mesh, duty: Duty, state: State) -> Array:
    share = mesh.meridional[:, 0] / rotor.radius
    warm = duty.centre_temperature + duty.rise_to_rim * share**2
    return np.where(state.warm, warm, steel.ROOM_TEMPERATURE)


def elastic_step(
    rotor: Rotor, mesh: Mesh, duty: Duty, state: State, temperature: Array, seconds: float = 1.0
) -> str:
    cards = ["*STEP", f"*STATIC\n{seconds}, {seconds}, 1e-3, {seconds}"]
    cards += [loads(rotor, mesh, duty, state), "*TEMPERATURE"]
    if np.ptp(temperature):
        cards += [f"{number}, {value:.4f}" for number, value in enumerate(temperature, 1)]
    else:
        cards.append(f"NALL, {temperature[0]}")
    cards += [OUTPUT.format("" if mesh.is_solid else ", OUTPUT=2D"), "*END STEP"]
    return "\n".join(cards) + "\n"


def elastic_steps(rotor: Rotor, mesh: Mesh, duty: Duty, states: Sequence[State]) -> str:
    return "".join(
        elastic_step(rotor, mesh, duty, state, temperatures(rotor, mesh, duty, state))
        for state in states
    )


def heat_step(rotor: Rotor, mesh: Mesh, gas: Duty, heat: float, seconds: float) -> str:
    """Return a step in which the gas round a section has `heat` times its steady rise."""
    cards = ["*STEP", f"*HEAT TRANSFER, DIRECT\n{seconds / 2}, {seconds}", "*FILM"]
    for element, side in mesh.surface(np.ones(len(mesh.points), dtype=bool)):
        share = mesh.points[list(mesh.elements[element - 1].nodes), 0].mean() / rotor.radius
        rise = gas.centre_temperature + gas.rise_to_rim * share**2 - steel.ROOM_TEMPERATURE
        sink, film = steel.ROOM_TEMPERATURE + heat * rise, np.interp(share**2, (0, 1), FILM)
        cards.append(f"{element}, F{side}, {sink:.3f}, {film:.4f}")
    return "\n".join([*cards, "*NODE FILE, OUTPUT=2D, FREQUENCY=999\nNT", "*END STEP"]) + "\n"
