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
    kind: str  # number, name, symbol or end
    text: str
    spaced: bool  # white space comes before it


class Tokens:
    def __init__(self, formula: str) -> None:
        if len(formula) > limits.FORMULA_LENGTH:
            raise Fault(f"the formula is longer than {limits.FORMULA_LENGTH:,} characters")
        text = _respell(formula)
        self._tokens: list[Token] = []
        self._next = 0
        for match in _TOKEN.finditer(text):
            if match.lastgroup == "other":
                advice = _ADVICE.get(match[0], "remove it")
                raise Fault(f"'{shorten(match[0])}' has no meaning in a formula; {advice}")
            spaced = text[match.start() - 1 : match.start()].isspace()
            self._tokens.append(Token(str(match.lastgroup), match[0], spaced))

    def peek(self, ahead: int = 0) -> Token:
        index = self._next + ahead
        return self._tokens[index] if index < len(self._tokens) else Token("end", "", True)

    def take(self) -> Token:
        token = self.peek()
        self._next += 1
        return token

    def skip(self, text: str) -> bool:
        found = self.peek().text == text
        self._next += found
        return found


def _respell(formula: str) -> str:
    text = plain_minus(plain_spaces(formula))
    for typed, plain in _SPELLINGS.items():
        text = text.replace(typed, plain)
    text = re.sub("[°º˚] ?C", "degC", text)
    digits = str.maketrans(_SUPERSCRIPTS, "0123456789-+")
    return re.sub(f"[{_SUPERSCRIPTS}]+", lambda match: "^" + match[0].translate(digits), text)
