"""Average logs to the resolution of seismic velocity."""

import numpy as np

from seisporo.core.arrays import Float64
from seisporo.models.empirical import Gardner


def running_mean(vertical: Float64, values: Float64, length: float) -> Float64:
    """Return the running mean over `length` m of vertical depth.

    The window is shorter at the ends and next to gaps. Gaps stay NaN.
    """
    if values.size < 2:
        return values
    # Position is the distance travelled up or down, and still grows in a horizontal well.
    position = np.append(0, np.cumsum(np.maximum(np.abs(np.diff(vertical)), 1e-6)))
    # A sample stands for half the way to each neighbour, but not for rows that are left out.
    steps = np.diff(position)
    halves = np.minimum(steps, 5 * np.median(steps)) / 2
    edges = np.column_stack(
        [position - np.append(halves[0], halves), position + np.append(halves, halves[-1])]
    )
    live = np.isfinite(values)

    def window_sum(per_metre: Float64) -> Float64:
        parts = per_metre * (edges[:, 1] - edges[:, 0])
        running = np.column_stack([np.cumsum(parts) - parts, np.cumsum(parts)]).ravel()
        above, below = (
            np.interp(position + s * length / 2, edges.ravel(), running) for s in (-1, 1)
        )
        return np.asarray(below - above)

    thickness = np.where(live, window_sum(live.astype(np.float64)), np.nan)
    return window_sum(np.where(live, values, 0)) / thickness


def upscale_velocity(
    vertical: Float64, vp: Float64, density: Float64 | None, length: float, method: str
) -> Float64:
    """Average by Backus, for waves much longer than the beds, or by slowness, for rays."""
    if method == "slowness":
        return 1 / running_mean(vertical, 1 / vp, length)
    gardner = Gardner.factor * vp**Gardner.exponent
    # Where there is no density, or no velocity, Gardner's rule stands in.
    density = gardner if density is None else np.where(np.isnan(density * vp), gardner, density)
    compliance = running_mean(vertical, 1 / (density * vp**2), length)
    return np.asarray(1 / np.sqrt(compliance * running_mean(vertical, density, length)))
