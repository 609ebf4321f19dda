"""The job that Snakemake hands to a script."""

import os
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Job:
    inputs: dict[str, list[Path]]  # by their name in the rule
    outputs: list[Path]
    params: dict[str, Any]

    def input(self, stem: str) -> Path:
        """The input whose file has this name, less its suffix."""
        (path,) = (path for paths in self.inputs.values() for path in paths if path.stem == stem)
        return path


def current_job() -> Job:
    """Also sends all that the process prints to the rule's log."""
    given = sys.modules["__main__"].snakemake
    with Path(given.log[0]).open("w") as log:
        for stream in (sys.stdout, sys.stderr):
            os.dup2(log.fileno(), stream.fileno())
    inputs = {
        name: [Path(path) for path in ([paths] if isinstance(paths, str) else paths)]
        for name, paths in given.input.items()
        if name != "code"  # listed only so that a change to it reruns the job
    }
    return Job(inputs, [Path(path) for path in given.output], dict(given.params.items()))
