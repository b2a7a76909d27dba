"""Holds the model's temperatures against the ends of the material's tables."""

from collections.abc import Iterable

import numpy as np

from gtpost import units
from gtpost.checks.needs import Use, creep_onset
from gtpost.errors import InputError, listed
from gtpost.model.model import Model

# A temperature that was stored in single precision, or in kelvin, may pass a table's end by this.
TOLERANCE = 1e-3
_WARN_BELOW = 20.0


def check_ranges(model: Model, uses: Iterable[Use]) -> list[str]:
    """Stops at a temperature above a table. Returns warnings for those far below, or extended."""
    below: dict[tuple[str, float, float], list[str]] = {}
    warnings = []
    for use in uses:
        if not use.nodes.any() or not use.modes.any():
            continue
        curve, modes = use.material.curves[use.key], np.flatnonzero(use.modes).tolist()
        if curve.temperatures is None:
            continue
        hottest = [model.temperature[i].max(where=use.nodes, initial=-np.inf) for i in modes]
        if max(hottest) > curve.last + TOLERANCE:
            warnings.append(_extended(model, use, modes[int(np.argmax(hottest))]))
        coldest = min(model.temperature[i].min(where=use.nodes, initial=np.inf) for i in modes)
        if use.key == "rupture_strength":
            coldest = max(coldest, creep_onset(use.material) or coldest)
        if coldest < curve.first - _WARN_BELOW:
            below.setdefault((use.material.name, curve.first, coldest), []).append(use.key)
    return warnings + [
        f'{listed(dict.fromkeys(keys))} of "{name}": the table begins at {first:.4g} °C, and its '
        f"first value is used down to {coldest:.4g} °C."
        for (name, first, coldest), keys in below.items()
    ]


def _extended(model: Model, use: Use, mode: int) -> str:
    material, name = use.material, model.modes[mode].name
    curve = material.curves[use.key]
    node = int(np.argmax(np.where(use.nodes, model.temperature[mode], -np.inf)))
    temperature = float(model.temperature[mode, node])
    key = f"modes.{name}" if name in model.case.keys.modes else name
    fact = (
        f"{key}: {model.mesh.node_name(node)} is at {temperature:.6g} °C, but {use.key} of "
        f'"{material.name}" ends at {curve.last:.6g} °C.'
    )
    if not model.case.keys.part.extrapolate:
        as_is = units.conversion(model.case.keys.model.units.temperature, units.TEMPERATURE)
        kelvin = as_is.offset == 0 and 250.0 < temperature <= curve.last + 273.15
        question = "Is the file in kelvin? Set model.units.temperature. If not, extend"
        raise InputError(
            f"{model.case.name}, {fact} {question if kelvin else 'Extend'} the table, or set "
            "part.extrapolate = true."
        )
    if use.key == "rupture_strength" and material.given.rupture_strength:
        row = [column.at(temperature) for column in material.given.rupture_strength.log_columns]
        sound = bool((np.diff(row) < 0).all())
    else:
        highest = 100.0 if use.key == "reduction_of_area" else np.inf
        sound = 0 < curve.at(temperature) < highest
    if not sound:
        raise InputError(
            f"{model.case.name}, {fact} Extended that far it gives an impossible value. "
            "Add measured points to the table."
        )
    return f"{fact} Its last segment is extended, as part.extrapolate allows."
