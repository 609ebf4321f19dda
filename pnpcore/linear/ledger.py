"""Net flows to their own relative accuracy, however large the one-way flows that they come from.

A solution `x` holds 16 digits, so a net flow below 1e-16 of the one-way flows is not in it.
Iterative refinement recovers such a flow if each correction is added to the flows, not to `x`.
What rounding has put into a flow stays there as an error of 1e-16 in the rates of that face, and
such an error drives no more than 1e-16 of what can pass the narrowest place on the way.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pnpcore.arrays import EPSILON, Floats, Numbers
from pnpcore.linear.inverse import Inverse
from pnpcore.linear.network import Network

# The surplus that each matrix may be left with, given its flows through the walls.
Goal = Callable[[Numbers], Floats]

ROUNDING = 32 * EPSILON  # that elimination may leave between neighbouring values
REFINED = 1e-9  # relative error of a flow that is not worth another solve
_MOST_PASSES = 6
_PASS_ACCURACY = 1e-7  # the most that one run of a Krylov method is trusted with


@dataclass(frozen=True)
class RefinedSolve:
    change: Numbers  # of the solution
    surplus: Numbers  # that is left in each cell
    error: Floats  # (matrix,): of the flow through any set of walls


def net_flow(onward: Numbers, back: Numbers) -> Numbers:
    """The difference, or zero where it is only rounding, which could swamp a flow elsewhere."""
    net: Numbers = onward - back
    net *= np.abs(net) > ROUNDING * np.abs(onward)
    return net


class Ledger:
    """The terms of `A x = b`, as what each cell stores and what crosses each face and wall.

    It opens with the terms of `-b`, and owns those arrays.
    """

    def __init__(
        self, network: Network, stored: Numbers, walls: Numbers, faces: Numbers | None = None
    ) -> None:
        self._network, self._stored, self.walls = network, stored, walls
        self._faces = np.zeros_like(network.forward) if faces is None else faces

    def add(self, x: Numbers) -> None:
        network, lattice = self._network, self._network.lattice
        self._stored += network.storage * x
        self.walls = net_flow(network.leak * x[:, lattice.wall_cell], -self.walls)
        for axis, below, above in lattice.face_blocks:
            onward = network.forward[:, axis, below] * x[:, below]
            back = network.backward[:, axis, below] * x[:, above]
            self._faces[:, axis, below] += net_flow(onward, back)

    def surplus(self) -> Numbers:
        """The residual `b - A x`. No wall's flow is further off than the sum of its moduli."""
        loss = self._stored.copy()
        self._network.lattice.add_from_walls(loss, self.walls)
        for axis, below, above in self._network.lattice.face_blocks:
            loss[:, below] += self._faces[:, axis, below]
            loss[:, above] -= self._faces[:, axis, below]
        return -loss

    def refine(self, inverse: Inverse, like: Floats, where: Numbers, goal: Goal) -> RefinedSolve:
        """Correct the cells `where` until the surplus meets the goal, or stops falling.

        It stops short where a flow crosses a well that is too deep to show it. The surplus on the
        well's two sides then cancels, and the last correction is the better measure of the error.
        """
        change, before = np.zeros_like(self._stored), np.full(len(like), np.inf)
        moved = before.copy()
        for passes in range(_MOST_PASSES + 1):
            surplus = self.surplus() * where
            size = np.abs(surplus).sum(axis=1)
            unfinished = (size > goal(self.walls)) & (size < before / 2)
            if passes == _MOST_PASSES or not unfinished.any():
                break
            correction = inverse.solve(surplus * unfinished[:, None], _PASS_ACCURACY, like=like)
            walls = self.walls
            self.add(correction)
            change += correction
            moved[unfinished] = np.abs(self.walls - walls).sum(axis=1)[unfinished]
            before = size
        return RefinedSolve(change, surplus, 2 * np.minimum(size, moved + _PASS_ACCURACY * size))
