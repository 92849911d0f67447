"""Carry what a calibration misses at its wells into the rock around them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seisporo.core.arrays import Array, Float32, Float64, flat_view
from seisporo.kernels.residuals import read_levels, spread_points, wendland

_LEVELS_PER_BIN = 5
# Keeps the weights finite where two wells all but coincide, as a sidetrack does.
_NUGGET = 1e-3


@dataclass(frozen=True, eq=False)
class ResidualField:
    """Simple kriging on each of many depth levels. It is exactly 0 beyond `reach` of all wells."""

    points: Float64
    """Shape (point, 4): x, y, the number of its level, and its weight."""
    reach: float
    top: float
    step: float
    levels: int

    @classmethod
    def of(cls, wells: Sequence[Float64], bin_length: float, reach: float) -> "ResidualField":
        """Each well is (depth, x, y, residual) against its bins, downward."""
        step = bin_length / _LEVELS_PER_BIN
        top = min(well[0, 0] for well in wells) - bin_length - step
        depths = np.arange(top, max(well[0, -1] for well in wells) + bin_length + 2 * step, step)
        on_levels = np.array([_on_levels(well, depths, bin_length) for well in wells])
        points = []
        for level in range(depths.size):
            x, y, residual = on_levels[np.isfinite(on_levels[:, 2, level]), :, level].T
            distance = np.hypot(x - x[:, np.newaxis], y - y[:, np.newaxis])
            covariance = wendland(distance / reach) + _NUGGET * np.eye(x.size)
            weights = np.linalg.solve(covariance, residual)
            points.append(np.column_stack([x, y, np.full(x.size, level), weights]))
        return cls(np.concatenate(points), reach, top, step, depths.size)

    def at(self, x: Array, y: Array, depth: Array, shape: tuple[int, ...]) -> Float32 | None:
        """The correction for samples of `shape`, or None if all are out of reach."""
        x, y = np.broadcast_arrays(np.asarray(x, np.float64), np.asarray(y, np.float64))
        near = np.ones(len(self.points), bool)
        for column, values in zip(self.points.T, (x, y), strict=False):
            near &= column > np.fmin.reduce(values, None, initial=np.inf) - self.reach
            near &= column < np.fmax.reduce(values, None, initial=-np.inf) + self.reach
        if not near.any():
            return None
        on_levels = np.zeros((x.size, self.levels), np.float32)
        spread_points(x.flatten(), y.flatten(), self.points[near], self.reach, on_levels)
        trace = np.broadcast_to(np.arange(x.size, dtype=np.int32).reshape(x.shape), shape).flatten()
        level = flat_view(
            np.broadcast_to(np.float32((depth - self.top) / self.step), shape), np.float32
        )
        out = np.empty(shape, np.float32)
        read_levels(on_levels, trace, level, out.reshape(-1))
        return out


def _on_levels(well: Float64, depths: Float64, bin_length: float) -> Float64:
    """x, y and residual. Past a run of bins the residual fades within one bin, then is NaN."""
    depth, x, y, residual = well
    nearest = np.abs(depths[:, np.newaxis] - depth).min(axis=1)
    starts = np.flatnonzero(np.diff(depth, prepend=-np.inf) > 2.01 * bin_length)
    ends = np.append(starts[1:] - 1, depth.size - 1)
    knots = np.concatenate([depth, depth[starts] - bin_length, depth[ends] + bin_length])
    values = np.append(residual, np.zeros(2 * starts.size))[np.argsort(knots)]
    faded = np.where(nearest <= bin_length, np.interp(depths, np.sort(knots), values), np.nan)
    return np.array([np.interp(depths, depth, x), np.interp(depths, depth, y), faded])
