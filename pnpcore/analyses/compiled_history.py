"""The history of a small state of the coupled method, which has loaded Numba anyway."""

import numpy as np

from pnpcore.analyses.history import DEPTH
from pnpcore.analyses.short_history import ShortHistory
from pnpcore.arrays import Floats
from pnpcore.discrete.state import State
from pnpcore.linear.jit import kernel


class CompiledHistory(ShortHistory):
    def extended(self, time: float, state: State) -> "CompiledHistory":
        times = (time, *self.times)[:DEPTH]
        return CompiledHistory(times, state, _extended(np.array(times), self.table, state.values))

    def extrapolated(self, time: float) -> State:
        return self.state.like(_extrapolated(np.array(self.times), self.table, time))


@kernel()
def _extended(times: Floats, earlier: Floats, values: Floats) -> Floats:
    table = np.empty((len(times), values.shape[0], values.shape[1]))
    for row in range(values.shape[0]):
        for i in range(values.shape[1]):
            table[0, row, i] = values[row, i]
        for k in range(1, len(times)):
            rate = 1 / (times[0] - times[k])
            for i in range(values.shape[1]):
                table[k, row, i] = (table[k - 1, row, i] - earlier[k - 1, row, i]) * rate
    return table


@kernel()
def _extrapolated(times: Floats, table: Floats, time: float) -> Floats:
    """The size of a term is that of `CoupledState.size_of`."""
    state: Floats = table[0].copy()
    rows = table.reshape(len(table), state.size)
    total, factor, limit = state.reshape(state.size), 1.0, 1.0
    for k in range(1, len(table)):
        factor *= time - times[k - 1]
        size = 0.0
        for i in range(len(total)):
            size = max(size, abs(rows[k, i]) / (1 + abs(rows[0, i])))
        if not factor * size < limit:
            break
        limit = factor * size
        for i in range(len(total)):
            total[i] += factor * rows[k, i]
    return state
