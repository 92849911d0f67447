"""Measure the resolution and the error of a cube's velocity against the sonic of wells."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import xarray as xr
from scipy.ndimage import gaussian_filter1d

from seisporo.core.arrays import Float64
from seisporo.core.units import WIDTH_PER_DEVIATION
from seisporo.inversion.calibration.records import CubeQuality

_STEP, _STEPS_PER_BIN, _FEWEST_BINS = 5.0, 10, 3
_RESOLUTIONS = np.append(0, np.geomspace(10, 1000, 41).round())
_OUTLIER_PERCENTILE = 95


class Slownesses(NamedTuple):
    """The slowness of the sonic and of the cube down one well, every 5 m of vertical depth."""

    sonic: Float64
    cube: Float64


def slownesses_of(logs: xr.Dataset) -> Slownesses | None:
    """Return the slownesses of logs whose `vp_measured` is the cube's, or None with no `sonic`."""
    if "sonic" not in logs:
        return None
    depth, pair = logs["tvdss"].data, 1 / np.array([logs["sonic"].data, logs["vp_measured"].data])
    usable = np.isfinite(depth + pair.sum(axis=0)) & (logs["burial"].data >= 0)
    if not usable.any():
        return None
    step = ((depth[usable] - depth[usable].min()) // _STEP).astype(np.int64)
    count = np.where((count := np.bincount(step)) > 0, count, np.nan)
    return Slownesses(*(np.bincount(step, values[usable]) / count for values in pair))


def cube_quality(wells: Sequence[Slownesses]) -> CubeQuality | None:
    """Return the smoothing of the sonic that best matches the cube, and the remaining error.

    Each well's bias is removed while the smoothing is chosen. The smoothing is at most half as wide
    as the longest log. With too little sonic, return None.
    """
    wells = [w for w in wells if np.isfinite(w.sonic).sum() >= _FEWEST_BINS * _STEPS_PER_BIN]
    if not wells:
        return None
    longest = _STEP * max(np.isfinite(well.sonic).sum() for well in wells)
    tried = {r: [_log_ratio(well, r) for well in wells] for r in _RESOLUTIONS if r <= longest / 2}
    best = float(min(tried, key=lambda resolution: _misfit(tried[resolution])))
    known = [ratio[np.isfinite(ratio)] for ratio in tried[best]]
    bins = [p.mean() for r in known for p in np.array_split(r, max(r.size // _STEPS_PER_BIN, 1))]
    bias, scatter = (round(float(value), 4) for value in (np.mean(bins), np.std(bins)))
    return CubeQuality(resolution=best, bias=bias, scatter=scatter, wells=len(known))


def _log_ratio(well: Slownesses, resolution: float) -> Float64:
    """Return the logarithm of the cube's velocity over that of the smoothed sonic."""
    deviation = max(resolution / WIDTH_PER_DEVIATION / _STEP, 0.01)
    total, support = (
        gaussian_filter1d(values, deviation, mode="constant")
        for values in (np.nan_to_num(well.sonic), 1.0 * np.isfinite(well.sonic))
    )
    smooth = total / np.where(np.isnan(well.sonic), np.nan, support)
    return np.asarray(np.log(smooth / well.cube))


def _misfit(ratios: Sequence[Float64]) -> float:
    known = [ratio[np.isfinite(ratio)] for ratio in ratios]
    squares = np.concatenate([(ratio - ratio.mean()) ** 2 for ratio in known])
    return float(np.minimum(squares, np.percentile(squares, _OUTLIER_PERCENTILE)).mean())
