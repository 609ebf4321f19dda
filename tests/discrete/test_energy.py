import numpy as np
import pytest

from tests.problems import graded, make_problem, march, uniform


def test_energy_is_half_of_charge_times_potential_with_wall_terms():
    sides = {
        "x_min": {"potential": 2.0, "stern": 0.7},
        "x_max": {"potential": -1.0},
        "y_max": {"charge": 0.4},
    }
    problem = make_problem([graded(12, 0.02), uniform(5)], sides, kappa=0.3, fixed_charge=0.5)
    step = march(problem, 0.05, 0.1)[-1]
    c, psi, volume = step.concentration, step.potential, problem.volume

    bulk = volume @ ((c * np.log(c)).sum(axis=0) + (c[0] - c[1] + 0.5) * psi / 2)
    electrodes = -(step.boundary_charge[:2] @ [2.0, -1.0]) / 2
    at_wall = psi.reshape(12, 5)[:, -1] + 0.2 * 0.4 / (2 * 0.3)
    charged = np.diff(problem.edges[0]) @ at_wall * 0.4 / 2
    assert step.free_energy == pytest.approx(bulk + electrodes + charged, rel=1e-11)
