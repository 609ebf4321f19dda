"""Draws the figure of each module in workflow/examples."""

from importlib import import_module
from pkgutil import iter_modules

from matplotlib.figure import Figure

from workflow import examples
from workflow.job import Job
from workflow.present.examples import Sweeps
from workflow.present.figures import write_figures


def plot(job: Job) -> dict[str, Figure]:
    names = [module.name for module in iter_modules(examples.__path__)]
    return {
        f"example_{name}": import_module(f"{examples.__name__}.{name}").plot(Sweeps(job))
        for name in names
    }


if __name__ == "__main__":
    write_figures(plot)
