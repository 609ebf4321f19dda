"""Every solve, a study's or a user's."""

import sys

from workflow.job import Job, current_job


def solve(job: Job) -> int:
    (path,), order = job.outputs, job.params["order"]
    if order["kind"] == "single":
        from pnpcore.cli import main

        (run,) = order["runs"]
        settings = [f"--set={name}={value}" for name, value in run["parameters"].items()]
        return main(["run", f"--output={path}", *settings, "--", run["file"]])

    # Imported here, so that the thousands of points of a sweep do not each wait for xarray.
    from workflow.plan.solves import Run
    from workflow.solve import batches, matrices, survey

    runs = [Run(**run) for run in order["runs"]]
    if order["kind"] == "batch":
        batches.write_results(runs, path)
    else:
        measure = survey.survey if order["kind"] == "survey" else matrices.norms
        batches.write_rows(runs, path, measure)
    return 0


if __name__ == "__main__":
    sys.exit(solve(current_job()))
