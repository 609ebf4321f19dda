"""The last state of an earlier result, for `start_from`."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.case.building.regions import Regions
from pnpcore.case.building.sampling import Sampler
from pnpcore.case.building.state.remapping import remapped
from pnpcore.case.description.schema import AXES
from pnpcore.case.report import Fault, Report, shorten
from pnpcore.errors import CaseError
from pnpcore.geometry.grid import Grid
from pnpcore.reading import open_result

_SAME_END = 1e-9  # of the axis's length
_SAME_EDGE = 1e-14  # of the largest coordinate: the round-off of writing and reading a result
_FULL = 1e-9  # by this much a saved packing may round past 1


@dataclass(frozen=True)
class Earlier:
    regions: Regions  # of this case, on the result's grid
    concentration: Floats  # (species, x, ...), in the case's units and order of species

    @classmethod
    def read(cls, path: Path, sampler: Sampler) -> "Earlier":
        spec = sampler.spec
        try:
            result = open_result(path)
        except CaseError as error:
            raise Fault(str(error)) from None
        with result:
            field, axes = result["concentration"], [a for a in AXES if a in result.dims]
            names = [str(name) for name in result["species"].values]
            if sorted(names) != sorted(spec.species):
                raise Fault(
                    f"has the species {shorten(', '.join(names))}; they must be this case's"
                )
            if (field.attrs.get("units") != "1") != spec.physical:
                raise Fault("and this case must be both physical or both dimensionless")
            if len(axes) != len(spec.axes) or result.attrs.get("geometry") != spec.geometry:
                raise Fault(
                    f"is a {len(axes)}D {result.attrs.get('geometry')} cell, unlike this case"
                )
            if "time" in field.dims:
                if not field.sizes["time"]:
                    raise Fault("holds no saved state")
                field = field.isel(time=-1)
            try:
                values = field.transpose("species", *axes).values
                bounds = [result[f"{axis}_bounds"].values for axis in axes]
            except (OSError, RuntimeError, KeyError):
                raise Fault(f"{path} is damaged; copy or compute it again") from None
        regions = Regions(_grid(bounds, sampler), sampler, Report())
        values = values[[names.index(name) for name in spec.species]]
        return cls(regions, _checked(values, regions))

    def adopted_edges(self) -> dict[int, Floats]:
        """The first guess for an automatic axis is the cells that it had."""
        axes = enumerate(self.regions.spec.axes)
        return {index: self.regions.grid.edges[index] for index, axis in axes if axis.count is None}

    def on(self, regions: Regions) -> Floats:
        """(species, cell), in the case's units."""
        old, values = self.regions, self.concentration
        edges = tuple(map(_snapped, old.grid.edges, regions.grid.edges))
        if not all(map(np.array_equal, edges, regions.grid.edges)):
            snapped = Regions(old.sampler.grid(edges), old.sampler, Report())
            values = remapped(values, snapped, regions)
        return values.reshape(len(values), -1)


def _grid(bounds: list[Floats], sampler: Sampler) -> Grid:
    found = []
    for name, axis, pairs in zip(AXES, sampler.spec.axes, bounds, strict=False):
        edges = np.append(pairs[:, 0], pairs[-1, 1]) / sampler.length
        ends = np.array(axis.ends) / sampler.length
        slack = _SAME_END * np.ptp(ends)
        matches = abs(edges[[0, -1]] - ends).max() <= slack
        edges[[0, -1]] = ends
        if not (matches and (np.diff(edges) > 0).all()):
            raise Fault(f"has another 'from' or 'to' along {name}; use the same ends")
        found.append(edges)
    return sampler.grid(found)


def _checked(values: Floats, regions: Regions) -> Floats:
    """This case's solids, laid on the result's own cells, must be the result's."""
    unseen = not all(cells.any() for cells in regions.solids.values())
    if unseen or (np.isnan(values) == regions.fluid).any():
        raise Fault("has its solids in other cells; use the same solids")
    values = np.where(regions.fluid, values, 0.0)
    if not (np.isfinite(values) & (values >= 0)).all():
        raise Fault("holds a negative or infinite concentration")
    if sizes := regions.solution.sizes:
        packing = np.tensordot(sizes.volume, values, 1).max()
        if packing > 1 + _FULL:
            fault = f"is overpacked with this case's sizes: it fills {packing:.4g} times the space"
            raise Fault(f"{fault}; give both cases the same 'volume' for each species")
    return values


def _snapped(edges: Floats, others: Floats) -> Floats:
    """An edge that differs from one of the others by round-off alone becomes that one."""
    closest = others[np.rint(np.interp(edges, others, np.arange(len(others)))).astype(int)]
    widths = np.diff(edges, prepend=-np.inf, append=np.inf)
    slack = np.minimum(_SAME_EDGE * abs(edges).max(), np.minimum(widths[:-1], widths[1:]) / 4)
    return np.where(abs(closest - edges) <= slack, closest, edges)
