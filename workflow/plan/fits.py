"""What a user's fit reads, and what it will cost."""

from pnpcore.toolkit.documents import read_yaml
from workflow.plan.resources import Cost, dearest
from workflow.plan.solves import Run
from workflow.plan.sweeps import earlier_result
from workflow.schemas.fits import UserFit

_ITERATIONS = 10  # each takes a solve for every file and parameter, and one more


def fit_inputs(fit: UserFit) -> list[str]:
    earlier = earlier_result(fit.file, read_yaml(fit.file), fit.set)
    return [fit.file, *fit.data, *([earlier] if earlier else [])]


def fit_cost(fit: UserFit) -> Cost:
    """By the case's own analysis, which stands in for that of the data."""
    one = dearest([Run(fit.file, fit.set)])
    return Cost(one.bytes, one.seconds * _ITERATIONS * (len(fit.vary) + 1) * len(fit.data))
