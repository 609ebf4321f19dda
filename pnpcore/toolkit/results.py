"""Reading and writing result files, and the types of their arrays."""

from pnpcore.arrays import Floats, Numbers
from pnpcore.output.files import replacing
from pnpcore.output.units import percent
from pnpcore.provenance import versions
from pnpcore.reading import open_result

__all__ = ["Floats", "Numbers", "open_result", "percent", "replacing", "versions"]
