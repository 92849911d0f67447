"""Fit rock curves to bins, starting from a prior, and then an offset for each formation.

Each site has its own curve, which scatters around the curve that is sought. Each bin has a residual
that is correlated over some length of hole. So a long well has more weight than a short one, but
never more than one site can have. Both fits are linear least squares, and take time in proportion
to the number of bins.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.optimize import lsq_linear

from seisporo.calibration.bins import Bins
from seisporo.core.arrays import Array, Float64
from seisporo.models.fit import Spread
from seisporo.models.rock_curve import RockCurve

# Standard deviations of porosity, in round figures from the public wells.
_OF_BIN, _OF_FORMATION, _OF_FORMATION_IN_WELL = 0.045, 0.04, 0.035
_CORRELATED_LENGTH = 150.0
_ROBUST_BEYOND = 2.5
"""Residuals beyond this many standard deviations count linearly, as in Huber's loss."""
_LEAST_SLOPE, _LEAST_SCATTER, _ROUNDS = 0.02, 0.01, 4
_AMONG_SITES = np.array([0.03, 0.06, 0.04])
"""The standard deviations of the three values of a site's curve, around those of its basin."""


class Prior(NamedTuple):
    """The prior for the curve of a rock, before any local well is used."""

    curve: RockCurve
    spreads: tuple[float, float, float]
    """The standard deviation of each fitted value. A value with 0 stays fixed."""
    quantiles: Spread


def fit_blend(priors: Sequence[Prior], shares: Sequence[Float64], bins: Bins) -> list[RockCurve]:
    """Return the most probable curves, given that each bin blends them in these `shares`."""
    if not bins.size:
        return [prior.curve for prior in priors]
    terms = (prior.curve.terms(bins.vp, bins.burial) for prior in priors)
    design = np.column_stack(
        [s * term for s, curve_terms in zip(shares, terms, strict=True) for term in curve_terms]
    )
    centre = np.array([value for prior in priors for value in prior.curve[:3]])
    spreads = np.array([spread for prior in priors for spread in prior.spreads])
    least = np.minimum(np.tile([-np.inf, _LEAST_SLOPE, 0.0], len(priors)), centre)
    # The unknowns are departures from the prior, in units of its standard deviations.
    free, residuals = spreads > 0, bins.truth - design @ centre
    design, least = (design * spreads)[:, free], (least - centre)[free] / spreads[free]
    site_terms = priors[-1].curve.terms(bins.vp, bins.burial)
    of_site = np.column_stack(site_terms) * (_AMONG_SITES * [1, 1, bool(priors[-1].spreads[2])])
    weights, scale = _precision(bins), 1.0
    for _ in range(_ROUNDS):
        equations = _normal_equations(design, residuals, weights, bins.site, scale * of_site)
        moves = _solve(*equations, least)
        absolute_residuals = np.abs(residuals - design @ moves)
        # Where beds scatter less than usual, so do sites, and each well then counts for more.
        scale = _scatter(absolute_residuals, bins) / _OF_BIN
        usual = _ROBUST_BEYOND * max(1.48 * np.median(absolute_residuals), _LEAST_SCATTER)
        weights = _precision(bins) / scale**2 * usual / np.maximum(absolute_residuals, usual)
    centre[free] += spreads[free] * moves
    values = centre.reshape(-1, 3).round(5).tolist()
    return [RockCurve(a, b, c, *p.curve[3:]) for (a, b, c), p in zip(values, priors, strict=True)]


def _precision(bins: Bins) -> Float64:
    """Return the inverse variance of each bin, from the length of good hole in the bin."""
    return np.minimum(bins.length * bins.good_share / _CORRELATED_LENGTH, 1) / _OF_BIN**2


def _scatter(residuals: Float64, bins: Bins) -> float:
    """Return the residuals' standard deviation, with the usual value as one more observation."""
    worth = _precision(bins) * _OF_BIN**2
    return float(np.sqrt((worth @ residuals**2 + _OF_BIN**2) / (worth.sum() + 1)))


def _normal_equations(
    design: Float64, residuals: Float64, weights: Float64, site: Array, of_site: Float64
) -> tuple[Float64, Float64]:
    """Return the normal equations of generalised least squares, with site curves integrated out."""
    columns = np.column_stack([of_site, design, residuals])
    by_site, weighted = np.zeros((site.max() + 1, 3, columns.shape[1])), columns.T * weights
    # The bins of a well are consecutive, so this loop is short.
    for start, stop in pairwise(np.flatnonzero(np.diff(site, prepend=-1, append=-1)).tolist()):
        by_site[site[start]] += weighted[:3, start:stop] @ columns[start:stop]
    site_matrix, shared = by_site[..., :3] + np.eye(3), by_site[..., 3:]
    absorbed = np.einsum("sij,sik->jk", shared, np.linalg.solve(site_matrix, shared))
    normal = weighted[3:] @ columns[:, 3:] - absorbed
    return normal[:-1, :-1] + np.eye(design.shape[1]), normal[:-1, -1]


def _solve(matrix: Float64, right: Float64, least: Float64) -> Float64:
    moves = np.linalg.solve(matrix, right)
    if (moves >= least).all():
        return np.asarray(moves)
    lower = np.linalg.cholesky(matrix)
    return np.asarray(lsq_linear(lower.T, np.linalg.solve(lower, right), (least, np.inf), "bvls").x)


def formation_offsets(bins: Bins, residuals: Float64, count: int) -> Float64:
    """Return the mean of the `residuals` in each of `count` formations, shrunk toward 0.

    One well's crossing of a formation has about the weight of the prior, however thick it is.
    """
    named = bins.formation >= 0
    pairs = bins.site[named] * max(count, 1) + bins.formation[named]
    crossings, which = np.unique(pairs, return_inverse=True)
    # Beds vary within a formation over a much shorter length than a curve's residuals do.
    precision = 5 * _precision(bins)[named]
    total = np.bincount(which, precision)
    means = np.bincount(which, precision * residuals[named]) / total
    weights, formation = 1 / (1 / total + _OF_FORMATION_IN_WELL**2), crossings % max(count, 1)
    sums = (np.bincount(formation, values, count) for values in (weights * means, weights))
    return np.asarray(next(sums) / (next(sums) + _OF_FORMATION**-2))
