"""Runs a kernel over a range in chunks, on threads."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numba

Result = TypeVar("Result")


def in_chunks(work: Callable[[int, int], Result], count: int, size: int) -> Iterator[Result]:
    """`work(start, stop)` for each chunk of `range(count)`, yielded in order.

    Chunks do not depend on the number of threads (NUMBA_NUM_THREADS), so neither do results.
    """
    starts = range(0, count, size)
    stops = [min(start + size, count) for start in starts]
    threads = min(numba.config.NUMBA_NUM_THREADS, len(starts))
    if threads <= 1:
        yield from map(work, starts, stops)
        return
    pool = ThreadPoolExecutor(threads)
    try:
        yield from pool.map(work, starts, stops)
    finally:
        pool.shutdown(cancel_futures=True)
