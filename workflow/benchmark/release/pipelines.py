"""`python -m workflow.benchmark.release.pipelines SIZE FOLDER OUT.json` times both workflows.

Each tree runs once, from nothing. The current one makes the release's studies first and then the
rest, and its time for all is the sum. The second start can only count against it.
"""

import json
import shutil
import sys
from pathlib import Path
from typing import Any

from pnpcore.toolkit.results import replacing
from workflow.benchmark.release.trees import TREES, install, python_in
from workflow.benchmark.runs import RELEASED_STUDIES
from workflow.benchmark.skipping import or_skipped

_SNAKEMAKE = ("-m", "snakemake", "--cores", "2")


def measure(folder: Path, is_toy: bool) -> dict[str, Any]:
    def only(*studies: str) -> tuple[str, ...]:
        settings = ("--configfile", "config/quick.yaml") if is_toy else ()
        return *settings, "--config", "cases={}", f"studies=[{', '.join(studies)}]"

    released = only("conditioning") if is_toy else only(*RELEASED_STUDIES)
    everything = only("conditioning", "conservation") if is_toy else ()
    shutil.rmtree(folder, ignore_errors=True)
    release, current = (install(tree, folder / tree) for tree in TREES)
    before = python_in(release, *_SNAKEMAKE, *released)  # which is all of its workflow
    same = python_in(current, *_SNAKEMAKE, *released)
    rest = python_in(current, *_SNAKEMAKE, *everything)
    return {
        "rows": [
            {"run": name, "release_seconds": before, "current_seconds": seconds}
            for name, seconds in (("the release's studies", same), ("all studies", same + rest))
        ]
    }


if __name__ == "__main__":
    size, folder, output = sys.argv[1:]
    record = or_skipped(lambda: measure(Path(folder), size == "toy"))
    with replacing(Path(output)) as draft:
        draft.write_text(json.dumps(record, indent=1))
