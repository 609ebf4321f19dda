"""The recent past of a run as a polynomial in time, in Newton's form."""

from dataclasses import dataclass

from pnpcore.discrete.state import State
from pnpcore.linear import vectors

DEPTH = 5
# On grids of middling size, two more states save a third of the linear solves. On larger ones they
# cost too much memory.
_DEEPER, _MIDDLING = 7, range(2**12, 2**17)  # values in a state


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
        usual = _DEEPER if state.values.size in _MIDDLING else DEPTH
        times = (time, *self.times)[: most or usual]
        earlier = [difference.values.ravel() for difference in self.differences]
        gaps = [time - then for then in times[1:]]
        table = vectors.divided_differences(state.values.ravel(), earlier, gaps)
        return History(times, (state, *(state.like(d.reshape(state.values.shape)) for d in table)))

    def extrapolated(self, time: float) -> State:
        """The series at `time`, for as long as its terms keep shrinking."""
        terms, factor, limit = [], 1.0, 1.0
        for then, difference in zip(self.times, self.differences[1:], strict=False):
            factor *= time - then
            size = factor * self.state.size_of(difference)
            if not size < limit:
                break
            terms.append((factor, difference.values.ravel()))
            limit = size
        state = vectors.add_multiples(self.state.values.ravel(), terms)
        return self.state.like(state.reshape(self.state.values.shape))

    def bdf2(self, time: float) -> tuple[float, float]:
        """`gamma` and `beta` of `u_new = u + beta (u - u_old) + gamma dt f(u_new)`."""
        ratio = (time - self.time) / self.last_step
        return (1 + ratio) / (1 + 2 * ratio), ratio**2 / (1 + 2 * ratio)
