"""Choose and fit a calibration, and predict each well by one that never saw it."""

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
    """Fits its bins, less any groups of sites, and remembers each fit."""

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
        """Porosity, with no offset for a zone or a formation."""

    def offsets(self, fit: Any, bins: Bins, by_formation: bool = False) -> Float64:
        """What is added for each bin's zone, or for its formation where it has one."""
        return np.zeros(bins.size)

    def predict(self, found: Found, bins: Bins, by_formation: bool = False) -> Float64:
        """Porosity, q10 and q90."""
        porosity = self._porosity(found.fit, bins, by_formation)
        return np.array([porosity, *(porosity + d for d in found.spread.at(1 / bins.vp))])

    def blind(self) -> Prediction:
        """Each bin by the whole procedure, run without its site. With one site, as fitted."""
        result = np.empty((3, self.bins.size))
        for out, without in each_fold(self.bins):
            result[:, out] = self.predict(self.calibrate(without), self.bins.where(out))
        return Prediction(*np.clip(result, 0, 1))

    def _porosity(self, fit: Any, bins: Bins, by_formation: bool = False) -> Float64:
        if not bins.size:
            return np.empty(0)
        return np.maximum(self.estimate(fit, bins) + self.offsets(fit, bins, by_formation), 0)

    def _calibrate(self, without: frozenset[int] = frozenset()) -> Found:
        """The candidate and the quantiles come from leaving out each of the other groups too."""
        bins = self.bins.without(without)
        # Judged on all wells, so that a score describes the quantiles that the file will hold.
        validated, misses = can_validate(self.bins.fold) and np.unique(bins.fold).size > 1, {}
        for candidate in self._candidates:
            misses[candidate] = bins.truth.copy()
            for out, fold in each_fold(bins):
                fit = self.fit(candidate, without | fold if validated else without)
                misses[candidate][out] -= self._porosity(fit, bins.where(out))
        best = min(misses, key=lambda candidate: bins.good_share @ np.square(misses[candidate]))
        spread = (
            measured_spread(bins.vp, misses[best], bins.fold)
            if validated
            else at_least_as_wide(self._usual, misses[best])
        )
        return Found(self.fit(best, without), spread, validated)


def each_fold(bins: Bins) -> Iterator[tuple[Array, frozenset[int]]]:
    """The bins of each fold, and what to leave out for them. An only fold cannot be left out."""
    folds = np.unique(bins.fold).tolist()
    return ((bins.fold == fold, frozenset({fold} if len(folds) > 1 else ())) for fold in folds)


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
