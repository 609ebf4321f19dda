"""A study of the reader's own, as docs/studies.md gives it."""

import re
import shlex
from pathlib import Path

import pandas as pd
import pytest

from workflow.job import Job
from workflow.plan.study import registry
from workflow.present.claims import Verdict, verdicts
from workflow.scripts import tabulate_study
from workflow.studies.conservation import tables as conservation

ROOT = Path(__file__).parents[2]


def test_the_example_is_one_folder_and_one_line(clone):
    page = (ROOT / "docs/studies.md").read_text()
    files = dict(re.findall(r"<!-- file: (\S+) -->\n```\w+\n(.*?)```", page, re.DOTALL))
    for name in re.findall(r"`(decay\w*\.rst)`", page):
        files[f"workflow/studies/decay/captions/{name}"] = f"The caption in {name}."
    for path, text in files.items():
        (clone / path).parent.mkdir(exist_ok=True)
        (clone / path).write_text(text)

    _, *words = shlex.split(re.search(r"```sh\n(.*)", page)[1])
    clone.snakemake(*words, "--report", "report.html", "--report-after-run")
    assert list(pd.read_csv(clone / "results/tables/decay_errors.csv").cells) == [10, 20]
    assert list(pd.read_csv(clone / "results/decay.csv").agrees) == [True]
    assert (clone / "report.html").read_text().count("The caption in") == 3

    in_all = clone.planned("--config", "studies=[decay]")
    assert {"results/decay.csv", "results/figures/decay_order.png"} <= in_all


def test_a_verdict_for_an_undeclared_sheet_fails_the_job(monkeypatch):
    claims = verdicts([Verdict("validation", "A row", 0, 0, 0)])
    monkeypatch.setattr(conservation, "tabulate", lambda job: {"claims": claims})
    job = Job({}, [], {"study": "conservation", "sheets": ["reproduction"]})
    with pytest.raises(LookupError, match=r"'validation'.*studies/conservation/plan\.py"):
        tabulate_study.tabulate(job)


def test_an_undeclared_table_fails_the_job():
    with pytest.raises(LookupError, match="'extra'"):
        Job({}, [Path("known.csv")], {}).require_outputs(["known", "extra"])


@pytest.mark.parametrize("name", registry())
def test_every_table_and_figure_has_a_caption(name):
    study, folder = registry()[name], ROOT / "workflow/studies" / name / "captions"
    captions = {path.stem for path in folder.iterdir()} - set(study.sheets)
    assert captions == {*study.tables, *study.figures}


def test_the_workflow_enters_the_solver_by_its_entry_points():
    files = [*ROOT.glob("workflow/**/*.py"), *ROOT.glob("workflow/**/*.smk")]
    imports = re.compile(r"(?:from|import) pnpcore\.(\w+)")
    assert {name for file in files for name in imports.findall(file.read_text())} == {
        "toolkit",
        "cli",
    }
