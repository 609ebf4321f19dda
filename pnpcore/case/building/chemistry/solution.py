"""The electrolyte's sizes, energies and chemical equilibrium, in the case's units."""

import math
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache

import numpy as np

from pnpcore.arrays import Floats, Mask
from pnpcore.case.building.chemistry.constants import mass_action
from pnpcore.case.building.grids.features import Features
from pnpcore.case.building.sampling import Sampler
from pnpcore.case.building.scales import thermal_voltage
from pnpcore.case.description.kinds import AVOGADRO, is_zero
from pnpcore.case.description.schema import ReactionSection, Spec
from pnpcore.case.report import Fault, Key, Report, shorten
from pnpcore.case.text.units import FARADAY, VACUUM_PERMITTIVITY
from pnpcore.discrete.equilibrium import Equilibria, equilibrated
from pnpcore.discrete.problem import Sizes
from pnpcore.errors import ConvergenceError
from pnpcore.geometry.grid import Points

_LATTICE_POINTS = 10**5  # searched for the largest permittivity, if its formula is too intricate


class Solution:
    """Arrays are (species, point), and 0 where the points are not `used`."""

    def __init__(self, sampler: Sampler, report: Report) -> None:
        self._sampler, self._report, self.spec = sampler, report, sampler.spec
        ions = self.spec.species.values()
        volume = np.array([ion.volume for ion in ions])
        solvent = self.spec.solvent_volume or float(volume.max())
        self.sizes = Sizes(volume, solvent) if volume.any() else None
        self.has_energies = any(
            not is_zero(ion.energy) or (ion.born_radius and ion.valence) for ion in ions
        )
        bulk = self.spec.reactions.values()
        self.instant = [reaction for reaction in bulk if reaction.is_instant]
        slow = [
            r for r in bulk if not (r.is_instant or r.rate) and self.spec.equation(r).reversible
        ]
        self._at_the_start = self.instant + slow * self.spec.equilibrate

    def initial(self, points: Points, used: Mask | None, key: Key | None) -> Sequence[Floats]:
        """One array for each species, which broadcasts against the points.

        An overpacked solution is a fault of `key`, if one is given.
        """
        ions = self.spec.species.values()
        typed = [self._sampler.values(ion.initial, points, used, self._report) for ion in ions]
        if not (self.has_room(typed, key) and self._at_the_start):
            return typed
        shape = np.broadcast_shapes(*(p.shape for p in points))
        start = np.array([flat(values, points) for values in typed])
        found = list(self.equilibrated(start, self._at_the_start, points, used).reshape(-1, *shape))
        self.has_room(found, key)
        return found

    def has_room(self, concentrations: Sequence[Floats], key: Key | None) -> bool:
        if not self.sizes:
            return True
        shares = [v * c for v, c in zip(self.sizes.volume, concentrations, strict=True)]
        packing = np.max(sum(shares), initial=0)
        if packing >= 1 and key:
            most = list(self.spec.species)[int(np.argmax([share.max() for share in shares]))]
            self._report.add(
                key,
                f"{'the start ' * (key == ('species',))}is overpacked: the species fill "
                f"{packing:.4g} times the space, and {shorten(most)} the most; lower the "
                "concentrations or each 'volume', so that the packing is below 1",
            )
        return bool(packing < 1)

    def equilibrated(
        self, start: Floats, reactions: list[ReactionSection], points: Points, used: Mask | None
    ) -> Floats:
        if not (reactions and start.size):
            return start
        energy = self.energies(points, used) if self.has_energies else None
        try:
            return equilibrated(start, self.equilibria(reactions, points, used), energy, self.sizes)
        except ConvergenceError as error:
            self._report.add(("reactions",), f"{error}; check each 'K' and its unit")
            return start

    def equilibria(
        self, reactions: list[ReactionSection], points: Points, used: Mask | None
    ) -> Equilibria:
        equations = [self.spec.equation(reaction) for reaction in reactions]
        constants = (mass_action(r, self._sampler, points, used, self._report) for r in reactions)
        with np.errstate(all="ignore"):
            logs = [flat(np.log(forward) - np.log(back), points) for forward, back in constants]
        return Equilibria(
            np.array([self.spec.by_species(equation.reactants) for equation in equations]),
            np.array([self.spec.by_species(equation.products) for equation in equations]),
            np.array(logs),
        )

    def energies(self, points: Points, used: Mask | None) -> Floats:
        """In kT."""
        spec, rows = self.spec, []
        thermal = FARADAY * thermal_voltage(spec) if spec.physical else 1.0
        for ion in spec.species.values():
            energy = np.zeros(())
            if ion.energy:
                energy = self._sampler.values(ion.energy, points, used, self._report) / thermal
            if ion.born_radius:
                strength = ion.valence**2 * _bjerrum_length(spec) / (2 * ion.born_radius)
                energy = energy + strength * self._excess_inverse_permittivity(points, used)
            rows.append(flat(energy, points))
        return np.array(rows)

    def _excess_inverse_permittivity(self, points: Points, used: Mask | None) -> Floats:
        formula = self.spec.kappa or self.spec.permittivity
        assert formula
        values = self._sampler.values(formula, points, used, self._report)
        largest = _largest_permittivity(self._sampler)
        return np.asarray(1 / np.where(values > 0, values, largest) - 1 / largest)


def flat(values: Floats, points: Points) -> Floats:
    return np.broadcast_to(values, np.broadcast_shapes(*(p.shape for p in points))).ravel()


def _bjerrum_length(spec: Spec) -> float:
    """At a permittivity of 1. A dimensionless case's particle is its unit of amount."""
    if not spec.physical:
        return 1 / (4 * math.pi)
    return FARADAY / AVOGADRO / (4 * math.pi * VACUUM_PERMITTIVITY * thermal_voltage(spec))


@lru_cache(maxsize=1)
def _largest_permittivity(sampler: Sampler) -> float:
    """Of the electrolyte, on points that the case alone decides, so that all grids agree."""
    spec, features = sampler.spec, Features(sampler)
    count = round(_LATTICE_POINTS ** (1 / len(spec.axes)))
    grid = sampler.grid([np.linspace(*ends, count) for ends in features.ends])
    with suppress(Fault):
        grid = features.probe
    wet = np.ones(grid.shape, dtype=bool)
    for solid in spec.solids.values():
        wet &= ~sampler.region(solid.where, grid.points)
    formula = spec.kappa or spec.permittivity
    assert formula
    return float(sampler.values(formula, grid.points, wet).max()) or 1.0
