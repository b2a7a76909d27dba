"""results.h5: the whole assessment, which `read_hdf5` gives back without the solver's files."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from gtpost.case.case import Case
from gtpost.case.case_keys import CaseFile
from gtpost.core.mesh import Mesh
from gtpost.core.verdicts import Check, Doubt, Exemption
from gtpost.core.version import __version__
from gtpost.errors import InputError
from gtpost.geometry.frame import Frame
from gtpost.language import from_plain, to_plain
from gtpost.materials.material import Material
from gtpost.model.loading import Cycle, Loading, Mode
from gtpost.model.model import Model, Zone
from gtpost.model.rotor.parts import Attachment, Disk, DiskLoad, Part, RimPlace
from gtpost.model.store import Store
from gtpost.results.assessment import Assessment, BurstResult, CrackPath, Life, LimitSpeed
from gtpost.results.credits import Credit
from gtpost.results.joints import Joint
from gtpost.results.peaks import Peak
from gtpost.results.summary import summary_of

# 2 has doubts, which a release that knows only 1 would overlook, and so call the part sound.
# 3 has the parts of the rotor, and the load on each disk.
# 4 has more fields in checks, lives, modes and cycles, and the credits that a PASS depends on.
FORMAT_VERSION = 4

_MESH_ARRAYS = ("points", "node_ids", "cell_types", "offsets", "connectivity", "element_ids")
_MODEL_ARRAYS = ("radius", "axial", "node_materials", "element_materials")
_RECORDS = ("checks", "exemptions", "hot_spots", "doubts", "joints", "peaks", "limit_speeds")
_LOADING = (
    *("nominal_speed", "trip_speed", "mechanical", "residual", "fixed_rows", "amplitude_row"),
    "by_speed",
)


def write_hdf5(assessment: Assessment, path: Path) -> None:
    with creating(path, "assessment") as file:
        file.attrs.update(gtpost_version=assessment.version, verdict=assessment.verdict)
        write_model(file, assessment.model)
        _write_loading(file, assessment.model.solved)
        for key in _RECORDS:
            write_record(file, key, [as_record(each) for each in getattr(assessment, key)])
        credits = [
            as_record(each) | {"check": each.check and as_record(each.check)}
            for each in assessment.credits
        ]
        write_record(file, "credits", credits)
        write_record(file, "unused_steps", assessment.unused_steps)
        write_record(file, "life", as_record(assessment.life))
        write_record(file, "balance", assessment.balance)
        write_record(file, "warnings", assessment.warnings)
        file["records/summary"] = json.dumps(summary_of(assessment))
        nodal = file.create_group("fields", track_order=True)
        for key, values in assessment.fields.items():
            nodal[key] = values
        _write_entries(file, "bursts", assessment.bursts)
        _write_entries(file, "crack_paths", assessment.crack_paths)


def read_hdf5(path: Path) -> Assessment:
    with opening(path, "assessment") as file:
        return Assessment(
            model=read_model(file, _read_loading(file)),
            checks=tuple(Check(**each) for each in read_record(file, "checks")),
            exemptions=tuple(Exemption(**each) for each in read_record(file, "exemptions")),
            hot_spots=tuple(Check(**each) for each in read_record(file, "hot_spots")),
            life=Life(**read_record(file, "life")),
            balance=read_record(file, "balance"),
            warnings=read_record(file, "warnings"),
            fields=_read_entry(file["fields"]),
            bursts=_read_entries(file, "bursts", BurstResult),
            crack_paths=_read_entries(file, "crack_paths", CrackPath),
            version=file.attrs["gtpost_version"],
            doubts=read_records(file, "doubts", Doubt),
            joints=read_records(file, "joints", Joint),
            unused_steps=read_record(file, "unused_steps")
            if "records/unused_steps" in file
            else (),
            peaks=read_records(file, "peaks", Peak),
            limit_speeds=read_records(file, "limit_speeds", LimitSpeed, since=3),
            credits=read_records(file, "credits", _credit, since=4),
        )


def _credit(check: dict[str, Any] | None, **more: Any) -> Credit:
    return Credit(check=Check(**check) if check else None, **more)


def read_records(file: Any, key: str, kind: Any, since: int = 2) -> tuple[Any, ...]:
    """Of a kind that the formats before `since` do not have."""
    stored = read_record(file, key) if file.attrs["format_version"] >= since else ()
    return tuple(kind(**each) for each in stored)


@contextmanager
def creating(path: Path, content: str) -> Iterator[Any]:
    import h5py

    with h5py.File(path, "w") as file:
        file.attrs.update(
            format_version=FORMAT_VERSION, gtpost_version=__version__, content=content
        )
        yield file


@contextmanager
def opening(path: Path, content: str) -> Iterator[Any]:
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
            if file.attrs["content"] != content:
                raise InputError(f"{path}: it holds no {content}. Name the right file.")
            yield file
    except (OSError, LookupError, ValueError, TypeError, RuntimeError):
        raise InputError(
            f"{path}: gtpost did not write it, or it is damaged. Run the case again."
        ) from None


def as_record(entry: Any) -> dict[str, Any]:
    return {field.name: getattr(entry, field.name) for field in fields(entry)}


def write_record(file: Any, key: str, record: Any) -> None:
    file[f"records/{key}"] = json.dumps(to_plain(record))


def read_record(file: Any, key: str) -> Any:
    return from_plain(json.loads(file[f"records/{key}"][()]))


def write_model(file: Any, model: Model) -> None:
    """All of it but the loading."""
    mesh, case = model.mesh, model.case
    known = [key for key in ("formulations", "thickness") if getattr(mesh, key) is not None]
    for key in (*_MESH_ARRAYS, *known, *(["node_instances"] if mesh.instances else [])):
        file[f"mesh/{key}"] = getattr(mesh, key)
    for key in _MODEL_ARRAYS:
        file[f"mesh/{key}"] = getattr(model, key)
    _write_entry(file.create_group("frame"), model.frame)
    _write_entries(file, "zones", model.zones)
    _write_entries(file, "disks", model.disks)
    write_record(file, "parts", [(p.name, p.kind, p.disks, p.is_ring) for p in model.parts])
    for number, part in enumerate(model.parts):
        file[f"parts/{number}"] = part.elements
    write_record(file, "loads", [asdict(load) for load in model.loads])
    write_record(file, "instances", mesh.instances)
    write_record(file, "inputs", model.inputs)
    write_record(file, "case_path", case.path and str(case.path))
    file["records/case"] = json.dumps(case.keys.as_table())
    materials = [*((None, each) for each in model.materials), *model.other_materials.items()]
    file["records/materials"] = json.dumps(
        [
            {"of": key, "name": each.name, "origin": each.origin, "keys": each.given.as_table()}
            for key, each in materials
        ]
    )


def read_model(file: Any, loading: Loading) -> Model:
    arrays, path = _read_entry(file["mesh"]), read_record(file, "case_path")
    own = {key: arrays.pop(key) for key in _MODEL_ARRAYS}
    materials = [
        (each["of"], replace(Material.from_table(each["keys"], each["origin"]), name=each["name"]))
        for each in json.loads(file["records/materials"][()])
    ]
    keys = CaseFile.checked(json.loads(file["records/case"][()]), file.filename)
    parts = read_record(file, "parts") if "records/parts" in file else ()
    return Model(
        case=Case(keys, path and Path(path)),
        mesh=Mesh(**arrays, instances=read_record(file, "instances")),
        frame=Frame(**_read_entry(file["frame"])),
        solved=loading,
        zones=_read_entries(file, "zones", Zone),
        disks=_read_entries(file, "disks", Disk),
        materials=tuple(material for key, material in materials if key is None),
        other_materials={key: material for key, material in materials if key},
        inputs=read_record(file, "inputs"),
        parts=tuple(
            Part(name, kind, file[f"parts/{number}"][()], *more)
            for number, (name, kind, *more) in enumerate(parts)
        ),
        loads=read_records(file, "loads", _disk_load, since=3),
        **own,
    )


def _disk_load(attached: tuple[Any, ...], rim: tuple[float, ...] | None, **more: Any) -> DiskLoad:
    parts = tuple(Attachment(**each) for each in attached)
    return DiskLoad(attached=parts, rim=RimPlace(*rim) if rim else None, **more)


def _write_loading(file: Any, loading: Loading) -> None:
    """The fields as they were read; and each mode that is just one of them, as a view of it."""
    import h5py

    rows = loading.store.rows
    stored = file.create_dataset("loads", rows.shape, np.float64)
    for number, row in enumerate(rows):
        stored[number] = row
        loading.store.release()
    record = {key: getattr(loading, key) for key in _LOADING}
    record |= {
        key: [as_record(each) for each in getattr(loading, key)] for key in ("modes", "cycles")
    }
    write_record(file, "loading", record)
    source = h5py.VirtualSource(".", "loads", rows.shape, np.float64)
    for number, mode in enumerate(loading.modes):
        for key, terms, height in (
            ("stress", mode.stress, 6),
            ("temperature", mode.temperature, 1),
        ):
            if len(terms) == 1 and terms[0][1] == 1 and not mode.temperature_offset:
                layout = h5py.VirtualLayout((height, rows.shape[1]), np.float64)
                layout[:] = source[terms[0][0] : terms[0][0] + height]
                group = file.require_group(f"modes/{number}")
                group.create_virtual_dataset(key, layout)
                group.attrs["name"] = mode.name.replace("\0", "")


def _read_loading(file: Any) -> Loading:
    record, store = read_record(file, "loading"), Store(file["loads"].shape[1])
    for row in file["loads"]:
        store.append(row)
    modes = tuple(Mode(**each) for each in record.pop("modes"))
    cycles = tuple(Cycle(**each) for each in record.pop("cycles"))
    return Loading(store, modes=modes, cycles=cycles, **record)


def _write_entries(file: Any, key: str, entries: tuple[Any, ...]) -> None:
    """Users' names may hold "/", so entries are numbered groups with the name as an attribute."""
    group = file.create_group(key)
    for number, entry in enumerate(entries):
        _write_entry(group.create_group(str(number)), entry)


def _read_entries(file: Any, key: str, kind: Any) -> tuple[Any, ...]:
    return tuple(kind(**_read_entry(file[key][str(i)])) for i in range(len(file[key])))


def _write_entry(group: Any, entry: Any) -> None:
    for key, value in as_record(entry).items():
        if isinstance(value, np.ndarray):
            group[key] = value
        else:
            group.attrs[key] = str(value).replace("\0", "") if isinstance(value, str) else value


def _read_entry(group: Any) -> dict[str, Any]:
    plain = {key: np.asarray(value).item() for key, value in group.attrs.items()}
    return plain | {key: dataset[()] for key, dataset in group.items()}
