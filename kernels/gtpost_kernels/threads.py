"""Runs work on threads, in a way that leaves no trace in its results."""

import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

import numba

Item = TypeVar("Item")
Result = TypeVar("Result")

_inside = threading.local()


def thread_count() -> int:
    """NUMBA_NUM_THREADS. Work that is already on one of the threads starts no more."""
    return 1 if hasattr(_inside, "pool") else max(int(numba.config.NUMBA_NUM_THREADS), 1)


@contextmanager
def single_threaded() -> Iterator[None]:
    """For work on a thread of someone else's pool."""
    _inside.pool = True
    try:
        yield
    finally:
        del _inside.pool


def on_threads(work: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
    """`work` of each item, yielded in order. Only a few results are held ahead of the caller."""
    threads = thread_count()
    if threads == 1:
        yield from map(work, items)
        return
    pool = ThreadPoolExecutor(threads, initializer=setattr, initargs=(_inside, "pool", True))
    pending: deque[Future[Result]] = deque()
    try:
        for item in items:
            pending.append(pool.submit(work, item))
            if len(pending) > 2 * threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


def in_chunks(work: Callable[[int, int], Result], count: int, size: int) -> Iterator[Result]:
    """`work(start, stop)` for each chunk of `range(count)`, which no thread count changes."""
    if 0 < count <= size:
        return iter([work(0, count)])
    return on_threads(lambda start: work(start, min(start + size, count)), range(0, count, size))
