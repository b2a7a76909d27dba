"""Picks the reader for a file, and holds every reader to the same guarantees."""

import shutil
import tempfile
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from gtpost.elements import NEVER_SOLID, SHAPES
from gtpost.errors import GtpostError, InputError
from gtpost.mesh import Mesh
from gtpost.readers.result import Fields, ResultFile
from gtpost.readers.unpacking import is_gzip, unpack

_VTK = (".vtu", ".vtk", ".pvtu", ".pvd", ".vtkhdf", ".hdf", ".vtm", ".vtp", ".vts", ".vtr", ".vti")
_READERS = {
    **dict.fromkeys(_VTK, "vtk_files"),
    ".rst": "ansys_rst",
    ".frd": "calculix_frd",
}


def open_results(paths: list[Path], mesh: Path | None = None) -> ResultFile:
    path = paths[0]
    name = str(path)
    with _guarded(name):
        if not path.is_file():
            raise InputError(f"{name}: there is no such file. Check the path.")
        if not path.stat().st_size:
            raise InputError(f"{name}: the file is empty. Export or copy it again.")
        folder = Path(tempfile.mkdtemp(prefix="gtpost-")) if is_gzip(path) else None
        try:
            plain = unpack(path, folder) if folder else path
            result = _checked(_reader_for(plain, name).read(plain, name))
        except BaseException:
            if folder:
                shutil.rmtree(folder, ignore_errors=True)
            raise
    if folder:
        # Steps are read on demand, so the unpacked copy lives as long as their reader.
        weakref.finalize(result.read_step, shutil.rmtree, folder, ignore_errors=True)
    return replace(result, paths=(path, *result.paths))


def open_data(data: Any) -> ResultFile:
    """A pyvista grid, or what `from_arrays` returned."""
    if isinstance(data, ResultFile):
        return _checked(data)
    if not hasattr(data, "GetNumberOfPoints"):
        raise InputError("data must be a pyvista grid or the result of gtpost.from_arrays.")
    from gtpost.readers.vtk_files import from_grid

    return _checked(from_grid(data, "the grid"))


def _reader_for(path: Path, name: str) -> Any:
    if module := _READERS.get(path.suffix.lower()):
        return import_module(f"gtpost.readers.{module}")
    from gtpost.readers import meshio_files

    if meshio_files.knows(path):
        return meshio_files
    raise InputError(
        f'{name}: gtpost knows no format that ends in "{path.suffix}". '
        f"It reads {', '.join(_READERS)} and meshio's formats."
    )


@contextmanager
def _guarded(name: str) -> Iterator[None]:
    """Libraries raise all kinds of errors on a damaged file; the user needs one kind."""
    try:
        yield
    except (GtpostError, ImportError):
        raise
    except OSError as error:
        reason = error.strerror or " ".join(str(error).split())
        raise InputError(
            f"{name}: cannot be read ({reason}). Check that it is whole and readable."
        ) from error
    except Exception as error:
        reason = " ".join(str(error).split())[:160] or type(error).__name__
        raise InputError(
            f"{name}: the file is cut short or damaged ({reason}). Export or copy it again."
        ) from error


def _checked(result: ResultFile) -> ResultFile:
    name, mesh, read_unchecked = result.name, result.mesh, result.read_step
    _check_mesh(name, mesh)
    rows = {
        "node": mesh.node_count,
        "element": mesh.element_count,
        "element_node": len(mesh.connectivity),
    }

    def read_step(step: int) -> Fields:
        with _guarded(name):
            fields = read_unchecked(step)
        for key, field in fields.items():
            if len(field.values) != rows[field.location]:
                raise InputError(
                    f"{name}: {key} has {len(field.values):,} values where the mesh needs "
                    f"{rows[field.location]:,}. The file is cut short or damaged: export it again."
                )
        return fields

    return replace(result, read_step=read_step)


def _check_mesh(name: str, mesh: Mesh) -> None:
    if not mesh.node_count:
        raise InputError(f"{name}: it holds no nodes. Export the results again.")
    if not np.isfinite(mesh.points).all():
        node = int(np.argmin(np.isfinite(mesh.points).all(axis=1)))
        raise InputError(f"{name}: {mesh.node_name(node)} has no valid place. Export it again.")
    sizes, nodes = np.diff(mesh.offsets), mesh.connectivity
    broken = len(sizes) != mesh.element_count or mesh.offsets[-1] != len(nodes)
    if broken or nodes.min(initial=0) < 0 or nodes.max(initial=0) >= mesh.node_count:
        raise InputError(f"{name}: its elements do not fit its nodes. Export it again.")
    for cell_type in np.flatnonzero(np.bincount(mesh.cell_types)).tolist():
        if cell_type in NEVER_SOLID:
            continue
        of_type = mesh.cell_types == cell_type
        if cell_type not in SHAPES or (sizes[of_type] != SHAPES[cell_type].node_count).any():
            raise InputError(
                f"{name}: element {mesh.element_ids[np.argmax(of_type)]} is of VTK type "
                f"{cell_type} with {sizes[np.argmax(of_type)]} nodes, which gtpost does not know. "
                "Use linear or quadratic triangles, quads, tetrahedra, wedges, pyramids or bricks."
            )
