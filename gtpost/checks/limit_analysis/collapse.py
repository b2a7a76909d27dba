"""The collapse load of a rigid, perfectly plastic section, by the kinematic theorem.

By virtual work, whatever loads a body does the work ∫σ:ε dV of its solved stress in any flow. The
power that a flow dissipates, by von Mises's criterion, over that work is a bound from above on the
collapse load. The least bound is found by the primal-dual Newton method of Chan, Golub and Mulet
(1999): the norm of the strain rate is rounded off at zero, and less so at each step.
"""

import threading
from typing import NamedTuple

import numpy as np
from scipy.linalg import LinAlgError, solveh_banded
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import reverse_cuthill_mckee
from threadpoolctl import threadpool_limits

from gtpost.checks.limit_analysis.cells import Cells
from gtpost.core.mesh import Floats, Integers

_ONE_AT_A_TIME = threading.Lock()
_MOST_STEPS = 60
# The rounding of the norm, as a share of the mean strain rate: its fall in a step, and its end.
_FALL, _LEAST_ROUNDING = 0.25, 2e-3
# The search ends once a step promises less than this share of the load.
_SETTLED = 3e-4
# The stiffness against a change of volume or a broken constraint, over the first viscosity.
_PENALTY = 3e3
_R3 = np.sqrt(3)
# From the four strains to three whose norm is the equivalent strain: in a ring; and in plane
# stress, where the strain across is whatever keeps the volume.
_IN_A_RING = np.array([[1 / _R3, -1 / _R3, 0, 0], [1 / 3, 1 / 3, -2 / 3, 0], [0, 0, 0, 1 / _R3]])
_IN_A_PLANE = np.array([[1 / _R3, -1 / _R3, 0, 0], [1, 1, 0, 0], [0, 0, 0, 1 / _R3]])


class Collapse(NamedTuple):
    # The collapse load over the solved one. NaN if it cannot be found.
    factor: float = np.nan
    # The disk that dissipates most, and the radius at which the flow is fastest in it.
    member: int = 0
    radius: float = np.nan


def work_of_stress(cells: Cells) -> Floats:
    """Return the work of the solved stress for a unit of each freedom."""
    return _assembled(cells, np.einsum("nps,npsf->nf", cells.stress, cells.strains))


def collapse_of(cells: Cells, load: Floats) -> Collapse:
    """Return the collapse under a load on each freedom."""
    if not load.any():
        return Collapse(np.inf)
    try:
        # On a band this narrow the threads of BLAS only wait for each other: on a busy machine, for
        # forty times as long. Their count belongs to the whole process, hence the lock.
        with _ONE_AT_A_TIME, threadpool_limits(1, "blas"):
            found = _least_flow(cells, load)
    except LinAlgError:
        found = None
    if found is None:
        return Collapse()
    factor, rates = found
    power = cells.strength * rates
    member = int(np.argmax(np.bincount(cells.member.ravel(), power.ravel())))
    fastest = np.argmax((power * rates * (cells.member == member)).sum(axis=1))
    radius = np.average(cells.places[fastest, :, 0], weights=power[fastest])
    return Collapse(factor, member, float(radius))


def _least_flow(cells: Cells, load: Floats) -> tuple[float, Floats] | None:
    """Return the least bound, and the equivalent strain rate at each point in its flow."""
    # The strengths sum to 1, and the flow is scaled so that its first mean rate is 1 too.
    total = cells.strength.sum()
    strength = cells.strength / total
    shears = np.where(cells.is_ring[..., None, None], _IN_A_RING, _IN_A_PLANE) @ cells.strains
    flat = shears.reshape(len(strength), -1, 18)
    equations = _Equations(cells, _penalty(cells, strength))

    def rates_of(flow: Floats) -> Floats:
        rates: Floats = (flat @ flow[cells.freedoms][..., None]).reshape(shears.shape[:3])
        return rates

    def norms_of(rates: Floats, rounding: float = 0.0) -> Floats:
        return np.sqrt(np.einsum("npk,npk->np", rates, rates) + rounding**2)

    def power(flow: Floats, rates: Floats, rounding: float) -> float:
        return float(
            np.vdot(strength, norms_of(rates, rounding)) + flow @ (equations.fixed @ flow) / 2
        )

    viscous = (shears * strength[..., None, None]).reshape(flat.shape).mT @ flat
    flow = equations.solve(viscous, load[:, None])[:, 0]
    flow /= np.vdot(strength, norms_of(rates_of(flow)))
    work, rates, rounding = float(flow @ load), rates_of(flow), 1.0
    # The stress over the strength. It stays within the unit sphere.
    dual = rates / norms_of(rates, rounding)[..., None]
    for _ in range(_MOST_STEPS):
        rounding = max(_FALL * rounding, _LEAST_ROUNDING * np.vdot(strength, norms_of(rates)))
        norms = norms_of(rates, rounding)[..., None]
        unit = rates / norms
        tangents = dual[..., :, None] * unit[..., None, :]
        tangents = (np.eye(3) - (tangents + tangents.mT) / 2) * (strength[..., None] / norms)[
            ..., None
        ]
        stresses = (strength[..., None] * unit).reshape(len(strength), 1, -1)
        gradient = _assembled(cells, stresses @ flat) + equations.fixed @ flow
        stiffness = (tangents @ shears).reshape(flat.shape).mT @ flat
        by_load, by_gradient = equations.solve(stiffness, np.column_stack([load, gradient])).T
        # The step keeps the work of the load as it is.
        step = by_load * (load @ by_gradient) / (load @ by_load) - by_gradient
        change, before, promised = rates_of(step), power(flow, rates, rounding), -gradient @ step
        share = 1.0
        while (
            share > 1e-3
            and not power(flow + share * step, rates + share * change, rounding) < before
        ):
            share /= 2
        along = np.einsum("npk,npk->np", unit, change)[..., None]
        dual = unit + share * (change - dual * along) / norms
        dual /= np.maximum(norms_of(dual) / 0.999, 1.0)[..., None]
        flow, rates = flow + share * step, rates + share * change
        dissipated = float(np.vdot(strength, norms_of(rates)))
        if rounding < 1.5 * _LEAST_ROUNDING * dissipated and promised < _SETTLED * dissipated:
            return total * dissipated / work, norms_of(rates)
    return None


def _assembled(cells: Cells, forces: Floats) -> Floats:
    return np.bincount(cells.freedoms.ravel(), forces.ravel()).astype(np.float64)


def _pairs(cells: Cells) -> tuple[Integers, Integers]:
    """Return the row and the column of each entry of the elements' matrices."""
    return np.repeat(cells.freedoms, 18, axis=1).ravel(), np.tile(cells.freedoms, 18).ravel()


def _penalty(cells: Cells, strength: Floats) -> csr_array:
    """Return the stiffness that keeps the volume of rings, and holds the constraints.

    Only the linear part of the change of volume in an element counts, as more would lock it.
    """
    weighted = (cells.linear * (strength * cells.is_ring)[..., None]).mT
    moments = weighted @ cells.strains[:, :, :3].sum(axis=2)
    swelling = moments.mT @ np.linalg.pinv(weighted @ cells.linear, 1e-9) @ moments
    count = cells.constraints.shape[1]
    volume = coo_array((swelling.ravel(), _pairs(cells)), shape=(count, count))
    held = cells.constraints.T @ cells.constraints * strength.sum(axis=1).max()
    return csr_array(_PENALTY * (volume + held))


class _Equations:
    """Symmetric equations of one pattern, in the order that keeps their band narrow."""

    def __init__(self, cells: Cells, fixed: csr_array) -> None:
        self.fixed, (rows, columns), entries = fixed, _pairs(cells), fixed.tocoo()
        pattern = abs(fixed) + coo_array((np.ones(len(rows)), (rows, columns)), shape=fixed.shape)
        self.order = reverse_cuthill_mckee(csr_array(pattern), symmetric_mode=True)
        place = np.argsort(self.order)
        rows, columns = place[np.append(rows, entries.row)], place[np.append(columns, entries.col)]
        self.lower, self.values = rows >= columns, entries.data
        self.shape = len(place), int((rows - columns).max()) + 1
        self.slots = (columns * self.shape[1] + rows - columns)[self.lower]

    def solve(self, of_elements: Floats, loads: Floats) -> Floats:
        values = np.append(of_elements, self.values)[self.lower]
        band = np.bincount(self.slots, values, self.shape[0] * self.shape[1]).reshape(self.shape)
        # Nothing holds the disk along its axis, nor the far nodes of a cell with little metal.
        band[:, 0] += 1e-11 * band[:, 0] + 1e-14 * np.median(band[:, 0])
        found = np.empty_like(loads)
        found[self.order] = solveh_banded(band.T, loads[self.order], True, True, True, False)
        return found
