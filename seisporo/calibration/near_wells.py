"""Choose the correction near wells by how well it predicts the residuals at other sites."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from seisporo.core.arrays import Array, Float64
from seisporo.inversion.calibration.records import Nearness
from seisporo.inversion.residual_field import covariance
from seisporo.kernels.residuals import wendland

_REACHES = (500.0, 1000.0, 2000.0, 4000.0, 8000.0, 16_000.0, 32_000.0)
_STRENGTHS = (0.2, 0.4, 0.6, 0.8, 0.95)
_NEIGHBOURS, _SEARCHED = 6, 24
_LEAST_SITES, _LEAST_GAIN = 3, 0.02
_FAR = 1e9


class BinResiduals(NamedTuple):
    """The true minus the estimated porosity of some bins, with the position of each bin."""

    level: Float64
    x: Float64
    y: Float64
    site: Array
    residual: Float64

    def where(self, chosen: Array) -> "BinResiduals":
        return BinResiduals(*(values[chosen] for values in self))


class Neighbours:
    """The nearest `known` bins to each `wanted` bin, on the same level and at other sites.

    Kriging from these few neighbours takes time in proportion to the number of wells.
    """

    def __init__(self, known: BinResiduals, wanted: BinResiduals, bin_length: float) -> None:
        def points(bins: BinResiduals) -> Float64:
            return np.column_stack([bins.x, bins.y, _FAR * np.round(bins.level / bin_length)])

        distance, found = KDTree(points(known)).query(
            points(wanted), _SEARCHED, distance_upper_bound=_FAR / 2
        )
        found = np.minimum(found, known.site.size - 1)
        distance[known.site[found] == wanted.site[:, np.newaxis]] = np.inf
        nearest = np.argsort(distance, axis=1, kind="stable")[:, :_NEIGHBOURS]
        found = np.take_along_axis(found, nearest, 1)
        self.distance = np.minimum(np.take_along_axis(distance, nearest, 1), _FAR)
        place, is_real = (known.x + 1j * known.y)[found], self.distance < _FAR
        apart = np.abs(place[:, :, np.newaxis] - place[:, np.newaxis])
        related = is_real[:, :, np.newaxis] & is_real[:, np.newaxis] | np.eye(
            _NEIGHBOURS, dtype=bool
        )
        self._apart, self._residuals = (
            np.where(related, apart, _FAR),
            known.residual[found] * is_real,
        )

    def correction(self, near: Nearness) -> Float64:
        shift, rows = np.zeros(len(self.distance)), self.distance[:, 0] < near.reach
        if near.strength and rows.any():
            matrices = covariance(self._apart[rows], near)
            residuals = self._residuals[rows, :, np.newaxis]
            weights = np.linalg.solve(matrices, residuals)[..., 0]
            shift[rows] = (wendland(self.distance[rows] / near.reach) * weights).sum(axis=1)
        return shift


def choose_nearness(residuals: BinResiduals, bin_length: float, reach: float | None) -> Nearness:
    """Return the strength and the reach that best predict each site from the others.

    A stated `reach` is kept. There is no correction unless it helps clearly, and at more sites than
    it would by chance.
    """
    nothing = Nearness(reach=reach or 0, strength=0)
    if reach == 0 or np.unique(residuals.site).size < _LEAST_SITES:
        return nothing
    neighbours, gains = Neighbours(residuals, residuals, bin_length), {}
    for each in _REACHES if reach is None else [reach]:
        for strength in _STRENGTHS:
            near = Nearness(reach=each, strength=strength)
            gain = residuals.residual**2 - (residuals.residual - neighbours.correction(near)) ** 2
            gains[near] = np.bincount(residuals.site, gain)
    best = max(gains, key=lambda near: gains[near].sum())
    by_site, in_reach = gains[best][gains[best] != 0], neighbours.distance[:, 0] < best.reach
    if by_site.size < _LEAST_SITES or by_site.sum() < _LEAST_GAIN * np.sum(
        residuals.residual[in_reach] ** 2
    ):
        return nothing
    return best if by_site.mean() > by_site.std(ddof=1) / np.sqrt(by_site.size) else nothing
