"""The settings of each study."""

from typing import Annotated, Literal

from pydantic import Field

from pnpcore.case.schema import Section
from workflow.schemas.values import (
    Count,
    Distinct,
    NonNegative,
    Positive,
    Refinement,
    Several,
    Sweep,
)

CheckName = Literal[
    "gouy_chapman",
    "grahame",
    "stern",
    "donnan",
    "ohm",
    "goldman_hodgkin_katz",
    "limiting_current",
    "junction",
    "impedance",
    "sphere",
    "pore",
    "layered_capacitor",
    "coaxial_resistor",
    "varying_coefficients",
]


class Convergence(Section):
    cells: Refinement
    graded_cells: Refinement
    cells_3d: Refinement
    time_cells: Several
    time_steps: Refinement


class Crossover(Section):
    cells: Several
    steps: Count
    kappas: Distinct[Positive]
    species: Distinct[Annotated[Count, Field(multiple_of=2)]]


class NewtonVsFixedPoint(Section):
    cells: Distinct[Several]
    tolerance: Positive
    crossover: Crossover


class Conservation(Section):
    cells: Several
    step: Positive
    end: Positive


class Adaptive(Section):
    cells: Several
    uniform_steps: Distinct[Positive]
    tolerances: Distinct[Positive]
    reference_tolerance: Positive


class LogRange(Section):
    start: Positive = Field(alias="from")
    to: Positive
    points: Several


class Response(Section):
    omegas: LogRange
    amplitudes: Distinct[Positive]
    steps_per_period: Annotated[Count, Field(multiple_of=32)]


class Frequency(Section):
    cells: Annotated[Several, Field(multiple_of=2)]
    step: Positive
    saves: Several
    omegas_over_pi: Distinct[NonNegative]
    response: Response


class Conditioning(Section):
    cells: Distinct[Annotated[Several, Field(le=64)]]  # the matrices are inverted in full
    kappas: Distinct[Positive]
    steps: Distinct[Positive]


Grids = Distinct[Annotated[tuple[Several, ...], Field(min_length=1, max_length=2)]]


class Undamped(Section):
    grids: Grids
    iterations: Count


class Sturdiness(Section):
    grids: Grids
    undamped: Undamped
    steps: Count
    kappas: Distinct[Positive]
    voltages: Distinct[Positive]
    step_sizes: Distinct[Positive]


class Check(Section):
    n: Several
    tolerance: Positive
    sweep: Sweep = Field(default_factory=dict)


class Validation(Section):
    levels: Several
    checks: dict[CheckName, Check]
