"""A formula as a tree."""

from dataclasses import dataclass
from typing import Any

from pnpcore.case import limits
from pnpcore.case.report import Fault
from pnpcore.case.text.units import NUMBER, Dimension


@dataclass(frozen=True, eq=False)
class Number:
    value: Any  # a NumPy float, or an array: a table's column, or with coordinates put in
    dimension: Dimension = NUMBER
    rotation: str = ""  # "rad" or "Hz", if it was written in such a unit
    names: frozenset[str] = frozenset()
    size: int = 1
    depth: int = 1


@dataclass(frozen=True, eq=False)
class Name:
    name: str
    size: int = 1
    depth: int = 1

    @property
    def names(self) -> frozenset[str]:
        return frozenset([self.name])


@dataclass(frozen=True, eq=False)
class Call:
    operation: str
    operands: tuple["Tree", ...]
    names: frozenset[str]
    size: int
    depth: int


Tree = Number | Name | Call


def call(operation: str, *operands: Tree) -> Call:
    # A table's constant entries cost nothing when it is evaluated.
    size = 1 + sum(part.size for part in operands if part.names or operation != "interpolate")
    depth = 1 + max(operand.depth for operand in operands)
    if size > limits.FORMULA_SIZE or depth > limits.FORMULA_DEPTH:
        raise Fault(
            f"the formula is beyond the limit of {limits.FORMULA_SIZE:,} terms, or of "
            f"{limits.FORMULA_DEPTH} operations in a row; simplify it"
        )
    names = frozenset[str]().union(*(operand.names for operand in operands))
    return Call(operation, operands, names, size, depth)
