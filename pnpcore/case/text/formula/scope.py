"""Gives the names in a formula their meaning, and checks its dimensions."""

import re
from collections.abc import Iterable, Mapping
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

import numpy as np

from pnpcore.case.report import Fault, Report, nearest, shorten, suggest
from pnpcore.case.text import units
from pnpcore.case.text.formula import tables
from pnpcore.case.text.formula.dimensions import dimension_of
from pnpcore.case.text.formula.evaluation import Variables, evaluate
from pnpcore.case.text.formula.literals import Context
from pnpcore.case.text.formula.rotation import Spelling, spelling
from pnpcore.case.text.formula.syntax import RESERVED, parse
from pnpcore.case.text.formula.tokens import NAME
from pnpcore.case.text.formula.tree import Name, Number, Tree, call
from pnpcore.case.text.units import LENGTH, NUMBER, TIME, Dimension


class Term(NamedTuple):
    tree: Tree  # in x, y, z, t and conc(NAME) alone
    dimension: Dimension | None  # None for a bare zero, which fits anywhere


class AlreadyReported(Fault):
    """The formula uses a parameter whose own fault is in the report."""


class Scope:
    def __init__(
        self,
        physical: bool,
        axes: Iterable[str],
        temperature: float = units.ROOM_TEMPERATURE,
        species: Iterable[str] = (),
    ) -> None:
        self.physical = physical
        self.temperature = temperature  # K; it sets the worth of kT
        self.species = tuple(species)
        self.terms = {axis: Term(Name(axis), LENGTH if physical else NUMBER) for axis in axes}
        self.terms["t"] = Term(Name("t"), TIME if physical else NUMBER)
        self.terms["pi"] = Term(Number(np.float64(np.pi)), NUMBER)
        self._parameters: frozenset[str] = frozenset()
        self._spellings: dict[str, Spelling] = {}

    def define(self, parameters: Mapping[str, object], report: Report) -> None:
        """Adds parameters, which may use each other in any order."""
        self._parameters = frozenset(parameters) - RESERVED
        trees: dict[str, Tree] = {}
        for name, value in parameters.items():
            with report.collecting(("parameters", name)):
                if name in RESERVED:
                    raise Fault("this name has a meaning in formulas; choose another")
                if not re.fullmatch(NAME, name):
                    raise Fault(
                        "a name consists of letters, digits and _, and starts with a letter"
                    )
                trees[name] = self._parse(value)
        uses = {name: sorted(tree.names & trees.keys()) for name, tree in trees.items()}
        try:
            order = list(TopologicalSorter(uses).static_order())
        except CycleError as error:
            cycle = error.args[1]
            report.add(
                ("parameters", cycle[0]), f"depends on itself: {shorten(' <- '.join(cycle))}"
            )
            return
        for name in order:
            try:
                self.terms[name] = _finite(self._resolve(trees[name]))
                self._spellings[name] = spelling(trees[name], self._spellings)
            except AlreadyReported:
                continue
            except Fault as fault:
                report.add(("parameters", name), str(fault))

    def read(self, value: object) -> Term:
        return _finite(self._resolve(self._parse(value)))

    def spelling(self, value: object) -> Spelling:
        """How a value that `read` accepts is written: as a frequency, or as an angular speed."""
        return spelling(self._parse(value), self._spellings)

    def _parse(self, value: object) -> Tree:
        if isinstance(value, str):
            return parse(value, Context(self._parameters, self.physical, self.temperature))
        if isinstance(value, bool) or not isinstance(value, int | float):
            raise Fault("must be a number or a formula")
        return Number(np.float64(value))

    def _resolve(self, tree: Tree) -> Term:
        if isinstance(tree, Number):
            bare_zero = tree.value == 0 and tree.dimension == NUMBER
            return Term(tree, None if bare_zero else tree.dimension)
        if isinstance(tree, Name):
            return self._look_up(tree.name)
        terms = [self._resolve(operand) for operand in tree.operands]
        operands, dimensions = [term.tree for term in terms], [term.dimension for term in terms]
        dimension = dimension_of(tree.operation, operands, dimensions) if self.physical else NUMBER
        resolved = _combine(tree.operation, operands)
        if resolved.names:
            return Term(resolved, dimension)
        return Term(Number(np.float64(evaluate(resolved, Variables({})))), dimension)

    def _look_up(self, name: str) -> Term:
        if name in self.terms:
            return self.terms[name]
        if name in self._parameters:
            raise AlreadyReported(name)
        if name.startswith("conc("):
            return self._concentration(name[len("conc(") : -1])
        if name in self.species:
            raise Fault(f"'{name}' is a species; its concentration is conc({name})")
        if name in ("x", "y", "z"):
            raise Fault(f"uses {name}, but the grid has no such axis")
        if name.lower() in ("inf", "infinity", "nan"):
            raise Fault(f"must be finite, not {name}")
        match = nearest(name, sorted({*self.terms, *self._parameters}))
        advice = f"did you mean '{match}'?" if match else "define it under 'parameters'"
        raise Fault(f"unknown name '{shorten(name)}'; {advice}")

    def _concentration(self, species: str) -> Term:
        if species not in self.species:
            species = species.strip().strip("'\"")
        if species not in self.species:
            raise Fault(f"unknown species '{shorten(species)}'; {suggest(species, self.species)}")
        return Term(Name(f"conc({species})"), units.CONCENTRATION if self.physical else NUMBER)


def _combine(operation: str, operands: list[Tree]) -> Tree:
    if operation == "sweep":
        return tables.sweep(operands[0], operands[1:])
    if operation == "interpolate":
        return tables.interpolation(operands[0], operands[1::2], operands[2::2])
    return call(operation, *operands)


def _finite(term: Term) -> Term:
    if isinstance(term.tree, Number) and not np.isfinite(term.tree.value):
        raise Fault(f"must be finite, not {term.tree.value}")
    return term
