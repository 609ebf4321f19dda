"""The compiled block kernels against the same matrix written out in full with NumPy."""

from dataclasses import replace

import numpy as np
import pytest

from pnpcore.discrete.coupled.nodes import Nodes
from pnpcore.linear.blocks import aggregation, matrix, solvers
from pnpcore.linear.blocks.kernels import add_outflows
from pnpcore.linear.blocks.matrix import BlockIlu, BlockMatrix, Links
from pnpcore.linear.blocks.sparse import SparseLu
from pnpcore.linear.lattice import Lattice
from tests.coupled.cells import BATH, case, ion, load

FIELDS, UNKNOWNS, ROWS = 3, 4, 5
STOICHIOMETRY = np.array([-2.0, 1, 0, 0])


def random_matrix(cells, kind=float, speed=1.0):
    problem = load(case({"a": ion(1, 1), "b": ion(-1, 1)}, BATH, cells=cells)).problem
    walls, random = problem.walls, np.random.default_rng(5)
    nodes = Nodes(problem, Lattice(problem.shape, walls.cell, walls.axis, walls.side))
    forward, backward, pull = 1 + 0.2 * random.random((3, FIELDS, len(nodes.below)))
    pull[-1] = 0
    counts = matrix.block_counts(nodes.size, FIELDS, UNKNOWNS, ROWS)
    heights = np.array([0.2, -0.1, 0]), np.array([0.1, 0.05, 0])
    links = Links(nodes.below, nodes.above, forward, backward, pull, *heights, counts)
    local = 0.02 * random.normal(size=(nodes.size, ROWS, UNKNOWNS)).astype(kind)
    local[:, :UNKNOWNS] += np.diag([0.3, 0.3, 0.3, 1]) * (1 if kind is float else 1 + 1j)
    local[:, -1] = speed * np.array([1, -0.5, 0, 0])
    scale = 1 + 0.1 * random.random((nodes.size, UNKNOWNS))
    scale[:, -2:] = 1
    kinds, reactions = np.zeros(nodes.size, np.intp), STOICHIOMETRY.reshape(1, -1, 1)
    rhs = random.normal(size=(nodes.size, ROWS)).astype(kind)
    return BlockMatrix(links, local, reactions, kinds, scale), rhs, nodes


def in_full(blocks):
    """(node, row, node, unknown), with the rates as rows of their own."""
    links, count = blocks.links, len(blocks.kind)
    full = np.einsum("ij,irk->irjk", np.eye(count), blocks.local)
    for link, (below, above) in enumerate(zip(links.below, links.above, strict=True)):
        for k in range(FIELDS):
            flow = np.zeros((count, UNKNOWNS))
            flow[below, k], flow[above, k] = links.forward[k, link], -links.backward[k, link]
            pulled = links.pull[k, link] * np.array([links.charge[k], links.size[k]])
            flow[below, -2:] += pulled
            flow[above, -2:] -= pulled
            full[below, k] += flow
            full[above, k] -= flow
    return full


def summed(rows):
    """The equations proper: each balance, less what the reaction makes."""
    return rows[:, :UNKNOWNS] - np.einsum("k,i...->ik...", STOICHIOMETRY, rows[:, -1])


def solved_in_full(blocks, rhs):
    size = blocks.scale.size
    x = np.linalg.solve(summed(in_full(blocks)).reshape(size, size), summed(rhs).ravel())
    return x.reshape(-1, UNKNOWNS)


@pytest.mark.parametrize("kind", [float, complex])
def test_the_product(kind):
    blocks, rhs, _ = random_matrix((5, 4), kind)
    x = rhs[::-1, :UNKNOWNS].copy()
    expected = rhs - np.einsum("irjk,jk->ir", in_full(blocks), x)
    np.testing.assert_allclose(blocks.residual(x, rhs), expected, atol=1e-12)


def test_flows_are_added_to_both_ends():
    links = random_matrix((5, 4))[0].links
    found, expected = np.zeros((2, ROWS, links.above.max() + 1))
    add_outflows(links.below, links.above, links.forward, found)
    np.add.at(expected[:FIELDS].T, links.below, links.forward.T)
    np.subtract.at(expected[:FIELDS].T, links.above, links.forward.T)
    np.testing.assert_allclose(found, expected, atol=1e-12)


@pytest.mark.parametrize("kind", [float, complex])
@pytest.mark.parametrize(("solver", "cells"), [(BlockIlu, (12,)), (SparseLu, (5, 4))])
def test_the_direct_solvers(solver, cells, kind):
    blocks, rhs, _ = random_matrix(cells, kind)
    np.testing.assert_allclose(solver(blocks)(rhs), solved_in_full(blocks, rhs), atol=1e-10)


def test_unrolled_kernels_do_the_same(monkeypatch):
    blocks, rhs, _ = random_matrix((5, 4))
    monkeypatch.setattr(matrix, "_FEWEST_TO_UNROLL", 0)
    unrolled = random_matrix((5, 4))[0]
    assert isinstance(unrolled.links.counts[0], tuple)
    x = BlockIlu(blocks)(rhs)
    np.testing.assert_allclose(BlockIlu(unrolled)(rhs), x, atol=1e-12)
    np.testing.assert_allclose(unrolled.residual(x, rhs), blocks.residual(x, rhs), atol=1e-12)


@pytest.mark.parametrize("speed", [1e20, 1e80])
def test_a_reaction_of_any_speed_leaves_its_totals_their_digits(speed):
    """In the limit the equations are the law of equilibrium, and the balances of the totals."""
    blocks, rhs, _ = random_matrix((12,), speed=speed)
    full, totals = in_full(blocks), np.diag([1.0, 0, 1, 1, 0])
    totals[0, 1], totals[1, -1] = 2, 1 / speed
    limit = np.einsum("tr,irjk->itjk", totals[:UNKNOWNS], full).reshape(blocks.scale.size, -1)
    expected = np.linalg.solve(limit, (rhs @ totals[:UNKNOWNS].T).ravel())
    np.testing.assert_allclose(BlockIlu(blocks)(rhs).ravel(), expected, atol=1e-10)


def test_a_coarse_matrix_is_galerkins_but_for_the_length_of_its_links():
    blocks, _, nodes = random_matrix((8, 6))
    contraction = nodes.hierarchy.contractions[0]
    same_length = replace(contraction, series=np.ones_like(contraction.series))
    coarse, share = aggregation.coarsened(blocks, same_length)
    member = np.eye(contraction.coarse.size)[contraction.parent]
    expected = np.einsum(
        "iI,irjk,jk,jJ->IrJk", member, in_full(blocks), share, member, optimize=True
    )
    np.testing.assert_allclose(in_full(coarse), expected, atol=1e-10)

    fine, values = (
        np.ones(share.shape),
        np.arange(coarse.scale.size, dtype=float).reshape(-1, UNKNOWNS),
    )
    aggregation.add_prolonged(contraction.parent, share, values, fine)
    np.testing.assert_allclose(fine, 1 + share * (member @ values))
    np.testing.assert_allclose(
        aggregation.restrict(contraction.parent, fine, len(values)), member.T @ fine
    )


@pytest.mark.parametrize("cells", [(12, 10), (5, 4, 4)])
def test_multigrid_with_gmres(cells):
    blocks, rhs, nodes = random_matrix(cells)
    inverse = solvers.BlockInverse(blocks, nodes.hierarchy)
    x, _ = inverse.solve(rhs, lambda _: 1e-11)
    assert not inverse.direct and 0 < inverse.take_iterations() < 15
    np.testing.assert_allclose(x, solved_in_full(blocks, rhs), atol=1e-8)


def test_sparse_lu_takes_over_where_gmres_falls_short(monkeypatch):
    blocks, rhs, nodes = random_matrix((12, 10))
    monkeypatch.setattr(solvers.BlockMultigrid, "__call__", lambda _, rhs: rhs[:, 1:].copy())
    inverse = solvers.BlockInverse(blocks, nodes.hierarchy)
    x, _ = inverse.solve(rhs, lambda _: 1e-11)
    assert inverse.direct
    np.testing.assert_allclose(x, solved_in_full(blocks, rhs), atol=1e-8)
