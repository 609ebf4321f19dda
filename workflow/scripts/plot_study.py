"""A study's figures, from its own `figures.py`."""

from collections.abc import Mapping
from importlib import import_module

from matplotlib.figure import Figure

from workflow.job import Job
from workflow.present.figures import write_figures


def plot(job: Job) -> Mapping[str, Figure]:
    module = import_module(f"workflow.studies.{job.params['study']}.figures")
    figures: Mapping[str, Figure] = module.plot(job)
    return figures


if __name__ == "__main__":
    write_figures(plot)
