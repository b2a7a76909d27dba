"""The strain range of a cycle, straight from an elastic-plastic solution."""

import numpy as np

from gtpost.case.duty_keys import StrainRange
from gtpost.case.source_keys import SetChoice
from gtpost.core.mesh import Floats
from gtpost.core.tensors import six_columns
from gtpost.errors import InputError
from gtpost.model.fields.node_layout import Layout
from gtpost.model.fields.sources import Sources
from gtpost.readers.common.field_lookup import pick_scalar, pick_stress
from gtpost_kernels.formulas.stress import equivalent_stress

# No disk lives through one cycle of this, so a larger range is in percent, or is no strain.
_IMPOSSIBLE = 0.1


def strain_range(keys: StrainRange, sources: Sources, layout: Layout) -> Floats:
    """Of two tensors, the intensity of their difference (appendix 1, eq. 2)."""

    def read(number: int | None) -> Floats:
        step = sources.step_in(keys.file, sources.case.keys.model.mesh, SetChoice(step=number))
        try:
            if keys.steps:
                field = pick_stress(step.fields, keys.field, keys.components)
            else:
                field = pick_scalar(step.fields, keys.field[0])
            field = layout.fitted(field, step.result.mesh, step.result.hints.placed)
            if keys.steps:
                return layout.recovered(field, "strain").astype(np.float64)
            return layout.at_nodes(field, "strain").astype(np.float64)
        except InputError as error:
            raise InputError(f"{step.name}: {error}") from None

    if keys.steps:
        difference = six_columns(read(keys.steps[1]) - read(keys.steps[0]))
        difference[:, 3:] /= 2 if keys.shear == "engineering" else 1
        values = equivalent_stress(difference.T)[1] * 2 / 3
    else:
        values = read(keys.step)[:, 0]
    if values.min() < 0 or not 0 < values.max() < _IMPOSSIBLE:
        raise InputError(
            f"the strain range runs from {values.min():.3g} to {values.max():.3g}. It must be a "
            "fraction, not a percentage, and not below zero: check the field and the steps."
        )
    return values
