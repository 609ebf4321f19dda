"""The benchmark's verdicts from made-up timings, and the search and reference that they rest on."""

import json
from dataclasses import asdict

import pytest

from workflow.benchmark import timing
from workflow.benchmark.cell import TimedRun
from workflow.benchmark.release import trees
from workflow.benchmark.runs import RUNS, Voltammogram
from workflow.benchmark.skipping import or_skipped
from workflow.benchmark.voltammetry.experiment import Peaks, exact_peaks
from workflow.benchmark.voltammetry.race import errors
from workflow.benchmark.voltammetry.search import STEPS, Trial, cheapest
from workflow.job import Job
from workflow.plan.catalogue import Catalogue
from workflow.present.tables import write_table
from workflow.schemas.config import read_config
from workflow.scripts.plot_benchmarks import plot
from workflow.scripts.tabulate_benchmarks import tabulate


def against_release(*runs, release=3, current=2, **more):
    times = {"release_seconds": release, "current_seconds": current, **more}
    return {"rows": [{"run": run, **times} for run in runs]}


def made_up(name, run):
    """Every peer is 100 times slower, and two threads are twice as fast."""
    if name == "release_inert":
        return against_release("1D, closed", "1D, open with thin layers", "2D", difference=1e-12)
    if name == "release_tutorial":
        return against_release("tutorial, warm", "tutorial, first run", current=4.5)
    seconds = 1 if run.contender == "pnpcore" else 100
    if not isinstance(run, TimedRun):
        peaks = {"forward_uA": -19.4, "return_uA": 0.8, "error": 1e-4}
        peaks["lead_in_turns"] = seconds if seconds > 1 else float("nan")
        return {"seconds": seconds, "setting": "steps 60", "settings_tried": 9, **peaks}
    measured = {"seconds_per_step": seconds / run.threads, "peak_bytes": 2e9, "digest": "same"}
    measured |= {"iterations_per_step": 2, "krylov_per_step": 3, "gain_from_threads": run.threads}
    if run.contender in ("fipy", "devsim"):
        measured["lead_in_turns"] = seconds
    return measured | ({} if seconds == 1 else {"difference": 1e-6, "discretisation_error": 1e-5})


def tables(folder, pipelines=None, **changed):
    for name, run in RUNS.items():
        change = changed.get(name, {})
        measured = change if "skipped" in change else made_up(name, run) | change
        (folder / f"{name}.json").write_text(json.dumps({"name": name, **asdict(run), **measured}))
    files = [folder / f"{name}.json" for name in RUNS]
    return tabulate(Job({"runs": files}, [], {"pipelines": pipelines or {}}))


def verdicts(made, words):
    table = made["speed_targets"]
    rows = table[table.measure.str.contains(words, regex=False)]
    return list(zip(rows.measured.fillna(-1), rows.met, strict=True))


def test_a_target_is_met_only_by_a_measurement_that_reaches_it(tmp_path):
    made = tables(tmp_path, devsim_stiff_start={"lead_in_turns": 10})
    assert verdicts(made, "200 cells") == [(100, False), (100, True)]  # FiPy, DEVSIM
    assert verdicts(made, "300x300") == [(100, False), (100, True)]  # whole run, first steps
    assert verdicts(made, "stiff") == [(10, False)]
    assert verdicts(made, "voltammogram") == [(100, True)] * 3
    assert verdicts(made, "two threads") == [(2, True)] * 2
    assert verdicts(made, "memory") == [(2, False), (2, True)]  # inert, coupled
    assert verdicts(made, "inert case") == [(1.5, True)] * 3
    assert verdicts(made, "tutorial") == [(1.5, False)] * 2


def test_a_race_over_the_same_steps_counts_the_time_that_pnpcore_took_in_its_pauses(tmp_path):
    made = tables(tmp_path, fipy_300x300={"lead_in_turns": 50})
    assert verdicts(made, "300x300") == [(100, False), (50, False)]  # whole run, first steps
    fipy = made["contenders"].query("contender == 'fipy'").set_index("grid").times_slower
    assert (fipy["300x300"], fipy["300x300, start"]) == (100, 50)


def test_a_stopwatch_leaves_its_pauses_out(monkeypatch):
    clock = [0.0]

    def spend(seconds):
        clock[0] += seconds
        return seconds

    monkeypatch.setattr(timing, "perf_counter", lambda: clock[0])
    watch = timing.Stopwatch(lambda: spend(7))
    for _ in watch.laps(5):
        spend(0.0625)
    assert (watch.seconds, watch.own) == (0.3125, [7, 7, 7])


def test_what_was_skipped_is_blank_and_not_met(tmp_path):
    skipped = ("devsim_stiff_start", "cvsim_fast_decay", "release_inert", "release_tutorial")
    made = tables(tmp_path, **{name: {"skipped": "not installed"} for name in skipped})
    for words in ("stiff", "cvsim", "release"):
        assert set(verdicts(made, words)) == {(-1, False)}


def test_the_times_of_whole_workflows_are_picked_up(tmp_path):
    made = tables(tmp_path, against_release("the release's studies", "all studies"))
    assert verdicts(made, "workflow") == [(1.5, False), (1.5, True)]


def test_the_figure_draws_every_contender(tmp_path):
    inputs = []
    for name, table in tables(tmp_path).items():
        inputs.append(tmp_path / f"{name}.csv")
        write_table(table, inputs[-1])
    steps, sweeps, *_ = plot(Job({"tables": inputs}, [], {}))["time_per_step"].axes
    assert len(steps.lines) == len(sweeps.lines) == 4


@pytest.mark.parametrize(
    ("changed", "message"),
    [
        ({"devsim_200": {"difference": 1e-3}}, "devsim_200: further from pnpcore"),
        ({"large_3d_threads": {"digest": "other"}}, "large_3d_threads: the fields differ"),
        ({"release_inert": against_release("2D", difference=1e-3)}, "2D: the potential differs"),
    ],
)
def test_a_different_answer_fails_the_benchmark(tmp_path, changed, message):
    with pytest.raises(ValueError, match=message):
        tables(tmp_path, **changed)


def test_without_a_history_the_release_is_skipped(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(trees, "ROOT", tmp_path)
    monkeypatch.setenv("GIT_CEILING_DIRECTORIES", str(tmp_path.parent))
    assert "skipped" in or_skipped(lambda: trees.install("release", tmp_path / "release"))
    assert "needs git, and a clone whose history" in capsys.readouterr().err


def test_the_exact_peaks_reach_the_known_limits():
    """Randles and Sevcik's constant, and that of an irreversible wave, in units of 42.549 uA."""
    assert exact_peaks(1e-9).forward / -42.5490468e-6 == pytest.approx(0.4462947, rel=2e-5)
    assert exact_peaks(1000).forward / -42.5490468e-6 == pytest.approx(0.4958, rel=5e-4)


def test_a_small_return_peak_can_be_held_to_its_own_height():
    exact, found = Peaks(-20, 1), Peaks(-20, 1.01)
    assert errors(Voltammogram("pnpcore", 1), found, exact)[1] == pytest.approx(5e-4)
    assert errors(Voltammogram("pnpcore", 1, "each peak"), found, exact)[1] == pytest.approx(1e-2)


@pytest.mark.parametrize("grids", [(5, 10, 14, 20, 40), (40, 20, 14, 10, 5)])
def test_the_search_finds_what_trying_everything_would(grids):
    def attempt(setting):
        cells, steps = setting["cells"], setting["steps"]
        return Trial(setting, 1e-6 * cells * steps, (150 / cells**2 + 300 / steps,))

    ladders = [[{"cells": cells, "steps": steps} for steps in STEPS] for cells in grids]
    good = [trial for ladder in ladders for trial in map(attempt, ladder) if trial.is_good]
    setting, tried = cheapest(ladders, attempt)
    assert setting == min(good, key=lambda trial: trial.seconds).setting
    assert tried < len(ladders) * len(STEPS)
    with pytest.raises(RuntimeError, match="gets the peaks right"):
        cheapest([ladders[grids.index(5)]], attempt)


def test_the_search_finds_a_setting_whose_errors_cancel():
    def attempt(setting):
        return Trial(setting, setting["steps"], (20 - 20 * 96 / setting["steps"],))

    assert cheapest([[{"steps": steps} for steps in STEPS]], attempt) == ({"steps": 96}, 3)


def test_a_search_that_gives_up_never_overstates_the_cost():
    def attempt(setting):
        return Trial(setting, setting["steps"], (1000 / setting["steps"],))

    ladders = [[{"steps": steps} for steps in STEPS]]
    assert cheapest(ladders, attempt, patience=100) == ({"steps": 120}, 4)
    assert cheapest(ladders, attempt, patience=5000) == cheapest(ladders, attempt)


def test_long_solves_start_first_and_timed_ones_last(in_root):
    priority = Catalogue(read_config(["config/config.yaml"], {})).priority
    order = "sturdiness/undamped_24x4", "sturdiness/default_24x4", "newton_vs_fixed_point/cells_300"
    first, second, last = map(priority, order)
    assert first > second > last == 0  # Snakemake never picks a job of negative priority
