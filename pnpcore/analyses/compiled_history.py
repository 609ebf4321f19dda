"""The history of a small state of the coupled method, which has loaded Numba anyway."""

import numpy as np

from pnpcore.analyses.history import DEPTH
from pnpcore.analyses.short_history import ShortHistory
from pnpcore.arrays import Floats
from pnpcore.discrete.state import State
from pnpcore.linear.jit import kernel


class CompiledHistory(ShortHistory):
    def extended(self, time: float, state: State, most: int | None = None) -> "CompiledHistory":
        times = (time, *self.times)[: most or DEPTH]
        table = _extended(np.array(times), self.table, state.values.ravel())
        return CompiledHistory(times, state, table)

    def extrapolated(self, time: float) -> State:
        values = _extrapolated(np.array(self.times), self.table, time)
        return self.state.like(values.reshape(self.state.values.shape))


@kernel()
def _extended(times: Floats, earlier: Floats, values: Floats) -> Floats:
    table = np.empty((len(times), len(values)))
    for i in range(len(values)):
        table[0, i] = values[i]
    for k in range(1, len(times)):
        rate = 1 / (times[0] - times[k])
        for i in range(len(values)):
            table[k, i] = (table[k - 1, i] - earlier[k - 1, i]) * rate
    return table


@kernel()
def _extrapolated(times: Floats, table: Floats, time: float) -> Floats:
    """The size of a term is that of `CoupledState.size_of`."""
    total: Floats = table[0].copy()
    factor, limit = 1.0, 1.0
    for k in range(1, len(table)):
        factor *= time - times[k - 1]
        size = 0.0
        for i in range(len(total)):
            size = max(size, abs(table[k, i]) / (1 + abs(table[0, i])))
        if not factor * size < limit:
            break
        limit = factor * size
        for i in range(len(total)):
            total[i] += factor * table[k, i]
    return total
