"""Every solve, a study's or a user's."""

import os
import sys
from importlib import import_module

from workflow.job import ONE_THREAD, Job, current_job


def solve(job: Job) -> int:
    (path,), order = job.outputs, job.params["order"]
    if order["kind"] == "single":
        from pnpcore.cli import main

        (run,) = order["runs"]
        settings = [f"--set={name}={value}" for name, value in run["parameters"].items()]
        return main(["run", f"--output={path}", *settings, "--", run["file"]])

    # Imported here, so that the thousands of points of a sweep do not each wait for xarray.
    from workflow.plan.solves import Run
    from workflow.solve import batches, survey

    runs = [Run(**run) for run in order["runs"]]
    if order["kind"] == "batch":
        batches.write_results(runs, path)
    elif order["kind"] == "survey":
        batches.write_rows(runs, path, survey.survey)
    else:
        study = path.parent.name
        batches.write_rows(runs, path, import_module(f"workflow.studies.{study}.measure").measure)
    return 0


if __name__ == "__main__":
    this_job = current_job()
    # The solver takes its count from OMP_NUM_THREADS. A timed job holds the whole machine, but
    # must use one core of it.
    threads = 1 if this_job.params["order"].get("timed") else this_job.threads
    os.environ.update(ONE_THREAD, OMP_NUM_THREADS=str(threads))
    sys.exit(solve(this_job))
