"""A case as written, with its parameters applied and its keys validated."""

import copy
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass
from os import PathLike, fspath
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from pnpcore.case import limits
from pnpcore.case.description.kinds import TEMPERATURE, read_constant
from pnpcore.case.description.known_ions import FilledIn, fill_in_ions
from pnpcore.case.description.levels import without_ignored_keys
from pnpcore.case.description.rules import is_physical, section
from pnpcore.case.description.schema import AXES, Spec
from pnpcore.case.description.validation import validate
from pnpcore.case.report import Fault, Key, Report, shorten, suggest
from pnpcore.case.text import read_document
from pnpcore.case.text.formula.scope import Scope
from pnpcore.case.text.formula.tree import Number
from pnpcore.case.text.units import TIME
from pnpcore.case.text.writing import write_yaml
from pnpcore.settings import SolverSettings

Source = str | PathLike[str] | Mapping[str, Any]

# Keys that take a word or a path. Naming a parameter there lets a sweep vary them.
_WORDS = {
    "": ("geometry", "start_from", "accuracy", "electrostatics", "equilibrate"),
    "solver": ("flux", "method", "linear", "first_guess", "safeguards"),
    "impedance": ("boundary",),
}
_MAY_BE_EMPTY = (("parameters",), ("boundaries",), ("solids",), ("reactions",))


class Parameter(NamedTuple):
    value: float | str  # text for a word, a path or a formula in x, y, z or t
    unit: str  # SI, such as "mol m-3"; empty if there is none


@dataclass(frozen=True)
class Document:
    data: dict[str, Any]
    spec: Spec
    parameters: dict[str, Parameter]
    start_from: Path | None
    report: Report
    filled_in: tuple[FilledIn, ...]

    def as_yaml(self) -> str:
        data, defaults = dict(self.data), asdict(SolverSettings())
        del defaults["method"]  # other parameters may call for another
        data["solver"] = defaults | section(data, "solver")
        if self.start_from and data["start_from"] in self.parameters:
            data["parameters"] = data["parameters"] | {data["start_from"]: str(self.start_from)}
        elif self.start_from:
            data["start_from"] = str(self.start_from)
        return write_yaml(data)


def read_case(source: Source, overrides: Mapping[str, Any] | None) -> Document:
    if isinstance(source, Mapping):
        written, report, folder = source, Report(), Path()
    else:
        (written, report), folder = read_document(Path(source)), Path(source).parent
    try:
        data = _plain(written, (), [limits.VALUES])
        _override(data, _plain(overrides or {}, ("parameters",), [limits.VALUES]), report)
    except Fault as fault:
        report.add(fault.key, str(fault))
        raise report.error() from None
    resolved, words = _put_in_words(data)
    given = section(data, "parameters")
    scope = _scope(data, {n: value for n, value in given.items() if n not in words}, report)
    resolved, filled_in = fill_in_ions(resolved, scope, report)
    spec, ignored = without_ignored_keys(validate(resolved, scope, report))
    report.warnings += ignored

    parameters = {name: Parameter(str(value), "") for name, value in given.items()}
    for name in given.keys() - words:
        tree, dimension = scope.terms[name]
        if isinstance(tree, Number):
            # So that the value and its unit, written out again, still mean the same.
            angular = dimension == TIME**-1 and scope.spelling(name).angular
            parameters[name] = Parameter(float(tree.value), "rad " * angular + str(dimension or ""))
    start_from = (folder / spec.start_from).absolute() if spec.start_from else None
    return Document(data, spec, parameters, start_from, report, tuple(filled_in))


def _scope(data: dict[str, Any], parameters: dict[str, Any], report: Report) -> Scope:
    """The unit kT needs the temperature, which may itself be a parameter."""
    axes = [axis for axis in AXES if axis in (section(data, "grid") or AXES)]
    scope = Scope(is_physical(data), axes, species=section(data, "species"))
    if "temperature" in data:
        trial = Scope(scope.physical, axes)
        trial.define(parameters, Report())
        with suppress(Fault):  # the schema reports it
            scope.temperature = read_constant(data["temperature"], trial, TEMPERATURE, "positive")
    scope.define(parameters, report)
    return scope


def _plain(value: Any, key: Key, allowance: list[int]) -> Any:
    """A copy made of dictionaries, lists, text and numbers. A key without a value gets ''."""
    allowance[0] -= 1
    if allowance[0] < 0 or len(key) > limits.DOCUMENT_DEPTH:
        raise Fault("holds too many values, or contains itself", key[:1])
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(k): _plain(v, (*key, str(k)), allowance) for k, v in value.items()}
    if isinstance(value, list | tuple | range):
        return [_plain(item, (*key, index), allowance) for index, item in enumerate(value)]
    if value is None:
        return {} if key in _MAY_BE_EMPTY else ""
    if isinstance(value, int) and abs(value) > 1e308:
        raise Fault("is too large a number", key)
    for kind in (bool, int, float):
        if isinstance(value, kind):
            return kind(value)
    return fspath(value) if isinstance(value, PathLike) else str(value)


def _override(data: dict[str, Any], overrides: dict[str, Any], report: Report) -> None:
    parameters = section(data, "parameters")
    for name, value in overrides.items():
        if name in parameters:
            parameters[name] = value
            report.lines["parameters", name] = 0  # the value is not from the file
        else:
            advice = suggest(name, parameters) if parameters else "list it under 'parameters'"
            report.add(("parameters",), f"cannot set unknown parameter '{shorten(name)}'; {advice}")


def _put_in_words(data: dict[str, Any]) -> tuple[dict[str, Any], set[str]]:
    """A copy with the parameters' words in place, and the names of those parameters."""
    data = {key: copy.copy(value) for key, value in data.items()}
    parameters, used = section(data, "parameters"), set()
    # An electrode and the parameter for its potential may well share a name.
    names = parameters.keys() - section(data, "boundaries").keys() - section(data, "solids").keys()
    for group, keys in _WORDS.items():
        values = section(data, group) if group else data
        for key in keys:
            if isinstance(name := values.get(key), str) and name in names:
                values[key] = parameters[name]
                used.add(name)
    return data, used
