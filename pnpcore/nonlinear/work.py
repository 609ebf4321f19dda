"""The tally that a solve keeps."""

from dataclasses import dataclass


@dataclass
class Work:
    """Effort spent on one accepted step, failed and rejected attempts included."""

    iterations: int = 0  # of Newton's or the fixed-point method
    krylov_iterations: int = 0  # on Newton's corrections
    nonlinear_solves: int = 0
    step_cuts: int = 0  # failed solves that were retried with a smaller step
    rejections: int = 0  # steps that error control refused
    fallbacks: int = 0  # 1 if backward Euler stood in to keep positivity or energy decay
    round_off_stops: int = 0  # 1 if round-off ended the iteration short of the tolerance
