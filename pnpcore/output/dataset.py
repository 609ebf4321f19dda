"""A result in memory."""

import numpy as np
import xarray as xr

from pnpcore.arrays import Numbers
from pnpcore.output.layout import Layout


def to_dataset(layout: Layout) -> xr.Dataset:
    entries = layout.entries
    arrays: dict[str, Numbers] = {
        name: np.empty(layout.shape(entry), entry.dtype) for name, entry in entries.items()
    }
    for name, index, values in layout.pieces():
        arrays[name][index] = values
    variables = {
        name: xr.Variable(entry.dims, arrays[name], entry.attrs, fastpath=True)
        for name, entry in entries.items()
    }
    return xr.Dataset(variables, attrs=layout.attrs)
