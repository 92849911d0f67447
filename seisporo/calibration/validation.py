"""Choose and fit a calibration, and predict each well by a calibration made without that well."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from seisporo.calibration.bins import Bins
from seisporo.calibration.quantiles import (
    MODEL_PRIOR,
    at_least_as_wide,
    can_validate,
    measured_spread,
)
from seisporo.core.arrays import Array, Float64
from seisporo.inversion.calibration.records import Score
from seisporo.models.fit import Spread


class Found(NamedTuple):
    fit: Any
    spread: Spread
    validated: bool


class Prediction(NamedTuple):
    porosity: Float64
    q10: Float64
    q90: Float64


class Fitter(ABC):
    """A fitter of some bins, which can leave out any folds and caches each fit."""

    def __init__(
        self, bins: Bins, candidates: Sequence[Any] = (None,), usual: Spread = MODEL_PRIOR
    ) -> None:
        """Prepare to fit `bins` with whichever of the `candidates` best predicts sites left out.

        With too few wells to validate, the quantiles are at least as wide as the `usual` ones.
        """
        self.bins, self._candidates, self._usual = bins, candidates, usual
        self.fit, self.calibrate = cache(self._fit), cache(self._calibrate)

    @abstractmethod
    def _fit(self, candidate: Any, without: frozenset[int]) -> Any: ...

    @abstractmethod
    def estimate(self, fit: Any, bins: Bins) -> Float64:
        """Return the porosity, with no offset for a zone or a formation."""

    def offsets(self, fit: Any, bins: Bins, by_formation: bool = False) -> Float64:
        """Return the offset of each bin's zone or, if `by_formation`, of any formation it has."""
        return np.zeros(bins.size)

    def predict(self, found: Found, bins: Bins, by_formation: bool = False) -> Float64:
        """Return the porosity, q10 and q90 of each bin."""
        porosity = self._porosity(found.fit, bins, by_formation)
        return np.array([porosity, *(porosity + d for d in found.spread.at(1 / bins.vp))])

    def blind(self) -> Prediction:
        """Return the leave-one-site-out prediction of each bin, or the fit if there is one site."""
        result = np.empty((3, self.bins.size))
        for out, without in each_fold(self.bins):
            result[:, out] = self.predict(self.calibrate(without), self.bins.where(out))
        return Prediction(*np.clip(result, 0, 1))

    def _porosity(self, fit: Any, bins: Bins, by_formation: bool = False) -> Float64:
        if not bins.size:
            return np.empty(0)
        return np.maximum(self.estimate(fit, bins) + self.offsets(fit, bins, by_formation), 0)

    def _calibrate(self, without: frozenset[int] = frozenset()) -> Found:
        """Calibrate `without` these folds.

        The candidate and the quantiles are chosen by also leaving out each remaining fold in turn.
        """
        bins = self.bins.without(without)
        # All wells decide whether to validate, so that a score describes the quantiles in the file.
        validated, residuals = can_validate(self.bins.fold) and np.unique(bins.fold).size > 1, {}
        for candidate in self._candidates:
            residuals[candidate] = bins.truth.copy()
            for out, fold in each_fold(bins):
                fit = self.fit(candidate, without | fold if validated else without)
                residuals[candidate][out] -= self._porosity(fit, bins.where(out))
        best = min(
            residuals, key=lambda candidate: bins.good_share @ np.square(residuals[candidate])
        )
        spread = (
            measured_spread(bins.vp, residuals[best], bins.fold)
            if validated
            else at_least_as_wide(self._usual, residuals[best])
        )
        return Found(self.fit(best, without), spread, validated)


def each_fold(bins: Bins) -> Iterator[tuple[Array, frozenset[int]]]:
    """Yield the mask of each fold, and the folds to leave out for it. A single fold stays in."""
    folds = np.unique(bins.fold).tolist()
    return ((bins.fold == fold, frozenset({fold} if len(folds) > 1 else ())) for fold in folds)


def score(
    truth: Float64, porosity: Float64, q10: Float64 | None = None, q90: Float64 | None = None
) -> Score | None:
    """Return the score over the bins that have a porosity, or None if no bin has one."""
    known = np.isfinite(porosity)
    if not known.any():
        return None
    error = (porosity - truth)[known]
    values = {"rms": np.sqrt(np.mean(error**2)), "bias": error.mean()}
    if q10 is not None and q90 is not None:
        values["coverage"] = np.mean(((q10 <= truth) & (truth <= q90))[known])
        values["width"] = np.mean((q90 - q10)[known])
    return Score(bins=error.size, **{name: round(float(v), 4) for name, v in values.items()})
