"""The map positions of a survey as a regular grid."""

from typing import NamedTuple

import numpy as np

from seisporo.core.arrays import Array, Float64

_ROUNDS = 4


class Affine(NamedTuple):
    steps: Float64
    """Shape (dimension, 2): how far one unit along each dimension moves x and y."""
    origin: Float64
    misfit: float
    """The median distance of the positions from this grid."""

    def at(self, cells: Array) -> Float64:
        return np.asarray(cells @ self.steps + self.origin)


def fit_grid(cells: Array, points: Float64) -> Affine:
    """From `cells` (trace, dimension) to `points` (trace, 2). A few wild points do not move it."""
    centre = np.median(points, axis=0)
    design, offsets = np.column_stack([cells, np.ones(len(cells))]), points - centre
    misses = np.hypot(*offsets.T)
    for _ in range(_ROUNDS):
        kept = misses <= 5 * np.median(misses) + 1e-6
        fit = np.linalg.lstsq(design[kept], offsets[kept])[0]
        misses = np.hypot(*(offsets - design @ fit).T)
    return Affine(fit[:-1], fit[-1] + centre, float(np.median(misses)))
