"""Abaqus results files (.fil), ASCII and binary, by the record keys of the Abaqus Output Guide."""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path
from typing import NoReturn

import numpy as np

from gtpost.elements import NOT_SOLID, SHAPES
from gtpost.errors import InputError
from gtpost.mesh import Floats, Integers, Mesh, indices_of
from gtpost.readers.abaqus_elements import cell_type_of, is_axisymmetric, no_solids
from gtpost.readers.assembling import Block, assemble
from gtpost.readers.integration_points import field_from_points
from gtpost.readers.placing import field_from_element_nodes
from gtpost.readers.result import Field, Fields, Hints, ResultFile
from gtpost.readers.scanning import plain_bytes
from gtpost_kernels import text as kernels

_POINT_HEADER, _ELEMENT_TEMPERATURE, _STRESS, _DIRECTIONS, _NODE_TEMPERATURE = 1, 2, 11, 85, 201
_ELEMENT, _NODE, _LABEL, _INCREMENT, _END = 1900, 1901, 1940, 2000, 2001
_NODE_SET, _ELEMENT_SET = 1931, 1933
# Where in an element a value is. An earlier one is preferred, should the file hold several.
_AT_NODES, _AT_POINTS, _AVERAGED, _AT_CENTRE = _POSITIONS = (2, 0, 4, 1)
# 512 words between two Fortran length marks.
_BLOCK = np.dtype([("before", "<i4"), ("words", "<i8", 512), ("after", "<i4")])
_COMPONENTS = ("S11", "S22", "S33", "S12", "S13", "S23")


def read(path: Path, name: str) -> ResultFile:
    records = _Records(path, name)
    mesh, kinds = _mesh(records)
    firsts = np.flatnonzero(records.keys == _INCREMENT).tolist()
    spans = [slice(a, b) for a, b in zip(firsts, [*firsts[1:], None], strict=False)]
    hints = Hints(axisymmetric=is_axisymmetric(kinds))
    return ResultFile(
        name, mesh, len(spans), lambda i: _fields(records, mesh, spans[i]), hints=hints
    )


class _Records:
    """Each record is its length, its key and its values, in 8-byte words."""

    def __init__(self, path: Path, name: str) -> None:
        self.name = name
        with path.open("rb") as file:
            binary = file.read(4) == (4096).to_bytes(4, "little")
        self.words = self._binary(path) if binary else self._ascii(path)
        # The upper half of an integer's word may hold anything.
        self.integers = self.words.astype(np.int32).astype(np.int64)
        starts = np.empty(len(self.words) // 2 + 1, dtype=np.int64)
        count = kernels.follow_counts(self.integers, 0, 0, starts)
        if count <= 0 or self.integers[starts[count - 1] + 1] != _END:
            self.damaged("its last increment has no end")
        self.starts = starts[:count]
        self.lengths, self.keys = self.integers[self.starts] - 2, self.integers[self.starts + 1]

    def damaged(self, why: str) -> NoReturn:
        raise InputError(f"{self.name}: the file is cut short or damaged ({why}). Copy it again.")

    def _binary(self, path: Path) -> Integers:
        if path.stat().st_size % _BLOCK.itemsize:
            self.damaged("it ends inside a block")
        return np.fromfile(path, dtype=_BLOCK)["words"].ravel()

    def _ascii(self, path: Path) -> Integers:
        data = plain_bytes(path, self.name)
        if not data.lstrip().startswith(b"*I"):
            self.damaged("it does not begin as a .fil file does")
        lines = data.split(b"\n")
        # Editors strip the blanks that fill a line to 80 characters, inside a name too.
        text = b"".join(line.ljust(80) for line in lines) + b"\n"
        words = np.empty(len(text) // 4 + 1, dtype=np.int64)
        count = kernels.decode_abaqus_words(np.frombuffer(text, np.uint8), words, words.view(float))
        if count < 0:
            self.damaged(f"on line {(-1 - count) // 80 + 1}")
        return words[:count]

    def values(self, records: Integers, width: int, first: int = 0) -> Integers:
        """The places in `words` of some values of each record, which must have them."""
        if (self.lengths[records] < first + width).any():
            self.damaged(f"a record with the key {self.keys[records[0]]} is too short")
        return self.starts[records, None] + 2 + first + np.arange(width)

    def reals(self, places: Integers) -> Floats:
        return self.words[places].view(np.float64)

    def text(self, places: Integers) -> str:
        return self.words[places].astype("<i8").tobytes().decode("latin-1").strip()

    def with_key(self, key: int, span: slice = slice(0, None)) -> Integers:
        return np.flatnonzero(self.keys[span] == key) + span.start


def _mesh(records: _Records) -> tuple[Mesh, list[str]]:
    nodes, elements = records.with_key(_NODE), records.with_key(_ELEMENT)
    if not len(nodes) or not len(elements):
        records.damaged("it has no mesh")
    points = np.zeros((len(nodes), 3))
    for width in (2, 3):
        wide = records.lengths[nodes] > width
        points[wide, :width] = records.reals(records.values(nodes[wide], width, 1))
    types = records.words[records.values(elements, 1, 1)[:, 0]]
    blocks, kinds = [], []
    for word in np.unique(types):
        members = elements[types == word]
        kinds.append(records.text(records.values(members[:1], 1, 1)))
        cell_type = cell_type_of(kinds[-1])
        width = 0 if cell_type == NOT_SOLID else SHAPES[cell_type].node_count
        ids, rows = (records.integers[records.values(members, *at)] for at in ((1, 0), (width, 2)))
        blocks.append(Block(cell_type, ids[:, 0], rows))
    if all(block.cell_type == NOT_SOLID for block in blocks):
        raise no_solids(records.name, kinds)
    node_ids = records.integers[records.values(nodes, 1)[:, 0]]
    sets = _sets(records, _NODE_SET), _sets(records, _ELEMENT_SET)
    return assemble(records.name, node_ids, points, blocks, *sets), kinds


def _sets(records: _Records, key: int) -> dict[str, Integers]:
    def rest(record: int, first: int) -> Integers:
        return records.values(np.array([record]), int(records.lengths[record]) - first, first)[0]

    # A name of more than eight characters is a number here, and is spelt out in another record.
    labels = {
        str(records.integers[rest(record, 0)[0]]): records.text(rest(record, 1))
        for record in records.with_key(_LABEL).tolist()
    }
    sets: dict[str, list[Integers]] = defaultdict(list)
    name = ""
    for record in np.flatnonzero(np.isin(records.keys, (key, key + 1))).tolist():
        opens = int(records.keys[record] == key)
        name = records.text(rest(record, 0)[:1]) if opens else name
        sets[labels.get(name, name)].append(records.integers[rest(record, opens)])
    return {name: np.concatenate(parts) for name, parts in sets.items()}


def _fields(records: _Records, mesh: Mesh, span: slice) -> Fields:
    if len(records.with_key(_DIRECTIONS, span)):
        raise InputError(
            f"{records.name}: its stress is in local material directions. Export a field report "
            "in the global system from Abaqus/CAE instead."
        )
    fields = {}
    if stress := _element_field(records, mesh, span, _STRESS):
        fields["S"] = replace(stress, components=_COMPONENTS)
    if len(found := records.with_key(_NODE_TEMPERATURE, span)):
        places = records.values(found, 2)
        nodes = _indices(records, mesh.node_ids, records.integers[places[:, 0]])
        fields["NT11"] = Field(_spread(mesh.node_count, nodes, records.reals(places[:, 1:])))
    elif temperature := _element_field(records, mesh, span, _ELEMENT_TEMPERATURE):
        fields["TEMP"] = temperature
    return fields


def _element_field(records: _Records, mesh: Mesh, span: slice, key: int) -> Field | None:
    found, headers = records.with_key(key, span), records.with_key(_POINT_HEADER, span)
    if not len(found):
        return None
    if not len(headers) or found[0] < headers[0]:
        records.damaged("values come before their element")
    table = records.integers[records.values(headers[np.searchsorted(headers, found) - 1], 7)]
    position = next((each for each in _POSITIONS if (table[:, 3] == each).any()), None)
    chosen = table[:, 3] == position
    ids = mesh.node_ids if position == _AVERAGED else mesh.element_ids
    owners = _indices(records, ids, table[chosen, 0])
    solid = (
        np.full(len(owners), True)
        if position == _AVERAGED
        else mesh.cell_types[owners] != NOT_SOLID
    )
    found, table, owners = found[chosen][solid], table[chosen][solid], owners[solid]
    if not len(found):
        return None
    rows = (
        _tensors(records, found, table)
        if key == _STRESS
        else records.reals(records.values(found, 1))
    )
    if position == _AT_POINTS:
        return field_from_points(records.name, mesh, owners, table[:, 1], rows)
    if position == _AT_NODES:
        nodes = _indices(records, mesh.node_ids, table[:, 1])
        return field_from_element_nodes(records.name, mesh, owners, nodes, rows)
    return Field(_spread(len(ids), owners, rows), "element" if position == _AT_CENTRE else "node")


def _tensors(records: _Records, found: Integers, headers: Integers) -> Floats:
    """A record has the direct components that its element carries, and then the shear ones."""
    tensors = np.zeros((len(found), 6))
    for kind in np.unique(headers[:, 5] * 10 + headers[:, 6]).tolist():
        direct, shear = divmod(kind, 10)
        if not (1 <= direct <= 3 and 0 <= shear <= 3):
            records.damaged("in the count of stress components")
        rows = np.flatnonzero((headers[:, 5] == direct) & (headers[:, 6] == shear))
        columns = [*range(direct), *range(3, 3 + shear)]
        tensors[rows[:, None], columns] = records.reals(records.values(found[rows], len(columns)))
    return tensors


def _indices(records: _Records, ids: Integers, wanted: Integers) -> Integers:
    found = indices_of(ids, wanted)
    if (found < 0).any():
        records.damaged(
            f"it has results for number {wanted[np.argmin(found)]}, which its mesh lacks"
        )
    return found


def _spread(count: int, indices: Integers, rows: Floats) -> Floats:
    values = np.full((count, rows.shape[1]), np.nan)
    values[indices] = rows
    return values
