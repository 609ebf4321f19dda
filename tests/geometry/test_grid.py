import numpy as np
import pytest

from pnpcore.geometry.faces import Faces
from pnpcore.geometry.grid import Grid

X, Y = np.array([0, 0.5, 0.7, 2]), np.array([1.0, 2, 4])


@pytest.mark.parametrize(
    ("grid", "volume", "outer_area"),
    [
        (Grid((X, Y, Y)), 18, 9),
        (Grid((X,), "cylindrical"), 4 * np.pi, 4 * np.pi),
        (Grid((X, Y), "cylindrical"), 12 * np.pi, 12 * np.pi),
        (Grid((X,), "spherical"), 32 / 3 * np.pi, 16 * np.pi),
    ],
)
def test_true_volumes_and_areas(grid, volume, outer_area):
    assert grid.volumes().sum() == pytest.approx(volume)
    assert Faces.on_side(grid, 0, 1).area.sum() == pytest.approx(outer_area)


def test_conductances_are_half_cells_in_series():
    grid = Grid((X, Y), "cylindrical")
    coefficient = np.arange(1.0, 7).reshape(3, 2)
    everywhere = np.ones(grid.shape, dtype=bool)
    faces = Faces.between(grid, everywhere, everywhere)
    faces = faces[faces.side > 0]
    expected = np.zeros((2, 6))
    resistance = 1 / faces.half_cell(coefficient) + 1 / faces.opposite.half_cell(coefficient)
    expected[faces.axis, faces.cell] = 1 / resistance
    np.testing.assert_allclose(grid.conductances(coefficient), expected)
    assert expected[1, 0] == pytest.approx(np.pi * 0.25 / (0.5 / 1 + 1 / 2))
