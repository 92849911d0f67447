"""Choose and fit a calibration, and predict each well by one that never saw it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from seisporo.calibration.bins import Bins
from seisporo.calibration.model_fit import estimators, fit_bins
from seisporo.calibration.prediction import predict, predict_with_gamma
from seisporo.calibration.quantiles import can_validate, measured_spread, prior_spread
from seisporo.core.arrays import Array, Float64
from seisporo.inversion.calibration.records import Score
from seisporo.inversion.calibration.residual_field import ResidualField
from seisporo.inversion.fit import Estimator, Fit, Spread


class Found(NamedTuple):
    fit: Fit
    spread: Spread
    validated: bool


class Prediction(NamedTuple):
    porosity: Float64
    q10: Float64
    q90: Float64


class ZoneFitter:
    """Fits one zone's bins, less any groups of wells, and remembers each fit."""

    def __init__(self, start: Fit, bins: Bins, bin_length: float, with_gamma: bool) -> None:
        self._start, self._length, self._with_gamma = start, bin_length, with_gamma
        self._bins = bins.where(np.isfinite(bins.gamma_index)) if with_gamma else bins
        self._folds = self._bins.fold
        self._fit = cache(self._fit_without)

    def predict(self, fit: Fit, bins: Bins) -> Float64:
        if not bins.size:
            return np.empty(0)
        return predict_with_gamma(fit, bins) if self._with_gamma else predict(fit, bins)

    def calibrate(self, without: frozenset[int] = frozenset()) -> Found:
        """The estimator and the quantiles come from leaving out each of the other groups too."""
        kept = ~np.isin(self._folds, list(without))
        bins, folds = self._bins.where(kept), self._folds[kept]
        # Judged on all wells, so that a score describes the quantiles that the file will hold.
        validated, misses = can_validate(self._folds) and np.unique(folds).size > 1, {}
        for estimator in estimators(self._start.model):
            misses[estimator] = bins.truth.copy()
            for fold in np.unique(folds).tolist():
                fit = self._fit(estimator, without | {fold} if validated else without)
                misses[estimator][folds == fold] -= self.predict(fit, bins.where(folds == fold))
        best = min(misses, key=lambda estimator: bins.good_share @ np.square(misses[estimator]))
        if validated:
            return Found(
                self._fit(best, without), measured_spread(bins.vp, misses[best], folds), True
            )
        return Found(self._fit(best, without), prior_spread(misses[best]), False)

    def _fit_without(self, estimator: Estimator, without: frozenset[int]) -> Fit:
        bins = self._bins.where(~np.isin(self._folds, list(without)))
        return fit_bins(
            replace(self._start, estimator=estimator), bins, self._length, self._with_gamma
        )


class Calibrator:
    """All zones together, with the correction near wells. `starts` has one for each zone."""

    def __init__(
        self, starts: Sequence[Fit], bins: Bins, bin_length: float, reach: float, with_gamma: bool
    ) -> None:
        self._bins, self._length, self._reach = bins, bin_length, reach
        self._zones = []
        for number, start in enumerate(starts):
            uses_gamma = with_gamma and start.model.default_clay is not None
            self._zones.append(
                ZoneFitter(start, bins.where(bins.zone == number), bin_length, uses_gamma)
            )
        self._usable = np.isfinite(bins.gamma_index) | (not with_gamma)

    def calibrate(self, without: frozenset[int] = frozenset()) -> list[Found]:
        return [zone.calibrate(without) for zone in self._zones]

    def predict(self, found: Sequence[Found], bins: Bins, usable: Array) -> Float64:
        """Porosity, q10 and q90 with no correction. Bins that are not `usable` are NaN."""
        result = np.full((3, bins.size), np.nan)
        for number, (zone, (fit, spread, _)) in enumerate(zip(self._zones, found, strict=True)):
            inside = (bins.zone == number) & usable
            porosity = zone.predict(fit, bins.where(inside))
            result[:, inside] = porosity, *(porosity + d for d in spread.at(1 / bins.vp[inside]))
        return result

    def residuals(self, found: Sequence[Found], well: int) -> Float64 | None:
        """Depth, x, y and truth less estimate in good hole, if the well has a position."""
        located = (self._bins.well == well) & np.isfinite(self._bins.x * self._bins.y)
        bins = self._bins.where(located & (self._bins.good_share >= 0.5)).in_good_hole()
        if not (bins.size and self._reach):
            return None
        usable = np.isfinite(bins.gamma_index) | bool(self._usable.all())
        misses = np.nan_to_num(bins.truth - self.predict(found, bins, usable)[0])
        return np.array([bins.tvdss, bins.x, bins.y, misses])[:, np.argsort(bins.tvdss)]

    def blind(self) -> Prediction:
        """Each bin by the whole procedure, run without its well. With one well, as fitted."""
        bins, folds = self._bins, self._bins.fold
        result = np.empty((3, bins.size))
        for fold in np.unique(folds).tolist():
            out = folds == fold
            found = self.calibrate(frozenset() if out.all() else frozenset({fold}))
            result[:, out] = self.predict(found, bins.where(out), self._usable[out])
            others = (self.residuals(found, well) for well in np.unique(bins.well[~out]))
            if near := [residuals for residuals in others if residuals is not None]:
                field = ResidualField.of(near, self._length, self._reach)
                shift = field.at(bins.x[out], bins.y[out], bins.tvdss[out], (out.sum(),))
                result[:, out] += 0 if shift is None else shift
        return Prediction(*np.clip(result, 0, 1))


def score(
    truth: Float64, porosity: Float64, q10: Float64 | None = None, q90: Float64 | None = None
) -> Score | None:
    """Over the bins that have a porosity, if any has."""
    known = np.isfinite(porosity)
    if not known.any():
        return None
    error = (porosity - truth)[known]
    values = {"rms": np.sqrt(np.mean(error**2)), "bias": error.mean()}
    if q10 is not None and q90 is not None:
        values["coverage"] = np.mean(((q10 <= truth) & (truth <= q90))[known])
        values["width"] = np.mean((q90 - q10)[known])
    return Score(bins=error.size, **{name: round(float(v), 4) for name, v in values.items()})
