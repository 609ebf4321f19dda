"""First guesses that pile up no ions.

From these Newton's method builds the double layers up from below. From the unscreened potential it
would have to climb down an exponential, one kT at a time.
"""

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.model import Model
from pnpcore.linear.network import Network

_WIDEST_GAP = 300.0  # kT: no built-in potential is sought beyond this
_BISECTIONS = 20  # find it to a thousandth of kT
_TRACE = 1e-6  # of the ions' conductance: carries the potential into solids and closed pockets
_ROUGH = 1e-6  # relative accuracy that is enough for a guess


def flat_potential(model: Model, drive: Drive) -> Floats:
    """Level with the main reservoir, or zero in a closed cell."""
    wall = _main_reservoir(model)
    return np.where(model.problem.metal, 0.0, 0.0 if wall is None else drive.wall_potential[wall])


def neutral_potential(model: Model, drive: Drive) -> Floats:
    """The built-in potential, plus the rest of the voltage as it falls in a uniform conductor."""
    problem, built_in = model.problem, _built_in_potential(model, drive.fixed_charge)
    leak = problem.species.wall_weights.max(axis=0)[np.newaxis]
    applied = drive.wall_potential - built_in[problem.walls.cell]
    if not leak.any():
        return built_in
    if np.ptp(applied[leak[0] > 0]) == 0:
        return np.where(problem.metal, 0.0, built_in + applied[leak.argmax()])
    ionic, field = problem.species.weights.max(axis=0), problem.field_weights
    weights = (ionic + field * (_TRACE * ionic.max() / (field.max() or 1)))[np.newaxis]
    conductor = Network(model.lattice, weights, weights, np.zeros_like(built_in), leak)
    supply = np.zeros((1, len(built_in)))
    model.lattice.add_from_walls(supply, leak * applied)
    ohmic: Floats = model.solvers.invert(conductor).solve(supply, _ROUGH)[0]
    return built_in + ohmic


def resting_drive(model: Model, drive: Drive) -> Drive:
    """Data that hardly disturb the initial state, from which a continuation can set out.

    The fixed charge is that which the initial ions neutralise, so doping stays as it is, and the
    electrodes differ by their built-in potentials alone.
    """
    problem = model.problem
    fixed_charge = -model.poisson.ionic_charge(problem.species.initial)
    potential = flat_potential(model, drive) + _built_in_potential(model, fixed_charge)
    at_walls = np.where(problem.walls.weight > 0, potential[problem.walls.cell], 0.0)
    source = None if drive.source is None else np.zeros_like(drive.source)
    return Drive(at_walls, np.zeros_like(at_walls), fixed_charge, source)


def _main_reservoir(model: Model) -> int | None:
    """The wall face that holds the most species."""
    held = np.count_nonzero(model.problem.species.wall_weights, axis=0)
    return int(held.argmax()) if held.any() else None


def _built_in_potential(model: Model, fixed_charge: Floats) -> Floats:
    """Donnan's: where ions from the main reservoir neutralise the fixed charge, if they can."""
    problem, species, wall = model.problem, model.problem.species, _main_reservoir(model)
    if wall is None or not fixed_charge.any() or not species.valence.any():
        return np.zeros_like(fixed_charge)
    beside = species.initial[:, problem.walls.cell[wall]]
    bath = np.where(species.wall_weights[:, wall] > 0, species.wall_concentration[:, wall], beside)
    density, of_cell = np.unique(fixed_charge / problem.volume, return_inverse=True)
    reach = _WIDEST_GAP / np.abs(species.valence).max()
    potential = np.zeros_like(density)
    for halving in range(1, _BISECTIONS + 1):
        ions = (species.valence * bath) @ np.exp(-model.transport.valence * potential)
        potential += np.sign(ions + density) * reach / 2**halving
    found = (np.abs(potential) < 0.99 * reach) & (density != 0)
    return np.where(found[of_cell] & problem.fluid, potential[of_cell], 0.0)
