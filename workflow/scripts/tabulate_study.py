"""A study's tables and verdicts, from its own `tables.py`."""

from collections.abc import Mapping
from importlib import import_module

import pandas as pd

from workflow.job import Job
from workflow.present.tables import write_tables


def tabulate(job: Job) -> Mapping[str, pd.DataFrame]:
    study, declared = job.params["study"], job.params["sheets"]
    module = import_module(f"workflow.studies.{study}.tables")
    tables: Mapping[str, pd.DataFrame] = module.tabulate(job)
    if "claims" in tables and (lost := set(tables["claims"].sheet) - set(declared)):
        raise LookupError(
            f"verdicts for {sorted(lost)} would be lost; "
            f"add that to `sheets` in workflow/studies/{study}/plan.py"
        )
    return tables


if __name__ == "__main__":
    write_tables(tabulate)
