"""What to compute and how, in the solver's dimensionless units."""

from dataclasses import dataclass
from typing import Literal

Flux = Literal["scharfetter_gummel", "harmonic_mean"]

BREAK_NUDGE = 1e-12  # relative: how far to either side of a break its data are read


@dataclass(frozen=True)
class SolverSettings:
    flux: Flux = "scharfetter_gummel"
    method: Literal["newton", "fixed_point"] = "newton"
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


@dataclass(frozen=True)
class ErrorControl:
    tolerance: float
    max: float  # may be infinite
    turning_points: tuple[float, ...] = ()  # peaks and troughs of the data, never stepped over
    ceilings: tuple[tuple[float, float], ...] = ()  # a time, and the longest step before it


@dataclass(frozen=True)
class Transient:
    end: float
    step: FixedStep | EnergyRule | ErrorControl
    order: Literal[1, 2]
    saves: tuple[float, ...]  # increasing, within [0, end]
    breaks: tuple[float, ...] = ()  # the step that lands on one sees the data just before it
    time_unit: tuple[float, str] = (1.0, "")  # how messages show a time: factor and symbol
    step_times: tuple[float, ...] = ()  # if given, steps end at these whatever the rule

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
