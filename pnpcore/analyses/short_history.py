"""The history of a small state, where the number of array operations is all that counts."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.linalg import blas

from pnpcore.analyses.history import History
from pnpcore.arrays import Floats
from pnpcore.discrete.state import State

_DEPTH = 6  # one more state than usual costs less than the iterations that it saves


class Differences(Sequence[State]):
    """The rows of a table as states, made only when asked for."""

    __slots__ = ("_state", "_table")

    def __init__(self, state: State, table: Floats) -> None:
        self._state, self._table = state, table

    def __len__(self) -> int:
        return len(self._table)

    def __getitem__(self, order: Any) -> Any:
        state = self._state
        return state.like(self._table[order].reshape(state.values.shape)) if order else state


class ShortHistory(History):
    # Plain attributes stand in for the properties, which a step would call a dozen times.
    time: float = 0.0
    last_step: float = 0.0
    state: State = State(np.empty((0, 0)))
    table: Floats  # a row for each difference

    def __init__(self, times: tuple[float, ...], state: State, table: Floats) -> None:
        own = vars(self)
        own["times"], own["time"], own["last_step"] = times, times[0], times[0] - times[1]
        own["state"], own["table"], own["differences"] = state, table, Differences(state, table)

    def extended(self, time: float, state: State, most: int | None = None) -> "ShortHistory":
        times, earlier = (time, *self.times)[: most or _DEPTH], self.table
        table = np.empty((len(times), state.values.size))
        table[0] = lower = state.values.ravel()
        for k in range(1, len(times)):
            lower = np.subtract(lower, earlier[k - 1], table[k])
            blas.dscal(1 / (time - times[k]), lower)
        return ShortHistory(times, state, table)

    def extrapolated(self, time: float) -> State:
        state, table, cells = self.state, self.table, self.state.values.shape[1]
        factors, factor, limit, values = [1.0], 1.0, 1.0, table.ravel()
        for k, then in enumerate(self.times[:-1], start=2):
            factor *= time - then
            potential = k * table.shape[1] - cells  # whose size counts, as in `State.size_of`
            size = factor * abs(values.item(potential + blas.idamax(values, cells, potential)))
            if not size < limit:
                break
            factors.append(factor)
            limit = size
        total = np.array(factors).dot(table[: len(factors)])
        return State(total.reshape(state.values.shape))
