"""The grammar of formulas. Nothing outside it can be expressed, let alone run."""

from functools import lru_cache, reduce

import numpy as np

from pnpcore.case import limits
from pnpcore.case.report import Fault, shorten
from pnpcore.case.text.formula import hints
from pnpcore.case.text.formula.evaluation import COMPARISONS, ELEMENTARY, LOGIC
from pnpcore.case.text.formula.literals import Context, celsius, read_number
from pnpcore.case.text.formula.tokens import Tokens
from pnpcore.case.text.formula.tree import Name, Number, Tree, call

_ARGUMENTS = dict.fromkeys([*ELEMENTARY, "sqrt", "abs", "sign", "ln", "floor", "ceil"], 1)
_ARGUMENTS |= {"mod": 2, "min": 2, "max": 2, "where": 3}
_FUNCTIONS = (*_ARGUMENTS, "sweep", "interpolate", "conc")
# A parameter may take the name of any other function; the bracket tells the two apart.
_BASIC = "sin cos tan sinh cosh tanh exp log sqrt abs sign mod min max where"
RESERVED = frozenset([*_BASIC.split(), *LOGIC, "pi", "x", "y", "z", "t"])

_NOT, _COMPARISON, _SIGN = 3, 4, 7
_PRECEDENCE = {"or": 1, "and": 2, "+": 5, "-": 5, "*": 6, "/": 6, "^": 8}
_PRECEDENCE |= dict.fromkeys(COMPARISONS, _COMPARISON)


@lru_cache(maxsize=1024)
def parse(formula: str, context: Context) -> Tree:
    """Numbers come out in SI units; names are left for a `Scope` to resolve."""
    tokens = Tokens(formula)
    if tokens.peek().kind == "end":
        raise Fault("has no value; give one, or remove the key")
    if context.physical and (temperature := celsius(tokens)):
        return temperature
    parser = _Parser(tokens, context)
    tree = parser.expression()
    if tokens.peek().kind != "end":
        raise parser.unexpected()
    return tree


class _Parser:
    def __init__(self, tokens: Tokens, context: Context) -> None:
        self.tokens = tokens
        self.context = context
        self.nesting = 0

    def expression(self, weakest: int = 0) -> Tree:
        """Reads on while the operators bind at least as tightly as `weakest`."""
        self.nesting += 1
        if self.nesting > limits.FORMULA_NESTING:
            raise Fault(f"the formula is nested more than {limits.FORMULA_NESTING} levels deep")
        tree = self._operand()
        compared: Tree | None = None
        while (precedence := _PRECEDENCE.get(self.tokens.peek().text, -1)) >= weakest:
            symbol = self.tokens.take().text
            right = self.expression(_SIGN if symbol == "^" else precedence + 1)
            if precedence == _COMPARISON and compared:  # a < b < c
                tree = call("and", tree, call(symbol, compared, right))
            else:
                tree = call(symbol, tree, right)
            compared = right if precedence == _COMPARISON else None
        self.nesting -= 1
        return tree

    def unexpected(self) -> Fault:
        token, following = self.tokens.peek(), self.tokens.peek(1)
        if token.kind == "end":
            return Fault("the formula ends too early; a value or a ')' is missing")
        if token.text == "," and following.kind == "number":
            return Fault(hints.comma_between(self.tokens.peek(-1).text, shorten(following.text)))
        return Fault(f"unexpected '{shorten(token.text)}'; check the operators and brackets")

    def _operand(self) -> Tree:
        tokens = self.tokens
        if tokens.peek().kind == "number":
            return read_number(tokens, self.context)
        if tokens.peek().kind == "species":
            return Name(tokens.take().text)
        if tokens.skip("-"):
            return call("negative", self.expression(_SIGN))
        if tokens.skip("+"):
            return self.expression(_SIGN)
        if tokens.skip("not"):
            return call("not", self.expression(_NOT))
        if tokens.skip("("):
            tree = self.expression()
            self._close()
            return tree
        if tokens.peek().kind != "name" or tokens.peek().text in LOGIC:
            raise self.unexpected()
        name = tokens.take().text
        if tokens.skip("("):
            return self._call(name)
        if name in self.context.parameters:
            return Name(name)
        if name == "kT":
            value, dimension = self.context.thermal_energy
            return Number(np.float64(value), dimension)
        if name in _FUNCTIONS:
            raise Fault(f"'{name}' is a function; write {name}(...)")
        return Name(name)

    def _call(self, name: str) -> Tree:
        if name not in _FUNCTIONS:
            if name in self.context.parameters:
                raise Fault(f"'{shorten(name)}' is a parameter; write * before the bracket")
            advice = hints.unknown_function(name, _FUNCTIONS)
            raise Fault(f"unknown function '{shorten(name)}'; {advice}")
        operands = [self.expression()]
        while self.tokens.skip(","):
            operands.append(self.expression())
        self._close()
        if name in ("min", "max") and len(operands) > 2:
            return reduce(lambda a, b: call(name, a, b), operands)
        _check_count(name, len(operands))
        return call("log" if name == "ln" else name, *operands)

    def _close(self) -> None:
        if not self.tokens.skip(")"):
            raise self.unexpected()


def _check_count(function: str, count: int) -> None:
    if function == "sweep":
        if count < 3:
            raise Fault("sweep(rate, start, vertex, ...) needs a rate, a start and a vertex")
    elif function == "interpolate":
        if count < 5 or count % 2 == 0:
            raise Fault(
                "interpolate(s, s0, v0, s1, v1, ...) takes a variable and then two or more pairs "
                f"of a point and a value, not {count} argument(s)"
            )
    elif count != _ARGUMENTS[function]:
        advice = "; is there a decimal comma?" * (count > _ARGUMENTS[function])
        raise Fault(f"{function} takes {_ARGUMENTS[function]} argument(s), not {count}{advice}")
