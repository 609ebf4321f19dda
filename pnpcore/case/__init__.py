"""Reading a case: its text, keys, formulas and units, down to the discrete problem."""

from pnpcore.case.loading import Case, load_case, outline_case, start_from_path
from pnpcore.case.scales import Scales

__all__ = ["Case", "Scales", "load_case", "outline_case", "start_from_path"]
