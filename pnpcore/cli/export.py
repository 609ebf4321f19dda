"""`pnpcore export`."""

import logging
from argparse import Namespace
from pathlib import Path

import xarray as xr

from pnpcore.errors import CaseError
from pnpcore.exporting import SPREADSHEETS, SUFFIXES, vtk
from pnpcore.exporting.spreadsheets import fits_a_sheet, write_csv, write_workbook
from pnpcore.exporting.tables import Table, tables_of
from pnpcore.measurements.choices import Choices
from pnpcore.measurements.dataset import read
from pnpcore.output.files import claiming, refuse_to_overwrite, replacing
from pnpcore.output.units import show
from pnpcore.reading import is_netcdf, open_result

_log = logging.getLogger(__name__)

_OTHER_NAMES = {"fields": "profiles", "series": "totals"}  # as `plot` says, and in a steady state
_UNASKED_CELLS = 1_000_000  # a sheet of this size takes some seconds to write


def execute(arguments: Namespace) -> None:
    source, output, choices = arguments.input, arguments.output, Choices.among(vars(arguments))
    suffix = output.suffix.lower()
    if suffix not in SUFFIXES:
        raise CaseError(f"cannot write {output}: end the name with one of {', '.join(SUFFIXES)}")
    refuse_to_overwrite(output, source)
    if is_netcdf(source):
        if given := [name for name, value in vars(choices).items() if value is not None]:
            option = given[0].replace("_", "-")
            raise CaseError(f"--{option} is for measured files, and {source} is a result")
        with open_result(source) as result, claiming(output) as target:
            written = _export_result(result, arguments, target, suffix)
    else:
        data = read(source, choices)
        if arguments.kind not in (None, data.kind) or arguments.at or suffix not in SPREADSHEETS:
            raise CaseError(
                f"{source} is a measured {data.kind}, with no fields or other tables; "
                "write it to .csv or .xlsx, without --kind and --at"
            )
        with claiming(output) as target:
            tables = {data.kind: tables_of(data)["point"]}
            written = _write_tables(tables, _warn(data), target, suffix)
    print(f"Wrote {output}: {written}")


def _warn(data: xr.Dataset) -> list[str]:
    """A table carries no attributes, so this is the last chance to see them."""
    notes = str(data.attrs.get("warnings", "")).splitlines()
    if "partial" in data.attrs:
        notes.insert(0, "this is what a failed solve left, and ends early")
    for note in notes:
        _log.warning(note)
    return notes


def _export_result(result: xr.Dataset, arguments: Namespace, target: Path, suffix: str) -> str:
    kind, tables = arguments.kind, tables_of(result)
    if kind is not None and kind not in tables:
        kind = _OTHER_NAMES.get(kind)
        if kind not in tables:
            raise CaseError(f"--kind {arguments.kind}: this result has {', '.join(tables)} only")
    if arguments.at or suffix not in SPREADSHEETS:
        if kind not in (None, "profiles"):
            raise CaseError(f"--at and VTK files are for profiles, not the {kind}")
        if result.sizes.get("time") == 0:
            raise CaseError("this result ends before its first saved time; export its series")
        kind = "profiles"
    if arguments.at:
        from pnpcore.plotting.selection import select  # slow to import

        result = select(result, arguments.at)
        tables = tables_of(result)
    notes = _warn(result)
    if suffix not in SPREADSHEETS:
        return _write_fields(result, target, suffix)
    first = kind or next(iter(tables))
    chosen = {first: tables.pop(first)}
    if suffix == ".xlsx" and kind is None:
        chosen |= {k: t for k, t in tables.items() if t.length * len(t.columns) <= _UNASKED_CELLS}
    written = _write_tables(chosen, notes, target, suffix)
    rest = [name for name in tables if name not in chosen]
    return written + (f"; --kind also gives {', '.join(rest)}" if rest and not kind else "")


def _write_tables(tables: dict[str, Table], notes: list[str], target: Path, suffix: str) -> str:
    with replacing(target) as draft:
        if suffix != ".xlsx":
            (table,) = tables.values()
            write_csv(table, draft, "\t" if suffix == ".tsv" else ",")
        elif all(map(fits_a_sheet, tables.values())):
            write_workbook(tables, notes, draft)
        else:
            raise CaseError("the table is too large for a sheet; write .csv, or cut it with --at")
    return ", ".join(
        f"{kind} ({table.length:,} row{'s' * (table.length != 1)})"
        for kind, table in tables.items()
    )


def _write_fields(result: xr.Dataset, target: Path, suffix: str) -> str:
    times = result.sizes.get("time", 1)
    if suffix == ".pvd":
        vtk.write_collection(result, target)
        return f"fields at {times} time{'s' * (times > 1)}, in {vtk.frames_folder(target)}"
    snapshot = result.isel(time=-1, missing_dims="ignore")
    with replacing(target) as draft:
        (vtk.write_grid if suffix == ".vtr" else vtk.write_legacy_grid)(snapshot, draft)
    if "time" not in snapshot.variables:
        return "fields"
    more = f", the last of {times} times; a .pvd file takes all, and --at time=... another"
    return f"fields at {show(float(snapshot['time']), snapshot['time'].units)}" + more * (times > 1)
