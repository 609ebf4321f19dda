"""A user's own cases, through Snakemake."""

import json
import re

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import constants

from pnpcore.sweeps.points import point_name
from workflow.job import packed
from workflow.plan.sweeps import sweep_solves

CELL = r"""
parameters: {bias: 1 mV, salt: 1 mM}
permittivity: 78.5
grid:
  x: {from: 0, to: 200 nm, cells: 400}
species:
  NO: {valence: 1, diffusivity: 1e-9 m^2/s, initial: salt}
  Cl: {valence: -1, diffusivity: 1e-9 m^2/s, initial: salt}
boundaries:
  "=$(touch hit) & 5% _a^": {side: x_min, potential: bias}
  x_max: {potential: 0, reservoir: true}
impedance: {boundary: "=$(touch hit) & 5% _a^", frequencies: [1 Hz, 1 kHz]}
"""

CHARGING = """
parameters: {n: 20, dt: 0.1}
kappa: 1
grid:
  x: {from: 0, to: 1, cells: n}
species:
  cation: {valence: 1, initial: 1}
  anion: {valence: -1, initial: 1}
boundaries:
  x_min: {potential: 0}
  x_max: {potential: 1}
transient: {end: 0.2, step: dt}
"""


def configured(project, **cases):
    (project / "mine.yaml").write_text(json.dumps({"studies": [], "cases": cases}))
    return "--cores=2", "--configfile", "mine.yaml"


def test_a_sweep_survives_a_bad_point_and_grows_by_new_points_only(clone):
    (clone / "my cell's.yaml").write_text(CELL)

    def sweep(*salts):
        return configured(clone, cell={"file": "my cell's.yaml", "sweep": {"salt": salts}})

    words = sweep("1 mM", "$(touch hit)", "4000 µM")
    refusal = clone.snakemake(*words, succeeds=False)
    assert "mine.yaml, line 1: cases.cell.sweep.salt[1]: '$(touch hit)' does not suit" in refusal
    assert not list((clone / "results").rglob("*.nc"))
    assert "parameters.salt" in clone.snakemake("--keep-going", *words, succeeds=False)
    assert not (clone / "results/cases/cell/summary.csv").exists()
    clone.snakemake("partial_summaries", *words)
    partial = pd.read_csv(clone / "results/cases/cell/partial_summary.csv")
    assert list(partial["salt [mol m-3]"]) == pytest.approx([1, 4])

    words = sweep("2 mM", "1 mM", "4000 µM")
    new = [path for path in clone.planned(*words) if path.endswith(".nc")]
    assert new == [f"results/cases/cell/{point_name({'salt': '2 mM'})}.nc"]
    clone.snakemake(*words)

    summary = pd.read_csv(clone / "results/cases/cell/summary.csv")
    permittivity, thermal = 78.5 * constants.epsilon_0, constants.k * 298.15
    salt = np.array([2, 1, 4]) * constants.N_A
    debye_capacitance = np.sqrt(2 * permittivity * salt * constants.e**2 / thermal)
    assert list(summary["capacitance [F m-2]"]) == pytest.approx(debye_capacitance, rel=3e-3)
    charge = summary["charge =$(touch hit) & 5% _a^ [C m-2]"]
    assert list(charge) == pytest.approx(1e-3 * debye_capacitance, rel=3e-3)
    assert r"=\$(touch hit) \& 5\%" in (clone / "results/cases/cell/summary.tex").read_text()
    assert (clone / "results/cases/cell/summary.png").stat().st_size > 10_000
    assert not (clone / "hit").exists()


def test_errors_and_warnings_reach_the_user_and_text_stays_text(clone):
    markup = "</script><b>"
    text = CHARGING.replace("{n: 20, dt: 0.1}", f'{{ψ0: 1, n: 20, driven: "{markup}"}}')
    text = text.replace("x_max: {potential: 1}", f'"{markup}": {{side: x_max, potential: ψ0}}')
    text = re.sub("transient.*", "impedance: {boundary: driven, frequencies: [1]}", text)
    (clone / "cell.yaml").write_text(text, encoding="utf-8")
    sweep = {"n": [4, 80], "ψ0": [2], "driven": [markup]}
    words = configured(clone, cell={"file": "cell.yaml", "sweep": sweep})
    log = clone.snakemake(*words, "--report", "report.html", "--report-after-run")

    assert re.search(r"warning: cell, n = 4, .*misses the accuracy", log)
    assert "n = 80" not in log and "1 of 2 points warned" in log
    summary = pd.read_csv(clone / "results/cases/cell/summary.csv")
    coarse, fine = summary.to_dict("records")
    assert coarse["estimated_error"] > 0.01 > fine["estimated_error"]
    assert list(summary.warnings.notna()) == [True, False]
    for column in ("capacitance", "charge x_min"):
        gap, error = abs(coarse[column] - fine[column]), coarse[f"error of {column}"]
        assert gap / 2 < error < 20 * gap

    assert markup not in (clone / "report.html").read_text(encoding="utf-8")
    assert r"$\psi$0" in (clone / "results/cases/cell/summary.tex").read_text(encoding="utf-8")


@pytest.mark.usefixtures("in_root")
def test_the_order_of_a_sweeps_keys_changes_no_job():
    def orders(sweep):
        solves = sweep_solves("config/cases/validation/stern.yaml", sweep)
        return {name: packed(solve.order) for name, solve in solves.items()}

    bias, salt = {"bias": ["0 V", "1 V"]}, {"salt": ["1 mM", "1 M"]}
    assert orders(bias | salt) == orders(salt | bias)


def test_a_case_waits_for_the_result_that_it_starts_from(clone):
    (clone / "first.yaml").write_text(CHARGING)
    (clone / "config/then.yaml").write_text(
        CHARGING + "start_from: ../results/cases/first/result.nc"
    )
    words = configured(clone, first={"file": "first.yaml"}, then={"file": "config/then.yaml"})
    paths = [f"results/cases/{name}/result.nc" for name in ("first", "then")]
    clone.snakemake(paths[1], *words)
    first, then = (xr.load_dataset(clone / path).concentration for path in paths)
    np.testing.assert_allclose(then[0], first[-1], rtol=1e-14)

    clone.append("first.yaml", "# changed\n")
    assert clone.planned(paths[1], *words) == set(paths)


def test_a_retry_resumes_a_point_that_was_stopped(clone):
    (clone / "cell.yaml").write_text(CHARGING)
    words = configured(clone, cell={"file": "cell.yaml", "sweep": {"dt": [5e-4]}})
    result = f"results/cases/cell/{point_name({'dt': '0.0005'})}.nc"
    stopped_once = """
import pathlib, signal
from pnpcore.output.record import Record

add_step = Record.add_step

def add_step_and_stop(record, step):
    add_step(record, step)
    if step.time > 0.1 and not pathlib.Path("stopped").exists():
        pathlib.Path("stopped").touch()
        signal.raise_signal(signal.SIGTERM)

Record.add_step = add_step_and_stop
"""
    script = clone / "workflow/scripts/solve.py"
    script.write_text(stopped_once + script.read_text())
    clone.snakemake(result, "--retries=1", *words)
    (log,) = (clone / "results/logs/cases/cell").iterdir()
    assert "resuming" in log.read_text().lower()
    assert xr.load_dataset(clone / result).sizes["step_time"] == 401


def test_a_timed_job_takes_every_core(clone):
    target = "results/newton_vs_fixed_point/cells_50.nc"
    assert "threads: 3" in clone.snakemake("-n", target, "--cores=3", "--jobs=5")


def test_resources_follow_the_case(clone):
    (clone / "cell.yaml").write_text(CHARGING)
    sweep = {"n": [20, 5_000_000], "dt": [1e-4]}
    plan = clone.snakemake("-n", *configured(clone, cell={"file": "cell.yaml", "sweep": sweep}))
    memory, minutes = (
        sorted(map(int, re.findall(rf"{name}=(\d+)", plan))) for name in ("mem_mb", "runtime")
    )
    assert memory[0] < 2000 < 5000 < memory[1]
    assert minutes[0] < 10 < 100 < minutes[1]
