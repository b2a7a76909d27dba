"""What the nodal kernel needs to relax a creep stress."""

import numpy as np

from gtpost.checks.engine.data_needs import creep_hours
from gtpost.checks.engine.log_tables import log_table
from gtpost.materials.material import Material
from gtpost.model.model import Model
from gtpost_kernels.nodal.inputs import Relaxation


def relaxation_of(model: Model, material: Material) -> Relaxation:
    relaxes = model.case.keys.method.creep_stress == "relaxed" and material.given.creep_strength
    hours = creep_hours(model) if relaxes else {}
    tables = {mode: log_table(material.isochronous(own)) for mode, own in hours.items()}
    axes = next(iter(tables.values()), log_table(None))
    count = len(model.held) if tables else 1
    return Relaxation(axes, np.array([tables.get(mode, axes).values for mode in range(count)]))
