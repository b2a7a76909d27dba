"""What data each result needs, and whether the case and its materials have it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gtpost.checks import requirements
from gtpost.core.mesh import Mask
from gtpost.language import say
from gtpost.materials.material import Material
from gtpost.model.model import Model

NEUBER_CURVES = {"ideal": (), "hardening": ("stress_strain",), "masing": ("cyclic_stress_strain",)}


@dataclass(frozen=True, eq=False)
class Gap:
    """Nodes at which a field applies and cannot be found, and the keys that would supply it."""

    nodes: Mask
    keys: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Use:
    """A property of the model's material with this index is read in these modes."""

    material: int
    key: str
    modes: Mask


class _Need(NamedTuple):
    properties: tuple[str, ...]
    # The keys of the case that are needed and absent.
    absent: list[str]
    nodes: Mask
    modes: Mask


def creep_onset(material: Material) -> float | None:
    own = material.given.creep_onset
    return requirements.CREEP_ONSET.get(material.given.material_class or "") if own is None else own


def tested_curve(model: Model, material: Material) -> str | None:
    """The key of the fatigue curve that takes the place of Manson's."""
    keys = ("strain_life", "stress_life") if model.case.keys.method.fatigue_curve == "tests" else ()
    return next((key for key in keys if key in material.curves), None)


def creep_hours(model: Model) -> dict[int, float]:
    """By the index of each mode in which the rotor spends time: its hours in the service life."""
    shares, life = model.time_shares[0], model.service_life or 0.0
    hours = life * (shares.by_mode + shares.steady * model.solved.steady)
    return {index: float(hours[index]) for index in np.flatnonzero(hours).tolist()}


class Needs:
    def __init__(self, model: Model) -> None:
        self.model, loading, count = model, model.loading, model.mesh.node_count
        self.gaps: dict[str, list[Gap]] = {}
        self.uses: list[Use] = []
        # Where creep applies, or may: with no onset temperature nothing rules it out.
        self.creeping, self.vibrating = np.zeros((2, count), dtype=bool)
        if loading.amplitude_row is not None:
            self.vibrating = ~np.isnan(loading.store.rows[loading.amplitude_row]) & ~model.nodes_in(
                "excluded"
            )
        self._hottest_held = loading.hottest(model.held)
        for index in range(len(model.materials)):
            self._add(index)
        durations = [
            f"cycles.{cycle.name}.duration" for cycle in loading.cycles if cycle.hours is None
        ]
        of_life = [
            gap
            for name in ("lcf_cycles", "crack_cycles", "rupture_hours")
            for gap in self.gaps[name]
        ]
        timed = [Gap(self.creeping, tuple(durations))] if durations and self.creeping.any() else []
        self.gaps["allowed_cycles"] = self.gaps["remaining_cycles"] = [*timed, *of_life]
        self.gaps["used_life"] = of_life
        self.gaps["lcf_cycles_lesser"] = self.gaps["lcf_cycles_greater"] = self.gaps["lcf_cycles"]

    def missing(self, field: str, nodes: Mask) -> tuple[str, ...]:
        gaps = [gap for gap in self.gaps[field] if (gap.nodes & nodes).any()]
        return tuple(dict.fromkeys(key for gap in gaps for key in gap.keys))

    def _add(self, index: int) -> None:
        material, used = self.model.materials[index], dict[str, Mask]()
        for field, need in self._needs(material, self.model.assessed_nodes[index]).items():
            self.gaps.setdefault(field, [])
            keys = (*need.absent, *material.lacks(need.properties))
            if keys and need.nodes.any():
                self.gaps[field].append(Gap(need.nodes, keys))
            for key in need.properties if need.nodes.any() and not keys else ():
                used[key] = used.get(key, need.modes) | need.modes
        self.uses += [Use(index, key, modes) for key, modes in used.items()]

    def _needs(self, material: Material, nodes: Mask) -> dict[str, _Need]:
        model, loading, onset = self.model, self.model.loading, creep_onset(material)
        part, method = model.case.keys.part, model.case.keys.method
        steady, cycled, every = loading.steady, loading.cycled, np.ones_like(loading.steady)
        hot, no_onset = nodes, []
        if onset is None:
            where = material.path.name if material.path else say("the material")
            no_onset = [say("{key} in {file}", key=say("class or creep_onset"), file=where)]
        else:
            hot = nodes & (self._hottest_held >= onset)
        self.creeping |= hot

        def absent(**values: object) -> list[str]:
            return [f"part.{key}" for key, value in values.items() if value is None]

        no_cycles, no_life = (
            [] if loading.cycles else ["cycles"],
            absent(service_life=model.service_life),
        )
        relaxed = method.creep_stress == "relaxed"
        rupture = ("rupture_strength", *("creep_strength", "modulus") * relaxed)
        neuber = ("yield_strength", "modulus", *NEUBER_CURVES[method.neuber])
        by_intensity = method.strain == "intensity" or any(
            c.strain_is_intensity for c in loading.cycles
        )
        strain = (*neuber, "ultimate_strength", *("poisson_ratio",) * by_intensity)
        life = (*strain, tested_curve(model, material) or "reduction_of_area")
        critical = ("yield_strength", "ultimate_strength", "fracture_toughness")
        no_trip = [*no_cycles, *absent(trip_speed=part.trip_speed)]
        shaped = method.crack_growth == "shaped"
        no_faces = ["model.mesh"] if shaped and not any(model.mesh.blocks()) else []
        return {
            "yield_margin": _Need(("yield_strength",), [], nodes, steady),
            "total_stress_ratio": _Need(("yield_strength",), [], nodes, every),
            "creep_margin": _Need(rupture, [*no_onset, *no_life], hot, model.held),
            "rupture_hours": _Need(rupture, [*no_onset, *no_life * relaxed], hot, model.held),
            "residual_strain": _Need(neuber, no_cycles, nodes, every),
            "stress_range": _Need((), no_cycles, nodes, cycled),
            "tensor_range": _Need((), no_cycles, nodes, cycled),
            "strain_range": _Need(strain, no_cycles, nodes, cycled),
            "lcf_cycles": _Need(life, no_cycles, nodes, cycled),
            "critical_crack": _Need(critical, no_trip, nodes, cycled),
            "crack_cycles": _Need(
                (*critical, "crack_growth" if shaped and material.given.crack_growth else "paris"),
                [*no_trip, *absent(initial_crack=part.initial_crack), *no_faces],
                nodes,
                cycled,
            ),
            "hcf_margin": _Need(
                ("endurance_limit", "ultimate_strength"), [], nodes & self.vibrating, steady
            ),
        }
