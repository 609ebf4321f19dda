"""The references of the electrodes and flow studies, against values found by other methods, and
their verdicts, against results that are wrong."""

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, special

import pnpcore
from workflow.job import Job
from workflow.present.answers import compare, judged
from workflow.present.results import Result
from workflow.present.tables import write_table
from workflow.studies.electrodes import answers, cycles, references
from workflow.studies.electrodes import figures as electrode_figures
from workflow.studies.electrodes import plan as electrode_plan
from workflow.studies.electrodes import tables as electrodes
from workflow.studies.electrodes.problems import PROBLEMS
from workflow.studies.flow import answers as flow_answers
from workflow.studies.flow import figures as flow_figures
from workflow.studies.flow import tables as flow

CYCLE = {"diffusion": 1e-9, "bulk": 1, "disc": np.pi * 1.5e-3**2}
CYCLE |= {"scan_rate": 0.1, "start": 0.5, "vertex": -0.3}
UNIT_CURRENT = 42.5490468e-6


@pytest.mark.parametrize(
    ("given", "forward", "back"),
    [
        ({}, 0.4462947, 0.3320133),
        ({"k0": 6.2387e-5, "alpha": 0.3}, 0.3688222, 0.3099481),
        ({"k0": 1e-5, "one_way": True}, 0.4957629 * 0.5**0.5, 0),
        ({"decay": 1}, 0.4561638, 0.0194180),
        ({"decay": 1000}, 0.4955919, 0),
        ({"regeneration": 10}, (10 * 0.0256925791 / 0.1) ** 0.5, 0),
        ({"resistance": 1000}, 0.4278568, 0.3133301),
    ],
)
def test_the_peaks_of_the_integral_equation(given, forward, back):
    _, current = cycles.cycle(CYCLE | given)
    peaks = -current.min() / UNIT_CURRENT, current.max() / UNIT_CURRENT
    assert peaks == pytest.approx((forward, back), abs=3e-5)


def test_the_microdisc_in_time():
    exact = [5.23773998, 2.24773719, 1.36586368, 1.11380257]
    assert references.disc_step(np.array([0.01, 0.1, 1, 10])) == pytest.approx(exact, rel=1e-5)


@pytest.mark.parametrize(
    ("cell", "factor"),
    [
        ((1, 0, 0), 2),
        ((2, 0, 0), 3),
        ((1, 0, 1), 2 * (2 - 2**0.5)),
        ((2, 1, 0.1), 1.25962422),
        ((-3, -4, 10), 0.95819343),
    ],
)
def test_the_limiting_currents(cell, factor):
    assert references.migration_factor(*cell) == pytest.approx(factor, rel=1e-7)


@pytest.mark.parametrize(
    ("debye", "j", "voltage"), [(0.1, 1.5, 7.35872025), (0.01, 1.1, 8.79511376)]
)
def test_the_thin_film(debye, j, voltage):
    assert references.film_voltage(debye, 1, 10, j) == pytest.approx(voltage, rel=1e-6)


@pytest.mark.parametrize(
    ("given", "exact"),
    [
        ({"thickness": 5e-3, "k0": 1e-4, "resistance": 100, "stern": 0.2}, 1861.9682 - 1503.4289j),
        ({}, 2039.0981 - 997.88844j),
        ({"wall": True}, 874.04865 - 1786.0422j),
        ({"thickness": 1e-3, "exchange": 10}, 531.78346 - 16.690014j),
    ],
)
def test_the_spectra(given, exact):
    cell = {"diffusion": 1e-9, "bulk": 1, "electrode": 1e-5, "thickness": 5e-5} | given
    assert answers.couple_impedance(np.array([0.1]), cell) == pytest.approx([exact], rel=1e-6)


def test_the_closed_forms():
    layer = {"bias": -0.5, "epsilon": 78.5, "salt": 100, "compact": 0.2, "alpha": 0.5, "charge": -1}
    assert answers.frumkin_factor(layer) == pytest.approx(0.00940816408, rel=1e-6)
    assert answers.sand_time(1e-9, 1, 1) == pytest.approx(7.31160083)
    assert flow_answers.levich_constant(1000) == pytest.approx(0.601605166, rel=1e-6)
    assert flow_answers.leveque(1, 1, 1) == pytest.approx(0.807549082)
    tube = {"diffusion": 1, "radius": 1, "mean": 12}
    assert flow_answers.aris_factor(np.array([1e-9, 1e9]), tube) == pytest.approx([1, 4], rel=1e-6)
    # A perturbation of Leveque's solution, which is Airy's function in Laplace's domain.
    curvature = integrate.quad(lambda y: (y * special.airy(y)[0] / special.airy(0)[0]) ** 2, 0, 20)
    assert curvature[0] == pytest.approx(1 / 5)


def solved(run, **labels):
    case = pnpcore.load_case(run.source, run.parameters)
    values = {name: given.value for name, given in case.parameters.items()}
    return Result(values | run.labels | labels, pnpcore.solve(case))


def missed(verdicts):
    return [verdict.claim for verdict in verdicts if not verdict.agrees]


def test_a_wrong_answer_a_large_estimate_and_a_warning_each_fail():
    run = solved(PROBLEMS["randles"].runs[0], problem="randles")

    def failures(result):
        table, _ = compare([Result(run.labels, result)], PROBLEMS, vars(answers), ["randles"])
        return missed(judged(table, "Study"))

    assert failures(run.data) == []
    assert failures(run.data.assign(impedance_real=1.02 * run.data.impedance_real)) == [
        "Randles: true error in the impedance",
        "Study: true error over its estimate, largest",
    ]
    assert failures(run.data.assign(impedance_error=100 * run.data.impedance_error)) == [
        "Randles: estimated error in the impedance"
    ]
    assert failures(run.data.assign_attrs(warnings="Any")) == ["Study: problems that warn"]


def test_a_leak_of_current_or_of_charge_fails():
    run = solved(electrode_plan.balances()[0])

    def failures(**leaks):
        row = electrodes.balance(Result(run.labels, run.data.assign(leaks)))
        table = pd.DataFrame([row], columns=electrodes.BALANCES)
        return [
            claim[:8] for claim in missed(electrodes.judged_balances(table)) if "2D" not in claim
        ]

    assert failures() == []
    assert failures(current=run.data.current + 1e-6) == ["Currents"]
    assert failures(faradaic_current=run.data.faradaic_current * (1 + 1e-9)) == ["Faradaic"]


def test_a_gap_that_stays_a_ripple_and_too_many_iterations_each_fail():
    gaps = pd.DataFrame({"level": ["poisson", "electroneutral"], "order": [0.5, 1]})
    assert [claim[:7] for claim in missed(electrodes.judged_gaps(gaps))] == ["Poisson"]
    assert not flow.judged_uniformity(pd.DataFrame({"change": [0, 1e-9]})).agrees
    counts = pd.DataFrame({"level": "poisson", "flow": ["still", "east", "vortex"]})
    for iterations, agree in {(5, 15, 16): [True, False], (5, 0, 5): [False, True]}.items():
        found = flow.judged_iterations(counts.assign(iterations=iterations))
        assert [verdict.agrees for verdict in found] == agree


@pytest.mark.parametrize(
    ("tables", "figures"), [(electrodes, electrode_figures), (flow, flow_figures)]
)
def test_an_archive_without_the_study_is_drawn_and_agrees_with_nothing(tables, figures, tmp_path):
    made = tables.tabulate(Job({}, [], {"settings": {"only": []}}))
    assert len(made["claims"]) > 10 and not made["claims"].agrees.any()
    for name, table in made.items():
        write_table(table, tmp_path / f"{name}.csv")
    assert figures.plot(Job({"tables": list(tmp_path.iterdir())}, [], {}))
