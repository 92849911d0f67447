"""Draw seeded random errors that are laterally correlated."""

from functools import cache
from zlib import crc32

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import ndtri

from seisporo.core.arrays import Float64

NORMAL_Q90 = 1.2816


def correlation(distance: Float64, length: float) -> Float64:
    """Return the correlation of an error between two places. It is 0.5 at a distance of `length`.

    The function is mostly a Matern of order 3/2, with a short-range part that lets close wells
    differ.
    """
    ratio = distance * (1.55 / length)
    fading = np.exp(-ratio)
    return np.asarray(fading * (0.92 * (1 + ratio) + 0.08 * (fading * fading * fading) ** 2))


class RandomFields:
    """A source of errors of unit variance at `positions` (point, 2), as (point, realisation).

    Each error has its own stream of numbers, so stating one error does not change another.
    """

    def __init__(self, positions: Float64, count: int, seed: int) -> None:
        self.count, self._seed, self._distance = count, seed, cdist(positions, positions)
        self._factor = cache(self._cholesky)

    def stream(self, name: str) -> np.random.Generator:
        return np.random.default_rng([self._seed, crc32(name.encode())])

    def common(self, name: str) -> Float64:
        """Return one field-wide error for each realisation, from evenly spaced quantiles."""
        evenly = ndtri((np.arange(self.count) + 0.5) / self.count)
        return np.asarray(self.stream(name).permutation(evenly))

    def varying(self, name: str, length: float, count: int | None = None) -> Float64:
        shape = len(self._distance), self.count if count is None else count
        return self._factor(length) @ self.stream(f"{name} {length}").standard_normal(shape)

    def mixed(self, name: str, length: float, shared: float) -> Float64:
        """Return an error that has the share `shared` of its variance common to the whole field."""
        varying = self.varying(name, length)
        return np.asarray(np.sqrt(shared) * self.common(name) + np.sqrt(1 - shared) * varying)

    def _cholesky(self, length: float) -> Float64:
        matrix = correlation(self._distance, length)
        return np.linalg.cholesky(matrix + 1e-8 * np.eye(len(matrix))).astype(
            np.float64, copy=False
        )
