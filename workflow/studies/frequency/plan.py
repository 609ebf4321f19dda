"""The paper's charge dynamics under a sinusoid, and the periodic response."""

import math
from itertools import product
from typing import Annotated

import numpy as np
from pydantic import Field

from pnpcore.toolkit.documents import Section
from workflow.plan.solves import Run, Solve
from workflow.plan.study import Study
from workflow.schemas.values import (
    Count,
    Distinct,
    NonNegative,
    Positive,
    Several,
)

_CHARGE_DYNAMICS = "config/cases/paper/charge_dynamics.yaml"
_SINUSOID = "config/cases/paper/sinusoid.yaml"
_SMALL_SIGNAL = "config/cases/paper/small_signal.yaml"


class LogRange(Section):
    start: Positive = Field(alias="from")
    to: Positive
    points: Several


class PeriodicResponse(Section):
    omegas: LogRange
    amplitudes: Distinct[Positive]
    steps_per_period: Annotated[Count, Field(multiple_of=32)]


class Frequency(Section):
    cells: Annotated[Several, Field(multiple_of=2)]
    step: Positive
    saves: Several
    omegas_over_pi: Distinct[NonNegative]
    response: PeriodicResponse


def solves(settings: Frequency) -> dict[str, Solve]:
    grid = {"n": settings.cells}
    steps = grid | {"dt": settings.step, "saves": settings.saves}
    dynamics = [
        Run(_CHARGE_DYNAMICS, steps | {"omega_over_pi": k}) for k in settings.omegas_over_pi
    ]
    response, span = settings.response, settings.response.omegas

    def periodic(omega: float, amplitude: float, steps_per_period: int) -> Run:
        # The start has died away by t = 1.5; after ten periods what is left of it is too slow
        # to show in the harmonic.
        periods = min(max(math.ceil(1.5 * omega / (2 * math.pi)) + 1, 3), 10)
        # 16 snapshots in the last period, each at the end of a step
        saves = [f"(periods - {k} / 16) * 2*pi / omega" for k in reversed(range(16))]
        parameters = {"omega": omega, "amplitude": amplitude, "periods": periods}
        parameters |= grid | {"steps_per_period": steps_per_period}
        return Run(_SINUSOID, parameters, {"transient.save": saves})

    omegas = [float(f"{w:.6g}") for w in np.geomspace(span.start, span.to, span.points)]
    sinusoids = [
        periodic(omega, amplitude, response.steps_per_period // coarser)
        for amplitude, coarser, omega in product(response.amplitudes, (1, 2), omegas)
    ]
    frequencies = [omega / (2 * math.pi) for omega in omegas]
    small_signal = Run(_SMALL_SIGNAL, grid, {"impedance.frequencies": frequencies})
    return {
        "dynamics": Solve("batch", dynamics),
        "sinusoids": Solve("batch", sinusoids),
        "small_signal": Solve("batch", [small_signal]),
    }


STUDY = Study(
    title="5 Frequency sweep",
    settings=Frequency,
    solves=solves,
    tables=("net_charge", "response"),
    figures=("charge_dynamics", "frequency_maps", "frequency_response"),
    sheets=("reproduction", "validation", "targets"),
    reads=("config/published.yaml",),
)
