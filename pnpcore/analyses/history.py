"""The recent past of a run as a polynomial in time, in Newton's form."""

from collections.abc import Iterable
from dataclasses import dataclass

from pnpcore.discrete.state import State
from pnpcore.linear import vectors

DEPTH = 5
_DEEPER = 7  # on grids of middling size, two more states save a third of the linear solves


@dataclass(frozen=True)
class History:
    """Divided differences of the state.

    At the start, and after a break, the same time stands twice and the difference is the slope.
    """

    times: tuple[float, ...]  # latest first
    differences: tuple[State, ...]

    @property
    def time(self) -> float:
        return self.times[0]

    @property
    def state(self) -> State:
        return self.differences[0]

    @property
    def last_step(self) -> float:
        """0 at the start and after a break."""
        return self.times[0] - self.times[1]

    def extended(self, time: float, state: State, most: int | None = None) -> "History":
        """Keeps the `most` states that are of use, or else as many as repay extrapolation."""
        times = (time, *self.times)[: most or _DEEPER]
        earlier = [difference.values.ravel() for difference in self.differences]
        gaps = [time - then for then in times[1:]]
        table = vectors.divided_differences(state.values.ravel(), earlier, gaps)
        return History(times, (state, *(state.like(d.reshape(state.values.shape)) for d in table)))

    def extrapolated(self, time: float) -> State:
        """The series at `time`, for as long as its terms keep shrinking."""
        state, later = self.state, self.differences[1:]
        factors = self._factors(time, map(state.size_of, later))
        terms = [(factor, d.values.ravel()) for factor, d in zip(factors, later, strict=False)]
        total = vectors.add_multiples(state.values.ravel(), terms)
        return state.like(total.reshape(state.values.shape))

    def _factors(self, time: float, sizes: Iterable[float]) -> list[float]:
        """Of the terms that shrink, from the `sizes` of the differences beyond the state."""
        factors, factor, limit = [], 1.0, 1.0
        for then, size in zip(self.times[:-1], sizes, strict=False):
            factor *= time - then
            if not factor * size < limit:
                break
            factors.append(factor)
            limit = factor * size
        return factors

    def bdf2(self, time: float) -> tuple[float, float]:
        """`gamma` and `beta` of `u_new = u + beta (u - u_old) + gamma dt f(u_new)`."""
        ratio = (time - self.time) / self.last_step
        return (1 + ratio) / (1 + 2 * ratio), ratio**2 / (1 + 2 * ratio)
