"""A cell of bench size on default settings: its work, and what its first wall ends with."""

import signal
from typing import Any

import xarray as xr

from pnpcore.toolkit.cases import Case
from workflow.solve.survey import Measures, survey

_STALLED_SECONDS = 120  # dozens of times what a run takes, so that a stall is a failed row


def _at_the_wall(result: xr.Dataset) -> xr.Dataset:
    return result.isel(step_time=-1, species=0).sel(boundary="x_min")


_MEASURES: Measures = {
    "cells": lambda result: result.sizes["x"],
    "all_seconds": lambda result: result.solve_seconds + result.accuracy_seconds,
    "estimated_error": lambda result: result.estimated_error,
    "warnings": lambda result: len(result.warnings.splitlines()),
    "outflow": lambda result: _at_the_wall(result).instantaneous_outflow,
    "charge": lambda result: _at_the_wall(result).boundary_charge,
    "current": lambda result: _at_the_wall(result).instantaneous_current,
}


def measure(case: Case) -> dict[str, Any]:
    signal.signal(signal.SIGALRM, _give_up)
    signal.alarm(_STALLED_SECONDS)
    try:
        return survey(case, _MEASURES)
    finally:
        signal.alarm(0)


def _give_up(*_: object) -> None:
    raise TimeoutError(f"stalled: not finished after {_STALLED_SECONDS} s")
