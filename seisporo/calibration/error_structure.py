"""Measure how the errors of blind predictions are correlated down a well."""

import numpy as np

from seisporo.calibration.bins import Bins
from seisporo.core.arrays import Float64
from seisporo.inversion.calibration.records import ErrorStructure

_LENGTHS = (15.0, 25.0, 40.0, 60.0, 100.0, 150.0, 250.0, 400.0)
_LONGEST_LAG, _FEWEST_SITES, _FEWEST_PAIRS = 1500.0, 5, 200


def error_structure(bins: Bins, residuals: Float64) -> ErrorStructure | None:
    """Fit the mean product of two residuals of one well against the distance between them.

    The residuals are not centred, since a bias does not average out either. With too few wells,
    return None.
    """
    from scipy.optimize import nnls

    known = np.isfinite(residuals)
    bins, residuals = bins.where(known), residuals[known]
    if np.unique(bins.site).size < _FEWEST_SITES or not residuals.any():
        return None
    # Quantiles do not depend on the size of an outlier, so this fit should not either.
    limit = np.percentile(np.abs(residuals), 95)
    residuals = residuals.clip(-limit, limit)
    apart = np.abs(np.diff(bins.burial))[np.diff(bins.well) == 0]
    step = max(round(float(np.percentile(apart, 25)) if apart.size else 0), 1)  # the bins' length
    products, counts = np.zeros((2, int(_LONGEST_LAG / step) + 1))
    for well in np.unique(bins.well):
        burial, in_well = bins.burial[bins.well == well], residuals[bins.well == well]
        lags = np.rint(np.abs(np.subtract.outer(burial, burial)) / step).astype(np.int64)
        near = lags < counts.size
        products += np.bincount(lags[near], np.multiply.outer(in_well, in_well)[near], counts.size)
        counts += np.bincount(lags[near], minlength=counts.size)
    lags = np.flatnonzero(counts[1:]) + 1
    if counts[lags].sum() < 2 * _FEWEST_PAIRS:
        return None
    correlation = products[lags] / counts[lags] / np.mean(residuals**2)
    weights = np.sqrt(counts[lags] / lags)  # the near lags matter most to a reservoir
    designs = (np.column_stack([lags**0, np.exp(-lags * step / length)]) for length in _LENGTHS)
    fits = [nnls(design * weights[:, np.newaxis], correlation * weights) for design in designs]
    best = int(np.argmin([misfit for _, misfit in fits]))
    common, correlated = (fits[best][0] / max(fits[best][0].sum(), 1)).round(3).tolist()
    return ErrorStructure(bin=step, common=common, correlated=correlated, length=_LENGTHS[best])
