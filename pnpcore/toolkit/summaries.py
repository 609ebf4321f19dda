"""The tables of a sweep and of a fit."""

from pnpcore.exporting.tables import tables_of
from pnpcore.sweeps.summary import findings, summarise

__all__ = ["findings", "summarise", "tables_of"]
