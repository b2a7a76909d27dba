"""Stress at a feature that the mesh leaves out (RTM 108.022.106, appendix 1, §3)."""

from gtpost_kernels.compiler import Floats, scalar
from gtpost_kernels.formulas.stress import Tensor, contracted, shifted

RADIAL, HOOP, AXIAL, HOLES = range(4)
# A notch that runs round the axis has its axes turned about the hoop direction, so that the first
# lies along the surface and across the notch.
MERIDIONAL = RADIAL
# A row of the table of notched nodes: the kind, which is MERIDIONAL, HOOP or HOLES; the factor, or
# for holes their diameter over their pitch; and the radial, hoop and axial unit vectors.
KIND, SIZE, AXES = range(3)
COLUMNS = AXES + 9
# The sites of a notched node, each assessed on its own: the metal as the mesh has it, and the
# notch's edge. A hole's edge has two: one where the stress runs round the axis, and one radial.
PLAIN, EDGE, RADIAL_EDGE = range(3)


@scalar
def _dyad(notch: Floats, direction: int) -> Tensor:
    first = AXES + 3 * direction
    x, y, z = notch[first], notch[first + 1], notch[first + 2]
    return x * x, y * y, z * z, x * y, y * z, x * z


@scalar
def nominal_stress(notch: Floats, stress: Tensor, direction: int) -> float:
    return contracted(_dyad(notch, direction), stress)


@scalar
def are_close(diameter_over_pitch: float) -> bool:
    return diameter_over_pitch >= 0.2


@scalar
def hole_stress(radial: float, hoop: float, diameter_over_pitch: float, site: int) -> float:
    """The factor times the nominal stress, at one extreme point of a hole in a ring."""
    if site == RADIAL_EDGE:
        return (3.0 * radial - hoop) / (1.0 - diameter_over_pitch)
    relief = diameter_over_pitch / (1.0 - diameter_over_pitch)
    return (3.0 - (relief if are_close(diameter_over_pitch) else 0.0)) * hoop - radial


@scalar
def notch_stress(notch: Floats, stress: Tensor, site: int) -> tuple[float, int]:
    """The stress along the edge, and its direction."""
    kind = int(notch[KIND])
    if kind != HOLES:
        return notch[SIZE] * nominal_stress(notch, stress, kind), kind
    radial, hoop = nominal_stress(notch, stress, RADIAL), nominal_stress(notch, stress, HOOP)
    return hole_stress(radial, hoop, notch[SIZE], site), RADIAL if site == RADIAL_EDGE else HOOP


@scalar
def concentrated(notch: Floats, stress: Tensor, site: int) -> Tensor:
    """The edge is free, so its stress is uniaxial."""
    peak, direction = notch_stress(notch, stress, site)
    return shifted(_dyad(notch, direction), 0.0, peak)
