"""Builds the discrete problem, in the solver's units, from the formulas and the regions."""

from collections.abc import Callable, Sequence

import numpy as np

from pnpcore.arrays import Floats, Indices, Mask
from pnpcore.case.building.regions import Regions, Surface, boundary_names, held_species
from pnpcore.case.building.scales import Scales
from pnpcore.case.description.kinds import Formula
from pnpcore.case.report import Report
from pnpcore.discrete.problem import BoundaryFaces, Problem, Signal, Species, Walls
from pnpcore.geometry.grid import Points

Part = tuple[slice | int | Indices, Signal]


def assemble(regions: Regions, scales: Scales, report: Report) -> Problem:
    """Raises `CaseError` with every faulty value, and with what the report already holds."""
    with np.errstate(all="ignore"):
        problem = _Assembly(regions, scales, report).problem()
    report.raise_if_any()
    return problem


class _Assembly:
    def __init__(self, regions: Regions, scales: Scales, report: Report) -> None:
        self.regions, self.scales, self.report = regions, scales, report
        self.spec, self.grid = regions.spec, regions.grid
        self.names = boundary_names(self.spec)
        self.volume = self.grid.volumes()
        self.kappa = regions.permittivity() / scales.permittivity
        # Where each wall's faces are in the list of all wall faces.
        self.places: list[tuple[slice, Surface]] = []
        self.face_count = 0
        for wall in regions.walls:
            self.places.append((slice(self.face_count, self.face_count + len(wall.faces)), wall))
            self.face_count += len(wall.faces)

    def problem(self) -> Problem:
        return Problem(
            edges=self.grid.edges,
            volume=self.volume.ravel(),
            fluid=self.regions.fluid.ravel(),
            metal=self.regions.metal.ravel(),
            field_weights=self.grid.conductances(self.kappa),
            fixed_charge=self._fixed_charge(),
            metal_potential=self._metal_potential(),
            boundaries=self.names,
            walls=self._walls(),
            species=self._species(),
            boundary_faces=self._boundary_faces(),
        )

    def _walls(self) -> Walls:
        half_cell, weight, stern, zero_charge = np.zeros((4, self.face_count))
        potentials: list[Part] = []
        charges: list[Part] = []
        for place, wall in self.places:
            points, spec = wall.faces.points, wall.spec
            half_cell[place] = wall.faces.half_cell(self.kappa)
            if spec.potential:
                ones = np.ones(len(wall.faces))
                potentials.append((place, self._signal(spec.potential, points, ones)))
                weight[place] = half_cell[place]
            if spec.stern:
                stern[place] = capacitance = self._values(spec.stern, points) * wall.area
                weight[place] *= capacitance / (capacitance + half_cell[place])
            if spec.surface_charge:
                charges.append((place, self._signal(spec.surface_charge, points, wall.area)))

        def column(of: Callable[[Surface], Indices]) -> Indices:
            return np.concatenate([np.empty(0, dtype=np.intp), *map(of, self.regions.walls)])

        return Walls(
            cell=column(lambda wall: wall.faces.cell),
            axis=column(lambda wall: wall.faces.axis),
            side=column(lambda wall: wall.faces.side),
            boundary=column(self._boundary_indices),
            half_cell=half_cell,
            weight=weight,
            potential=_total(self.face_count, potentials),
            charge=_total(self.face_count, charges),
            stern=stern,
            zero_charge=zero_charge,
        )

    def _boundary_faces(self) -> BoundaryFaces:
        surfaces = self.regions.walls + self.regions.passive
        return BoundaryFaces(
            cell=np.concatenate([surface.faces.cell for surface in surfaces]),
            boundary=np.concatenate([self._boundary_indices(surface) for surface in surfaces]),
            area=np.concatenate([surface.area for surface in surfaces]),
        )

    def _boundary_indices(self, surface: Surface) -> Indices:
        return np.full(len(surface.faces), self.names.index(surface.name))

    def _species(self) -> Species:
        grid, species, wet = self.grid, self.spec.species, self.regions.wet
        count = len(species)
        initial = np.zeros((count, *grid.shape))
        weights = np.zeros((count, len(grid.shape), self.volume.size))
        wall_weights, wall_concentration, wall_diffusion = np.zeros((3, count, self.face_count))
        sources: list[Part] = []
        for row, (name, ion) in enumerate(species.items()):
            initial[row] = self._values(ion.initial, grid.points, wet)
            diffusivity = np.array(1.0) if wet is None else wet.astype(float)
            if ion.diffusivity:
                diffusivity = self._values(ion.diffusivity, grid.points, wet)
            grid.conductances(diffusivity, out=weights[row])
            if ion.source:
                sources.append((row, self._signal(ion.source, grid.points, self.volume, wet)))
            for place, wall in self.places:
                wall_diffusion[row, place] = wall.faces.half_cell(diffusivity)
                if held := held_species(self.spec, wall.spec).get(name):
                    wetted = self.regions.wetted(wall.faces)
                    wall_weights[row, place] = wall_diffusion[row, place]
                    wall_concentration[row, place] = self._values(held, wall.faces.points, wetted)
        return Species(
            names=tuple(species),
            valence=np.array([ion.valence for ion in species.values()]),
            initial=initial.reshape(count, -1),
            weights=weights,
            wall_weights=wall_weights,
            wall_concentration=wall_concentration,
            source=_total((count, self.volume.size), sources) if sources else None,
            wall_diffusion=wall_diffusion,
        )

    def _fixed_charge(self) -> Signal:
        """`fixed_charge` is given everywhere but inside electrodes."""
        parts: list[Part] = []
        if formula := self.spec.fixed_charge:
            used = ~self.regions.metal if self.regions.metal.any() else None
            parts.append((slice(None), self._signal(formula, self.grid.points, self.volume, used)))
        for surface in self.regions.dielectrics:
            if formula := surface.spec.surface_charge:
                # Eliminating the potential on the face leaves each cell this share of its charge.
                both = surface.faces, surface.faces.opposite
                conductances = np.array([faces.half_cell(self.kappa) for faces in both])
                shares = surface.area * conductances / conductances.sum(axis=0)
                cells = np.concatenate([faces.cell for faces in both])
                parts.append((cells, self._signal(formula, surface.faces.points, shares)))
        return _total(self.volume.size, parts)

    def _metal_potential(self) -> Signal:
        parts: list[Part] = []
        for name, solid in self.spec.solids.items():
            if solid.potential:
                cells = self.regions.solids[name]
                points = tuple(np.broadcast_to(p, cells.shape)[cells] for p in self.grid.points)
                signal = self._signal(solid.potential, points, np.ones(len(points[0])))
                parts.append((np.flatnonzero(cells[self.regions.metal]), signal))
        return _total(int(self.regions.metal.sum()), parts)

    def _values(self, formula: Formula, points: Points, used: Mask | None = None) -> Floats:
        values = self.regions.sampler.values(formula, points, used, self.report)
        return np.asarray(values / self.scales.unit(formula.kind))

    def _signal(
        self, formula: Formula, points: Points, weight: Floats, used: Mask | None = None
    ) -> Signal:
        """The formula times the weight, flattened."""
        at_start = self._values(formula, points, used)
        if "t" not in formula.tree.names:
            return Signal.constant((at_start * weight).ravel())
        values_at = self.regions.sampler.in_time(formula, points, used, self.report)
        factor = weight / self.scales.unit(formula.kind)
        factor = factor if used is None else factor * used
        time_unit = self.scales.time
        return Signal(lambda time: np.ravel(values_at(time * time_unit) * factor), varies=True)


def _total(shape: int | tuple[int, int], parts: Sequence[Part]) -> Signal:
    """The sum of signals that each cover a part of an array."""

    def add(values: Floats, time: float, varying: bool) -> Floats:
        for place, signal in parts:
            if signal.varies != varying:
                continue
            if isinstance(place, np.ndarray):
                np.add.at(values, place, signal.at(time))
            else:
                values[place] += signal.at(time)
        return values

    fixed = add(np.zeros(shape), 0.0, varying=False)
    if not any(signal.varies for _, signal in parts):
        return Signal.constant(fixed)
    return Signal(lambda time: add(fixed.copy(), time, varying=True), varies=True)
