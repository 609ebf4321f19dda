"""Extremes of a problem, from which the solver judges how stiff a step is."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.discrete.materials import Materials
from pnpcore.discrete.problem import Problem
from pnpcore.linear import vectors


@dataclass(frozen=True)
class Stiffness:
    length: float  # of the longest side
    finest: float  # width of a cell
    kappa: float  # the smallest in the electrolyte
    diffusivity: Floats  # the largest of each species
    valence: Floats

    @classmethod
    def of(cls, problem: Problem, materials: Materials) -> "Stiffness":
        kappa, diffusivity = materials.least_kappa, materials.most_diffusivity
        level = problem.electrostatics
        return cls(
            length=max(float(edges[-1] - edges[0]) for edges in problem.edges),
            finest=min(float(np.diff(edges).min()) for edges in problem.edges),
            kappa=kappa if np.isfinite(kappa) and level == "poisson" else 1e-300,
            diffusivity=np.where(diffusivity > 0, diffusivity, diffusivity.max() or 1.0),
            valence=problem.species.valence * (level != "supported"),
        )

    @cached_property
    def diffusion_rate(self) -> float:
        """Of the slowest species across the whole cell."""
        return float(self.diffusivity.min()) / self.length**2

    def coupling(self, concentration: Floats, inverse_dt: complex) -> float:
        """The step over the Debye time: a bound on the ions' part of Newton's matrix."""
        if not inverse_dt:
            return np.inf
        conductivity = self._conductivity @ vectors.extreme(np.maximum, concentration)
        return float(conductivity) / (self.kappa * abs(inverse_dt))

    def amplification(self, strength: float, inverse_dt: complex) -> float:
        """The error in the potential that a relative error of 1 in the concentrations causes.

        It is that of a uniform charge between grounded walls, `strength L^2 / 8`, over the
        permittivity plus what conduction adds to it in one step.
        """
        if not inverse_dt:
            return 1.0
        stiffness = self.kappa / self.length**2 + strength * self.diffusion_rate / abs(inverse_dt)
        return max(1.0, strength / (8 * stiffness))

    def debye_lengths(self, strength: float) -> float:
        """Across the cell. An error in the net charge of a closed cell is amplified this much."""
        return self.length * math.sqrt(strength / self.kappa)

    def ionic_strength(self, concentration: Floats) -> float:
        """The mean of `sum q^2 c` over the cells."""
        totals = vectors.total(concentration)
        return abs(float(self._squared @ totals)) / len(concentration[0])

    @cached_property
    def _squared(self) -> Floats:
        return self.valence**2

    @cached_property
    def _conductivity(self) -> Floats:
        return self._squared * self.diffusivity
