"""The figure of a fit, as `pnpcore plot` draws it."""

from matplotlib.figure import Figure

from pnpcore.toolkit.drawing import draw
from pnpcore.toolkit.results import open_result
from workflow.job import Job
from workflow.present.figures import write_figures


def plot(job: Job) -> dict[str, Figure]:
    with open_result(job.input("fit.nc")) as result:
        return {"fit": draw(result)}


if __name__ == "__main__":
    write_figures(plot)
