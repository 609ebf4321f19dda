"""Builds the discrete problem, in the solver's units, from the formulas and the regions."""

from collections.abc import Callable

import numpy as np

from pnpcore.arrays import Floats, Indices
from pnpcore.case.building.chemistry.reactions import assemble_reactions
from pnpcore.case.building.chemistry.thermodynamics import chemistry
from pnpcore.case.building.circuits import circuits, phase_elements
from pnpcore.case.building.flow.on_grid import assemble_flow
from pnpcore.case.building.flow.stream import Stream
from pnpcore.case.building.regions import Regions, Surface
from pnpcore.case.building.scaled import Part, Scaled, total
from pnpcore.case.building.scales import Scales
from pnpcore.case.building.species import assemble_species
from pnpcore.case.report import Report
from pnpcore.discrete.problem import BoundaryFaces, Problem, Signal, Walls


def assemble(regions: Regions, scales: Scales, stream: Stream | None, report: Report) -> Problem:
    """Raises `CaseError` with every faulty value, and with what the report already holds."""
    with np.errstate(all="ignore"):
        scaled = Scaled(regions, scales, report)
        kappa = _kappa(scaled)
        problem = Problem(
            edges=regions.grid.edges,
            volume=scaled.volume.ravel(),
            fluid=regions.fluid.ravel(),
            metal=regions.metal.ravel(),
            field_weights=regions.grid.conductances(kappa),
            fixed_charge=_fixed_charge(scaled, kappa),
            metal_potential=_metal_potential(scaled),
            boundaries=scaled.names,
            walls=_walls(scaled, kappa),
            species=assemble_species(scaled),
            boundary_faces=_boundary_faces(scaled),
            electrostatics=regions.spec.electrostatics,
            chemistry=chemistry(assemble_reactions(scaled), scales, report),
            circuits=tuple(circuits(scaled)),
            phase_elements=tuple(phase_elements(scaled)),
            flow=assemble_flow(stream, scaled) if stream else None,
        )
    report.raise_if_any()
    return problem


def _kappa(scaled: Scaled) -> Floats:
    """Nominal where no double layer is resolved."""
    if scaled.spec.electrostatics == "poisson":
        return scaled.regions.permittivity() / scaled.scales.permittivity
    return (~scaled.regions.metal).astype(float)


def _walls(scaled: Scaled, kappa: Floats) -> Walls:
    half_cell, weight, stern, zero_charge = np.zeros((4, scaled.face_count))
    potentials: list[Part] = []
    charges: list[Part] = []
    for place, wall in scaled.places:
        points, spec = wall.faces.points, wall.spec
        half_cell[place] = wall.faces.half_cell(kappa)
        if spec.is_electrode:
            weight[place] = half_cell[place]
        if spec.zero_charge_potential:
            zero_charge[place] = scaled.values(spec.zero_charge_potential, points)
        if spec.potential:
            ones = np.ones(len(wall.faces))
            potentials.append((place, scaled.signal(spec.potential, points, ones)))
            potentials.append((place, Signal.constant(-zero_charge[place])))
        if spec.stern:
            stern[place] = capacitance = scaled.values(spec.stern, points) * wall.area
            weight[place] *= capacitance / (capacitance + half_cell[place])
        if spec.surface_charge and not wall.inside:  # a dielectric's is in the cells
            charges.append((place, scaled.signal(spec.surface_charge, points, wall.area)))

    def column(of: Callable[[Surface], Indices]) -> Indices:
        return np.concatenate([np.empty(0, dtype=np.intp), *map(of, scaled.regions.walls)])

    return Walls(
        cell=column(lambda wall: wall.faces.cell),
        axis=column(lambda wall: wall.faces.axis),
        side=column(lambda wall: wall.faces.side),
        boundary=column(lambda wall: _boundary_indices(scaled, wall)),
        half_cell=half_cell,
        weight=weight,
        potential=total(scaled.face_count, potentials),
        charge=total(scaled.face_count, charges),
        stern=stern,
        zero_charge=zero_charge,
    )


def _boundary_faces(scaled: Scaled) -> BoundaryFaces:
    surfaces = scaled.regions.walls + scaled.regions.passive
    return BoundaryFaces(
        cell=np.concatenate([surface.faces.cell for surface in surfaces]),
        boundary=np.concatenate([_boundary_indices(scaled, surface) for surface in surfaces]),
        area=np.concatenate([surface.area for surface in surfaces]),
    )


def _boundary_indices(scaled: Scaled, surface: Surface) -> Indices:
    return np.full(len(surface.faces), scaled.names.index(surface.name))


def _fixed_charge(scaled: Scaled, kappa: Floats) -> Signal:
    """`fixed_charge` is given everywhere but inside electrodes. A solid's needs a field in it."""
    regions = scaled.regions
    parts: list[Part] = []
    if formula := scaled.spec.fixed_charge:
        used = ~regions.metal if scaled.spec.electrostatics == "poisson" else regions.fluid
        points, volume = scaled.grid.points, scaled.volume
        signal = scaled.signal(formula, points, volume, None if used.all() else used)
        parts.append((slice(None), signal))
    for surface in regions.dielectrics:
        if formula := surface.spec.surface_charge:
            # Eliminating the potential on the face leaves each cell this share of its charge.
            both = surface.faces, surface.faces.opposite
            conductances = np.array([faces.half_cell(kappa) for faces in both])
            shares = surface.area * conductances / conductances.sum(axis=0)
            cells = np.concatenate([faces.cell for faces in both])
            parts.append((cells, scaled.signal(formula, surface.faces.points, shares)))
    return total(scaled.volume.size, parts)


def _metal_potential(scaled: Scaled) -> Signal:
    regions = scaled.regions
    parts: list[Part] = []
    for name, solid in scaled.spec.solids.items():
        if solid.is_electrode and (formula := solid.potential or solid.zero_charge_potential):
            cells = regions.solids[name]
            points = tuple(np.broadcast_to(p, cells.shape)[cells] for p in scaled.grid.points)
            signal = scaled.signal(formula, points, np.ones(len(points[0])))
            parts.append((np.flatnonzero(cells[regions.metal]), signal))
    return total(int(regions.metal.sum()), parts)
