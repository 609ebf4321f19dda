"""The covariance of the fitted coordinates, from the noise that the residuals show."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import nnls

from pnpcore.arrays import Floats
from pnpcore.fitting.experiment import Experiment
from pnpcore.fitting.search import Optimum

_NO_EFFECT = 1e-7  # a root-mean-square derivative below this is the solver's round-off
_SINGULAR = 1e-6  # the least singular value that finite differences can tell from 0
_BY_CHANCE = 3.5  # standard deviations of the correlation between neighbours in white noise


@dataclass(frozen=True)
class Uncertainty:
    errors: Floats  # one standard deviation of each coordinate; infinite if it has no effect
    correlation: Floats
    residuals: list[Floats]  # weighted, by experiment
    widening: float  # the largest factor by which streaks in the residuals raised the errors
    # Of the Jacobian with columns of length 1: each singular value with its right vector.
    directions: list[tuple[float, Floats]]


def uncertainty(experiments: Sequence[Experiment], optimum: Optimum) -> Uncertainty:
    pairs = list(zip(experiments, optimum.checked, strict=True))
    residuals = [experiment.residuals(checked.limit) for experiment, checked in pairs]
    rows, count = optimum.jacobian.shape
    lengths = np.linalg.norm(optimum.jacobian, axis=0)
    acts = lengths > _NO_EFFECT * np.sqrt(rows)
    left, singular, right = np.linalg.svd(
        optimum.jacobian[:, acts] / lengths[acts], full_matrices=False
    )
    vectors = np.zeros((len(singular), count))
    vectors[:, acts] = right
    # How far each coordinate moves for a change in each point.
    influence = (vectors.T / np.maximum(singular, _SINGULAR)) @ left.T
    influence /= np.where(acts, lengths, 1)[:, np.newaxis]

    streaks = [_streak(each) for each in residuals]
    variances = [
        _variances(experiment, checked.limit, residual) * streak
        for (experiment, checked), residual, streak in zip(pairs, residuals, streaks, strict=True)
    ]
    covariance = (influence * np.concatenate(variances)) @ influence.T * rows / (rows - count)
    doubt = np.concatenate([(c.doubt * e.weights)[e.weights > 0] for e, c in pairs])
    covariance += np.outer(influence @ doubt, influence @ doubt)

    errors = np.sqrt(np.diag(covariance))
    scale = np.where(errors > 0, errors, 1)
    correlation = covariance / np.outer(scale, scale)
    np.fill_diagonal(correlation, 1)
    return Uncertainty(
        np.where(acts, errors, np.inf),
        correlation,
        residuals,
        float(np.sqrt(max(streaks))),
        list(zip(singular.tolist(), vectors, strict=True)),
    )


def _variances(experiment: Experiment, model: Floats, residuals: Floats) -> Floats:
    """A series may have noise of one size, or in proportion to the signal, or both."""
    if experiment.response == "impedance":
        return np.full(len(residuals), np.mean(residuals**2))
    signal = (model * experiment.weights)[experiment.weights > 0]
    parts = np.column_stack([np.ones_like(signal), signal**2])
    return np.asarray(parts @ nnls(parts, residuals**2)[0])


def _streak(residuals: Floats) -> float:
    """How many neighbouring points count as one: the integrated autocorrelation, or 1 for noise."""
    size = len(residuals)
    if not residuals.any():
        return 1.0
    power = np.abs(np.fft.rfft(residuals, 2 * size)) ** 2
    correlation = np.fft.irfft(power)[1:size] / (residuals @ residuals)
    if not len(correlation) or correlation[0] < _BY_CHANCE / np.sqrt(size):
        return 1.0
    return 1 + 2 * float(correlation[np.minimum.accumulate(correlation) > 0].sum())
