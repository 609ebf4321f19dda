"""Finds the values that a case cannot take, before anything is solved."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from pnpcore.case.description.document import Source, read_case
from pnpcore.case.report import shorten
from pnpcore.errors import CaseError
from pnpcore.sweeps.points import Sweep, spread

_MOST_CHECKED = 500  # values of one parameter; a fault between those fails its own points


class BadValue(NamedTuple):
    name: str
    place: int  # among the parameter's values
    message: str


def bad_values(source: Source, sweep: Sweep, fixed: Mapping[str, str]) -> Iterator[BadValue]:
    """The first for each parameter. Raises `CaseError` if the fault is the case's own.

    A value that fails only beside certain others is left to fail at those points.
    """
    corners = [{name: values[end] for name, values in sweep.items()} for end in (0, -1)]
    own = _complaint(source, fixed)
    if own and all(_complaint(source, {**fixed, **corner}) for corner in corners):
        raise CaseError(own)
    for name, values in sweep.items():
        for place in spread(len(values), _MOST_CHECKED):
            trials = ({**fixed, **others, name: values[place]} for others in ({}, *corners))
            alone = _complaint(source, next(trials))
            if alone and all(_complaint(source, trial) for trial in trials):
                reason = alone.splitlines()[0]
                yield BadValue(name, place, f"'{shorten(values[place])}' does not suit {reason}")
                break


def _complaint(source: Source, parameters: Mapping[str, str]) -> str:
    try:
        read_case(source, parameters)
    except CaseError as error:
        return str(error)
    return ""
