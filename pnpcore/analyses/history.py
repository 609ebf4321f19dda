"""The recent past of a run as a polynomial in time, in Newton's form."""

from dataclasses import dataclass

from pnpcore.arrays import Floats, largest

_DEPTH = 5


@dataclass(frozen=True)
class History:
    """Divided differences of the state: a row per species, then the potential.

    At the start, and after a break, the same time stands twice and the difference is the slope.
    """

    times: tuple[float, ...]  # latest first
    differences: tuple[Floats, ...]

    @property
    def time(self) -> float:
        return self.times[0]

    @property
    def state(self) -> Floats:
        return self.differences[0]

    @property
    def last_step(self) -> float:
        """0 at the start and after a break."""
        return self.times[0] - self.times[1]

    def extended(self, time: float, state: Floats) -> "History":
        differences = [state]
        for then, earlier in zip(self.times[: _DEPTH - 1], self.differences, strict=False):
            difference = differences[-1] - earlier
            difference *= 1 / (time - then)
            differences.append(difference)
        return History((time, *self.times)[:_DEPTH], tuple(differences))

    def extrapolated(self, time: float) -> Floats:
        """The series at `time`, for as long as its terms for the potential keep shrinking."""
        state, factor, limit = self.state.copy(), 1.0, 1.0
        for then, difference in zip(self.times, self.differences[1:], strict=False):
            factor *= time - then
            size = factor * largest(difference[-1])
            if not size < limit:
                break
            state += factor * difference
            limit = size
        return state

    def bdf2(self, time: float) -> tuple[float, float]:
        """`gamma` and `beta` of `u_new = u + beta (u - u_old) + gamma dt f(u_new)`."""
        ratio = (time - self.time) / self.last_step
        return (1 + ratio) / (1 + 2 * ratio), ratio**2 / (1 + 2 * ratio)

    def slope(self, order: int) -> Floats:
        """The rate of change at the latest time, as a step of that order has made it."""
        if order == 1:
            return self.differences[1]
        return self.differences[1] + self.last_step * self.differences[2]
