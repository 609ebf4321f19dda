"""The form of `History` that is fastest for a state's size. Two of them load Numba."""

import numpy as np

from pnpcore.analyses.history import History
from pnpcore.analyses.short_history import ShortHistory
from pnpcore.arrays import BLOCK
from pnpcore.discrete.state import CoupledState, State

_LONG = 2**17  # values in a state, whose history outgrows the cache


def history_of(times: tuple[float, ...], differences: tuple[State, ...]) -> History:
    state = differences[0]
    if state.values.size >= _LONG:
        from pnpcore.analyses.long_history import LongHistory

        return LongHistory(times, differences)
    if state.values.size > BLOCK:
        return History(times, differences)
    table = np.array([difference.values.ravel() for difference in differences])
    if not isinstance(state, CoupledState):
        return ShortHistory(times, state, table)
    from pnpcore.analyses.compiled_history import CompiledHistory

    return CompiledHistory(times, state, table)
