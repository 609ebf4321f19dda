"""A cell as the numerics see it: dimensionless volumes, face weights and data.

Cells are numbered in C order. `weights[axis, i]` belongs to the face between cell `i` and its
next neighbour along `axis`, and is zero where there is no such neighbour or nothing passes.
Geometry, materials and solids are all in the volumes and weights.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from pnpcore.arrays import Floats, Indices, Mask, Numbers

Electrostatics = Literal["poisson", "electroneutral", "supported"]

# From the time and the (species, place) concentrations: the rate in each place, and its
# (species, place) derivatives.
RateLaw = Callable[[float, Floats], tuple[Floats, Floats]]


@dataclass(frozen=True)
class Signal:
    """An array that may depend on time. Callers never write to what `at` returns."""

    at: Callable[[float], Floats]
    varies: bool

    @classmethod
    def constant(cls, values: Floats) -> "Signal":
        return cls(lambda _: values, varies=False)


@dataclass(frozen=True)
class Walls:
    """The faces on electrodes, reservoirs and other active walls, one entry each.

    Faces that are uncharged and block ions may be left out. An electrode is any wall with a set
    potential or a set current. The faces of one boundary are consecutive.
    """

    cell: Indices  # the cell that the face bounds
    axis: Indices
    side: Indices  # -1 for the cell's lower face along the axis, +1 for its upper
    boundary: Indices  # into Problem.boundaries
    half_cell: Floats  # kappa * area / distance from the cell's centre; positive
    weight: Floats  # half_cell in series with any Stern layer; 0 off the electrodes
    potential: Signal  # the set one, if any, less `zero_charge`; 0 under a set current
    charge: Signal  # surface charge times area; 0 on electrodes
    stern: Floats  # capacitance times area; 0 where there is no such layer
    zero_charge: Floats  # the potential of zero charge


@dataclass(frozen=True)
class BoundaryFaces:
    """For means over the boundaries: the faces of `Walls` in order, then those it leaves out."""

    cell: Indices
    boundary: Indices
    area: Floats  # of the true surface, where that is curved


@dataclass(frozen=True)
class Species:
    """All species at once, along the first axis of each array."""

    names: tuple[str, ...]
    valence: Floats  # (species,)
    initial: Floats  # (species, cell); 0 in solids
    weights: Floats  # (species, axis, cell): diffusivity * area / distance between centres
    wall_weights: Floats  # (species, wall): the same over half a cell; 0 where the wall blocks
    wall_concentration: Floats  # (species, wall); 0 where the wall blocks
    source: Signal | None  # (species, cell): amount per unit time in the cell; 0 in solids
    wall_diffusion: Floats  # (species, wall): `wall_weights` on every wetted wall, blocking or not
    wall_source: Signal | None = None  # (species, wall): a set inflow, times area
    sizes: "Sizes | None" = None
    energies: "Energies | None" = None
    # (species, axis, cell): the part of a face's resistance that lies in its lower cell; 1/2 where
    # nothing passes. Needed with `energies`, and with fixed charge in an electroneutral cell.
    lower_share: Floats | None = None


@dataclass(frozen=True)
class Sizes:
    volume: Floats  # (species,): its product with the concentrations is the packing
    solvent_volume: float


@dataclass(frozen=True)
class Energies:
    """The energy u of each species apart from its charge's, Born's included; 0 in solids."""

    cells: Floats  # (species, cell)
    walls: Floats  # (species, wall)


@dataclass(frozen=True)
class Reaction:
    """In all cells, or on the faces of one boundary; arrays run over those places.

    An electron transfer is always written as a reduction.
    """

    name: str  # as in the result
    reactants: Floats  # (species,): stoichiometric coefficients, which are also the orders
    products: Floats
    forward: Floats  # rate constant times volume or area; 0 in solids and on dry faces
    backward: Floats
    instant: bool = False  # always at equilibrium, so only the ratio of the two matters
    law: RateLaw | None = None  # in place of mass action; it includes the volume or area
    boundary: int | None = None  # None in the bulk
    electrons: float = 0.0
    alpha: float = 0.5
    formal_potential: Floats | float = 0.0  # less the potential of zero charge

    @property
    def stoichiometry(self) -> Floats:
        return self.products - self.reactants


@dataclass(frozen=True)
class Chemistry:
    reactions: tuple[Reaction, ...] = ()
    # (species,): the term `sum c mu0` of the free energy, for the species that react. With it,
    # `stoichiometry @ (mu0 + 1) = -ln K` for every reversible reaction, where that can be had.
    standard_potential: Floats | None = None
    dissipative: bool = True  # all reactions are reversible, and agree with those potentials

    @property
    def electron_transfers(self) -> list[Reaction]:
        return [reaction for reaction in self.reactions if reaction.electrons]


@dataclass(frozen=True)
class Circuit:
    """An electrode whose own potential is unknown: behind a resistor, or under a set current."""

    boundary: int
    resistance: float = 0.0
    current: Signal | None = None  # (1,): into the cell
    current_unit: tuple[float, str] = (1.0, "")  # how messages show one: factor and symbol


@dataclass(frozen=True)
class PhaseElement:
    """A Stern layer whose admittance is `stern * omega0 * (i omega / omega0)^exponent`."""

    boundary: int
    exponent: float
    omega0: float


@dataclass(frozen=True)
class Flow:
    """Volumes per unit time. In 2D and 3D those of each cell add up to zero, to round-off."""

    faces: Signal  # (axis, cell): to the next neighbour; 0 where there is none, or a solid
    walls: Signal  # (wall,): outwards; 0 but on reservoirs and outlets
    outlet: Mask  # (wall,)


@dataclass(frozen=True)
class Problem:
    edges: tuple[Floats, ...]  # of the cells, along each axis
    volume: Floats  # (cell,), solids included
    fluid: Mask  # (cell,): ions may be here
    metal: Mask  # (cell,): inside an electrode; every weight of such a cell is 0
    field_weights: Floats  # (axis, cell): kappa * area / distance between centres
    fixed_charge: Signal  # (cell,): charge in the cell, with its share of any on a dielectric
    metal_potential: Signal  # the set one, or `zero_charge`, for each metal cell in order
    boundaries: tuple[str, ...]
    walls: Walls
    species: Species
    boundary_faces: BoundaryFaces
    # Below `poisson`, the field's weights only mark the electrodes, and any kappa will do.
    electrostatics: Electrostatics = "poisson"
    chemistry: Chemistry = Chemistry()
    circuits: tuple[Circuit, ...] = ()
    phase_elements: tuple[PhaseElement, ...] = ()
    flow: Flow | None = None

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(edges) - 1 for edges in self.edges)

    def by_boundary(self, walls: Floats) -> Floats:
        """Sums values on the wall faces, along the last axis."""
        if walls.ndim == 1 and len(walls):
            sums: Numbers = np.bincount(self.walls.boundary, walls, len(self.boundaries))
            return sums
        count, rows = len(self.boundaries), math.prod(walls.shape[:-1])
        places = self.walls.boundary + count * np.arange(rows)[:, np.newaxis]
        totals = np.bincount(places.ravel(), walls.ravel(), rows * count)
        return totals.astype(float, copy=False).reshape(*walls.shape[:-1], count)
