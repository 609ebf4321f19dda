"""What all sections of a case file share."""

from functools import cache
from typing import Any

from pydantic import (
    BaseModel,
    ConfigDict,
    Discriminator,
    model_validator,
)

# A key that takes values of several forms is validated as the form that was written.
MAPPING, LIST, SCALAR = "<mapping>", "<list>", "<scalar>"
MAPPING_OR_SCALAR = Discriminator(lambda value: MAPPING if isinstance(value, dict) else SCALAR)
MAPPING_OR_LIST = Discriminator(lambda value: MAPPING if isinstance(value, dict) else LIST)
LIST_OR_SCALAR = Discriminator(lambda value: LIST if isinstance(value, list) else SCALAR)


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _offer_known_keys(cls, data: Any) -> Any:
        """An unknown key gets the known ones as its value, which its error then carries."""
        if not isinstance(data, dict):
            return {} if data == "" else data
        known = _keys(cls)
        return {key: value if key in known else list(known) for key, value in data.items()}


@cache
def _keys(section: type[Section]) -> tuple[str, ...]:
    return tuple(field.alias or name for name, field in section.model_fields.items())
