"""The grammar of formulas. Nothing outside it can be expressed, let alone run."""

from functools import lru_cache, reduce

from pnpcore.case import limits
from pnpcore.case.report import Fault, shorten, suggest
from pnpcore.case.text.formula.evaluation import COMPARISONS, ELEMENTARY, LOGIC
from pnpcore.case.text.formula.literals import celsius, read_number
from pnpcore.case.text.formula.tokens import Tokens
from pnpcore.case.text.formula.tree import Name, Tree, call

_ARGUMENTS = dict.fromkeys([*ELEMENTARY, "sqrt", "abs", "sign"], 1)
_ARGUMENTS |= {"mod": 2, "min": 2, "max": 2, "where": 3}
RESERVED = frozenset([*_ARGUMENTS, *LOGIC, "pi", "x", "y", "z", "t"])

_NOT, _COMPARISON, _SIGN = 3, 4, 7
_PRECEDENCE = {"or": 1, "and": 2, "+": 5, "-": 5, "*": 6, "/": 6, "^": 8}
_PRECEDENCE |= dict.fromkeys(COMPARISONS, _COMPARISON)


@lru_cache(maxsize=1024)
def parse(formula: str, parameters: frozenset[str], physical: bool) -> Tree:
    """Numbers come out in SI units; names are left for a `Scope` to resolve."""
    tokens = Tokens(formula)
    if tokens.peek().kind == "end":
        raise Fault("has no value; give one, or remove the key")
    if physical and (temperature := celsius(tokens)):
        return temperature
    parser = _Parser(tokens, parameters, physical)
    tree = parser.expression()
    if tokens.peek().kind != "end":
        raise parser.unexpected()
    return tree


class _Parser:
    def __init__(self, tokens: Tokens, parameters: frozenset[str], physical: bool) -> None:
        self.tokens = tokens
        self.parameters = parameters
        self.physical = physical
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
            return Fault("has a decimal comma; write a point, as in 1.5, and no separators")
        return Fault(f"unexpected '{shorten(token.text)}'; check the operators and brackets")

    def _operand(self) -> Tree:
        tokens = self.tokens
        if tokens.peek().kind == "number":
            return read_number(tokens, self.parameters, self.physical)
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
        if name in _ARGUMENTS:
            raise Fault(f"'{name}' is a function; write {name}(...)")
        return Name(name)

    def _call(self, name: str) -> Tree:
        if name not in _ARGUMENTS:
            advice = "did you mean 'log'?" if name == "ln" else suggest(name, _ARGUMENTS)
            raise Fault(f"unknown function '{shorten(name)}'; {advice}")
        operands = [self.expression()]
        while self.tokens.skip(","):
            operands.append(self.expression())
        self._close()
        if name in ("min", "max") and len(operands) > 2:
            return reduce(lambda a, b: call(name, a, b), operands)
        if len(operands) != _ARGUMENTS[name]:
            advice = "; is there a decimal comma?" * (len(operands) > _ARGUMENTS[name])
            raise Fault(f"{name} takes {_ARGUMENTS[name]} argument(s), not {len(operands)}{advice}")
        return call(name, *operands)

    def _close(self) -> None:
        if not self.tokens.skip(")"):
            raise self.unexpected()
