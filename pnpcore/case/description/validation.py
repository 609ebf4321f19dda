"""Runs the schema, and puts pydantic's findings in the words of a case file."""

import re
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from pnpcore.case.description.consistency import check_consistency
from pnpcore.case.description.rules import check_rules
from pnpcore.case.description.schema import LIST, MAPPING, SCALAR, Spec
from pnpcore.case.report import Fault, Key, Report, nearest, shorten, suggest
from pnpcore.case.text.formula.scope import AlreadyReported, Scope

_MESSAGES = {
    "missing": "is missing; add it",
    "model_type": "must hold keys with values, as in {key: value}; mind the space after the colon",
    "dict_type": "must hold names with values, as in {name: value}",
    "list_type": "must be a list, as in [a, b]",
    "string_type": "must be text; put it in quotes",
    "string_too_short": "has no value; give one, or remove the key",
    "bool_type": "must be true or false",
    "bool_parsing": "must be true or false",
    "too_short": "needs at least {min_length} value(s)",
    "too_long": "has more than the limit of {max_length} entries",
}


def validate(data: dict[str, Any], scope: Scope, report: Report) -> Spec:
    """Raises `CaseError` with all that is wrong, earlier entries of the report included."""
    check_rules(data, report)
    try:
        spec = Spec.model_validate(data, context=scope)
    except ValidationError as error:
        translate(error.errors(), report)
        raise report.error() from None
    report.raise_if_any()
    check_consistency(spec, report)
    report.raise_if_any()
    return spec


def translate(errors: list[ErrorDetails], report: Report) -> None:
    keys = [tuple(p for p in error["loc"] if p not in (MAPPING, LIST, SCALAR)) for error in errors]
    misspelt = {
        (*key[:-1], nearest(str(key[-1]), error["input"]))
        for key, error in zip(keys, errors, strict=True)
        if error["type"] == "extra_forbidden"
    }
    for key, error in zip(keys, errors, strict=True):
        cause = error.get("ctx", {}).get("error")
        if isinstance(cause, AlreadyReported) or (error["type"] == "missing" and key in misspelt):
            continue
        if isinstance(cause, Fault):
            report.add(key + cause.key, str(cause))
        else:
            report.add(key, _message(key, error))


def _message(key: Key, error: ErrorDetails) -> str:
    kind, value, context = error["type"], error["input"], error.get("ctx", {})
    if kind == "extra_forbidden":
        if ":" in str(key[-1]):
            return "unknown key; put a space after the colon"
        return f"unknown key; {suggest(str(key[-1]), value) if value else 'remove it'}"
    if kind == "literal_error":
        choices = re.findall(r"'(\w+)'", context["expected"])
        return f"cannot be '{shorten(str(value))}'; {suggest(str(value), choices)}"
    if kind not in _MESSAGES:
        return error["msg"].replace("Input should", "must")
    return _MESSAGES[kind].format(**context) if kind.startswith("too_") else _MESSAGES[kind]
