"""How every kernel is compiled and cached."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
import platformdirs
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]
Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {
    "nogil": True,
    # Division by zero gives infinity, which is "no damage", and lets loops vectorise.
    "error_model": "numpy",
    # Fused multiply-add only: the other fast-math flags assume NaN and infinity away.
    "fastmath": {"contract"},
    "no_cfunc_wrapper": True,
    # Callers allocate every array, so there are no references to count in the loops.
    "_nrt": False,
}


def scalar(function: Function) -> Function:
    """A formula, folded into each loop that calls it. Python can call it too."""
    compiled: Function = numba.njit(forceinline=True, **_OPTIONS)(function)
    return compiled


def stage(function: Function) -> Function:
    """A part of a kernel that is too large to fold into its callers."""
    compiled: Function = numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function)
    return compiled


def kernel(function: Function) -> Function:
    """A loop that Python calls. It frees the GIL and is cached on disk."""
    folder = cache_folder()
    users_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder or "")
    try:
        compiled: Function = numba.njit(cache=folder is not None, **_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = users_folder
    return compiled


@cache
def cache_folder() -> Path | None:
    """A folder named for the kernels' whole source, or None where none can be written.

    numba's own cache misses a change to a formula that a kernel calls from another file.
    """
    source = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("gtpost")
    folder = Path(root) / f"kernels-{hashlib.sha256(source).hexdigest()[:16]}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder


def is_cached(function: Callable[..., Any]) -> bool:
    """Whether a kernel will load from disk, and not keep its caller waiting for the compiler."""
    folder = cache_folder()
    return folder is not None and any(folder.glob(f"*/*.{function.__name__}-*.nbi"))
