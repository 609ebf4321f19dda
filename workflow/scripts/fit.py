"""A user's fit, as `pnpcore fit` makes it."""

import os
import sys

from workflow.job import ONE_THREAD, Job, current_job


def fit(job: Job) -> int:
    from pnpcore.cli import main

    return main(["fit", f"--output={job.outputs[0]}", "--cores=1", *job.params["words"]])


if __name__ == "__main__":
    os.environ.update(ONE_THREAD)
    sys.exit(fit(current_job()))
