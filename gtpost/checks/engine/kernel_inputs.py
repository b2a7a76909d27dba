"""A model in the form that the nodal kernel takes."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from gtpost.checks import requirements
from gtpost.checks.engine.data_needs import creep_onset, tested_curve
from gtpost.checks.engine.endurance_factor import endurance_chain
from gtpost.checks.engine.log_tables import ABSENT, log_table
from gtpost.checks.engine.notch_table import notch_at, notch_table
from gtpost.checks.engine.relaxation import relaxation_of
from gtpost.core.mesh import Floats, Integers
from gtpost.materials.curve import Curve
from gtpost.materials.material import Material, temperatures_of
from gtpost.model.loading import Loading, Mode, Terms, summed
from gtpost.model.model import Model
from gtpost_kernels.formulas.material_tables import MaterialTables
from gtpost_kernels.formulas.notches import PLAIN
from gtpost_kernels.nodal import inputs
from gtpost_kernels.nodal.inputs import Duty, Loads, Options, Sums

_NEUBER = {"ideal": inputs.IDEAL, "hardening": inputs.HARDENING, "masing": inputs.MASING}
_CURVES = {
    None: inputs.MANSON,
    "strain_life": inputs.STRAIN_LIFE,
    "stress_life": inputs.STRESS_LIFE,
}


class KernelInputs(NamedTuple):
    loads: Loads
    duty: Duty
    material: MaterialTables
    options: Options | None

    def with_options(self, **changes: Any) -> "KernelInputs":
        assert self.options is not None
        return self._replace(options=self.options._replace(**changes))

    def column(self, node: int) -> "KernelInputs":
        """As for a mesh of this node alone, in which it is node 0."""
        own, loads, options = slice(node, node + 1), self.loads, self.options
        loads = loads._replace(
            fields=loads.fields[:, own], required_creep_margin=loads.required_creep_margin[own]
        )
        if options is not None:
            options = options._replace(
                notch_rows=options.notch_rows[own],
                relaxation=options.relaxation._replace(ratios=options.relaxation.ratios[..., own]),
                amplitude=options.amplitude[own],
                crack_spans=options.crack_spans[:, own],
                crack_steps=options.crack_steps[:, own],
            )
        return self._replace(loads=loads, options=options)


def inputs_of(model: Model) -> list[KernelInputs]:
    """For each material."""
    margins = np.zeros(model.mesh.node_count)
    for zone in model.zones:
        margin = requirements.CREEP_MARGIN.get(zone.kind, 0.0)
        np.maximum(margins, margin, out=margins, where=zone.nodes)
    loads, notches = _loads(model, margins), notch_table(model)
    return [
        KernelInputs(loads, _duty(model, each), tables_of(each), _options(model, each, *notches))
        for each in model.materials
    ]


def inputs_at(model: Model, node: int) -> KernelInputs:
    """True at this node only: where `inputs_of` fills an array, one value stands for all nodes."""
    kinds, material = [z.kind for z in model.zones if z.nodes[node]], model.material_at(node)
    margin = max((requirements.CREEP_MARGIN.get(kind, 0.0) for kind in kinds), default=0.0)
    loads = _loads(model, np.broadcast_to(margin, model.mesh.node_count))
    options = _options(model, material, *notch_at(model, node))
    return KernelInputs(loads, _duty(model, material), tables_of(material), options)


def _sums(terms: Sequence[Terms]) -> Sums:
    pairs = [pair for each in terms for pair in each]
    return Sums(
        np.cumsum([0, *map(len, terms)], dtype=np.int64),
        np.array([row for row, _ in pairs], dtype=np.int64),
        np.array([weight for _, weight in pairs], dtype=np.float64),
    )


def _loads(model: Model, creep_margins: Floats) -> Loads:
    loading = model.loading
    speeds = np.array([mode.speed for mode in loading.modes])
    to_trip = ((loading.trip_speed or 0.0) ** 2 - speeds**2) / loading.nominal_speed**2
    # A mode at standstill cannot trip, and one that runs faster is not slowed.
    to_trip = np.where(speeds > 0, np.maximum(to_trip, 0.0), 0.0)
    return Loads(
        fields=loading.store.rows,
        stress=_sums([*(mode.stress for mode in loading.modes), loading.mechanical]),
        temperature=_sums([mode.temperature for mode in loading.modes]),
        temperature_offsets=np.array(
            [mode.temperature_offset for mode in loading.modes], dtype=float
        ),
        steady=loading.steady,
        held=model.held,
        to_trip=np.where(loading.cycled, to_trip, np.nan),
        required_creep_margin=creep_margins,
    )


def _duty(model: Model, material: Material) -> Duty:
    cycles = model.loading.cycles
    counts = np.array([cycle.count or 1.0 for cycle in cycles], dtype=np.float64)
    shares = counts / counts.sum()
    tested = tested_curve(model, material)
    return Duty(
        starts=np.cumsum([0, *(len(cycle.modes) for cycle in cycles)], dtype=np.int64),
        modes=np.array([mode for cycle in cycles for mode in cycle.modes], dtype=np.int64),
        shares=shares,
        cycle_hours=float(shares @ [cycle.hours or np.nan for cycle in cycles]),
        service_life=model.service_life or np.nan,
        initial_crack=model.case.keys.part.initial_crack or np.nan,
        fatigue_factors=requirements.TEST_CURVE_FACTORS if tested else requirements.MANSON_FACTORS,
        crack_factor=requirements.CRACK_FACTOR,
    )


def tables_of(material: Material) -> MaterialTables:
    """All properties on one temperature axis, so that a node's place in it is found once."""
    given, onset = material.given, creep_onset(material)

    def simple(*keys: str) -> list[Curve]:
        return [material.curves.get(key, ABSENT) for key in keys]

    curves = simple(
        "yield_strength", "ultimate_strength", "modulus", "reduction_of_area", "fracture_toughness"
    )
    # With no `paris`, only cracks with a shape are assessed, and they replace what this gives.
    paris = given.paris or given.crack_growth
    curves += [paris.log_coefficient, paris.exponent] if paris else [ABSENT] * 2
    curves += simple("poisson_ratio", "endurance_limit")
    life = given.stress_life
    curves += [life.at_no_stress, life.slope] if life else [ABSENT] * 2
    temperatures = temperatures_of(curves)
    return MaterialTables(
        temperatures=temperatures,
        properties=np.column_stack([curve.at(temperatures) for curve in curves]),
        creep_onset=np.inf if onset is None else onset,
        rupture=log_table(material.families.get("rupture_strength")),
        larson_miller=float(given.larson_miller.constant) if given.larson_miller else np.nan,
    )


def applied_stress(loading: Loading, mode: Mode) -> Terms:
    """Rotation at nominal speed with a steady mode's other loads. Empty if it has none."""
    rows = set(loading.fixed_rows) - {row for row, _ in loading.residual}
    own = tuple(term for term in mode.stress if mode.steady and term[0] in rows)
    return summed((1, loading.mechanical), (1, own)) if own else ()


def _time_shares(model: Model) -> Floats:
    """Empty where each steady mode lasts the whole life, and nothing is summed."""
    rows = np.array([[*each.by_mode, each.steady] for each in model.time_shares])
    return rows if np.count_nonzero(rows) > 1 or rows[0].max() != 1 else rows[:0]


def _options(
    model: Model, material: Material, notch_rows: Integers, notches: Floats
) -> Options | None:
    keys, loading, tested = model.case.keys, model.loading, tested_curve(model, material)
    method, cycles = keys.method, loading.cycles
    time_shares = _time_shares(model)
    to_last_steady = loading.modes[: np.flatnonzero(loading.steady).max(initial=0) + 1]
    applied = [applied_stress(loading, mode) for mode in to_last_steady]
    beyond_default = (
        any(applied),
        method.model_dump(exclude_defaults=True, exclude={"fatigue_curve"}),
        tested or keys.service or keys.vibrates or len(notch_rows) or len(time_shares),
        any(cycle.rainflow or cycle.strain_row is not None for cycle in cycles),
    )
    if not any(beyond_default):
        return None
    nothing, row = np.empty(0), loading.amplitude_row
    return Options(
        tensor_range=method.stress_range == "tensor",
        strain_intensity=method.strain == "intensity",
        lesser_rule=method.life_rule == "lesser",
        neuber=_NEUBER[method.neuber],
        static_curve=log_table(material.families.get("stress_strain")),
        cyclic_curve=log_table(material.families.get("cyclic_stress_strain")),
        life_curve=_CURVES[tested],
        strain_life=log_table(material.families.get("strain_life")),
        stress_ratio=float(material.given.stress_life.stress_ratio)
        if material.given.stress_life
        else 0.0,
        relaxed=method.creep_stress == "relaxed",
        relaxation=relaxation_of(model, material),
        applied=_sums(applied),
        time_shares=time_shares,
        rainflow=np.array([cycle.rainflow for cycle in cycles], dtype=bool),
        strain_rows=np.array(
            [-1 if c.strain_row is None else c.strain_row for c in cycles], dtype=np.int64
        ),
        strain_is_intensity=np.array([cycle.strain_is_intensity for cycle in cycles], dtype=bool),
        cycles_run=np.array([keys.service.cycles[c.name] for c in cycles], dtype=float)
        if keys.service
        else nothing,
        hours_run=keys.service.hours if keys.service else 0.0,
        notch_rows=notch_rows,
        notches=notches,
        site=PLAIN,
        amplitude=nothing if row is None else loading.store.rows[row],
        endurance_factor=endurance_chain(model)[0] if keys.vibrates else 1.0,
        crack_spans=np.empty((2, 0)),
        crack_steps=np.empty((3, 0)),
        steps_at_notches=method.crack_growth == "shaped",
    )
