"""Low-cycle fatigue (RTM 108.022.106, §4.4 and appendices 1 and 2)."""

from math import inf, log

from gtpost_kernels.compiling import scalar

# One end of a stress cycle: its signed stress, and the yield strength and modulus there.
CycleEnd = tuple[float, float, float]


@scalar
def neuber_strain(stress: float, yield_strength: float, modulus: float) -> float:
    """σ·ε = σe²/E with σ held at yield, keeping the sign (appendix 1, eq. 4)."""
    return stress * abs(stress) / (modulus * yield_strength)


@scalar
def strain_range_and_mean(top: CycleEnd, bottom: CycleEnd) -> tuple[float, float]:
    """The strain range and mean stress between σmax and σmin (appendix 2, §2.2 and §2.3)."""
    highest, top_yield, top_modulus = top
    lowest, bottom_yield, bottom_modulus = bottom
    stress_range = highest - lowest
    elastic = abs(highest / top_modulus - lowest / bottom_modulus)
    if stress_range > top_yield + bottom_yield:
        top_strain = neuber_strain(highest, top_yield, top_modulus)
        bottom_strain = neuber_strain(lowest, bottom_yield, bottom_modulus)
        return max(abs(top_strain - bottom_strain), elastic), (top_yield - bottom_yield) / 2.0
    if highest > top_yield:
        return elastic, top_yield - stress_range / 2.0
    if lowest < -bottom_yield:
        return elastic, -bottom_yield + stress_range / 2.0
    return elastic, (highest + lowest) / 2.0


@scalar
def equivalent_strain_range(strain_range: float, mean: float, ultimate_strength: float) -> float:
    """The fully reversed range that does the same damage (appendix 2, §1.3)."""
    if mean >= ultimate_strength:
        return inf
    return strain_range / (1.0 - max(mean, 0.0) / ultimate_strength)


@scalar
def manson_coefficients(
    ultimate_strength: float, modulus: float, reduction_of_area: float
) -> tuple[float, float]:
    """A and B of Δε = A N^−0.6 + B N^−0.12, with ψ in percent (appendix 2, §1.2)."""
    ductility = log(100.0 / (100.0 - reduction_of_area))
    return ductility**0.6, 3.5 * ultimate_strength / modulus


@scalar
def manson_cycles(strain_range: float, plastic: float, elastic: float) -> float:
    """Solves A u⁵ + B u = Δε for u = N^−0.12. Newton's steps fall on the root from above."""
    if strain_range == inf:
        return 0.0
    u = min(strain_range / elastic, (strain_range / plastic) ** 0.2)
    for _ in range(6):
        u = (4.0 * plastic * u**5 + strain_range) / (5.0 * plastic * u**4 + elastic)
    cycles: float = u ** (-1.0 / 0.12)
    return cycles


@scalar
def factored_cycles(
    strain_range: float, plastic: float, elastic: float, factors: tuple[float, float]
) -> tuple[float, float]:
    """The allowed cycles by the factor on life, and by the factor on strain (§4.4.1)."""
    on_life, on_strain = factors
    return (
        manson_cycles(strain_range, plastic, elastic) / on_life,
        manson_cycles(on_strain * strain_range, plastic, elastic),
    )
