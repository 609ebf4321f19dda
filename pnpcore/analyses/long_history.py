"""The history of a large state, where the bytes that are moved are all that counts.

Writing a new table of differences at each step would cost more than forming them from the states
wherever they are read. The arithmetic is the same, and so are the numbers.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy import uintp

from pnpcore.analyses.history import DEPTH, History
from pnpcore.arrays import Floats, Indices
from pnpcore.discrete.state import CoupledState, State
from pnpcore.linear.calls import atomic_max
from pnpcore.linear.jit import kernel
from pnpcore.linear.threads import over
from pnpcore.linear.vector_kernels import modulus_bits

Five = tuple[float, ...]


class Terms:
    """The `pending` latest states, and then the table of differences from before them."""

    def __init__(self, times: tuple[float, ...], terms: tuple[State, ...], pending: int) -> None:
        self.times, self.terms, self.pending = times, terms, min(pending, len(terms) - 1)

    def series(self, factors: Sequence[float]) -> State:
        """The sum of the first differences, each times its factor."""
        state, count = self.terms[0], len(factors)
        table = self._table([term.values.ravel() for term in self.terms[:count]])
        padded, total = (*factors, *[0.0] * (DEPTH - count)), np.empty(state.values.size)
        over(_series, len(total), *table, padded, total)
        return state.like(total.reshape(state.values.shape))

    def sizes(self) -> Floats:
        """Of the differences beyond the state itself, as `State.size_of` measures them."""
        coupled = isinstance(self.terms[0], CoupledState)
        rows = [term.values.ravel() if coupled else term.potential for term in self.terms]
        sizes = np.zeros(DEPTH - 1)
        over(_sizes, len(rows[0]), *self._table(rows), coupled, sizes.view(np.int64))
        return sizes

    def _table(self, rows: list[Floats]) -> tuple[tuple[Floats, ...], tuple[Five, ...], int]:
        """Padded to one length, as each length of tuple would be compiled anew."""
        count, rates = len(rows), np.zeros((DEPTH, DEPTH))
        pending, times = min(self.pending, count - 1), np.array(self.times[:count])
        for j in range(pending):
            rates[j, j + 1 : count] = 1 / (times[j] - times[j + 1 :])
        return (*rows, *[rows[0]] * (DEPTH - count)), tuple(map(tuple, rates.tolist())), pending


class Differences(Sequence[State]):
    """Each is formed when it is first asked for."""

    def __init__(self, terms: Terms) -> None:
        self._terms, self._formed = terms, {0: terms.terms[0]}

    def __len__(self) -> int:
        return len(self._terms.terms)

    def __getitem__(self, order: Any) -> Any:
        order = range(len(self))[order]  # or an IndexError, which ends an iteration
        if order not in self._formed:
            self._formed[order] = self._terms.series([*[0.0] * order, 1.0])
        return self._formed[order]


class LongHistory(History):
    _terms: Terms

    def __init__(
        self, times: tuple[float, ...], terms: tuple[State, ...], pending: int = 0
    ) -> None:
        own = Terms(times, terms, pending)
        vars(self).update(times=times, differences=Differences(own), _terms=own)

    def extended(self, time: float, state: State, most: int | None = None) -> "LongHistory":
        kept, earlier = slice(most or DEPTH), self._terms
        return LongHistory(
            (time, *self.times)[kept], (state, *earlier.terms)[kept], earlier.pending + 1
        )

    def extrapolated(self, time: float) -> State:
        return self._terms.series([1.0, *self._factors(time, self._terms.sizes())])


@kernel()
def _differences(
    terms: tuple[Floats, ...], rates: tuple[Five, ...], pending: int, i: uintp
) -> Five:
    """Newton's table of one value, which takes in the pending states from the oldest on."""
    a, b, c, d, e = terms[0][i], terms[1][i], terms[2][i], terms[3][i], terms[4][i]
    if pending > 3:
        e = (d - e) * rates[3][4]
    if pending > 2:
        d = (c - d) * rates[2][3]
        e = (d - e) * rates[2][4]
    if pending > 1:
        c = (b - c) * rates[1][2]
        d = (c - d) * rates[1][3]
        e = (d - e) * rates[1][4]
    if pending > 0:
        b = (a - b) * rates[0][1]
        c = (b - c) * rates[0][2]
        d = (c - d) * rates[0][3]
        e = (d - e) * rates[0][4]
    return a, b, c, d, e


@kernel()
def _series(
    terms: tuple[Floats, ...],
    rates: tuple[Five, ...],
    pending: int,
    factors: tuple[float, ...],
    out: Floats,
    start: int,
    stop: int,
) -> None:
    for i in range(uintp(start), uintp(stop)):
        a, b, c, d, e = _differences(terms, rates, pending, uintp(i))
        out[i] = factors[0] * a + factors[1] * b + factors[2] * c + factors[3] * d + factors[4] * e


@kernel()
def _sizes(
    terms: tuple[Floats, ...],
    rates: tuple[Five, ...],
    pending: int,
    relative: bool,
    bits: Indices,
    start: int,
    stop: int,
) -> None:
    first = second = third = fourth = np.int64(0)
    for i in range(uintp(start), uintp(stop)):
        a, b, c, d, e = _differences(terms, rates, pending, uintp(i))
        if relative:
            scale = 1 + abs(a)
            b, c, d, e = b / scale, c / scale, d / scale, e / scale
        first, second = max(first, modulus_bits(b)), max(second, modulus_bits(c))
        third, fourth = max(third, modulus_bits(d)), max(fourth, modulus_bits(e))
    for order, most in enumerate((first, second, third, fourth)):
        atomic_max(bits, order, most)
