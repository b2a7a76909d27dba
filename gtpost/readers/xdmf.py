"""XDMF files and time series, through meshio."""

import re
from dataclasses import replace
from pathlib import Path

import meshio

from gtpost.language import say
from gtpost.readers import meshio_files
from gtpost.readers.result import Field, Fields, ResultFile

# XDMF's Tensor6 is the upper triangle, row by row.
_TENSOR6 = ("xx", "xy", "xz", "yy", "yz", "zz")
_ORDER_NOTE = say(
    "meshio wrote it, and keeps tensor columns in whatever order it was given. They are read as "
    "xx yy zz xy yz xz: if that is wrong, set components."
)


def read(path: Path, name: str) -> ResultFile:
    text = path.read_text(encoding="utf-8", errors="replace")
    stores = re.findall(r">\s*([^<>\n]+\.(?:h5|hdf5|hdf)):/", text)
    by_meshio = bool(re.search(r'Name="TimeSeries_meshio"|<Grid Name="Grid">\s*<Geometry', text))
    if re.search(r'CollectionType="Temporal"', text):
        result = _series(path, name)
    else:
        result = meshio_files.read(path, name)

    def read_step(step: int) -> Fields:
        fields = result.read_step(step)
        return fields if by_meshio else {key: _by_the_format(f) for key, f in fields.items()}

    return replace(
        result,
        read_step=read_step,
        paths=tuple(path.parent / store for store in dict.fromkeys(stores)),
        notes=(_ORDER_NOTE,) if by_meshio and "Tensor6" in text else (),
    )


def _by_the_format(field: Field) -> Field:
    return replace(field, components=_TENSOR6) if field.values.shape[1] == 6 else field


def _series(path: Path, name: str) -> ResultFile:
    def read_step(step: int) -> Fields:
        with meshio.xdmf.TimeSeriesReader(path) as series:
            series.read_points_cells()
            return meshio_files.fields_of(*series.read_data(step)[1:])

    with meshio.xdmf.TimeSeriesReader(path) as series:
        points, cells = series.read_points_cells()
        count = series.num_steps
    return ResultFile(
        name, meshio_files.mesh_of(name, points, cells, read_step(0)), count, read_step
    )
