"""Sizes the interference of each fit, and proves that the joints stay tight."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from trials import calculix, deck
from trials.mesh import Mesh
from trials.outline import Array
from trials.rotor import Duty, Joint, Rotor, State

# A flat joint starts just closed, or the disks between two of them would float.
TOUCH = 1e-3
# The mean pressure of a tight joint, over the hoop stress there.
TIGHT = 0.035


def _mean(mesh: Mesh, joint: Joint, body: str, values: Array) -> float:
    nodes = np.flatnonzero(joint.nodes(mesh, body))
    along = mesh.points[nodes, 1 - joint.direction]
    order = np.argsort(along)
    return float(np.trapezoid(values[nodes[order]], along[order]) / np.ptp(along))


def openings(folder: Path, rotor: Rotor, duty: Duty) -> dict[Joint, float]:
    """How far each fit would open at the trip speed, if its parts were free."""
    mesh = rotor.mesh(2.0, True)
    states = [State(duty.trip_rpm), State(duty.trip_rpm, warm=True)]
    text = deck.model(rotor, mesh, {}) + deck.elastic_steps(rotor, mesh, duty, states)
    moves = calculix.solve(folder / "free", text, len(mesh.points))["DISP"]

    def gap(joint: Joint, move: Array) -> float:
        normal = move[:, joint.direction]
        return _mean(mesh, joint, joint.upper, normal) - _mean(mesh, joint, joint.lower, normal)

    # One nut takes up the slack of every flat joint in the stack.
    flat = [joint for joint in rotor.joints if joint.direction == 1]
    found = {}
    for joint in (each for each in rotor.joints if each.grip is not None):
        chain = flat if joint in flat else [joint]
        found[joint] = max(0.0, *(sum(gap(each, move) for each in chain) for move in moves))
    return found


def interferences(rotor: Rotor, opened: dict[Joint, float], factor: float) -> dict[Joint, float]:
    """Of every joint. `factor` multiplies the grip that is left at the trip speed."""
    loose = TOUCH if rotor.has_fit else 0.0
    return {
        joint: loose if joint.grip is None else opened[joint] + factor * joint.grip
        for joint in rotor.joints
    }


def are_tight(rotor: Rotor, mesh: Mesh, stresses: Sequence[Array]) -> bool:
    for joint in rotor.joints:
        for stress in stresses:
            sides = joint.upper, joint.lower
            pressure = np.mean([-_mean(mesh, joint, b, stress[:, joint.direction]) for b in sides])
            hoop = max(abs(_mean(mesh, joint, body, stress[:, 2])) for body in sides)
            if pressure < max(TIGHT * hoop, 2.0):
                return False
    return True
