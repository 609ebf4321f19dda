"""The compiled loops behind `CoupledAudit`. Flows and weights are by channel."""

import math

import numpy as np

from pnpcore.arrays import Floats, Indices, Mask
from pnpcore.linear.jit import kernel

ROUND_OFF = 1e-13  # of an amount, or of a one-way flow
_TINY = 1e-300


@kernel()
def ranked(
    in_cells: Mask,
    species_of: Indices,
    own: int,
    first_reaction: int,
    kept: Floats,
    flows: Floats,
    weights: Floats,
) -> Floats:
    """Puts what the cells have `kept` among the flows, and zero for a rate that is only rounding.

    Gives the weights to choose a basis by. A circuit's current is reported as it is found, and a
    species' own channels can take up an imbalance even if nothing flows in them.
    """
    ranks = np.empty(len(flows))
    for j in range(len(flows)):
        if in_cells[j]:
            flows[j] = kept[j]
        if j >= first_reaction and abs(flows[j]) < ROUND_OFF * weights[j]:
            flows[j] = 0
        if len(kept) <= j < own:
            weights[j] = np.inf
        ranks[j] = weights[j] if weights[j] > 0 else 0.0 if species_of[j] >= 0 else -1.0
    return ranks


@kernel()
def close(channels: Indices, coefficients: Floats, supply: Floats, flows: Floats) -> Floats:
    """Gives each of those channels the flow that balances its total. Returns what it had more."""
    excess = np.zeros(len(flows))
    for own in channels:
        excess[own], flows[own] = flows[own], 0
    for total in range(len(channels)):
        due = 0.0
        for j in range(len(flows)):
            due -= coefficients[total, j] * flows[j]  # which is 0 for the others of them
        flows[channels[total]] = due - supply[total]
        excess[channels[total]] -= due - supply[total]
    return excess


@kernel()
def defects(
    species_of: Indices, species: int, excess: Floats, weights: Floats
) -> tuple[Floats, float, int]:
    """The worst relative excess of each species; and the size of the worst of all, and where."""
    defect, worst, channel = np.zeros(species), 0.0, 0
    for j in range(len(excess)):
        relative, k = excess[j] / (weights[j] + _TINY), species_of[j]
        if abs(relative) > worst:
            worst, channel = abs(relative), j
        if k >= 0 and abs(relative) > abs(defect[k]):
            defect[k] = relative
    return defect, worst, channel


@kernel()
def take(label: Indices, capacity: Floats, crowded: bool, surplus: Floats, values: Floats) -> None:
    """From the concentrations in each compartment, unless that is half of all that can move."""
    held, first = np.zeros(len(surplus)), values.shape[1] - len(capacity)
    for is_taking in range(2):
        for i in range(len(capacity)):
            room = math.exp(-values[-1, first + i]) if crowded else 1.0
            for k in range(len(label)):
                movable, own = values[k, first + i] * room, label[k, i]
                if not is_taking:
                    held[own] += capacity[i] * movable
                elif abs(surplus[own]) < held[own] / 2:
                    values[k, first + i] -= movable * (surplus[own] / held[own])


@kernel()
def outflow_noise(
    volume: Floats,
    wall_cell: Indices,
    boundary: Indices,
    values: Floats,
    crossing_rate: Floats,
    of_crossing: float,
    of_stored: float,
    of_net: float,
    outflow: Floats,
) -> Floats:
    """Shares of what can cross the cell, of the amount beside each wall, and of the net flow."""
    noise, first = np.zeros(outflow.shape), values.shape[1] - len(volume)
    for k in range(len(outflow)):
        amount = 0.0
        for i in range(len(volume)):
            amount += volume[i] * values[k, first + i]
        for wall in range(len(wall_cell)):
            i = wall_cell[wall]
            noise[k, boundary[wall]] += of_stored * volume[i] * values[k, first + i]
        for j in range(outflow.shape[1]):
            more = of_crossing * amount * crossing_rate[k] + of_net * abs(outflow[k, j])
            noise[k, j] = noise[k, j] + more if outflow[k, j] != 0 else 0.0
    return noise
