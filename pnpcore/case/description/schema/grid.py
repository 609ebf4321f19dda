"""The keys of the grid."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import (
    Field,
    model_validator,
)

from pnpcore.case import limits
from pnpcore.case.description import kinds
from pnpcore.case.description.numbers import whole
from pnpcore.case.description.schema.section import (
    Section,
)
from pnpcore.case.report import Fault

AXES = "xyz"
SIDES = tuple(f"{axis}_{end}" for axis in AXES for end in ("min", "max"))


class Axis(Section):
    start: kinds.Position | None = Field(None, alias="from")
    to: kinds.Position | None = None
    cells: Annotated[int, whole(limits.CELLS_PER_AXIS)] | None = None
    finest: kinds.Width | None = None
    at: list[kinds.Position] | None = Field(None, min_length=1)
    edges: list[kinds.Position] | None = Field(None, min_length=2)

    @property
    def ends(self) -> tuple[float, float]:
        if self.edges:
            return self.edges[0], self.edges[-1]
        assert self.start is not None and self.to is not None
        return self.start, self.to

    @property
    def count(self) -> int | None:
        """The number of cells, unless that is left to the automatic grid."""
        return len(self.edges) - 1 if self.edges else self.cells

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        for index, (lower, upper) in enumerate(pairwise(self.edges or []), start=1):
            if upper <= lower:
                raise Fault("is out of order; each edge must exceed the last", ("edges", index))
        if self.edges:
            _check_length(self.edges[-1] - self.edges[0])
        if self.start is not None and self.to is not None:
            if self.to <= self.start:
                raise Fault("must be greater than 'from'", ("to",))
            _check_length(self.to - self.start)
            slack = 1e-12 * (self.to - self.start)
            if any(not self.start - slack <= at <= self.to + slack for at in self.at or []):
                raise Fault("must lie between 'from' and 'to'", ("at",))
            if (self.finest or 0) * (self.cells or 1) > self.to - self.start + slack:
                advice = "make it smaller" + " or use fewer cells" * bool(self.cells)
                raise Fault(f"is wider than the cells of a uniform grid; {advice}", ("finest",))
        return self


def _check_length(length: float) -> None:
    least, most = limits.AXIS_LENGTH
    if not least <= length <= most:
        raise Fault(f"its length must lie between {least:g} and {most:g}, not at {length:g}")


class Axes(Section):
    x: Axis
    y: Axis | None = None
    z: Axis | None = None
