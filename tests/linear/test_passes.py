"""Kernels' passes, which threads share without the interpreter."""

import os
import subprocess
import sys
import threading
import time

import numpy as np
import pytest
from numba.core import types

from pnpcore.linear import team, threads
from pnpcore.linear.calls import atomic_add
from pnpcore.linear.jit import kernel

LARGE = threads.FEWEST_TO_SHARE
sleep = types.ExternalFunction("usleep", types.intc(types.intc))
natively = pytest.mark.skipif(not team.CAN_STAND_BY, reason="passes are shared as tasks here")


@kernel()
def tally(visits, sizes, grain, start, stop):
    visits[start:stop] += 1 + start % grain
    return sizes[start:stop].sum()


@kernel()
def gather(present, wanted, start, stop):
    """Gives 1 if it has to give up waiting for that many pieces to be in hand at once."""
    atomic_add(present, 0, 1)
    for _ in range(300):
        if atomic_add(present, 0, 0) >= wanted:
            return 0.0
        sleep(1000)
    atomic_add(present, 0, wanted)
    return 1.0


@kernel()
def hoard(at, start, stop):
    return np.ones(2**59 if start <= at < stop else 1)[0]


def meet(count):
    """A thread that is woken may fall asleep again while the kernel loads, so it has many tries."""
    return any(not threads.over(gather, LARGE, np.zeros(1, np.intp), count) for _ in range(100))


@pytest.mark.parametrize("stands_by", {False, team.CAN_STAND_BY})
@pytest.mark.parametrize("count", [1, 2, 5])
@pytest.mark.parametrize(
    ("length", "weight", "grain"), [(LARGE + 7, 1, 1), (999, 300, 16), (3, LARGE, 2)]
)
def test_each_entry_is_visited_once(length, weight, grain, count, stands_by, monkeypatch):
    monkeypatch.setattr(team, "CAN_STAND_BY", stands_by)
    visits, sizes = np.zeros(length, int), np.zeros(length)

    def largest():
        return threads.over(tally, length, visits, sizes, grain, weight=weight, grain=grain)

    with threads.using(count):
        for turn in range(100, 0, -1):
            sizes[:] = 0
            sizes[turn * 7919 % length] = turn
            assert largest() == turn
        sizes[length // 2] = np.nan
        assert np.isnan(largest())
    assert (visits == 101).all()


def test_passes_that_are_open_at_once_keep_apart():
    def task(k):
        visits, sizes = np.zeros(LARGE, int), np.zeros(LARGE)
        sizes[k * 20_000] = k
        found = {threads.over(tally, LARGE, visits, sizes, 1) for _ in range(50 * k)}
        return found, set(visits)

    with threads.using(4):
        assert threads.each(task, [1, 2, 3], LARGE) == [({k}, {50 * k}) for k in (1, 2, 3)]


def all_fall_asleep(count):
    member = team.member_of_a_team(count)
    for _ in range(6000):
        if all(other.asleep_at for other in member.team if other is not member):
            return True
        time.sleep(0.01)
    return False


@natively
def test_all_threads_join_a_pass_even_from_their_sleep():
    with threads.using(3):
        assert all_fall_asleep(3) and meet(3)


@natively
@pytest.mark.parametrize("slower", [0, 1])
def test_a_thread_that_has_ended_its_task_joins_the_other_s_pass(slower):
    barrier = threading.Barrier(2, timeout=60)

    def task(k):
        barrier.wait()
        return k != slower or (all_fall_asleep(2) and meet(2))

    with threads.using(2):
        assert all(threads.each(task, range(2), LARGE))


@natively
@pytest.mark.parametrize("at", [0, LARGE - 1])
def test_a_piece_that_fails_is_reported_and_spoils_no_later_pass(at):
    with threads.using(2):
        with pytest.raises(MemoryError):
            threads.over(hoard, LARGE, at)
        assert threads.over(hoard, LARGE, -1) == 1


SWEEPS = """
import hashlib, numpy as np
from pnpcore.linear import layered, threads
for kinds in ("df", "fd"):
    rng = np.random.default_rng(0)
    rates, pivots = (rng.uniform(size=shape).astype(kinds[0]) for shape in (400, (400, 400)))
    x = rng.normal(size=(400, 400)).astype(kinds[1])
    threads.over(layered._substitute, 400, rates, rates, pivots, x, weight=400, grain=1280)
    print(hashlib.sha256(x).hexdigest())
"""


def test_a_pass_gives_the_same_bits_when_just_compiled_as_from_the_cache(tmp_path):
    command, env = [sys.executable, "-c", SWEEPS], os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    assert subprocess.check_output(command, env=env) == subprocess.check_output(command, env=env)
