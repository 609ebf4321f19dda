"""What a solve will need, judged from its size alone. Both estimates err on the high side."""

import math

from pnpcore.settings import Analysis, EnergyRule, FixedStep, Impedance, Transient


def peak_bytes(shape: tuple[int, ...], species_count: int, analysis: Analysis) -> float:
    cells, axes = math.prod(shape), len(shape)
    arrays = 45 + 6 * axes + species_count * (22 + 11 * axes)
    bandwidth = cells // max(shape)
    if not isinstance(analysis, Transient) and bandwidth <= 100:  # solved by elimination
        arrays += 2 * bandwidth * (2 * species_count + 3)
    return 3e8 + cells * arrays * (16 if isinstance(analysis, Impedance) else 8)


def expected_seconds(shape: tuple[int, ...], species_count: int, analysis: Analysis) -> float:
    solve = 1e-3 + 1e-6 * math.prod(shape) * (species_count + 1)
    if isinstance(analysis, Transient):
        return solve * (_steps(analysis) + len(analysis.saves))
    frequencies = len(analysis.frequencies) if isinstance(analysis, Impedance) else 0
    return solve * (50 + 10 * frequencies)


def _steps(plan: Transient) -> float:
    if isinstance(plan.step, FixedStep):
        return plan.end / plan.step.size
    if isinstance(plan.step, EnergyRule):
        return plan.end / plan.step.min
    features = 3 * (1 + len(plan.breaks)) + len(plan.step.turning_points)
    return plan.end / plan.step.max + features * 3 / math.pow(plan.step.tolerance, 1 / plan.order)
