"""Measure how blind errors go together down a well."""

import numpy as np

from seisporo.calibration.bins import Bins
from seisporo.core.arrays import Float64
from seisporo.inversion.calibration.records import ErrorStructure

_LENGTHS = (15.0, 25.0, 40.0, 60.0, 100.0, 150.0, 250.0, 400.0)
_LONGEST_LAG, _FEWEST_SITES, _FEWEST_PAIRS = 1500.0, 5, 200


def error_structure(bins: Bins, misses: Float64) -> ErrorStructure | None:
    """Fitted to the mean product of two misses of one well, against their distance.

    The misses are not centred, since a bias does not average out either. None with too few wells.
    """
    from scipy.optimize import nnls

    known = np.isfinite(misses)
    bins, misses = bins.where(known), misses[known]
    if np.unique(bins.site).size < _FEWEST_SITES or not misses.any():
        return None
    # Quantiles take no notice of how wild a wild miss is, so neither should this.
    limit = np.percentile(np.abs(misses), 95)
    misses = misses.clip(-limit, limit)
    apart = np.abs(np.diff(bins.burial))[np.diff(bins.well) == 0]
    step = max(round(float(np.percentile(apart, 25)) if apart.size else 0), 1)  # the bins' length
    products, counts = np.zeros((2, int(_LONGEST_LAG / step) + 1))
    for well in np.unique(bins.well):
        burial, own = bins.burial[bins.well == well], misses[bins.well == well]
        lags = np.rint(np.abs(np.subtract.outer(burial, burial)) / step).astype(np.int64)
        near = lags < counts.size
        products += np.bincount(lags[near], np.multiply.outer(own, own)[near], counts.size)
        counts += np.bincount(lags[near], minlength=counts.size)
    lags = np.flatnonzero(counts[1:]) + 1
    if counts[lags].sum() < 2 * _FEWEST_PAIRS:
        return None
    correlation = products[lags] / counts[lags] / np.mean(misses**2)
    weights = np.sqrt(counts[lags] / lags)  # the near lags matter most to a reservoir
    designs = (np.column_stack([lags**0, np.exp(-lags * step / length)]) for length in _LENGTHS)
    fits = [nnls(design * weights[:, np.newaxis], correlation * weights) for design in designs]
    best = int(np.argmin([misfit for _, misfit in fits]))
    common, correlated = (fits[best][0] / max(fits[best][0].sum(), 1)).round(3).tolist()
    return ErrorStructure(bin=step, common=common, correlated=correlated, length=_LENGTHS[best])
