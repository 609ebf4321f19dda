"""What a case is, and what it will cost, short of solving it."""

from pnpcore.analyses.cost import expected_seconds, peak_bytes
from pnpcore.case import Case, outline_case
from pnpcore.case.description.document import read_case

__all__ = ["Case", "expected_seconds", "outline_case", "peak_bytes", "read_case"]
