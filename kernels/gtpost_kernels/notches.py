"""Stress at a feature that the mesh leaves out (RTM 108.022.106, appendix 1, §3)."""

from gtpost_kernels.compiling import Floats, scalar, stage
from gtpost_kernels.stress import Tensor, contracted, principal_stresses, shifted, tresca

RADIAL, HOOP, AXIAL, HOLES = range(4)
# A row of the table of notched nodes: the kind, which is one of the above; the factor, or for
# holes their diameter over their pitch; and the radial, hoop and axial unit vectors.
KIND, SIZE, AXES = range(3)
COLUMNS = AXES + 9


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
def hole_stress(radial: float, hoop: float, diameter_over_pitch: float) -> tuple[float, int]:
    """The factor times the nominal stress at a ring of holes, and its direction."""
    if abs(hoop) < abs(radial):
        return (3.0 * radial - hoop) / (1.0 - diameter_over_pitch), RADIAL
    relief = diameter_over_pitch / (1.0 - diameter_over_pitch)
    return (3.0 - (relief if are_close(diameter_over_pitch) else 0.0)) * hoop - radial, HOOP


@scalar
def notch_stress(notch: Floats, stress: Tensor) -> tuple[float, int]:
    kind = int(notch[KIND])
    if kind != HOLES:
        return notch[SIZE] * nominal_stress(notch, stress, kind), kind
    radial, hoop = nominal_stress(notch, stress, RADIAL), nominal_stress(notch, stress, HOOP)
    return hole_stress(radial, hoop, notch[SIZE])


@stage
def concentrated(notch: Floats, stress: Tensor) -> Tensor:
    """The uniaxial stress at the notch's free edge; or the plain tensor, where that is worse."""
    peak, direction = notch_stress(notch, stress)
    if abs(peak) < tresca(principal_stresses(stress)):
        return stress
    return shifted(_dyad(notch, direction), 0.0, peak)
