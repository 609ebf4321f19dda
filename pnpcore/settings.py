"""What to compute and how, in the solver's dimensionless units."""

import bisect
from dataclasses import dataclass
from typing import Literal, NamedTuple

Flux = Literal["scharfetter_gummel", "harmonic_mean"]
Method = Literal["newton", "fixed_point", "coupled"]

BREAK_NUDGE = 1e-12  # relative: how far to either side of a break its data are read

# The bandwidths up to which elimination is used. A time step starts from a good guess and needs
# few cycles. In a cold start or at a frequency multigrid is faster from the second, but less sure.
WIDEST_BAND_WARM, WIDEST_BAND_FAST, WIDEST_BAND_COLD = 24, 40, 100


@dataclass(frozen=True)
class SolverSettings:
    flux: Flux = "scharfetter_gummel"
    method: Method = "newton"
    relaxation: float = 1.0
    tolerance: float = 1e-10
    linear: Literal["auto", "bicgstab_ilu"] = "auto"
    max_iterations: int = 100
    first_guess: Literal["extrapolated", "previous"] = "extrapolated"
    safeguards: bool = True  # damping, other first guesses and smaller steps after a failure


@dataclass(frozen=True)
class FixedStep:
    size: float


@dataclass(frozen=True)
class EnergyRule:
    min: float
    max: float
    alpha: float


class Ceiling(NamedTuple):
    """The longest step between two times."""

    since: float
    until: float
    step: float


@dataclass(frozen=True)
class ErrorControl:
    tolerance: float
    max: float  # may be infinite
    turning_points: tuple[float, ...] = ()  # peaks and troughs of the data, never stepped over
    ceilings: tuple[Ceiling, ...] = ()  # in order
    sparing: bool = False  # the error is estimated afterwards, so faint or early detail may go


@dataclass(frozen=True)
class Transient:
    end: float
    step: FixedStep | EnergyRule | ErrorControl
    order: Literal[1, 2]
    saves: tuple[float, ...]  # increasing, within [0, end]
    breaks: tuple[float, ...] = ()  # the step that lands on one sees the data just before it
    time_unit: tuple[float, str] = (1.0, "")  # how messages show a time: factor and symbol
    step_times: tuple[float, ...] = ()  # if given, steps end at these whatever the rule
    rest: float = 0.0  # an unrecorded time before the start, with the data of t = 0

    def last_break(self, time: float) -> float:
        """The last one before `time`, or 0."""
        index = bisect.bisect_left(self.breaks, time * (1 - BREAK_NUDGE))
        return self.breaks[index - 1] if index else 0.0

    def way_to_next_save(self, time: float) -> float:
        """How far `time` is from the last break to the next save, or to the end: 0 to 1."""
        index, since = bisect.bisect_left(self.saves, time), self.last_break(time)
        return (time - since) / (
            (self.saves[index] if index < len(self.saves) else self.end) - since
        )

    @property
    def start_of_data(self) -> float:
        """Error control reads past a jump at the start, as in `t > 0`: no step could resolve it."""
        return 1e-100 * self.end if isinstance(self.step, ErrorControl) else 0.0


@dataclass(frozen=True)
class Steady:
    pass


@dataclass(frozen=True)
class Impedance:
    boundary: int  # into Problem.boundaries
    frequencies: tuple[float, ...]  # cycles per unit time
    frequency_unit: tuple[float, str] = (1.0, "")  # how messages show one: factor and symbol


Analysis = Transient | Steady | Impedance
