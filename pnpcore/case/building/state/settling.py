"""Brings the start to what holds at every moment: instant equilibria, and local neutrality."""

from dataclasses import replace

import numpy as np

from pnpcore.arrays import EPSILON, Floats, Mask
from pnpcore.case.building.regions import Regions
from pnpcore.case.building.scales import Scales
from pnpcore.case.description.schema import AXES
from pnpcore.case.report import Fault, Report
from pnpcore.discrete.problem import Problem

_ROUNDING = 1e-3  # a net charge below this share of all the charge comes from typed digits
_ROOM = 1e-6  # a saved state packed closer than this has lost the digits of its activities
_MOST_ITERATIONS = 200


def settled(problem: Problem, regions: Regions, scales: Scales, report: Report) -> Problem:
    initial = problem.species.initial
    if problem.electrostatics == "electroneutral":
        _require_ions(problem)
        initial = _neutral(problem, regions, report)
    if initial is not problem.species.initial or regions.spec.start_from:
        initial = _equilibrated(initial, regions, scales)
        problem = replace(problem, species=replace(problem.species, initial=initial))
    report.raise_if_any()
    return problem


def _equilibrated(initial: Floats, regions: Regions, scales: Scales) -> Floats:
    solution, values = regions.solution, initial * scales.concentration
    if not regions.spec.start_from:
        solution.has_room(list(values), ("species",))
    if not solution.instant:
        return initial
    used = regions.fluid.ravel()
    if solution.sizes:
        used = used & (solution.sizes.volume @ values < 1 - _ROOM)
    points, cells = regions.grid.points, used.reshape(regions.grid.shape)
    found = solution.equilibrated(values * used, solution.instant, points, cells)
    return np.where(used, found / scales.concentration, initial)


def _require_ions(problem: Problem) -> None:
    ions, charged = problem.species, problem.species.valence != 0
    made = ions.source or ions.wall_source or problem.chemistry.reactions
    if not (made or ions.initial[charged].any() or ions.wall_concentration[charged].any()):
        raise Fault(
            "'electroneutral' needs ions, but there are none at the start or in a reservoir; give "
            "them an 'initial' above zero, or use 'supported'",
            ("electrostatics",),
        )


def _neutral(problem: Problem, regions: Regions, report: Report) -> Floats:
    """Donnan's shift: the mobile ions of each cell become c exp(-q phi)."""
    ions, fluid = problem.species, problem.fluid
    charges = ions.valence[:, None] * ions.initial
    fixed = problem.fixed_charge.at(0.0) / problem.volume
    net, gross = charges.sum(axis=0) + fixed, abs(charges).sum(axis=0) + abs(fixed)
    moving = [(regions.diffusivity(name) > 0) & regions.fluid for name in ions.names]
    mobile = np.reshape(moving, charges.shape)
    if not (off := fluid & (abs(net) > 4 * EPSILON * gross)).any():
        return ions.initial
    bound = fixed + (charges * ~mobile).sum(axis=0)
    shift = _donnan(ions.valence, (charges * mobile)[:, off], bound[off], regions, off)
    initial = ions.initial.copy()
    initial[:, off] *= np.exp(-np.outer(ions.valence, shift) * mobile[:, off])
    worst = (abs(net[off]) / gross[off]).max()
    closed = ~ions.wall_weights[ions.valence != 0].any(axis=1)
    if worst > _ROUNDING and (regions.spec.transient or closed.any()):
        report.warn(
            f"the start is not neutral: its net charge reaches {worst:.2g} of all its charge, so "
            "'electroneutral' has shifted the ions to c exp(-q phi), which changes their amounts; "
            "to choose them yourself, balance each 'initial' against the others and 'fixed_charge'"
        )
    return initial


def _donnan(valence: Floats, charges: Floats, bound: Floats, regions: Regions, off: Mask) -> Floats:
    """Newton on ln(positive charge / negative charge), whose slope lies between the valences."""
    valence, charges = np.append(valence, 0), np.vstack([charges, bound])
    sides = np.maximum(charges, 0), np.maximum(-charges, 0)
    stuck = ~(sides[0].any(axis=0) & sides[1].any(axis=0) & charges[:-1].any(axis=0))
    if stuck.any():
        place = _place(regions, np.flatnonzero(off)[stuck.argmax()])
        raise Fault(
            f"'electroneutral' needs a neutral start, but at {place} the charge "
            "has no mobile ions to balance it; give a counter-ion an 'initial' above zero there",
            ("species",),
        )
    shift = np.zeros(len(bound))
    lower, upper = shift - np.inf, shift + np.inf
    for _ in range(_MOST_ITERATIONS):
        factor = np.exp(np.minimum(-np.outer(valence, shift), 700))
        positive, negative = (side * factor for side in sides)
        excess = np.log(positive.sum(axis=0) / negative.sum(axis=0))
        slope = sum(abs(valence) @ side / side.sum(axis=0) for side in (positive, negative))
        lower, upper = np.where(excess > 0, shift, lower), np.where(excess < 0, shift, upper)
        newton = shift + excess / slope
        if abs(excess).max() < 1e-10:
            break
        with np.errstate(invalid="ignore"):
            inside = ((lower < newton) & (newton < upper)) | (abs(excess) < 1e-10)
            shift = np.where(inside, newton, (lower + upper) / 2)
    return np.asarray(newton)


def _place(regions: Regions, cell: np.intp) -> str:
    index, unit = np.unravel_index(cell, regions.grid.shape), " m" * regions.spec.physical
    return ", ".join(
        f"{name} = {centres[i] * regions.sampler.length:.4g}{unit}"
        for name, centres, i in zip(AXES, regions.grid.centres, index, strict=False)
    )
