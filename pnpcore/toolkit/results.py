"""Reading and writing result files, and the types of their arrays."""

from pnpcore.arrays import Floats, Numbers
from pnpcore.output.files import replacing
from pnpcore.output.reading import open_result
from pnpcore.provenance import versions

__all__ = ["Floats", "Numbers", "open_result", "replacing", "versions"]
