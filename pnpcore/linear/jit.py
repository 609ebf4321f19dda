"""Compiling kernels with Numba, cached on disk. Kernels release the interpreter's lock."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from numbers import Number
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.runtime.nrt import rtsys

Function = TypeVar("Function", bound=Callable[..., Any])

# No kernel is called from C, and a wrapper for that would take time to compile.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(*, fuse: bool = False, regroup: bool = False) -> Callable[[Function], Function]:
    """Compile on first use, letting the compiler `fuse` multiply-adds and `regroup` sums."""
    liberties = {flag for flag, given in (("contract", fuse), ("reassoc", regroup)) if given}

    def decorate(function: Function) -> Function:
        dispatcher: Any = numba.njit(fastmath=liberties or False, **_OPTIONS)(function)
        # Without a writable folder, or with a Numba whose internals differ, there is no cache.
        with suppress(RuntimeError, AttributeError, TypeError):
            cache: Any = cast(Any, FunctionCache)(function)
            cache._cache_file = _Files(function, cache.cache_path, cache._impl)
            cache._guard_against_spurious_io_errors = lambda: suppress(Exception)
            cache.load_overload = partial(_load, cache._load_overload)
            dispatcher._cache = cache
        return cast(Function, dispatcher)

    return decorate


def _load(read: Callable[[Any, Any], Any], signature: Any, context: Any) -> Any:
    """Numba's own first imports all that it could compile, which takes longer than most runs."""
    with suppress(Exception):
        rtsys.initialize(context)
        return read(signature, context)
    return None


class _Files:
    """Keeps each compiled version of a kernel under a name made from all that it depends on.

    Numba numbers the versions in one index, so jobs that compile at once can claim the same file.
    With these names they can only write the same thing, and no lock is needed, which many network
    file systems lack. A file that cannot be read or written costs a compilation, and no more.
    """

    def __init__(self, function: Callable[..., Any], folder: str, details: Any) -> None:
        self._function, self._folder, self._name = function, folder, details.filename_base
        self._source = details.locator.get_source_stamp()

    def load(self, key: object) -> Any:
        return self._file(key).load(key)

    def save(self, key: object, compiled: object) -> None:
        self._file(key).save(key, compiled)

    def _file(self, key: object) -> Any:
        """`key` holds the argument types and the processor."""
        identity = repr((key, self._source, numba.__version__, _compiled_in(self._function)))
        name = f"{self._name}-{hashlib.sha256(identity.encode()).hexdigest()[:16]}"
        return cast(Any, IndexDataCacheFile)(self._folder, name, self._source)


def _compiled_in(function: Callable[..., Any]) -> list[object]:
    """The constants that a kernel reads, and the times of the files of the code that it calls.

    Numba freezes them all, but watches only the kernel's own file.
    """
    found: list[object] = []
    for value in map(function.__globals__.get, function.__code__.co_names):
        if isinstance(value, Number | tuple):
            found.append(value)
        elif (called := getattr(value, "__wrapped__", function)) is not function:
            found += [Path(called.__code__.co_filename).stat().st_mtime, _compiled_in(called)]
    return found
