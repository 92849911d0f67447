"""Fit a regular grid to the map positions of a survey."""

from typing import NamedTuple

import numpy as np

from seisporo.core.arrays import Array, Float64

_ROUNDS = 4


class Affine(NamedTuple):
    steps: Float64
    """The change in x and y for one unit along each dimension, as (dimension, 2)."""
    origin: Float64
    misfit: float
    """The median distance of the positions from this grid."""

    def at(self, cells: Array) -> Float64:
        return np.asarray(cells @ self.steps + self.origin)


def fit_grid(cells: Array, points: Float64) -> Affine:
    """Fit an affine map from `cells` (trace, dimension) to `points` (trace, 2). Skip outliers."""
    centre = np.median(points, axis=0)
    design, offsets = np.column_stack([cells, np.ones(len(cells))]), points - centre
    residuals = np.hypot(*offsets.T)
    for _ in range(_ROUNDS):
        kept = residuals <= 5 * np.median(residuals) + 1e-6
        fit = np.linalg.lstsq(design[kept], offsets[kept])[0]
        residuals = np.hypot(*(offsets - design @ fit).T)
    return Affine(fit[:-1], fit[-1] + centre, float(np.median(residuals)))
