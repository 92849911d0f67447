"""Find the quantiles of true porosity around the estimate, from residuals at wells left out."""

import numpy as np

from seisporo.core.arrays import Array, Float64
from seisporo.models.fit import Spread

LEAST_WELLS, _LEAST_BINS = 3, 20
MODEL_PRIOR = Spread((2500.0,), (-0.08,), (0.08,))
"""The prior quantiles of a model: a fifth wider than in the North Sea wells, for lack of data."""
_LEVELS = np.array([0.1, 0.9])
_LEAST_BINS_PER_THIRD = 25
_WORTHWHILE_GAIN = 0.02


def can_validate(wells: Array) -> bool:
    return np.unique(wells).size >= LEAST_WELLS and wells.size >= _LEAST_BINS


def at_least_as_wide(prior: Spread, residuals: Float64) -> Spread:
    """Return the `prior`, widened if the fitted bins scatter more. This is for too few wells."""
    low, high = np.quantile(residuals, _LEVELS) if residuals.size else (0, 0)
    limits = np.column_stack([np.minimum(prior.q10, low), np.maximum(prior.q90, high)])
    return _spread(list(prior.velocity), limits.tolist())


def measured_spread(vp: Float64, residuals: Float64, wells: Array) -> Spread:
    """Return the quantiles of the `residuals`, which are true minus estimated porosity.

    The quantiles vary with velocity only if that predicts the wells left out better.
    """
    candidates = [_constant, _by_thirds][: 1 + (vp.size >= 3 * _LEAST_BINS_PER_THIRD)]
    losses = np.zeros(len(candidates))
    for well in np.unique(wells):
        out = wells == well
        for number, candidate in enumerate(candidates):
            limits = np.array(candidate(vp[~out], residuals[~out]).at(1 / vp[out])).T
            excess = residuals[out, np.newaxis] - limits
            losses[number] += np.sum(excess * (_LEVELS - (excess < 0)))  # the pinball loss
    return candidates[int(losses[-1] < (1 - _WORTHWHILE_GAIN) * losses[0])](vp, residuals)


def _constant(vp: Float64, residuals: Float64) -> Spread:
    return _spread([np.median(vp)], [_quantiles(residuals)])


def _by_thirds(vp: Float64, residuals: Float64) -> Spread:
    thirds = np.array_split(np.argsort(vp), 3)
    knots = np.round([np.median(vp[third]) for third in thirds if third.size])
    if knots.size < 3 or (np.diff(knots) <= 0).any():
        return _constant(vp, residuals)
    return _spread(list(knots), [_quantiles(residuals[third]) for third in thirds])


def _quantiles(residuals: Float64) -> list[float]:
    return list(np.quantile(residuals, _LEVELS, method="median_unbiased"))


def _spread(velocity: list[float], limits: list[list[float]]) -> Spread:
    """Round the quantiles, and widen them if needed so that q10 and q90 enclose the estimate."""
    low, high = np.array(limits).T
    rounded = np.round(velocity), np.minimum(low, 0).round(4), np.maximum(high, 0).round(4)
    return Spread(*(tuple(values.tolist()) for values in rounded))
