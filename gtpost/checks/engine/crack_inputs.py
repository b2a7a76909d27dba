"""A model in the form that the crack kernel takes."""

from weakref import WeakKeyDictionary

import numpy as np

from gtpost.checks.engine.notch_table import notch_table, notched_zones
from gtpost.core.mesh import Floats, Mesh
from gtpost.geometry.whole_part import WholePart
from gtpost.materials.curve import Curve
from gtpost.materials.material import Material, temperatures_of
from gtpost.model.loading import Loading
from gtpost.model.model import Model
from gtpost.model.selections import with_plane_stress
from gtpost_kernels.cracks import inputs
from gtpost_kernels.cracks.inputs import Duty, Fields
from gtpost_kernels.formulas import crack_rates, notches
from gtpost_kernels.formulas.crack_rates import Constants, Law

_FORMS = {"paris": crack_rates.PARIS, "walker": crack_rates.WALKER, "nasgro": crack_rates.NASGRO}
# NASGRO's a0, 0.0015 in.
_SHORT_CRACK = 0.0381
STRENGTHS = ("fracture_toughness", "yield_strength", "ultimate_strength")

# The points of a sweep share their mesh.
_PARTS: WeakKeyDictionary[Mesh, dict[object, WholePart]] = WeakKeyDictionary()


def whole_part(model: Model) -> WholePart:
    keys, known = model.case.keys, _PARTS.setdefault(model.mesh, {})
    key = model.frame, model.sectors, keys.model.symmetry_plane, repr(keys.part.plane_stress)
    if key not in known:
        mesh = with_plane_stress(model.case, model.mesh, model.frame)
        known[key] = WholePart(mesh, model.frame, model.sectors, keys.model.symmetry_plane)
    return known[key]


def law_key(material: Material) -> str:
    return "crack_growth" if material.given.crack_growth else "paris"


def law_of(material: Material) -> Law:
    own, none = material.given.crack_growth, Curve(None, np.zeros(1))
    paris = own or material.given.paris
    assert paris is not None
    curves = [paris.log_coefficient, paris.exponent]
    curves += [own.gamma_curve, own.threshold_curve] if own else [none, none]
    curves += [material.curves[key] for key in STRENGTHS]
    constants = Constants(crack_rates.PARIS, 0.0, 0.0, 0.0, 0.0, (0.0, 0.0), _SHORT_CRACK)
    if own:
        first, second = crack_rates.opening_constants(own.alpha or 1.0, own.stress_share)
        numbers = (float(x or 0.0) for x in (own.gamma_negative, own.p, own.q, own.c_th))
        gamma, p, q, spread = numbers
        opening = float(first), float(second)
        constants = Constants(_FORMS[own.law], gamma, p, q, spread, opening, _SHORT_CRACK)
    temperatures = temperatures_of(curves).astype(np.float64)
    return Law(temperatures, np.column_stack([c.at(temperatures) for c in curves]), constants)


def fields_of(model: Model) -> Fields:
    """Of the modes that are in a cycle."""
    loading = model.loading
    modes = [loading.modes[index] for index in np.flatnonzero(loading.cycled)]
    stresses = [*(mode.stress for mode in modes), loading.mechanical]
    sums = [*stresses, *(mode.temperature for mode in modes)]
    pairs = [pair for terms in sums for pair in terms]
    firsts = np.array([row for row, _ in pairs], dtype=np.int64)
    rows = np.union1d(firsts, [row + k for terms in stresses for row, _ in terms for k in range(6)])
    return Fields(
        loading.store.rows,
        rows.astype(np.int64),
        np.cumsum([0, *map(len, sums)], dtype=np.int64),
        np.searchsorted(rows, firsts),
        np.array([weight for _, weight in pairs], dtype=np.float64),
        np.array([mode.temperature_offset for mode in modes], dtype=np.float64),
        model.frame.axes.flatten(),
    )


def duty_of(loading: Loading, at_trip: bool) -> Duty:
    cycles, place = loading.cycles, np.cumsum(loading.cycled) - 1
    counts = np.array([cycle.count or 1.0 for cycle in cycles], dtype=np.float64)
    speeds = np.array([mode.speed for mode in loading.modes])[loading.cycled]
    to_trip = ((loading.trip_speed or 0.0) ** 2 - speeds**2) / loading.nominal_speed**2
    return Duty(
        np.cumsum([0, *(len(cycle.modes) for cycle in cycles)], dtype=np.int64),
        place[[mode for cycle in cycles for mode in cycle.modes]],
        counts / counts.sum(),
        np.array([cycle.rainflow for cycle in cycles], dtype=bool),
        np.where((speeds > 0) & at_trip, np.maximum(to_trip, 0.0), 0.0),
    )


def no_notches(count: int) -> Floats:
    return np.full((count, inputs.NOTCH_ANGLE + 1), -1.0)


def notches_of(model: Model) -> Floats:
    """A row for each node."""
    (rows, table), found = notch_table(model), no_notches(model.mesh.node_count)
    for zone, keys in notched_zones(model):
        own = table[rows[zone.nodes]]
        across = own[:, notches.AXES : notches.AXES + 3]
        axes = model.frame.cylindrical_axes(model.mesh.points[zone.nodes])
        radial, _, axial = np.einsum("nij,nj->in", axes, across)
        found[zone.nodes, :2] = own[:, [notches.KIND, notches.SIZE]]
        found[zone.nodes, inputs.HOLE_RADIUS] = (keys.diameter or 0.0) / 2
        found[zone.nodes, inputs.NOTCH_ANGLE] = np.arctan2(axial, radial)
    return found
