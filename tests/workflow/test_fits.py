"""Users' fits in the workflow. config/quick.yaml has one."""

import pandas as pd
import pytest

from pnpcore import CaseError
from pnpcore.cli.arguments import parse
from workflow.schemas.config import read_config

FIT = {
    "file": "workflow/studies/fitting/randles.yaml",
    "data": "config/data/synthetic_spectrum.csv",
    "vary": ["Rs", "k0=1e-6 m/s:1 m/s"],
}


def configured(**changes):
    return read_config(["config/config.yaml"], {"fits": {"mine": FIT | changes}}).fits["mine"]


@pytest.mark.xdist_group("quick run")
def test_the_quick_fit_finds_the_values_that_made_its_data(built):
    table = pd.read_csv(built / "results/quick/fits/randles/parameters.csv")
    misses = (table["fitted_value [SI]"] - [35, 0.3, 8e-5, 6e-10]) / table["fitted_error [SI]"]
    assert misses.abs().max() < 3
    assert len(pd.read_csv(built / "results/quick/fits/randles/curves.csv")) == 11


def test_each_key_reaches_its_option(in_root):
    fit = configured(set={"c": "2 mM"}, scan_rate="1 V/s", cycle=0, boundary="x_min")
    given = parse(["fit", "--output=fit.nc", *fit.words()])
    assert (given.vary, given.set, given.scan_rate) == (FIT["vary"], {"c": "2 mM"}, ["1 V/s"])
    assert (given.cycle, given.boundary, given.table) == (0, "x_min", None)
    assert [str(path) for path in (given.case, *given.data)] == [FIT["file"], FIT["data"]]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"vary": ["Rs", "kO"]}, r"fits.mine.vary\[1\]: is not under 'parameters'"),
        ({"data": ["lost.csv"]}, r"fits.mine.data\[0\]: there is no file"),
        ({"scan_rate": ["1 V/s", "2 V/s"]}, "one for each data file"),
    ],
)
def test_a_fault_is_named_before_anything_runs(in_root, changes, message):
    with pytest.raises(CaseError, match=message):
        configured(**changes)
