"""Solves a start, a hot hold and a shutdown in CalculiX: heat flow in time, then stress."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.random import Generator

from trials import calculix, deck
from trials.histories.history import Timeline
from trials.mesh import Mesh
from trials.outline import Array
from trials.rotor import Duty, Rotor, State

STEADY = 6


def _schedule(random: Generator) -> list[tuple[float, float, float]]:
    """Return each step's minutes, and its speed and the gas's heat as shares of the steady ones."""
    start, stop = random.uniform(3, 6, 2)
    hold, overheat = random.uniform(300, 700), random.uniform(1.18, 1.24)
    hold_speed = random.choice([0.88, 1])
    return [
        (1, 0, 0),
        *[(start, speed, heat) for speed, heat in ((0.6, 0.35), (1, 0.7), (1, 1), (1, 1))],
        *[(minutes, 1, 1) for minutes in (30, 180)],
        *[(minutes, hold_speed, overheat) for minutes in (20, 60, hold)],
        *[(minutes, 1, 1) for minutes in (20, 100)],
        *[(stop, speed, heat) for speed, heat in ((0.7, 0.5), (0.2, 0))],
        *[(minutes, 0, 0) for minutes in (stop, 30, 300)],
    ]


def uniform_speeds(rpm: list[float]) -> list[float]:
    """Return the speeds of the steps of uniform.frd: those of the transient, the nominal first."""
    return sorted(set(rpm), reverse=True)


def solve(
    folder: Path, rotor: Rotor, mesh: Mesh, duty: Duty, random: Generator
) -> tuple[Timeline, Array, Array]:
    """Write transient.frd and uniform.frd, and return the states, stresses and temperatures."""
    minutes, speeds, heats = np.array(_schedule(random)).T
    seconds, rpm = (60 * minutes).round(), (speeds * duty.rpm).round()
    gas = replace(
        duty, centre_temperature=random.uniform(405, 425), rise_to_rim=random.uniform(50, 80)
    )
    model = deck.model(rotor, mesh, {})
    steps = [deck.heat_step(rotor, mesh, gas, *step) for step in zip(heats, seconds, strict=True)]
    heat = calculix.solve(folder / "heat", model + "".join(steps), len(mesh.points))
    steps = [
        deck.elastic_step(rotor, mesh, duty, State(speed), temperature[:, 0], period)
        for speed, temperature, period in zip(rpm, heat["NDTEMP"], seconds, strict=True)
    ]
    fields = calculix.solve(folder / "transient", model + "".join(steps), len(mesh.points))
    # Rotation is often solved at a working temperature, which `minus` must not take off a mode.
    states = [State(speed, warm=True) for speed in uniform_speeds(rpm.tolist())]
    uniform = deck.elastic_steps(rotor, mesh, replace(gas, rise_to_rim=0), states)
    calculix.solve(folder / "uniform", model + uniform, len(mesh.points))
    hours = (seconds.cumsum() / 3600).tolist()
    timeline = Timeline(hours, rpm.tolist(), STEADY, STEADY, round(random.uniform(15, 40)))
    return timeline, np.array(fields["STRESS"]), np.array(fields["NDTEMP"])[..., 0]
