"""One sheet of verdicts, from the claims of several studies."""

import pandas as pd

from workflow.job import Job
from workflow.present.tables import read_table, write_tables


def tabulate(job: Job) -> dict[str, pd.DataFrame]:
    claims = pd.concat(map(read_table, job.inputs["claims"]))
    sheet = job.outputs[0].stem
    return {sheet: claims[claims.sheet == sheet].drop(columns="sheet")}


if __name__ == "__main__":
    write_tables(tabulate)
