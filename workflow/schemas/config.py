"""The whole configuration, read with the reader of case files rather than Snakemake's.

Snakemake's takes `1e-3` for text and `NO` for false, and cannot say on which line a fault is.
"""

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import (
    Field,
    PrivateAttr,
    ValidationError,
    create_model,
    field_validator,
    model_validator,
)

from pnpcore import CaseError
from pnpcore.toolkit.documents import (
    Fault,
    Report,
    Section,
    read_document,
    read_yaml,
    section,
    suggest,
    translate,
)
from pnpcore.toolkit.sweeps import bad_values
from workflow.plan.study import registry
from workflow.schemas.fits import UserFit
from workflow.schemas.values import Count, InputFile, NonNegative, Sweep


class UserCase(Section):
    file: InputFile
    sweep: Sweep = Field(default_factory=dict)

    @model_validator(mode="after")
    def _names_parameters(self) -> Self:
        known = section(read_yaml(self.file), "parameters")
        for name in self.sweep.keys() - known.keys():
            message = f"is not under 'parameters' in {self.file}; {suggest(name, known)}"
            raise Fault(message, ("sweep", name))
        return self


class Config(Section):
    """The general keys. `_with_studies` adds a section for each study."""

    results: str = Field(min_length=1)
    solve: bool
    local_seconds: NonNegative
    max_minutes: Count
    cases: dict[str, UserCase]
    fits: dict[str, UserFit] = Field(default_factory=dict)
    studies: list[str]
    _cases_given_in: Report = PrivateAttr(default_factory=Report)

    def faults_in_sweep(self, name: str) -> str:
        """The values that a case cannot take, by the sweep's own line. It reads the case often."""
        case, origin = self.cases[name], self._cases_given_in
        try:
            return "\n".join(
                origin.describe(("cases", name, "sweep", bad.name, bad.place), bad.message)
                for bad in bad_values(case.file, case.sweep, fixed={})
            )
        except CaseError as error:
            return str(error)

    @field_validator("results")
    @classmethod
    def _is_a_plain_path(cls, path: str) -> str:
        if re.search("[{}<>]", path):
            raise Fault("Snakemake cannot write to a path with { } < or > in it; choose another")
        return os.path.normpath(Path(path).expanduser())

    @field_validator("cases", "fits")
    @classmethod
    def _can_name_folders(cls, named: dict[str, Section]) -> dict[str, Section]:
        for name in named:
            if not re.fullmatch(r"\w[\w.+-]{0,99}", name):
                advice = "use letters, digits and _ . + -, and start with a letter or digit"
                raise Fault(f"names a folder; {advice}", (name,))
        return named


def _with_studies() -> type[Config]:
    """A study whose settings all have defaults needs no section in any file."""
    names: Any = Literal[tuple(registry())]
    fields: dict[str, Any] = {
        name: (study.settings, Field(default_factory=dict, validate_default=True))
        for name, study in registry().items()
    }
    return create_model("Config", __base__=Config, studies=(list[names], ...), **fields)


def read_config(
    files: Sequence[str | Path], values: Mapping[str, Any], given_by: str = "--config"
) -> Config:
    """Each layer amends the ones before it, and is checked in turn so that a fault has a file."""
    layers = [read_document(Path(file)) for file in files]
    schema = _with_studies()
    merged: dict[str, Any] = {}
    cases_given_in = Report()
    for layer, report in [*layers, (dict(values), Report(given_by))]:
        merged = _amended(merged, layer)
        if "cases" in layer:  # whole, so that a quick run does not take on a long sweep
            merged["cases"], cases_given_in = layer["cases"] or {}, report
        if "fits" in layer:
            merged["fits"] = layer["fits"] or {}
        try:
            config = schema.model_validate(merged)
        except ValidationError as error:
            translate(error.errors(), report)
        report.raise_if_any()
    config._cases_given_in = cases_given_in
    return config


def _amended(base: Mapping[str, Any], layer: Mapping[str, Any]) -> dict[str, Any]:
    return dict(base) | {
        key: _amended(base[key], value)
        if isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        else value
        for key, value in layer.items()
    }
