"""CalculiX result files (.frd), ASCII and binary, through pyvista-frd-reader.

That library gives zero stress to a node that a block leaves out, and joins steps that share a
time. So the blocks are found here, handed over a step at a time, and counted.
"""

import re
from dataclasses import dataclass
from itertools import groupby, pairwise
from pathlib import Path

import numpy as np
from pyvista_frd import NativeFile

from gtpost.errors import InputError
from gtpost.mesh import Floats, Mesh
from gtpost.readers.assembling import require_unique
from gtpost.readers.result import Field, Fields, ResultFile

_END = b" 9999\n"
_RESULT_BLOCK = re.compile(rb"  100C(?P<header>[^\n]{40,90})\n -4  (?P<name>[^\n]{8})")
_MESH_BLOCK = rb"    %bC +(\d+) +(\d)\s*?\n"
_ZERO_ROW = re.compile(rb"\n -1 *\d+(?:[ -]0\.0+E[-+]0+)+\s*?(?=\n)")
_READ = ("STRESS", "NDTEMP", "TOSTRAIN", "MESTRAIN")


@dataclass(frozen=True)
class _Block:
    name: str
    # The block's time and its number among the increments written.
    step: tuple[bytes, bytes]
    node_count: int
    is_text: bool
    data: memoryview


def read(path: Path, name: str) -> ResultFile:
    data = path.read_bytes()
    if not data[-100:].rstrip().endswith(b"9999"):
        raise InputError(
            f"{name}: the file is cut short (its closing 9999 line is missing). "
            "Let the solver finish, or copy the file again."
        )
    found = list(_RESULT_BLOCK.finditer(data))
    ends = [match.start() for match in found] + [data.rindex(b"9999") - 1]
    blocks = [
        _block(match, memoryview(data)[start:end])
        for match, (start, end) in zip(found, pairwise(ends), strict=True)
    ]
    head = data[: ends[0]]
    mesh = _mesh(name, head)
    elements = re.search(_MESH_BLOCK % b"3", head)
    nodes = head[: elements.start()] if elements else head
    steps = [list(group) for _, group in groupby(blocks, key=lambda block: block.step)]

    def read_step(step: int) -> Fields:
        return _fields(f"{name}, step {step + 1}", nodes, steps[step])

    return ResultFile(name, mesh, len(steps), read_step)


def _block(match: re.Match[bytes], data: memoryview) -> _Block:
    header = match["header"].rstrip()
    return _Block(
        name=match["name"].decode("latin-1").strip(),
        step=(header[6:18], header[52:57]),
        node_count=int(header[18:30]),
        is_text=header[67:69].strip() not in (b"2", b"3"),
        data=data,
    )


def _mesh(name: str, head: bytes) -> Mesh:

    with NativeFile.from_bytes(head + b"\n" + _END) as frd:
        stated = [re.search(_MESH_BLOCK % code, head) for code in (b"2", b"3")]
        counts = [int(match[1]) if match else 0 for match in stated]
        if frd.diagnostics or not frd.n_points or counts != [frd.n_points, frd.n_cells]:
            raise InputError(
                f"{name}: the file announces {counts[0]:,} nodes and {counts[1]:,} elements, "
                f"but {frd.n_points:,} and {frd.n_cells:,} can be read. Solve or copy it again."
            )
        require_unique(name, "node", frd.node_ids)
        return Mesh(
            points=frd.points,
            node_ids=frd.node_ids,
            cell_types=frd.cell_types,
            offsets=frd.cell_offsets,
            connectivity=frd.cell_connectivity,
            element_ids=frd.cell_ids,
        )


def _fields(name: str, nodes: bytes, blocks: list[_Block]) -> Fields:
    names = [block.name for block in blocks]
    for repeated in (each for each in _READ if names.count(each) > 1):
        raise InputError(f"{name}: holds {repeated} twice. Ask for it once in the deck.")
    # Other blocks are read only if the step would otherwise be empty, to name what is there.
    wanted = [block for block in blocks if block.name in _READ] or blocks
    fields = {}
    with NativeFile.from_bytes(b"".join([nodes, *(b.data for b in wanted), b"\n", _END])) as frd:
        for block in wanted:
            index = frd.find_array(0, block.name) if frd.n_steps else -1
            if index < 0:
                raise InputError(f"{name}: the {block.name} block is damaged. Solve it again.")
            values = frd.array(0, index).reshape(frd.n_points, -1)
            labels = re.findall(rb"\n -5  (\S+)", block.data[:2000].tobytes())[: values.shape[1]]
            components = tuple(label.decode("latin-1") for label in labels)
            fields[block.name] = Field(_without_gaps(name, block, values), "node", components)
    return fields


def _without_gaps(name: str, block: _Block, values: Floats) -> Floats:
    """NaN in place of the zeros that stand for nodes which the block does not give."""
    zero = ~values.any(axis=1)
    if not zero.any():
        return values
    absent = len(values) - block.node_count
    if block.is_text and zero.sum() != absent + len(_ZERO_ROW.findall(block.data)):
        raise InputError(
            f"{name}: the {block.name} block announces {block.node_count:,} nodes, but some of "
            "its lines are missing or damaged. Solve or copy the file again."
        )
    if absent > 0:
        values[zero] = np.nan
    return values
