"""The stress at which a node creeps, where its peak relaxes (§3.5)."""

from gtpost_kernels.compiler import Floats, scalar
from gtpost_kernels.formulas.material_tables import MODULUS, LogTable, MaterialTables
from gtpost_kernels.formulas.neuber import stress_on_curve
from gtpost_kernels.nodal.block import TEMPERATURE, property_in
from gtpost_kernels.nodal.inputs import Relaxation


@scalar
def relaxed_stress(
    material: MaterialTables, given: Relaxation, block: Floats, mode: int, j: int, stress: float
) -> float:
    modulus, axes = property_in(material, block, mode, j, MODULUS), given.isochronous
    curve = LogTable(axes.temperatures, axes.axis, given.values[mode])
    return stress_on_curve(curve, block[mode, TEMPERATURE, j], modulus, stress)
