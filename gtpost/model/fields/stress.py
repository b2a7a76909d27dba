"""Brings one stress field onto the model's nodes, in MPa and Cartesian components."""

from dataclasses import replace

import numpy as np

from gtpost.case.source_keys import ModelKeys, Source
from gtpost.core import units
from gtpost.core.mesh import NODES_AT_ONCE, Floats
from gtpost.core.tensors import rotated, von_mises_amplitude
from gtpost.errors import InputError
from gtpost.geometry.frame import Frame
from gtpost.model.fields.node_layout import Layout
from gtpost.model.fields.sources import Step, agreed_conversion
from gtpost.readers.common.dead_elements import SetField, with_dead
from gtpost.readers.common.field_lookup import pick_stress
from gtpost.readers.result import Field
from gtpost_kernels.formulas.stress import equivalent_stress

# Half of steel's modulus: no elastic solution of a real part comes near it.
_IMPOSSIBLE_STRESS = 1e5


def stress_field(step: Step, source: Source) -> Field:
    try:
        field = pick_stress(step.fields, source.stress, source.components)
    except InputError as error:
        label, why = step.result.label(step.index), str(error)
        if label.converged is False:
            why = "the solver did not converge here, and left no stress. Solve it again."
        elif label.kind == "thermal" and label.load_step is not None:
            why = "it holds temperatures and no stress. Choose a step of the stress solution."
        raise InputError(f"{step.name}: {why}") from None
    dead = None if isinstance(field, SetField) else step.result.read_facts(step.index).dead
    if dead is None or not dead.any():
        return field
    # A solver may write nothing for a dead element, which bears no stress.
    mesh = step.result.mesh
    if field.location == "node":
        unloaded = mesh.nodes_of(dead) & ~mesh.nodes_of(~dead)
    else:
        unloaded = dead if field.location == "element" else mesh.per_place(dead)
    field = replace(field, values=np.where(unloaded[:, None], 0.0, field.values))
    if field.imaginary is not None:
        field = replace(field, imaginary=np.where(unloaded[:, None], 0.0, field.imaginary))
    return with_dead(field, dead)


class StressLoader:
    """Loads the fields of one model."""

    def __init__(self, keys: ModelKeys, layout: Layout, frame: Frame, points: Floats) -> None:
        self.keys, self.layout, self.frame, self.points = keys, layout, frame, points
        # Whether any had one value a cell, or point values that the solver copied to the nodes.
        self.unextrapolated = False

    def load(self, step: Step, source: Source) -> Floats:
        """(6, nodes)"""
        field = self._fitted(step, source)
        copied = step.result.read_facts(step.index).extrapolated is False
        self.unextrapolated |= copied or field.location == "element"
        try:
            self.layout.require_covered(field)
            return self._at_nodes(step, field)
        except InputError as error:
            raise InputError(f"{step.name}: {error}") from None

    def amplitude(self, step: Step, source: Source) -> Floats:
        """At each node, the largest von Mises stress over the phase of a vibration."""
        field = self._fitted(step, source)
        try:
            self.layout.require_covered(field)
            real = self._at_nodes(step, field)
            if field.imaginary is None and step.result.label(step.index).kind == "harmonic":
                raise InputError(
                    "it is one part of a harmonic response, and the amplitude needs both. Export "
                    "the real and imaginary parts in one file, or give a mode shape and its peak."
                )
            if field.imaginary is None:
                return equivalent_stress(real)[1]
            if np.isnan(field.imaginary).all():
                raise InputError(
                    "its stress is complex, and the file does not give one imaginary part for it. "
                    "Store both parts; of a cyclic model, take a mode shape and expand both modes "
                    "of its pair."
                )
            imaginary = self._at_nodes(step, replace(field, values=field.imaginary))
        except InputError as error:
            raise InputError(f"{step.name}: {error}") from None
        return von_mises_amplitude(real.T, imaginary.T)

    def _fitted(self, step: Step, source: Source) -> Field:
        field = stress_field(step, source)
        if not step.result.hints.cartesian and self.keys.stress_system == "cartesian":
            raise InputError(
                f"{step.name} says that it is not in the global system. List it after RSYS,0; or, "
                "if the system is cylindrical about the axis, set model.stress_system = "
                '"cylindrical".'
            )
        try:
            return self.layout.fitted(field, step.result.mesh, step.result.hints.placed)
        except InputError as error:
            raise InputError(
                f"{step.name} is on a different mesh from the mechanical field: {error}. "
                "Solve every mode on one mesh."
            ) from None

    def _at_nodes(self, step: Step, field: Field) -> Floats:
        declared = self.keys.units.stress
        scale = agreed_conversion(field.unit, declared, units.STRESS, "model.units.stress").scale
        width = field.values.shape[1]
        # What a reader has turned to global axes must not be turned again.
        cylindrical = (
            self.keys.stress_system == "cylindrical"
            and step.result.read_facts(step.index).axes != "turned"
        )
        hoop_is_z = self.frame.axisymmetric and abs(self.frame.axes[1, 2]) > 1 - 1e-9
        if width < 6 and (cylindrical or not hoop_is_z):
            raise InputError(
                "the stress has only xx, yy, zz and xy, which suits only an axisymmetric mesh in "
                "the x–y plane with Cartesian components. Export all six."
            )
        if field.location == "node" and self.keys.nodal_stress == "worst":
            raise InputError(
                'its stress is already averaged at nodes, so model.nodal_stress = "worst" has '
                "no element values to choose from. Export those, or remove that key."
            )
        values = self.layout.recovered(field, "stress")
        if cylindrical:
            values = rotated(values, self.frame.cylindrical_axes(self.points))
        out = np.zeros((6, len(values)))
        for start in range(0, len(values), NODES_AT_ONCE):
            piece = slice(start, start + NODES_AT_ONCE)
            np.multiply(values[piece].T, scale, out=out[:width, piece], dtype=np.float64)
        return out

    def require_possible(self, stress: Floats) -> None:
        peak = max(stress.max(), -stress.min())
        if not peak <= _IMPOSSIBLE_STRESS:
            node = self.layout.mesh.node_name(int(np.argmax(np.abs(stress).max(axis=0))))
            raise InputError(
                f"read in {self.keys.units.stress}, the stress at {node} is {peak:.3g} MPa, which "
                "no metal carries. Is the file in Pa? Set model.units.stress."
            )
