"""Splits a velocity into steady patterns with factors in time, so that each is prepared once."""

from collections.abc import Hashable
from dataclasses import replace
from functools import reduce
from typing import NamedTuple

import numpy as np

from pnpcore.case.building.flow.field import Field
from pnpcore.case.text.formula.tree import Call, Name, Number, Tree, call

_MOST_TERMS = 16  # of one component, with its products multiplied out
_MOST_MODES = 6  # each holds a flow for every face
_ZERO, _ONE = Number(np.float64(0)), Number(np.float64(1))

Term = tuple[Tree, Tree]  # a factor in time, and one in space


class Mode(NamedTuple):
    factor: Tree  # in t
    pattern: Field


class _Inseparable(Exception):
    pass


def split(field: Field) -> list[Mode]:
    """The modes that add up to the field; none if it has no such form, as a travelling wave."""
    if not field.varies:
        return [Mode(_ONE, field)]
    groups: dict[Hashable, tuple[Tree, list[list[Tree]]]] = {}
    try:
        for axis, tree in enumerate(field.trees):
            for factor, pattern in _terms(tree):
                empty: list[list[Tree]] = [[] for _ in field.trees]
                groups.setdefault(_shape(factor), (factor, empty))[1][axis].append(pattern)
    except _Inseparable:
        return []
    modes = [
        Mode(factor, replace(field, trees=tuple(map(_sum, patterns))))
        for factor, patterns in groups.values()
    ]
    return modes if len(modes) <= _MOST_MODES else []


def _terms(tree: Tree) -> list[Term]:
    if "t" not in tree.names:
        return [] if isinstance(tree, Number) and tree.value == 0 else [(_ONE, tree)]
    # Constant factors go with the pattern, so that 2 sin(t) and 3 sin(t) are one mode.
    if not isinstance(tree, Call) or (
        tree.names == {"t"} and tree.operation not in ("*", "/", "negative")
    ):
        return [(tree, _ONE)]
    terms = _choice(tree) if tree.operation == "where" else _arithmetic(tree)
    if len(terms) > _MOST_TERMS:
        raise _Inseparable
    return terms


def _arithmetic(tree: Call) -> list[Term]:
    name = tree.operation
    if name not in ("+", "-", "*", "/", "negative"):
        raise _Inseparable
    *first, last = map(_terms, tree.operands)
    if name in ("-", "negative"):
        last = [(factor, call("negative", pattern)) for factor, pattern in last]
    if name not in ("*", "/"):
        return [term for terms in (*first, last) for term in terms]
    if name == "/" and len(last) != 1:
        raise _Inseparable
    return [(_join(name, a, c), _join(name, b, d)) for a, b in first[0] for c, d in last]


def _choice(tree: Call) -> list[Term]:
    condition, *branches = tree.operands
    terms: list[Term] = []
    for order, branch in zip((1, -1), branches, strict=True):
        for factor, pattern in _terms(branch):
            if "t" not in condition.names:
                terms.append((factor, call("where", condition, *(pattern, _ZERO)[::order])))
            elif condition.names == {"t"}:
                terms.append((call("where", condition, *(factor, _ZERO)[::order]), pattern))
            else:
                raise _Inseparable
    return terms


def _join(operation: str, a: Tree, b: Tree) -> Tree:
    return a if b is _ONE else b if a is _ONE and operation == "*" else call(operation, a, b)


def _sum(trees: list[Tree]) -> Tree:
    return reduce(lambda a, b: call("+", a, b), trees) if trees else _ZERO


def _shape(tree: Tree) -> Hashable:
    """Equal for trees that are written alike."""
    if isinstance(tree, Number):
        return np.asarray(tree.value).tobytes()
    if isinstance(tree, Name):
        return tree.name
    return tree.operation, *map(_shape, tree.operands)
