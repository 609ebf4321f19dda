"""The first grid of a cell in which species react."""

import numpy as np
import pytest

from pnpcore.case import load_case
from tests.case.cells import axis, cell, couple, ions, salt, transfer, water

D = 2e-9
SWEEP = {"potential": "sweep(10 V/s, 0.3 V, -0.3 V)"}


def widths(source, along=0):
    case = load_case(source)
    return np.diff(case.problem.edges[along]) * case.scales.length


def decay(**law):
    return {"reactions": {"loss": {"equation": "R -> 0", **law}}}


@pytest.mark.parametrize(
    ("changes", "time"),
    [
        ({"transient": {"end": "10 s", "save": ["1 ms", "10 s"]}}, 1e-3),
        ({"transient": {"end": "1 s"}, "x_min": {"potential": "0.1 V * (t > 0)"}}, 1),
        ({"transient": {"end": "1 s"}, "x_min": {"potential": "0.1 V * (t > 0.99 s)"}}, 0.01),
        ({"transient": {"end": "60 ms"}, "x_min": SWEEP}, 0.0257 / 10),
        (
            {"impedance": {"boundary": "x_min", "frequencies": ["1 Hz", "1 MHz"]}},
            1e-6 / (2 * np.pi),
        ),
        (decay(forward="1e4 /s"), 1e-4),
        (decay(rate="1e4 /s * conc(R)"), 1e-4),
        (decay(equation="R + X -> X", forward="1e9 /M/s"), 1e-6),
    ],
)
def test_the_first_cell_suits_the_thinnest_layer(changes, time):
    found = widths(couple(**changes))
    assert found[0] == pytest.approx(0.05 * np.sqrt(D * time), rel=0.1)
    assert found[-1] > 9e-6  # nothing happens at the reservoir
    assert len(found) < 220


def test_a_reservoir_that_feeds_a_reaction_has_a_layer():
    reactions = {"loss": {"equation": "O + X -> 0", "forward": "1e7 /M/s"}}
    assert widths(couple(reactions=reactions))[-1] == pytest.approx(0.05 * np.sqrt(D / 1e4), 0.1)


def test_a_disc_is_resolved_at_its_rim_in_both_directions():
    disc = {"side": "y_min", "where": "x < 5 um", "potential": 0, "reactions": {"r": transfer()}}
    grid = {"x": axis(0, "1 mm", None), "y": axis(0, "1 mm", None)}
    case = couple(geometry="cylindrical", grid=grid, boundaries={"disc": disc})
    assert [widths(case, along).min() for along in (0, 1)] == pytest.approx([5e-8] * 2, rel=0.2)


def test_a_layer_is_no_thinner_than_packed_ions_and_piles_up_no_further():
    species = {n: i | {"volume": "1 nm^3"} for n, i in ions(K=(1, "1 mM"), Cl=(-1, "1 mM")).items()}
    boundaries = {"x_min": {"potential": "2 V"}, "x_max": {"potential": 0, "reservoir": True}}
    case = water(species=species, boundaries=boundaries)
    packed_debye_length = 0.304e-9 * np.sqrt(2 / 1.66)
    assert widths(case)[0] == pytest.approx(0.05 * packed_debye_length, rel=0.1)
    assert not load_case(case).warnings
    assert "give them a 'volume'" in load_case(water(boundaries=boundaries)).warnings[0]


def wall(**keys):
    boundaries = {"x_min": keys, "x_max": {"potential": 0, "reservoir": True}}
    return cell(
        kappa=1e-4, grid={"x": axis(cells=None)}, boundaries=boundaries, transient={"end": 1}
    )


def test_the_drop_counts_from_the_potential_of_zero_charge():
    assert widths(wall(potential=9, zero_charge_potential=5)) == pytest.approx(
        widths(wall(potential=4))
    )


def test_a_set_current_charges_the_layer_as_a_surface_charge_would():
    assert widths(wall(current=0.5))[0] == pytest.approx(widths(wall(surface_charge=0.5))[0], 0.01)


def test_a_step_in_energy_has_a_double_layer():
    case = cell(kappa=2e-8, grid={"x": axis(cells=None)}, species=salt(energy="3 * (x > 0.4)"))
    edges = load_case(case).problem.edges[0]
    assert np.diff(edges)[abs(edges - 0.4).argmin()] == pytest.approx(0.05 * 1e-4, rel=0.1)
