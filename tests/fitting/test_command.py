"""`pnpcore fit`, and what `run`, `plot` and `export` make of its result."""

import math
import os
import signal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from pnpcore.cli import fit as cli
from pnpcore.cli.arguments import parse
from pnpcore.fitting import solves, workers
from pnpcore.plotting.figure import draw
from pnpcore.run.signals import Stopped
from tests.fitting.circuits import RCT, RS, C, circuit, dataset, deviations, saved, spectrum
from tests.running import command, files, written

VARY = ("--vary", "Rs", "Cdl", "k0=1e-6m/s:1m/s", "-o", "fit.nc", "--cores", "1")


def test_the_result_reruns_and_can_be_drawn_and_exported():
    data = spectrum()
    status, out, err = command("fit", written(circuit()), saved(data), *VARY)
    assert status == 0 and "warning" not in err
    assert files() == {"z.csv", "fit.nc"}
    result = xr.load_dataset("fit.nc")
    assert abs(deviations(result)).max() < 3
    assert f"{float(result.fitted_value[0]):.2f} ± " in out and "µF/cm²" in out

    assert command("run", "fit.nc", "-o", "again.nc").status == 0
    again = xr.load_dataset("again.nc")
    assert again.impedance_imag.values == pytest.approx(result.model_impedance_imag.values)

    command("export", "fit.nc", "-o", "curves.csv")
    curves = pd.read_csv("curves.csv")
    assert curves["measured_Re Z [ohm]"].values == pytest.approx(data.impedance_real.values)
    assert curves["model_Re Z [ohm]"].values == pytest.approx(again.impedance_real.values)
    command("export", "fit.nc", "-o", "values.csv", "--kind", "parameters")
    values = pd.read_csv("values.csv", index_col="parameter")
    assert values.loc["Rs", "fitted_value [SI]"] == pytest.approx(RS, rel=0.02)
    assert values.loc["k0", "fitted_units"] == "m s-1"

    nyquist, *_, residuals = draw(result).axes
    assert nyquist.lines[0].get_xdata() == pytest.approx(data.impedance_real.values)
    assert nyquist.lines[1].get_xdata() == pytest.approx(again.impedance_real.values)
    misfit = (data.impedance_real - again.impedance_real.values).values
    modulus = np.hypot(data.impedance_real, data.impedance_imag).values
    assert residuals.lines[0].get_ydata() == pytest.approx(100 * misfit / modulus)

    manual = (Path(__file__).parents[2] / "docs/results.md").read_text(encoding="utf-8")
    added = {*result.variables, *result.attrs} - {*again.variables, *again.attrs}
    assert not [name for name in added if f"`{name}`" not in manual]


def test_files_with_a_scan_rate_each_are_fitted_together():
    """A ramp of a few millivolts, to which the cell answers as a linear circuit."""
    potential, names = np.linspace(0, 6e-3, 31), []
    for rate in (1, 4):
        time, tau = potential / rate, C * RS * RCT / (RS + RCT)
        current = rate * (time + tau * RCT / RS * -np.expm1(-time / tau)) / (RS + RCT)
        names.append(saved(dataset(e=potential, i=current), f"{rate}.csv", "E/V,I/A"))
    case = written(circuit(Rs="30 ohm") | {"transient": {"step": "0.1 ms", "order": 2}})
    words = ("fit", case, *names, "--vary", "Cdl", "k0", "-o", "fit.nc", "--scan-rate", "1V/s")
    assert "3 values for 2 files" in command(*words, "2V/s", "3V/s").err
    assert command(*words, "4V/s", "--cores=1").status == 0
    result = xr.load_dataset("fit.nc")
    assert float(result.fitted_value[0]) == pytest.approx(0.2, rel=0.03)
    assert result.measured_time.groupby(result.data_file).max().values == pytest.approx(
        [6e-3, 1.5e-3]
    )


def test_a_stop_keeps_the_best_values_and_the_same_command_goes_on(monkeypatch):
    words = ["fit", written(circuit(Rs="300 ohm")), saved(spectrum()), *VARY]
    trial, calls = solves.trial, []

    def trial_until_stopped(*arguments):
        calls.append(1)
        if len(calls) == 10:
            os.kill(os.getpid(), signal.SIGTERM)
        return trial(*arguments)

    monkeypatch.setattr(solves, "trial", trial_until_stopped)
    with pytest.raises(Stopped) as stop:
        cli.execute(parse(words))
    assert "The best so far: residual" in stop.value.__notes__[0]
    assert files() == {"z.csv", "fit.nc.best.yaml"}
    kept = solves.load_case("fit.nc.best.yaml").parameters["Rs"].value
    assert kept < 150

    status, _, err = command(*words)
    assert status == 0 and "going on from" in err
    assert files() == {"z.csv", "fit.nc"}
    assert abs(deviations(xr.load_dataset("fit.nc"))).max() < 3


def test_a_fault_in_the_case_has_its_line_and_an_input_is_never_overwritten():
    case = circuit() | {"area": "1 cm"}
    assert "case.yaml, line 1: area" in command("fit", written(case), saved(spectrum()), *VARY).err
    status, _, err = command("fit", written(circuit()), "z.csv", "--vary", "Rs", "-o", "z.csv")
    assert status == 2 and "also an input" in err


def test_two_like_electrodes_need_a_choice():
    case = circuit()
    case["boundaries"]["x_max"] = case["boundaries"]["x_min"]
    words = "fit", written(case), saved(spectrum()), *VARY
    assert "x_min or x_max; say which with --boundary" in command(*words).err
    assert "did you mean 'x_min'" in command(*words, "--boundary", "xmin").err


def test_slow_solves_go_to_other_processes_and_come_back_in_order(monkeypatch):
    monkeypatch.setattr(workers, "_WORTH_A_PROCESS", -1)
    pool = workers.Workers(2, 2)
    try:
        assert list(pool.map(math.sqrt, [(k**2,) for k in range(6)])) == list(range(6))
        assert os.getpid() not in set(pool.map(os.getpid, [()] * 4))
    finally:
        pool.close()
