"""A free rate law as a function on arrays, with its exact derivatives."""

import numpy as np

from pnpcore.arrays import Floats
from pnpcore.case.building.chemistry.solution import flat
from pnpcore.case.building.regions import Surface
from pnpcore.case.building.scaled import Scaled
from pnpcore.case.description.kinds import Formula
from pnpcore.case.report import Key
from pnpcore.case.text.formula.derivative import derivative
from pnpcore.case.text.formula.evaluation import Variables, evaluate
from pnpcore.discrete.problem import RateLaw
from pnpcore.geometry.grid import Points


def rate_law(scaled: Scaled, formula: Formula, points: Points, measure: Floats) -> RateLaw:
    """A slope that is not finite, as a root's at zero, counts as 0: it only guides Newton."""
    scales, used = scaled.scales, measure > 0
    places = tuple(flat(p, points) for p in points)
    names = (f"conc({name})" for name in scaled.spec.species)
    rows = {name: row for row, name in enumerate(names) if name in formula.tree.names}
    tree = scaled.regions.sampler.at_places(formula.tree, places)
    slopes = {row: derivative(tree, name) for name, row in rows.items()}
    factor = measure / scales.unit(formula.kind)

    def law(time: float, concentration: Floats) -> tuple[Floats, Floats]:
        values = {name: concentration[row] * scales.concentration for name, row in rows.items()}
        variables = Variables(values | {"t": np.float64(time * scales.time)})
        derivatives = np.zeros(concentration.shape)
        for row, slope in slopes.items():
            found = evaluate(slope, variables)
            derivatives[row] = np.where(np.isfinite(found), found, 0.0)
        rate = np.where(used, evaluate(tree, variables), 0.0)
        return rate * factor, derivatives * (factor * scales.concentration)

    return law


def check_at_the_start(scaled: Scaled, law: RateLaw, wall: Surface | None, key: Key) -> None:
    start = np.array([flat(values, scaled.grid.points) for values in scaled.regions.initial])
    start = start[:, wall.faces.cell] if wall else start
    if not np.isfinite(law(0.0, start / scaled.scales.concentration)[0]).all():
        cure = "make it hold where a concentration is zero, or start from a trace"
        scaled.report.add(key, f"is not finite at the start; {cure}")
