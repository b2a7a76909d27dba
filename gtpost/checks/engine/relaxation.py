"""How far the creep stress relaxes at each node of each mode."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gtpost.checks.engine.data_needs import creep_hours, creep_onset
from gtpost.checks.engine.ligaments import Linearised, creep_stress_of, ligaments_of, tensors_at
from gtpost.checks.engine.log_tables import log_table
from gtpost.checks.engine.notch_table import notch_table
from gtpost.core.mesh import Floats, Integers, Mask
from gtpost.materials.material import Material
from gtpost.model.loading import Loading, Mode, Terms, summed
from gtpost.model.model import Model
from gtpost_kernels.formulas import notches
from gtpost_kernels.formulas.material_tables import MaterialTables
from gtpost_kernels.formulas.stress import equivalent_stress
from gtpost_kernels.nodal.inputs import Relaxation
from gtpost_kernels.nodal.relaxed_creep import ELASTIC, REFERENCE, Times, edge_loop, relax_loop
from gtpost_kernels.threads import in_chunks

# A ligament takes up to a millisecond to find, so only so many nodes of a zone are given one.
MOST_NODES = 10_000
# Damage is summed over so many decades of time, by Gauss's rule in the logarithm of time.
_DECADES, _POINTS = 8, 24
# Each mode has its own ligaments, so a timed state relaxes only from this share of the life on.
_LONG_HOLD = 0.05
# In kelvin: what rounding may put a node below a table.
_ROUNDING = 0.5


@dataclass(frozen=True, eq=False)
class Peaks:
    """The nodes whose creep stress may relax, at one site in one mode."""

    site: int
    nodes: Integers
    # A row a node, with the kernel's columns.
    values: Floats
    # At the plain site: the ligaments' lengths, and their stress in all and from the loads alone.
    lengths: Floats | None = None
    linearised: tuple[Linearised, ...] = ()


def relaxation_of(model: Model, material: Material) -> Relaxation:
    """Return the relaxed creep stress over the elastic, at the nodes of one material."""
    hours = relaxing_hours(model, material)
    slots = np.full(len(model.loading.modes), -1, dtype=np.int64)
    slots[list(hours)] = np.arange(len(hours))
    ratios = np.ones((len(hours), notches.RADIAL_EDGE + 1, model.mesh.node_count if hours else 0))
    for mode, own in hours.items():
        times = times_of(material, own)
        for peaks in peaks_of(model, material, mode):
            rows = np.flatnonzero(peaks.values[:, REFERENCE] < peaks.values[:, ELASTIC])
            stress = _relaxed(model, material, times, peaks.values[rows])
            ratios[slots[mode], peaks.site, peaks.nodes[rows]] = (
                stress / peaks.values[rows, ELASTIC]
            )
    return Relaxation(slots, ratios)


def relaxing_hours(model: Model, material: Material) -> dict[int, float]:
    """Return the hours of each mode that relaxes: the steady ones, and the long holds."""
    lacking = material.lacks(("creep_strength", "rupture_strength", "modulus"))
    if model.case.keys.method.creep_stress != "relaxed" or lacking or creep_onset(material) is None:
        return {}
    least, steady = _LONG_HOLD * (model.service_life or 0.0), model.loading.steady
    return {mode: own for mode, own in creep_hours(model).items() if steady[mode] or own >= least}


def lowest_temperature(material: Material) -> float:
    """Return that of the creep data. Below it they would relax the stress too fast."""
    return max(table.family.columns[0].first for table in material.given.creep_strength or [])


def times_of(material: Material, hours: float) -> Times:
    """Return the times of the damage sum. The first is zero, and stands for all before the rest."""
    places, weights = np.polynomial.legendre.leggauss(_POINTS)
    ends = 10.0 ** (_DECADES * (places - 1) / 2)
    shares = np.append(10.0**-_DECADES, _DECADES * np.log(10) / 2 * weights * ends)
    times = hours * np.append(0.0, ends)
    # Before the data begin, strain is taken to grow evenly: primary creep would only add to it.
    first = max(table.hours[0] for table in material.given.creep_strength or [])
    curves = {each: log_table(material.isochronous(each)) for each in set(times.clip(first))}
    values = np.array([curves[each].values for each in times.clip(first)])
    axes = next(iter(curves.values()))
    return Times(times, shares / shares.sum(), axes, values, np.minimum(times / first, 1.0))


def peaks_of(model: Model, material: Material, index: int) -> Iterator[Peaks]:
    """Yield the peaks of one mode: those that the mesh has, and those of declared notches."""
    loading, mode = model.loading, model.loading.modes[index]
    temperature, onset = loading.temperature(mode), creep_onset(material) or 0.0
    own = model.assessed_nodes[[each is material for each in model.materials].index(True)]
    hot = own & (temperature >= max(onset, lowest_temperature(material) - _ROUNDING))
    stresses = mode.stress, _of_loads(loading, mode)

    def columns(nodes: Integers, stress: list[Floats], section: Floats) -> Floats:
        heat = temperature[nodes]
        modulus = np.broadcast_to(material.curves["modulus"].at(heat), heat.shape)
        return np.column_stack([*stress, modulus, heat, np.maximum(heat, section)])

    if hot.any() and any(model.mesh.blocks()):
        found = ligaments_of(
            model, model.solved.modes[index].stress, _worst(model, material, index, own)
        )
        kept = hot[found.nodes]
        nodes, tensors = found.nodes[kept], tensors_at(model, mode.stress, found.nodes[kept])
        both = tuple(Linearised(*(part[kept] for part in found.stress(each))) for each in stresses)
        reference = np.maximum(both[0].reference, both[1].reference)
        stress = [creep_stress_of(tensors), _von_mises(tensors), reference]
        values = columns(nodes, stress, found.temperature(mode)[kept])
        yield Peaks(notches.PLAIN, nodes, values, found.lengths[kept], both)
    rows, table = notch_table(model)
    for site in (notches.EDGE, notches.RADIAL_EDGE) if len(table) else ():
        nodes = np.flatnonzero(hot & (rows >= 0))
        nodes = nodes[(table[rows[nodes], notches.KIND] == notches.HOLES) | (site == notches.EDGE)]
        edge, notch = np.empty(len(nodes)), table[rows[nodes]]
        edge_loop(notch, np.ascontiguousarray(loading.stress(mode.stress)[:, nodes]), site, edge)
        nominal = np.maximum(
            *(_nominal(tensors_at(model, each, nodes), notch) for each in stresses)
        )
        yield Peaks(site, nodes, columns(nodes, [edge, edge, nominal], temperature[nodes]))


def rupture_data(material: Material) -> MaterialTables:
    """Return the kernel's tables with nothing in them but the rupture strength."""
    parameter = material.given.larson_miller
    rupture = log_table(material.families["rupture_strength"])
    constant = float(parameter.constant) if parameter else np.nan
    return MaterialTables(np.empty(0), np.empty((0, 0)), np.nan, rupture, constant)


def _relaxed(model: Model, material: Material, times: Times, peaks: Floats) -> Floats:
    out, tables, life = np.empty(len(peaks)), rupture_data(material), model.service_life or np.nan

    def work(start: int, stop: int) -> None:
        history = np.empty(len(times.hours))
        relax_loop(tables, times, float(life), peaks[start:stop], history, out[start:stop])

    list(in_chunks(work, len(peaks), 1024))
    return out


def _of_loads(loading: Loading, mode: Mode) -> Terms:
    """Thermal or residual stress may offset the loads at first, but it does not last."""
    rows = set(loading.fixed_rows) - set(dict(loading.residual))
    applied = tuple(term for term in mode.stress if term[0] in rows)
    return summed((1, loading.mechanical_at(mode.speed)), (1, applied))


def _worst(model: Model, material: Material, index: int, own: Mask) -> Integers:
    """Return the nodes of each zone that are nearest to rupture, as the model was solved."""
    mode, chosen = model.solved.modes[index], own.copy()
    if own.sum() > MOST_NODES:
        table, temperature = rupture_data(material).rupture, model.solved.temperature(mode)
        strength = np.exp(np.interp(temperature, table.temperatures, table.values[:, -1]))
        use = equivalent_stress(model.solved.stress(mode.stress))[0] / strength
        cold, chosen[:] = temperature < (creep_onset(material) or 0.0), False
        for zone in model.zones:
            nodes = np.flatnonzero(zone.nodes & own)
            chosen[nodes[np.lexsort((-use[nodes], cold[nodes]))[:MOST_NODES]]] = True
    return np.flatnonzero(chosen)


def _nominal(tensors: Floats, notch: Floats) -> Floats:
    """Return the plain node's creep stress, or the radial stress between holes if that is more."""
    open_share = np.where(notch[:, notches.KIND] == notches.HOLES, notch[:, notches.SIZE], 0.0)
    return np.maximum(creep_stress_of(tensors), np.abs(tensors[:, 0, 0]) / (1 - open_share))


def _von_mises(tensors: Floats) -> Floats:
    deviators = tensors - np.einsum("nii,jk->njk", tensors, np.eye(3) / 3)
    found: Floats = np.sqrt(1.5 * (deviators**2).sum(axis=(1, 2)))
    return found
