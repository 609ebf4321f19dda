"""What a case is, and what it will cost, short of solving it."""

from pnpcore.analyses.cost import run_cost
from pnpcore.case import Case, outline_case
from pnpcore.case.description.document import read_case

__all__ = ["Case", "outline_case", "read_case", "run_cost"]
