"""What data each result needs, and whether the case and its materials have it."""

from dataclasses import dataclass

import numpy as np

from gtpost.checks import limits
from gtpost.materials.material import Material
from gtpost.mesh import Mask
from gtpost.model.model import Model

_STRAIN = ("yield_strength", "ultimate_strength", "modulus")
_CRITICAL = ("yield_strength", "ultimate_strength", "fracture_toughness")

# For each nodal field: the material's keys, and the keys of [part].
_NEEDS: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "yield_margin": (("yield_strength",), ()),
    "total_stress_ratio": (("yield_strength",), ()),
    "creep_margin": (("rupture_strength",), ("service_life",)),
    "rupture_hours": (("rupture_strength",), ()),
    "stress_range": ((), ()),
    "tensor_range": ((), ()),
    "strain_range": (_STRAIN, ()),
    "lcf_cycles": ((*_STRAIN, "reduction_of_area"), ()),
    "lcf_cycles_lesser": ((*_STRAIN, "reduction_of_area"), ()),
    "critical_crack": (_CRITICAL, ("trip_speed",)),
    "crack_cycles": ((*_CRITICAL, "paris"), ("trip_speed", "initial_crack")),
}
_OF_CREEP = ("creep_margin", "rupture_hours")
_OF_ALL_MODES = ("yield_margin", "total_stress_ratio")


@dataclass(frozen=True, eq=False)
class Gap:
    """Nodes at which a field applies and cannot be found, and the keys that would supply it."""

    nodes: Mask
    keys: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Use:
    """A material's property is read at these nodes in these modes."""

    material: Material
    key: str
    modes: Mask
    nodes: Mask


def creep_onset(material: Material) -> float | None:
    own = material.given.creep_onset
    return limits.CREEP_ONSET.get(material.given.material_class or "") if own is None else own


class Needs:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.gaps: dict[str, list[Gap]] = {field: [] for field in (*_NEEDS, "allowed_cycles")}
        self.uses: list[Use] = []
        # Where creep applies, or may: with no onset temperature nothing rules it out.
        self.creeping = np.zeros(model.mesh.node_count, dtype=bool)
        for material, nodes in zip(model.materials, model.assessed_nodes, strict=True):
            self._add(material, nodes)
        durations = [
            f"cycles.{name}.duration"
            for name, cycle in model.case.keys.cycles.items()
            if cycle.duration is None
        ]
        self._lacking("allowed_cycles", self.creeping, durations)
        for field in ("lcf_cycles", "crack_cycles", "rupture_hours"):
            self.gaps["allowed_cycles"] += self.gaps[field]

    def missing(self, field: str, nodes: Mask) -> tuple[str, ...]:
        gaps = [gap for gap in self.gaps[field] if (gap.nodes & nodes).any()]
        return tuple(dict.fromkeys(key for gap in gaps for key in gap.keys))

    def _add(self, material: Material, nodes: Mask) -> None:
        model, onset = self.model, creep_onset(material)
        hot = nodes
        if onset is not None:
            hot = nodes & (model.temperature[model.steady] >= onset).any(axis=0)
        self.creeping |= hot
        used: dict[str, Use] = {}
        for field, (properties, part_keys) in _NEEDS.items():
            keys = material.lacks(properties)
            keys += [
                f"part.{key}" for key in part_keys if getattr(model.case.keys.part, key) is None
            ]
            where, modes = nodes, np.asarray(model.cycles.any(axis=0))
            if field in _OF_CREEP:
                where, modes = hot, model.steady
                keys = keys if onset is not None else [*material.lacks(["creep_onset"]), *keys]
            elif field in _OF_ALL_MODES:
                modes = np.ones_like(modes)
            elif not model.case.keys.cycles:
                keys = ["cycles", *keys]
            self._lacking(field, where, keys)
            for key in () if keys else properties:
                used.setdefault(key, Use(material, key, modes, where))
        self.uses += used.values()

    def _lacking(self, field: str, nodes: Mask, keys: list[str]) -> None:
        if keys and nodes.any():
            self.gaps[field].append(Gap(nodes, tuple(keys)))
