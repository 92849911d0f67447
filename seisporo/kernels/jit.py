"""Compile and cache every kernel. This is the only file that uses private names of numba."""

import hashlib
import pickle
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

from seisporo.core.errors import InputError, SeisporoWarning

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels are serial and release the GIL, because tiles run side by side. fastmath would break the
# NaN tests and let a result depend on where in a tile its sample lies.
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}

SOURCES = ("kernels/*.py", "core/arrays.py", "core/flags.py", "version.py")
"""The files whose hash names a cached kernel: all that kernels compile from, and the version."""

if numba.config.DISABLE_JIT:
    raise InputError(
        "NUMBA_DISABLE_JIT is set, and the kernels of seisporo cannot run as plain Python.",
        "Unset it for this command.",
    )


class _ForgivingCache(FunctionCache):  # type: ignore[misc]
    """A cache of compiled code whose faults never stop a job, since it only saves time."""

    def __init__(self, function: Callable[..., Any], allocates: bool) -> None:
        super().__init__(function)
        self._allocates = allocates

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            # numba would first import its whole compiler, which takes half the time of a small job.
            # Code that is already compiled needs the allocator at most.
            if self._allocates:
                rtsys.initialize(context)
            return self._load_overload(signature, context)
        except Exception:  # a damaged pickle can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, *arguments: Any) -> None:
        try:
            super().save_overload(*arguments)
        except (OSError, EOFError, pickle.UnpicklingError) as error:
            warnings.warn(
                f"Compiled code cannot be kept in {self.cache_path} "
                f"({getattr(error, 'strerror', 'it is damaged')}), so every run compiles it again. "
                "Set NUMBA_CACHE_DIR to a folder with room.",
                SeisporoWarning,
                stacklevel=1,
            )


def kernel(function: Function) -> Function:
    """Compile `function` on first use, and keep the machine code on disk where that is possible.

    It cannot allocate arrays, and so compiles and loads faster than an `allocating_kernel`.
    """
    return _cached(function, allocates=False)


def allocating_kernel(function: Function) -> Function:
    """Compile and cache `function` as `kernel` does, but let it allocate arrays."""
    return _cached(function, allocates=True)


def _cached(function: Function, allocates: bool) -> Function:
    # numba names a cache after its function, and checks only that function's own file for changes.
    function.__qualname__ += f"_{_digest_of_sources()}"
    compiled: Any = numba.njit(_nrt=allocates, **_OPTIONS)(function)
    with suppress(RuntimeError):  # no writable cache folder, as in a read-only container
        compiled._cache = _ForgivingCache(function, allocates)
    return cast(Function, compiled)


@cache
def _digest_of_sources() -> str:
    paths = (
        path for pattern in SOURCES for path in sorted(Path(__file__).parents[1].glob(pattern))
    )
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()[:12]


def helper(function: Function) -> Function:
    """Compile a function that only kernels call. It cannot allocate, and counts no references."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, _nrt=False, **_OPTIONS)(function))


def variant(function: Function, *choices: object) -> Function:
    """Name a closure after its `choices`, because numba tells compiled code apart by name."""
    function.__qualname__ = "_".join(map(str, (function.__name__, *choices)))
    return function
