"""VTK files and series (.vtu, .vtk, .pvd, .vtkhdf and their kin), and grids in memory."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pyvista as pv
from vtkmodules.util.misc import calldata_type
from vtkmodules.vtkCommonCore import VTK_STRING, vtkCommand, vtkOutputWindow, vtkStringOutputWindow

from gtpost.errors import InputError
from gtpost.readers.assembling import mesh_with_labels
from gtpost.readers.result import Field, Fields, ResultFile
from gtpost.tensors import COMPONENTS

# Pixels and voxels are quads and bricks with their nodes in another order.
_REORDERED = {8: (9, [0, 1, 3, 2]), 11: (12, [0, 1, 3, 2, 4, 5, 7, 6])}


def read(path: Path, name: str) -> ResultFile:
    with _strictly(name):
        reader = pv.get_reader(path)
        steps = max(getattr(reader, "number_time_points", 1), 1)
    paths = []
    if path.suffix.lower() == ".pvd":
        paths = [path.parent / dataset.path for dataset in reader.datasets]
        for absent in (each for each in paths if not each.is_file()):
            raise InputError(f"{name}: it lists {absent}, which is missing. Copy the whole series.")

    def grid_at(step: int) -> Any:
        with _strictly(name):
            if steps > 1:
                reader.set_active_time_point(step)
            return _one_grid(name, reader.read())

    first = from_grid(grid_at(0), name)

    def read_step(step: int) -> Fields:
        if step == 0:
            return first.read_step(0)
        later = from_grid(grid_at(step), name)
        if not (
            np.array_equal(later.mesh.points, first.mesh.points)
            and np.array_equal(later.mesh.node_ids, first.mesh.node_ids)
            and np.array_equal(later.mesh.connectivity, first.mesh.connectivity)
        ):
            raise InputError(
                f"{name}: step {step + 1} is not on the mesh of step 1. "
                "Export every step on the undeformed mesh."
            )
        return later.read_step(0)

    return ResultFile(name, first.mesh, steps, read_step, tuple(paths))


def from_grid(dataset: Any, name: str) -> ResultFile:
    """A pyvista dataset as results of one step."""
    grid = _one_grid(name, pv.wrap(dataset))
    fields = _fields(grid.cell_data, "element") | _fields(grid.point_data, "node")
    cell_types = np.array(grid.celltypes, dtype=np.uint8)
    offsets = np.asarray(grid.cell_offsets if grid.n_cells else [0], dtype=np.int64)
    connectivity = np.asarray(grid.cell_connectivity if grid.n_cells else [], dtype=np.int64)
    for old, (new, order) in _REORDERED.items():
        if (cells := cell_types == old).any():
            starts, connectivity = offsets[:-1][cells, None], connectivity.copy()
            connectivity[starts + np.arange(len(order))] = connectivity[starts + order]
            cell_types[cells] = new
    points = np.asarray(grid.points, dtype=np.float64)
    mesh = mesh_with_labels(name, fields, points, cell_types, offsets, connectivity)
    return ResultFile(name, mesh, 1, lambda _: fields)


def _one_grid(name: str, dataset: Any) -> Any:
    if isinstance(dataset, pv.MultiBlock | pv.PartitionedDataSet):
        blocks = [block for block in pv.MultiBlock(list(dataset)).recursive_iterator() if block]
        dataset = blocks[0] if len(blocks) == 1 else pv.MultiBlock(blocks).combine()
    if dataset is None or not dataset.n_points:
        raise InputError(f"{name}: it holds no nodes. Export the results again.")
    if isinstance(dataset, pv.UnstructuredGrid):
        return dataset
    return dataset.cast_to_unstructured_grid()


def _fields(arrays: Any, location: Any) -> dict[str, Field]:
    fields = {}
    for key in arrays.keys():  # noqa: SIM118 (pyvista's attributes are not a dict)
        values = np.asarray(arrays[key])
        if values.dtype.kind not in "fiub" or not len(values):
            continue
        values = values.reshape(len(values), -1)
        array = arrays.VTKObject.GetAbstractArray(key)
        labels = tuple(array.GetComponentName(i) for i in range(values.shape[1]))
        if not all(labels):
            # VTK's own order for a symmetric tensor.
            labels = COMPONENTS[: values.shape[1]] if values.shape[1] in (4, 6) else ()
        fields[key] = Field(values, location, labels)
    return fields


class _Faults:
    """VTK has one log for all threads, so each fault is filed under the thread that met it."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.by_thread: dict[int, list[str]] = {}
        self.listening = ExitStack()

    def start(self) -> list[str]:
        with self.lock:
            if not self.by_thread:
                log, before = vtkStringOutputWindow(), vtkOutputWindow.GetInstance()
                note = calldata_type(VTK_STRING)(lambda _log, _event, text: self.note(text))
                for event in (vtkCommand.ErrorEvent, vtkCommand.WarningEvent):
                    log.AddObserver(event, note)
                vtkOutputWindow.SetInstance(log)
                self.listening.callback(vtkOutputWindow.SetInstance, before)
                self.listening.enter_context(pv.vtk_verbosity("off"))
            return self.by_thread.setdefault(threading.get_ident(), [])

    def note(self, text: str) -> None:
        own = self.by_thread.get(threading.get_ident())
        for faults in list(self.by_thread.values()) if own is None else [own]:
            faults.append(text)

    def stop(self) -> None:
        with self.lock:
            del self.by_thread[threading.get_ident()]
            if not self.by_thread:
                self.listening.close()


_FAULTS = _Faults()


@contextmanager
def _strictly(name: str) -> Iterator[None]:
    """VTK logs a fault and returns what it has read so far: make that an error."""
    faults = _FAULTS.start()
    try:
        yield
    finally:
        _FAULTS.stop()
    if faults:
        reason = " ".join(faults[0].rpartition("): ")[2].split())[:160]
        raise InputError(
            f"{name}: the file is cut short or damaged (VTK: {reason}). Export or copy it again."
        )
