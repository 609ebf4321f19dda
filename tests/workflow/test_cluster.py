"""The quick study through each profile, on the SLURM that `make test-cluster` starts."""

import re
import subprocess

import pytest

pytestmark = pytest.mark.cluster


def jobs():
    """All that the controller remembers, as fields by job id."""
    listing = subprocess.check_output(["scontrol", "--oneliner", "show", "jobs"], text=True)
    fields = [dict(re.findall(r"(\w+)=(\S*)", line)) for line in listing.splitlines()]
    return {job["JobId"]: job for job in fields if "JobId" in job}


def untimed(sheet):
    return [line for line in sheet.splitlines() if "Fixed-point time" not in line]


def submitted(project, profile, *words):
    before = jobs()
    words += ("--profile", f"profiles/{profile}", "--configfile", "config/quick.yaml")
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
    assert len(alone) == len(list(clone.folder.glob("results/*/newton_vs_fixed_point/c*.nc")))
    unqueued = log.count("localrule solve_unqueued:")
    assert len(queued) > len(alone) and unqueued > 0 and len(queued) + unqueued == solves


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
