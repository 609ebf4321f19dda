"""Keeps a cell with no set potential neutral, without which Poisson's equation has no solution."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.case.report import Fault
from pnpcore.discrete.neutrality import net_charge_share
from pnpcore.discrete.problem import Problem, Signal

_MOST_CHANGE = 0.5  # relative; more than this is no error of quadrature


def floats(problem: Problem) -> bool:
    """Whether Poisson's equation has no set potential. A set current starts from no charge."""
    driven = [circuit.boundary for circuit in problem.circuits if circuit.current]
    grounded = problem.walls.weight[~np.isin(problem.walls.boundary, driven)].any()
    return problem.electrostatics == "poisson" and not grounded


def require_neutrality(problem: Problem) -> None:
    if share := _imbalance(problem):
        raise Fault(
            f"no potential is set, so the cell must be neutral, but its net charge is "
            f"{share:+.2g} of all its charge; set a 'potential' on a "
            "boundary, or balance the charges",
            ("species",),
        )


def as_neutral_as(reference: Problem, problem: Problem) -> Problem:
    """Removes the net charge that sampling the same case on other cells has brought in.

    The ions make up for it at the start. Data that change in time, and sources, are scaled to add
    the charge that they add on the reference's grid.
    """
    if not floats(problem):
        return problem
    ions = problem.species
    if _imbalance(problem):
        ions = replace(ions, initial=_neutral_start(problem))
    if ions.source and (made := reference.species.source):
        valence = ions.valence[:, None]
        ions = replace(
            ions, source=_adding_up(ions.source, valence, lambda t: (valence * made.at(t)).sum())
        )
    problem = replace(problem, species=ions)
    if problem.fixed_charge.varies or problem.walls.charge.varies or _imbalance(problem):
        start = -ions.valence @ ions.initial @ problem.volume - _imposed(reference, 0.0).sum()
        problem = _imposing(problem, lambda t: start + _imposed(reference, t).sum())
    return problem


def _imbalance(problem: Problem) -> float:
    if not floats(problem):
        return 0.0
    imposed = problem.fixed_charge.at(0.0), problem.walls.charge.at(0.0)
    return net_charge_share(problem, problem.species.initial, *imposed)


def _imposed(problem: Problem, time: float) -> Floats:
    return np.append(problem.fixed_charge.at(time), problem.walls.charge.at(time))


def _neutral_start(problem: Problem) -> Floats:
    """By preference from the cells that are charged already; unchanged if the ions are too few."""
    initial, valence = problem.species.initial, problem.species.valence
    net = valence @ initial * problem.volume + problem.fixed_charge.at(0.0)
    ionic = abs(valence) @ initial * problem.volume
    excess = net.sum() + problem.walls.charge.at(0.0).sum()
    for available in (np.minimum(abs(net), ionic), ionic):
        if abs(excess) < _MOST_CHANGE * available.sum():
            taken = excess / available.sum() * available / np.where(ionic > 0, ionic, 1)
            return np.asarray(initial * (1 - np.outer(np.sign(valence), taken)))
    return initial


def _imposing(problem: Problem, total: Callable[[float], float]) -> Problem:
    """With the fixed and the surface charges scaled together to that total."""
    varies = problem.fixed_charge.varies or problem.walls.charge.varies
    both = _adding_up(Signal(lambda t: _imposed(problem, t), varies), np.ones(1), total)

    def part(place: slice) -> Signal:
        return (
            Signal(lambda t: both.at(t)[place], True) if varies else Signal.constant(start[place])
        )

    cells, start = problem.volume.size, both.at(0.0)
    walls = replace(problem.walls, charge=part(slice(cells, None)))
    return replace(problem, fixed_charge=part(slice(cells)), walls=walls)


def _adding_up(signal: Signal, valence: Floats, total: Callable[[float], float]) -> Signal:
    """Scales the positive and the negative charges oppositely, so that their sum is `total`."""

    def at(time: float) -> Floats:
        values = signal.at(time)
        charges = valence * values
        excess, gross = charges.sum() - total(time), abs(charges).sum()
        if abs(excess) >= _MOST_CHANGE * gross:
            return values
        return np.asarray(values * (1 - np.sign(charges) * excess / gross))

    return Signal(at, True) if signal.varies else Signal.constant(at(0.0))
