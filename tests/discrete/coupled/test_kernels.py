"""Each compiled loop of the coupled method against its formula in NumPy."""

import math
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import pnpcore
from pnpcore.discrete.coupled import border, products, tallies
from pnpcore.discrete.coupled.system import System
from pnpcore.discrete.coupled.terms import Stage, Terms
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.flux import conductance
from pnpcore.discrete.model import Model
from pnpcore.nonlinear.coupled import closing, damping

RANDOM = np.random.default_rng(3)
COUPLE = {"equation": "a + e- = b", "formal_potential": 0.2, "rate_constant": 2, "alpha": 0.3}
CELL = {
    "kappa": 0.1,
    "solvent_volume": 0.07,
    "grid": {"x": {"from": 0, "to": 1, "cells": 6}},
    "species": {
        "a": {"valence": 1, "initial": 1, "volume": 0.1},
        "b": {"valence": 0, "initial": 2, "volume": 0.05},
        "c": {"valence": -1, "initial": 1, "volume": 0.1},
    },
    "reactions": {"r": {"equation": "2 a + 2 c = 0.5 b", "forward": 3, "backward": 5}},
    "boundaries": {
        "x_min": {"potential": 1, "stern": 1, "resistance": 1, "reactions": {"e": COUPLE}},
        "x_max": {"potential": 0, "reservoir": True},
    },
    "velocity": {"x": 0.7},
    "steady": {},
}


@pytest.fixture(scope="module", params=["scharfetter_gummel", "harmonic_mean"])
def at(request):
    case = pnpcore.load_case(CELL)
    settings = replace(case.solver, flux=request.param)
    system, drive = System(Model(case.problem, settings)), Drive.at(case.problem, 0.0)
    state = system.state_of(case.problem.species.initial, np.zeros(6))
    before = state.like(state.values.copy())
    state.values[:] = RANDOM.uniform(0.1, 2, state.values.shape)
    state.cells[3:, 1] = state.cells[3:, 0] + 1e-3  # a gentle link
    change = (state - before).nodes[:3].copy()
    point = system.point(Stage(drive, 7.0, before, drive), state, change, system.scale(state))
    return system, point, system.evaluate(point, derive=True)


def test_flows_along_links(at):
    system, point, found = at
    nodes, passage, scheme = system.nodes, system.passage, system.model.transport.scheme
    below, above = point.state.nodes[:, nodes.below], point.state.nodes[:, nodes.above]
    rise = np.outer(passage.charge[:3], (above - below)[3])
    rise += np.outer(passage.size[:3], (above - below)[4])
    rise -= passage._peclet_numbers(point.stage.drive)
    forward, backward = passage.weights * np.array(scheme.rates(rise))
    onward, back = forward * below[:3], backward * above[:3]
    pull = conductance(scheme.log_slope(rise), onward, back)
    assert_allclose(found.flow[:3], onward - back, 1e-12)
    assert_allclose(np.array(found.links[2:5])[:, :3], [forward, backward, pull], 1e-12)


def test_rates_storage_and_exchange(at):
    system, point, _ = at
    nodes, (a, b, c, _, crowding) = system.nodes, point.state.nodes
    terms = Terms(system.rows, point, derive=True)
    system.reactions.add(point, terms)
    for rate in system.reactions.all:
        place, reaction, expected = rate.place, rate.reaction, 0
        eta = rate.overpotential(point) if reaction.electrons else 0
        for constant, orders, size, charge in rate.directions:
            product = (a ** orders[0] * b ** orders[1] * c ** orders[2])[place]
            one_way = constant * product * np.exp(charge * eta + size * crowding[place])
            by_species = np.outer(orders, one_way) / point.state.nodes[:3, place]
            expected += np.array([one_way, *by_species, -charge * one_way, size * one_way])
        assert_allclose(terms.value[rate.row, place], expected[0], 1e-12)
        assert_allclose(terms.by_unknown[rate.row, :, place], expected[1:], 1e-12)
    assert_allclose(terms.by_electrode[5], -terms.by_unknown[5, 3, :2])

    system.supply.add(point, terms)
    storage, drain = 7 * nodes.capacity, system.supply.drain(point.stage.drive)
    assert_allclose(terms.value[:3], storage * point.change + drain * point.state.nodes[:3])
    assert_allclose(terms.by_unknown[1, 1], storage + drain[1])
    terms = Terms(system.rows, point, derive=True)
    system.reservoirs.add(point, terms)
    gap = terms.value[:3, 1] / np.diag(terms.blocks[1, :3, :3])
    assert_allclose(gap, point.state.walls[:3, 1] - [1, 2, 1])


def test_scale_energy_and_weights(at):
    system, point, found = at
    state, problem, links = point.state, system.model.problem, found.links
    c, volume = state.concentration, problem.volume
    assert_allclose(point.scale[:3], state.nodes[:3] + 1e-6 * (c @ volume)[:, None], 1e-12)
    assert (point.scale[3:] == 1).all()
    cells = system.model.transport.energy(c, state.potential) + system.crowding.energy(state)
    cells += problem.chemistry.standard_potential @ c * volume
    drive = point.stage.drive
    expected = system.field.energy(system.model.poisson, cells, state, drive, point.electrode)
    assert system.energy(state, drive) == pytest.approx(expected, 1e-12)

    (k, link), c, capacity = system.compartments.cut, state.nodes[:3].copy(), system.nodes.capacity
    rows, passing = border.one_way_flows(*links[:4], k, link, found.terms.blocks, 7.0, capacity, c)
    assert_allclose(rows[:3], 7 * capacity * c)
    assert_allclose(rows[5], (abs(found.terms.by_unknown[5, :3]) * c).sum(axis=0))
    both = links.forward[:3] * c[:, links.below] + links.backward[:3] * c[:, links.above]
    assert_allclose(passing, both[k, link])


def test_products(at):
    *_, found = at
    x, rise, links = RANDOM.normal(size=(8, 5)), RANDOM.normal(size=2), found.links
    blocks = np.concatenate([found.wall_blocks, found.terms.blocks[2:]])
    expected = np.einsum("irk,ik->ri", blocks, x)
    expected[:, :2] += found.wall_by_electrode * rise
    walls = found.wall_blocks, found.wall_by_electrode
    assert_allclose(products.local_changes(found.terms.blocks, *walls, x, rise), expected)
    below, above = x[links.below].T, x[links.above].T
    drop = np.outer(links.charge, (below - above)[3]) + np.outer(links.size, (below - above)[4])
    expected = links.forward * below[:4] - links.backward * above[:4] + links.pull * drop
    every = np.indices(expected.shape).reshape(2, -1)
    assert_allclose(products.flow_changes(*links[:7], *every, x), expected.ravel())


def test_tallies():
    labels, values = np.repeat([1, -1, 0, 1], 25_000), RANDOM.uniform(1, 1.001, 100_000)
    tallies.add_by_label(labels, values, totals := np.zeros(2))
    assert_allclose(totals, [math.fsum(values[labels == k]) for k in (0, 1)], 5e-16)

    weights = np.array([2.0, -1, 30, 0, np.inf, 5, 11, 1e-9])
    order = np.argsort(-np.floor(np.log10(np.clip(weights, 1e-300, 1e300))), kind="stable")
    assert_array_equal(tallies.by_decade(weights), order[weights[order] >= 0])

    table = RANDOM.normal(size=(3, 6))
    table[:, 1] = 2 * table[:, 4]
    expected = np.linalg.solve(table[:, [4, 0, 5]], table)
    assert_array_equal(tallies.pivot_in_order(table, np.array([4, 1, 0, 5, 2]), 1e-10), [4, 0, 5])
    assert_allclose(table, expected, atol=1e-12)


@pytest.mark.parametrize("damped", [False, True])
def test_an_advance_keeps_concentrations_positive(damped):
    (values, before), scale = RANDOM.uniform(0.1, 1, (2, 3, 31)), np.full((3, 30), 0.01)
    step, old, change = (
        RANDOM.normal(size=(30, 3)),
        values[:2, 1:],
        (values - before)[:2, 1:].copy(),
    )
    plain = old + step.T[:2]
    new = np.where(plain > 0, plain, np.minimum(-plain, 0.1 * old))
    if damped:
        fall = np.maximum(2 * plain / old - 1, -10)
        new = np.where(plain < old / 2, old / 2 * np.exp(fall), plain)
    moved, since, altered = damping.advanced(
        values, before, change, scale, step, np.ones(1), damped
    )
    assert_allclose(moved[:2, 1:], new)
    assert_allclose(moved[2], values[2] + np.append(1, step[:, 2]))
    assert_allclose(since, new - before[:2, 1:])
    assert altered == pytest.approx(abs(new - plain).max() / 0.01)


def test_closing_the_balances():
    in_cells, species_of = np.arange(6) < 1, np.array([0, -1, -1, 1, -1, -1])
    flows, weights = np.array([1, 2, 3, 4, 1e-15, 6]), np.array([9.0, 0, 1, 0, 1, 5])
    ranks = closing.ranked(in_cells, species_of, 3, 4, np.array([7.0, 8]), flows, weights)
    assert_array_equal([flows, ranks], [[7, 2, 3, 4, 0, 6], [9, -1, np.inf, 0, 1, 5]])

    channels, supply, found = np.array([5, 0]), np.array([0.3, -0.2]), flows.copy()
    coefficients = RANDOM.normal(size=(2, 6))
    coefficients[:, channels] = np.eye(2)
    excess = closing.close(channels, coefficients, supply, flows)
    assert_allclose(coefficients @ flows, -supply)
    assert_allclose(excess, found - flows)
    defect, worst, channel = closing.defects(species_of, 2, excess, np.full(6, 4.0))
    assert_allclose(defect, [excess[0] / 4, 0])
    assert (worst, channel) == (abs(excess).max() / 4, abs(excess).argmax())

    label, capacity = np.array([[0, 1, 1, 2]]), np.array([0.0, 1, 2, 1])
    values, surplus = RANDOM.uniform(1, 2, (3, 4)), np.array([1, 0.01, 5])
    movable, expected = values[0] * np.exp(-values[-1]), values.copy()
    expected[0, 1:3] -= 0.01 * movable[1:3] / (movable[1:3] @ capacity[1:3])
    closing.take(label, capacity, True, surplus, values)
    assert_allclose(values, expected)

    volume, outflow, ends = capacity[1:], np.array([[0, -2.0]]), np.array([0, 2])
    noise = closing.outflow_noise(
        volume, ends, ends // 2, values, 3 * volume, 0.1, 0.2, 0.3, outflow
    )
    assert_allclose(noise, [[0, 0.3 * values[0] @ capacity + 0.2 * values[0, 3] + 0.6]])
