"""A user's fit: the arguments of `pnpcore fit`, under the names of its options."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from pnpcore.toolkit.documents import Fault, Section, read_yaml, section, suggest
from workflow.schemas.values import AsTyped, Count, InputFile, Whole


def _listed(given: object) -> object:
    return given if isinstance(given, list | dict) else [given]


class UserFit(Section):
    file: InputFile
    data: Annotated[list[InputFile], BeforeValidator(_listed), Field(min_length=1)]
    vary: Annotated[list[str], BeforeValidator(_listed), Field(min_length=1)]
    set: dict[str, AsTyped] = Field(default_factory=dict)
    boundary: str | None = None
    scan_rate: Annotated[list[AsTyped], BeforeValidator(_listed)] = Field(default_factory=list)
    columns: str | None = None
    table: Count | None = None
    cycle: Whole | None = None
    positive: Literal["oxidation", "reduction"] | None = None
    decimal: Literal["point", "comma"] | None = None

    @model_validator(mode="after")
    def _fits_the_case_and_the_data(self) -> Self:
        known = section(read_yaml(self.file), "parameters")
        names: dict[tuple[str, str | int], str] = {("set", name): name for name in self.set}
        names |= {("vary", k): item.partition("=")[0].strip() for k, item in enumerate(self.vary)}
        for key, name in names.items():
            if name not in known:
                raise Fault(
                    f"is not under 'parameters' in {self.file}; {suggest(name, known)}", key
                )
        if len(self.scan_rate) not in (0, 1, len(self.data)):
            raise Fault("give one for each data file, or one for all", ("scan_rate",))
        return self

    def words(self) -> list[str]:
        """For `pnpcore fit`, after its output."""
        singles = self.model_dump(exclude={"file", "data", "vary", "set", "scan_rate"})
        return [
            *(f"--{option}={value}" for option, value in singles.items() if value is not None),
            *(f"--set={name}={value}" for name, value in sorted(self.set.items())),
            *(f"--vary={item}" for item in self.vary),
            *(["--scan-rate", *self.scan_rate] if self.scan_rate else []),
            "--",
            self.file,
            *self.data,
        ]
