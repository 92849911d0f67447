"""Choose a regular vertical axis, and move traces onto it."""

import math
from typing import NamedTuple

import numpy as np

from seisporo.core.arrays import Array, Float32, Float64
from seisporo.core.errors import InputError
from seisporo.core.grid import Axis, require_sample_count
from seisporo.core.options.base import Domain
from seisporo.kernels import levels as kernels
from seisporo.velocity.frame import Frame, level_at

_ROUND_STEPS = {
    "depth": (0.1, 0.2, 0.5, 1, 2, 2.5, 5, 10, 20, 25, 50, 100),
    "time": (0.0001, 0.0002, 0.0005, 0.001, 0.002, 0.004, 0.008, 0.02, 0.05),
}


class Placed(NamedTuple):
    """A block of interval velocity as (trace, sample), with each sample's level and its masks."""

    velocity: Float32
    levels: Float64
    """The depth in m or the time in s of each sample, in one row if all traces share it."""
    water_samples: Array | None = None
    """The number of samples of water at the top of each trace."""
    repaired: Array | None = None


def live_range(velocity: Float32, levels: Float64) -> Float64:
    """Return each trace's first and last live level and its mean step, as (trace, 3)."""
    first, last = kernels.find_live_ends(np.ascontiguousarray(velocity))
    top, bottom = level_at(levels, np.minimum(first, last)), level_at(levels, last)
    ranges = np.column_stack([top, bottom, (bottom - top) / np.maximum(last - first, 1)])
    return np.where((first <= last)[:, np.newaxis], ranges, np.nan)


def regular_axis(
    domain: Domain, ranges: Float64 | None, datum: float, step: float | None, end: float | None
) -> Axis:
    """Return an axis of the multiples of `step`, from the datum down to `end`.

    A `step` or `end` that is None is chosen from `ranges`, which `live_range` gives.
    """
    top = -datum if domain == "depth" else 0.0
    if ranges is not None:
        if np.isnan(ranges).all():
            raise InputError("The velocity holds no data.", "Check that it is the right one.")
        top = min(top, np.nanmin(ranges[:, 0]))
        end = np.nanmax(ranges[:, 1]) if end is None else end
        typical, steps = np.nanmedian(ranges[:, 2]), _ROUND_STEPS[domain]
        step = step or max((s for s in steps if s <= typical * 1.001), default=steps[0])
    assert step is not None
    assert end is not None
    first, last = top / step - 1e-4, end / step + 1e-4
    options = "--dz or --max-depth" if domain == "depth" else "--dt or --max-time"
    require_sample_count(np.floor(last) - np.ceil(first) + 1, options)
    multiples = np.arange(math.ceil(first), math.floor(last) + 1, dtype=np.float64)
    return Axis(domain, np.round(step * multiples, 9))


class Resampler:
    """A resampler of one `block`, and of arrays on its samples, onto the regular axis `target`."""

    def __init__(self, block: Placed, frame: Frame, target: Axis) -> None:
        self._block, self._target, self._step = block, target, target.step or 1.0
        self._tops = frame.tops(block.velocity, block.levels, target.domain)

    def block(self) -> Placed:
        """Return the resampled block.

        Slowness is averaged over depth, and velocity over time, which preserves travel time.
        """
        given, levels = self._block, self._target.values[np.newaxis]
        velocity = self.mean(given.velocity, harmonic=self._target.domain == "depth")
        water = repaired = None
        if (counts := given.water_samples) is not None:
            base = level_at(given.levels, counts - 1) + 1e-4 * self._step
            water = kernels.count_down_to(levels, np.where(counts > 0, base, np.nan))
        if given.repaired is not None and given.repaired.any():
            repaired = self.mean(given.repaired) > 0  # repaired in any part of the interval
        return Placed(velocity, levels, water, repaired)

    def mean(self, values: Array, *, harmonic: bool = False) -> Float32:
        """Return the mean of `values` over each new interval, weighted by thickness or by time."""
        out = np.empty((len(values), self._target.size), np.float32)
        values, levels = np.ascontiguousarray(values, np.float32), self._block.levels
        kernels.resample(values, levels, self._tops, self._target.values, self._step, harmonic, out)
        return out


def interpolate(values: Array, levels: Float64, target: Float64, traces: int) -> Float32:
    """Interpolate `values` from `levels` to `target`. Each is (trace, sample) or one shared row."""
    out = np.empty((traces, target.shape[1]), np.float32)
    kernels.interpolate(np.ascontiguousarray(values, np.float64), levels, target, out)
    return out
