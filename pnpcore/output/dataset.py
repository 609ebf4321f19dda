"""A result in memory."""

from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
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
    with suppress(AttributeError, TypeError):  # an xarray whose internals differ
        return _unmerged(variables, layout.attrs)
    return xr.Dataset(variables, attrs=layout.attrs)


def _unmerged(variables: dict[str, xr.Variable], attrs: dict[str, object]) -> xr.Dataset:
    """The same in a fifth of the time: a layout's variables need no aligning or merging."""
    indexes = {
        name: xr.indexes.PandasIndex(
            pd.Index(variable.data, variable.dtype, name=name), name, variable.dtype, fastpath=True
        )
        for name, variable in variables.items()
        if variable.dims == (name,)
    }
    whole: dict[Any, Any] = dict(variables)
    for name, index in indexes.items():
        whole |= index.create_variables({name: variables[name]})
    return xr.Dataset._construct_direct(whole, {*indexes}, attrs=dict(attrs), indexes={**indexes})
