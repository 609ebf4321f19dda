import numpy as np
import pytest
from scipy import fft

from pnpcore.linear import butterflies
from pnpcore.linear.waves import Waves

HELD = [(False, False), (False, True), (True, False), (True, True)]


def second_difference(cells, held):
    matrix = 2 * np.eye(cells) - np.eye(cells, k=1) - np.eye(cells, k=-1)
    for end, is_held in zip((0, -1), held, strict=True):
        matrix[end, end] += 1 if is_held else -1
    return matrix


@pytest.mark.parametrize("held", HELD)
@pytest.mark.parametrize("cells", [2, 4, 6, 10, 15, 16, 34, 36, 64, 300])
def test_the_waves_are_orthonormal_eigenvectors(cells, held):
    waves, vectors = Waves(cells, held), np.eye(cells)
    waves.transform(vectors, 1, back=False)
    np.testing.assert_allclose(vectors.T @ vectors, np.eye(cells), atol=1e-13)
    found = second_difference(cells, held) @ vectors
    np.testing.assert_allclose(found, vectors * waves.eigenvalues, atol=1e-13)


@pytest.mark.parametrize("held", HELD)
@pytest.mark.parametrize(("kind", "rounding"), [(np.float64, 1e-13), (np.float32, 1e-5)])
@pytest.mark.parametrize(
    ("shape", "axis"), [((37, 50), 1), ((3, 20, 35), 1), ((3, 7, 48), 2), ((5, 12, 2), 1)]
)
def test_the_kernel_matches_scipy_there_and_back(shape, axis, kind, rounding, held):
    values = np.random.default_rng(0).normal(size=shape).astype(kind)
    waves, x, sines, shifted = Waves(shape[axis], held), values.copy(), held[0], held[0] != held[1]
    waves.transform(x, axis, back=False)
    exact = (fft.dst if sines else fft.dct)(values, 4 if shifted else 2, axis=axis, norm="ortho")
    order = butterflies.plan(shape[axis], sines, shifted).order
    np.testing.assert_allclose(abs(x), abs(exact.take(order, axis)), atol=rounding)
    waves.transform(x, axis, back=True)
    np.testing.assert_allclose(x, values, atol=rounding)


def test_no_line_s_rounding_reaches_another():
    sizes = 10.0 ** np.arange(-200, 200, 10)[:, np.newaxis]
    values = np.random.default_rng(0).normal(size=(40, 40))
    waves, x = Waves(40, HELD[0]), sizes * values
    for grid in (x, values):
        waves.transform(grid, 1, back=False)
    np.testing.assert_allclose(x / sizes, values, atol=1e-13)


@pytest.mark.parametrize("cells", [29, 48])
@pytest.mark.parametrize("kind", [np.float64, np.float32])
@pytest.mark.parametrize("stride", [1, 2])
@pytest.mark.usefixtures("small_pieces")
def test_a_source_of_any_layout_is_read_in_place_of_the_grid(cells, kind, stride):
    source = np.random.default_rng(0).normal(size=70 * cells * stride).astype(kind)[::stride]
    waves, expected = Waves(cells, HELD[0]), source.astype(float).reshape(70, cells)
    waves.transform(found := np.zeros_like(expected), 1, back=False, source=source)
    np.testing.assert_array_equal(source, expected.ravel())
    waves.transform(expected, 1, back=False)
    np.testing.assert_allclose(found, expected, atol=1e-13)
