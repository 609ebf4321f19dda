"""The quick study through each profile, on the SLURM that `make test-cluster` starts."""

import re
import subprocess

import pytest
import xarray as xr

from tests.workflow.conftest import TIMED_ROWS

pytestmark = pytest.mark.cluster


def jobs():
    """All that the controller remembers, as fields by job id."""
    listing = subprocess.check_output(["scontrol", "--oneliner", "show", "jobs"], text=True)
    fields = [dict(re.findall(r"(\w+)=(\S*)", line)) for line in listing.splitlines()]
    return {job["JobId"]: job for job in fields if "JobId" in job}


def untimed(sheet):
    return [line for line in sheet.splitlines() if not re.search(TIMED_ROWS, line)]


def submitted(project, profile, *words):
    before = jobs()
    words += ("--profile", f"profiles/{profile}", "--configfile", "config/quick.yaml")
    if profile == "slurm":  # this SLURM keeps no accounts, and remembers its jobs for an hour
        words += ("--slurm-status-command=squeue", "--slurm-init-seconds-before-status-checks=10")
    log = project.snakemake(*words, "--seconds-between-status-checks=1")
    return log, [job for number, job in jobs().items() if number not in before]


@pytest.mark.parametrize("profile", ["slurm", "generic"])
def test_a_profile_gives_the_numbers_of_a_local_run(built, clone, profile):
    log, queued = submitted(clone, profile, "--config", "local_seconds=0.5")
    solves = clone.assert_same_numbers(built)
    assert solves == len(list(built.folder.glob("results/**/*.nc")))
    for name in ("reproduction", "validation", "targets"):
        sheet = f"results/quick/{name}.csv"
        mine, theirs = (untimed((project / sheet).read_text()) for project in (clone, built))
        assert mine == theirs

    assert {job["JobState"] for job in queued} == {"COMPLETED"}
    alone = [job for job in queued if job["OverSubscribe"] == "NO"]
    assert len(alone) == len(list(clone.folder.glob("results/*/newton_vs_*/[cr]*.nc")))
    unqueued = log.count("localrule solve_unqueued:")
    assert len(queued) > len(alone) and unqueued > 0 and len(queued) + unqueued == solves


@pytest.mark.parametrize("profile", ["slurm", "generic"])
def test_a_point_beyond_the_cap_on_time_finishes_in_pieces(clone, profile):
    """Each piece is stopped as SLURM stops it at its limit, but without the wait."""
    stops_soon = (
        "import os, subprocess, time\n"
        "from pnpcore.output.record import Record\n"
        "add_step, times = Record.add_step, []\n"
        "def add_step_and_stop(record, step):\n"
        "    add_step(record, step)\n"
        "    times.append(step.time)\n"
        "    if len(times) == 130:\n"
        "        subprocess.run(['scancel', os.environ['SLURM_JOB_ID']])\n"
        "        time.sleep(2)\n"
        "Record.add_step = add_step_and_stop\n"
    )
    script = clone / "workflow/scripts/solve.py"
    script.write_text(stops_soon + script.read_text())
    target = "results/quick/conservation/closed_cell.nc"
    settings = "local_seconds=0", "max_minutes=2", "conservation={step: 0.002}"
    _, queued = submitted(clone, profile, target, "--config", *settings)
    assert [job["TimeLimit"] for job in queued] == ["00:02:00"] * 4  # one more than `retries` gives
    assert xr.load_dataset(clone / target).sizes["step_time"] == 501


@pytest.mark.parametrize("profile", ["slurm", "generic"])
def test_a_killed_job_is_retried_with_more_memory_and_time(clone, profile):
    script = clone / "workflow/scripts/solve.py"
    dies_once = (
        "import os, pathlib, subprocess, time\n"
        "if not pathlib.Path('killed').exists():\n"
        "    pathlib.Path('killed').touch()\n"
        "    subprocess.run(['scancel', '--signal=KILL', '--full', os.environ['SLURM_JOB_ID']])\n"
        "    time.sleep(60)\n"
    )
    script.write_text(dies_once + script.read_text())
    target = "results/quick/conservation/closed_cell.nc"
    _, queued = submitted(clone, profile, target, "--config", "local_seconds=0")
    first, second = sorted(queued, key=lambda job: int(job["JobId"]))
    assert second["JobState"] == "COMPLETED" != first["JobState"]
    assert second["TimeLimit"] > first["TimeLimit"]
    assert int(second["MinMemoryNode"][:-1]) > int(first["MinMemoryNode"][:-1])
    assert (clone / target).exists()
