"""results.h5: the whole assessment, which `read_hdf5` gives back without the solver's files."""

import json
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

import numpy as np

from gtpost.errors import InputError
from gtpost.mesh import Mesh
from gtpost.results.assessment import (
    Assessment,
    BurstResult,
    Check,
    Exemption,
    Life,
    ModeResult,
    ZoneResult,
)
from gtpost.results.summary import summary_of

FORMAT_VERSION = 1

_MESH_ARRAYS = ("points", "node_ids", "cell_types", "offsets", "connectivity", "element_ids")
_ARRAYS = ("origin", "axes", "radius", "axial", "mechanical", "node_materials")
_PLAIN = ("title", "balance", "warnings", "case", "materials", "inputs")
# Users' names may hold "/", so list entries are numbered groups with the name as an attribute.
_LISTS: dict[str, Any] = {"modes": ModeResult, "zones": ZoneResult, "bursts": BurstResult}


def write_hdf5(assessment: Assessment, path: Path) -> None:
    import h5py

    mesh = assessment.mesh
    records = {key: getattr(assessment, key) for key in _PLAIN} | {
        "checks": [asdict(check) for check in assessment.checks],
        "exemptions": [asdict(exemption) for exemption in assessment.exemptions],
        "life": asdict(assessment.life),
        "instances": mesh.instances,
        "summary": summary_of(assessment),
    }
    with h5py.File(path, "w") as file:
        file.attrs.update(format_version=FORMAT_VERSION, gtpost_version=assessment.version)
        file.attrs["verdict"] = assessment.verdict
        for key, record in records.items():
            file[f"records/{key}"] = json.dumps(record)
        for key in _ARRAYS:
            file[key] = getattr(assessment, key)
        for key in (*_MESH_ARRAYS, *(["node_instances"] if mesh.instances else [])):
            file[f"mesh/{key}"] = getattr(mesh, key)
        nodal = file.create_group("fields", track_order=True)
        for key, values in assessment.fields.items():
            nodal[key] = values
        for key in _LISTS:
            entries = file.create_group(key)
            for number, entry in enumerate(getattr(assessment, key)):
                _write_entry(entries.create_group(str(number)), entry)


def read_hdf5(path: Path) -> Assessment:
    import h5py

    if not path.is_file():
        raise InputError(f"{path}: there is no such file. Name a folder that gtpost run wrote.")
    try:
        with h5py.File(path, "r") as file:
            if file.attrs["format_version"] > FORMAT_VERSION:
                raise InputError(
                    f"{path}: it was written by gtpost {file.attrs['gtpost_version']}, in a newer "
                    "format. Upgrade gtpost."
                )
            return _read(file)
    except (OSError, KeyError, ValueError, TypeError):
        raise InputError(
            f"{path}: this is no results.h5 of gtpost, or it is damaged. Run the case again."
        ) from None


def _write_entry(group: Any, entry: Any) -> None:
    for field in fields(entry):
        value = getattr(entry, field.name)
        if isinstance(value, np.ndarray):
            group[field.name] = value
        else:
            group.attrs[field.name] = value.replace("\0", "") if isinstance(value, str) else value


def _read_entry(group: Any) -> dict[str, Any]:
    plain = {key: np.asarray(value).item() for key, value in group.attrs.items()}
    return plain | {key: dataset[()] for key, dataset in group.items()}


def _read(file: Any) -> Assessment:
    records = {key: json.loads(dataset[()]) for key, dataset in file["records"].items()}
    values = {key: _tupled(records[key]) for key in _PLAIN}
    values |= {key: file[key][()] for key in _ARRAYS}
    for key, kind in _LISTS.items():
        values[key] = tuple(kind(**_read_entry(file[key][str(i)])) for i in range(len(file[key])))
    return Assessment(
        checks=tuple(
            Check(**{key: _tupled(value) for key, value in check.items()})
            for check in records["checks"]
        ),
        exemptions=tuple(Exemption(**exemption) for exemption in records["exemptions"]),
        life=Life(**records["life"]),
        mesh=Mesh(**_read_entry(file["mesh"]), instances=tuple(records["instances"])),
        fields=_read_entry(file["fields"]),
        version=file.attrs["gtpost_version"],
        **values,
    )


def _tupled(value: Any) -> Any:
    return tuple(value) if isinstance(value, list) else value
