"""Collects all that is wrong with a case, each fault with its file, line and key."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from pnpcore.errors import CaseError

Key = tuple[str | int, ...]

_MOST_SHOWN = 30


class Fault(ValueError):
    """One thing that is wrong, and the key that it is wrong with if the raiser knows it."""

    def __init__(self, message: str, key: Key = ()) -> None:
        super().__init__(message)
        self.key = key


@dataclass
class Report:
    file: str = ""
    lines: dict[Key, int] = field(default_factory=dict)
    faults: list[tuple[int, str]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def warn(self, message: str) -> None:
        if message not in self.warnings:
            self.warnings.append(message)

    def add(self, key: Key, message: str, line: int | None = None) -> None:
        fault = (line or self._line(key), self.describe(key, message, line))
        self.faults.append(fault)

    def describe(self, key: Key, message: str, line: int | None = None) -> str:
        line = line or self._line(key)
        place = f"{self.file}, line {line}" if line else self.file
        path = "".join(f"[{p}]" if isinstance(p, int) else f".{shorten(p)}" for p in key)
        return ": ".join(part for part in (place, path.removeprefix("."), message) if part)

    @contextmanager
    def collecting(self, key: Key = ()) -> Iterator[None]:
        """Note a fault raised in the block, and go on after it."""
        try:
            yield
        except Fault as fault:
            self.add(fault.key or key, str(fault))

    def error(self) -> CaseError:
        ordered = sorted(dict.fromkeys(self.faults), key=lambda fault: fault[0])
        shown = [text for _, text in ordered[:_MOST_SHOWN]]
        if len(ordered) > _MOST_SHOWN:
            shown.append(f"and {len(ordered) - _MOST_SHOWN} more")
        return CaseError("\n".join(shown))

    def raise_if_any(self) -> None:
        if self.faults:
            raise self.error() from None

    def _line(self, key: Key) -> int:
        prefixes = (key[:length] for length in range(len(key), 0, -1))
        return next((self.lines[prefix] for prefix in prefixes if prefix in self.lines), 0)


def shorten(text: str, length: int = 60) -> str:
    """Text from a case, made fit for a message of one line."""
    shown = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text[:length])
    return shown + "..." * (len(text) > length)


def nearest(word: str, known: Iterable[str], closeness: float = 0.6) -> str | None:
    by_lower_case = {name.lower(): name for name in known}
    matches = difflib.get_close_matches(word[:100].lower(), by_lower_case, n=1, cutoff=closeness)
    return by_lower_case[matches[0]] if matches else None


def suggest(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown word."""
    names = list(known)
    if match := nearest(word, names):
        return f"did you mean '{shorten(match)}'?"
    return f"use one of {shorten(', '.join(names), 200)}" if names else "none is defined"
