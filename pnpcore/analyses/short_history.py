"""The history of a small state, where the number of array operations is all that counts."""

from dataclasses import dataclass

import numpy as np

from pnpcore.analyses.history import _DEPTH, History
from pnpcore.arrays import BLOCK, Floats
from pnpcore.discrete.state import CoupledState, State


def history_of(times: tuple[float, ...], differences: tuple[State, ...]) -> History:
    if differences[0].values.size > BLOCK:
        return History(times, differences)
    table = np.array([difference.values for difference in differences])
    if not isinstance(differences[0], CoupledState):
        return ShortHistory(times, differences, table)
    from pnpcore.analyses.compiled_history import CompiledHistory

    return CompiledHistory(times, differences, table)


@dataclass(frozen=True)
class ShortHistory(History):
    table: Floats  # the values of all differences

    def extended(self, time: float, state: State) -> "ShortHistory":
        times = (time, *self.times)[:_DEPTH]
        table = np.empty((len(times), *state.values.shape))
        table[0] = lower = state.values
        differences = [state]
        for k in range(1, len(times)):
            lower = np.subtract(lower, self.differences[k - 1].values, table[k])
            lower *= 1 / (time - times[k])
            differences.append(state.like(lower))
        return ShortHistory(times, tuple(differences), table)

    def extrapolated(self, time: float) -> State:
        state, rows = self.differences[0], self.table.reshape(len(self.times), -1)
        sizes = np.abs(self.table[1:, -1])  # as `State.size_of` takes them
        factors, factor, limit = [1.0], 1.0, 1.0
        for then, size in zip(self.times, np.maximum.reduce(sizes, 1).tolist(), strict=False):
            factor *= time - then
            if not factor * size < limit:
                break
            factors.append(factor)
            limit = factor * size
        total = np.array(factors).dot(rows[: len(factors)])
        return state.like(total.reshape(state.values.shape))
