"""Plain data as YAML. Every result holds its case, and a general emitter outlasts a short solve."""

import json
import math
import re
from collections.abc import Iterator

# Text that no reader takes for anything else, in a block or between brackets.
_BARE = re.compile(r"([A-Za-z_/(]|-?[0-9.]+(e-?[0-9]+)? )([\w/()^*+=. -]*[\w/()+-])?", re.ASCII)
_WORDS = {"null", "true", "false", "yes", "no", "on", "off"}  # such as the species NO, in YAML 1.1
_UNPRINTABLE = re.compile("[\x7f-\xa0\u2028\u2029\ud800-\udfff\ufeff\ufffe\uffff]")


def write_yaml(data: dict[str, object]) -> str:
    return "".join(f"{line}\n" for line in _block(data))


def _block(mapping: dict[str, object]) -> Iterator[str]:
    for key, value in mapping.items():
        if isinstance(value, dict) and any(isinstance(v, dict | list) for v in value.values()):
            yield f"{_inline(key)}:"
            yield from (f"  {line}" for line in _block(value))
        else:
            yield f"{_inline(key)}: {_inline(value)}"


def _inline(value: object) -> str:
    match value:
        case dict():
            return "{" + ", ".join(f"{_inline(k)}: {_inline(v)}" for k, v in value.items()) + "}"
        case list():
            return "[" + ", ".join(map(_inline, value)) + "]"
        case str() if _BARE.fullmatch(value) and value[-1] != " " and value.lower() not in _WORDS:
            return value
        case float() if not math.isfinite(value):
            return repr(value).replace("inf", ".inf").replace("nan", ".nan")
        case float() if "." not in repr(value):  # without a point, YAML 1.1 has 1e-10 for text
            return repr(value).replace("e", ".0e")
    quoted = json.dumps(value, ensure_ascii=False)  # which YAML takes as it is
    return _UNPRINTABLE.sub(lambda found: f"\\u{ord(found[0]):04x}", quoted)
