"""Puts a measurement's frequencies, or its waveform and its end, into the case."""

import copy
from dataclasses import replace

import numpy as np
import xarray as xr

from pnpcore.arrays import Floats
from pnpcore.case.description.rules import section
from pnpcore.errors import CaseError
from pnpcore.fitting.experiment import Experiment, Response
from pnpcore.fitting.template import Template, Written, typed
from pnpcore.fitting.waveform import Waveform, straightened
from pnpcore.output import quantities
from pnpcore.output.units import show

_SPECTRUM = ("frequency", "impedance_real", "impedance_imag")
_UNITS = {  # of a Dataset that gives none
    "frequency": "Hz",
    "impedance_real": "ohm",
    "impedance_imag": "ohm",
    "time": "s",
    "potential": "V",
    "current": "A",
}
_MOST_SEGMENTS = 2000
_FEWEST_ROWS = 2
_FEWEST_STEPS = 50  # error control would pass over a signal that is far below kT/e
_CURES = {  # by whether the data are those of the whole electrode
    True: "give the case the electrode's 'area' (in planar 1D) or its 'depth' (in planar 2D)",
    False: "use a planar 1D case without 'area', or multiply the data out",
}

Columns = dict[str, tuple[Floats, str]]


def set_up(template: Template, data: xr.Dataset, name: str, boundary: str | None) -> Experiment:
    group, electrode = template.electrode(boundary)
    written = copy.deepcopy(template.written)
    written.pop("steady", None)
    try:
        columns = _columns(data, template.physical)
        if "frequency" in columns:
            experiment = _spectrum(name, columns, written, electrode)
        else:
            experiment = _series(name, columns, written, group, electrode, template)
    except CaseError as error:
        raise CaseError(f"{name}: {error}") from None
    _compare_units(name, columns, template, written)
    notes = [f"{name}: {note}" for note in experiment.warnings]
    if "time" in columns and "cycle" in data.coords and (first := int(data["cycle"].min())) > 1:
        notes.append(
            f"{name}: it begins with cycle {first}, but the model begins with the case's fresh "
            "solution; fit the cycles before it too"
        )
    return replace(experiment, warnings=(*data.attrs.get("warnings", "").splitlines(), *notes))


def _columns(data: xr.Dataset, physical: bool) -> Columns:
    names = _SPECTRUM if "frequency" in data else [n for n in _UNITS if n in data.variables]
    shapes = {data[name].shape if name in data else () for name in names}
    if len(names) < 2 or len(shapes) > 1 or len(shapes.pop()) != 1:
        raise CaseError(
            "is not a measurement, which has frequency, impedance_real and impedance_imag, or "
            "time, potential and current, along one dimension; `read_measurement` makes one"
        )
    columns = {}
    for name in names:
        values = np.asarray(data[name], dtype=float)
        if len(values) < _FEWEST_ROWS or not np.isfinite(values).all():
            raise CaseError(f"its {name} needs {_FEWEST_ROWS} rows or more, all of them finite")
        columns[name] = values, data[name].attrs.get("units", _UNITS[name]) if physical else "1"
    return columns


def _spectrum(name: str, columns: Columns, written: Written, electrode: str) -> Experiment:
    (frequency, hertz), (real, _), (imaginary, _) = (columns[each] for each in _SPECTRUM)
    if not ((modulus := np.hypot(real, imaginary)) > 0).all():
        raise CaseError("has an impedance of 0, which cannot be weighted; remove that row")
    written.pop("transient", None)
    frequencies = [typed(value, hertz) for value in dict.fromkeys(frequency.tolist())]
    written["impedance"] = {"boundary": electrode, "frequencies": frequencies}
    measured, weights = np.concatenate([real, imaginary]), np.tile(1 / modulus, 2)
    return Experiment(
        name, "impedance", written, electrode, columns, frequency, measured, weights, ()
    )


def _series(
    name: str, columns: Columns, written: Written, group: str, electrode: str, template: Template
) -> Experiment:
    keys = written[group][electrode]
    response: Response = "potential" if "current" in keys else "current"
    applied = "current" if "current" in keys else "potential"
    if "time" not in columns:
        raise CaseError("has no times; give its scan rate, as in --scan-rate 50mV/s")
    if response not in columns:
        raise CaseError(
            f"has no {response} to fit; the case sets the {applied} at {electrode}, "
            f"so if the instrument set the {response}, give the electrode a '{response}' instead"
        )
    (time, seconds), (measured, _) = columns["time"], columns[response]
    if (np.diff(time) < 0).any() or time[-1] == time[0]:
        raise CaseError("its times must rise; if it holds several runs, choose one with --cycle")
    is_new = np.diff(time, prepend=-np.inf) > 0
    waveform = None
    if applied in columns:
        waveform = straightened(time[is_new], columns[applied][0][is_new], _MOST_SEGMENTS)
        if waveform is None:
            raise CaseError(
                f"its {applied} takes more than {_MOST_SEGMENTS} straight segments; cut the file, "
                "or leave that column out with --columns, and the case's own waveform is used"
            )
    origin, notes = _origin(time[is_new], waveform, seconds)
    places = np.array([_tidy(value) for value in (time - origin).tolist()])
    corners: list[float] = []
    if waveform is not None:
        knots = [_tidy(value) for value in (waveform.times - origin).tolist()]
        keys[applied] = _formula(
            Waveform(np.array(knots), waveform.values), seconds, columns[applied][1]
        )
        corners = sorted({knot for knot in knots[1:-1] if 0 < knot < places[-1]})
    written.pop("impedance", None)
    written["transient"] = _until(places[-1], corners, seconds, template)
    # The row at the very start is left out: an ideal step makes its current infinite.
    counts = is_new & (places > 0)
    size = np.abs(measured[counts]).max() if response == "current" else np.ptp(measured[counts])
    if not size:
        raise CaseError(f"its {response} does not change, so there is nothing to fit")
    return Experiment(
        name, response, written, electrode, columns, places, measured, counts / size, notes
    )


def _origin(time: Floats, waveform: Waveform | None, units: str) -> tuple[float, tuple[str, ...]]:
    """When the run began on the file's clock, and a warning if that is a guess.

    A sweep begins with its first row. A step has been made some time before that.
    """
    first = float(time[0])
    if first <= 0 or (waveform is not None and not waveform.starts_held):
        return first, ()
    interval = float(time[1]) - first
    origin = 0.0 if first < time[-1] - first else first - interval
    if first <= 2 * interval:
        return 0.0, ()
    return origin, (
        f"its first row is at {show(first, units)}, and the run is taken to begin at "
        f"{show(origin, units, 8)}; if it began at another time, count the file's times from then",
    )


def _formula(waveform: Waveform, seconds: str, units: str) -> str | float:
    values = [typed(_tidy(value, 9), units) for value in waveform.values.tolist()]
    if len(set(values)) == 1:
        return values[0]
    knots = (f"{typed(t, seconds)}, {v}" for t, v in zip(waveform.times, values, strict=True))
    return f"interpolate(t, {', '.join(knots)})"


def _until(end: float, corners: list[float], seconds: str, template: Template) -> Written:
    """The case's own `transient` with another end. A charging current jumps at each corner."""
    given: Written = section(template.written, "transient") | {"end": typed(end, seconds)}
    if given.get("step", {}) == {}:
        given["step"] = {"max": typed(_tidy(end / _FEWEST_STEPS), seconds)}
    for key in ("save", "breaks"):
        if isinstance(given.get(key), list):
            given[key] = [each for each in given[key] if (template.constant(each) or 0) <= end]
    if isinstance(breaks := given.get("breaks", []), list):
        given["breaks"] = breaks + [typed(corner, seconds) for corner in corners]
    return {key: value for key, value in given.items() if value != []}


def _compare_units(name: str, columns: Columns, template: Template, written: Written) -> None:
    quantity = "impedance" if "frequency" in columns else "current"
    found = columns.get("impedance_real", columns.get("current", (None, None)))[1]
    try:
        case = template.load(written)
    except CaseError as error:
        if found and ".current: must be" in str(error):
            error.add_note(f"That current is the one in {name}; {_CURES[found == 'A']}")
        raise
    kinds = quantities.of(case)
    if found not in (None, own := kinds[quantity].units):
        cure = _CURES[found in ("A", "ohm")]
        raise CaseError(f"{name}: its {quantity} is in {found}, and the case's in {own}; {cure}")
    for column in columns.keys() & {"time", "potential", "frequency"}:
        if columns[column][1] != kinds[column].units:
            raise CaseError(f"{name}: give its {column} in {kinds[column].units}")


def _tidy(value: float, digits: int = 12) -> float:
    return float(f"{value:.{digits}g}")
