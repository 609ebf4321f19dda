"""One sheet of verdicts, from the claims of several studies."""

import pandas as pd

from workflow.job import Job
from workflow.present.claims import CLAIM_COLUMNS
from workflow.present.tables import read_table, write_tables


def tabulate(job: Job) -> dict[str, pd.DataFrame]:
    claims = pd.concat(map(read_table, job.inputs["claims"]))
    sheet = job.outputs[0].stem
    rows = claims[claims.sheet == sheet].drop(columns="sheet")
    return {sheet: rows.drop(columns=[name for name in CLAIM_COLUMNS if rows[name].isna().all()])}


if __name__ == "__main__":
    write_tables(tabulate)
