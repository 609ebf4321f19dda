"""The values and points of a sweep, as `pnpcore sweep` has them."""

from pnpcore.sweeps.checking import bad_values
from pnpcore.sweeps.points import point_name, points, require_few_enough
from pnpcore.sweeps.values import spaced, spelled

__all__ = ["bad_values", "point_name", "points", "require_few_enough", "spaced", "spelled"]
