"""ANSYS result files (.rst), laid out as ANSYS's `fdresu.inc` describes.

ansys-mapdl-reader checks this reader in the tests, but cannot stand in for it: it averages across
bodies, takes zlib records for plain ones, and ends the process on a damaged file.
"""

import re
from pathlib import Path
from typing import NoReturn

import numpy as np

from gtpost.errors import InputError
from gtpost.language import say
from gtpost.mesh import Floats, Integers, Mesh
from gtpost.readers.ansys_elements import (
    MOST_NODES,
    AnsysBlock,
    ElementType,
    ansys_blocks,
    expand_ranges,
    is_axisymmetric,
)
from gtpost.readers.assembling import assemble, whole_numbers
from gtpost.readers.result import Field, Fields, Hints, ResultFile
from gtpost.tensors import COMPONENTS, rotated
from gtpost_kernels import ansys_records

_RESULT_FILE, _RESULT_HEADER = 12, 103
# Places in an element's table of result records.
_STRESS, _EULER_ANGLES, _TEMPERATURE = 2, 9, 16
_ELEMENT_HEADER = 10


class _Records:
    def __init__(self, path: Path, name: str) -> None:
        self.name = name
        count = path.stat().st_size // 4
        if count <= _RESULT_HEADER:
            self.damaged("its header is incomplete")
        self.words = np.asarray(np.memmap(path, dtype="<i4", mode="r", shape=count))

    def damaged(self, why: str) -> NoReturn:
        raise InputError(
            f"{self.name}: the file is cut short or damaged ({why}). Copy or solve it again."
        )

    def table(self, starts: Integers, width: int, what: str) -> tuple[Floats, Integers]:
        """The first `width` values of each record, and how many each has in all."""
        values, counts = np.zeros((len(starts), width)), np.empty(len(starts), dtype=np.int64)
        ansys_records.decode_records(self.words, np.array(starts, np.int64), values, counts)
        if (counts == ansys_records.DAMAGED).any():
            self.damaged(f"in {what}")
        if (counts == ansys_records.COMPRESSED).any():
            raise InputError(
                f"{self.name}: the file is compressed in a way that gtpost does not read. Put "
                "/FCOMP,RST,0 before SOLVE (in Workbench, in a Commands object) and solve again."
            )
        return values, counts

    def numbers(self, start: int, what: str, count: int | None = None) -> Floats:
        """One record: whole, or cut or padded to `count` values."""
        if count is None:
            count = int(self.table(np.array([start]), 0, what)[1][0])
        return self.table(np.array([start]), self.plausible(count, what), what)[0][0]

    def integers(self, start: int, what: str, count: int | None = None) -> Integers:
        return whole_numbers(self.name, what, self.numbers(start, what, count))

    def chain(self, start: int, count: int, what: str) -> Integers:
        starts = np.empty(self.plausible(count, what), dtype=np.int64)
        ansys_records.follow_records(self.words, int(start), starts)
        return starts

    def plausible(self, count: int, what: str) -> int:
        # A sparse record, such as the table of 10,000 possible steps, can outnumber a small file.
        if not 0 <= count <= max(len(self.words), 100_000):
            self.damaged(f"it cannot hold {count:,} entries of {what}")
        return int(count)


def _long(low: Integers | int, high: Integers | int) -> Integers:
    return np.asarray(high, dtype=np.int64) * 2**32 + (np.asarray(low, dtype=np.int64) % 2**32)


def _pointer(header: Integers, low: int, high: int, short: int | None = None) -> int:
    """A pointer in two halves; older releases fill only its short form. Places count from 1."""
    pointer = int(_long(header[low - 1], header[high - 1]))
    return pointer if pointer or short is None else int(header[short - 1])


def read(path: Path, name: str) -> ResultFile:
    return _Reader(_Records(path, name)).result()


class _Reader:
    def __init__(self, records: _Records) -> None:
        self.records = records
        if records.words[0] != 100 or records.words[2] != _RESULT_FILE:
            raise InputError(f"{records.name}: this is not an ANSYS result file. Check the path.")
        self.header = header = records.integers(_RESULT_HEADER, "the result header", 80)
        if _pointer(header, 23, 24, 10) > len(records.words):
            records.damaged("it ends before the length that its header gives")
        if header[48] not in (0, header[2]):
            raise InputError(
                f"{records.name}: this is one process's share of a distributed solution. "
                "Use the combined file, or make it with COMBINE,RST."
            )
        slots, steps = int(header[3]), int(header[8])
        if not 0 <= steps <= slots:
            records.damaged("in the count of steps")
        index = records.integers(_pointer(header, 11, 41), "the table of steps", 2 * slots)
        self.steps = _long(index[:steps], index[slots : slots + steps])
        self.geometry = records.integers(_pointer(header, 16, 47), "the geometry header", 80)
        self.types, self.corners_listed = self._element_types()
        self.elements = self._elements()
        # A cyclic model may hold a second copy of its sector, for complex load cases.
        self.sectors, last_element = int(header[20]), int(header[18])
        copies = (self.elements[:, 8] > last_element) & (self.sectors > 1) & (last_element > 0)
        self.kept = np.flatnonzero(~copies)
        material, type_of, _, _, _, dead, _, _, ids, _ = self.elements[self.kept, :10].T
        self.type_of = np.where(dead != 0, 0, type_of)
        nodes = self.elements[self.kept, _ELEMENT_HEADER:]
        self.blocks = ansys_blocks(self.types, self.type_of, ids, material, nodes)

    def result(self) -> ResultFile:
        hints = Hints(
            axisymmetric=is_axisymmetric(self.types, self.type_of),
            sectors=self.sectors if self.sectors > 1 else None,
            spin=tuple(self._spin(start) for start in self.steps.tolist()),
            listed_averaged=True,
        )
        notes = []
        if self.header[7] == 2:
            notes.append(say("it holds mode shapes, whose stress has an arbitrary scale."))
        mesh = self._mesh()
        return ResultFile(
            self.records.name, mesh, len(self.steps), self._step, hints=hints, notes=tuple(notes)
        )

    def _element_types(self) -> tuple[dict[int, ElementType], dict[int, int]]:
        records, start = self.records, _pointer(self.geometry, 21, 22, 7)
        if self.geometry[64]:
            offsets_at = int(records.chain(start, 2, "the element types")[1])
            offsets = records.integers(offsets_at, "the element types")
        else:
            offsets = records.integers(start, "the element types", int(self.geometry[1]))
        table, _ = records.table(start + offsets[offsets != 0], 94, "the element types")
        rows = whole_numbers(records.name, "an element type", table).tolist()
        types = {row[0]: ElementType(row[1], tuple(row[2:14])) for row in rows}
        return types, {row[0]: row[93] for row in rows}

    def _elements(self) -> Integers:
        records, start = self.records, _pointer(self.geometry, 29, 30, 11)
        halves = records.integers(start, "the elements", 2 * int(self.geometry[4]))
        starts = start + _long(halves[::2], halves[1::2])
        table, _ = records.table(starts, _ELEMENT_HEADER + MOST_NODES, "the elements")
        return whole_numbers(records.name, "an element's node", table)

    def _mesh(self) -> Mesh:
        records = self.records
        starts = records.chain(_pointer(self.geometry, 27, 28, 9), self.geometry[3], "the nodes")
        table, _ = records.table(starts, 4, "the nodes")
        ids = whole_numbers(records.name, "a node number", table[:, 0])
        # Nodes that only the copy of a cyclic sector uses, or that nothing does, have no results.
        used = np.isin(ids, self.elements[self.kept, _ELEMENT_HEADER:])
        blocks = [each.block for each in self.blocks]
        return assemble(records.name, ids[used], table[used, 1:], blocks, *self._components())

    def _components(self) -> tuple[dict[str, Integers], dict[str, Integers]]:
        records = self.records
        sets: tuple[dict[str, Integers], dict[str, Integers]] = ({}, {})
        starts = records.chain(_pointer(self.geometry, 51, 52), self.geometry[48], "the components")
        for start in starts.tolist():
            record = records.integers(start, "a component")
            if len(record) > 9 and record[0] in (1, 2):
                # Names that ANSYS makes itself are followed by stray bytes.
                name = re.split("[ \0]", record[1:9].astype(">i4").tobytes().decode("latin-1"))[0]
                sets[record[0] - 1][name] = expand_ranges(record[9:], len(records.words))
        return sets

    def _spin(self, start: int) -> tuple[float, float, float]:
        second = int(self.records.chain(start, 2, "a step's header")[1])
        values = self.records.numbers(second, "a step's header", 22)
        # OMEGA and CGOMGA: APDL users mostly set the first, and Workbench the second.
        x, y, z = (values[13:16] + values[19:22]).tolist()
        return x, y, z

    def _step(self, step: int) -> Fields:
        records, start = self.records, int(self.steps[step])
        header = records.integers(start, f"the header of step {step + 1}", 200)
        if not (offset := _pointer(header, 119, 120, 12)):
            return {}
        halves = records.integers(start + offset, "the element results", 2 * len(self.elements))
        offsets = _long(halves[::2], halves[1::2])[self.kept]
        starts = np.where(offsets > 0, start + offset + offsets, 0)
        parts = [self._block_results(each, starts[each.rows]) for each in self.blocks]
        fields = {
            "S": Field(np.concatenate([part[0] for part in parts]), "element_node", COMPONENTS),
            "TEMP": Field(np.concatenate([part[1] for part in parts]), "element_node"),
        }
        return {key: field for key, field in fields.items() if not np.isnan(field.values).all()}

    def _block_results(self, each: AnsysBlock, starts: Integers) -> tuple[Floats, Floats]:
        """Stress and temperature at each node of each element; NaN at midside nodes."""
        shape, corners = each.block.node_ids.shape, each.corners
        stress, temperature = np.full((*shape, 6), np.nan), np.full((*shape, 1), np.nan)
        types = self.type_of[each.rows]
        for number in np.unique(types).tolist() if corners else []:
            listed = self.corners_listed[number]
            if not max(corners) < listed <= 8:
                continue
            rows = np.flatnonzero((types == number) & (starts > 0))
            index = self.records.table(starts[rows], 25, "an element's results")[0].astype(np.int64)
            tensors = self._stress(starts[rows], index, listed)
            stress[rows, : len(corners)] = tensors[:, corners]
            values, counts = self._results(starts[rows], index[:, _TEMPERATURE], listed)
            values[counts < listed] = np.nan
            temperature[rows, : len(corners), 0] = values[:, corners]
        return stress.reshape(-1, 6), temperature.reshape(-1, 1)

    def _stress(self, starts: Integers, index: Integers, listed: int) -> Floats:
        values, counts = self._results(starts, index[:, _STRESS], 11 * listed)
        if not np.isin(counts, (0, 6 * listed, 11 * listed)).all():
            raise InputError(
                f"{self.records.name}: its stress records are not those of plain solids, as in "
                "layered elements. Export a PRNSOL listing and the mesh instead."
            )
        # Older releases follow each node's six components with five principal values.
        tensors = values[:, : 6 * listed].reshape(-1, listed, 6).copy()
        long = counts == 11 * listed
        tensors[long] = values[long].reshape(-1, listed, 11)[..., :6]
        tensors[counts == 0] = np.nan
        angles, counts = self._results(starts, index[:, _EULER_ANGLES], 3 * listed)
        angles[counts == 3] = np.tile(angles[counts == 3, :3], listed)
        turned = angles.any(axis=1)
        axes = _element_axes(np.radians(angles[turned].reshape(-1, 3)))
        tensors[turned] = rotated(tensors[turned].reshape(-1, 6), axes).reshape(-1, listed, 6)
        return tensors

    def _results(self, starts: Integers, offsets: Integers, width: int) -> tuple[Floats, Integers]:
        """An offset of 0 is no record, and one of −n stands for n zeros."""
        values, counts = np.zeros((len(starts), width)), np.maximum(-offsets, 0)
        stored = offsets > 0
        values[stored], counts[stored] = self.records.table(
            starts[stored] + offsets[stored], width, "an element's results"
        )
        return values, counts


def _element_axes(angles: Floats) -> Floats:
    """Each element system's axes, a row each, after turns about Z, the new X and the new Y."""
    from scipy.spatial.transform import Rotation

    if not len(angles):
        return np.empty((0, 3, 3))
    axes: Floats = Rotation.from_euler("ZXY", angles).as_matrix().transpose(0, 2, 1)
    return axes
