"""A few lines on a finished run: what it conserved, what it found and what it cost."""

import numpy as np

from pnpcore.arrays import Floats, Numbers
from pnpcore.output.quantities import Show, shown_in
from pnpcore.output.record import Record
from pnpcore.output.variables import COUNTERS, SPECTRUM, STEPS
from pnpcore.settings import Transient

Summary = list[tuple[str, str]]  # label and text

_WORK = {
    "iterations": "iteration",
    "krylov_iterations": "Krylov iteration",
    "rejections": "rejected step",
    "step_cuts": "step cut",
    "fallbacks": "first-order fallback",
    "round_off_stops": "round-off stop",
}


def summarise(record: Record, seconds: float) -> Summary:
    case, shown = record.case, shown_in(record.case)
    lowest = np.full(len(case.species), np.inf)
    counts = dict.fromkeys((counter.name for counter in COUNTERS), 0)
    for _, rows in record.blocks(STEPS):
        lowest = np.minimum(lowest, rows["min_concentration"].min(axis=0))
        counts = {name: count + int(rows[name].sum()) for name, count in counts.items()}
        last = rows[-1]

    if isinstance(case.analysis, Transient):
        steps = _counted(record.rows(STEPS) - 1, "step")
        reached = f"t = {shown(last['step_time'], 'time')} in {steps}"
        balances = [f"{error:.1e}" for error in worst_imbalance(record)]
    else:
        points = record.rows(SPECTRUM)
        reached = "the steady state" + (
            f", and {_counted(points, 'point')} of its spectrum" if points else ""
        )
        balances = _steady_balances(record, last, shown)

    def by_species(texts: list[str]) -> str:
        return ", ".join(f"{name} {text}" for name, text in zip(case.species, texts, strict=True))

    species = case.problem.species
    is_closed = species.source is None and not species.wall_weights.any()
    work = [_counted(counts[name], noun) for name, noun in _WORK.items() if counts[name]]
    on_boundaries = zip(
        case.problem.boundaries, last["boundary_charge"], last["current"], strict=True
    )
    return [
        ("reached", reached),
        ("work", ", ".join([*work, f"{seconds:.3g} s"])),
        ("drift in amount" if is_closed else "balance error", by_species(balances)),
        ("lowest concentration", by_species([shown(c, "concentration") for c in lowest])),
        *(
            (f"at {name}", f"charge {shown(charge, 'charge')}, current {shown(current, 'current')}")
            for name, charge, current in on_boundaries
            if charge or current
        ),
    ]


def worst_imbalance(record: Record) -> Floats:
    """The largest part of each amount that no outflow or source explains, relative to its peak."""
    worst = peak = gained = np.zeros(len(record.case.species))
    for place, rows in record.blocks(STEPS):
        if place.start == 0:
            initial = rows["amount"][0]
        rate = rows["production"] - rows["outflow"].sum(axis=2)
        gains = gained + np.cumsum(rows["step_size"][:, None] * rate, axis=0)
        worst = np.maximum(worst, np.abs(rows["amount"] - initial - gains).max(axis=0))
        peak = np.maximum(peak, rows["amount"].max(axis=0))
        gained = gains[-1]
    return worst / np.where(peak > 0, peak, 1)


def _steady_balances(record: Record, state: Numbers, shown: Show) -> list[str]:
    problem = record.case.problem
    initial = problem.species.initial @ problem.volume
    drift = np.abs(state["amount"] - initial) / np.where(initial > 0, initial, 1)
    # Absolute, since at equilibrium there is no flow to compare it with.
    net_outflow = np.abs(state["outflow"].sum(axis=1) - state["production"])
    return [
        shown(float(f"{net_outflow[index]:.1e}"), "flow") if walls.any() else f"{drift[index]:.1e}"
        for index, walls in enumerate(problem.species.wall_weights)
    ]


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"
