"""Choose how far a well's miss carries, by how well it foretells the misses at other sites."""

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


class Misses(NamedTuple):
    """Truth less estimate in bins, with where each lies."""

    level: Float64
    x: Float64
    y: Float64
    site: Array
    miss: Float64

    def where(self, chosen: Array) -> "Misses":
        return Misses(*(values[chosen] for values in self))


class Neighbours:
    """For each `wanted` bin, the nearest `known` ones on its level at other sites.

    Kriging from these few takes time in proportion to the number of wells.
    """

    def __init__(self, known: Misses, wanted: Misses, bin_length: float) -> None:
        def points(bins: Misses) -> Float64:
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
        self._apart, self._misses = np.where(related, apart, _FAR), known.miss[found] * is_real

    def correction(self, near: Nearness) -> Float64:
        shift, rows = np.zeros(len(self.distance)), self.distance[:, 0] < near.reach
        if near.strength and rows.any():
            matrices = covariance(self._apart[rows], near)
            misses = self._misses[rows, :, np.newaxis]
            weights = np.linalg.solve(matrices, misses)[..., 0]
            shift[rows] = (wendland(self.distance[rows] / near.reach) * weights).sum(axis=1)
        return shift


def choose_nearness(misses: Misses, bin_length: float, reach: float | None) -> Nearness:
    """The strength, and the reach unless it is stated, that best predict each site from the others.

    There is no correction unless it helps clearly, and at more sites than chance would.
    """
    nothing = Nearness(reach=reach or 0, strength=0)
    if reach == 0 or np.unique(misses.site).size < _LEAST_SITES:
        return nothing
    neighbours, gains = Neighbours(misses, misses, bin_length), {}
    for each in _REACHES if reach is None else [reach]:
        for strength in _STRENGTHS:
            near = Nearness(reach=each, strength=strength)
            gain = misses.miss**2 - (misses.miss - neighbours.correction(near)) ** 2
            gains[near] = np.bincount(misses.site, gain)
    best = max(gains, key=lambda near: gains[near].sum())
    by_site, in_reach = gains[best][gains[best] != 0], neighbours.distance[:, 0] < best.reach
    if by_site.size < _LEAST_SITES or by_site.sum() < _LEAST_GAIN * np.sum(
        misses.miss[in_reach] ** 2
    ):
        return nothing
    return best if by_site.mean() > by_site.std(ddof=1) / np.sqrt(by_site.size) else nothing
