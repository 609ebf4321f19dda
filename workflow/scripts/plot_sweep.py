"""The figure of a sweep, as `pnpcore sweep` draws it."""

from matplotlib.figure import Figure

from pnpcore.toolkit.drawing import draw_sweep
from workflow.job import Job
from workflow.present.figures import write_figures
from workflow.present.tables import read_table


def plot(job: Job) -> dict[str, Figure]:
    summary = job.input("summary.csv")
    return {"summary": draw_sweep(read_table(summary), summary.parent)}


if __name__ == "__main__":
    write_figures(plot)
