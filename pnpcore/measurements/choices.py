"""What the user can say to settle whatever a file leaves open."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, fields
from numbers import Integral
from typing import Any, Literal, Self

from pnpcore.errors import CaseError
from pnpcore.measurements import limits
from pnpcore.measurements.units import read_unit

_RATE = re.compile(r"\s*(\d*\.?\d+(?:[eE][-+]?\d+)?)\s*(.*)")


@dataclass(frozen=True)
class Choices:
    """Each is a keyword of `read_measurement`, and an option of the commands that read data."""

    columns: str | None = None
    table: int | None = None
    cycle: int | None = None
    positive: Literal["oxidation", "reduction"] | None = None
    scan_rate: str | float | None = None
    decimal: Literal["point", "comma"] | None = None

    def __post_init__(self) -> None:
        if self.positive not in (None, "oxidation", "reduction"):
            raise CaseError(f"--positive takes oxidation or reduction, not {self.positive!r}")
        if self.decimal not in (None, "point", "comma"):
            raise CaseError(f"--decimal takes point or comma, not {self.decimal!r}")
        if not isinstance(self.columns, str | None):
            raise CaseError("--columns takes one text, as in 'potential/V,current/mA'")
        for option, number in (("--table", self.table), ("--cycle", self.cycle)):
            if not isinstance(number, Integral | None):
                raise CaseError(f"{option} takes a whole number, not {number!r}")

    @classmethod
    def among(cls, options: Mapping[str, Any]) -> Self:
        return cls(**{field.name: options[field.name] for field in fields(cls)})

    def labels(self) -> list[str]:
        """`columns` as a header. An item is for the next column, or as `N=LABEL` for column N."""
        labels: dict[int, str] = {}
        place = 0
        for item in self.columns.split(",") if self.columns else ():
            number, _, label = item.rpartition("=")
            place = int(number) if re.fullmatch(r" *[0-9]{1,9} *", number) else place + 1
            if not 1 <= place <= limits.COLUMNS or labels.get(place):
                raise CaseError(f"--columns: name each column once, counting from 1, not {item!r}")
            labels[place] = label.strip()
        return [labels.get(place, "") for place in range(1, max(labels, default=0) + 1)]

    def volts_per_second(self) -> float | None:
        if self.scan_rate is None:
            return None
        rate = read_rate(self.scan_rate) if isinstance(self.scan_rate, str) else self.scan_rate
        if rate is None or not 0 < rate < math.inf:
            raise CaseError(
                f"--scan-rate takes a positive rate with its unit, as in 50mV/s, "
                f"not {self.scan_rate!r}"
            )
        return float(rate)


def read_rate(text: str) -> float | None:
    if (match := _RATE.fullmatch(text)) and (unit := read_unit(match[2])) and unit.si == "V s-1":
        return float(f"{float(match[1]) * unit.factor:.15g}")
    return None
