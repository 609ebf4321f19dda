import numpy as np
import pytest

from pnpcore.discrete.materials import Materials
from pnpcore.linear.lattice import Lattice
from tests.problems import centres, electrodes, graded, make_problem, uniform

EDGES = [graded(20, 0.01), uniform(12), graded(10, 0.05)]
X, Y, Z = centres(EDGES)


def open_faces(problem):
    walls = problem.walls
    return Materials(problem).open_faces(Lattice(problem.shape, walls.cell, walls.axis, walls.side))


@pytest.fixture(autouse=True, params=["whole", "in pieces"])
def _cut(request):
    if request.param == "in pieces":
        request.getfixturevalue("small_pieces")


def test_the_extremes_are_those_of_the_electrolyte():
    solid = (X < 0.2) & (Y < 0.5)
    kappa = np.where(solid, 0.01, np.where(X > 0.8, 0.5, 2.0))
    diffusivity = [np.where(X < 0.3, 3.0, 1.0), np.where(Z > 0.5, 0.2, 0.7)]
    found = Materials(
        make_problem(EDGES, electrodes(1.0), kappa, solid=solid, diffusivity=diffusivity)
    )
    assert found.least_kappa == pytest.approx(0.5)
    assert found.least_diffusivity == pytest.approx([1.0, 0.2])
    assert found.most_diffusivity == pytest.approx([3.0, 0.7])


def test_a_steep_but_smooth_diffusivity_is_no_barrier():
    assert open_faces(make_problem(EDGES, electrodes(1.0), diffusivity=[1.0, 100**X])) is None


def test_a_sheet_that_stops_one_species_closes_its_faces():
    diffusivity = np.ones(X.shape)
    diffusivity[16] = 1e-3
    passable = open_faces(make_problem(EDGES, electrodes(1.0), diffusivity=[1.0, diffusivity]))
    across = passable[0].reshape(X.shape)
    assert np.flatnonzero(~across.any(axis=(1, 2))).tolist() == [15, 16, 19]
    assert across[:15].all() and across[17:19].all()
