"""`pnpcore check`."""

import logging
import math
from argparse import Namespace

import numpy as np

from pnpcore.analyses.cost import peak_bytes
from pnpcore.case import Case
from pnpcore.cli.console import print_table
from pnpcore.output import quantities
from pnpcore.output.record import snapshot_bytes
from pnpcore.output.units import percent, show, show_bytes, show_shape
from pnpcore.run.source import load_case
from pnpcore.settings import EnergyRule, FixedStep, Impedance, Transient

_log = logging.getLogger(__name__)


def execute(arguments: Namespace) -> None:
    case = load_case(arguments.case, arguments.set)
    for warning in case.warnings:
        _log.warning(warning)
    memory = peak_bytes(case.shape, len(case.species), case.analysis, case.block, case.even)
    rows = [
        *_parameters(case),
        ("species", ", ".join(case.species)),
        *_filled_in(case),
        *_physics(case),
        *_characteristic_scales(case),
        *_grid(case),
        _analysis(case),
        ("accuracy", "unchecked" if case.accuracy is None else percent(case.accuracy)),
        ("memory", f"up to {show_bytes(memory)}{' on this grid' * _is_guess(case)}"),
        ("fields on disk", show_bytes(snapshot_bytes(case))),
    ]
    print_table(f"{arguments.case} is a valid case", rows)


def _parameters(case: Case) -> list[tuple[str, str]]:
    texts = [
        f"{name} = {value if isinstance(value, str) else show(value, unit)}"
        for name, (value, unit) in case.parameters.items()
    ]
    return [("parameters", ", ".join(texts))] if texts else []


def _filled_in(case: Case) -> list[tuple[str, str]]:
    rows = []
    for species, valence, tabulated in case.filled_in:
        parts = [f"valence {valence:+d} from its name"] if valence else []
        if tabulated:
            value, percent_apart = tabulated
            doubt = f" (sources differ by {percent_apart}%)" * bool(percent_apart)
            parts.append(f"diffusivity {value:.4g} m²/s from the table for water at 25 °C{doubt}")
        rows.append((f"  {species}", ", ".join(parts)))
    return rows


def _physics(case: Case) -> list[tuple[str, str]]:
    """What goes beyond inert point ions."""
    problem, rows = case.problem, []
    if reactions := problem.chemistry.reactions:
        names = (r.name + " (at equilibrium)" * r.instant for r in reactions)
        rows.append(("reactions", ", ".join(names)))
    if sizes := problem.species.sizes:
        packing = (sizes.volume @ problem.species.initial).max()
        rows.append(("packing", f"up to {packing:.3g} at the start"))
    if problem.electrostatics != "poisson":
        rows.append(("electrostatics", problem.electrostatics))
    return rows + [("method", "coupled")] * (case.solver.method == "coupled")


def _characteristic_scales(case: Case) -> list[tuple[str, str]]:
    kinds, scales = quantities.of(case), case.characteristic
    rows = [("diffusion time", scales.diffusion_time, "time")]
    if case.problem.electrostatics == "poisson":
        rows[:0] = [
            ("Debye length", scales.debye_length, "length"),
            ("charging time", scales.charging_time, "time"),
        ]
    none = "none: no ions" if math.isfinite(scales.diffusion_time) else "none: nothing moves"
    return [
        (label, show(value, kinds[kind].units) if math.isfinite(value) else none)
        for label, value, kind in rows
    ]


def _is_guess(case: Case) -> bool:
    return case.accuracy is not None and any(case.automatic_axes)


def _grid(case: Case) -> list[tuple[str, str]]:
    shown = quantities.shown_in(case)
    guess = "; a first guess, which the run refines as needed" * _is_guess(case)
    rows = [("grid", f"{case.geometry}, {show_shape(case.shape)}{guess}")]
    for axis, edges in zip("xyz", case.problem.edges, strict=False):
        widths = np.diff(edges)
        extremes = dict.fromkeys(shown(width, "length") for width in (widths.min(), widths.max()))
        span = f"{shown(edges[0], 'length')} to {shown(edges[-1], 'length')}"
        rows.append((f"  {axis}", f"{span}, in cells of {' to '.join(extremes)}"))
    return rows


def _analysis(case: Case) -> tuple[str, str]:
    plan, shown = case.analysis, quantities.shown_in(case)
    if isinstance(plan, Impedance):
        ends = dict.fromkeys(shown(end(plan.frequencies), "frequency") for end in (min, max))
        return "impedance", f"at {case.problem.boundaries[plan.boundary]}, {' to '.join(ends)}"
    if not isinstance(plan, Transient):
        return "steady", "from a cold start"
    if isinstance(plan.step, FixedStep):
        steps = f"steps of {shown(plan.step.size, 'time')}"
    elif isinstance(plan.step, EnergyRule):
        steps = f"steps of {shown(plan.step.min, 'time')} to {shown(plan.step.max, 'time')}"
    else:
        steps = f"error control at {plan.step.tolerance:g}"
    rest = f" after a rest of {shown(plan.rest, 'time')}" if plan.rest else ""
    return "transient", f"to {shown(plan.end, 'time')}{rest}, {steps}, order {plan.order}"
