"""The limit load of a perfectly plastic rotor, with small displacements, by CalculiX."""

from pathlib import Path

from trials import calculix, deck
from trials.rotor import Duty, Rotor, State

MESH_SCALE = 1.7
# Shares of the load at which the hand formulas say that the rotor bursts.
FIRST_LOAD, INCREMENT, LEAST_INCREMENT = 0.6, 0.1, 0.012
# Halve an increment that fails, and give it up after 14 iterations.
CONTROLS = """*CONTROLS, PARAMETERS=TIME INCREMENTATION
5, 8, 14, 14, 14, 4, , 8, ,
0.5, 0.5, 0.5, 0.85, , , 1.5,"""


def limit_share(folder: Path, rotor: Rotor, duty: Duty, hand_stress: float) -> float:
    """The limit load over the burst load by hand, to about 2 %, which is 1 % in speed.

    The lesser of the two is the truth, so the load rises no further than 1. Fits and clamps have
    let go long before, and are left out. Attached parts stay on, by equations: with contact, the
    solver gives up well short of the limit.
    """
    mesh = rotor.mesh(MESH_SCALE, True)
    joints = {} if rotor.has_fit else dict.fromkeys(rotor.joints, 0.0)
    # With this strength, the hand formulas have it burst at the nominal speed.
    text = deck.model(rotor, mesh, joints, closed=True, strength=hand_stress)
    # The solver's time is the share of the load.
    for start, end, increment in ((0.0, FIRST_LOAD, FIRST_LOAD), (FIRST_LOAD, 1.0, INCREMENT)):
        loads = deck.loads(rotor, mesh, duty, State(duty.rpm * end**0.5))
        times = f"{increment}, {end - start:.6f}, {LEAST_INCREMENT}, {increment}"
        text += f"*STEP, INC=200\n{CONTROLS}\n*STATIC\n{times}\n{loads}\n*END STEP\n"
    job = folder / "plastic"
    printed = calculix.run(job, text)
    if "Job finished" in printed and "*ERROR" not in printed:
        return 1.0
    share = calculix.last_converged_time(job)
    if not share or "increment size smaller than minimum" not in printed:
        raise calculix.failure(job, printed)
    return min(1.0, share + LEAST_INCREMENT / 2)
