"""The last state of an earlier result, for `start_from`."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.case.building.regions import Regions
from pnpcore.case.building.scales import Scales, length_scale
from pnpcore.case.description.schema import AXES, Spec
from pnpcore.case.report import Fault, shorten
from pnpcore.errors import CaseError
from pnpcore.reading import open_result


@dataclass(frozen=True)
class Earlier:
    edges: tuple[Floats, ...]  # in units of the length scale
    concentration: Floats  # (species, x, ...), in the case's units and order of species

    @classmethod
    def read(cls, path: Path, spec: Spec) -> "Earlier":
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
        unit = length_scale(spec)
        edges = tuple(np.append(pairs[:, 0], pairs[-1, 1]) / unit for pairs in bounds)
        return cls(edges, values[[names.index(name) for name in spec.species]])

    def adopted_edges(self, spec: Spec) -> dict[int, Floats]:
        """An axis that is left to the automatic grid keeps the cells that it had."""
        adopted = {}
        for index, (axis, edges) in enumerate(zip(spec.axes, self.edges, strict=True)):
            if axis.count is None:
                ends = np.array(axis.ends) / length_scale(spec)
                if abs(edges[[0, -1]] - ends).max() > 1e-9 * np.ptp(ends):
                    raise Fault(
                        f"has another 'from' or 'to' along {AXES[index]}; use the same grid"
                    )
                adopted[index] = edges
        return adopted

    def initial(self, regions: Regions, scales: Scales) -> Floats:
        for name, theirs, own in zip(AXES, self.edges, regions.grid.edges, strict=False):
            if len(theirs) != len(own):
                counts = f"{len(theirs) - 1} cells along {name} and this case {len(own) - 1}"
                raise Fault(f"has {counts}; use the same grid")
            slack = 1e-6 * np.diff(own, append=2 * own[-1] - own[-2]) + 1e-14 * abs(own).max()
            if (abs(theirs - own) > slack).any():
                raise Fault(f"has other cell edges along {name}; use the same grid")
        if (np.isnan(self.concentration) == regions.fluid).any():
            raise Fault("has its solids in other cells; use the same solids")
        values = np.where(regions.fluid, self.concentration, 0.0)
        if not (np.isfinite(values) & (values >= 0)).all():
            raise Fault("holds a negative or infinite concentration")
        return values.reshape(len(values), -1) / scales.concentration
