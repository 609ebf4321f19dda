"""What each reservoir receives: `leak c - inflow`, on each of its faces.

The two terms can agree in more digits than `c` has, as at the contacts of a blocking diode or
beside very thin cells. The flows are then refined in a `Ledger`.
"""

import math
from dataclasses import dataclass

import numpy as np

from pnpcore.arrays import EPSILON, Floats
from pnpcore.discrete.balance import Balance
from pnpcore.discrete.transport import System, Transport
from pnpcore.linear.ledger import REFINED, ROUNDING, Ledger

MOST_CANCELLATION = 1e4  # one-way over net flow, up to which the plain difference is kept


@dataclass(frozen=True)
class Outflow:
    """Arrays are (species, boundary)."""

    net: Floats
    noise: Floats  # from rounding and the linear solver
    exchange: Floats  # the flow that an error in the potential acts on, at most
    concentration: Floats  # (species, cell): the one whose amounts balance these flows


def outflow(balance: Balance, system: System, concentration: Floats, accuracy: float) -> Outflow:
    """Of concentrations that were solved for to a relative `accuracy`."""
    transport, rates = balance.transport, system.rates
    walls, total = transport.problem.walls, transport.problem.by_boundary
    beside = concentration[:, walls.cell]
    leaving = rates.leak * beside
    # What the cells beside a wall store is rounded too, and no refinement gets below that.
    resolvable = np.abs(total(leaving - rates.inflow)) + total(
        system.matrix.storage[walls.cell] * beside
    )
    if (total(leaving) > MOST_CANCELLATION * resolvable).any():
        return _refined(balance, system, concentration)

    stored = balance.inverse_dt * transport.amounts(concentration)
    due = transport.pockets.total(balance.gain()) - stored
    net = _with_total(transport, leaving - rates.inflow, due, leaving, stored)
    error = rates.leak * system.inverse.error_bound(concentration, accuracy)[:, walls.cell]
    return Outflow(total(net), total(error), total(leaving + rates.inflow), concentration)


def _refined(balance: Balance, system: System, concentration: Floats) -> Outflow:
    transport, pockets = balance.transport, balance.transport.pockets
    total = transport.problem.by_boundary
    held = total(system.rates.leak) > 0
    arrivals = _arrivals(balance, system)

    def goal(at_walls: Floats) -> Floats:
        allowed = np.maximum(REFINED * np.abs(total(at_walls)), EPSILON * arrivals)
        least: Floats = allowed.min(axis=1, where=held, initial=np.inf)
        return least

    ledger = Ledger(system.matrix, -balance.gain(), -system.rates.inflow)
    ledger.add(concentration)
    opened = pockets.spread(~pockets.closed)
    refinement = ledger.refine(system.inverse, concentration, opened, goal)
    due = pockets.total(refinement.surplus) + pockets.total_at(
        ledger.walls, transport.lattice.wall_cell
    )
    net = total(_with_total(transport, ledger.walls, due, np.abs(ledger.walls), 0.0))

    exchange = arrivals + np.abs(net)
    rounding = ROUNDING * math.sqrt(sum(transport.lattice.shape))  # over the faces in series
    noise = rounding * exchange + held * refinement.error[:, np.newaxis]
    refined = concentration + refinement.change
    return Outflow(net, noise, exchange, np.where(refined > 0, refined, concentration))


def _arrivals(balance: Balance, system: System) -> Floats:
    """Roughly, the one-way flow into each reservoir of all that did not come from it."""
    problem, rates = balance.transport.problem, system.rates
    walls, pockets = problem.walls, balance.transport.pockets
    arriving, gain = (
        np.zeros_like(rates.leak),
        np.abs(balance.gain()) * pockets.spread(~pockets.closed),
    )
    for boundary in np.unique(walls.boundary[rates.leak.any(axis=0)]):
        own, supply = walls.boundary == boundary, gain.copy()
        balance.transport.lattice.add_from_walls(supply, rates.inflow * ~own)
        arriving += own * rates.leak * np.abs(system.inverse.approximate(supply)[:, walls.cell])
    return problem.by_boundary(arriving)


def _with_total(
    transport: Transport, flows: Floats, due: Floats, shares: Floats, kept: Floats | float
) -> Floats:
    """Shares out what the flows lack of each pocket's total, but for the share `kept`."""
    pockets, cells = transport.pockets, transport.lattice.wall_cell
    missing, whole = due - pockets.total_at(flows, cells), pockets.total_at(shares, cells) + kept
    factor = np.divide(missing, whole, out=np.zeros_like(whole), where=whole > 0)
    shared: Floats = flows + shares * pockets.at(factor, cells)
    return shared
