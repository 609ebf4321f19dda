"""A fit's result: an ordinary one for the first measurement, with the data and the values added."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from pnpcore.arrays import Floats
from pnpcore.fitting.diagnosis import diagnose, root_mean_square
from pnpcore.fitting.experiment import Experiment
from pnpcore.fitting.search import Optimum
from pnpcore.fitting.uncertainty import uncertainty
from pnpcore.fitting.unknowns import Unknown

_LONG_NAMES = {
    "impedance_real": "real part of the impedance",
    "impedance_imag": "imaginary part of the impedance",
}


def fit_result(
    experiments: Sequence[Experiment], unknowns: Sequence[Unknown], optimum: Optimum
) -> xr.Dataset:
    found, result = uncertainty(experiments, optimum), optimum.checked[0].result
    places = list(zip(unknowns, optimum.at.tolist(), strict=True))
    names = np.array([each.name for each in unknowns], object)
    values, slopes = np.array([(each.value(x), each.slope(x)) for each, x in places]).T
    units = np.array([each.units for each in unknowns], object)
    square = ("parameter", "other_parameter")
    added = {
        "parameter": _entry("parameter", names, "1", "name of the fitted parameter"),
        "other_parameter": _entry("other_parameter", names, "1", "name of the fitted parameter"),
        "fitted_value": _entry("parameter", values, "SI", "best value"),
        "fitted_error": _entry("parameter", slopes * found.errors, "SI", "standard deviation"),
        "fitted_units": _entry("parameter", units, "1", "units of the value and its error"),
        "correlation": _entry(square, found.correlation, "1", "correlation of the errors"),
        **_points(experiments, [each.model for each in optimum.checked]),
    }
    warnings = [note for each in experiments for note in each.warnings]
    for each in optimum.checked:
        warnings += each.result.attrs["warnings"].splitlines()
    warnings += diagnose(experiments, unknowns, optimum, found)
    reported = [e.residuals(c.model) for e, c in zip(experiments, optimum.checked, strict=True)]
    return result.assign(added).assign_attrs(
        warnings="\n".join(dict.fromkeys(warnings)),
        residual=root_mean_square(np.concatenate(reported)),
        error_widening=found.widening,
        fitted_boundary=experiments[0].boundary,
        data_files="\n".join(each.name for each in experiments),
        fit_solves=np.int32(optimum.solves),
        failed_trials=np.int32(len(optimum.failures)),
    )


def _points(experiments: Sequence[Experiment], models: list[Floats]) -> dict[str, xr.Variable]:
    """The files one after another, with NaN where one lacks a column."""
    sizes = [len(each.places) for each in experiments]
    number = np.repeat(np.arange(1, len(sizes) + 1, dtype=np.int32), sizes)
    points = {"data_file": _entry("point", number, "1", "line of the attribute data_files")}

    def put(name: str, rows: slice, values: Floats, units: str, long_name: str) -> None:
        blank = _entry("point", np.full(len(number), np.nan), units, long_name)
        points.setdefault(name, blank)[rows] = values

    for experiment, model, end, size in zip(
        experiments, models, np.cumsum(sizes), sizes, strict=True
    ):
        rows, response = slice(end - size, end), experiment.response
        for name, (values, units) in experiment.columns.items():
            put(f"measured_{name}", rows, values, units, f"measured {_LONG_NAMES.get(name, name)}")
        fitted = list(_LONG_NAMES) if response == "impedance" else [response]
        misfit = np.where(experiment.weights, experiment.measured - model, np.nan)
        parts = (np.split(each, len(fitted)) for each in (model, misfit * experiment.weights))
        for name, values, residuals in zip(fitted, *parts, strict=True):
            units, words = experiment.columns[name][1], _LONG_NAMES.get(name, name)
            put(f"model_{name}", rows, values, units, f"modelled {words}")
            long_name = f"measured less modelled {words}, over {experiment.yardstick}"
            put(f"residual_{name}", rows, residuals, "1", long_name)
    return points


def _entry(dims: str | tuple[str, ...], values: object, units: str, long_name: str) -> xr.Variable:
    return xr.Variable(dims, values, {"units": units, "long_name": long_name})
