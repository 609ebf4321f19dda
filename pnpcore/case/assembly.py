"""Builds the discrete problem from the formulas and the layout."""

from collections.abc import Callable

import numpy as np

from pnpcore.arrays import Floats, Indices
from pnpcore.case.layout import Layout, Surface, boundary_names, held_species
from pnpcore.case.sampling import Part, Sampler, total
from pnpcore.discrete.problem import BoundaryFaces, Problem, Signal, Species, Walls


def assemble(layout: Layout, sampler: Sampler) -> Problem:
    grid, kappa = layout.grid, layout.kappa(sampler)
    volume = grid.volumes()
    return Problem(
        edges=grid.edges,
        volume=volume.ravel(),
        fluid=layout.fluid.ravel(),
        metal=layout.metal.ravel(),
        field_weights=grid.conductances(kappa),
        fixed_charge=_fixed_charge(layout, sampler, kappa, volume),
        metal_potential=_metal_potential(layout, sampler),
        boundaries=boundary_names(sampler.spec),
        walls=_walls(layout, sampler, kappa),
        species=_species(layout, sampler, volume),
        boundary_faces=_boundary_faces(layout, sampler),
    )


def _boundary_faces(layout: Layout, sampler: Sampler) -> BoundaryFaces:
    surfaces, names = layout.walls + layout.passive, boundary_names(sampler.spec)
    indices = [names.index(str(surface.key[1])) for surface in surfaces]
    return BoundaryFaces(
        cell=np.concatenate([surface.faces.cell for surface in surfaces]),
        boundary=np.repeat(indices, [len(surface.faces) for surface in surfaces]),
        area=np.concatenate([surface.area for surface in surfaces]),
    )


def _places(layout: Layout) -> list[tuple[slice, Surface]]:
    """Where each boundary's faces are in the list of all wall faces."""
    ends = np.cumsum([len(wall.faces) for wall in layout.walls], dtype=int).tolist()
    return [(slice(e - len(w.faces), e), w) for e, w in zip(ends, layout.walls, strict=True)]


def _walls(layout: Layout, sampler: Sampler, kappa: Floats) -> Walls:
    count, names = sum(len(wall.faces) for wall in layout.walls), boundary_names(sampler.spec)
    half_cell, weight = np.zeros(count), np.zeros(count)
    potentials: list[Part] = []
    charges: list[Part] = []
    for place, wall in _places(layout):
        points, spec = wall.faces.points, wall.spec
        half_cell[place] = wall.faces.half_cell(kappa)
        if spec.potential:
            potentials.append(
                (place, sampler.signal(spec.potential, points, np.ones(len(wall.faces))))
            )
            weight[place] = half_cell[place]
        if spec.stern:
            capacitance = sampler.values(spec.stern, points) * wall.area
            weight[place] *= capacitance / (capacitance + half_cell[place])
        if spec.surface_charge:
            charges.append((place, sampler.signal(spec.surface_charge, points, wall.area)))

    def column(of: Callable[[Surface], Indices]) -> Indices:
        return np.concatenate([np.empty(0, dtype=np.intp), *map(of, layout.walls)])

    return Walls(
        cell=column(lambda wall: wall.faces.cell),
        axis=column(lambda wall: wall.faces.axis),
        side=column(lambda wall: wall.faces.side),
        boundary=column(lambda wall: np.full(len(wall.faces), names.index(str(wall.key[1])))),
        half_cell=half_cell,
        weight=weight,
        potential=total(count, potentials),
        charge=total(count, charges),
    )


def _species(layout: Layout, sampler: Sampler, volume: Floats) -> Species:
    grid, spec = layout.grid, sampler.spec
    count, walls = len(spec.species), sum(len(wall.faces) for wall in layout.walls)
    initial = np.zeros((count, *grid.shape))
    weights = np.zeros((count, len(grid.shape), volume.size))
    wall_weights, wall_concentration = np.zeros((count, walls)), np.zeros((count, walls))
    sources: list[Part] = []
    for row, (name, ion) in enumerate(spec.species.items()):
        initial[row] = sampler.values(ion.initial, grid.points, layout.wet)
        diffusivity = np.array(1.0) if layout.wet is None else layout.wet.astype(float)
        if ion.diffusivity:
            diffusivity = sampler.values(ion.diffusivity, grid.points, layout.wet)
        grid.conductances(diffusivity, out=weights[row])
        if ion.source:
            sources.append((row, sampler.signal(ion.source, grid.points, volume, layout.wet)))
        for place, wall in _places(layout):
            if held := held_species(spec, wall.spec).get(name):
                wetted = layout.wetted(wall.faces)
                wall_weights[row, place] = wall.faces.half_cell(diffusivity)
                wall_concentration[row, place] = sampler.values(held, wall.faces.points, wetted)
    return Species(
        names=tuple(spec.species),
        valence=np.array([ion.valence for ion in spec.species.values()]),
        initial=initial.reshape(count, -1),
        weights=weights,
        wall_weights=wall_weights,
        wall_concentration=wall_concentration,
        source=total((count, volume.size), sources) if sources else None,
    )


def _fixed_charge(layout: Layout, sampler: Sampler, kappa: Floats, volume: Floats) -> Signal:
    """`fixed_charge` is given everywhere but inside electrodes."""
    parts: list[Part] = []
    if formula := sampler.spec.fixed_charge:
        used = ~layout.metal if layout.metal.any() else None
        parts.append((slice(None), sampler.signal(formula, layout.grid.points, volume, used)))
    for surface in layout.dielectrics:
        if formula := surface.spec.surface_charge:
            # Eliminating the potential on the face leaves each cell this share of its charge.
            both = surface.faces, surface.faces.opposite
            conductances = np.array([faces.half_cell(kappa) for faces in both])
            shares = surface.area * conductances / conductances.sum(axis=0)
            cells = np.concatenate([faces.cell for faces in both])
            parts.append((cells, sampler.signal(formula, surface.faces.points, shares)))
    return total(volume.size, parts)


def _metal_potential(layout: Layout, sampler: Sampler) -> Signal:
    parts: list[Part] = []
    for name, solid in sampler.spec.solids.items():
        if solid.potential:
            cells = layout.solids[name]
            points = tuple(np.broadcast_to(p, cells.shape)[cells] for p in layout.grid.points)
            signal = sampler.signal(solid.potential, points, np.ones(len(points[0])))
            parts.append((np.flatnonzero(cells[layout.metal]), signal))
    return total(int(layout.metal.sum()), parts)
