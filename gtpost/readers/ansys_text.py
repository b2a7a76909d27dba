"""ANSYS meshes as text: an archive (.cdb, or Workbench's ds.dat), or NLIST and ELIST listings."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gtpost.elements import NOT_SOLID
from gtpost.errors import InputError, listed
from gtpost.language import say
from gtpost.mesh import Floats, Integers, indices_of
from gtpost.readers.ansys_elements import (
    MOST_NODES,
    ElementType,
    ansys_blocks,
    expand_ranges,
    is_axisymmetric,
)
from gtpost.readers.assembling import assemble, whole_numbers
from gtpost.readers.result import Hints, ResultFile
from gtpost.readers.scanning import Scan
from gtpost_kernels.text import follow_counts

ARCHIVE = re.compile(rb"(?im)^ *NBLOCK *,")
LISTING = re.compile(
    rb"(?im)^\s*(?:ELEM +MAT +TYP|LIST ALL SELECTED NODES|NODE +X +Y +Z\s*(?:THXY|$))"
)
# An element's line in an EBLOCK: eleven attributes, of which these matter, and then its nodes.
_MATERIAL, _TYPE, _DEAD, _NODE_COUNT, _ID, _ATTRIBUTES = 0, 1, 5, 8, 10, 11


def read_archive(data: bytes, name: str) -> ResultFile:
    return _Archive(Scan(data, name, "")).result()


class _Archive:
    def __init__(self, scan: Scan) -> None:
        self.scan = scan
        self.types: dict[int, ElementType] = {}
        self.nodes: list[Floats] = []
        self.elements: list[Integers] = []
        self.sets: dict[str, dict[str, Integers]] = {"NODE": {}, "ELEM": {}}
        self.symbols: dict[str, str] = {}
        self.surfaces = 0
        for above, rows in scan.runs(scan.begins_with_number()):
            block = None
            for line in above:
                text = scan.line(line).split("!")[0].strip().upper()
                if not text.startswith("("):
                    block = self._command(line, [part.strip() for part in text.split(",")])
            if block:
                self._block(*block, rows)

    def _command(self, line: int, words: list[str]) -> tuple[int, list[str]] | None:
        words += [""] * 16
        if words[0] == "*SET":
            self.symbols[words[1]] = words[2]
        elif words[0] == "ET" or re.fullmatch("KEYO(PT?)?", words[0]):
            numbers = [re.sub("^[A-Z]*", "", self.symbols.get(w, w)) for w in words[1:9]]
            reference, second, *others = (int(n) if n.isdecimal() else 0 for n in numbers)
            if words[0] == "ET":
                self.types[reference] = ElementType(second, tuple(others))
            elif reference in self.types and 1 <= second <= 18:
                options = [self.types[reference].option(index) for index in range(1, 19)]
                options[second - 1] = others[0]
                self.types[reference] = replace(self.types[reference], options=tuple(options))
        return (line, words) if words[0] in ("NBLOCK", "EBLOCK", "CMBLOCK", "ETBLOCK") else None

    def _block(self, line: int, words: list[str], rows: Integers) -> None:
        scan = self.scan
        ended = len(rows) > 0 and scan.line(rows[-1]).strip() == "-1"
        if not ended and (not len(rows) or not scan.widths[rows[-1] + 1 :].any()):
            scan.fail(line, f"the file is cut short in this {words[0]}. Write or copy it again.")
        rows = rows[:-1] if ended else rows
        scan.require_numbers(rows)
        if words[0] == "CMBLOCK":
            members = self._integers(line, scan.stream(rows))
            self._require_count(line, words[3], len(members))
            self.sets.get(words[2][:4], {})[words[1]] = expand_ranges(members, len(scan.values))
        elif words[0] == "ETBLOCK":
            for reference, number, *options in self._integers(
                line, scan.table(rows, 20, 0.0)
            ).tolist():
                self.types[reference] = ElementType(number, tuple(options))
        elif words[0] == "NBLOCK":
            form = re.match(r"\s*\((\d?)I", scan.line(line + 1).upper())
            integers = int(form[1] or 1) if form else 3
            self._require_count(line, words[4], len(rows))
            # Zeros that end a line are left out.
            self.nodes.append(scan.table(rows, integers + 3, 0.0)[:, [0, -3, -2, -1]])
        elif words[2] == "SOLID":
            self.elements.append(self._solid_rows(line, rows))
            self._require_count(line, words[4], len(self.elements[-1]))
        elif words[2] == "COMPACT":
            scan.fail(line, "gtpost does not read a compact EBLOCK. Use the .rst, or CDWRITE,DB.")
        else:
            self.surfaces += len(rows)

    def _solid_rows(self, line: int, rows: Integers) -> Integers:
        numbers = self._integers(line, self.scan.stream(rows))
        starts = np.empty(len(numbers) // 2 + 1, dtype=np.int64)
        count = follow_counts(numbers, _NODE_COUNT, _ATTRIBUTES, starts)
        row_starts = np.cumsum(self.scan.widths[rows]) - self.scan.widths[rows]
        if count < 0 or not np.isin(starts[:count], row_starts).all():
            self.scan.fail(line, "an element in this block lacks nodes. Write the file again.")
        columns = np.arange(_ATTRIBUTES + MOST_NODES)
        present = columns < _ATTRIBUTES + numbers[starts[:count, None] + _NODE_COUNT]
        return np.where(present, numbers[(starts[:count, None] + columns) * present], 0)

    def _integers(self, line: int, values: Floats) -> Integers:
        return whole_numbers(self.scan.where(line), "a whole number", values)

    def _require_count(self, line: int, stated: str, found: int) -> None:
        if stated.isdecimal() and found < int(stated):
            self.scan.fail(
                line,
                f"this block announces {int(stated):,} entries and holds {found:,}. The file is "
                "cut short or damaged: write it again.",
            )

    def result(self) -> ResultFile:
        name = self.scan.name
        if not self.nodes or not self.elements:
            raise InputError(f"{name}: it lacks NBLOCK or EBLOCK. Write it with CDWRITE,DB.")
        elements = np.concatenate(self.elements)
        type_of = np.where(elements[:, _DEAD] != 0, 0, elements[:, _TYPE])
        for undefined in sorted(set(np.unique(type_of).tolist()) - {0, *self.types})[:1]:
            raise InputError(
                f"{name}: no ET defines element type {undefined}. Write it with CDWRITE,DB."
            )
        rows = type_of, elements[:, _ID], elements[:, _MATERIAL], elements[:, _ATTRIBUTES:]
        result = _as_result(name, np.concatenate(self.nodes), self.types, *rows, self.sets)
        notes = (
            say("contact and surface elements left out: {count:,}.", count=self.surfaces),
        ) * bool(self.surfaces)
        hints = Hints(axisymmetric=is_axisymmetric(self.types, type_of))
        return replace(result, hints=hints, notes=notes)


def _as_result(
    name: str,
    nodes: Floats,
    types: dict[int, ElementType],
    type_of: Integers,
    element_ids: Integers,
    materials: Integers,
    element_nodes: Integers,
    sets: dict[str, dict[str, Integers]],
) -> ResultFile:
    blocks = [
        each.block for each in ansys_blocks(types, type_of, element_ids, materials, element_nodes)
    ]
    if blocks and all(block.cell_type == NOT_SOLID for block in blocks):
        raise InputError(
            f"{name}: none of its elements is solid. gtpost needs PLANE or SOLID ones."
        )
    ids = whole_numbers(name, "a node number", nodes[:, 0])
    mesh = assemble(name, ids, nodes[:, 1:], blocks, sets.get("NODE"), sets.get("ELEM"))
    return ResultFile(name, mesh, 0, lambda _: {})


def read_listings(texts: Sequence[tuple[str, bytes]]) -> ResultFile:
    name = listed(name for name, _ in texts)
    nodes, elements = [], [np.empty((0, 6 + MOST_NODES), dtype=np.int64)]
    for file, data in texts:
        scan, kind = Scan(data, file, ""), ""
        runs: dict[str, list[Integers]] = {"NODE": [], "ELEM": [], "": []}
        for above, rows in scan.runs(scan.begins_with_number()):
            for line in above:
                text = scan.line(line).strip().upper()
                if re.search(r"DSYS= *[1-9]", text):
                    scan.fail(line, "these coordinates are not Cartesian. List them after DSYS,0.")
                if heading := re.match(r"(NODE) +X +Y|(ELEM) +MAT|NODE|\*{3}", text):
                    kind = heading[1] or heading[2] or ""
            runs[kind].append(rows)
        if not scan.ends_with_line_feed and scan.numbers[-1]:
            scan.fail(len(scan.numbers) - 1, "the file is cut short here. List it again.")
        if runs["NODE"]:
            rows = np.concatenate(runs["NODE"])
            scan.require_numbers(rows)
            for line in rows[~np.isin(scan.widths[rows], (4, 7))][:1].tolist():
                scan.fail(line, "a node needs three coordinates. List the nodes again.")
            nodes.append(scan.table(rows, 4))
        if runs["ELEM"]:
            elements.append(_element_rows(scan, np.concatenate(runs["ELEM"])))
    if not nodes:
        raise InputError(f"{name}: no NLIST gives the nodes. Name both listings, in a list.")
    table, rows = np.concatenate(nodes), np.concatenate(elements)
    types = {
        number: _type_by_shape(table, rows[rows[:, 2] == number, 6:])
        for number in np.unique(rows[:, 2]).tolist()
    }
    return _as_result(name, table, types, rows[:, 2], rows[:, 0], rows[:, 1], rows[:, 6:], {})


def _element_rows(scan: Scan, lines: Integers) -> Integers:
    """Six attributes and the nodes, of which those past the eighth are on indented lines."""
    numbers = whole_numbers(scan.name, "a node number", scan.stream(lines))
    margins = np.minimum(scan.line_starts[lines, None] + np.arange(12), len(scan.bytes) - 1)
    opens = (scan.bytes[margins] != ord(" ")).any(axis=1) | (scan.widths[lines] > 8)
    starts = (np.cumsum(scan.widths[lines]) - scan.widths[lines])[opens]
    lengths = np.diff(starts, append=len(numbers))
    types = numbers[np.minimum(starts + 2, len(numbers) - 1)]
    usual = np.zeros(len(np.unique(types)), dtype=np.int64)
    np.maximum.at(usual, kinds := np.unique(types, return_inverse=True)[1], lengths)
    for line in lines[opens][(lengths < 7) | (lengths != usual[kinds])][:1].tolist():
        scan.fail(line, "this element lacks nodes. List the elements again.")
    present = np.arange(6 + MOST_NODES) < lengths[:, None]
    return np.where(present, numbers[(starts[:, None] + np.arange(6 + MOST_NODES)) * present], 0)


def _type_by_shape(nodes: Floats, rows: Integers) -> ElementType:
    """ELIST does not name the element, so its node count and its first few shapes must."""
    count = int(np.flatnonzero(rows.any(axis=0)).max(initial=-1)) + 1
    if not nodes[:, 3].any():
        return ElementType({3: 2, 6: 2, 4: 182, 8: 183}.get(count, 0))
    if count not in (4, 8):
        return ElementType({10: 187, 20: 186}.get(count, 0))
    found = indices_of(nodes[:, 0].astype(np.int64), rows[:200, :count])
    a, b, c, d, *others = nodes[found, 1:].transpose(1, 0, 2)
    size = np.linalg.norm(b - a, axis=1)
    if count == 8:
        # On a shell or contact element the fifth node lies between the first two.
        solid = np.linalg.norm(others[0] - (a + b) / 2, axis=1) > 0.25 * size
    else:
        normal = np.cross(b - a, c - a)
        solid = np.abs((normal * (d - a)).sum(axis=1)) > 0.1 * size * np.linalg.norm(normal, axis=1)
    return ElementType((185 if count == 8 else 285) if solid.mean() > 0.5 else 0)
