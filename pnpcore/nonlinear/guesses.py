"""First guesses that pile up no ions.

From these Newton's method builds the double layers up from below. From the unscreened potential it
would have to climb down an exponential, one kT at a time.
"""

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.model import Model
from pnpcore.linear.network import Network


def flat_potential(model: Model, drive: Drive) -> Floats:
    """Level with the reservoir that holds the most species, or zero in a closed cell."""
    held = np.count_nonzero(model.problem.species.wall_weights, axis=0)
    level = drive.wall_potential[held.argmax()] if held.any() else 0.0
    return np.where(model.problem.metal, 0.0, level)


def ohmic_potential(model: Model, drive: Drive) -> Floats:
    """The potential in a uniform conductor between the reservoirs."""
    problem, flat = model.problem, flat_potential(model, drive)
    leak = problem.species.wall_weights.max(axis=0)[np.newaxis]
    if not leak.any() or np.ptp(drive.wall_potential[leak[0] > 0]) == 0:
        return flat
    ionic, field = problem.species.weights.max(axis=0), problem.field_weights
    # A trace of the field's weights carries the potential into solids and closed pockets.
    weights = (ionic + field * (1e-6 * ionic.max() / (field.max() or 1)))[np.newaxis]
    conductor = Network(model.lattice, weights, weights, np.zeros_like(flat), leak)
    supply = np.zeros((1, len(flat)))
    model.lattice.add_from_walls(supply, leak * drive.wall_potential)
    potential: Floats = model.solvers.invert(conductor).solve(supply, 1e-6)[0]
    return potential
