"""The history of a small state, where the number of array operations is all that counts."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pnpcore.analyses.history import DEPTH, History
from pnpcore.arrays import BLOCK, Floats
from pnpcore.discrete.state import CoupledState, State


def history_of(times: tuple[float, ...], differences: tuple[State, ...]) -> History:
    if differences[0].values.size > BLOCK:
        return History(times, differences)
    table = np.array([difference.values for difference in differences])
    if not isinstance(differences[0], CoupledState):
        return ShortHistory(times, differences[0], table)
    from pnpcore.analyses.compiled_history import CompiledHistory

    return CompiledHistory(times, differences[0], table)


class Differences(Sequence[State]):
    """The rows of a table as states, made only when asked for."""

    __slots__ = ("_state", "_table")

    def __init__(self, state: State, table: Floats) -> None:
        self._state, self._table = state, table

    def __len__(self) -> int:
        return len(self._table)

    def __getitem__(self, order: Any) -> Any:
        return self._state.like(self._table[order]) if order else self._state


class ShortHistory(History):
    # Plain attributes stand in for the properties, which a step would call a dozen times.
    time: float = 0.0
    last_step: float = 0.0
    state: State = State(np.empty((0, 0)))
    table: Floats  # the values of all differences

    def __init__(self, times: tuple[float, ...], state: State, table: Floats) -> None:
        own = vars(self)
        own["times"], own["time"], own["last_step"] = times, times[0], times[0] - times[1]
        own["state"], own["table"], own["differences"] = state, table, Differences(state, table)

    def extended(self, time: float, state: State) -> "ShortHistory":
        times, earlier = (time, *self.times)[:DEPTH], self.table
        table = np.empty((len(times), *state.values.shape))
        table[0] = lower = state.values
        for k in range(1, len(times)):
            lower = np.subtract(lower, earlier[k - 1], table[k])
            lower *= 1 / (time - times[k])
        return ShortHistory(times, state, table)

    def extrapolated(self, time: float) -> State:
        state, rows = self.state, self.table.reshape(len(self.times), -1)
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
