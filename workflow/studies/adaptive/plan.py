"""The paper's energy rule under a square wave, beside uniform steps and error control."""

from pnpcore.toolkit.documents import Section
from workflow.plan.solves import Run, Solve
from workflow.plan.study import Study
from workflow.schemas.values import Distinct, Positive, Several

_SQUARE_WAVE = "config/cases/paper/square_wave.yaml"


class Adaptive(Section):
    cells: Several
    uniform_steps: Distinct[Positive]
    tolerances: Distinct[Positive]
    reference_tolerance: Positive


def solves(settings: Adaptive) -> dict[str, Solve]:
    grid, breaks = {"n": settings.cells}, {"transient.breaks": [2, 4, 6]}
    opposite = grid | {"lower_sign": 1}

    def stepped(control: str, setting: float, step: object) -> Run:
        labels = {"control": control, "setting": setting}
        return Run(_SQUARE_WAVE, grid, breaks | {"transient.step": step}, labels)

    def controlled(control: str, tolerance: float) -> Run:
        return stepped(control, tolerance, {"tolerance": tolerance})

    adaptive = [
        Run(_SQUARE_WAVE, grid, labels={"control": "energy rule"}),
        Run(_SQUARE_WAVE, grid, breaks, {"control": "energy rule with breaks"}),
        Run(_SQUARE_WAVE, opposite, labels={"control": "opposite walls"}),
        *(controlled("error control", tolerance) for tolerance in settings.tolerances),
    ]
    references = [
        controlled("reference", settings.reference_tolerance),
        controlled("looser reference", 10 * settings.reference_tolerance),
    ]
    # The energy as printed and the dissipation need the fields after every step.
    every_step = breaks | {"transient.step": 0.05, "transient.save": 161}
    return {
        "uniform": Solve("batch", [stepped("uniform", dt, dt) for dt in settings.uniform_steps]),
        "adaptive": Solve("batch", adaptive),
        "reference": Solve("batch", references),
        "every_step": Solve("batch", [Run(_SQUARE_WAVE, opposite, every_step)]),
    }


STUDY = Study(
    title="4 Adaptive steps",
    settings=Adaptive,
    solves=solves,
    tables=("step_control",),
    figures=("adaptive_steps", "error_and_work"),
    sheets=("reproduction", "as_printed", "targets"),
    figure_data=("energy_gap",),
    reads=("config/published.yaml",),
)
