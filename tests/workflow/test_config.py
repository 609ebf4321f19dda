"""The configuration's schema, and what is planned from it."""

import re

import numpy as np
import pytest

from pnpcore import CaseError
from pnpcore.analyses.cost import run_cost
from pnpcore.settings import Steady
from pnpcore.toolkit.documents import read_yaml
from workflow.benchmark.runs import RUNS
from workflow.plan.catalogue import Catalogue
from workflow.plan.resources import Cost
from workflow.schemas.config import read_config

pytestmark = pytest.mark.usefixtures("in_root")

STERN = "config/cases/validation/stern.yaml"


@pytest.fixture
def amended(tmp_path):
    def read(text, encoding="utf-8", before=()):
        (tmp_path / "mine.yaml").write_text(text, encoding=encoding)
        return read_config(["config/config.yaml", *before, tmp_path / "mine.yaml"], {})

    return read


def sweep(values, name="a"):
    return f"cases:\n  {name}:\n    file: {STERN}\n    sweep: {values}"


@pytest.mark.parametrize("spelling", ["1e-3", "1E-3", "1.0e-3", "+0.001", "1e\N{MINUS SIGN}3"])
def test_numbers_as_people_spell_them(amended, spelling):
    config = amended(
        f"conservation: {{step: {spelling}, cells: 1e2}}\n{sweep(f'{{n: [{spelling}]}}')}"
    )
    assert (config.conservation.step, config.conservation.cells) == (0.001, 100)
    assert config.cases["a"].sweep == {"n": ["0.001"]}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings_and_words_that_stay_words(amended, encoding):
    config = amended(sweep("{bias: [5 µV]}", name="NO"), encoding)
    assert config.cases["NO"].sweep == {"bias": ["5 µV"]}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\nconservaton: {}", "mine.yaml, line 2: conservaton: unknown key; did you mean 'conser"),
        ("conservation: {cells: 2.5}", "line 1: conservation.cells"),
        ("conservation: {cells: true}", "conservation.cells: must be a finite number"),
        ("conservation: {step: -1}", "conservation.step: must be greater than 0"),
        ("conservation: {step: .inf}", "conservation.step: must be a finite number"),
        ("conservation:\n  step: 0,5", "line 2: conservation.step: must be a finite number"),
        ("studies: [adaptiv]", "did you mean 'adaptive'"),
        ("cases: {a: {file: nowhere.yaml}}", "cases.a.file: there is no file 'nowhere.yaml'"),
        (sweep("{Bias: [0]}"), "line 4: cases.a.sweep.Bias: is not under 'parameters'"),
        (sweep("{n: [1e3, 1000]}"), "sweep.n[1]: is listed twice"),
        (sweep("{n: {from: 1, to: 2}}"), "line 4: cases.a.sweep.n.points: is missing"),
        (sweep("{n: {from: 1, to: 2, point: 3}}"), "did you mean 'points'"),
        (sweep("{n: {from: 0, to: 2, points: 3, log: true}}"), "cannot reach or cross zero"),
        (sweep("{n: []}"), "sweep.n: needs at least 1"),
        (sweep("{n: 5}"), "sweep.n: must be a list"),
        (sweep("{n: [0, 0,5, 1]}"), "decimal comma"),
        (sweep("{n: [[1]]}"), "must be a number, a quantity"),
        (sweep("{}", name="../up"), "names a folder"),
        (sweep({k: list(range(100)) for k in ("n", "bias", "salt")}), "1,000,000 points, over"),
        ("results: '{a}'", "results: Snakemake cannot write"),
    ],
)
def test_faults_are_named(amended, text, message):
    with pytest.raises(CaseError, match=re.escape(message)):
        amended(text)


def test_a_later_file_amends_settings_but_replaces_cases(amended):
    config = amended(f"adaptive: {{cells: 4}}\n{sweep('{}')}", before=["config/quick.yaml"])
    assert (config.adaptive.cells, config.adaptive.reference_tolerance) == (4, 1e-6)
    assert list(config.cases) == ["a"]


def test_tiny_solves_skip_the_queue_and_timed_ones_never_do(amended):
    catalogue = Catalogue(amended(sweep("{n: [100, 1e7]}"), before=["config/quick.yaml"]))
    pattern = catalogue.patterns(on_cluster=True)["solve_unqueued"]
    tiny = set(filter(re.compile(pattern).fullmatch, catalogue.solves))
    small, large = (path for path in catalogue.solves if path.startswith("cases/"))
    assert {small, "conservation/closed_cell"} <= tiny
    assert not {large, "newton_vs_fixed_point/cells_10"} & tiny


def test_a_sweep_takes_ranges(amended):
    bias, salt = "{from: 0, to: 1 V, points: 3}", "{from: 1 mM, to: 0.1 M, points: 3, log: true}"
    assert amended(sweep(f"{{bias: {bias}, salt: {salt}}}")).cases["a"].sweep == {
        "bias": ["0 V", "0.5 V", "1 V"],
        "salt": ["1 mM", "10 mM", "100 mM"],
    }


def test_a_bad_value_is_named_by_its_own_line(amended):
    config = amended(sweep("\n      salt:\n      - 1 mM\n      - 1 mV"))
    assert "mine.yaml, line 7: cases.a.sweep.salt[1]: '1 mV'" in config.faults_in_sweep("a")


def test_a_large_sweep_asks_for_what_its_dearest_point_needs(amended):
    catalogue = Catalogue(amended(sweep({"n": [*range(100, 400), 10**7]})))
    first = next(path for path in catalogue.solves if path.startswith("cases/"))
    assert catalogue.cost(first).bytes > 8 * 10**7 * 3


def test_the_released_studies_keep_their_own_grids_and_steps():
    catalogue = Catalogue(read_config(["config/config.yaml", "config/quick.yaml"], {}))
    sources = [
        run.source if run.changes else read_yaml(run.file)
        for path, solve in catalogue.solves.items()
        if not path.startswith(("cases/", "accuracy/", "electrolytes/", "sturdiness/bench"))
        and not path.startswith(("electrodes/", "flow/", "fitting/"))
        for run in solve.runs
    ]
    sources += [run.case() for run in RUNS.values() if hasattr(run, "case")]
    assert {source.get("accuracy") for source in sources} == {"unchecked"}


def test_a_point_beyond_the_cap_on_time_gets_the_same_time_in_pieces(amended):
    catalogue = Catalogue(amended(f"max_minutes: 30\n{sweep('{n: [100, 1e6]}')}"))
    _, large = (path for path in catalogue.solves if path.startswith("cases/"))
    assert re.escape(large) == catalogue.patterns(on_cluster=True)["solve_in_pieces"]
    attempts = range(1, catalogue.retries_in_pieces() + 2)
    assert {catalogue.minutes(large, attempt) for attempt in attempts} == {30}
    cost = catalogue.cost(large)
    assert 30 * len(attempts) >= sum(map(cost.minutes, (1, 2, 3)))
    assert cost.mem_mb(attempts[-1]) == cost.mem_mb(3)


def test_refinement_is_allowed_for_up_to_its_limit_on_work():
    def cost(cells, accuracy):
        return np.array(run_cost((cells, cells), 2, Steady(), accuracy))

    assert all(cost(300, None) < cost(300, 0.01)) and all(cost(300, 0.01) < cost(300, 0.001))
    assert all(cost(300, 1e-5) == cost(300, 1e-6))


def test_a_retry_asks_for_more():
    cost = Cost(bytes=1e9, seconds=600)
    assert 1000 < cost.mem_mb(1) < cost.mem_mb(2) < cost.mem_mb(3)
    assert 10 < cost.minutes(1) < cost.minutes(2) < cost.minutes(3)
