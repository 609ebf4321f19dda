import numpy as np
import pytest

from pnpcore.accuracy.regridding import equidistributed, subdivided
from pnpcore.case import AxisRule

EDGES = np.linspace(0, 1, 101)


def rule(anchors=(), narrowest=1e-14):
    return AxisRule(True, narrowest, np.array(anchors, float), curved=False)


def test_cells_shrink_where_the_roughness_is_and_grow_back_smoothly():
    excess = np.where(abs(np.arange(100) - 60) < 3, 25.0, 1e-9)
    edges = equidistributed(EDGES, excess, np.full(100, 2.0), EDGES, rule([0.2]), growth=0.1)
    widths, centres = np.diff(edges), (edges[1:] + edges[:-1]) / 2
    np.testing.assert_allclose(widths[abs(centres - 0.605) < 0.02], 0.002, rtol=0.03)
    np.testing.assert_allclose(widths[centres < 0.45], 0.01, rtol=0.03)
    assert abs(np.diff(np.log(widths))).max() < 0.101
    assert 0.2 in edges


@pytest.mark.parametrize("shrinkage", [1, 2.5])
def test_subdividing_keeps_the_grading_at_either_end(shrinkage):
    graded = np.append(0, np.cumsum(1e-12 * 1.2 ** np.arange(140)))
    for edges in (graded, 1 - graded[::-1]):
        finer = subdivided(edges, shrinkage, rule())
        assert (finer[[0, -1]] == edges[[0, -1]]).all()
        assert len(finer) - 1 == pytest.approx(140 * shrinkage, abs=3)
        assert np.diff(finer).min() == pytest.approx(1e-12 / shrinkage, rel=0.1)
