import multiprocessing
import threading

import numpy as np
import pytest

import pnpcore
from pnpcore.cli.arguments import parse
from pnpcore.linear import threads, vectors
from pnpcore.linear.vector_kernels import add_change, largest_ratio

LARGE = threads.FEWEST_TO_SHARE


def meet(count):
    """Returns only if that many threads run at once."""
    barrier = threading.Barrier(count, timeout=60)
    return sorted(threads.each(lambda _: barrier.wait(), range(count), LARGE))


def ratio(values, like):
    return threads.over(largest_ratio, len(values), values, like, 0.5)


def case(z=None, **y):
    axis = {"from": 0, "to": 1, "cells": 30}
    return pnpcore.load_case(
        {
            "kappa": 0.05,
            "grid": {"x": axis, "y": axis | y} | ({"z": axis | z} if z else {}),
            "species": {"p": {"valence": 1, "initial": 1}, "n": {"valence": -1, "initial": 1}},
            "boundaries": {"x_min": {"potential": 0}, "x_max": {"potential": "1 + y / 50"}},
            "transient": {"end": 3e-3, "step": 1e-3},
            "accuracy": "unchecked",
        }
    )


@pytest.mark.parametrize(
    "y",
    [{"cells": 36}, {"cells": 29}, {"finest": 0.01}, {"cells": 8, "z": {"cells": 6}}],
    ids=["waves", "scipy", "multigrid", "3D"],
)
def test_the_numbers_are_the_same_for_any_count(y, request):
    whole = pnpcore.solve(case(**y))
    request.getfixturevalue("small_pieces")
    one, two, three = (pnpcore.solve(case(**y), threads=count) for count in (1, 2, 3))
    assert one.equals(two) and one.equals(three)
    for name in ("potential", "concentration", "free_energy"):
        np.testing.assert_allclose(one[name], whole[name], rtol=0, atol=1e-10)


@pytest.mark.usefixtures("small_pieces")
def test_arithmetic_in_pieces_matches_numpy():
    a, b, c = rows = np.random.default_rng(0).normal(size=(3, 1001))
    with threads.using(2):
        np.testing.assert_array_equal(vectors.apply(np.multiply, rows, a), rows * a)
        np.testing.assert_array_equal(vectors.apply(np.add, rows, rows[:, :1]), rows + rows[:, :1])
        np.testing.assert_array_equal(vectors.extreme(np.minimum, rows), rows.min(axis=1))
        for some in (rows, rows[:, 5:50]):
            np.testing.assert_array_equal(vectors.extremes(some), [some.min(1), some.max(1)])
        np.testing.assert_allclose(vectors.total(rows, a), rows @ a)
        np.testing.assert_allclose(vectors.total(rows), rows.sum(axis=1))
        many, start = [(k, rows[k % 3]) for k in range(8)], a.copy()
        vectors.add_multiples(start, many, out=start)
        np.testing.assert_allclose(start, [10, 12, 7] @ rows)
        assert vectors.largest_gap(a, b.astype(np.float32)) == abs(a - b.astype(np.float32)).max()
        np.testing.assert_allclose(vectors.add_multiples(a, [(2.0, b), (3.0, c)]), [1, 2, 3] @ rows)
        table = vectors.divided_differences(a, [b, c], [2.0, 4.0])
        np.testing.assert_allclose(table, [(a - b) / 2, ((a - b) / 2 - c) / 4])
        assert vectors.dot(a, b) == pytest.approx(a @ b)
        assert vectors.sum_of_moduli(a) == pytest.approx(abs(a).sum())
        assert vectors.largest(a) == vectors.largest(-a) == abs(a).max()
        assert ratio(a, b) == ratio(-a, b) == max(abs(a) / (abs(b) + 0.5))
        x = np.empty_like(a)
        size = threads.over(add_change, len(x), x, a, 2.0, b, None, 0.5)
        assert size == max(abs(2 * b) / (abs(a) + 0.5))
        assert threads.over(add_change, len(x), x, None, 1.0, c, b, 0.5) == ratio(c, b)
        np.testing.assert_array_equal(x, a + 2 * b + c)
        np.testing.assert_array_equal(vectors.apply(np.subtract, a, b), a - b)
        np.testing.assert_array_equal(vectors.apply(np.subtract, a, b[:1]), a - b[0])
        np.testing.assert_array_equal(vectors.copy(rows), rows)
        vectors.assign(x, b[:1])
        assert (x == b[0]).all()
        scaled = rows * rows[:, :1]
        vectors.apply(np.multiply, rows, rows[:, :1].copy(), out=rows)
        np.testing.assert_array_equal(rows, scaled)
        a[700] = np.nan
        assert np.isnan(vectors.largest(a)) and np.isnan(ratio(a, b))


@pytest.mark.parametrize("odd", [np.nan, -np.nan, np.inf, -np.inf, -0.0, 5e-324])
@pytest.mark.usefixtures("small_pieces")
def test_extremes_of_long_rows_match_numpy(odd):
    rows = np.random.default_rng(0).uniform(size=(3, 1001)) - [[0], [0.5], [1]]
    rows[::2, 400] = odd
    with threads.using(2):
        np.testing.assert_array_equal(vectors.extremes(rows), [rows.min(1), rows.max(1)])


def test_a_thread_s_helpers_end_with_it():
    def share():
        with threads.using(2):
            barrier = threading.Barrier(2, timeout=60)
            met = threads.each(lambda _: (barrier.wait(), threading.current_thread()), "ab", LARGE)
        team.extend(thread for _, thread in met)

    team, caller = [], threading.Thread(target=share)
    caller.start()
    caller.join()
    for thread in team:
        thread.join(60)
    assert len(set(team)) == 2 and not any(thread.is_alive() for thread in team)


def test_large_work_is_shared_and_small_work_is_not():
    with threads.using(3):
        assert meet(3) == [0, 1, 2]
        assert {*threads.each(lambda _: threading.get_ident(), range(9), 1)} == {
            threading.get_ident()
        }
        nested = threads.each(lambda i: threads.each(lambda j: i * j, [1, 2], LARGE), [3, 4], LARGE)
    assert nested == [[3, 6], [4, 8]]


def test_threads_keep_numpy_s_error_state_and_hand_on_the_first_failure():
    barrier = threading.Barrier(2, timeout=60)

    def fail(index):
        barrier.wait()
        raise ValueError(index, np.geterr()["over"])

    with threads.using(2), np.errstate(over="ignore"), pytest.raises(ValueError) as failure:
        threads.each(fail, range(2), LARGE)
    assert failure.value.args == (0, "ignore")


def test_a_later_piece_s_failure_does_not_hide_an_earlier_one_s():
    failed = threading.Event()

    def fail(index):
        if index == 0:
            assert failed.wait(60)
            return
        if index == 3:
            failed.set()
        if index != 2:
            raise ValueError(index)

    with threads.using(2), pytest.raises(ValueError, match="1"):
        threads.each(fail, range(4), LARGE)


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="no fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_process_gets_threads_of_its_own():
    with threads.using(2):
        meet(2)
        child = multiprocessing.get_context("fork").Process(target=meet, args=(2,))
        child.start()
    child.join()
    assert child.exitcode == 0


@pytest.mark.parametrize(
    ("job", "quota", "count"),
    [("", "max 100000", 8), ("3", "", 3), ("64", "", 8), ("0", "150000 100000", 2)],
)
def test_the_default_is_what_the_process_may_use(job, quota, count, monkeypatch, tmp_path):
    (tmp_path / "cpu.max").write_text(quota)
    monkeypatch.setattr(threads, "_CONTAINER_QUOTA", tmp_path / "cpu.max")
    monkeypatch.setattr("os.sched_getaffinity", lambda _: set(range(8)), raising=False)
    monkeypatch.setenv("OMP_NUM_THREADS", job)
    assert threads.default_count() == count


@pytest.mark.parametrize("count", [0, -1, 1.5, "2", True])
def test_a_bad_count_is_refused(count):
    with pytest.raises((TypeError, ValueError), match="threads takes a whole number"):
        pnpcore.solve(case(), threads=count)


def test_the_command_line_takes_a_count(capsys):
    words = ["run", "cell.yaml", "-o", "cell.nc", "--threads"]
    assert parse([*words, "3"]).threads == 3
    with pytest.raises(SystemExit):
        parse([*words, "0"])
    assert "--threads: give a whole number, 1 or more" in capsys.readouterr().err


@pytest.mark.parametrize(("jobs", "count"), [(1, 8), (3, 2), (8, 1), (20, 1)])
def test_jobs_side_by_side_do_not_crowd_the_cores(jobs, count, monkeypatch):
    monkeypatch.setattr(threads, "default_count", lambda: 8)
    assert threads.per_job(jobs, None) == count
    assert threads.per_job(jobs, 2) == (2 if jobs == 1 else 1)
