"""Runs the nodal kernel on a model, and turns its fields into checks."""

from dataclasses import dataclass

import numpy as np

from gtpost.checks import limits
from gtpost.checks.needs import Needs, creep_onset
from gtpost.materials.curve import Curve
from gtpost.materials.material import Material, temperatures_of
from gtpost.mesh import Floats, Integers, Mask
from gtpost.model.model import Model
from gtpost.progress import Progress
from gtpost.results.assessment import UPPER_LIMITS, Check, Status
from gtpost_kernels import nodal
from gtpost_kernels.compiling import is_cached
from gtpost_kernels.material import MaterialTables
from gtpost_kernels.stress import equivalent_stress

_ABSENT = Curve(None, np.array([np.nan]))
# A value that equals its limit but for the last bits meets it.
_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class NodalResults:
    model: Model
    needs: Needs
    fields: dict[str, Floats]
    # By check, each node's governing mode.
    modes: dict[str, Integers]

    def check(
        self,
        check_id: str,
        zone: str,
        nodes: Mask,
        required: float | None,
        missing: tuple[str, ...] = (),
    ) -> Check:
        """The check at the worst of `nodes`. It fails on the data there is, and passes on all."""
        clause, gaps = limits.CLAUSES[check_id], self.needs.missing(check_id, nodes)
        unmade = Check(
            check_id, zone, clause, "not assessed", None, required, missing=gaps + missing
        )
        node = self.worst(check_id, nodes)
        if node is None:
            return unmade
        value = float(self.fields[check_id][node])
        status = status_of(check_id, value, required)
        if gaps and status != "fail":
            return unmade
        model, mode = self.model, int(self.modes[check_id][node])
        x, y, z = model.mesh.points[node].tolist()
        return Check(
            check_id,
            zone,
            clause,
            status,
            value,
            required,
            node=int(model.mesh.node_ids[node]),
            instance=model.mesh.instance_of(node),
            index=node,
            r=float(model.radius[node]),
            z=float(model.axial[node]),
            xyz=(x, y, z),
            temperature=float(model.temperature[mode, node]),
            mode=model.modes[mode].name,
            missing=unmade.missing,
        )

    def worst(self, field: str, nodes: Mask) -> int | None:
        """Of equally bad nodes, the one with the lowest id."""
        values = self.fields[field]
        extreme = np.fmax if field in UPPER_LIMITS else np.fmin
        worst = extreme.reduce(values, where=nodes, initial=np.nan)
        tied = np.flatnonzero((values == worst) & nodes)
        return int(tied[np.argmin(self.model.mesh.node_ids[tied])]) if len(tied) else None


def status_of(check_id: str, value: float, required: float | None) -> Status:
    if required is None:
        return "not assessed"
    if check_id in UPPER_LIMITS:
        return "pass" if value <= required * (1 + _ROUNDING) else "fail"
    return "pass" if value >= required * (1 - _ROUNDING) else "fail"


def evaluate_nodes(model: Model, needs: Needs, progress: Progress) -> NodalResults:
    stage = "Checking nodes"
    if not is_cached(nodal.assess_nodes_loop):
        stage = "Compiling the checks, on the first run only"
    done, count = 0, model.mesh.node_count
    progress(stage, done, count)
    tresca, von_mises = equivalent_stress(model.mechanical)
    loads, duty = loads_of(model, tresca), duty_of(model)
    out, governing = nodal.blank_results(count)
    for material, nodes in zip(model.materials, model.assessed_nodes, strict=True):
        tables, members = tables_of(material), np.flatnonzero(nodes)
        for more in nodal.assess_nodes(loads, duty, tables, members, out, governing):
            done += more
            progress(stage, done, count)
    fields = {"tresca": tresca, "von_mises": von_mises, **out._asdict()}
    _blank_gaps(model, needs, fields)
    modes = governing._asdict()
    by_crack = out.crack_cycles < out.lcf_cycles
    modes["allowed_cycles"] = np.where(by_crack, governing.crack_cycles, governing.lcf_cycles)
    return NodalResults(model, needs, fields, modes)


def _blank_gaps(model: Model, needs: Needs, fields: dict[str, Floats]) -> None:
    kept = ~model.nodes_in("excluded")
    for name, gaps in needs.gaps.items():
        expected = needs.creeping if name in ("creep_margin", "rupture_hours") else kept
        for gap in gaps:
            fields[name][gap.nodes] = np.nan
            expected = expected & ~gap.nodes
        # NaN reads as "does not apply", so one that is unaccounted for would drop a node unseen.
        if (lost := np.isnan(fields[name]) & expected).any():
            node = model.mesh.node_name(int(np.argmax(lost)))
            raise FloatingPointError(f"{name} came out as NaN at {node}")


def loads_of(model: Model, mechanical_tresca: Floats) -> nodal.Loads:
    part = model.case.keys.part
    speeds = np.array([mode.speed for mode in model.modes])
    to_trip = ((part.trip_speed or 0.0) ** 2 - speeds**2) / part.nominal_speed**2
    required = np.zeros(model.mesh.node_count)
    for zone in model.zones:
        margin = limits.CREEP_MARGIN.get(zone.kind, 0.0)
        np.maximum(required, margin, out=required, where=zone.nodes)
    return nodal.Loads(
        mechanical=model.mechanical,
        mechanical_tresca=mechanical_tresca,
        stress=model.stress,
        temperature=model.temperature,
        steady=model.steady,
        # A mode at standstill cannot trip, and one that runs faster is not slowed.
        to_trip=np.where(speeds > 0, np.maximum(to_trip, 0.0), 0.0),
        required_creep_margin=required,
    )


def duty_of(model: Model) -> nodal.Duty:
    part, cycles = model.case.keys.part, model.case.keys.cycles.values()
    counts = np.array([cycle.count or 1.0 for cycle in cycles], dtype=np.float64)
    shares = counts / counts.sum()
    return nodal.Duty(
        cycles=model.cycles,
        shares=shares,
        cycle_hours=float(shares @ [cycle.duration or np.nan for cycle in cycles]),
        service_life=part.service_life or np.nan,
        initial_crack=part.initial_crack or np.nan,
        fatigue_factors=limits.MANSON_FACTORS,
        crack_factor=limits.CRACK_FACTOR,
    )


def tables_of(material: Material) -> MaterialTables:
    """All properties on one temperature axis, so that a node's place in it is found once."""
    keys = ("yield_strength", "ultimate_strength", "modulus", "reduction_of_area")
    curves = [material.curves.get(key, _ABSENT) for key in (*keys, "fracture_toughness")]
    paris, rupture = material.given.paris, material.given.rupture_strength
    curves += [paris.log_coefficient, paris.exponent] if paris else [_ABSENT, _ABSENT]
    columns = rupture.log_columns if rupture else [_ABSENT, _ABSENT]
    temperatures, rupture_temperatures = temperatures_of(curves), temperatures_of(columns)
    onset = creep_onset(material)
    return MaterialTables(
        temperatures=temperatures,
        properties=np.column_stack([curve.at(temperatures) for curve in curves]),
        creep_onset=np.inf if onset is None else onset,
        rupture_temperatures=rupture_temperatures,
        log_rupture_hours=np.log(rupture.hours if rupture else [1.0, 2.0]),
        log_rupture_strength=np.column_stack([each.at(rupture_temperatures) for each in columns]),
    )
