"""`python inert_solve.py CASE.json OUT.json` times a case. It must also run on the release."""

import json
import sys
from pathlib import Path
from statistics import median
from time import perf_counter

import pnpcore

_LEAST_SECONDS = 0.7

if __name__ == "__main__":
    given, output = map(Path, sys.argv[1:])
    task = json.loads(given.read_text())
    case = pnpcore.load_case(task["case"])
    result = pnpcore.solve(case, **task["options"])  # loads the kernels
    times: list[float] = []
    start = perf_counter()
    while perf_counter() - start < _LEAST_SECONDS:
        times.append(float(pnpcore.solve(case, **task["options"]).attrs["solve_seconds"]))
    potential = result.potential.isel(time=-1).to_numpy().ravel().tolist()
    output.write_text(json.dumps({"seconds": median(times), "potential": potential}))
