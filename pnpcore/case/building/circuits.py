"""What lies between a potentiostat and an electrode."""

from collections.abc import Iterator

import numpy as np

from pnpcore.case.building.scaled import Scaled
from pnpcore.case.building.timing import telling_times
from pnpcore.case.description.kinds import Formula, is_zero
from pnpcore.case.report import shorten
from pnpcore.discrete.problem import Circuit, PhaseElement, Signal

_BALANCED = 1e-9  # the sum of the set currents, against the largest of them


def circuits(scaled: Scaled) -> Iterator[Circuit]:
    _check_return_path(scaled)
    for wall in scaled.regions.walls:
        boundary, spec = scaled.names.index(wall.name), wall.spec
        if spec.current:
            yield Circuit(boundary, current=_current(scaled, spec.current))
        elif spec.resistance and not is_zero(spec.resistance):
            ohms = scaled.regions.sampler.values(spec.resistance, ())
            yield Circuit(boundary, float(ohms * scaled.scales.current / scaled.scales.potential))


def phase_elements(scaled: Scaled) -> Iterator[PhaseElement]:
    for wall in scaled.regions.walls:
        if scaled.spec.impedance and (exponent := wall.spec.cpe_exponent or 1) != 1:
            yield PhaseElement(scaled.names.index(wall.name), exponent, omega0=scaled.scales.time)


def _current(scaled: Scaled, formula: Formula) -> Signal:
    """A total's unit holds the cell's cross-section, which that of a local value does not."""
    return scaled.signal(
        formula, (), np.array([scaled.scales.unit(formula.kind) / scaled.scales.current])
    )


def _check_return_path(scaled: Scaled) -> None:
    """A `supported` solution is itself held at 0 V."""
    spec, sampler, walls = scaled.spec, scaled.regions.sampler, scaled.regions.walls
    currents = {wall.key: wall.spec.current for wall in walls if wall.spec.current}
    if spec.electrostatics == "supported" or any(w.spec.potential for w in walls) or not currents:
        return
    times = np.concatenate([telling_times(spec, f, key) for key, f in currents.items()])
    values = np.array([sampler.values(f, (), time=times) + 0 * times for f in currents.values()])
    excess = abs(values.sum(axis=0))
    if excess.max() > _BALANCED * abs(values).max():
        names = " and ".join(shorten(str(key[1])) for key in currents)
        when = f" at t = {times[excess.argmax()]:.4g}{' s' * spec.physical}" * (np.ptp(excess) > 0)
        scaled.report.add(
            (*next(iter(currents)), "current"),
            f"no potential is set, so the currents at {names} must sum to zero, but they do "
            f"not{when}; balance them, or give one electrode a 'potential' instead",
        )
