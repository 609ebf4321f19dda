"""The keys of the analyses and of the solver."""

from typing import Annotated, Literal, Self

from pydantic import (
    Field,
    PlainValidator,
    Tag,
    model_validator,
)

from pnpcore.case import limits
from pnpcore.case.description import kinds
from pnpcore.case.description.kinds import constant
from pnpcore.case.description.numbers import read_saves, whole
from pnpcore.case.description.schema.section import (
    LIST,
    LIST_OR_SCALAR,
    MAPPING,
    MAPPING_OR_LIST,
    MAPPING_OR_SCALAR,
    SCALAR,
    Section,
)
from pnpcore.case.report import Fault
from pnpcore.settings import Flux, Method


class Solver(Section):
    flux: Flux | None = None
    method: Method | None = None
    relaxation: kinds.Positive | None = None
    tolerance: kinds.Positive | None = None
    linear: Literal["auto", "bicgstab_ilu"] | None = None
    max_iterations: Annotated[int, whole(10**6)] | None = None
    first_guess: Literal["extrapolated", "previous"] | None = None
    safeguards: bool | None = None

    @model_validator(mode="after")
    def _relaxation_can_converge(self) -> Self:
        if (self.relaxation or 1) >= 2:
            raise Fault("must be below 2; 1 is the plain iteration", ("relaxation",))
        return self


class StepRule(Section):
    tolerance: kinds.Positive = 1e-3
    min: kinds.Duration | None = None
    max: kinds.Duration = float("inf")
    alpha: Annotated[float, constant(kinds.PURE, "zero or positive")] | None = None

    @property
    def is_automatic(self) -> bool:
        return not {"tolerance", "alpha"} & self.model_fields_set

    @model_validator(mode="after")
    def _in_range(self) -> Self:
        if (self.min or 0) > self.max:
            raise Fault("must not exceed 'max'", ("min",))
        if not 1e-14 <= self.tolerance < 1:
            raise Fault("is a relative error and must lie between 1e-14 and 1", ("tolerance",))
        return self


class TransientSection(Section):
    end: kinds.Duration
    step: Annotated[
        Annotated[StepRule, Tag(MAPPING)] | Annotated[kinds.Duration, Tag(SCALAR)],
        MAPPING_OR_SCALAR,
    ] = Field(default_factory=StepRule.model_construct)
    order: Annotated[int, whole(2)] | None = None
    save: Annotated[
        Annotated[list[kinds.Moment], Field(min_length=1), Tag(LIST)]
        | Annotated[int, PlainValidator(read_saves), Tag(SCALAR)],
        LIST_OR_SCALAR,
    ] = 2
    breaks: list[kinds.Moment] = Field(default=[])
    rest: kinds.Moment = 0.0

    @model_validator(mode="after")
    def _within_the_run(self) -> Self:
        if isinstance(self.save, list) and max(self.save) > self.end * (1 + 1e-12):
            raise Fault("has a time after 'end'; remove it or run for longer", ("save",))
        longest = self.step.max if isinstance(self.step, StepRule) else self.step
        if self.end > limits.STEPS * longest:
            raise Fault(f"needs more than {limits.STEPS:,} steps; take longer ones", ("step",))
        return self


class FrequencyRange(Section):
    start: kinds.Frequency = Field(alias="from")
    to: kinds.Frequency
    points: Annotated[int, whole(limits.FREQUENCIES)]


class ImpedanceSection(Section):
    boundary: str
    frequencies: Annotated[
        Annotated[FrequencyRange, Tag(MAPPING)]
        | Annotated[list[kinds.Frequency], Field(min_length=1), Tag(LIST)],
        MAPPING_OR_LIST,
    ]
