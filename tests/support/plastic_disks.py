"""Sections that bend, and the speed at which a perfectly plastic CalculiX model collapses."""

import numpy as np

from support import models, rotors
from support.sections import HUB, RIM, meshed
from support.solver import run_ccx

WHOLE_RIM = (-np.inf, np.inf)


def cranked(offset, half=6):
    """A web that leaves the hub `offset` from the rim's plane, and steps back to it."""
    low, high = -offset - half, half
    return [
        HUB,
        (110, 150, low, half - offset),
        (150, 162, low, high),
        (162, 210, -half, half),
        RIM,
    ]


def section(boxes, shift=None, kind="quad8", size=20.0, **sector):
    """`shift` is the radii and the axial shifts between which the section is sheared."""
    grid = meshed(boxes, kind, size, **sector)
    if shift:
        grid.points[:, 1] += np.interp(np.hypot(grid.points[:, 0], grid.points[:, 2]), *shift)
    return grid


def _deck(grid, blade_load, half, speed, seat, law, step):
    """The blades pull evenly on the rim's face, within the axial span `seat`, or several."""
    calculix = models.sample_script("calculix")
    mesh = calculix.Mesh(np.array(grid.points[:, :2]), grid.cells.reshape(-1, 9)[:, 1:], "CAX8R")
    r, z = mesh.points.round(6).T
    faces, pull = mesh.elements[:, [1, 5, 2]], np.zeros(len(z))
    within = np.any([(z >= low) & (z <= high) for low, high in np.reshape(seat, (-1, 2))], axis=0)
    faces = faces[((r == 250) & within)[faces].all(axis=1)]
    # Forces, since a pressure would turn with the rim.
    np.add.at(pull, faces, np.ptp(z[faces], axis=1)[:, None] * [1, 4, 1])
    pull *= speed**2 * blade_load / (1 + half) / pull.sum()
    return calculix.lines(
        mesh.cards(),
        calculix.id_set("NSET", "HELD", z == 0 if half else np.arange(len(z)) == 0),
        f"*MATERIAL, NAME=STEEL\n*ELASTIC\n210000, 0.3\n*DENSITY\n7.85e-9\n{law}",
        "*SOLID SECTION, ELSET=EALL, MATERIAL=STEEL\n*BOUNDARY\nHELD, 2, 2",
        step,
        "*DLOAD",
        calculix.spin(speed * models.RPM),
        "*CLOAD",
        *(f"{node + 1}, 1, {pull[node]:.3f}" for node in np.flatnonzero(pull)),
        "*END STEP",
    )


def elastic(grid, blade_load, folder, seat=WHOLE_RIM):
    step = "*STEP\n*STATIC\n*EL FILE, OUTPUT=2D\nS"
    run_ccx(folder, _deck(grid, blade_load, False, 1.0, seat, "", step), "elastic")
    return folder / "elastic.frd"


_RISING = "*STEP, INC=200{}\n*STATIC\n0.2, 1, 0.003, 0.2"
_PLASTIC = "*PLASTIC\n880, 0"


def limit_speed(grid, blade_load, half, most, folder, seat=WHOLE_RIM, large=False):
    """Over the nominal speed: the load is raised towards `most` until no equilibrium is found."""
    step = _RISING.format(", NLGEOM" * large)
    return _last_speed(folder, _deck(grid, blade_load, half, most, seat, _PLASTIC, step), most)


def collapse_of(folder, grid, loads, most, **keys):
    """As `limit_speed`, under `loads(speed)` and rotation."""
    step = _RISING.format("")
    deck = rotors.deck_of(grid, loads(most), law=_PLASTIC, step=step, speed=most, **keys)
    return _last_speed(folder, deck, most)


def _last_speed(folder, deck, most):
    assert b"increment size smaller than minimum" in run_ccx(folder, deck)
    rows = [line.split() for line in (folder / "job.sta").read_text().splitlines()[2:]]
    return most * np.sqrt(max(float(row[5]) for row in rows if "U" not in row[2]))
