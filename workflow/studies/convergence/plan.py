"""Table 1, and the orders in time, on a graded grid and in 3D."""

import math

from pnpcore.toolkit.documents import Section
from workflow.plan.solves import Run, Solve
from workflow.plan.study import Study
from workflow.schemas.values import (
    Refinement,
    Several,
)

_MANUFACTURED = "config/cases/paper/manufactured.yaml"
_MANUFACTURED_3D = "config/cases/paper/manufactured_3d.yaml"
_GRADED = {"grid.x.finest": "0.4 / n", "grid.y.finest": "0.4 / n"}


class Convergence(Section):
    cells: Refinement
    graded_cells: Refinement
    cells_3d: Refinement
    time_cells: Several
    time_steps: Refinement


def solves(settings: Convergence) -> dict[str, Solve]:
    def in_space(series: str, cells: int, file: str = _MANUFACTURED, amplitude: float = 0.1) -> Run:
        steps = math.ceil(cells**2 / 10)  # dt = h^2 up to T = 0.1
        changes = _GRADED if series == "graded" else {}
        parameters = {"n": cells, "steps": steps, "amplitude": amplitude}
        return Run(file, parameters, changes, {"series": series})

    def in_time(series: str, steps: int, order: int) -> Run:
        parameters = {"n": settings.time_cells, "steps": steps}
        return Run(_MANUFACTURED, parameters, {"transient.order": order}, {"series": series})

    space = [
        *(in_space("corrected", cells) for cells in settings.cells),
        *(in_space("printed", cells, amplitude=1) for cells in settings.cells),
        *(in_space("graded", cells) for cells in settings.graded_cells),
        *(in_space("3D", cells, _MANUFACTURED_3D) for cells in settings.cells_3d),
    ]
    time = [
        *(in_time(f"order {k}", steps, k) for k in (1, 2) for steps in settings.time_steps),
        in_time("reference", 16 * max(settings.time_steps), 2),
    ]
    return {"space": Solve("batch", space), "time": Solve("batch", time)}


STUDY = Study(
    title="1 Convergence",
    settings=Convergence,
    solves=solves,
    tables=("table1", "table1_printed_amplitude", "orders"),
    figures=("convergence",),
    sheets=("reproduction", "as_printed", "validation"),
    reads=("config/published.yaml",),
)
