import numpy as np
import pytest

from pnpcore.analyses.history import DEPTH, History
from pnpcore.analyses.long_history import LongHistory
from pnpcore.discrete.state import Counts, CoupledState, State
from pnpcore.linear import threads

PHASES = np.arange(3000.0).reshape(3, -1)
TIMES = (0.1, 0.15, 0.3, 0.4, 0.45, 0.6, 0.7, 0.75)


@pytest.mark.parametrize("like", [State, lambda v: CoupledState(v, Counts(2, 1, 2))])
@pytest.mark.parametrize("kink", [0, 0.05])
@pytest.mark.parametrize("most", [2, 3, DEPTH])
@pytest.mark.usefixtures("small_pieces")
def test_a_long_history_is_a_history(like, kink, most):
    def state(time):
        values = 3 * np.cos(PHASES + time)
        values[-1, 900] += kink * (time > 0.25)
        return like(values)

    start = (0.0, 0.0), (state(0), like(-3 * np.sin(PHASES)))
    long, plain = LongHistory(*start), History(*start)
    with threads.using(2):
        for time in TIMES:
            guess = long.extrapolated(time)
            assert type(guess) is type(plain.state)
            np.testing.assert_allclose(guess.values, plain.extrapolated(time).values, atol=1e-12)
            long, plain = (history.extended(time, state(time), most) for history in (long, plain))
            assert long.times == plain.times
            for ours, theirs in zip(long.differences, plain.differences, strict=True):
                np.testing.assert_allclose(ours.values, theirs.values, atol=1e-9)


@pytest.mark.parametrize("saved_after", [0, 2, 5])
def test_one_that_is_restored_from_its_differences_goes_on_with_the_same_bits(saved_after):
    unbroken = restored = LongHistory((0.0, 0.0), (State(np.cos(PHASES)), State(-np.sin(PHASES))))
    for step, time in enumerate(TIMES):
        if step == saved_after:
            restored = LongHistory(unbroken.times, tuple(unbroken.differences))
        assert np.array_equal(*(h.extrapolated(time).values for h in (unbroken, restored)))
        state = State(np.cos(PHASES + time))
        unbroken, restored = (history.extended(time, state) for history in (unbroken, restored))
