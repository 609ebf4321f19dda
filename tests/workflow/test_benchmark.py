"""The benchmark's verdicts, from made-up timings."""

import json
from dataclasses import asdict

import pytest

from workflow.benchmark.runs import RUNS
from workflow.job import Job
from workflow.present.tables import write_table
from workflow.scripts.plot_benchmarks import plot
from workflow.scripts.tabulate_benchmarks import tabulate


def tables(folder, **replaced):
    for name, run in RUNS.items():
        own = run.contender == "pnpcore"
        measured = {"seconds_per_step": 1 if own else 60, "peak_bytes": 4e9}
        measured |= {"iterations_per_step": 2, "krylov_per_step": 3}
        measured |= {} if own else {"difference": 1e-6, "discretisation_error": 1e-5}
        record = {"name": name, **asdict(run), **replaced.get(name, measured)}
        (folder / f"{name}.json").write_text(json.dumps(record))
    return tabulate(Job({"runs": sorted(folder.iterdir())}, [], {}))


def test_a_target_is_met_only_by_a_measurement_that_reaches_it(tmp_path):
    targets = tables(tmp_path, fipy_300x300={"skipped": "not installed"})["speed_targets"]
    assert list(targets.met[:3]) == [False, True, False]  # 60 < 100, 60 > 50, skipped
    assert not targets.met.iloc[-1]  # 4 GB


def test_the_figure_draws_every_contender(tmp_path):
    made = tables(tmp_path)
    inputs = {name: [tmp_path / f"{name}.csv"] for name in ("contenders", "timed_runs")}
    for name, (path,) in inputs.items():
        write_table(made[name], path)
    race, _ = plot(Job(inputs, [], {}))["time_per_step"].axes
    assert len(race.lines) == 4


def test_a_peer_that_disagrees_fails_the_benchmark(tmp_path):
    with pytest.raises(ValueError, match="devsim_200: further from pnpcore"):
        tables(tmp_path, devsim_200={"difference": 1e-3, "discretisation_error": 1e-5})
