"""A conservative, positive and energy-dissipating Poisson-Nernst-Planck solver."""

from importlib import import_module
from typing import TYPE_CHECKING

from pnpcore.errors import CaseError, ConvergenceError

__all__ = [
    "CaseError",
    "ConvergenceError",
    "__version__",
    "fit",
    "load_case",
    "read_measurement",
    "solve",
]

if TYPE_CHECKING:
    from pnpcore.fitting.task import fit
    from pnpcore.measurements.dataset import read_measurement
    from pnpcore.provenance import __version__
    from pnpcore.run.in_memory import solve
    from pnpcore.run.source import load_case
else:
    # Imported on first use, so that `pnpcore --help` does not wait for NumPy.
    _HOMES = {
        "__version__": "provenance",
        "fit": "fitting.task",
        "load_case": "run.source",
        "read_measurement": "measurements.dataset",
        "solve": "run.in_memory",
    }

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'pnpcore' has no attribute {name!r}")
        return getattr(import_module(f"pnpcore.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
