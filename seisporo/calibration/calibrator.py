"""Predict the bins of all zones, with the correction near wells."""

from collections.abc import Sequence

import numpy as np

from seisporo.calibration.bins import Bins
from seisporo.calibration.near_wells import BinResiduals, Neighbours, choose_nearness
from seisporo.calibration.validation import Fitter, Prediction, each_fold
from seisporo.core.arrays import Array, Float64
from seisporo.inversion.calibration.records import Nearness


class Calibrator:
    """A predictor for the bins of all zones together, with the correction near wells."""

    def __init__(
        self,
        fitters: Sequence[Fitter],
        bins: Bins,
        usable: Array,
        reach: float | None,
        bin_length: float,
        carried: Array | bool = True,
    ) -> None:
        """Prepare to predict `bins` with `fitters`, which has one fitter for each zone.

        Bins that are not `usable` get no porosity. Only the `carried` bins take part in the
        correction near wells.
        """
        self._fitters, self._bins, self._usable, self._reach = fitters, bins, usable, reach
        self._bin_length = bin_length
        located = np.isfinite(bins.x * bins.y * bins.tvdss)
        self.known = located & (bins.good_share >= 0.5) & carried
        """The mask of the bins whose residuals correct the rock around them."""
        self._wanted = located & usable & carried

    def predict(
        self,
        without: frozenset[int],
        by_formation: bool = False,
        chosen: Array | None = None,
        in_good_hole: bool = False,
    ) -> Float64:
        """Return the uncorrected porosity, q10 and q90 of the `chosen` bins, and NaN elsewhere."""
        bins = self._bins._replace(vp=self._bins.good_vp) if in_good_hole else self._bins
        result = np.full((3, bins.size), np.nan)
        for number, fitter in enumerate(self._fitters):
            inside = (bins.zone == number) & self._usable & (True if chosen is None else chosen)
            result[:, inside] = fitter.predict(
                fitter.calibrate(without), bins.where(inside), by_formation
            )
        return result

    def residuals(
        self, without: frozenset[int] = frozenset(), by_formation: bool = False
    ) -> Float64:
        """Return true minus estimated porosity in good hole, or 0 outside the `known` bins."""
        porosity = self.predict(without, by_formation, self.known, in_good_hole=True)[0]
        return np.asarray(np.nan_to_num(self._bins.good_truth - porosity))

    def residuals_before_offsets(self) -> Float64:
        """Return the residuals of the estimate without its offsets for zones."""
        residuals = self.residuals()
        for number, fitter in enumerate(self._fitters):
            inside = (self._bins.zone == number) & self._usable
            residuals[inside] += fitter.offsets(
                fitter.calibrate(frozenset()).fit, self._bins.where(inside)
            )
        return residuals

    def nearness(
        self, levels: Float64, without: frozenset[int] = frozenset(), by_formation: bool = False
    ) -> Nearness:
        known = self._at(levels, self.residuals(without, by_formation)).where(self._others(without))
        return choose_nearness(known, self._bin_length, self._reach)

    def blind(
        self, levels: Float64, by_formation: bool = False, like: "Calibrator | None" = None
    ) -> Prediction:
        """Return the leave-one-site-out prediction of each bin, or the fit if there is one site.

        `levels` are the bins' depths, flattened on the horizons. If `like` is given, the correction
        near wells takes its strength and reach from that calibrator.
        """
        result = np.empty((3, self._bins.size))
        for out, without in each_fold(self._bins):
            result[:, out] = self.predict(without, by_formation, out)[:, out]
            near = (like or self).nearness(levels, without, by_formation)
            wanted = out & self._wanted
            if near.strength and without and wanted.any():
                residuals = self._at(levels, self.residuals(without, by_formation))
                known = residuals.where(self._others(without))
                neighbours = Neighbours(known, residuals.where(wanted), self._bin_length)
                result[:, wanted] += neighbours.correction(near)
        return Prediction(*np.clip(result, 0, 1))

    def _others(self, without: frozenset[int]) -> Array:
        return np.asarray(self.known & ~np.isin(self._bins.fold, list(without)))

    def _at(self, levels: Float64, residuals: Float64) -> BinResiduals:
        return BinResiduals(levels, self._bins.x, self._bins.y, self._bins.site, residuals)
