"""One small file that changes with the solver, so that each solve need not list every source."""

import hashlib

from workflow.job import current_job

if __name__ == "__main__":
    job = current_job()
    lines = (f"{hashlib.sha256(p.read_bytes()).hexdigest()}  {p}\n" for p in job.inputs["sources"])
    job.outputs[0].write_text("".join(lines), encoding="utf-8")
