"""The points of a sweep, each with a file name that depends on its values alone."""

import hashlib
import json
import math
import re
from collections.abc import Mapping, Sequence
from itertools import product

from pnpcore.case.report import Fault

MOST_POINTS = 100_000

Sweep = Mapping[str, Sequence[str]]  # each parameter's values, as `--set` would be given them
Point = dict[str, str]


def points(sweep: Sweep) -> list[Point]:
    return [dict(zip(sweep, values, strict=True)) for values in product(*sweep.values())]


def require_few_enough(sweep: Sweep) -> None:
    count = math.prod(map(len, sweep.values()))
    if count > MOST_POINTS:
        raise Fault(f"has {count:,} points, over the limit of {MOST_POINTS:,}; use fewer values")


def point_name(point: Point) -> str:
    """Readable and safe anywhere. The digest tells apart what the rest does not, as mV and MV."""
    if not point:
        return "result"
    values = sorted(point.items())
    readable = re.sub("[µμ]", "u", "_".join(f"{name}-{value}" for name, value in values))
    digest = hashlib.sha256(json.dumps(values).encode()).hexdigest()[:10]
    return f"{re.sub(r'[^A-Za-z0-9_.-]', '', readable).lstrip('.-')[:80]}_{digest}"


def described(point: Point) -> str:
    return ", ".join(f"{name} = {value}" for name, value in point.items())


def spread(count: int, most: int) -> list[int]:
    """At most so many of `count` indices, evenly from the first to the last."""
    return sorted({round(k * (count - 1) / (most - 1)) for k in range(most)})
