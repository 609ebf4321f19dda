"""A row for each finished point of a sweep, as `pnpcore sweep` writes it."""

import pandas as pd

from pnpcore.toolkit.summaries import findings, summarise
from pnpcore.toolkit.sweeps import point_name, points
from workflow.job import Job
from workflow.present.tables import write_tables


def tabulate(job: Job) -> dict[str, pd.DataFrame]:
    case, summary = job.params["case"], job.outputs[0]
    paths = {summary.with_name(f"{point_name(p)}.nc"): p for p in points(case["sweep"])}
    finished = {path: point for path, point in paths.items() if path.exists()}
    table = summarise(case["file"], finished, fixed={})
    if finished:
        job.tell(*findings(summary.parent.name, table, list(finished.values())))
    return {summary.stem: table}


if __name__ == "__main__":
    write_tables(tabulate)
