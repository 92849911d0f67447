"""Spread residuals from wells over traces, and add them to porosity."""

from typing import Any

import numpy as np

from seisporo.core.arrays import Array, Float32, Float64
from seisporo.kernels.jit import allocating_kernel, kernel

_ZERO, _ONE = np.float32(0), np.float32(1)


@allocating_kernel
def wendland(distance: Any) -> Any:
    """Return Wendland's smooth covariance of a number or an array: 1 at 0, and 0 from 1 on."""
    return np.maximum(1 - distance, 0) ** 4 * (4 * distance + 1)


@allocating_kernel
def spread_points(x: Float64, y: Float64, points: Float64, reach: float, out: Float32) -> None:
    """Add each point's weight times its covariance to the point's level of `out` (level, trace)."""
    last_x, last_y, covariance = np.nan, np.nan, np.empty(x.size)
    for point in range(len(points)):
        if points[point, 0] != last_x or points[point, 1] != last_y:
            last_x, last_y = points[point, 0], points[point, 1]
            for trace in range(x.size):
                distance = np.sqrt((x[trace] - last_x) ** 2 + (y[trace] - last_y) ** 2) / reach
                covariance[trace] = wendland(distance) if distance < 1 else 0.0
        level, weight = out[int(points[point, 2])], points[point, 3]
        for trace in range(x.size):
            level[trace] += covariance[trace] * weight


@kernel
def read_levels(
    on_levels: Float32, traces: Array, depth: Float64, top: float, step: float, out: Float32
) -> None:
    """Interpolate linearly between the levels of each row's trace, with 0 beyond the levels.

    `depth` has the shape of `out`, or one row that all traces share.
    """
    last = np.float32(on_levels.shape[1] - 1)
    for row in range(out.shape[0]):
        values, depths, found = (
            on_levels[traces[row]],
            depth[row if len(depth) > 1 else 0],
            out[row],
        )
        for i in range(found.size):
            level = np.float32((depths[i] - top) / step)
            found[i] = level if (level > _ZERO) & (level < last) else _ZERO  # level 0 holds 0
        for i in range(found.size):
            cell = np.uint32(found[i])
            above, below = values[cell], values[cell + np.uint32(1)]
            found[i] = above + (found[i] - np.float32(cell)) * (below - above)


@kernel
def shift_porosity(
    shift: Float32,
    porosity: Float32,
    lower: Float32,
    upper: Float32,
    q10: Float32,
    q90: Float32,
    confined: bool,
) -> None:
    """Add `shift` to the flat `porosity` and its quantiles, in place. A NaN bound is ignored.

    If `confined`, porosity stops at a bound. Otherwise the bound moves with the porosity.
    """
    for i in range(shift.size):
        low = lower[i] if confined and lower[i] > _ZERO else _ZERO
        high = upper[i] if confined and upper[i] < _ONE else _ONE
        moved = porosity[i] + shift[i]
        moved = low if moved < low else high if moved > high else moved
        below, above = q10[i] + (moved - porosity[i]), q90[i] + (moved - porosity[i])
        q10[i] = _ZERO if below < _ZERO else moved if below > moved else below
        q90[i] = _ONE if above > _ONE else moved if above < moved else above
        lower[i] = moved if moved < lower[i] else lower[i]
        upper[i] = moved if moved > upper[i] else upper[i]
        porosity[i] = moved
