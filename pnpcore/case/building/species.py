"""The species of the discrete problem: their start, their face weights and their walls."""

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.case.building.regions import Surface
from pnpcore.case.building.scaled import Part, Scaled, total
from pnpcore.discrete.problem import Energies, Signal, Sizes, Species


def assemble_species(scaled: Scaled) -> Species:
    spec, grid, regions = scaled.spec, scaled.grid, scaled.regions
    count, cells, unit = len(spec.species), scaled.volume.size, scaled.scales.concentration
    energies, sizes = _energies(scaled), regions.solution.sizes
    initial, weights = np.zeros((count, *grid.shape)), np.zeros((count, len(grid.shape), cells))
    has_steps = energies is not None or spec.electrostatics == "electroneutral"
    lower_share = np.zeros_like(weights) if has_steps else None
    wall_diffusion = np.zeros((count, scaled.face_count))
    for row, (name, ion) in enumerate(spec.species.items()):
        initial[row] = regions.initial[row] / unit
        diffusivity = regions.diffusivity(name)
        if ion.diffusivity:
            diffusivity = diffusivity / scaled.scales.unit(ion.diffusivity.kind)
        grid.conductances(diffusivity, out=weights[row])
        if lower_share is not None:
            lower_share[row] = grid.lower_shares(diffusivity)
        for place, wall in scaled.places:
            wall_diffusion[row, place] = wall.faces.half_cell(diffusivity)
    held = np.concatenate([np.empty((count, 0)), *map(regions.held, regions.walls)], axis=1)
    wall_weights = np.where(np.isnan(held), 0.0, wall_diffusion)
    return Species(
        names=tuple(spec.species),
        valence=np.array([ion.valence for ion in spec.species.values()]),
        initial=initial.reshape(count, -1),
        weights=weights,
        wall_weights=wall_weights,
        wall_concentration=np.where(wall_weights > 0, held / unit, 0.0),
        source=_source(scaled),
        wall_diffusion=wall_diffusion,
        wall_source=_wall_source(scaled),
        sizes=sizes and Sizes(sizes.volume * unit, sizes.solvent_volume * unit),
        energies=energies,
        lower_share=lower_share,
    )


def _source(scaled: Scaled) -> Signal | None:
    parts: list[Part] = [
        (row, scaled.signal(ion.source, scaled.grid.points, scaled.volume, scaled.regions.wet))
        for row, ion in enumerate(scaled.spec.species.values())
        if ion.source
    ]
    return total((len(scaled.spec.species), scaled.volume.size), parts) if parts else None


def _wall_source(scaled: Scaled) -> Signal | None:
    names = list(scaled.spec.species)
    parts: list[Part] = []
    for place, wall in scaled.places:
        for name, flux in wall.spec.flux.items():
            used = scaled.regions.open_to([name], wall, (*wall.key, "flux", name))
            signal = scaled.signal(flux, wall.faces.points, wall.area, used)
            parts.append(((names.index(name), place), signal))
    return total((len(names), scaled.face_count), parts) if parts else None


def _energies(scaled: Scaled) -> Energies | None:
    regions = scaled.regions
    if not regions.solution.has_energies:
        return None

    def on(wall: Surface) -> Floats:
        # A staircase's faces may lie inside the solid, where the formulas need not hold.
        points = wall.faces.centres if wall.inside else wall.faces.points
        return regions.solution.energies(points, regions.wetted(wall.faces))

    cells = regions.solution.energies(scaled.grid.points, regions.wet)
    return Energies(cells, np.concatenate([cells[:, :0], *map(on, regions.walls)], axis=1))
