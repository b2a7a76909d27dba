"""A family of curves in the form that the kernels take."""

import numpy as np

from gtpost.materials.curve import Curve, Family
from gtpost.materials.material import temperatures_of
from gtpost_kernels.formulas.material_tables import LogTable

ABSENT = Curve(None, np.array([np.nan]))
_NO_FAMILY = Family(np.array([0.0, 1.0]), [ABSENT, ABSENT])


def log_table(family: Family | None) -> LogTable:
    family = family or _NO_FAMILY
    temperatures = temperatures_of(family.columns)
    values = np.column_stack([column.at(temperatures) for column in family.columns])
    return LogTable(temperatures, np.array(family.axis, dtype=np.float64), values)
