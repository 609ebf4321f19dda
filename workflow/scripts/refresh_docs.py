"""Puts the current tables and figures into the README and the docs."""

import shutil

from pnpcore.toolkit.results import replacing
from workflow.job import Job, current_job
from workflow.paths import ROOT
from workflow.present.pages import pages, with_tables
from workflow.present.tables import as_markdown, read_table


def refresh(job: Job) -> None:
    shown = job.inputs["shown"]
    tables = {path.stem: as_markdown(read_table(path)) for path in shown if path.suffix == ".csv"}
    for page in pages():
        with replacing(page) as draft:
            text = with_tables(page.read_text(encoding="utf-8"), tables.get)
            draft.write_text(text, encoding="utf-8")
    figures = ROOT / "docs/figures"
    figures.mkdir(exist_ok=True)
    for figure in (path for path in shown if path.suffix == ".png"):
        shutil.copyfile(figure, figures / figure.name)


if __name__ == "__main__":
    refresh(current_job())
