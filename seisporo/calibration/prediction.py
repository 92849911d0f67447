"""Predict the porosity of bins directly from a fitted model, with no lookup table."""

import numpy as np

from seisporo.calibration.bins import Bins
from seisporo.core.arrays import Float64
from seisporo.inversion.forward import ChannelCurve, sample_curves
from seisporo.models.fit import TYPICAL_CLAY, Fit
from seisporo.models.mixtures import Mixture
from seisporo.wells.gamma import mineral_clay, shale_share

_NODES = 97


def invert_bins(fit: Fit, bins: Bins, clay: Float64 | None) -> dict[str, Float64]:
    """Return the model's porosities for each bin. Bins that share clay and stress share a curve."""
    clays = np.array([fit.clay]) if clay is None else fit.effective_clay(clay)
    stress = bins.stress if fit.model.stress_range else np.zeros(1)
    curves = sample_curves(fit.model, clays, stress, _NODES, fit.impedance)
    if isinstance(fit.model, Mixture):
        curves = {"porosity": curves[f"porosity_{fit.model.branch}"]}
    return {name: _held_inverse(curve, 1 / bins.vp) for name, curve in curves.items()}


def combine(fit: Fit, bins: Bins, clay: Float64 | None, found: dict[str, Float64]) -> Float64:
    estimate = fit.estimate(found, 1 / bins.vp, np.asarray(TYPICAL_CLAY if clay is None else clay))
    return np.asarray(np.clip(estimate, *fit.model.porosity_range))


def predict(fit: Fit, bins: Bins, clay: Float64 | None = None) -> Float64:
    """Return the porosity from velocity, and from measured `clay` if that is given."""
    return combine(fit, bins, clay, invert_bins(fit, bins, clay))


def predict_with_gamma(fit: Fit, bins: Bins) -> Float64:
    """Return the porosity with clay from the gamma ray, in the same way as `--clay gr`."""
    share = shale_share(fit.model) * bins.gamma_index
    return predict(fit, bins, mineral_clay(share, lambda clay: predict(fit, bins, clay), 10))


def _held_inverse(curve: ChannelCurve, slowness: Float64) -> Float64:
    rows = np.maximum.accumulate(1 / curve.velocity, axis=1)
    if len(rows) == 1:
        return np.asarray(np.interp(slowness, rows[0], curve.values[0]))
    node = np.count_nonzero(rows < slowness[:, np.newaxis], axis=1).clip(1, rows.shape[1] - 1)
    ends = np.arange(len(rows)), np.array([node - 1, node])
    (fast, slow), (first, second) = rows[ends], curve.values[ends]
    share = np.clip((slowness - fast) / np.maximum(slow - fast, 1e-15), 0, 1)
    return np.asarray(first + share * (second - first))
