"""The whole configuration, read with the reader of case files rather than Snakemake's.

Snakemake's takes `1e-3` for text and `NO` for false, and cannot say on which line a fault is.
"""

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import Field, ValidationError, field_validator, model_validator

from pnpcore.case.report import Fault, Report, suggest
from pnpcore.case.rules import section
from pnpcore.case.schema import Section
from pnpcore.case.text import read_document, read_yaml
from pnpcore.case.validation import translate
from workflow.schemas import studies as settings
from workflow.schemas.values import NonNegative, Sweep

Study = Literal[
    "convergence",
    "newton_vs_fixed_point",
    "conservation",
    "adaptive",
    "frequency",
    "conditioning",
    "sturdiness",
    "validation",
]


class UserCase(Section):
    file: str
    sweep: Sweep = Field(default_factory=dict)

    @model_validator(mode="after")
    def _names_parameters(self) -> Self:
        if not Path(self.file).is_file():
            advice = "give its path from the folder that holds the Snakefile"
            raise Fault(f"there is no file '{self.file}'; {advice}", ("file",))
        known = section(read_yaml(self.file), "parameters")
        for name in self.sweep.keys() - known.keys():
            message = f"is not under 'parameters' in {self.file}; {suggest(name, known)}"
            raise Fault(message, ("sweep", name))
        return self


class Config(Section):
    results: str = Field(min_length=1)
    solve: bool
    local_seconds: NonNegative
    cases: dict[str, UserCase]
    studies: list[Study]
    convergence: settings.Convergence
    newton_vs_fixed_point: settings.NewtonVsFixedPoint
    conservation: settings.Conservation
    adaptive: settings.Adaptive
    frequency: settings.Frequency
    conditioning: settings.Conditioning
    sturdiness: settings.Sturdiness
    validation: settings.Validation

    @field_validator("results")
    @classmethod
    def _is_a_plain_path(cls, path: str) -> str:
        if re.search("[{}<>]", path):
            raise Fault("Snakemake cannot write to a path with { } < or > in it; choose another")
        return os.path.normpath(Path(path).expanduser())

    @field_validator("cases")
    @classmethod
    def _can_name_folders(cls, cases: dict[str, UserCase]) -> dict[str, UserCase]:
        for name in cases:
            if not re.fullmatch(r"\w[\w.+-]{0,99}", name):
                advice = "use letters, digits and _ . + -, and start with a letter or digit"
                raise Fault(f"names a folder; {advice}", (name,))
        return cases


def read_config(files: Sequence[str | Path], command_line: Mapping[str, Any]) -> Config:
    """Each layer amends the ones before it, and is checked in turn so that a fault has a file."""
    layers = [read_document(Path(file)) for file in files]
    merged: dict[str, Any] = {}
    for layer, report in [*layers, (dict(command_line), Report("--config"))]:
        merged = _amended(merged, layer)
        if "cases" in layer:  # whole, so that a quick run does not take on a long sweep
            merged["cases"] = layer["cases"] or {}
        try:
            config = Config.model_validate(merged)
        except ValidationError as error:
            translate(error.errors(), report)
        report.raise_if_any()
    return config


def _amended(base: Mapping[str, Any], layer: Mapping[str, Any]) -> dict[str, Any]:
    return dict(base) | {
        key: _amended(base[key], value)
        if isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        else value
        for key, value in layer.items()
    }
