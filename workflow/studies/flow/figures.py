"""Computed against exact for each flow."""

from matplotlib.figure import Figure

from workflow.job import Job
from workflow.present.answer_panels import panel_each
from workflow.present.tables import read_table
from workflow.studies.flow.problems import PROBLEMS


def plot(job: Job) -> dict[str, Figure]:
    curves = read_table(job.input("flow_curves.csv"))
    return {"flow_answers": panel_each(curves, PROBLEMS, columns=3)}
