"""Cuts a formula into numbers, names and symbols."""

import re
from dataclasses import dataclass

from pnpcore.case import limits
from pnpcore.case.report import Fault, shorten
from pnpcore.case.text.decoding import plain_minus, plain_spaces

NAME = r"[^\W\d]\w*"
NUMBER = r"(?:[0-9]+(?:_[0-9]{3})*(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_TOKEN = re.compile(
    rf"(?P<number>{NUMBER})|(?P<name>{NAME})|(?P<symbol>[<>=!]=|[-+*/^<>(),])|(?P<other>\S)"
)
_CONCENTRATION = re.compile(r"\bconc *\(")
_TIMES_TEN = re.compile(  # 1.33x10^-9
    r"(?<![\w.])([0-9]+(?:\.[0-9]*)?|\.[0-9]+) *[xX] *10 *\^ *(\()?([-+]?[0-9]+)(?(2)\))(?![0-9.^])"
)
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺"
_SPELLINGS = {
    "**": "^",
    "\N{MULTIPLICATION SIGN}": "*",
    "\N{MIDDLE DOT}": "*",
    "\N{DOT OPERATOR}": "*",
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "A\N{COMBINING RING ABOVE}": "Å",
    "℃": "degC",
}
_ADVICE = {
    "=": "write == to compare",
    "&": "write 'and'",
    "|": "write 'or'",
    "%": "write mod(a, b) for a remainder, and a percentage as a fraction",
}


@dataclass(frozen=True)
class Token:
    kind: str  # number, name, species (the inside of conc), symbol or end
    text: str
    spaced: bool  # white space comes before it


class Tokens:
    def __init__(self, formula: str) -> None:
        if len(formula) > limits.FORMULA_LENGTH:
            raise Fault(f"the formula is longer than {limits.FORMULA_LENGTH:,} characters")
        self._tokens: list[Token] = []
        self.position = 0
        start = 0
        while opening := _CONCENTRATION.search(formula, start):
            self._add(_respell(formula[start : opening.start()]))
            start = _closing(formula, opening.end())
            self._tokens.append(
                Token("species", f"conc({formula[opening.end() : start - 1]})", True)
            )
        self._add(_respell(formula[start:]))

    def _add(self, text: str) -> None:
        for match in _TOKEN.finditer(text):
            if match.lastgroup == "other":
                advice = _ADVICE.get(match[0], "remove it")
                raise Fault(f"'{shorten(match[0])}' has no meaning in a formula; {advice}")
            spaced = text[match.start() - 1 : match.start()].isspace()
            self._tokens.append(Token(str(match.lastgroup), match[0], spaced))

    def peek(self, ahead: int = 0) -> Token:
        index = self.position + ahead
        return self._tokens[index] if 0 <= index < len(self._tokens) else Token("end", "", True)

    def take(self) -> Token:
        token = self.peek()
        self.position += 1
        return token

    def since(self, position: int) -> list[Token]:
        return self._tokens[position : self.position]

    def skip(self, text: str) -> bool:
        found = self.peek().text == text
        self.position += found
        return found


def _closing(formula: str, start: int) -> int:
    """The end of a species' name and its bracket. The name may hold brackets of its own."""
    depth = 1
    for index in range(start, len(formula)):
        depth += (formula[index] == "(") - (formula[index] == ")")
        if not depth:
            return index + 1
    raise Fault("the ')' of conc(NAME) is missing")


def _respell(formula: str) -> str:
    text = plain_minus(plain_spaces(formula))
    for typed, plain in _SPELLINGS.items():
        text = text.replace(typed, plain)
    text = re.sub("[°º˚] ?C", "degC", text)
    digits = str.maketrans(_SUPERSCRIPTS, "0123456789-+")
    text = re.sub(f"[{_SUPERSCRIPTS}]+", lambda match: "^" + match[0].translate(digits), text)
    return _TIMES_TEN.sub(r"\1e\3", text)
