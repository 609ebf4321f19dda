"""Fields as VTK's rectilinear grids, with one value in each cell."""

import base64
import re
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from urllib.parse import quote
from xml.sax.saxutils import quoteattr

import numpy as np
import xarray as xr

from pnpcore.arrays import Floats
from pnpcore.errors import CaseError
from pnpcore.exporting.tables import AXES, spread, tables_of
from pnpcore.output.files import replacing

_XML = '<?xml version="1.0" encoding="UTF-8"?>\n'
_FRAME = re.compile(r"[0-9]{4,}\.vtr")


def frames_folder(collection: Path) -> Path:
    return collection.with_name(f"{collection.stem}_frames")


def write_collection(result: xr.Dataset, path: Path) -> None:
    """ParaView's list of one grid for each saved time. No file is replaced until all are whole."""
    folder = frames_folder(path)
    if folder.exists() and not folder.is_dir():
        raise CaseError(f"cannot write {path}: {folder} is in the way; choose another name")
    folder.mkdir(exist_ok=True)
    count = result.sizes.get("time", 1)
    frames = [folder / f"{index:04}.vtr" for index in range(count)]
    with replacing(path) as listing, ExitStack() as drafts:
        entries = []
        for index, frame in enumerate(frames):
            snapshot = result.isel(time=index, missing_dims="ignore")
            write_grid(snapshot, drafts.enter_context(replacing(frame)))
            name = quoteattr(f"{folder.name}/{frame.name}")
            entries.append(f'<DataSet timestep="{_time(snapshot)!r}" file={name}/>\n')
        body = f"<Collection>\n{''.join(entries)}</Collection>\n"
        listing.write_text(
            f'{_XML}<VTKFile type="Collection" version="0.1">\n{body}</VTKFile>\n', encoding="utf-8"
        )
    for stale in set(folder.iterdir()) - set(frames):  # of an earlier export with more times
        if _FRAME.fullmatch(stale.name):
            stale.unlink()


def write_grid(snapshot: xr.Dataset, path: Path) -> None:
    edges = _edges(snapshot)
    extent = " ".join(f"0 {len(each) - 1}" for each in edges)
    with path.open("w", encoding="utf-8") as file:
        file.write(
            f'{_XML}<VTKFile type="RectilinearGrid" version="1.0" byte_order="LittleEndian" '
            f'header_type="UInt64">\n<RectilinearGrid WholeExtent="{extent}">\n<FieldData>\n'
            f"{_array('TimeValue', np.array([_time(snapshot)]))}</FieldData>\n"
            f'<Piece Extent="{extent}">\n<CellData>\n'
        )
        file.writelines(_array(name, values) for name, values in _fields(snapshot))
        file.write("</CellData>\n<Coordinates>\n")
        file.writelines(_array(axis, each) for axis, each in zip(AXES, edges, strict=True))
        file.write("</Coordinates>\n</Piece>\n</RectilinearGrid>\n</VTKFile>\n")


def write_legacy_grid(snapshot: xr.Dataset, path: Path) -> None:
    edges, fields = _edges(snapshot), dict(_fields(snapshot))
    cells = len(fields["solid"])
    with path.open("wb") as file:

        def section(heading: str, values: Floats) -> None:
            file.write(f"{heading} double\n".encode() + values.astype(">f8").tobytes() + b"\n")

        file.write(b"# vtk DataFile Version 3.0\npnpcore\nBINARY\nDATASET RECTILINEAR_GRID\n")
        section("FIELD FieldData 1\nTimeValue 1 1", np.array([_time(snapshot)]))
        file.write(f"DIMENSIONS {' '.join(str(len(each)) for each in edges)}\n".encode())
        for axis, each in zip("XYZ", edges, strict=True):
            section(f"{axis}_COORDINATES {len(each)}", each)
        file.write(f"CELL_DATA {cells}\nFIELD FieldData {len(fields)}\n".encode())
        for name, values in fields.items():
            section(f"{quote(name, safe='[]+')} 1 {cells}", values)


def _time(snapshot: xr.Dataset) -> float:
    return float(snapshot["time"]) if "time" in snapshot.variables else 0.0


def _edges(snapshot: xr.Dataset) -> list[Floats]:
    """An axis that the result lacks, or was cut across, has one plane."""
    edges = []
    for axis in AXES:
        if axis in snapshot.dims:
            bounds = snapshot[f"{axis}_bounds"].to_numpy()
            edges.append(np.append(bounds[:, 0], bounds[-1, 1]))
        else:
            edges.append(np.array([float(snapshot[axis]) if axis in snapshot.variables else 0.0]))
    return edges


def _fields(snapshot: xr.Dataset) -> Iterator[tuple[str, Floats]]:
    """VTK has x running fastest."""
    axes = [axis for axis in reversed(AXES) if axis in snapshot.dims]
    sizes = {axis: snapshot.sizes[axis] for axis in axes}
    fields = snapshot.drop_vars(["time", *AXES], errors="ignore")
    for column in tables_of(fields)["profiles"].columns:
        yield column.header, spread(column.values, sizes)
    solid = snapshot["concentration"].isnull().all("species").transpose(*axes)
    yield "solid", np.ravel(solid.to_numpy()).astype(float)


def _array(name: str, values: Floats) -> str:
    content = values.astype("<f8").tobytes()
    encoded = base64.b64encode(len(content).to_bytes(8, "little") + content).decode()
    printable = "".join(letter if letter.isprintable() else " " for letter in name)
    return (
        f'<DataArray type="Float64" Name={quoteattr(printable)} NumberOfTuples="{values.size}" '
        f'format="binary">{encoded}</DataArray>\n'
    )
