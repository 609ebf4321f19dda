"""The job that Snakemake hands to a script."""

import atexit
import gc
import json
import os
import sys
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TextIO

# For solves, so that the numbers are the same for any --cores. Set before NumPy is imported.
ONE_THREAD = {
    f"{library}_THREADS": "1"
    for library in ("OMP_NUM", "OPENBLAS_NUM", "MKL_NUM", "NUMBA_NUM", "VECLIB_MAXIMUM")
}


# Imports and the compiler make millions of objects, and Python's default looks through them often.
_OBJECTS_BETWEEN_COLLECTIONS = 50_000


@dataclass(frozen=True)
class Job:
    inputs: dict[str, list[Path]]  # by their name in the rule
    outputs: list[Path]
    params: dict[str, Any]
    terminal: TextIO = sys.stderr
    threads: int = 1

    def input(self, name: str) -> Path:
        """The input with this file name, such as `table1.csv`."""
        paths = [path for paths in self.inputs.values() for path in paths]
        for path in paths:
            if path.name == name:
                return path
        raise LookupError(f"{name} is not an input; there are {', '.join(p.name for p in paths)}")

    def optional(self, name: str) -> list[Path]:
        """The file of an `optional` solve, or nothing."""
        return [path for path in self.inputs["solves"] if path.name == name]

    def tell(self, *lines: str) -> None:
        """Shows the lines where Snakemake runs, as well as in the log."""
        for stream in {self.terminal, sys.stderr}:
            print(*lines, sep="\n", file=stream, flush=True)

    def require_outputs(self, made: Collection[str]) -> None:
        """Nothing that a script makes is dropped for want of an output."""
        declared = {path.stem for path in self.outputs}
        if set(made) != declared:
            raise LookupError(f"made {sorted(made)}, but declared {sorted(declared)}")


def packed(value: object) -> str:
    """A rule's parameter as JSON without `<`, since Snakemake's report does not escape it."""
    return json.dumps(value, ensure_ascii=False).replace("<", r"\u003c")


def current_job() -> Job:
    """Also sends all that the process prints to the rule's log. Each parameter must be `packed`."""
    atexit.register(gc.freeze)  # or Python spends a fifth of a second on garbage as it exits
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    given = sys.modules["__main__"].snakemake
    terminal = os.fdopen(os.dup(sys.stderr.fileno()), "w", errors="backslashreplace")
    with Path(given.log[0]).open("w") as log:
        for stream in (sys.stdout, sys.stderr):
            os.dup2(log.fileno(), stream.fileno())
    inputs = {
        name: [Path(path) for path in ([paths] if isinstance(paths, str) else paths)]
        for name, paths in given.input.items()
        if name != "code"  # listed only so that a change to it reruns the job
    }
    params = {name: json.loads(text) for name, text in given.params.items()}
    return Job(inputs, [Path(path) for path in given.output], params, terminal, given.threads)
