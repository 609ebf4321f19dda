"""What lies between a potentiostat and an electrode."""

from collections.abc import Iterator

import numpy as np

from pnpcore.case.building.regions import Surface
from pnpcore.case.building.scaled import Scaled
from pnpcore.case.building.timing import telling_times
from pnpcore.case.description.kinds import Formula, is_zero
from pnpcore.case.description.levels import passes_current
from pnpcore.case.description.schema import Spec
from pnpcore.case.report import shorten
from pnpcore.discrete.problem import Circuit, PhaseElement, Signal

_BALANCED = 1e-9  # the sum of the set currents, against the largest of them


def circuits(scaled: Scaled) -> Iterator[Circuit]:
    _check_return_path(scaled)
    for wall in scaled.regions.walls:
        boundary, spec = scaled.names.index(wall.name), wall.spec
        if spec.current:
            symbol = ("A", "A/m", "A/m^2")[scaled.spec.missing_axes] * scaled.spec.physical
            current = _current(scaled, spec.current)
            yield Circuit(boundary, current=current, current_unit=(scaled.scales.current, symbol))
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
    grounds = [wall for wall in walls if wall.spec.potential]
    if spec.electrostatics == "supported" or not currents or _takes_up_charge(spec, walls):
        return
    times = np.concatenate([telling_times(spec, f, key) for key, f in currents.items()])
    values = np.array([sampler.values(f, (), time=times) + 0 * times for f in currents.values()])
    excess = abs(values.sum(axis=0))
    if excess.max() > _BALANCED * abs(values).max():
        names = " and ".join(shorten(str(key[1])) for key in currents)
        when = f" at t = {times[excess.argmax()]:.4g}{' s' * spec.physical}" * (
            len(set(excess)) > 1
        )
        cause, cure = "no potential is set", "give one electrode a 'potential' instead"
        if grounds:
            cause = "no electrode with a set potential can return a current"
            cure = f"give {shorten(grounds[0].name)} a 'reservoir' or an electron transfer"
        scaled.report.add(
            (*next(iter(currents)), "current"),
            f"{cause}, so the currents at {names} must sum to zero, but they do not{when}; "
            f"balance them, or {cure}",
        )


def _takes_up_charge(spec: Spec, walls: list[Surface]) -> bool:
    """Whether anything but the set currents lets charge into the cell or out of it."""
    ions = {name for name, ion in spec.species.items() if ion.valence}
    if any(spec.species[name].source for name in ions) or any(ions & {*w.spec.flux} for w in walls):
        return True
    return any(wall.spec.potential and passes_current(spec, wall.spec) for wall in walls)
