"""The damage that loops across the borders of cycle types add at a node."""

from math import nan

from gtpost_kernels.compiler import Floats, scalar, stage
from gtpost_kernels.formulas import fracture
from gtpost_kernels.formulas.borders import (
    HIGH,
    LOW,
    added_damage,
    is_wider,
    loop_of,
    pair_ends,
)
from gtpost_kernels.formulas.material_tables import MaterialTables
from gtpost_kernels.formulas.stress import ROUNDING
from gtpost_kernels.nodal.block import FIRST, SIGNED, TEMPERATURE, principal_in, stress_in
from gtpost_kernels.nodal.cracks import (
    Pair,
    damage_of,
    faster_growth,
    least_stress_at,
    opening_at,
    paris_in,
)
from gtpost_kernels.nodal.extremes import BOTTOM, HOTTEST, PEAK, TOP, widest_pair
from gtpost_kernels.nodal.fatigue_loops import hysteresis_at, lives_at, shorter_of
from gtpost_kernels.nodal.inputs import Duty, Options


@scalar
def _tie(pairs: Floats, types: int) -> float:
    size = 0.0
    for k in range(types):
        size = max(size, abs(pairs[HIGH, k]) + abs(pairs[LOW, k]))
    return ROUNDING * size


@scalar
def _hottest(block: Floats, j: int, extremes: Floats, pairs: Floats, peak: int, valley: int) -> int:
    """A loop that spans two types passes through the modes of both."""
    own, other = int(extremes[peak, HOTTEST, j]), int(extremes[valley, HOTTEST, j])
    hotter = block[other, TEMPERATURE, j] > block[own, TEMPERATURE, j]
    return other if hotter and is_wider(pairs, peak, valley, 0.0) else own


@scalar
def _ends(options: Options | None, block: Floats, j: int, found: Floats) -> tuple[int, int]:
    if options is not None and options.tensor_range:
        return widest_pair(block, j, found)
    return int(found[TOP, j]), int(found[BOTTOM, j])


@scalar
def fatigue_modes(
    options: Options | None,
    block: Floats,
    j: int,
    extremes: Floats,
    pairs: Floats,
    peak: int,
    valley: int,
) -> tuple[int, int, int]:
    """The top, the bottom and the hottest mode of the loop between two types."""
    top = _ends(options, block, j, extremes[peak])[0]
    bottom = _ends(options, block, j, extremes[valley])[1]
    if block[top, SIGNED, j] < block[bottom, SIGNED, j]:
        top, bottom = bottom, top
    return top, bottom, _hottest(block, j, extremes, pairs, peak, valley)


@stage
def fatigue_pairs(
    options: Options | None, block: Floats, j: int, extremes: Floats, weights: Floats, pairs: Floats
) -> int:
    for k in range(len(weights)):
        top, bottom = _ends(options, block, j, extremes[k])
        pairs[HIGH, k], pairs[LOW, k] = block[top, SIGNED, j], block[bottom, SIGNED, j]
    return pair_ends(weights, pairs, _tie(pairs, len(weights)))


@stage
def fatigue_of(
    duty: Duty,
    material: MaterialTables,
    options: Options | None,
    block: Floats,
    j: int,
    modes: tuple[int, int, int],
) -> tuple[float, float, float, int]:
    """A loop's damage by the greater rule and by the lesser; its strain range, and that mode."""
    found = hysteresis_at(material, options, block, j, modes[0], modes[1], modes[2], nan)
    own = hot = lives_at(duty, material, options, block, found.hotter, j, found.strain, found.mean)
    if found.other != found.hotter:
        hot = lives_at(duty, material, options, block, found.other, j, found.strain, found.mean)
    when_hot, greater, lesser = shorter_of(options, (own[1], own[2]), (hot[1], hot[2]))
    strain, mode = (hot[0], found.other) if when_hot else (own[0], found.hotter)
    return 1.0 / greater, 1.0 / lesser, strain, mode


@stage
def added_by_fatigue(
    duty: Duty,
    material: MaterialTables,
    options: Options | None,
    block: Floats,
    j: int,
    extremes: Floats,
    weights: Floats,
    pairs: Floats,
) -> Pair:
    """By the greater rule and by the lesser. `weights` has the cycles of each type."""
    count = fatigue_pairs(options, block, j, extremes, weights, pairs)
    greater = lesser = own_greater = own_lesser = 0.0
    for k in range(count + len(weights) if count else 0):
        peak, valley, weight = loop_of(weights, pairs, count, k)
        modes = fatigue_modes(options, block, j, extremes, pairs, peak, valley)
        damage = fatigue_of(duty, material, options, block, j, modes)
        if weight > 0.0:
            greater, lesser = greater + weight * damage[0], lesser + weight * damage[1]
        elif weight < 0.0:
            own_greater -= weight * damage[0]
            own_lesser -= weight * damage[1]
    return added_damage(greater, own_greater), added_damage(lesser, own_lesser)


@stage
def opening_between(
    duty: Duty, block: Floats, j: int, extremes: Floats, peak: int, valley: int
) -> tuple[int, float, float]:
    """One type's peak mode and its σ1, and the least stress of another type on that plane."""
    top = int(extremes[peak, PEAK, j])
    principal = principal_in(block, top, j)
    normals, span = fracture.crack_normals(stress_in(block, top, j), principal)
    highest = fracture.opening_stress(principal)
    modes = duty.modes[duty.starts[valley] : duty.starts[valley + 1]]
    return top, highest, least_stress_at(block, modes, top, j, normals, span, highest)


@stage
def crack_pairs(
    duty: Duty, block: Floats, j: int, extremes: Floats, weights: Floats, pairs: Floats
) -> int:
    """The valleys are ranked on the plane of the highest peak. A closed crack has no range."""
    highest = 0
    for k in range(len(weights)):
        pairs[HIGH, k] = block[int(extremes[k, PEAK, j]), FIRST, j]
        highest = k if pairs[HIGH, k] > pairs[HIGH, highest] else highest
    for k in range(len(weights)):
        pairs[LOW, k] = max(opening_between(duty, block, j, extremes, highest, k)[2], 0.0)
    return pair_ends(weights, pairs, _tie(pairs, len(weights)))


@stage
def added_by_growth(
    duty: Duty,
    material: MaterialTables,
    block: Floats,
    j: int,
    extremes: Floats,
    weights: Floats,
    pairs: Floats,
    depths: Pair,
) -> float:
    """With the factor on life."""
    count, paired, own = crack_pairs(duty, block, j, extremes, weights, pairs), 0.0, 0.0
    for k in range(count + len(weights) if count else 0):
        peak, valley, weight = loop_of(weights, pairs, count, k)
        top, highest, least = opening_between(duty, block, j, extremes, peak, valley)
        hot = paris_in(material, block, _hottest(block, j, extremes, pairs, peak, valley), j)
        opening, law = opening_at(block, top, j, highest, least), paris_in(material, block, top, j)
        damage = damage_of(faster_growth(opening, depths, law, hot)[1])
        if weight > 0.0:
            paired += weight * damage
        elif weight < 0.0:
            own -= weight * damage
    return duty.crack_factor * added_damage(paired, own)
