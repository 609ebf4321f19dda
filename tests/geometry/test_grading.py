import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pnpcore.geometry.grading import Growth, Refinement, graded, sized


@pytest.mark.parametrize("cells", [40, 41])
def test_both_ends(cells):
    widths = np.diff(graded(0, 1, cells, 1e-6, [0, 1]))
    ratios = widths[1:20] / widths[:19]
    assert widths[0] == pytest.approx(1e-6, rel=1e-10)
    np.testing.assert_allclose(widths, widths[::-1], rtol=1e-9)
    np.testing.assert_allclose(ratios, ratios[0], rtol=1e-10)


def test_inner_position():
    edges = graded(-1, 3, 60, 1e-3, [0.5])
    index, widths = edges.tolist().index(0.5), np.diff(edges)
    assert widths[index - 1 : index + 1] == pytest.approx([1e-3, 1e-3])
    assert abs(np.diff(np.log(widths))).max() < 0.25


def test_finest_as_wide_as_possible_is_uniform():
    np.testing.assert_allclose(graded(0, 1, 10, 0.1, [0, 1]), np.linspace(0, 1, 11), atol=1e-13)


@settings(derandomize=True, deadline=None)
@given(st.integers(5, 200), st.floats(-8, 0), st.lists(st.integers(0, 50), min_size=1, max_size=4))
def test_any_grading_is_valid_and_scales_with_the_unit(cells, exponent, marks):
    finest, at = 10**exponent / cells, np.array(marks) / 50
    edges = graded(0, 1, cells, finest, list(at))
    assert len(edges) == cells + 1
    assert (np.diff(edges) > 0).all()
    assert {0, 1, *at} <= set(edges)
    scaled = graded(0, 3e-7, cells, finest * 3e-7, list(at * 3e-7))
    np.testing.assert_allclose(scaled / 3e-7, edges, atol=1e-11)


def test_sized_meets_every_need():
    needs = [Refinement(1, 1, 1e-9), Refinement(0.2, 0.3, 1e-3)]
    edges = sized(0, 1, needs, [0.6], Growth(near=0.1, far=0.2, cells=20))
    widths = np.diff(edges)
    assert 0.6 in edges
    assert 0.9e-9 < widths[-1] < 1.15e-9
    assert widths[(edges[:-1] > 0.2) & (edges[1:] < 0.3)].max() <= 1.001e-3
    assert widths.max() <= 0.05
    assert abs(np.diff(np.log(widths))).max() < 0.21
