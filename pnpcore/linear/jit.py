"""Compiling kernels with Numba, cached on disk. Kernels run on one thread."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from filelock import FileLock

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(*, fuse: bool = False, regroup: bool = False) -> Callable[[Function], Function]:
    """Compile on first use, letting the compiler `fuse` multiply-adds and `regroup` sums."""
    liberties = {flag for flag, given in (("contract", fuse), ("reassoc", regroup)) if given}

    def decorate(function: Function) -> Function:
        options: dict[str, Any] = {
            "error_model": "numpy",
            "fastmath": liberties or False,
        }
        try:
            dispatcher: Any = numba.njit(cache=True, **options)(function)
        except RuntimeError:  # neither the package's folder nor the user's cache is writable
            return cast(Function, numba.njit(**options)(function))
        dispatcher.compile = _one_at_a_time(dispatcher.compile, Path(dispatcher.stats.cache_path))
        return cast(Function, dispatcher)

    return decorate


def _one_at_a_time(compile_signature: Callable[[Any], Any], cache: Path) -> Callable[[Any], Any]:
    """Two jobs that compile different signatures at once could claim the same cache file."""

    def compile_under_lock(signature: Any) -> Any:
        with FileLock(cache / "kernels.lock"):
            return compile_signature(signature)

    return compile_under_lock
