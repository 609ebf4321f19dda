"""Which cells belong to which solid, and which faces to which boundary."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import combinations

import numpy as np

from pnpcore.arrays import Floats, Mask
from pnpcore.case.building.chemistry.solution import Solution, flat
from pnpcore.case.building.sampling import Sampler
from pnpcore.case.description.schema import AXES, SIDES, Boundary, Solid, Spec, SurfaceSection
from pnpcore.case.report import Key, Report, shorten
from pnpcore.geometry.faces import Faces
from pnpcore.geometry.grid import Grid
from pnpcore.geometry.staircase import Inside, true_areas


@dataclass(frozen=True)
class Surface:
    """A side, a patch, or the outside of a solid."""

    key: Key
    spec: SurfaceSection
    faces: Faces
    inside: Inside | None = None  # of a solid

    @property
    def name(self) -> str:
        return str(self.key[1])

    @cached_property
    def area(self) -> Floats:
        return true_areas(self.faces, self.inside) if self.inside else self.faces.area


def boundary_names(spec: Spec) -> tuple[str, ...]:
    patches = [name for name in spec.boundaries if name not in SIDES]
    solids = [name for name, solid in spec.solids.items() if solid.is_boundary]
    return (*SIDES[: 2 * len(spec.axes)], *patches, *solids)


class Regions:
    """The solids and surfaces of a case on one grid. Faults go into the report."""

    def __init__(self, grid: Grid, sampler: Sampler, report: Report) -> None:
        self.grid, self.sampler, self.spec, self._report = grid, sampler, sampler.spec, report
        self.solids = {
            name: sampler.holds(solid.where, grid.points, report)
            for name, solid in self.spec.solids.items()
        }
        self.fluid = np.ones(grid.shape, dtype=bool)
        self.metal = np.zeros(grid.shape, dtype=bool)
        for name, cells in self.solids.items():
            self.fluid &= ~cells
            if self.spec.solids[name].is_electrode:
                self.metal |= cells
        # For sampling: without solids, a field stays as small as its formula allows.
        self.wet: Mask | None = self.fluid if self.solids else None
        self._check_solids()
        self._check_area()
        self.passive: list[Surface] = []  # uncharged sides and patches that block ions
        self.walls = [
            surface for side in SIDES[: 2 * len(grid.shape)] for surface in self._on(side)
        ]
        self.dielectrics: list[Surface] = []
        for name, solid in self.spec.solids.items():
            surface = self._around(name, solid)
            self.walls += [surface] * solid.is_boundary
            self.dielectrics += [surface] * (not solid.is_electrode)
        self.solution = Solution(sampler, report)

    @cached_property
    def initial(self) -> Sequence[Floats]:
        """By species, in the case's units. Each broadcasts against the cells."""
        key = None if self.spec.start_from else ("species",)
        return self.solution.initial(self.grid.points, self.wet, key)

    def held(self, wall: Surface) -> Floats:
        """(species, face): a reservoir's concentrations, and NaN for the species that it blocks."""
        points, wetted, key = wall.faces.points, self.wetted(wall.faces), (*wall.key, "reservoir")
        typed = self.spec.held_species(wall.spec)
        if getattr(wall.spec, "reservoir", None) is True:
            values = self.solution.initial(points, wetted, key)
        else:
            sample = partial(self.sampler.values, points=points, used=wetted, report=self._report)
            values = [sample(typed[n]) if n in typed else np.zeros(()) for n in self.spec.species]
            self.solution.has_room(values, key)
        blocked = np.array([[name not in typed] for name in self.spec.species])
        return np.where(blocked, np.nan, [flat(row, points) for row in values])

    def diffusivity(self, name: str) -> Floats:
        """In each cell, as the case gives it; zero in solids."""
        if formula := self.spec.species[name].diffusivity:
            return self.sampler.values(formula, self.grid.points, self.wet, self._report)
        return np.array(1.0) if self.wet is None else self.wet.astype(float)

    def is_barred(self, name: str) -> bool:
        """Whether a species cannot move in some of the electrolyte."""
        return bool(((self.diffusivity(name) == 0) & self.fluid).any())

    def open_to(self, species: Iterable[str], wall: Surface, key: Key) -> Mask:
        """The faces that all those species can reach. It is a fault of `key` if there is none."""
        faces = self.wetted(wall.faces)
        if not faces.any():
            self._report.add(key, "is on a wall that touches no electrolyte; remove it")
        for name in species:
            moves = wall.faces.half_cell(self.diffusivity(name)) > 0
            if faces.any() and not (faces & moves).any():
                fault = f"{shorten(name)} cannot reach or leave this wall"
                self._report.add(key, f"{fault}; give it a 'diffusivity' above zero there")
            faces = faces & moves
        return faces

    def permittivity(self) -> Floats:
        """In each cell, as the case gives it; zero inside electrodes."""
        formula = self.spec.kappa or self.spec.permittivity
        if not formula:
            return np.ones(())
        sample = partial(self.sampler.values, points=self.grid.points, report=self._report)
        values = sample(formula, used=self.wet)
        for name, solid in self.spec.solids.items():
            if own := solid.kappa or solid.permittivity:
                values = values + sample(own, used=self.solids[name])
        return values

    def wetted(self, faces: Faces) -> Mask:
        return self.fluid.ravel()[faces.cell]

    def _check_solids(self) -> None:
        for name, cells in self.solids.items():
            if not cells.any():
                advice = "check the condition, or refine the grid there"
                self._report.add(("solids", name, "where"), f"selects no cell centre; {advice}")
        for (other, theirs), (name, cells) in combinations(self.solids.items(), 2):
            electrodes = all(self.spec.solids[n].is_electrode for n in (name, other))
            if (cells & theirs).any():
                fault = f"overlaps the solid '{shorten(other)}'; leave that out with 'and not'"
                self._report.add(("solids", name), fault)
            elif electrodes and len(Faces.between(self.grid, cells, theirs)):
                fault = f"touches the electrode '{shorten(other)}'; join them, or leave a gap"
                self._report.add(("solids", name), fault)
        if not self.fluid.any():
            self._report.add(("solids",), "leave no room for the electrolyte; check each 'where'")

    def _check_area(self) -> None:
        if formula := self.spec.area:
            x = np.union1d(self.grid.edges[0], self.grid.centres[0])
            areas = flat(self.sampler.values(formula, (x,), report=self._report), (x,))
            if not areas[1:-1].all():
                self._report.add(("area",), "may be zero only at an end of the axis")

    def _on(self, side: str) -> Iterator[Surface]:
        faces = Faces.on_side(self.grid, AXES.index(side[0]), -1 if side.endswith("min") else 1)
        on_axis = not faces.area.any()
        faces = faces[~self.metal.ravel()[faces.cell] & (not on_axis)]
        everywhere = np.ones(len(faces), dtype=bool)
        chosen = {
            name: self.sampler.holds(patch.where, faces.points, self._report)
            if patch.where
            else everywhere
            for name, patch in self.spec.boundaries.items()
            if patch.side == side and name != side
        }
        for (other, theirs), (name, own) in combinations(chosen.items(), 2):
            if (own & theirs).any():
                fault = f"overlaps the patch '{shorten(other)}'; leave that out with 'and not'"
                self._report.add(("boundaries", name), fault)
        chosen[side] = ~np.any([~everywhere, *chosen.values()], axis=0)
        for name, own in chosen.items():
            boundary, key = self.spec.boundaries.get(name, Boundary()), ("boundaries", name)
            acts = boundary.acts
            if on_axis and (acts or name != side):
                place = "an 'area' of 0" if self.spec.area else "radius 0"
                self._report.add(key, f"lies at {place}, where there is no surface; remove it")
            elif name != side and not own.any():
                self._report.add(
                    key, f"selects no face on {side}; check 'where', or refine the grid"
                )
            elif acts and not len(faces):
                self._report.add(key, "lies wholly inside an electrode; remove it")
            elif own.any() and boundary.reservoir and not self.wetted(faces[own]).any():
                self._report.add((*key, "reservoir"), "touches only solids, and no electrolyte")
            elif acts and own.any():
                yield Surface(key, boundary, faces[own])
            elif own.any():
                self.passive.append(Surface(key, boundary, faces[own]))

    def _around(self, name: str, solid: Solid) -> Surface:
        outside = ~self.metal if solid.is_electrode else self.fluid
        faces = Faces.between(self.grid, outside, self.solids[name])
        if solid.surface_charge and self.solids[name].any() and not len(faces):
            fault = "sits on faces to the electrolyte, but this solid has none"
            self._report.add(("solids", name, "surface_charge"), fault)
        return Surface(("solids", name), solid, faces, partial(self.sampler.region, solid.where))
