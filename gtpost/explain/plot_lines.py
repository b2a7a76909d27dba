"""The lines that the plots of a report draw."""

from dataclasses import dataclass

import numpy as np

from gtpost.core.mesh import Floats, Mask
from gtpost.core.tensors import normal_stress_along
from gtpost.explain.subject import Subject
from gtpost.model.model import Model
from gtpost.results.assessment import Assessment
from gtpost_kernels.formulas.material_tables import MODULUS
from gtpost_kernels.formulas.neuber import local_strain
from gtpost_kernels.nodal import fatigue_loops, inputs
from gtpost_kernels.nodal.block import SIGNED, TEMPERATURE, YIELD_STRENGTH, property_in
from gtpost_kernels.nodal.strength import local_stress_at

FATIGUE, CRACK, CREEP = range(3)
_MOST_MODES = 6


@dataclass(frozen=True, eq=False)
class Profiles:
    """Each has the rows least, mean and greatest, over the nodes near each radius."""

    radius: Floats
    radial: Floats
    hoop: Floats
    # By mode.
    total_hoop: dict[str, Floats]
    temperature: dict[str, Floats]


def radial_profiles(model: Model, nodes: Mask) -> Profiles:
    loading, chosen = model.loading, np.flatnonzero(nodes)
    chosen = chosen[np.argsort(model.radius[chosen])]
    radius = model.radius[chosen]
    bins = ((radius - radius[0]) / (np.ptp(radius) or 1.0) * 60).round()
    starts = np.flatnonzero(np.diff(bins, prepend=-1))

    def profile(values: Floats) -> Floats:
        mean = np.add.reduceat(values, starts) / np.diff(starts, append=len(values))
        return np.array(
            [np.minimum.reduceat(values, starts), mean, np.maximum.reduceat(values, starts)]
        )

    axes = model.frame.cylindrical_axes(model.mesh.points[chosen])
    radial, hoop = (normal_stress_along(axes[:, row].T) for row in (0, 1))
    modes = [mode for mode in loading.modes if mode.key.startswith(("modes.", "mechanical"))]
    modes = sorted(modes, key=lambda mode: not mode.steady)[:_MOST_MODES]
    mechanical = loading.stress(loading.mechanical)[:, chosen]
    return Profiles(
        profile(radius)[1],
        profile(radial(mechanical)),
        profile(hoop(mechanical)),
        {mode.name: profile(hoop(loading.stress(mode.stress)[:, chosen])) for mode in modes},
        {mode.name: profile(loading.temperature(mode)[chosen]) for mode in modes},
    )


@np.errstate(all="ignore")
def mechanisms(assessment: Assessment) -> Floats:
    """What does the most damage at each node; NaN where its life is unknown or unlimited."""
    fields = assessment.fields
    least = np.minimum(fields["lcf_cycles"], fields["crack_cycles"])
    found = np.where(fields["crack_cycles"] < fields["lcf_cycles"], CRACK, FATIGUE)
    found = np.where(fields["allowed_cycles"] < 0.5 * least, CREEP, found)
    return np.where(np.isfinite(fields["allowed_cycles"]), found, np.nan)


def history(subject: Subject, cycle: int) -> tuple[list[str], Floats, Floats]:
    """A cycle's modes and back to its first, with the signed stress and temperature of each."""
    modes = subject.model.loading.cycles[cycle].modes
    modes += modes[:1] if modes[0] != modes[-1] else ()
    stress, temperature = subject.node.block[list(modes)][:, [SIGNED, TEMPERATURE], 0].T
    return [subject.mode_name(mode) for mode in modes], stress, temperature


@np.errstate(all="ignore")
def strain_loop(subject: Subject, loop: fatigue_loops.Loop) -> Floats:
    """Rows of strain and stress round the major loop, which hangs from its end on first loading."""
    node, options = subject.node, subject.node.options
    modulus = property_in(node.material, node.block, loop.hotter, 0, MODULUS)
    elastic = loop.highest - loop.lowest
    if options and options.neuber == inputs.MASING:
        heat = subject.value(loop.hotter, TEMPERATURE)
        branch = np.array(
            [
                fatigue_loops.masing_loop(options, heat, modulus, x, 0.0)[:0:-1]
                for x in np.linspace(0, elastic, 30)
            ]
        )
    else:
        local = min(
            elastic,
            subject.value(loop.top, YIELD_STRENGTH) + subject.value(loop.bottom, YIELD_STRENGTH),
        )
        knee = loop.strain if local == elastic else min(local / modulus, loop.strain)
        branch = np.array([[0.0, 0.0], [knee, local], [loop.strain, local]])
    far = loop.top if loop.highest >= -loop.lowest else loop.bottom
    stress = local_stress_at(node.material, options, node.block, far, 0)
    strain = local_strain(
        subject.value(far, SIGNED), stress, property_in(node.material, node.block, far, 0, MODULUS)
    )
    top = np.array(
        [strain if far == loop.top else strain + branch[-1, 0], loop.mean + branch[-1, 1] / 2]
    )
    return np.vstack([top - branch, top - branch[-1] + branch]).T


@np.errstate(all="ignore")
def life_curve(subject: Subject, loop: fatigue_loops.Loop) -> Floats:
    """Rows of strain range, the life on the curve, and the allowed life, about the node's own."""
    node, choose = subject.node, subject.node.life_rule
    on_life, on_strain = node.duty.fatigue_factors
    strains = np.geomspace(loop.equivalent_strain / 2.5, loop.equivalent_strain * 8, 80)
    lives = [
        fatigue_loops.cycles_to_crack(
            node.material, node.options, node.block, loop.life_mode, 0, x, on_strain
        )
        for x in strains
    ]
    return np.array([strains, [a for a, _ in lives], [choose(a / on_life, b) for a, b in lives]])


@np.errstate(all="ignore")
def crack_growth(subject: Subject) -> Floats:
    """Rows of depth and of the cycles to reach it, with no safety factor."""
    node = subject.node
    if subject.path:
        return np.array([subject.path.depths, subject.path.cycles * node.duty.crack_factor])
    final = min(node.critical_crack[1], 1e3 * node.duty.initial_crack)
    depths = np.geomspace(node.duty.initial_crack, final, 24)
    damages = [node.crack_damage(depth) for depth in depths]
    return np.array([depths, node.duty.crack_factor / np.array(damages)])
