"""Holds the fields of all modes: in memory while they are small, else in a temporary file."""

import mmap
import os
import tempfile
from typing import IO, Any

import numpy as np

from gtpost.core.mesh import Floats
from gtpost.errors import OutputError

MOST_IN_MEMORY = 1 << 28


class Store:
    """Rows of one value a node. They are appended first, and `rows` then has them all."""

    def __init__(self, node_count: int) -> None:
        self.node_count, self.row_count = node_count, 0
        self._blocks: list[Floats] = []
        self._file: IO[bytes] | None = None
        self._map: mmap.mmap | None = None
        self._rows: Floats | None = None

    def append(self, block: Floats) -> int:
        """Takes over an array of rows, and returns the number of its first."""
        assert self._rows is None and block.shape[-1] == self.node_count
        self._blocks.append(np.ascontiguousarray(np.atleast_2d(block), dtype=np.float64))
        first, self.row_count = self.row_count, self.row_count + len(self._blocks[-1])
        if 8 * self.row_count * self.node_count > MOST_IN_MEMORY:
            self._spill()
        return first

    @property
    def rows(self) -> Floats:
        if self._rows is None and self._file:
            with self._file:
                self._map = mmap.mmap(self._file.fileno(), 0)
            self._rows = np.frombuffer(self._map).reshape(self.row_count, self.node_count)
        elif self._rows is None:
            self._rows, self._blocks = np.concatenate(self._blocks), []
        return self._rows

    def stress_at(self, first: int) -> Floats:
        """Return the six rows that were appended as one from this one on. More may follow."""
        if self._rows is not None:
            return self._rows[first : first + 6]
        if self._file is None:
            starts = np.cumsum([0, *map(len, self._blocks)]).tolist()
            return self._blocks[starts.index(first)]
        self._file.seek(8 * first * self.node_count)
        rows = np.frombuffer(self._file.read(8 * 6 * self.node_count)).reshape(6, -1)
        self._file.seek(0, os.SEEK_END)
        return rows

    def release(self) -> None:
        """Lets go of the pages that were read. They stay in the file, and come back on demand."""
        if self._map is not None and hasattr(mmap, "MADV_DONTNEED"):
            self._map.madvise(mmap.MADV_DONTNEED)

    def _spill(self) -> None:
        try:
            # It lives as long as the rows do, and has no name to leave behind.
            self._file = self._file or tempfile.TemporaryFile(prefix="gtpost-")  # noqa: SIM115
            while self._blocks:
                self._file.write(self._blocks.pop(0).data)
            self._file.flush()
        except OSError as error:
            raise OutputError(
                f"{tempfile.gettempdir()}: the modes do not fit in a temporary file here "
                f"({error.strerror}). Set TMPDIR to a folder with 56 bytes free for each "
                "node and mode."
            ) from None

    def __reduce__(self) -> tuple[Any, ...]:
        return store_of, (self.rows,)


def store_of(rows: Floats) -> Store:
    store = Store(rows.shape[1])
    store.append(rows)
    # Now, and not by whichever of several threads first asks.
    store.rows  # noqa: B018
    return store
