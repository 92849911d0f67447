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
    """A block of interval velocity, (trace, sample), with its marks and each sample's level."""

    velocity: Float32
    levels: Float64
    """In m or s. It has one row if all traces share it."""
    water_samples: Array | None = None
    """How many samples at the top of each trace are water."""
    repaired: Array | None = None


def live_range(velocity: Float32, levels: Float64) -> Float64:
    """For each trace, (trace, 3): its first and last live level, and the mean step between."""
    first, last = kernels.find_live_ends(np.ascontiguousarray(velocity))
    top, bottom = level_at(levels, np.minimum(first, last)), level_at(levels, last)
    ranges = np.column_stack([top, bottom, (bottom - top) / np.maximum(last - first, 1)])
    return np.where((first <= last)[:, np.newaxis], ranges, np.nan)


def regular_axis(
    domain: Domain, ranges: Float64 | None, datum: float, step: float | None, end: float | None
) -> Axis:
    """Multiples of `step` from the datum down to `end`. What is None comes from `ranges`."""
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
    """Moves one `block`, and whatever shares its samples, onto the regular axis `target`."""

    def __init__(self, block: Placed, frame: Frame, target: Axis) -> None:
        self._block, self._target, self._step = block, target, target.step or 1.0
        self._tops = frame.tops(block.velocity, block.levels, target.domain)

    def block(self) -> Placed:
        """Slowness is averaged over depth, and velocity over time, so travel time is kept."""
        given, levels = self._block, self._target.values[np.newaxis]
        velocity = self.mean(given.velocity, harmonic=self._target.domain == "depth")
        water = repaired = None
        if (counts := given.water_samples) is not None:
            base = level_at(given.levels, counts - 1) + 1e-4 * self._step
            water = kernels.count_down_to(levels, np.where(counts > 0, base, np.nan))
        if given.repaired is not None and given.repaired.any():
            repaired = self.mean(given.repaired) > 0  # any part of the new interval
        return Placed(velocity, levels, water, repaired)

    def mean(self, values: Array, *, harmonic: bool = False) -> Float32:
        """The mean of `values` over each new interval, by thickness or by time."""
        out = np.empty((len(values), self._target.size), np.float32)
        values, levels = np.ascontiguousarray(values, np.float32), self._block.levels
        kernels.resample(values, levels, self._tops, self._target.values, self._step, harmonic, out)
        return out


def interpolate(values: Array, levels: Float64, target: Float64, traces: int) -> Float32:
    """`values` at `levels`, read off at `target`. Each is (trace, sample), or one shared row."""
    out = np.empty((traces, target.shape[1]), np.float32)
    kernels.interpolate(np.ascontiguousarray(values, np.float64), levels, target, out)
    return out
