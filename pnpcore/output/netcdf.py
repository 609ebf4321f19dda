"""A result as a NetCDF file, written piece by piece."""

import errno
import math
import os
from pathlib import Path

import netCDF4
import numpy as np

from pnpcore.output.files import replacing
from pnpcore.output.layout import Layout
from pnpcore.reading import netcdf_name

_HEADER_BYTES = 1 << 16


def write_netcdf(layout: Layout, path: Path) -> None:
    with replacing(path) as draft:
        _try_the_space(draft, _size(layout))
        try:
            _write(layout, draft)
        except RuntimeError as error:
            raise OSError(errno.EIO, f"{error}, as happens when the disk is full") from error


def _write(layout: Layout, path: Path) -> None:
    with netCDF4.Dataset(netcdf_name(path), "w") as file:
        file.set_fill_off()
        file.setncatts(layout.attrs)
        for dim, size in layout.sizes.items():
            file.createDimension(dim, size)
        for name, entry in layout.entries.items():
            variable = file.createVariable(
                name,
                str if entry.dtype is object else np.dtype(entry.dtype),
                entry.dims,
                fill_value=np.nan if name == "concentration" else None,
            )
            variable.setncatts(entry.attrs)
        for name, index, values in layout.pieces():
            if values.size:
                file[name][index] = values


def _size(layout: Layout) -> int:
    numbers = sum(math.prod(layout.shape(entry)) for entry in layout.entries.values())
    return 8 * numbers + len(str(layout.attrs)) + _HEADER_BYTES


def _try_the_space(path: Path, size: int) -> None:
    """HDF5 hides the cause of a failed write, so let the system name a full disk or quota first."""
    if hasattr(os, "posix_fallocate"):
        with path.open("wb") as file:
            try:
                os.posix_fallocate(file.fileno(), 0, size)
            except OSError as error:
                if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
                    raise
