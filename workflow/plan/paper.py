"""The solves of the paper's studies, by the name of their file."""

import math
from itertools import product

import numpy as np

from workflow.plan.solves import Run, Solve
from workflow.schemas import studies

MANUFACTURED = "config/cases/paper/manufactured.yaml"
MANUFACTURED_3D = "config/cases/paper/manufactured_3d.yaml"
CLOSED_CELL = "config/cases/paper/closed_cell.yaml"
SQUARE_WAVE = "config/cases/paper/square_wave.yaml"
CHARGE_DYNAMICS = "config/cases/paper/charge_dynamics.yaml"
SINUSOID = "config/cases/paper/sinusoid.yaml"
SMALL_SIGNAL = "config/cases/paper/small_signal.yaml"

_GRADED = {"grid.x.finest": "0.4 / n", "grid.y.finest": "0.4 / n"}
_METHODS: dict[str, dict[str, object]] = {
    "Newton": {"method": "newton"},
    "fixed point": {"method": "fixed_point"},
    "half-relaxed": {"method": "fixed_point", "relaxation": 0.5},
}


def convergence(study: studies.Convergence) -> dict[str, Solve]:
    def in_space(series: str, cells: int, file: str = MANUFACTURED, amplitude: float = 0.1) -> Run:
        steps = math.ceil(cells**2 / 10)  # dt = h^2 up to T = 0.1
        changes = _GRADED if series == "graded" else {}
        parameters = {"n": cells, "steps": steps, "amplitude": amplitude}
        return Run(file, parameters, changes, {"series": series})

    def in_time(series: str, steps: int, order: int) -> Run:
        parameters = {"n": study.time_cells, "steps": steps}
        return Run(MANUFACTURED, parameters, {"transient.order": order}, {"series": series})

    space = [
        *(in_space("corrected", cells) for cells in study.cells),
        *(in_space("printed", cells, amplitude=1) for cells in study.cells),
        *(in_space("graded", cells) for cells in study.graded_cells),
        *(in_space("3D", cells, MANUFACTURED_3D) for cells in study.cells_3d),
    ]
    time = [
        *(in_time(f"order {k}", steps, k) for k in (1, 2) for steps in study.time_steps),
        in_time("reference", 16 * max(study.time_steps), 2),
    ]
    return {"space": Solve("batch", space), "time": Solve("batch", time)}


def newton_vs_fixed_point(study: studies.NewtonVsFixedPoint) -> dict[str, Solve]:
    def contest(
        file: str, parameters: dict[str, float], changes: dict[str, object], **labels: object
    ) -> list[Run]:
        alike = {
            "solver.first_guess": "previous",
            "solver.safeguards": False,
            "solver.tolerance": study.tolerance,
        }
        return [
            Run(
                file,
                parameters,
                changes | alike | {f"solver.{key}": value for key, value in keys.items()},
                labels | {"method": method},
            )
            for method, keys in _METHODS.items()
        ]

    def timed(warm_up: list[Run], runs: list[Run]) -> Solve:
        return Solve("survey", warm_up + runs, timed=True)

    # One step of each method goes first and is not reported: it loads the compiled kernels.
    solves = {
        f"cells_{n}": timed(
            contest(MANUFACTURED, {"n": n, "steps": 1, "end": 0.1 / n}, {}, warm_up=True),
            contest(MANUFACTURED, {"n": n, "steps": n}, {}, warm_up=False),
        )
        for n in study.cells
    }
    sweep = study.crossover
    dt = 0.1 / sweep.cells
    grid = {"n": sweep.cells, "dt": dt}
    runs = [
        run
        for count, kappa in product(sweep.species, sweep.kappas)
        for run in contest(
            CLOSED_CELL,
            grid | {"end": sweep.steps * dt, "k": kappa},
            {"species": _salts(count)},
            species=count,
            warm_up=False,
        )
    ]
    stiffest = grid | {"end": dt, "k": min(sweep.kappas)}
    warm_up = contest(CLOSED_CELL, stiffest, {}, species=2, warm_up=True)
    return solves | {"crossover": timed(warm_up, runs)}


def _salts(count: int) -> dict[str, dict[str, float]]:
    """Monovalent ions that share the ionic strength of the paper's two."""
    return {f"ion{k}": {"valence": (-1) ** k, "initial": 2 / count} for k in range(count)}


def conservation(study: studies.Conservation) -> dict[str, Solve]:
    parameters = {"n": study.cells, "dt": study.step, "end": study.end}
    return {"closed_cell": Solve("single", [Run(CLOSED_CELL, parameters)])}


def adaptive(study: studies.Adaptive) -> dict[str, Solve]:
    grid, breaks = {"n": study.cells}, {"transient.breaks": [2, 4, 6]}
    opposite = grid | {"lower_sign": 1}

    def stepped(control: str, setting: float, step: object) -> Run:
        labels = {"control": control, "setting": setting}
        return Run(SQUARE_WAVE, grid, breaks | {"transient.step": step}, labels)

    def controlled(control: str, tolerance: float) -> Run:
        return stepped(control, tolerance, {"tolerance": tolerance})

    adaptive = [
        Run(SQUARE_WAVE, grid, labels={"control": "energy rule"}),
        Run(SQUARE_WAVE, grid, breaks, {"control": "energy rule with breaks"}),
        Run(SQUARE_WAVE, opposite, labels={"control": "opposite walls"}),
        *(controlled("error control", tolerance) for tolerance in study.tolerances),
    ]
    references = [
        controlled("reference", study.reference_tolerance),
        controlled("looser reference", 10 * study.reference_tolerance),
    ]
    # The energy as printed and the dissipation need the fields after every step.
    every_step = breaks | {"transient.step": 0.05, "transient.save": 161}
    return {
        "uniform": Solve("batch", [stepped("uniform", dt, dt) for dt in study.uniform_steps]),
        "adaptive": Solve("batch", adaptive),
        "reference": Solve("batch", references),
        "every_step": Solve("batch", [Run(SQUARE_WAVE, opposite, every_step)]),
    }


def frequency(study: studies.Frequency) -> dict[str, Solve]:
    grid = {"n": study.cells}
    steps = grid | {"dt": study.step, "saves": study.saves}
    dynamics = [Run(CHARGE_DYNAMICS, steps | {"omega_over_pi": k}) for k in study.omegas_over_pi]
    response, span = study.response, study.response.omegas

    def periodic(omega: float, amplitude: float, steps_per_period: int) -> Run:
        # The start has died away by t = 1.5; after ten periods what is left of it is too slow
        # to show in the harmonic.
        periods = min(max(math.ceil(1.5 * omega / (2 * math.pi)) + 1, 3), 10)
        # 16 snapshots in the last period, each at the end of a step
        saves = [f"(periods - {k} / 16) * 2*pi / omega" for k in reversed(range(16))]
        parameters = {"omega": omega, "amplitude": amplitude, "periods": periods}
        parameters |= grid | {"steps_per_period": steps_per_period}
        return Run(SINUSOID, parameters, {"transient.save": saves})

    omegas = [float(f"{w:.6g}") for w in np.geomspace(span.start, span.to, span.points)]
    sinusoids = [
        periodic(omega, amplitude, response.steps_per_period // coarser)
        for amplitude, coarser, omega in product(response.amplitudes, (1, 2), omegas)
    ]
    frequencies = [omega / (2 * math.pi) for omega in omegas]
    small_signal = Run(SMALL_SIGNAL, grid, {"impedance.frequencies": frequencies})
    return {
        "dynamics": Solve("batch", dynamics),
        "sinusoids": Solve("batch", sinusoids),
        "small_signal": Solve("batch", [small_signal]),
    }


def conditioning(study: studies.Conditioning) -> dict[str, Solve]:
    grids = {"uniform": {}, "graded": _GRADED}
    runs = [
        Run(CLOSED_CELL, {"n": cells, "k": kappa, "dt": dt, "end": dt}, grids[grid], {"grid": grid})
        for grid, cells, kappa, dt in product(grids, study.cells, study.kappas, study.steps)
    ]
    return {"norms": Solve("matrices", runs)}
