"""Finds the commas at which YAML has cut one value in two, inside `[ ]` or `{ }`."""

import re
from itertools import pairwise

from ruamel.yaml.nodes import Node, ScalarNode

from pnpcore.case.report import shorten
from pnpcore.case.text.decoding import plain_minus
from pnpcore.case.text.formula.hints import is_thousands

_WHOLE = re.compile(r"[-+]?[0-9]+")
_QUANTITY = re.compile(
    r"(?P<number>(?>[0-9]+(\.[0-9]*)?([eE][-+]?[0-9]+)?)) *(?P<unit>(?:[^\W\d_]|[°%]).*)"
)


def is_cut(value: Node, following: Node) -> bool:
    """Whether the key that follows a value in a mapping is really the rest of that value."""
    unclosed = isinstance(value, ScalarNode) and value.value.count("(") > value.value.count(")")
    return unclosed or _between_digits(value, following)


def complaint_about_list(items: list[Node]) -> str | None:
    """If two items of a list in brackets were probably meant as one number."""
    pairs = list(pairwise(items))
    cuts = [(a.value, b.value) for a, b in pairs if _between_digits(a, b)]
    # [0,1,2] is a compact list, but in [0, 0,5, 1] one comma is of another kind.
    if not any(b.start_mark.index > a.end_mark.index + 1 for a, b in pairs):
        cuts = [cut for cut in cuts if _one_number(*cut)]
        if len(cuts) == 1 and _rises_from_zero([str(item.value) for item in items]):
            return None
    if not cuts:
        return None
    kind, cure = "a decimal comma", "write a decimal point"
    if is_thousands(*cuts[0]):
        kind, cure = f"{kind} or a thousands separator", f"{cure} or no separator"
    advice = f"{cure}, or a space after the comma between two values"
    return f"'{shorten(','.join(cuts[0]))}' seems to have {kind}; {advice}"


def _between_digits(before: Node, after: Node) -> bool:
    return bool(
        all(isinstance(node, ScalarNode) and not node.style for node in (before, after))
        and after.start_mark.index == before.end_mark.index + 1
        and before.value[-1:].isdigit()
        and after.value[:1].isdigit()
    )


def _one_number(before: str, after: str) -> bool:
    """A unit on the second part alone gives it away, as does a leading zero."""
    quantity = _QUANTITY.fullmatch(after)
    digits = quantity["number"] if quantity else after
    telling = quantity or re.match("0[0-9]", after)
    return bool(telling and _WHOLE.fullmatch(plain_minus(before)) and "." not in digits)


def _rises_from_zero(items: list[str]) -> bool:
    """As [0,1 ms,2 ms] does, where the second comma shows the writer's habit."""
    if len(items) < 3 or items[0] != "0" or re.match("0[0-9]", items[1]):
        return False
    a, b = map(_QUANTITY.fullmatch, items[1:3])
    return bool(a and b and a["unit"] == b["unit"] and float(a["number"]) < float(b["number"]))
