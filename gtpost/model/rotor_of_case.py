"""Describes the rotor of a case while its fields are read."""

import numpy as np

from gtpost.core.mesh import Mask
from gtpost.geometry.solid import Solid
from gtpost.model.declared_geometry import check_sectors
from gtpost.model.fields.field_reader import FieldReader
from gtpost.model.fits import Joints
from gtpost.model.loading import Loading, Terms
from gtpost.model.parts import Named
from gtpost.model.rotor.description import Rotor, describe
from gtpost.model.rotor.loads import LoadAccount
from gtpost.model.rotor.parts import Description
from gtpost.model.rotor.survey import Survey
from gtpost.model.selections import with_plane_stress


class RotorOfCase:
    """The parts come first, as the joints between them decide how other fields are composed."""

    def __init__(self, reader: FieldReader, named: Named, mechanical: Terms) -> None:
        self.reader, self.rotor = reader, None
        case, mesh, frame = reader.case, reader.mesh, reader.frame
        if not mesh.element_count:
            return
        keys = case.keys
        self.zones = {
            zone.name: mesh.elements_within(zone.nodes)
            for zone in reader.zones
            if zone.kind == "excluded"
        }
        density = [each.density if "density" in each.curves else 0.0 for each in named.materials]
        self.survey = Survey(
            Solid.of_shape(with_plane_stress(case, mesh, frame), frame, keys.model.sectors or 1),
            reader.store.stress_at(mechanical[0][0]),
            np.array(density)[named.element_materials] * keys.part.nominal_speed**2,
            keys.model.symmetry_plane,
            named.elements,
            self._in_any(list(self.zones)),
            self._in_any([name for name in self.zones if keys.zones[name].in_blade_load]),
        )
        with case.at("disks"):
            self.rotor = describe(self.survey)
        if not frame.axisymmetric:
            check_sectors(case, mesh, frame, self.rotor.disks)
        if not keys.thin_disk:
            self._set_seams(reader.provenance.joints, self.rotor)

    def _in_any(self, zones: list[str]) -> Mask | None:
        return np.any([self.zones[name] for name in zones], axis=0) if zones else None

    def _set_seams(self, joints: Joints, rotor: Rotor) -> Joints:
        """Give the joints their seams, and the loads there of each field that has been read."""
        joints.seams = rotor.seams
        for row in list(self.reader.provenance.joints.by_row):
            joints.note(row, self.reader.store.stress_at(row))
        return joints

    def described(self, loading: Loading) -> Description:
        """Return the parts with their loads, once all fields are read."""
        if self.rotor is None:
            return Description()
        provenance = self.reader.provenance
        provenance.pressure, provenance.bladed_rings = self.rotor.pressure, self.rotor.bladed_rings
        if self.rotor.has_undivided:
            divided = describe(self.survey, divide_named=True)
            joints = self._set_seams(Joints(has_contact=provenance.joints.has_contact), divided)
            provenance.by_stages = self._with_loads(divided, joints, loading)
        return self._with_loads(self.rotor, provenance.joints, loading)

    def _with_loads(self, rotor: Rotor, joints: Joints, loading: Loading) -> Description:
        keys = self.reader.case.keys
        blade_loads = {f"disks.{name}": disk.blade_load for name, disk in keys.disks.items()}
        account = LoadAccount(self.survey, rotor, joints, loading.mechanical, self.zones)
        loads = account.loads(blade_loads or {"part": keys.part.blade_load}, loading)
        return Description(rotor.disks, rotor.parts, tuple(loads) if self.survey.spin.all() else ())
