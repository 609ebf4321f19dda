"""Every variable that a run records, in three tables that each grow along one dimension."""

from dataclasses import dataclass, fields
from functools import cached_property

from pnpcore.nonlinear.work import Work


@dataclass(frozen=True)
class Variable:
    name: str
    quantity: str  # a key of `quantities.of`
    long_name: str  # empty for what serves the error estimate, and is not in the result
    dims: tuple[str, ...] = ()  # of one row; "cell" stands for the axes of the grid


@dataclass(frozen=True)
class Table:
    """The first variable is the coordinate, and names the dimension."""

    variables: tuple[Variable, ...]

    @cached_property
    def dim(self) -> str:
        return self.variables[0].name


_WORK = {
    "iterations": "nonlinear iterations",
    "krylov_iterations": "Krylov iterations on Newton's corrections",
    "nonlinear_solves": "nonlinear solves",
    "step_cuts": "failed solves retried with a smaller step",
    "rejections": "steps refused by error control",
    "fallbacks": "steps where backward Euler stood in",
    "round_off_stops": "iterations ended by round-off",
}
COUNTERS = tuple(Variable(field.name, "count", _WORK[field.name]) for field in fields(Work))

# Named as in `Step`.
TOTALS = (
    Variable("amount", "amount", "amount in the cell", ("species",)),
    Variable("min_concentration", "concentration", "lowest concentration", ("species",)),
    Variable("production", "flow", "amount made in the cells per unit time", ("species",)),
    Variable("outflow", "flow", "amount leaving per unit time", ("species", "boundary")),
    Variable("boundary_charge", "charge", "charge on the boundary", ("boundary",)),
    Variable("current", "current", "current into the cell", ("boundary",)),
    Variable("instantaneous_outflow", "flow", "outflow at that instant", ("species", "boundary")),
    Variable("instantaneous_current", "current", "current at that instant", ("boundary",)),
    Variable("boundary_potential", "potential", "potential of the boundary", ("boundary",)),
    Variable("max_concentration", "concentration", "highest concentration", ("species",)),
    Variable("balance_defect", "ratio", "relative gain before any rescaling", ("species",)),
    Variable("applied_potential", "potential", "potential ahead of any resistor", ("boundary",)),
    Variable("faradaic_current", "current", "current of the electron transfer", ("reaction",)),
    Variable(
        "instantaneous_faradaic_current", "current", "that current at that instant", ("reaction",)
    ),
    Variable("outflow_noise", "flow", "", ("species", "boundary")),
    Variable("charge_noise", "charge", "", ("boundary",)),
)

SNAPSHOTS = Table(
    (
        Variable("time", "time", "time of the snapshot"),
        Variable("concentration", "concentration", "concentration", ("species", "cell")),
        Variable("potential", "potential", "electric potential", ("cell",)),
        Variable(
            "surface_concentration",
            "concentration",
            "mean concentration on the boundary",
            ("species", "boundary"),
        ),
        Variable("velocity", "speed", "velocity of the solvent", ("component", "cell")),
        Variable("gross_charge", "charge", "", ("boundary",)),
        Variable("gross_outflow", "flow", "", ("species", "boundary")),
    )
)
STEPS = Table(
    (
        Variable("step_time", "time", "time at the end of the step"),
        Variable("step_size", "time", "length of the step"),
        Variable("free_energy", "energy", "free energy"),
        *COUNTERS,
        *TOTALS,
    )
)
SPECTRUM = Table(
    (
        Variable("frequency", "frequency", "frequency"),
        Variable("impedance_real", "impedance", "real part of the impedance"),
        Variable("impedance_imag", "impedance", "imaginary part of the impedance"),
        Variable("impedance_noise", "impedance", ""),
    )
)
TABLES = (SNAPSHOTS, STEPS, SPECTRUM)
COLUMNS = {table.dim: [variable.name for variable in table.variables] for table in TABLES}

# Known only once a run has ended. Each is named after its quantity, and runs along its table.
ERRORS = {
    STEPS: (
        Variable("boundary_charge_error", "charge", "estimated error of the charge", ("boundary",)),
        Variable("current_error", "current", "estimated error of the current", ("boundary",)),
        Variable(
            "boundary_potential_error",
            "potential",
            "estimated error of the potential",
            ("boundary",),
        ),
        Variable(
            "faradaic_current_error", "current", "estimated error of that current", ("reaction",)
        ),
        Variable(
            "outflow_error", "flow", "estimated error of the outflow", ("species", "boundary")
        ),
    ),
    SPECTRUM: (Variable("impedance_error", "impedance", "modulus of the estimated error"),),
}
