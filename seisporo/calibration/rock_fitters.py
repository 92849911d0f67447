"""Choose the bins and the prior for the curve of each type of rock."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from seisporo.calibration.bins import Bins
from seisporo.calibration.curve_fit import Prior, fit_blend, formation_offsets
from seisporo.calibration.validation import Fitter
from seisporo.core.arrays import Array, Float64
from seisporo.inversion.calibration.records import CurveRecord
from seisporo.models.rock_curve import REFERENCE_VELOCITY, RICH_CLAY, RockCurve

_PURE, _LEAST_SAND = 0.7, 0.1
_SHALE_CLAY, _ROUNDS = 0.8, 4
# Standard deviations of a curve's three values among basins.
_AMONG_BASINS = {
    "mixture": (0.035, 0.06, 0.04),
    "sand": (0.025, 0.05, 0.0),
    "clean_sand": (0.025, 0.05, 0.0),
    "shale": (0.04, 0.08, 0.0),
    "carbonate": (0.04, 0.08, 0.0),
    "thin_sand": (0.04, 0.08, 0.0),
}
_AROUND_MIXTURE = (0.1, 0.2, 0.08)


def starts_from(curves: Mapping[str, CurveRecord], of_cube: bool = False) -> dict[str, Prior]:
    """Return the prior of each curve.

    The public curves were fitted to sonic logs, so the priors are wider for the velocity of a cube.
    """
    widening = 2 if of_cube else 1
    # Impedance includes density, so burial adds no information, and the fit needs no depths.
    by_burial = widening * (curves["mixture"].reference == REFERENCE_VELOCITY)
    return {
        name: Prior(
            curves[name].curve, (widening * a, widening * b, by_burial * c), curves[name].spread
        )
        for name, (a, b, c) in _AMONG_BASINS.items()
        if name in curves
    }


class CurveFit(NamedTuple):
    curves: list[RockCurve]
    by_zone: Float64
    by_formation: Float64
    """The offsets by zone and by formation each end in an extra 0, which the index -1 selects."""


class CurveFitter(Fitter):
    """A fitter of one curve to `bins`, and then of its offsets to the `fine` bins."""

    def __init__(self, start: Prior, bins: Bins, fine: Bins, counts: tuple[int, int]) -> None:
        """Prepare the fit. `counts` are the numbers of zones and of formations."""
        super().__init__(bins, usual=start.quantiles)
        self.start, self.fine, self.counts = start, fine, counts

    def estimate(self, fit: CurveFit, bins: Bins) -> Float64:
        return self._blend(fit.curves, bins)

    def offsets(self, fit: CurveFit, bins: Bins, by_formation: bool = False) -> Float64:
        named = by_formation & (bins.formation >= 0)
        return np.where(named, fit.by_formation[bins.formation], fit.by_zone[bins.zone])

    def _fit(self, candidate: None, without: frozenset[int]) -> CurveFit:
        bins, fine = (each.without(without).in_good_hole() for each in (self.bins, self.fine))
        zones, formations = self.counts
        by_zone = np.zeros(zones + 1)
        # A zone's offset is always applied, so the curve must not bend to meet that zone.
        for _ in range(_ROUNDS if zones > 1 else 1):
            curves = self._curves(bins._replace(truth=bins.truth - by_zone[bins.zone]), without)
            residuals = fine.truth - self._blend(curves, fine)
            in_zones = fine._replace(formation=np.where(fine.zone > 0, fine.zone, -1))
            by_zone = np.append(formation_offsets(in_zones, residuals, zones), 0)
        by_formation = np.append(formation_offsets(fine, residuals, formations), 0)
        return CurveFit(curves, by_zone, by_formation)

    def _curves(self, bins: Bins, without: frozenset[int]) -> list[RockCurve]:
        return fit_blend([self.start], [np.ones(bins.size)], bins)

    def _blend(self, curves: list[RockCurve], bins: Bins) -> Float64:
        return curves[0].at(bins.vp, bins.burial)


class ThinSandFitter(CurveFitter):
    """A fitter for the porosity of a bin's sand, which blends the curves of pure and thin sand."""

    def __init__(self, start: Prior, bins: Bins, sand: CurveFitter) -> None:
        bins = bins.where((bins.sand >= _LEAST_SAND) & np.isfinite(bins.sand_truth))
        bins = bins._replace(
            truth=bins.sand_truth, good_truth=bins.sand_truth, length=bins.length * bins.sand
        )
        super().__init__(start, bins, bins, sand.counts)
        self._sand = sand

    def _fit(self, candidate: None, without: frozenset[int]) -> CurveFit:
        of_sand: CurveFit = self._sand.fit(None, without)
        bins = self.bins.without(without).in_good_hole()
        fixed = self.start._replace(curve=of_sand.curves[0], spreads=(0.0, 0.0, 0.0))
        curves = fit_blend([self.start, fixed], [1 - bins.sand, bins.sand], bins)
        return of_sand._replace(curves=curves)

    def _blend(self, curves: list[RockCurve], bins: Bins) -> Float64:
        thin, whole = (curve.at(bins.vp, bins.burial) for curve in curves)
        return thin + bins.sand * (whole - thin)


class ClayFitter(CurveFitter):
    """A fitter of a clay-free and a clay-rich curve, which both start from the mixture's curve."""

    def __init__(self, mixture: CurveFitter) -> None:
        bins, fine = (b.where(np.isfinite(b.gamma_index)) for b in (mixture.bins, mixture.fine))
        super().__init__(mixture.start, bins, fine, mixture.counts)
        self._mixture = mixture

    def _curves(self, bins: Bins, without: frozenset[int]) -> list[RockCurve]:
        (centre,) = self._mixture.fit(None, without).curves
        porosity, slope, shallow = _AROUND_MIXTURE
        spreads = porosity, slope, shallow * bool(self.start.spreads[2])
        curves, prior = [centre, centre], self.start._replace(curve=centre, spreads=spreads)
        for _ in range(2):  # the clay from a gamma ray depends on the porosity
            share = _share_of_rich(bins, self._blend(curves, bins))
            curves = fit_blend([prior, prior], [1 - share, share], bins)
        return curves

    def _blend(self, curves: list[RockCurve], bins: Bins) -> Float64:
        """Blend the curves by the clay from the gamma ray, in the same way as `--clay gr`."""
        free, rich = (curve.at(bins.vp, bins.burial) for curve in curves)
        porosity = (free + rich) / 2
        for _ in range(4):
            porosity = free + _share_of_rich(bins, porosity) * (rich - free)
        return porosity


def rock_fitters(
    starts: Mapping[str, Prior],
    bins: Bins,
    fine: Bins,
    on_curves: Array,
    formations: int,
    is_clean: Array | None = None,
) -> dict[str, CurveFitter]:
    """Return a fitter for each curve. The mixture is fitted in the zones `on_curves`, if any are.

    Clean sand is fitted only in the zones that are stated to be clean sand, which `is_clean` marks.
    """
    counts, used = (len(on_curves), formations), on_curves | ~on_curves.any()
    mixture_bins = bins.where(used[bins.zone]), fine.where(used[fine.zone])
    fitters = {"mixture": CurveFitter(starts["mixture"], *mixture_bins, counts)}
    for name in ("sand", "shale", "carbonate"):
        pure = fine.where(getattr(fine, name) > _PURE)
        if name == "carbonate":
            pure = pure._replace(
                truth=pure.truth + pure.calcite, good_truth=pure.good_truth + pure.calcite
            )
        fitters[name] = CurveFitter(starts[name], pure, pure, counts)
    if is_clean is not None and is_clean.any():
        pure = fitters["sand"].bins.where(is_clean[fitters["sand"].bins.zone])
        fitters["clean_sand"] = CurveFitter(starts["clean_sand"], pure, pure, counts)
    whole = fitters.get("clean_sand", fitters["sand"])
    return fitters | {"thin_sand": ThinSandFitter(starts["thin_sand"], bins, whole)}


def _share_of_rich(bins: Bins, porosity: Float64) -> Float64:
    clay = _SHALE_CLAY * bins.gamma_index * (1 - np.clip(porosity, 0, 1))
    return np.minimum(clay / RICH_CLAY, 1)
