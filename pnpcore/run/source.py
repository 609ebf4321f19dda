"""`pnpcore.load_case`."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from pnpcore import case
from pnpcore.case.text import parse_yaml
from pnpcore.reading import is_netcdf, open_result


def load_case(
    source: str | PathLike[str] | Mapping[str, Any], parameters: Mapping[str, Any] | None = None
) -> case.Case:
    """Reads a case from a case file, from a mapping, or from the result that it gave.

    `parameters` replace the case's own, as in `{"bias": "50 mV"}`. Raises `CaseError`, which
    lists every fault found.
    """
    if isinstance(source, str | PathLike) and is_netcdf(Path(source)):
        with open_result(source) as result:
            source = parse_yaml(str(result.attrs["case"]))
    return case.load_case(source, parameters)
