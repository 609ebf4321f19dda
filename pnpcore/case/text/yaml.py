"""The YAML reader: plain data, and the line of every key."""

import re
from collections.abc import Callable
from functools import lru_cache
from os import PathLike
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.events import AliasEvent, CollectionEndEvent, CollectionStartEvent
from ruamel.yaml.nodes import MappingNode, Node, ScalarNode, SequenceNode
from ruamel.yaml.reader import ReaderError

from pnpcore.case import limits
from pnpcore.case.report import Fault, Key, Report, shorten
from pnpcore.case.text.commas import complaint_about_list, is_cut
from pnpcore.case.text.decoding import plain_minus, read_text

_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_INTEGER = re.compile(r"[-+]?[0-9]{1,18}")
_REAL = re.compile(r"[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")
_NOT_FINITE = re.compile(r"[-+]?\.(inf|nan)", re.IGNORECASE)
_BRACKETED_NAME = re.compile(r"(?<!['\"])\[[A-Z][^\[\], ]*\][^\s,:\]}]+")  # [Fe(CN)6]3-
_TOO_DEEP = f"is nested more than {limits.DOCUMENT_DEPTH} levels deep, or contains itself"


def read_yaml(path: str | PathLike[str]) -> dict[str, Any]:
    """The mapping in a YAML 1.2 or JSON file. Keys are always text. Raises `CaseError`."""
    data, report = read_document(Path(path))
    report.raise_if_any()
    return data


def parse_yaml(text: str) -> dict[str, Any]:
    """As `read_yaml`, for text such as the `case` attribute of a result."""
    report = Report()
    data = _parse(lambda: text, report)
    report.raise_if_any()
    return data


def read_document(path: Path) -> tuple[dict[str, Any], Report]:
    """As `read_yaml`, but faults that leave the rest readable are only noted in the report."""
    report = Report(str(path))
    return _parse(lambda: read_text(path), report), report


def _parse(read: Callable[[], str], report: Report) -> dict[str, Any]:
    with report.collecting():
        root = _syntax_tree(_without_tabs(read(), report), report)
        if root is not None and not isinstance(root, MappingNode):
            raise Fault("must consist of lines of the form 'key: value'")
        return {} if root is None else _Converter(report).convert(root, ())
    raise report.error()


def _without_tabs(text: str, report: Report) -> str:
    if not text.lstrip().startswith("{"):  # JSON may be indented with anything
        for number, line in enumerate(text.split("\n"), start=1):
            content = line.lstrip(" \t")
            if content[:1] not in ("", "#") and "\t" in line[: -len(content)]:
                key = content.partition(":")[0]
                report.add((key,), "a tab in the indentation; indent with spaces", number)
        report.raise_if_any()
    return text.replace("\t", " ")


def _syntax_tree(text: str, report: Report) -> Node | None:
    try:
        return _compose(text)
    except MarkedYAMLError as error:
        # An unclosed bracket or quote is noticed later than where it opens.
        unclosed = re.search("flow (mapping|seq)|quoted|simple key", error.context or "")
        line = (error.context_mark if unclosed else error.problem_mark).line
        written = [*text.split("\n"), ""][line].strip()
        content = shorten(written)
        advice = "check indentation, brackets and quotes, and that a space follows each colon"
        if name := _BRACKETED_NAME.search(written):
            advice = (
                f"put text that holds {shorten(name[0])} in quotes, or YAML takes it for a list"
            )
        report.add((), f"not valid YAML at '{content}' ({error.problem}); {advice}", line + 1)
    except ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        report.add((), f"remove the control character U+{error.character:04X}", line)
    except (YAMLError, AssertionError) as error:  # the latter for an unknown %YAML version
        report.add((), f"not valid YAML ({shorten(str(error))})")
    raise report.error()


@lru_cache(maxsize=8)  # a sweep reads one file for each of its points
def _compose(text: str) -> Node | None:
    _check_size(text)
    documents = [
        node
        for node in YAML(typ="base", pure=True).compose_all(text)
        if not (isinstance(node, ScalarNode) and node.value == "")
    ]
    if len(documents) > 1:
        raise Fault("holds several documents; remove the '---' between them")
    return documents[0] if documents else None


def _check_size(text: str) -> None:
    """Counts the values that aliases would expand to, without expanding any."""
    count, sizes = 0, dict[str, int]()
    opened: list[tuple[str, int]] = []
    for event in YAML(typ="base", pure=True).parse(text):
        if isinstance(event, AliasEvent) and event.anchor in dict(opened):
            raise Fault(_TOO_DEEP)
        if isinstance(event, CollectionStartEvent):
            opened.append((event.anchor, count))
        elif isinstance(event, CollectionEndEvent):
            anchor, before = opened.pop()
            sizes[anchor] = count - before + 1
        count += sizes.get(event.anchor, 1) if isinstance(event, AliasEvent) else 1
        if len(opened) > limits.DOCUMENT_DEPTH:
            raise Fault(_TOO_DEEP)
        if count > limits.VALUES:
            raise Fault(f"expands to more than {limits.VALUES:,} values")


class _Converter:
    def __init__(self, report: Report) -> None:
        self.report = report

    def convert(self, node: Node, key: Key, depth: int = 0) -> Any:
        if depth > limits.DOCUMENT_DEPTH:
            raise Fault(_TOO_DEEP, key[:1])
        if isinstance(node, MappingNode):
            return self._mapping(node, key, depth + 1)
        if isinstance(node, SequenceNode):
            return self._sequence(node, key, depth + 1)
        assert isinstance(node, ScalarNode)
        return node.value if node.style else _scalar(node.value)

    def _mapping(self, node: MappingNode, key: Key, depth: int) -> dict[str, Any]:
        merged: dict[str, Any] = {}
        own: dict[str, Any] = {}
        last: tuple[Key, Node] | None = None
        for name_node, value in node.value:
            line = name_node.start_mark.line + 1
            if not isinstance(name_node, ScalarNode):
                self.report.add(key, "a key must be a name; put it in quotes", line)
                continue
            name = name_node.value
            has_no_value = isinstance(value, ScalarNode) and not (value.value or value.style)
            if node.flow_style and last and has_no_value and is_cut(last[1], name_node):
                # Joined again, so that the pieces raise no complaints of their own.
                own[str(last[0][-1])] = f"{own[str(last[0][-1])]},{name}"
                if "(" in own[str(last[0][-1])]:
                    self.report.add(last[0], "inside { }, put a formula with commas in quotes")
            elif name == "<<":
                parents = self.convert(value, key, depth)
                for parent in parents if isinstance(parents, list) else [parents]:
                    if not isinstance(parent, dict):
                        raise Fault("'<<' takes the alias of a mapping", key)
                    merged = parent | merged
            elif name in own:
                first = self.report.lines[*key, name]
                self.report.add((*key, name), f"duplicate of line {first}; remove one", line)
            else:
                self.report.lines[*key, name] = line
                own[name] = self.convert(value, (*key, name), depth)
                last = (*key, name), value
        return merged | own

    def _sequence(self, node: SequenceNode, key: Key, depth: int) -> list[Any]:
        items = []
        for index, item in enumerate(node.value):
            self.report.lines[*key, index] = item.start_mark.line + 1
            items.append(self.convert(item, (*key, index), depth))
        if node.flow_style and (complaint := complaint_about_list(node.value)):
            self.report.add(key, complaint)
        return items


def _scalar(text: str) -> object:
    number = plain_minus(text)
    if _INTEGER.fullmatch(number):
        return int(number)
    if _REAL.fullmatch(number):
        return float(number)
    if _NOT_FINITE.fullmatch(number):
        return float(number.replace(".", ""))
    return _WORDS.get(text.lower(), text)
