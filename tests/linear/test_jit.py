import errno
import importlib
import os
import sys
from pathlib import Path

import pytest

from pnpcore.linear import jit, lanes, waves

KERNEL = """
from constants_of_kernel import FACTOR
from pnpcore.linear.jit import kernel

@kernel()
def scaled(x):
    return FACTOR * x
"""


@pytest.fixture
def fresh(tmp_path, monkeypatch):
    """Imports a kernel as a new run would, with the constant that its other file then holds."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "one_kernel.py").write_text(KERNEL)

    def forget():
        for name in ("one_kernel", "constants_of_kernel"):
            sys.modules.pop(name, None)

    def load(factor=2):
        (tmp_path / "constants_of_kernel.py").write_text(f"FACTOR = {factor}")
        forget()
        importlib.invalidate_caches()
        return importlib.import_module("one_kernel").scaled

    yield load
    forget()


def test_the_cache_serves_the_next_run_until_a_constant_in_another_file_changes(fresh):
    assert fresh(2)(1.0) == 2
    again = fresh(2)
    assert again(1.0) == 2 and again.stats.cache_hits
    assert fresh(3)(1.0) == 3


def test_the_cache_watches_the_file_of_an_intrinsic():
    watched = jit._compiled_in(waves._transform.py_func)
    assert Path(lanes.__file__).stat().st_mtime in watched


@pytest.mark.parametrize("code", [errno.ENOLCK, errno.ENOSYS, errno.EACCES])
def test_the_cache_works_where_files_cannot_be_locked(fresh, monkeypatch, code):
    def refuse(*_):
        raise OSError(code, os.strerror(code))

    for call in ("flock", "lockf"):
        monkeypatch.setattr(f"fcntl.{call}", refuse)
    assert fresh()(1.0) == 2
    again = fresh()
    assert again(1.0) == 2 and again.stats.cache_hits


@pytest.mark.parametrize("damage", ["cut short", "not ours"])
def test_cache_files_that_cannot_be_used_do_not_stop_a_run(fresh, tmp_path, damage):
    fresh()(1.0)
    files = list(tmp_path.rglob("*.nb?"))
    assert files
    for file in files:
        if damage == "cut short":
            file.write_bytes(file.read_bytes()[:40])
        else:  # even root can neither read nor replace a folder
            file.unlink()
            file.mkdir()
    assert fresh()(1.0) == 2


def test_runs_that_compile_for_different_types_share_no_file(fresh, tmp_path):
    fresh()(1.0)
    before = {file: file.read_bytes() for file in tmp_path.rglob("*.nb?")}
    assert fresh()(1j) == 2j
    assert before and all(file.read_bytes() == kept for file, kept in before.items())


def test_a_kernel_is_compiled_again_when_one_that_it_calls_has_changed(fresh, tmp_path):
    (tmp_path / "one_kernel.py").write_text(KERNEL.replace("FACTOR * x", "FACTOR(x)"))
    inner = "__import__('pnpcore.linear.jit').linear.jit.kernel()(lambda x: {} * x)"
    for factor in (2, 3):
        scaled = fresh(inner.format(factor))
        os.utime(tmp_path / "constants_of_kernel.py", (factor, factor))
        assert scaled(1.0) == factor
