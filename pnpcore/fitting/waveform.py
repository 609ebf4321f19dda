"""A measured potential or current as the few straight segments that the instrument was set to."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pnpcore.arrays import Floats

_OF_THE_RANGE, _OF_THE_LEVEL = 2e-3, 5e-4  # smaller departures from a line are ignored
_NOISE_MARGIN = 4.5  # times the departure that nine rows in ten stay within: 7 deviations
_FEWEST_STAIRS, _HIGHEST_STAIR = 20, 0.03  # of the range: such a staircase stands for a ramp
_JUMP = 5.0  # a change from one row to the next that is this much steeper than its neighbours
_ON_A_ROW = 0.1  # of the time between rows: a corner this close to one is at it


class Waveform(NamedTuple):
    """The knots of `interpolate`: a time stands twice at a jump."""

    times: Floats
    values: Floats

    @property
    def starts_held(self) -> bool:
        return len(self.values) < 2 or self.values[0] == self.values[1]


class _Segment(NamedTuple):
    first: int  # rows, which it shares with its neighbours
    last: int
    middle: float  # a time
    level: float  # at that time
    slope: float

    def at(self, time: float) -> float:
        return self.level + self.slope * (time - self.middle)


def straightened(times: Floats, values: Floats, most: int) -> Waveform | None:
    """None if it takes more than `most` segments. The times must rise."""
    tolerance = _tolerance(times, values)
    if (rows := _corner_rows(times, values, tolerance, most)) is None:
        return None
    segments = [_line(times, values, a, b, tolerance) for a, b in pairwise(rows)]
    knots = [(times[0], segments[0].at(times[0]))]
    index = 1
    while index < len(segments):
        before, this = segments[index - 1 : index + 1]
        after = segments[index + 1] if index + 1 < len(segments) else None
        across = _across(times, before, this, after) if after else []
        knots += across or [_corner(times, before, this)]
        index += 2 if across else 1
    knots.append((times[-1], segments[-1].at(times[-1])))
    at, levels = np.array(knots).T
    return Waveform(np.maximum.accumulate(at), levels)


def _tolerance(times: Floats, values: Floats) -> float:
    span, changes = float(np.ptp(values)), np.abs(np.diff(values))
    least = max(_OF_THE_RANGE * span, _OF_THE_LEVEL * float(np.abs(values).max()))
    if len(values) < _FEWEST_STAIRS:  # too few to tell noise from corners
        return least
    share = (times[1:-1] - times[:-2]) / (times[2:] - times[:-2])
    departures = np.abs(values[:-2] + share * (values[2:] - values[:-2]) - values[1:-1])
    # Corners and jumps are no noise, however many they are.
    usual = min(np.quantile(departures, 0.9) / 2, 10 * np.quantile(departures, 0.6) + least)
    noise = _NOISE_MARGIN * 1.5 * float(usual)
    stairs = changes[(changes > max(noise, least)) & (changes < _HIGHEST_STAIR * span)]
    is_staircase = _FEWEST_STAIRS <= len(stairs) <= len(changes) / 2
    return max(least, noise, 1.2 * float(np.median(stairs)) * is_staircase if len(stairs) else 0)


def _corner_rows(times: Floats, values: Floats, tolerance: float, most: int) -> list[int] | None:
    """Splits at the row farthest from the chord, and then drops the splits that were not needed."""

    def farthest(first: int, last: int) -> int | None:
        ends, rows = [first, last], slice(first, last + 1)
        gaps = np.abs(values[rows] - np.interp(times[rows], times[ends], values[ends]))
        return first + int(gaps.argmax()) if gaps.max() > tolerance else None

    rows, pending = [0], [len(times) - 1]
    while pending:
        if (split := farthest(rows[-1], pending[-1])) is not None:
            pending.append(split)
            continue
        if len(rows) > 1 and farthest(rows[-2], pending[-1]) is None:
            rows.pop()
        rows.append(pending.pop())
        if len(rows) > most + 1:
            return None
    return rows


def _line(times: Floats, values: Floats, first: int, last: int, tolerance: float) -> _Segment:
    """By least squares; the end rows of a long one may lie round the corner."""
    inset = int(last - first > 4)
    t, v = (each[first + inset : last + 1 - inset] for each in (times, values))
    middle, level = float(t.mean()), float(v.mean())
    slope = float((t - middle) @ (v - level) / ((t - middle) @ (t - middle)))
    is_held = abs(slope) * (times[last] - times[first]) <= tolerance
    return _Segment(first, last, middle, level, 0.0 if is_held else slope)


def _meeting(one: _Segment, other: _Segment) -> float:
    if one.slope == other.slope:
        return np.inf
    return one.middle + (other.at(one.middle) - one.level) / (one.slope - other.slope)


def _across(
    times: Floats, before: _Segment, gap: _Segment, after: _Segment
) -> list[tuple[float, float]]:
    """The corner or the jump that fell between two rows, if `gap` is that."""
    if gap.last - gap.first > 1:
        return []
    start, end = times[gap.first], times[gap.last]
    if abs(gap.slope) > _JUMP * max(abs(before.slope), abs(after.slope)):
        # An instrument records a row at the end of each step, and then takes the next.
        return [(start, before.at(start)), (start, after.at(start))]
    is_long = min(before.last - before.first, after.last - after.first) > 1
    meeting = _meeting(before, after)
    return [(meeting, before.at(meeting))] if is_long and start < meeting < end else []


def _corner(times: Floats, before: _Segment, after: _Segment) -> tuple[float, float]:
    time, row = _meeting(before, after), after.first
    earliest, latest = min(before.middle, times[row - 1]), max(after.middle, times[row + 1])
    nearest = times[np.abs(times - time).argmin()]
    if not (earliest + times[row]) / 2 < time < (latest + times[row]) / 2:
        time = times[row]
    elif abs(time - nearest) < _ON_A_ROW * (times[row + 1] - times[row]):
        time = nearest
    held = [each.level for each in (before, after) if not each.slope]
    return time, held[0] if held else (before.at(time) + after.at(time)) / 2
