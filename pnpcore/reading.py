"""Opening a result, of this version or an earlier one."""

import os
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING

from pnpcore.errors import CaseError

if TYPE_CHECKING:
    import xarray as xr

FORMAT = 1  # of results; it rises only if an older reader would misread a newer file

_SIGNATURES = (b"\x89HDF", b"CDF\x01", b"CDF\x02", b"CDF\x05")


def netcdf_name(path: Path) -> str:
    """Absolute, so that the NetCDF library cannot take it for an address or a drive."""
    name = path.absolute().as_posix()
    legible = name.encode(errors="backslashreplace").decode()
    if "\\" in legible:
        raise CaseError(f"{legible}: NetCDF needs a UTF-8 path without a backslash; choose another")
    return name


def is_netcdf(path: Path) -> bool:
    try:
        if not path.is_file():  # looking into a pipe would use it up
            return False
        with path.open("rb") as file:
            return file.read(4) in _SIGNATURES
    except OSError:
        return False


def open_result(path: str | os.PathLike[str]) -> "xr.Dataset":
    """Values are read on demand: close the Dataset, or use it in a `with` statement."""
    import xarray as xr

    try:
        with Path(path).open("rb"):
            pass
    except OSError as error:
        raise CaseError(f"cannot read {path}: {error.strerror}") from error
    if not is_netcdf(Path(path)):
        raise CaseError(f"{path} is not a pnpcore result; `pnpcore run` makes one from a case")
    name = netcdf_name(Path(path))
    try:
        result = xr.open_dataset(name, engine="netcdf4", decode_times=False, decode_timedelta=False)
    except (OSError, RuntimeError, ValueError) as error:
        raise CaseError(f"{path} is damaged or cut short; copy or compute it again") from error
    if fault := _fault(result):
        result.close()
        raise CaseError(f"{path} {fault}")
    return result


def _fault(result: "xr.Dataset") -> str:
    found = result.attrs.get("pnpcore_format")
    if not isinstance(found, Integral):
        return "is NetCDF but not a pnpcore result: it has no attribute pnpcore_format"
    if int(found) > FORMAT:
        writer = result.attrs.get("pnpcore_version", "of unknown version")
        return (
            f"has format {found}, written by pnpcore {writer}, and this version reads up to "
            f"format {FORMAT}; upgrade pnpcore"
        )
    needed = {"concentration", "potential", "cell_volume", "species", "x", "x_bounds"}
    if lost := sorted(needed - set(result.variables) | {"case"} - set(result.attrs)):
        return f"is not a whole result: it lacks {', '.join(lost)}"
    return ""
