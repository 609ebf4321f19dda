"""First guesses for all unknowns, where there is no earlier step to go by."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.discrete.coupled.system import System
from pnpcore.discrete.coupled.terms import Stage
from pnpcore.discrete.drive import Drive
from pnpcore.discrete.equilibrium import Equilibria, equilibrated
from pnpcore.discrete.poisson import wall_charge
from pnpcore.discrete.problem import Problem
from pnpcore.discrete.state import CoupledState
from pnpcore.errors import ConvergenceError
from pnpcore.nonlinear.guesses import (
    flat_potential,
    neutral_concentrations,
    neutral_potential,
    ohmic_potential,
)

_ROUGH = 1e-8


def steady_guess(system: System, drive: Drive) -> CoupledState:
    """No double layer has formed yet, and a circuit's electrode is level with its reactions."""
    model, problem = system.model, system.model.problem
    has_field = system.field.level != "supported"
    concentration = neutral_concentrations(model, drive) if has_field else problem.species.initial
    concentration = _reacted(problem, _out_of_barriers(problem, concentration))
    potential = neutral_potential(model, drive) if has_field else 0 * drive.fixed_charge
    state = system.state_of(concentration, potential)
    if has_field:
        # A reservoir's wall is at its own potential, whatever the drop across the half cell.
        held = model.problem.species.wall_weights.any(axis=0) & (model.problem.walls.weight > 0)
        state.walls[system.nodes.potential, held] = drive.wall_potential[held]
    _level_with_reactions(system, state)
    return _gauged(system, state)


def sudden_guess(system: System, stage: Stage, is_first: bool) -> CoupledState:
    """Just after the data have jumped: every layer still has its charge, and no ion has moved."""
    model, nodes, drive, before = system.model, system.nodes, stage.drive, stage.before
    problem, walls, level = model.problem, model.problem.walls, system.field.level
    state, beside = before.like(before.values.copy()), before.walls[nodes.potential]
    jump, layered = drive.wall_potential - stage.drive_before.wall_potential, walls.stern > 0
    if is_first:
        beside = flat_potential(model, drive)[walls.cell] * (level != "supported")
        _level_with_reactions(system, state)
    for index, circuit in enumerate(problem.circuits):
        faces = nodes.on_boundary(circuit.boundary)
        if level == "poisson" or layered[faces].any():  # its charge holds its potential
            moved = beside[faces].mean() if is_first else 0.0
            state.shift[index] = before.shift[index] + moved - jump[faces].mean()
    jump = jump + (state.shift - before.shift) @ system.circuit_walls

    if level == "poisson":
        fixed = drive.fixed_charge - stage.drive_before.fixed_charge
        fixed = fixed if stage.unexplained is None else fixed + stage.unexplained
        change = Drive(jump, drive.wall_charge - stage.drive_before.wall_charge, fixed)
        cells = model.poisson.solve(model.poisson.imposed_charge(change), _ROUGH)
        state.nodes[nodes.potential] += nodes.on_nodes(cells)
        charge = wall_charge(walls, cells, jump, change.wall_charge)
        state.walls[nodes.potential] += charge / walls.half_cell
    elif level == "electroneutral":
        species, no_jump = problem.species, replace(drive, wall_potential=0 * jump)
        leak = np.where(layered, species.wall_diffusion, species.wall_weights).max(axis=0)
        cells = ohmic_potential(model, leak, jump)
        cells = cells + neutral_potential(model, no_jump) if is_first else cells
        state.nodes[nodes.potential] += nodes.on_nodes(cells)
        state.walls[nodes.potential, layered] = (before.walls[nodes.potential] + jump)[layered]
    return _gauged(system, state)


def _out_of_barriers(problem: Problem, concentration: Floats) -> Floats:
    """No species that can move is higher anywhere than Boltzmann's factor for its energy allows."""
    if problem.species.energies is None:
        return concentration
    energy = np.where(problem.fluid, problem.species.energies.cells, np.inf)
    factor = np.exp(energy.min(axis=1, keepdims=True) - energy)
    most = concentration.max(axis=1, keepdims=True) * factor
    return np.where(
        problem.species.weights.any(axis=1), np.minimum(concentration, most), concentration
    )


def _reacted(problem: Problem, concentration: Floats) -> Floats:
    """At equilibrium, if a reversible reaction lacks a species: it then shows no way back."""
    both_ways = [
        r
        for r in problem.chemistry.reactions
        if r.boundary is None and not r.law and r.forward.any() and r.backward.any()
    ]
    lacking = (concentration[:, problem.fluid] == 0).any(axis=1)
    if not any((r.reactants + r.products) @ lacking for r in both_ways):
        return concentration
    with np.errstate(all="ignore"):
        sides = ((r.reactants, r.products, np.log(r.forward / r.backward)) for r in both_ways)
        equilibria = Equilibria(*map(np.array, zip(*sides, strict=True)))
    species = problem.species
    with suppress(ConvergenceError):  # it is only a guess
        energy = species.energies.cells if species.energies else None
        return equilibrated(concentration, equilibria, energy)
    return concentration


def _level_with_reactions(system: System, state: CoupledState) -> None:
    """Sets the potential of each electrode that is under a set current."""
    nodes = system.nodes
    for index, circuit in enumerate(nodes.problem.circuits):
        transfers = nodes.problem.chemistry.electron_transfers
        formal = [np.mean(r.formal_potential) for r in transfers if r.boundary == circuit.boundary]
        if circuit.current is not None:
            beside = state.walls[nodes.potential, nodes.on_boundary(circuit.boundary)]
            state.shift[index] = np.mean(formal or 0.0) + beside.mean()


def _gauged(system: System, state: CoupledState) -> CoupledState:
    system.gauge(state.nodes[system.nodes.potential], state.shift)
    return state
