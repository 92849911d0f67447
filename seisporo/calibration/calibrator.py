"""Predict the bins of all zones, with the correction near wells."""

from collections.abc import Sequence

import numpy as np

from seisporo.calibration.bins import Bins
from seisporo.calibration.near_wells import Misses, Neighbours, choose_nearness
from seisporo.calibration.validation import Fitter, Prediction, each_fold
from seisporo.core.arrays import Array, Float64
from seisporo.inversion.calibration.records import Nearness


class Calibrator:
    """All zones together, with the correction near wells."""

    def __init__(
        self,
        fitters: Sequence[Fitter],
        bins: Bins,
        usable: Array,
        reach: float | None,
        bin_length: float,
        carried: Array | bool = True,
    ) -> None:
        """Prepare to predict `bins` with `fitters`, which has one for each zone.

        Bins that are not `usable` get no porosity, and only those `carried` correct others.
        """
        self._fitters, self._bins, self._usable, self._reach = fitters, bins, usable, reach
        self._bin_length = bin_length
        located = np.isfinite(bins.x * bins.y * bins.tvdss)
        self.known = located & (bins.good_share >= 0.5) & carried
        """The bins whose misses are carried into the rock around them."""
        self._wanted = located & usable & carried

    def predict(
        self,
        without: frozenset[int],
        by_formation: bool = False,
        chosen: Array | None = None,
        in_good_hole: bool = False,
    ) -> Float64:
        """Porosity, q10 and q90 of the `chosen` bins, with no correction. The others are NaN."""
        bins = self._bins._replace(vp=self._bins.good_vp) if in_good_hole else self._bins
        result = np.full((3, bins.size), np.nan)
        for number, fitter in enumerate(self._fitters):
            inside = (bins.zone == number) & self._usable & (True if chosen is None else chosen)
            result[:, inside] = fitter.predict(
                fitter.calibrate(without), bins.where(inside), by_formation
            )
        return result

    def misses(self, without: frozenset[int] = frozenset(), by_formation: bool = False) -> Float64:
        """Truth less estimate in good hole. It is 0 for all but the `known` bins."""
        porosity = self.predict(without, by_formation, self.known, in_good_hole=True)[0]
        return np.asarray(np.nan_to_num(self._bins.good_truth - porosity))

    def plain_misses(self) -> Float64:
        """As `misses`, before any offset."""
        misses = self.misses()
        for number, fitter in enumerate(self._fitters):
            inside = (self._bins.zone == number) & self._usable
            misses[inside] += fitter.offsets(
                fitter.calibrate(frozenset()).fit, self._bins.where(inside)
            )
        return misses

    def nearness(
        self, levels: Float64, without: frozenset[int] = frozenset(), by_formation: bool = False
    ) -> Nearness:
        known = self._at(levels, self.misses(without, by_formation)).where(self._others(without))
        return choose_nearness(known, self._bin_length, self._reach)

    def blind(
        self, levels: Float64, by_formation: bool = False, like: "Calibrator | None" = None
    ) -> Prediction:
        """Each bin by the whole procedure, run without its site. With one site, as fitted.

        `levels` are the bins' depths along the horizons. The correction is as strong and as wide as
        that of `like`, if that is given.
        """
        result = np.empty((3, self._bins.size))
        for out, without in each_fold(self._bins):
            result[:, out] = self.predict(without, by_formation, out)[:, out]
            near = (like or self).nearness(levels, without, by_formation)
            wanted = out & self._wanted
            if near.strength and without and wanted.any():
                misses = self._at(levels, self.misses(without, by_formation))
                known = misses.where(self._others(without))
                neighbours = Neighbours(known, misses.where(wanted), self._bin_length)
                result[:, wanted] += neighbours.correction(near)
        return Prediction(*np.clip(result, 0, 1))

    def _others(self, without: frozenset[int]) -> Array:
        return np.asarray(self.known & ~np.isin(self._bins.fold, list(without)))

    def _at(self, levels: Float64, misses: Float64) -> Misses:
        return Misses(levels, self._bins.x, self._bins.y, self._bins.site, misses)
