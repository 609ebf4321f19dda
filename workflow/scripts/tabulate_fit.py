"""A fit's parameters, and its data beside its model, as `pnpcore export` gives them."""

import pandas as pd

from pnpcore.toolkit.results import open_result, percent
from pnpcore.toolkit.summaries import tables_of
from workflow.job import Job
from workflow.present.tables import write_tables


def tabulate(job: Job) -> dict[str, pd.DataFrame]:
    path = job.input("fit.nc")
    with open_result(path) as result:
        tables = tables_of(result)
        curves, parameters = (
            pd.DataFrame(tables[kind].rows(), columns=tables[kind].headers)
            for kind in ("fit", "parameters")
        )
        warnings, name = result.attrs["warnings"].splitlines(), path.parent.name
        job.tell(
            f"{name}: the residual of the fit is {percent(result.attrs['residual'])}",
            *(f"warning: {name}: {warning}" for warning in warnings),
        )
    parameters["warnings"] = [" | ".join(warnings)] + [""] * (len(parameters) - 1)
    return {"curves": curves, "parameters": parameters}


if __name__ == "__main__":
    write_tables(tabulate)
