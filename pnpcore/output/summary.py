"""A few lines on a finished run: what it conserved, what it found and what it cost."""

import numpy as np

from pnpcore.analyses.control import swept_walls
from pnpcore.arrays import Floats, Mask, Numbers
from pnpcore.discrete.problem import Problem
from pnpcore.output import quantities
from pnpcore.output.findings import Findings
from pnpcore.output.peaks import peaks
from pnpcore.output.quantities import Show, shown_in
from pnpcore.output.record import Record
from pnpcore.output.units import percent, show, show_shape, show_with_error
from pnpcore.output.variables import COUNTERS, SPECTRUM, STEPS
from pnpcore.settings import Transient

Summary = list[tuple[str, str]]  # label and text

_PEAKS = 4  # shown from each end
_WORK = {
    "iterations": "iteration",
    "krylov_iterations": "Krylov iteration",
    "rejections": "rejected step",
    "step_cuts": "step cut",
    "fallbacks": "first-order fallback",
    "round_off_stops": "round-off stop",
}


def summarise(findings: Findings) -> Summary:
    record, case = findings.record, findings.record.case
    shown, figure = shown_in(case), _Figures(findings)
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

    is_closed = _keep_their_amounts(case.problem).all()
    work = [_counted(counts[name], noun) for name, noun in _WORK.items() if counts[name]]
    lowest_shown = [
        figure("min_concentration", "concentration", lowest, k) for k in range(len(lowest))
    ]
    return [
        ("reached", f"{reached}, on {show_shape(case.shape)}"),
        *_accuracy(findings),
        ("work", ", ".join([*work, f"{findings.seconds:.3g} s"])),
        ("drift in amount" if is_closed else "balance error", by_species(balances)),
        ("lowest concentration", by_species(lowest_shown)),
        *_boundaries(figure, last),
        *_peaks(figure),
        *_spectrum(figure),
    ]


class _Figures:
    """Shows values with their errors, where those are known."""

    def __init__(self, findings: Findings) -> None:
        self.record, self.errors = findings.record, findings.errors
        self._kinds = quantities.of(findings.record.case)

    def __call__(self, name: str, kind: str, values: Floats, *index: int) -> str:
        """`values` are the last of the quantity's."""
        return self.show(kind, values[index], self.error(name, values, *index))

    def error(self, name: str, values: Floats, *index: int) -> float | None:
        return (
            float(self.errors[name].reshape(-1, *values.shape)[-1][index]) if self.errors else None
        )

    def show(self, kind: str, value: float, error: float | None, digits: int = 4) -> str:
        scale, units = self._kinds[kind]
        if error is None:
            return show(value * scale, units, digits)
        return show_with_error(value * scale, error * scale, units)


def _accuracy(findings: Findings) -> Summary:
    target = findings.record.case.accuracy
    if findings.estimated_error is None or target is None:
        return [("estimated error", "unchecked")]
    solves = _counted(findings.other_solves, "more solve")
    cost = f"{solves}, {findings.accuracy_seconds:.3g} s"
    found = percent(findings.estimated_error)
    return [("estimated error", f"{found} ({percent(target)} asked for; {cost})")]


def _boundaries(figure: _Figures, last: Numbers) -> Summary:
    case = figure.record.case
    lines: Summary = []
    charge, current = last["boundary_charge"], last["instantaneous_current"]
    outflow, faradaic = last["instantaneous_outflow"], last["instantaneous_faradaic_current"]
    for k, name in enumerate(case.problem.boundaries):
        texts = []
        if charge[k] or current[k]:
            texts.append(
                f"charge {figure('boundary_charge', 'charge', charge, k)}, "
                f"current {figure('current', 'current', current, k)}"
            )
        if any(circuit.boundary == k for circuit in case.problem.circuits):
            own = figure("boundary_potential", "potential", last["boundary_potential"], k)
            texts.append(f"own potential {own}")
        transfers = case.problem.chemistry.electron_transfers
        shares = [
            f"{reaction.name} {figure('faradaic_current', 'current', faradaic, index)}"
            for index, reaction in enumerate(transfers)
            if reaction.boundary == k
        ]
        texts += [f"Faradaic current of {', '.join(shares)}"] * bool(shares)
        flows = [
            f"{species} {figure('outflow', 'flow', outflow, row, k)}"
            for row, species in enumerate(case.species)
            if outflow[row, k]
        ]
        texts += [f"outflow of {', '.join(flows)}"] * bool(flows)
        lines += zip((f"at {name}", "", "", ""), texts, strict=False)
    return lines


def _peaks(figure: _Figures) -> Summary:
    """Of each swept electrode, against the applied potential; of many, the first and last."""
    record, problem, lines = figure.record, figure.record.case.problem, []
    swept = swept_walls(problem) if isinstance(record.case.analysis, Transient) else None
    for k in [] if swept is None else np.unique(problem.walls.boundary[swept]):
        columns = ("applied_potential", "instantaneous_current")
        found = peaks(*(record.column(STEPS, name)[:, k] for name in columns))
        for peak in found if len(found) <= 2 * _PEAKS else found[:_PEAKS] + found[-_PEAKS:]:
            error = float(figure.errors["current"][peak.step, k]) if figure.errors else None
            height = figure.show("current", peak.current, error)
            where = figure.show("potential", peak.potential, None, digits=3)
            lines.append((f"peak at {problem.boundaries[k]}", f"{height} at {where}"))
    return lines


def _keep_their_amounts(problem: Problem) -> Mask:
    species = problem.species
    changed = species.wall_weights.any(axis=1)
    for reaction in problem.chemistry.reactions:
        changed |= reaction.stoichiometry != 0
    lumped = problem.electrostatics == "electroneutral" and problem.walls.stern.any()
    return np.asarray(
        ~changed & (not (species.source or species.wall_source or problem.flow or lumped))
    )


def _spectrum(figure: _Figures) -> Summary:
    """At the lowest and the highest frequency."""
    record, lines = figure.record, []
    if not record.rows(SPECTRUM):
        return []
    frequency, real, imag = (record.column(SPECTRUM, v.name) for v in SPECTRUM.variables[:3])
    for k in dict.fromkeys((frequency.argmin(), frequency.argmax())):
        impedance, omega = complex(real[k], imag[k]), 2 * np.pi * frequency[k]
        error = float(figure.errors["impedance"][k]) if figure.errors else None
        spread = None if error is None else error / abs(impedance) ** 2 / omega
        parts = [figure.show("impedance", part, error) for part in (real[k], imag[k])]
        capacitance = figure.show("capacitance", (1 / impedance).imag / omega, spread)
        text = f"Re Z {parts[0]}, Im Z {parts[1]}, capacitance {capacitance}"
        lines.append((f"at {figure.show('frequency', frequency[k], None)}", text))
    return lines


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
        f"{drift[index]:.1e}" if kept else shown(net_outflow[index], "flow", 2)
        for index, kept in enumerate(_keep_their_amounts(problem))
    ]


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"
