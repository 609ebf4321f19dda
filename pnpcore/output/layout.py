"""A record laid out as a result: the one description behind both the Dataset and the file."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from types import EllipsisType

import numpy as np

from pnpcore import provenance
from pnpcore.arrays import Floats, Numbers
from pnpcore.output import quantities
from pnpcore.output.findings import Findings
from pnpcore.output.variables import ERRORS, SNAPSHOTS, SPECTRUM, STEPS, Table, Variable
from pnpcore.reading import FORMAT
from pnpcore.settings import Impedance, Transient

_AXIS_NAMES = {
    "planar": ("x", "y", "z"),
    "cylindrical": ("radius", "axial position"),
    "spherical": ("radius",),
}


@dataclass(frozen=True)
class Entry:
    dims: tuple[str, ...]
    dtype: type
    attrs: dict[str, str]


class Layout:
    """`sizes`, `entries` and `attrs` declare the result, and `pieces` gives its values."""

    def __init__(self, findings: Findings, made_by: str) -> None:
        self._findings, self._record, self._case = findings, findings.record, findings.record.case
        self._quantities = quantities.of(self._case)
        self._axes = tuple("xyz"[: len(self._case.shape)])
        self._constants: dict[str, Numbers] = {}
        self._variables: dict[Table, list[Variable]] = {}
        self.sizes: dict[str, int] = {}
        self.entries: dict[str, Entry] = {}
        self.attrs = self._attributes(made_by)
        self._declare_grid()
        self._declare_labels("species", self._case.species)
        self._declare_labels("boundary", self._case.problem.boundaries)
        self._declare_electrodes()
        if self._case.problem.flow is not None:
            self._declare_labels("component", self._axes)
        for table in (SNAPSHOTS, STEPS):
            self._declare_table(table, has_rows=isinstance(self._case.analysis, Transient))
        if isinstance(self._case.analysis, Impedance):
            self._declare_table(SPECTRUM, has_rows=True)

    def shape(self, entry: Entry) -> tuple[int, ...]:
        return tuple(self.sizes[dim] for dim in entry.dims)

    def pieces(self) -> Iterator[tuple[str, slice | EllipsisType, Numbers]]:
        """Each piece is a name, an index along its first dimension, and the values there."""
        for name, values in self._constants.items():
            yield name, ..., values
        for table, variables in self._variables.items():
            for place, rows in self._record.blocks(table):
                for variable in variables:
                    values = self._in_si(variable, rows)
                    if table.dim in self.sizes:
                        yield variable.name, place, values
                    else:
                        yield variable.name, ..., values[0]

    def _in_si(self, variable: Variable, rows: Numbers) -> Floats:
        values: Floats = rows[variable.name]
        if variable.name == "free_energy":
            # Refers the logarithm in the entropy to 1 mol/m^3 instead of the solver's own unit.
            # The standard potentials of the species that react have seen to their own.
            standard = self._case.problem.chemistry.standard_potential
            amount = rows["amount"] if standard is None else rows["amount"][:, standard == 0]
            values = values + math.log(self._case.scales.concentration) * amount.sum(axis=1)
        values = values * self._quantities[variable.quantity].scale
        return _as_typed(values) if variable.name in self.sizes else values

    def _declare(self, variable: Variable, dims: tuple[str, ...], **more: str) -> None:
        attrs = {
            "units": self._quantities[variable.quantity].units,
            "long_name": variable.long_name,
        }
        dtype = np.int32 if variable.quantity == "count" else np.float64
        self.entries[variable.name] = Entry(dims, dtype, attrs | more)

    def _declare_table(self, table: Table, has_rows: bool) -> None:
        lead = (table.dim,) if has_rows else ()
        self.sizes |= dict.fromkeys(lead, self._record.rows(table))
        published = [v for v in self._record.variables(table) if self._has(v)]
        self._variables[table] = [v for v in published if has_rows or v.quantity != "time"]
        for variable in self._variables[table]:
            dims = (self._axes if dim == "cell" else (dim,) for dim in variable.dims)
            self._declare(variable, sum(dims, lead))
        for variable in filter(self._has, ERRORS.get(table, ())) if self._findings.errors else ():
            self._declare(variable, (*lead, *variable.dims))
            errors = self._findings.errors[variable.name.removesuffix("_error")]
            errors = errors * self._quantities[variable.quantity].scale
            self._constants[variable.name] = errors if has_rows else errors[0]

    def _has(self, variable: Variable) -> bool:
        if variable.name == "applied_potential":
            return any(circuit.current is None for circuit in self._case.problem.circuits)
        return bool(variable.long_name) and {*variable.dims} <= {"cell", *self.sizes}

    def _declare_labels(self, dim: str, names: Sequence[str]) -> None:
        self.sizes[dim] = len(names)
        self._declare_text(dim, dim, f"{dim} name", names)

    def _declare_text(self, name: str, dim: str, long_name: str, texts: Sequence[str]) -> None:
        self.entries[name] = Entry((dim,), object, {"units": "1", "long_name": long_name})
        self._constants[name] = np.array(texts, dtype=object)

    def _declare_electrodes(self) -> None:
        problem = self._case.problem
        control = np.where(problem.by_boundary(problem.walls.weight) > 0, "potential", "")
        control[[c.boundary for c in problem.circuits if c.current is not None]] = "current"
        self._declare_text("boundary_control", "boundary", "what is set there", control.tolist())
        if transfers := problem.chemistry.electron_transfers:
            self._declare_labels("reaction", [reaction.name for reaction in transfers])
            places = [problem.boundaries[reaction.boundary or 0] for reaction in transfers]
            self._declare_text("reaction_boundary", "reaction", "its electrode", places)

    def _declare_grid(self) -> None:
        problem, scales = self._case.problem, self._case.scales
        self.sizes |= dict(zip(self._axes, problem.shape, strict=True), bounds=2)
        long_names = _AXIS_NAMES[self._case.geometry]
        for axis, long_name, scaled in zip(self._axes, long_names, problem.edges, strict=False):
            bounds, edges = f"{axis}_bounds", _as_typed(scaled * scales.length)
            self._declare(Variable(axis, "length", long_name), (axis,), bounds=bounds)
            self._declare(Variable(bounds, "length", long_name), (axis, "bounds"))
            self._constants[axis] = (edges[:-1] + edges[1:]) / 2
            self._constants[bounds] = np.column_stack([edges[:-1], edges[1:]])
        self._declare(Variable("cell_volume", "volume", "volume of the grid cell"), self._axes)
        self._constants["cell_volume"] = problem.volume.reshape(problem.shape) * scales.volume

    def _attributes(self, made_by: str) -> dict[str, object]:
        case, findings = self._case, self._findings
        error = findings.estimated_error
        analysis = type(case.analysis).__name__.lower()
        return {
            "Conventions": f"pnpcore-{FORMAT}",  # not CF, whose `time` has to be a date
            "title": f"Poisson-Nernst-Planck {analysis} solution",
            "source": f"pnpcore {provenance.__version__}",
            "history": f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ} {made_by}",
            "pnpcore_format": np.int32(FORMAT),
            **({"partial": findings.failure} if findings.failure else {}),
            "analysis": analysis,
            "geometry": case.geometry,
            "electrostatics": case.problem.electrostatics,
            "case": case.as_yaml(),
            "warnings": "\n".join(findings.warnings),
            "solve_seconds": findings.seconds,
            "accuracy_seconds": findings.accuracy_seconds,
            **({} if error is None else {"estimated_error": error}),
            **provenance.versions(),
        }


def _as_typed(values: Floats) -> Floats:
    """Undoes the round-off of scaling, so that a time typed as 0.3 s can be selected as 0.3."""
    short = np.array([float(f"{value:.12g}") for value in values.tolist()])
    return np.where(np.abs(short - values) <= 4 * np.spacing(np.abs(values)), short, values)
