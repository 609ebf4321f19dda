"""The extremes of a case's data: what is known of its electrolyte before any solve."""

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.case.building.grids.electrolyte import Electrolyte
from pnpcore.case.building.regions import Regions, Surface
from pnpcore.case.building.scales import Scales, length_scale, thermal_voltage
from pnpcore.case.building.timing import telling_times
from pnpcore.case.description.kinds import (
    CAPACITANCE,
    PERMITTIVITY,
    POTENTIAL,
    SURFACE_CHARGE,
    Formula,
    Kind,
)
from pnpcore.case.description.schema import Spec
from pnpcore.case.text.units import FARADAY, VACUUM_PERMITTIVITY
from pnpcore.geometry.faces import Faces
from pnpcore.geometry.grid import Points

_MOST_VALUES = 2 * 10**6


class Survey:
    """Lengths are in the length scale, potentials in kT/e, and concentrations as in the case.

    Faulty values are left to the assembly, which looks at the points and times that count.
    """

    def __init__(self, regions: Regions) -> None:
        self.regions, self.spec, grid = regions, regions.spec, regions.grid
        self._sampler = sampler = regions.sampler
        self._units = _units(self.spec)
        kappa = regions.permittivity() / self._units.get(PERMITTIVITY, 1.0)
        self.kappa = np.broadcast_to(kappa, grid.shape)
        self.valence = np.array([ion.valence for ion in self.spec.species.values()])
        volume = grid.volumes() * regions.fluid
        amounts = np.array([(c * volume).sum() for c in regions.initial])
        self.ionic_charge = float(amounts @ abs(self.valence))  # of both signs together
        self.net_charge = float(amounts @ self.valence)
        if self.spec.fixed_charge:
            self.net_charge += (sampler.values(self.spec.fixed_charge, grid.points) * volume).sum()
        self.fixed_charge = self.extremes(self.spec.fixed_charge, grid.points)
        self.potentials = {
            wall.key: self.less_zero_charge(wall.spec.potential, wall)
            for wall in regions.walls
            if wall.spec.potential
        }
        self.span = float(np.ptp(list(self.potentials.values()) or [(0.0, 0.0)]))

        surfaces = {surface.key: surface for surface in regions.walls + regions.dielectrics}
        self.surfaces = [surface for surface in surfaces.values() if len(self.wet(surface))]
        self.held = {surface.key: self._reservoir(surface) for surface in self.surfaces}
        self.inert = not self.spec.reactions and not any(
            wall.spec.reacts or wall.spec.current for wall in regions.walls
        )
        self.closed = self.inert and all(np.isnan(held).all() for held in self.held.values())
        self.concentration = np.nanmax([amounts / (volume.sum() or 1), *self.held.values()], axis=0)
        least = self.kappa.min(where=regions.fluid, initial=np.inf)
        self.bulk = Electrolyte.of(least, self.valence, self.concentration)

    def wet(self, surface: Surface) -> Faces:
        return surface.faces[self.regions.wetted(surface.faces)]

    def less_zero_charge(self, potential: Formula, wall: Surface) -> tuple[float, float]:
        """The range of an electrode's potential, counted from that of zero charge."""
        low, high = self.extremes(potential, wall.faces.points)
        least, most = self.extremes(wall.spec.zero_charge_potential, wall.faces.points)
        return low - most, high - least

    def charge_passed(self, wall: Surface) -> float:
        """At most, under a set current, and as a density on the wall."""
        spec, current = self.spec, wall.spec.current
        if not (current and spec.transient):
            return 0.0
        times = telling_times(spec, current, self._sampler.keys[current])
        charge = abs(self._sampler.values(current, (), time=times)).max() * spec.transient.end
        # With unit concentration and diffusivity, the scale of charge is that of this survey.
        return float(charge / Scales.of(spec, 1.0, 1.0).charge / wall.area.sum())

    def fixed_charge_beside(self, surface: Surface) -> tuple[float, float]:
        return self.extremes(self.spec.fixed_charge, self.wet(surface).centres)

    def electrolyte_beside(self, surface: Surface) -> Electrolyte:
        faces = self.wet(surface)
        cells = np.unravel_index(faces.cell, self.kappa.shape)
        beside = [np.broadcast_to(c, self.kappa.shape)[cells].max() for c in self.regions.initial]
        local, kappa = np.maximum(self.concentration, beside), self.kappa[cells].min()
        electrolyte = Electrolyte.of(kappa, self.valence, local)
        return electrolyte.neutralising(*self.fixed_charge_beside(surface))

    def at_start(self, formula: Formula | None, points: Points) -> Floats:
        if formula is None:
            return np.zeros(1)
        return np.asarray(
            self._sampler.values(formula, points) / self._units.get(formula.kind, 1.0)
        )

    def extremes(
        self, formula: Formula | None, points: Points, origin: Formula | None = None
    ) -> tuple[float, float]:
        """The least and the greatest value during the run. `origin` is what it derives from."""
        if formula is None or not points[0].size:
            return 0.0, 0.0
        values = self._sampler.values(formula, points)
        if self.spec.transient and "t" in formula.tree.names:
            origin = origin or formula
            times = telling_times(self.spec, origin, self._sampler.keys[origin])
            times = times[:: 1 + values.size * len(times) // _MOST_VALUES]
            column = times.reshape(-1, *[1] * points[0].ndim)
            values = self._sampler.values(formula, points, time=column)
        unit = self._units.get(formula.kind, 1.0)
        return float(values.min() / unit), float(values.max() / unit)

    def _reservoir(self, surface: Surface) -> Floats:
        """The highest concentration of each species; NaN for those that are blocked."""
        return np.asarray(self.regions.held(surface).max(axis=1))


def _units(spec: Spec) -> dict[Kind, float]:
    if not spec.physical:
        return {}
    length, thermal = length_scale(spec), thermal_voltage(spec)
    return {
        POTENTIAL: thermal,
        SURFACE_CHARGE: FARADAY * length,
        CAPACITANCE: FARADAY * length / thermal,
        PERMITTIVITY: FARADAY * length**2 / (thermal * VACUUM_PERMITTIVITY),
    }
