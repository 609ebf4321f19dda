"""The workflow, started from other folders and used by another workflow."""

import re

import xarray as xr

from tests.workflow.conftest import Project

HOST = """
configfile: "host.yaml"

module pnp:
    snakefile: "../clone/workflow/Snakefile"
    config: config["pnp"]

use rule * from pnp as pnp_*

rule mine:
    input: rules.pnp_solve.output[0].format(solve="cases/stern/result")
    output: "copy.nc"
    shell: "cp {input} {output}"
"""


def test_the_same_files_are_planned_from_any_folder(clone, tmp_path):
    other = Project(tmp_path / "other")
    (other / "config").mkdir(parents=True)
    (other / "config/config.yaml").write_text("results: theirs\nstudies: [conditioning]")
    by_directory = clone.planned("--directory", "../other")
    assert by_directory == other.planned("--snakefile", "../clone/Snakefile")
    assert {"theirs/conditioning/norms.nc", "theirs/reproduction.csv"} <= by_directory


def test_a_module_runs_the_code_that_it_watches(clone, tmp_path, monkeypatch):
    """Whatever else is installed, and whatever the host's own configuration holds."""
    host, installed = Project(tmp_path / "host"), tmp_path / "installed"
    (installed / "pnpcore").mkdir(parents=True)
    (installed / "pnpcore/__init__.py").write_text("raise SystemExit('the installed pnpcore')")
    monkeypatch.setenv("PYTHONPATH", str(installed))
    host.folder.mkdir()
    (host / "Snakefile").write_text(HOST)
    case = "{stern: {file: config/cases/validation/stern.yaml}}"
    (host / "host.yaml").write_text(f"pnp: {{results: out, cases: {case}}}")

    host.snakemake("mine", "--cores=1", "--config", "theirs=1")
    assert xr.load_dataset(host / "copy.nc").attrs["analysis"] == "impedance"
    watched = re.findall(r"  (.*flux\.py)", (host / "out/solver.sha256").read_text())
    assert [(host / path).resolve() for path in watched] == [clone / "pnpcore/discrete/flux.py"]
