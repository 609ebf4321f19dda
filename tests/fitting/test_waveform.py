import numpy as np
import pytest

from pnpcore.fitting.waveform import straightened

TIMES = np.linspace(0, 12, 1201)
TRIANGLE = [0, 6, 12], [0.3, -0.3, 0.3]


def noisy(values, size, seed=0):
    return values + size * np.random.default_rng(seed).normal(size=len(values))


@pytest.mark.parametrize(
    "spoil",
    [
        lambda ramp: ramp,
        lambda ramp: noisy(ramp, 1e-3),
        lambda ramp: np.round(ramp / 5e-3) * 5e-3,
        lambda ramp: noisy(np.round(ramp / 5e-3) * 5e-3, 2e-4),
    ],
    ids=["exact", "noise", "staircase", "both"],
)
def test_a_sweep_becomes_its_vertices(spoil):
    found = straightened(TIMES, spoil(np.interp(TIMES, *TRIANGLE)), 100)
    assert found.times == pytest.approx(TRIANGLE[0], abs=0.01)
    assert found.values == pytest.approx(TRIANGLE[1], abs=3e-4)


def test_a_vertex_between_two_rows_is_restored():
    times = np.arange(0, 12, 0.7)
    found = straightened(times, np.interp(times, *TRIANGLE), 100)
    assert found.times == pytest.approx([0, 6, times[-1]])
    assert found.values[1] == pytest.approx(-0.3)


@pytest.mark.parametrize("noise", [0, 5e-4])
def test_a_step_is_a_jump_after_the_last_row_of_its_level(noise):
    levels = np.select([TIMES <= 4, TIMES <= 8], [0.2, -0.2], 0.1)
    found = straightened(TIMES, noisy(levels, noise), 100)
    assert found.times == pytest.approx([0, 4, 4, 8, 8, 12])
    assert found.values == pytest.approx([0.2, 0.2, -0.2, -0.2, 0.1, 0.1], abs=1e-4)
    assert found.starts_held


def test_many_pulses_are_not_taken_for_noise():
    levels = 0.05 * (np.arange(len(TIMES)) // 7 % 2)
    found = straightened(TIMES, levels, 1000)
    assert np.interp(TIMES - 1e-6, *found) == pytest.approx(levels, abs=1e-9)


def test_a_curve_is_followed_unless_it_takes_too_many_segments():
    sine = 0.1 * np.sin(TIMES)
    assert np.interp(TIMES, *straightened(TIMES, sine, 200)) == pytest.approx(sine, abs=5e-4)
    assert straightened(TIMES, sine, 10) is None
