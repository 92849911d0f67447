"""Quantiles of the truth around the estimate, from the misses at wells that were left out."""

import numpy as np

from seisporo.core.arrays import Array, Float64
from seisporo.models.fit import Spread

LEAST_WELLS, _LEAST_BINS = 3, 20
MODEL_PRIOR = Spread((2500.0,), (-0.08,), (0.08,))
"""For a model: a fifth more than among the North Sea wells, since nothing else is known."""
_LEVELS = np.array([0.1, 0.9])
_LEAST_BINS_PER_THIRD = 25
_WORTHWHILE_GAIN = 0.02


def can_validate(wells: Array) -> bool:
    return np.unique(wells).size >= LEAST_WELLS and wells.size >= _LEAST_BINS


def at_least_as_wide(prior: Spread, misses: Float64) -> Spread:
    """For too few wells: the `prior`, or wider where even the fitted bins scatter more."""
    low, high = np.quantile(misses, _LEVELS) if misses.size else (0, 0)
    limits = np.column_stack([np.minimum(prior.q10, low), np.maximum(prior.q90, high)])
    return _spread(list(prior.velocity), limits.tolist())


def measured_spread(vp: Float64, misses: Float64, wells: Array) -> Spread:
    """`misses` are truth less estimate. It varies with velocity only if that predicts better."""
    candidates = [_constant, _by_thirds][: 1 + (vp.size >= 3 * _LEAST_BINS_PER_THIRD)]
    losses = np.zeros(len(candidates))
    for well in np.unique(wells):
        out = wells == well
        for number, candidate in enumerate(candidates):
            limits = np.array(candidate(vp[~out], misses[~out]).at(1 / vp[out])).T
            excess = misses[out, np.newaxis] - limits
            losses[number] += np.sum(excess * (_LEVELS - (excess < 0)))  # the pinball loss
    return candidates[int(losses[-1] < (1 - _WORTHWHILE_GAIN) * losses[0])](vp, misses)


def _constant(vp: Float64, misses: Float64) -> Spread:
    return _spread([np.median(vp)], [_quantiles(misses)])


def _by_thirds(vp: Float64, misses: Float64) -> Spread:
    thirds = np.array_split(np.argsort(vp), 3)
    knots = np.round([np.median(vp[third]) for third in thirds if third.size])
    if knots.size < 3 or (np.diff(knots) <= 0).any():
        return _constant(vp, misses)
    return _spread(list(knots), [_quantiles(misses[third]) for third in thirds])


def _quantiles(misses: Float64) -> list[float]:
    return list(np.quantile(misses, _LEVELS, method="median_unbiased"))


def _spread(velocity: list[float], limits: list[list[float]]) -> Spread:
    """The estimate always lies between the two."""
    low, high = np.array(limits).T
    rounded = np.round(velocity), np.minimum(low, 0).round(4), np.maximum(high, 0).round(4)
    return Spread(*(tuple(values.tolist()) for values in rounded))
