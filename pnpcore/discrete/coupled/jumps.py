"""The links of an electroneutral cell along which the potential does not rise evenly.

It jumps where the fixed charge does, which is Donnan's jump. And it is logarithmic at a wall that
passes only some ions and is depleted of them. A rise that is a step halfway gives the exact flow of
a symmetric salt there, and so a true limiting current, where an even rise would give none.
"""

from typing import NamedTuple

import numpy as np

from pnpcore.arrays import Floats, Indices
from pnpcore.discrete.coupled.nodes import Nodes

_DONNAN_STEP = 0.25  # of the larger fixed charge: a change between cells that is no smooth slope


class Jumps(NamedTuple):
    link: Indices
    weights: Floats  # (species, link)
    lower_share: Floats
    energy_step: Floats


def jumps(nodes: Nodes) -> Jumps | None:
    problem, species = nodes.problem, nodes.problem.species
    if problem.electrostatics != "electroneutral":
        return None
    density = nodes.on_nodes(problem.fixed_charge.at(0.0) / problem.volume)
    below, above = density[nodes.below], density[nodes.above]
    chosen = np.abs(above - below) > _DONNAN_STEP * np.maximum(np.abs(below), np.abs(above))
    selective = (species.wall_weights == 0)[species.valence != 0].any(axis=0)
    chosen[nodes.walls] = selective & (density[nodes.walls] == 0)
    if not len(link := np.flatnonzero(chosen)):
        return None
    weights = nodes.on_links(species.wall_diffusion, species.weights)[:, link]
    share, step = np.full(weights.shape, 0.5), np.zeros(weights.shape)
    if species.lower_share is not None:
        halves = np.full(species.wall_diffusion.shape, 0.5)
        share = nodes.on_links(halves, species.lower_share)[:, link]
    if species.energies is not None:
        energy = np.hstack([species.energies.walls, species.energies.cells])
        step = energy[:, nodes.above[link]] - energy[:, nodes.below[link]]
    return Jumps(link, weights, share, step)
