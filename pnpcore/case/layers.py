"""Estimates, before any solve, how thin the double layer on each surface will be."""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.case.electrolyte import Electrolyte
from pnpcore.case.layout import Layout, Surface, held_species
from pnpcore.case.quantities import Formula
from pnpcore.case.report import Fault, Report
from pnpcore.case.sampling import Sampler
from pnpcore.case.timing import moments
from pnpcore.geometry.faces import Faces
from pnpcore.geometry.grid import Points

_IRREGULAR = np.append(np.arange(32) * 0.618034 % 1, 1)  # in step with no period
_MOST_TIMES = 256
_MOST_VALUES = 10**7


@dataclass(frozen=True)
class Layer:
    surface: Surface
    debye_length: float
    thinnest: float  # at worst; the grid is made for this
    likely: float  # a grid too coarse for this gets a warning; infinite if no layer is expected


class Survey:
    def __init__(self, layout: Layout, sampler: Sampler) -> None:
        # Faults are left to the assembly, which looks at the points and times that count.
        self._sampler = sampler = Sampler(sampler.spec, sampler.scales, Report())
        self._layout, self._spec, grid = layout, sampler.spec, layout.grid
        self._kappa = np.broadcast_to(layout.kappa(sampler), grid.shape)
        self._valence = np.array([ion.valence for ion in self._spec.species.values()])
        volume = grid.volumes() * layout.fluid
        self._amounts = np.array([(c * volume).sum() for c in self._initial(grid.points)])
        self._fixed = self._range(self._spec.fixed_charge, grid.points)
        self._net = self._amounts @ self._valence
        if self._spec.fixed_charge:
            self._net += (sampler.values(self._spec.fixed_charge, grid.points) * volume).sum()

        self._surfaces = [s for s in layout.walls + layout.dielectrics if len(self._wet(s))]
        self._set = {
            w.key: self._range(w.spec.potential, w.faces.points)
            for w in layout.walls
            if w.spec.potential
        }
        self._held = {s.key: self._reservoir(s) for s in self._surfaces}
        mean = self._amounts / (volume.sum() or 1)
        self._bulk = np.nanmax([mean, *self._held.values()], axis=0)
        kappa = self._kappa.min(where=layout.fluid, initial=np.inf)
        self.bulk = self._electrolyte(kappa, self._bulk)

    def at_fixed_charge(self) -> Electrolyte:
        return self.bulk.neutralising(*self._fixed)

    def layers(self) -> list[Layer]:
        baths = [
            s for s in self._surfaces if not np.isnan(self._held[s.key][self._valence != 0]).any()
        ]
        references = [self._set[s.key] for s in baths if s.key in self._set] or self._set.values()
        lowest = min((low for low, _ in references), default=0.0)
        highest = max((high for _, high in references), default=0.0)
        middle = (lowest + highest) / 2
        walls = [s for s in self._surfaces if s.key not in {bath.key for bath in baths}]
        local = [self._beside(surface) for surface in walls]
        worst = self._fields(walls, local, lowest, highest)
        likely = self._fields(walls, local, middle, middle)
        return [layer for bath in baths if (layer := self._at_bath(bath))] + [
            Layer(
                s,
                e.debye_length,
                e.thickness(a),
                e.thickness(b) if self._driven(s, b) else math.inf,
            )
            for s, e, a, b in zip(walls, local, worst, likely, strict=True)
        ]

    def _driven(self, surface: Surface, field: float) -> bool:
        if surface.spec.potential:
            return field > 0 or self._spec.impedance is not None or self._fixed != (0, 0)
        return surface.spec.surface_charge is not None and field > 0

    def _at_bath(self, bath: Surface) -> Layer | None:
        """A reservoir has a double layer only if it is not neutral."""
        faces, held = self._wet(bath), np.nan_to_num(self._held[bath.key])
        centres = faces.of_cells(self._layout.grid.centres)
        fixed = max(self._range(self._spec.fixed_charge, centres), key=abs)
        charged = abs(held @ self._valence + fixed) > 1e-3 * (held @ abs(self._valence))
        if not charged and np.allclose(held, self._bulk, rtol=1e-6, atol=0):
            return None
        length = self._beside(bath).debye_length
        return Layer(bath, length, length, length if charged else math.inf)

    def _fields(
        self, walls: list[Surface], local: list[Electrolyte], lowest: float, highest: float
    ) -> Floats:
        """The strongest field on each wall, with the bulk's potential in the given range."""
        fields = np.array(
            [self._field(s, e, lowest, highest) for s, e in zip(walls, local, strict=True)]
        )
        electrode = np.array([s.spec.potential is not None for s in walls], dtype=bool)
        if not electrode.any() or any(held_species(self._spec, s.spec) for s in self._surfaces):
            return fields
        # In a closed cell the layers are limited by the ions at hand, and by each other.
        capacity = np.array(
            [e.kappa * self._wet(s).area.sum() for s, e in zip(walls, local, strict=True)]
        )
        charges = capacity * fields
        allowed = np.minimum(charges.sum() - charges, self._amounts @ abs(self._valence) / 2)
        shortest = min(edges[-1] - edges[0] for edges in self._layout.grid.edges)
        limit = allowed / capacity + self._span() / shortest
        induced = (abs(self._net) + charges[~electrode].sum()) / capacity[electrode].sum()
        return np.where(electrode, np.minimum(fields, limit) + induced, fields)

    def _field(self, surface: Surface, near: Electrolyte, lowest: float, highest: float) -> float:
        spec, faces = surface.spec, self._wet(surface)
        stern = self._range(spec.stern, faces.points)[1] if spec.stern else math.inf
        if spec.potential:
            low, high = self._set[surface.key]
            return max(near.field(low - highest, stern), near.field(high - lowest, stern))
        charge = self._range(spec.surface_charge, faces.points)
        field = max(map(abs, charge)) / near.kappa
        if surface.inside and self._span():  # a dielectric film acts as a Stern layer
            cells = self._layout.solids[str(surface.key[1])]
            film = (self._layout.grid.volumes() * cells).sum() / faces.area.sum()
            capacitance = self._kappa[cells].max() / film
            field += max(near.field(sign * self._span(), capacitance) for sign in (-1, 1))
        return field

    def _span(self) -> float:
        return float(np.ptp(list(self._set.values()))) if self._set else 0.0

    def _wet(self, surface: Surface) -> Faces:
        return surface.faces[self._layout.wetted(surface.faces)]

    def _beside(self, surface: Surface) -> Electrolyte:
        faces = self._wet(surface)
        centres = faces.of_cells(self._layout.grid.centres)
        concentration = np.maximum(self._bulk, [c.max() for c in self._initial(centres)])
        kappa = self._kappa[np.unravel_index(faces.cell, self._kappa.shape)].min()
        fixed = self._range(self._spec.fixed_charge, centres)
        return self._electrolyte(kappa, concentration).neutralising(*fixed)

    def _electrolyte(self, kappa: float, concentration: Floats) -> Electrolyte:
        ions = zip(self._valence.tolist(), concentration.tolist(), strict=True)
        return Electrolyte(float(kappa), tuple(ions))

    def _initial(self, points: Points) -> list[Floats]:
        return [self._sampler.values(ion.initial, points) for ion in self._spec.species.values()]

    def _reservoir(self, surface: Surface) -> Floats:
        """The highest concentration of each species; NaN for those that are blocked."""
        held, points = held_species(self._spec, surface.spec), self._wet(surface).points
        return np.array(
            [self._range(held[n], points)[1] if n in held else np.nan for n in self._spec.species]
        )

    def _range(self, formula: Formula | None, points: Points) -> tuple[float, float]:
        """The least and the greatest value during the run."""
        if formula is None or not points[0].size:
            return 0.0, 0.0
        times = np.zeros(1)
        if self._spec.transient and "t" in formula.tree.names:
            times = _IRREGULAR * self._spec.transient.end
            with suppress(Fault):  # too many to list, and then the irregular times do well
                jumps, turns = moments(self._spec, formula, self._sampler.keys[formula])
                marks = np.concatenate([jumps * (1 - 1e-12), jumps * (1 + 1e-12), turns])
                times = np.append(times, marks[:: 1 + 2 * (len(marks) // _MOST_TIMES)])
        times = times / self._sampler.scales.time
        size = np.size(self._sampler.values(formula, points))
        times = times[:: 1 + size * len(times) // _MOST_VALUES]
        values = self._sampler.values(
            formula, points, time=times.reshape(-1, *[1] * points[0].ndim)
        )
        return float(values.min()), float(values.max())
