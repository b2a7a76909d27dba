"""Holds the model's temperatures against the ends of the material's tables."""

from collections.abc import Iterable
from functools import cache

import numpy as np

from gtpost.checks.engine.data_needs import Use, creep_onset
from gtpost.checks.engine.relaxation import relaxing_hours
from gtpost.core import units
from gtpost.core.mesh import Floats
from gtpost.errors import OutOfRangeError
from gtpost.language import say
from gtpost.materials.material import TOLERANCE, Material
from gtpost.model.loading import Mode
from gtpost.model.model import Model

_WARN_BELOW = 20.0


def check_ranges(model: Model, uses: Iterable[Use]) -> list[str]:
    """Stops at a temperature above a table. Returns warnings for those far below, or extended."""

    @cache
    def spans(material: int) -> Floats:
        """The coldest and hottest of a material's nodes, a row a mode."""
        nodes = model.assessed_nodes[material]
        chosen = slice(None) if nodes.all() else np.flatnonzero(nodes)
        temperatures = (model.loading.temperature(mode)[chosen] for mode in model.loading.modes)
        return np.array(
            [(each.min(initial=np.inf), each.max(initial=-np.inf)) for each in temperatures]
        )

    below: dict[tuple[str, float, float], list[str]] = {}
    warnings = []
    for use in uses:
        material, modes = model.materials[use.material], np.flatnonzero(use.modes)
        curve, (coldest, hottest) = material.curves[use.key], spans(use.material)[modes].T
        if coldest.min() < units.ABSOLUTE_ZERO:
            name = model.loading.modes[modes[np.argmin(coldest)]].name
            raise OutOfRangeError(
                f"{model.case.name}: {name} is below absolute zero. Check its weights."
            )
        if hottest.max() > curve.last + TOLERANCE:
            warnings.append(_extended(model, use, model.loading.modes[modes[np.argmax(hottest)]]))
        least = float(coldest.min())
        if use.key in ("rupture_strength", "creep_strength"):
            least = max(least, creep_onset(material) or least)
        if least < curve.first - _WARN_BELOW:
            below.setdefault((material.name, curve.first, least), []).append(use.key)
    return warnings + [
        say(
            '{keys} of "{name}": the table begins at {first:.4g} °C, and its first value is used '
            "down to {coldest:.4g} °C.",
            keys=tuple(dict.fromkeys(keys)),
            name=name,
            first=first,
            coldest=least,
        )
        for (name, first, least), keys in below.items()
    ]


def _extended(model: Model, use: Use, mode: Mode) -> str:
    material, temperatures = model.materials[use.material], model.loading.temperature(mode)
    last = material.curves[use.key].last
    node = int(np.argmax(np.where(model.assessed_nodes[use.material], temperatures, -np.inf)))
    temperature = float(temperatures[node])
    fact = say(
        '{mode}: {node} is at {temperature:.6g} °C, but {key} of "{name}" ends at {last:.6g} °C.',
        mode=mode.name if mode.key.startswith("cycles.") else mode.key,
        node=model.mesh.node_name(node),
        temperature=temperature,
        key=use.key,
        name=material.name,
        last=last,
    )
    if not model.case.keys.part.extrapolate:
        as_is = units.conversion(model.case.keys.model.units.temperature, units.TEMPERATURE)
        kelvin = (
            as_is.offset == 0
            and 250.0 < temperature <= last - units.ABSOLUTE_ZERO
            and model.loading is model.solved
        )
        question = "Is the file in kelvin? Set model.units.temperature. If not, extend"
        raise OutOfRangeError(
            f"{model.case.name}, {fact} {question if kelvin else 'Extend'} the table, or set "
            "part.extrapolate = true."
        )
    if not _is_sound(model, material, use.key, temperature):
        raise OutOfRangeError(
            f"{model.case.name}, {fact} Extended that far it gives an impossible value. "
            "Add measured points to the table."
        )
    return say("{fact} Its last segment is extended, as part.extrapolate allows.", fact=fact)


def _is_sound(model: Model, material: Material, key: str, temperature: float) -> bool:
    families = [material.families[key]] if key in material.families else []
    if key == "creep_strength":
        families = [
            material.isochronous(hours) for hours in relaxing_hours(model, material).values()
        ]
    if families:
        steps = np.diff([family.row(temperature) for family in families])
        return bool((steps < 0 if key in ("rupture_strength", "strain_life") else steps > 0).all())
    highest = {"reduction_of_area": 100.0, "poisson_ratio": 0.5}.get(key, np.inf)
    return bool(0 < material.curves[key].at(temperature) < highest)
