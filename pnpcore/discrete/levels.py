"""The concentrations that a case's data lead one to expect, against which errors are measured."""

from typing import NamedTuple

import numpy as np

from pnpcore.arrays import Floats, Mask
from pnpcore.discrete.problem import Problem


class Levels(NamedTuple):
    """Arrays are (species,)."""

    given: Floats  # the largest at the start or in a reservoir
    reacts: Mask
    # A species that is higher than this has piled up in a layer, and its peak is no measure of the
    # rest of it. One that reacts may become as abundant as any other that does.
    ceiling: Floats

    @classmethod
    def of(cls, problem: Problem) -> "Levels":
        species = problem.species
        held = species.wall_concentration.max(axis=1, initial=0)
        given, reacts = np.maximum(species.initial.max(axis=1), held), np.zeros(len(held), bool)
        for reaction in problem.chemistry.reactions:
            reacts |= reaction.stoichiometry != 0
        ceiling = np.where(reacts, given[reacts].max(initial=0), given)
        return cls(given, reacts, np.where(given > 0, ceiling, np.inf))
