"""The constants of mass action at given points, in the case's units."""

from typing import NamedTuple

import numpy as np

from pnpcore.arrays import Floats, Mask
from pnpcore.case.building.sampling import Sampler
from pnpcore.case.description.schema import ReactionSection
from pnpcore.case.report import Report
from pnpcore.geometry.grid import Points

AGREEMENT = 0.01  # relative: constants from tables are rounded to about this


class Constants(NamedTuple):
    forward: Floats
    backward: Floats


def mass_action(
    reaction: ReactionSection, sampler: Sampler, points: Points, used: Mask | None, report: Report
) -> Constants:
    """0 where not `used`. Of a reaction that is always at equilibrium only the ratio counts."""
    forward, backward, constant = (
        None if formula is None else sampler.values(formula, points, used, report)
        for formula in (reaction.forward, reaction.backward, reaction.K)
    )
    if constant is None:
        assert forward is not None
        return Constants(forward, np.zeros(()) if backward is None else backward)
    if forward is None:
        backward = np.sign(constant) if backward is None else backward
        return Constants(backward * constant, backward)
    implied = forward / np.where(constant > 0, constant, 1)
    if backward is not None and (abs(implied - backward) > AGREEMENT * backward).any():
        with np.errstate(all="ignore"):
            ratios = np.ravel(implied / backward)
            worst = ratios[np.nanargmax(abs(np.log(ratios)))]
        assert reaction.K
        report.add(
            sampler.keys[reaction.K][:-1],
            f"'forward', 'backward' and 'K' disagree: forward / backward is {worst:.4g} times K; "
            "give only two of them",
        )
    return Constants(forward, implied)
