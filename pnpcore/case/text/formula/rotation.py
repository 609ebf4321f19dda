"""Tells frequencies from angular speeds, which have the same dimension.

In a formula, a radian is 1 and a hertz is 1/s. Only the way that a value is written shows which of
the two it is, so this looks at trees as they are parsed.
"""

from collections.abc import Mapping
from typing import NamedTuple

from pnpcore.case.text.formula.evaluation import COMPARISONS, ELEMENTARY
from pnpcore.case.text.formula.tree import Name, Number, Tree

_DIVIDED = {"pi": "/pi", "/pi": "pi"}


class Spelling(NamedTuple):
    marks: frozenset[str]  # of "rad", "Hz", "pi" and "/pi"
    plain: bool  # one number with its unit, or a parameter that holds one

    @property
    def angular(self) -> bool:
        """In rad/s or rpm, and not divided by 2 pi since."""
        return "rad" in self.marks and "/pi" not in self.marks

    @property
    def cyclic(self) -> bool:
        """In Hz, and not multiplied by 2 pi since."""
        return "Hz" in self.marks and "pi" not in self.marks


def spelling(tree: Tree, parameters: Mapping[str, Spelling]) -> Spelling:
    if isinstance(tree, Number):
        return Spelling(frozenset(filter(None, [tree.rotation])), plain=True)
    if isinstance(tree, Name):
        return parameters.get(tree.name, Spelling(tree.names & {"pi"}, plain=False))
    if tree.operation in ELEMENTARY or tree.operation in COMPARISONS:
        return Spelling(frozenset(), plain=False)
    marks = [spelling(operand, parameters).marks for operand in tree.operands]
    if tree.operation == "/":
        marks[1] = frozenset(_DIVIDED.get(mark, mark) for mark in marks[1])
    return Spelling(frozenset[str]().union(*marks), plain=False)
