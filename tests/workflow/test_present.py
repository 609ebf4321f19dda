"""Tables, verdicts and closed forms."""

import numpy as np
import pandas as pd
import pytest

from pnpcore.toolkit.tables import latex
from workflow.present import closed_forms, tables
from workflow.present.claims import Claim, Verdict, verdicts
from workflow.studies.convergence.tables import printed_precision


def test_names_stay_text():
    table = pd.DataFrame({"=a_b": ["-1+1", r"[\x]&%|<b>"], "n": [-1.5, 1 / 3]})
    assert tables.as_csv(table).splitlines()[:2] == ["'=a_b,n", "'-1+1,-1.5"]
    assert r"{[}\textbackslash{}x]\&\%\textbar{}\textless{}b" in tables.as_latex(table)
    assert "&amp;%|&lt;b&gt;" in tables.as_html(table)
    assert r"| [\\x]&%\|\<b> | 0.3333 |" in tables.as_markdown(table)


@pytest.mark.parametrize(
    ("text", "escaped"),
    [
        ("ψ0 Λ", r"$\psi$0 $\Lambda$"),
        ("é µ SO₄", r"é µ SO\textsubscript{4}"),
        ("*電", "{*}{[}U+96FB]"),
    ],
)
def test_any_text_becomes_latex(text, escaped):
    assert latex.escape(text) == escaped


def test_csv_keeps_every_digit_and_words_like_na(tmp_path):
    table = pd.DataFrame({"name": ["NA", "None"], "value": [0.1 + 0.2, np.nan]})
    tables.write_table(table, tmp_path / "table.csv")
    pd.testing.assert_frame_equal(
        tables.read_table(tmp_path / "table.csv"), table, check_exact=True
    )


def test_a_missing_value_agrees_with_nothing():
    claims = [Verdict("validation", "", 2, computed, 0.5) for computed in (1.5, 2.6, np.nan)]
    assert list(verdicts(claims).agrees) == [True, False, False]


GOOD, BAD = (Verdict("sheet", "A number", 1, computed, 0) for computed in (1, 2))


@pytest.mark.parametrize(
    ("evidence", "correction", "uncorrected", "status"),
    [
        ([GOOD], "", [], "as printed"),
        ([GOOD], "Not needed", [GOOD], "as printed"),
        ([GOOD], "Needed", [GOOD, BAD], "after a correction"),
        ([GOOD], "Not tried without", [], "after a correction"),
        ([GOOD, BAD], "", [], "not reproduced"),
        ([BAD], "No help", [BAD], "not reproduced"),
    ],
)
def test_a_status_follows_from_the_evidence(evidence, correction, uncorrected, status):
    heading = verdicts([Claim("Name", "Words", evidence, correction, uncorrected)]).iloc[0]
    assert (heading.status, heading.agrees) == (status, status != "not reproduced")
    assert (heading.as_printed == "A number: 2, not 1") == (BAD in uncorrected)


@pytest.mark.parametrize(
    ("entry", "tolerance"), [(1.3e-2, 1e-4), (1e-3, 5e-5), (9.26e-4, 1e-6), (4.41e-5, 1e-7)]
)
def test_table_1_is_held_to_its_digits(entry, tolerance):
    assert printed_precision(entry, 3, 4, 1e-3) == pytest.approx(tolerance)


def test_closed_forms_against_values_worked_out_separately():
    assert closed_forms.grahame(0.2, 79, {1: 1, -1: 1}) == pytest.approx(0.0912445, rel=1e-5)
    impedance = closed_forms.blocking_impedance(np.array([1, 20, 400]), 1, 0.05, 1, 0.05**2, 0)
    known = [1.849989 - 40.004531j, 1.845558 - 2.090406j, 0.945066 - 1.022754j]
    np.testing.assert_allclose(impedance, known, atol=1e-6)
