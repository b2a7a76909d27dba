"""Solves a rotor: the result files that gtpost is given, and the truth that it is held to."""

import time
import zlib
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from trials import calculix, cells, deck, fits, hand, kinds, local_strength, plastic, truth
from trials.histories import history, mission, transient
from trials.loadings import fails_in_burst
from trials.mesh import Mesh
from trials.outline import Array
from trials.rotor import Duty, Joint, Rotor, State, spin_squared

FINE_SCALE, FINE_SCALE_AT_NOTCH = 0.65, 0.52
GRIP_FACTORS = (1.0, 1.6, 2.5, 4.0)
HISTORIES = {"transient": transient.solve, "mission": mission.solve}


def solved(kind: str, seed: int, folder: Path) -> truth.Truth:
    """The truth that the folder holds, after solving the rotor if it holds none."""
    if kept := truth.load(folder):
        return kept
    folder.mkdir(parents=True, exist_ok=True)
    found = _solve(kind, seed, folder)
    truth.save(folder, found)
    return found


def _meshed_load(rotor: Rotor, mesh: Mesh) -> float:
    """The pull at 1 rad/s of the metal in the mesh that has no hoop strength."""
    if mesh.is_solid:
        whole = rotor.sectors * sum(hand.mesh_load(mesh, part) for part in mesh.parts)
        return whole - hand.ring_load(rotor.disks[0].section)
    return hand.mesh_load(mesh, rotor.attached) if rotor.attached else 0.0


def _stresses(
    job: Path,
    rotor: Rotor,
    mesh: Mesh,
    duty: Duty,
    joints: dict[Joint, float],
    states: Sequence[State],
    closed: bool = False,
) -> list[Array]:
    text = deck.model(rotor, mesh, joints, closed=closed)
    text += deck.elastic_steps(rotor, mesh, duty, states)
    return calculix.solve(job, text, len(mesh.points))["STRESS"]


def _solve_given(folder: Path, rotor: Rotor, mesh: Mesh, duty: Duty) -> dict[Joint, float]:
    """Writes the files for gtpost, and returns the interferences that keep the joints tight."""
    job = folder / "rotor"
    if rotor.has_fit:
        running = [State(rpm, warm) for warm in (False, True) for rpm in (duty.rpm, duty.trip_rpm)]
        opened = fits.openings(folder, rotor, duty)
        for factor in GRIP_FACTORS:
            joints = fits.interferences(rotor, opened, factor)
            stresses = _stresses(job, rotor, mesh, duty, joints, [State(0.0), *running])
            if fits.are_tight(rotor, mesh, stresses):
                return joints
        raise RuntimeError("no interference that was tried keeps every joint tight")
    joints = dict.fromkeys(rotor.joints, 0.0)
    states = [State(duty.rpm, warm, pressure=True) for warm in (False, True)]
    stresses = _stresses(job, rotor, mesh, duty, joints, states)
    if not mesh.is_solid and not fits.are_tight(rotor, mesh, stresses):
        raise RuntimeError(f"{rotor.attached} does not lean on its disk")
    if rotor.notch_span:
        for state, stress in zip(states, stresses, strict=True):
            temperature = deck.temperatures(rotor, mesh, duty, state)
            for shape in cells.SHAPES:
                path = folder / cells.file_name(shape, state.warm)
                cells.write(path, mesh, stress, temperature, shape)
    if rotor.pressure:
        apart = [State(duty.rpm), State(duty.rpm, warm=True), State(0.0, pressure=True)]
        _stresses(folder / "apart", rotor, mesh, duty, joints, apart)
    return joints


def _yield_needs(
    folder: Path, rotor: Rotor, duty: Duty, joints: dict[Joint, float]
) -> tuple[float, float]:
    mesh = rotor.mesh(FINE_SCALE_AT_NOTCH if rotor.notch_span else FINE_SCALE, True)
    rest = [State(0.0)] if rotor.has_fit else []
    cold = [State(duty.rpm), *([State(duty.rpm, pressure=True)] if rotor.pressure else [])]
    states = [*rest, *cold, State(duty.rpm, warm=True, pressure=True)]
    stresses = _stresses(folder / "fine", rotor, mesh, duty, joints, states, mesh.is_solid)
    mechanical = stresses[len(rest) : -1]
    return (
        local_strength.strict_need(rotor, mesh, mechanical, stresses),
        local_strength.lenient_need(rotor, mesh, mechanical),
    )


def _solve(kind: str, seed: int, folder: Path) -> truth.Truth:
    clock = [time.perf_counter()]
    random = np.random.default_rng([zlib.crc32(kind.encode()), seed])
    rotor = kinds.builder(kind)(random, fails_in_burst(kind, seed))
    mesh = rotor.mesh(rotor.scale, False)

    blades = [disk.blade_share * hand.ring_load(disk.section) for disk in rotor.disks]
    carried = [blades[0] + _meshed_load(rotor, mesh), *blades[1:]]
    by_hand = np.array(
        [
            hand.burst_stresses(disk.section, load, disk.vanes, disk.rim_radius)
            for disk, load in zip(rotor.disks, carried, strict=True)
        ]
    )
    rpm = round(float(rotor.mean_stress / by_hand.max() / spin_squared(1.0)) ** 0.5, -2)
    spin = spin_squared(rpm)
    duty = Duty(
        rpm=rpm,
        trip_rpm=round(rpm * random.uniform(1.06, 1.1), -1),
        blade_loads=[load * spin for load in blades],
        centre_temperature=random.uniform(140, 260),
        rise_to_rim=random.uniform(20, 45),
    )

    joints = _solve_given(folder, rotor, mesh, duty)
    clock.append(time.perf_counter())
    strict, lenient = _yield_needs(folder, rotor, duty, joints)
    clock.append(time.perf_counter())
    share = plastic.limit_share(folder, rotor, duty, by_hand.max() * spin)
    clock.append(time.perf_counter())
    life = None
    if rotor.history:
        states = HISTORIES[rotor.history](folder, rotor, mesh, duty, random)
        life = history.assessed(*states, strict)
    clock.append(time.perf_counter())
    stages = "given", "fine", "plastic", "history"

    disks = [
        truth.DiskTruth(
            disk.name,
            load,
            disk.rim_radius,
            list(disk.rim_z),
            [disk.section[:, 1].min(), disk.section[:, 1].max()],
            list(disk.hub_z),
            *stresses * spin,
        )
        for disk, load, stresses in zip(rotor.disks, duty.blade_loads, by_hand, strict=True)
    ]
    attached = hand.mesh_load(mesh, rotor.attached) if rotor.attached else 0.0
    return truth.Truth(
        kind=kind,
        seed=seed,
        part_kind=rotor.part_kind,
        sectors=rotor.sectors,
        rpm=rpm,
        trip_rpm=duty.trip_rpm,
        disks=disks,
        welds=[list(weld) for weld in rotor.welds],
        shaft=rotor.shaft,
        attached=rotor.attached,
        attached_kind=rotor.attached_kind,
        attached_load=attached * rotor.sectors * spin,
        has_fit=rotor.has_fit,
        pressure=rotor.pressure,
        plastic_share=share,
        strict_yield_need=strict,
        lenient_yield_need=lenient,
        seconds=dict(zip(stages, np.diff(clock).round(1), strict=True)),
        notch_span=list(rotor.notch_span) if rotor.notch_span else None,
        is_coarse=rotor.scale > 1,
        history=life,
    )
