"""The kinds of value that the configuration holds."""

import math
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator

from pnpcore.toolkit.documents import Fault, shorten, suggest
from pnpcore.toolkit.sweeps import require_few_enough, spaced, spelled
from workflow.paths import in_project

_RANGE_KEYS = ("from", "to", "points", "log")

T = TypeVar("T")


def _number(given: object) -> float:
    """Text is taken too, since `--config` hands over nothing else."""
    try:
        number = float(str(given))
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise Fault(f"must be a finite number, as in 0.5 or 1e-3, not '{shorten(str(given))}'")
    return number


def _as_typed(given: object) -> str:
    """What `--set` would be given, with one spelling for 1000, 1e3 and 1000.0."""
    if isinstance(given, str) and given.strip():
        return given.strip()
    if isinstance(given, bool):
        return str(given).lower()
    if isinstance(given, int | float):
        return spelled(_number(given))
    raise Fault("must be a number, a quantity such as 50 mV, a formula or a word")


def _found(file: str) -> str:
    """In the working folder, or else in the project's."""
    for path in (file, in_project(file)):
        if Path(path).is_file():
            return path
    raise Fault(f"there is no file '{file}'; give its path from {Path.cwd()}")


def _distinct(values: list[Any]) -> list[Any]:
    seen = set()
    for index, value in enumerate(values):
        if value in seen:
            raise Fault("is listed twice; remove one", (index,))
        seen.add(value)
    return values


def _listed(given: object) -> object:
    """Writes out a range, `{from, to, points, log}`."""
    if not isinstance(given, dict):
        return given
    for key in given.keys() - _RANGE_KEYS:
        raise Fault(f"unknown key; {suggest(key, _RANGE_KEYS)}", (key,))
    for key in _RANGE_KEYS[:-1]:
        if key not in given:
            raise Fault("is missing; a range is {from: 0 V, to: 1 V, points: 11}", (key,))
    count, log = _number(given["points"]), str(given.get("log", False)).lower()
    if not count.is_integer():
        raise Fault(f"must be a whole number, not {count:g}", ("points",))
    if log not in ("true", "false"):
        raise Fault("must be true or false", ("log",))
    return spaced(_as_typed(given["from"]), _as_typed(given["to"]), int(count), log == "true")


def _within_the_limit(sweep: dict[str, list[str]]) -> dict[str, list[str]]:
    require_few_enough(sweep)
    return sweep


Positive = Annotated[float, Field(gt=0), BeforeValidator(_number)]
NonNegative = Annotated[float, Field(ge=0), BeforeValidator(_number)]
InputFile = Annotated[str, AfterValidator(_found)]
Whole = Annotated[int, BeforeValidator(_number)]
Count = Annotated[int, Field(ge=1), BeforeValidator(_number)]
Several = Annotated[int, Field(ge=2), BeforeValidator(_number)]
Distinct = Annotated[list[T], Field(min_length=1), AfterValidator(_distinct)]
Refinement = Annotated[
    list[Several], Field(min_length=2), AfterValidator(_distinct), AfterValidator(sorted)
]
AsTyped = Annotated[str, PlainValidator(_as_typed)]
Values = Annotated[Distinct[AsTyped], BeforeValidator(_listed)]
Sweep = Annotated[dict[str, Values], AfterValidator(_within_the_limit)]
