"""The whole workflow on config/quick.yaml."""

import re
import shutil

import pandas as pd
import pytest

from tests.workflow.conftest import TIMED_ROWS

pytestmark = pytest.mark.xdist_group("quick run")

QUICK = ("--configfile", "config/quick.yaml")


def solves(paths):
    return {path for path in paths if path.endswith(".nc")}


def all_solves(project):
    return {
        str(path.relative_to(project.folder)) for path in project.folder.glob("results/**/*.nc")
    }


def test_only_known_rows_disagree(built):
    names = ("reproduction", "validation", "targets")
    sheets = [pd.read_csv(built / f"results/quick/{name}.csv") for name in names]
    for sheet in sheets:
        assert list(sheet)[:5] == ["claim", "published", "computed", "tolerance", "agrees"]
    rows = pd.concat(sheets)
    rows = rows[rows.status.isna() & ~rows.claim.str.contains(TIMED_ROWS)]
    assert len(rows) > 50
    assert set(rows.claim[~rows.agrees]) <= {
        "Order in space, 3D",  # these two need the full size
        "Order in space, graded grid",
        "Adaptive against uniform: largest energy gap over the range",
    }


def test_each_claim_has_one_status_above_its_evidence(built):
    sheet = pd.read_csv(built / "results/quick/reproduction.csv")
    for _, rows in sheet.groupby("part_of"):
        assert list(rows.status.notna()) == [True] + [False] * (len(rows) - 1)
    status = sheet.groupby("part_of").status.first()
    assert status["Table 1"] == status["Norm of L"] == "after a correction"
    assert status["Order in space"] == status["Conservation"] == "as printed"


def test_the_printed_formulas_disagree(built):
    sheet = pd.read_csv(built / "results/quick/as_printed.csv", index_col="claim")
    assert sheet.computed["Amplitude 1: error in psi, h = 1/10"] == pytest.approx(1.05e-2, rel=0.01)
    assert sheet.computed["Norm of L: excess over the bound without kappa"] == pytest.approx(3)
    assert sheet.computed["Printed wall term, opposite charges: largest energy rise"] > 1e-7


def test_a_quick_run_leaves_the_full_results_alone(built):
    assert [path.name for path in (built / "results").iterdir()] == ["quick"]


def test_a_second_run_does_nothing(built):
    assert "Nothing to be done" in built.quick(cores=1)


def test_a_setting_reruns_its_study_alone(rebuilt):
    planned = rebuilt.planned(*QUICK, "--config", "conservation={cells: 14}")
    assert solves(planned) == {
        f"results/quick/conservation/{name}.nc" for name in ("closed_cell", "direct")
    }
    assert "results/quick/figures/conservation.png" in planned
    assert "results/quick/reproduction.csv" in planned
    assert "results/quick/figures/convergence.png" not in planned


def test_a_change_to_the_solver_reruns_every_solve(rebuilt):
    rebuilt.append("pnpcore/discrete/flux.py", "# changed\n")
    assert solves(rebuilt.planned(*QUICK)) == all_solves(rebuilt)


def test_a_change_to_a_figure_reruns_it_alone(rebuilt):
    rebuilt.append("workflow/studies/convergence/figures.py", "# changed\n")
    figure = {f"results/quick/figures/convergence.{suffix}" for suffix in ("pdf", "png")}
    assert rebuilt.planned(*QUICK) == figure


def test_a_change_to_the_style_reruns_no_solve(rebuilt):
    rebuilt.append("pnpcore/plotting/pnpcore.mplstyle", "# changed\n")
    rebuilt.append("pnpcore/plotting/style.py", "# changed\n")
    planned = rebuilt.planned(*QUICK)
    assert {path.rpartition(".")[2] for path in planned} == {"pdf", "png"}


def test_one_core_gives_the_numbers_of_two(built, clone):
    names = [
        "sturdiness/default_12x4",
        "conservation/closed_cell",
        "newton_vs_fixed_point/cells_50",
    ]
    clone.quick(*(f"results/quick/{name}.nc" for name in names), cores=1)
    assert clone.assert_same_numbers(built) == len(names)


def test_an_archive_is_redrawn_without_a_solve(built, clone):
    for path in all_solves(built):
        (clone / path).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(built / path, clone / path)
    clone.append("config/cases/paper/closed_cell.yaml", "# newer than the archive\n")
    redraw = ("--config", "solve=false")

    planned = clone.planned(*QUICK, *redraw)
    assert not solves(planned)
    drawn = [path for path in (built / "results").glob("**/*") if path.suffix in (".csv", ".png")]
    assert {str(path.relative_to(built.folder)) for path in drawn} <= planned

    clone.quick("conservation", *redraw)
    for path in ("results/quick/tables/guarantees.csv", "results/quick/figures/final_fields.png"):
        assert (clone / path).read_bytes() == (built / path).read_bytes()


def test_an_archive_may_lack_the_solves_that_came_after_it(rebuilt):
    (rebuilt / "results/quick/conservation/direct.nc").unlink()
    rebuilt.quick("results/quick/conservation/claims.csv", "--config", "solve=false")
    rows = pd.read_csv(rebuilt / "results/quick/conservation/claims.csv")
    assert list(rows.agrees[rows.computed.isna()]) == [False, False]


def test_the_report_holds_the_verdicts_and_every_figure_and_table(rebuilt):
    rebuilt.quick("--report", "report.html")
    page = (rebuilt / "report.html").read_text()
    claims = pd.read_csv(rebuilt / "results/quick/reproduction.csv")
    statuses = ("as printed", "after a correction", "not reproduced")
    assert ", ".join(f"{(claims.status == status).sum()} {status}" for status in statuses) in page
    shown = [
        path for path in (rebuilt / "results").glob("**/*") if path.suffix in (".png", ".html")
    ]
    assert len(shown) > 30
    assert [path.name for path in shown if path.name not in page] == []
    assert not re.search(r"<(script|link|img)[^>]* (src|href)=.https?:", page)


def test_the_docs_are_refreshed_from_the_results(rebuilt):
    for page in [rebuilt / "README.md", *(rebuilt / "docs").glob("*.md")]:
        page.write_text("")
    shutil.rmtree(rebuilt / "docs/figures", ignore_errors=True)
    page = rebuilt / "docs/page.md"
    page.write_text(
        "Before\n<!-- table: table1 -->\nstale\n<!-- end table -->\n![](figures/convergence.png)\n"
    )
    rebuilt.quick("docs")
    text = page.read_text()
    assert text.startswith("Before\n") and "| 10 | 1.30e-02 |" in text and "stale" not in text
    figure = (rebuilt / "results/quick/figures/convergence.png").read_bytes()
    assert (rebuilt / "docs/figures/convergence.png").read_bytes() == figure
