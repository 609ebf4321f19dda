"""What a solve will need, judged from its size alone. The estimates err on the high side."""

import math

from pnpcore.settings import WIDEST_BAND_WARM, Analysis, EnergyRule, FixedStep, Impedance, Transient

MOST_WORK = 1e9  # fields times cells times iterations in one solve, where refinement ends
_FIRST_GUESS_ERROR = 0.04  # of a grid before refinement; twice the cells then meet 1% in 1D
_SOLVES_IN_ALL = 3  # earlier rounds and the coarser companions, in units of the last solve
_SECONDS_PER_UNKNOWN = 1e-6  # in one step


def run_cost(
    shape: tuple[int, ...],
    species_count: int,
    analysis: Analysis,
    accuracy: float | None,
    block: int = 0,
) -> tuple[float, float]:
    """Peak bytes and seconds, with what `accuracy` may take from this first grid.

    `block` is the number of equations in a cell if the method is `coupled`, and else 0.
    """
    if accuracy is None:
        seconds = expected_seconds(shape, species_count, analysis, block)
        return peak_bytes(shape, species_count, analysis, block), seconds
    # Edges and staircases make the error of first order, and only 1D has neither.
    per_axis = max(_FIRST_GUESS_ERROR / accuracy, 1) ** (1 / 2 if len(shape) == 1 else 1)
    room = MOST_WORK / (math.prod(shape) * step_work(species_count, block) * _solves(analysis))
    # A grid that is not refined may still be compared with one of twice the cells.
    growth = max(min(per_axis ** len(shape), room), 2) ** (1 / len(shape))
    refined = tuple(math.ceil(growth * cells) for cells in shape)
    # The first grid may be the dearer, if it alone is narrow enough for elimination.
    peak = max(peak_bytes(grid, species_count, analysis, block) for grid in (shape, refined))
    return peak, _SOLVES_IN_ALL * expected_seconds(refined, species_count, analysis, block)


def peak_bytes(
    shape: tuple[int, ...],
    species_count: int,
    analysis: Analysis,
    block: int = 0,
    even: bool = False,
) -> float:
    """A grid is `even` if it is uniform and has no solids, which makes its coarser levels small.

    A stiff run comes near the estimate. One that needs no multigrid takes little more than half.
    """
    if block:
        return _coupled_bytes(shape, species_count, analysis, block)
    cells, axes = math.prod(shape), len(shape)
    arrays = 45 + 6 * axes + species_count * (22 + 11 * axes)
    bandwidth = cells // max(shape)
    if even and isinstance(analysis, Transient) and bandwidth > WIDEST_BAND_WARM:
        arrays = 20 + 4 * axes + species_count * (14 + 9 * axes)
    if not isinstance(analysis, Transient) and bandwidth <= 100:  # solved by elimination
        arrays += 2 * bandwidth * (2 * species_count + 3)
    return 3e8 + cells * arrays * (16 if isinstance(analysis, Impedance) else 8)


def _coupled_bytes(
    shape: tuple[int, ...], species_count: int, analysis: Analysis, block: int
) -> float:
    """The blocks and links of two matrices with their coarser levels, and Krylov's vectors."""
    unknowns, axes = species_count + 2, len(shape)
    arrays = 60 + 30 * axes + unknowns * (5 * block + 12 * axes + 70)
    return 3.5e8 + math.prod(shape) * arrays * (16 if isinstance(analysis, Impedance) else 8)


def expected_seconds(
    shape: tuple[int, ...], species_count: int, analysis: Analysis, block: int = 0
) -> float:
    solve = 1e-3 + _SECONDS_PER_UNKNOWN * math.prod(shape) * step_work(species_count, block)
    return solve * _solves(analysis)


def step_work(species_count: int, block: int) -> float:
    """Of one iteration in one cell, in units of one field's under the paper's method."""
    return max(species_count + 1, block**2 / 2)


def _solves(analysis: Analysis) -> float:
    """In units of one time step."""
    if isinstance(analysis, Transient):
        return _steps(analysis) + len(analysis.saves)
    frequencies = len(analysis.frequencies) if isinstance(analysis, Impedance) else 0
    return 50 + 10 * frequencies


def _steps(plan: Transient) -> float:
    if isinstance(plan.step, FixedStep):
        return plan.end / plan.step.size
    if isinstance(plan.step, EnergyRule):
        return plan.end / plan.step.min
    features = 3 * (1 + len(plan.breaks)) + len(plan.step.turning_points)
    return plan.end / plan.step.max + features * 3 / math.pow(plan.step.tolerance, 1 / plan.order)
