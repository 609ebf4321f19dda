"""A row for each finished point of a sweep. One file is open at a time, and no field is read."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from pnpcore.case.description.document import Source, read_case
from pnpcore.output.units import percent
from pnpcore.plotting.spectrum import capacitance
from pnpcore.reading import open_result
from pnpcore.sweeps.points import Point, described

_MOST_LISTED = 10


class _Entry(NamedTuple):
    name: str
    units: str
    value: float
    error: float | None  # NaN if unchecked, and None for what is given rather than computed


def heading(name: str, unit: str) -> str:
    return name if unit in ("", "1") else f"{name} [{unit}]"


def name_and_unit(text: str) -> tuple[str, str]:
    parts = re.fullmatch(r"(.*) \[([^\[\]]*)\]", text)
    return (parts[1], parts[2]) if parts else (text, "1")


def error_of(column: str) -> str:
    return f"error of {column}"


def warned(summary: pd.DataFrame) -> "pd.Series[bool]":
    return summary["warnings"].notna() & (summary["warnings"] != "")


def summarise(
    source: Source, finished: Mapping[Path, Point], fixed: Mapping[str, str]
) -> pd.DataFrame:
    if not finished:
        return pd.DataFrame(columns=["file"])
    outcomes = pd.DataFrame({"file": path.name} | outcome(path) for path in finished)
    cases = [read_case(source, {**fixed, **point}).parameters for point in finished.values()]
    swept = {}
    for name in next(iter(finished.values())):
        unit = max((case[name].unit for case in cases), key=len)  # a bare zero has none
        column = heading(name, unit)
        swept["parameter " * (column in outcomes) + column] = [case[name].value for case in cases]
    return pd.concat([pd.DataFrame(swept), outcomes], axis=1)


def outcome(path: Path) -> dict[str, Any]:
    with open_result(path) as result:
        entries = _at_boundaries(result.isel(step_time=-1, missing_dims="ignore"))
        entries += _of_spectrum(result) if "frequency" in result.dims else []
        columns = {heading(entry.name, entry.units): entry for entry in entries}
        return {
            **{column: entry.value for column, entry in columns.items()},
            **{error_of(c): entry.error for c, entry in columns.items() if entry.error is not None},
            "estimated_error": float(result.attrs.get("estimated_error", np.nan)),
            "warnings": " | ".join(result.attrs.get("warnings", "").splitlines()),
        }


def findings(name: str, summary: pd.DataFrame, points: Sequence[Point]) -> list[str]:
    """Lines for the terminal. `points` are the rows' values, as they were typed."""
    largest = summary.estimated_error.max()
    errors = "unchecked" if pd.isna(largest) else f"estimated error up to {percent(largest)}"
    lines = [f"{name}: {len(summary)} point{'s' * (len(summary) != 1)}, {errors}"]
    flagged = summary.warnings[warned(summary)]
    for row, warnings in flagged.head(_MOST_LISTED).items():
        place = ", ".join(filter(None, [name, described(points[int(str(row))])]))
        lines += [f"warning: {place}: {text}" for text in warnings.split(" | ")]
    if len(flagged) > _MOST_LISTED:
        lines.append(f"warning: {name}: {len(flagged) - _MOST_LISTED} more points warned")
    return lines


def _at_boundaries(final: xr.Dataset) -> list[_Entry]:
    """An unchecked result has no errors, and an older one no current at the instant."""

    def each(word: str, name: str, wanted: Sequence[object]) -> list[_Entry]:
        totals = final.get(f"instantaneous_{name}", final[name])
        errors = final.get(f"{name}_error", np.nan * totals)
        rows = zip(final["boundary"].values, totals.values, errors.values, wanted, strict=True)
        return [_Entry(f"{word} {at}", totals.units, v, e) for at, v, e, keep in rows if keep]

    everywhere = [True] * final.sizes["boundary"]
    entries = each("charge", "boundary_charge", everywhere) + each("current", "current", everywhere)
    if "boundary_control" in final:
        controls = final["boundary_control"].to_numpy().tolist()
        entries += each("potential", "boundary_potential", controls)
    return entries


def _of_spectrum(result: xr.Dataset) -> list[_Entry]:
    """At the lowest frequency, and then at the highest if there is another."""
    frequencies, entries = result["frequency"].to_numpy(), list[_Entry]()
    for index in dict.fromkeys([frequencies.argmin(), frequencies.argmax()]):
        at = result.isel(frequency=index)
        end, suffix = ("highest", " at highest frequency") if entries else ("lowest", "")
        if not entries:
            farads = result["boundary_charge"].units.replace("C", "F")
            entries.append(_Entry("capacitance", farads, *capacitance(at)))
        entries.append(_Entry(f"{end} frequency", at["frequency"].units, frequencies[index], None))
        error = float(at.get("impedance_error", np.nan))
        for part, values in (("Re", at["impedance_real"]), ("Im", at["impedance_imag"])):
            entries.append(_Entry(f"{part} Z{suffix}", values.units, float(values), error))
    return entries
