import numpy as np
import pytest

from pnpcore.analyses.transient import March
from pnpcore.case import load_case
from pnpcore.case.building.timing import telling_times
from pnpcore.case.description.document import read_case
from pnpcore.case.text.formula.evaluation import Variables, evaluate
from pnpcore.settings import EnergyRule, ErrorControl, FixedStep
from tests.case.cells import cell, refusal


def driven(potential, **transient):
    boundaries = {"x_min": {"potential": 0}, "x_max": {"potential": potential}}
    return cell(boundaries=boundaries, transient={"end": 100} | transient)


def plan(potential, **transient):
    return load_case(driven(potential, **transient)).analysis


@pytest.mark.parametrize(
    ("potential", "extremes"),
    [
        ("sweep(0.2, 0, 3, -7, 0)", [-7, 3]),
        ("sweep(0.1, 0, 3, -7, 0)", [-4, 3]),
        ("sweep(9, 0, 3, -7, 0)", [-7, 3]),
        ("interpolate(t, -5, 9, 0, 1, 37, 1, 37.001, 5, 37.002, 1, 100, 0, 200, -8)", [0, 5]),
        ("interpolate(t, 0, 0, 37, 4, 37, 1)", [0, 4]),
        ("interpolate(mod(t, 100), 0, 0, 200, 4)", [0, 2]),
    ],
)
def test_a_table_takes_its_extremes_at_the_telling_times(potential, extremes):
    spec = read_case(driven(potential), None).spec
    formula = spec.boundaries["x_max"].potential
    times = telling_times(spec, formula, ("boundaries", "x_max", "potential"))
    values = evaluate(formula.tree, Variables({"t": times}))
    assert [values.min(), values.max()] == pytest.approx(extremes, abs=1e-9)


def test_defaults():
    default = plan(1)
    assert (default.step, default.order) == (ErrorControl(1e-3, np.inf), 2)
    assert default.saves == (0, 100)
    fixed = plan("t > 1", step=0.5, save=5, breaks=[200, 3])
    assert (fixed.step, fixed.order, fixed.breaks) == (FixedStep(0.5), 1, (3,))
    assert fixed.saves == (0, 25, 50, 75, 100)
    assert plan(1, step={"min": 1, "max": 2, "alpha": 3}).step == EnergyRule(1, 2, 3)


@pytest.mark.parametrize(
    ("potential", "breaks"),
    [
        ("where(t > 37 and t < 37 + 1e-6, 1, 0)", [37, 37 + 1e-6]),
        ("1 + 1e-6 * (abs(t - 60) < 1e-7)", [60 - 1e-7, 60 + 1e-7]),
        ("(t - 5) * (t - 5 - 1e-6) < 0", [5, 5 + 1e-6]),
        ("t < 1e-12", [1e-12]),
        ("mod(t, 40) < 1e-6", [1e-6, 40, 40 + 1e-6, 80, 80 + 1e-6]),
        ("sign(sin(pi * t / 25))", [25, 50, 75, 100]),
        ("t * exp(-t) > 2 * exp(-2)", [0.40637573995996, 2]),
        ("x * (t > 3 * x)", [3]),
        ("where(t < 10, t, 10)", []),
    ],
)
def test_jumps_become_breaks(potential, breaks):
    assert plan(potential).breaks == pytest.approx(breaks, rel=1e-13, abs=0)


def test_the_solver_sees_each_side_of_a_found_jump():
    case = load_case(driven("sign(sin(0.3 * t))"))
    at = case.problem.walls.potential.at
    assert len(case.analysis.breaks) == 9
    for time in case.analysis.breaks:
        assert at(time * (1 - 1e-12))[1] * at(time * (1 + 1e-12))[1] == -1


def test_a_declared_break_or_a_save_is_not_doubled():
    found = plan("(t > 1/3) + (t > 0.1 + 0.2)", breaks=["1/3"], save=[0.3, 100])
    assert found.breaks == (0.3, 1 / 3)


def test_a_sinusoid_turns_at_its_peaks():
    points = plan("2 + sin(2*pi*t)").step.turning_points
    assert points == pytest.approx(np.arange(0.25, 100, 0.5), rel=1e-12)


def test_of_several_sinusoids_the_fastest_is_followed():
    points = plan("2 * (sin(t) + 1e-3 * sin(2*pi*t) - cos(3*t) / 3)").step.turning_points
    assert points == pytest.approx(np.arange(0.25, 100, 0.5), rel=1e-12)


@pytest.mark.parametrize(
    "pulse",
    [
        "exp(-((t - 37) / 1e-6)^2)",
        "exp(-(t - 37) * (t - 37) / 1e-12)",
        "2^(-((t - 37) / 1e-6)^2)",
        "1 / (1 + ((t - 37) / 1e-6)^2)",
        "1 / cosh((t - 37) / 1e-6)^2",
        "max(0, 1 - abs(t - 37) / 1e-6)",
        "(tanh((t - 37) / 1e-7) - tanh((t - 37.000001) / 1e-7)) / 2",
        "sin(2*pi * 1e6 * t) * (t > 37 and t < 37.00001)",
        "where(abs(t - 37) < 1e-5, sin(2*pi * 1e6 * t), 0)",
        "cos(2*pi * 1e6 * t) * exp(-((t - 37) / 1e-5)^2)",
    ],
)
def test_a_turning_point_lies_on_top_of_a_narrow_pulse(pulse):
    case = load_case(driven(f"5 + 1e-3 * ({pulse})"))
    points = case.analysis.step.turning_points
    top = max(case.problem.walls.potential.at(time)[1] for time in points)
    assert top - 5 == pytest.approx(1e-3, rel=0.01)
    assert len(points) < 500


@pytest.mark.parametrize(
    ("source", "added"),
    [("1e6 * (abs(t - 37) < 1e-6)", 2), ("1e6 * exp(-((t - 37) / 1e-6)^2)", np.sqrt(np.pi))],
)
def test_error_control_delivers_a_narrow_pulse(source, added):
    species = {"tracer": {"valence": 0, "initial": 1, "source": source}}
    case = load_case(cell(species=species, transient={"end": 100}))
    *_, last = March(case.problem, case.analysis, case.solver)
    assert last.amount[0] - 1 == pytest.approx(added, rel=0.02)


def test_endless_oscillation_is_refused():
    assert "x_max.potential: has too many jumps and peaks" in refusal(driven("sin(1e9 * t)"))


def test_a_later_infinity_names_key_and_time():
    potential = load_case(driven("log(2 - t)", step=1)).problem.walls.potential
    with pytest.raises(ValueError, match=r"x_max.potential: must be finite, but is -inf at t = 2"):
        potential.at(2.0)
