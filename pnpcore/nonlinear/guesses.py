"""First guesses that pile up no ions.

From these Newton's method builds the double layers up from below. From the unscreened potential it
would have to climb down an exponential, one kT at a time.
"""

from dataclasses import replace

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.discrete.drive import SUPPLIES, Drive
from pnpcore.discrete.model import Model
from pnpcore.discrete.problem import Problem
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
    leak = problem.species.wall_weights.max(axis=0)
    return built_in + ohmic_potential(
        model, leak, drive.wall_potential - built_in[problem.walls.cell]
    )


def ohmic_potential(model: Model, leak: Floats, applied: Floats) -> Floats:
    """In a uniform conductor whose walls have the conductances `leak` to the `applied` values."""
    problem, no_storage = model.problem, np.zeros(model.lattice.size)
    if not leak.any():
        return no_storage
    if np.ptp(applied[leak > 0]) == 0:
        return np.where(problem.metal, 0.0, applied[leak.argmax()])
    ionic, field = problem.species.weights.max(axis=0), problem.field_weights
    weights = (ionic + field * (_TRACE * ionic.max() / (field.max() or 1)))[np.newaxis]
    conductor = Network(model.lattice, weights, weights, no_storage, leak[np.newaxis])
    supply = np.zeros((1, len(no_storage)))
    model.lattice.add_from_walls(supply, (leak * applied)[np.newaxis])
    ohmic: Floats = model.solvers.invert(conductor).solve(supply, _ROUGH)[0]
    return ohmic


def neutral_concentrations(model: Model, drive: Drive) -> Floats:
    """The initial ones, but in Donnan's equilibrium with the main reservoir in fixed charge."""
    problem, species, wall = model.problem, model.problem.species, _main_reservoir(model)
    built_in = _built_in_potential(model, drive.fixed_charge)
    if wall is None or not built_in.any():
        return species.initial
    donnan = _bath(problem, wall)[:, np.newaxis] * np.exp(-model.transport.valence * built_in)
    return np.where((built_in != 0) & species.weights.any(axis=1), donnan, species.initial)


def resting_drive(model: Model, drive: Drive, fixed_charge: Floats | None = None) -> Drive:
    """Data that hardly disturb the initial state, from which a continuation can set out.

    Unless it is given, the fixed charge is that which the initial ions neutralise, so doping stays
    as it is. The electrodes differ by their built-in potentials alone.
    """
    problem = model.problem
    if fixed_charge is None:
        fixed_charge = -model.poisson.ionic_charge(problem.species.initial)
    potential = flat_potential(model, drive) + _built_in_potential(model, fixed_charge)
    at_walls = np.where(problem.walls.weight > 0, potential[problem.walls.cell], 0.0)
    supplies = {name: 0 * v for name in SUPPLIES if (v := getattr(drive, name)) is not None}
    return replace(
        drive,
        wall_potential=at_walls,
        wall_charge=np.zeros_like(at_walls),
        fixed_charge=fixed_charge,
        **supplies,
    )


def _bath(problem: Problem, wall: int) -> Floats:
    species = problem.species
    beside = species.initial[:, problem.walls.cell[wall]]
    return np.where(species.wall_weights[:, wall] > 0, species.wall_concentration[:, wall], beside)


def _main_reservoir(model: Model) -> int | None:
    """The wall face that holds the most species, by preference at a set potential."""
    problem = model.problem
    by_current = np.isin(
        problem.walls.boundary, [c.boundary for c in problem.circuits if c.current]
    )
    held = np.count_nonzero(problem.species.wall_weights, axis=0) * np.where(by_current, 1e-3, 1)
    return int(held.argmax()) if held.any() else None


def _built_in_potential(model: Model, fixed_charge: Floats) -> Floats:
    """Donnan's: where ions from the main reservoir neutralise the fixed charge, if they can."""
    problem, species, wall = model.problem, model.problem.species, _main_reservoir(model)
    if wall is None or not fixed_charge.any() or not species.valence.any():
        return np.zeros_like(fixed_charge)
    bath = _bath(problem, wall)
    density, of_cell = np.unique(fixed_charge / problem.volume, return_inverse=True)
    reach = _WIDEST_GAP / np.abs(species.valence).max()
    potential = np.zeros_like(density)
    for halving in range(1, _BISECTIONS + 1):
        ions = (species.valence * bath) @ np.exp(-model.transport.valence * potential)
        potential += np.sign(ions + density) * reach / 2**halving
    found = (np.abs(potential) < 0.99 * reach) & (density != 0)
    return np.where(found[of_cell] & problem.fluid, potential[of_cell], 0.0)
