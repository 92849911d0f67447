"""Choose a regular vertical axis, and move traces onto it."""

import math
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

from seisporo.core.arrays import Array, Float32, Float64
from seisporo.core.errors import InputError
from seisporo.core.grid import Axis, Domain, require_sample_count
from seisporo.core.options.parser import Options
from seisporo.io.volumes.source import Positive
from seisporo.kernels import levels as kernels
from seisporo.velocity.frame import level_at

_ROUND_STEPS = {
    "depth": (0.1, 0.2, 0.5, 1, 2, 2.5, 5, 10, 20, 25, 50, 100),
    "time": (0.0001, 0.0002, 0.0005, 0.001, 0.002, 0.004, 0.008, 0.02, 0.05),
}


class AxisOptions(Options):
    dz: Positive | None = None
    max_depth: float | None = None
    dt: Annotated[float, Field(gt=0, le=0.5)] | None = Field(None, description="s")
    max_time: Annotated[float, Field(le=60)] | None = Field(None, description="s")

    def step_and_end(self, domain: Domain) -> tuple[float | None, float | None]:
        return (self.dz, self.max_depth) if domain == "depth" else (self.dt, self.max_time)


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


@dataclass(frozen=True, eq=False)
class Resampler:
    """From the samples of a block (trace, sample), which lie at `levels`, to `target`."""

    levels: Float64
    tops: Float64
    """Where each trace's first interval starts."""
    target: Axis

    def velocity(self, values: Float32) -> Float32:
        """Slowness is averaged over depth, and velocity over time, so travel time is kept."""
        return self.mean(values, harmonic=self.target.domain == "depth")

    def mean(self, values: Array, *, harmonic: bool = False) -> Float32:
        out = np.empty((len(values), self.target.size), np.float32)
        values, target = np.ascontiguousarray(values, np.float32), self.target.values
        kernels.resample(
            values, self.levels, self.tops, target, self.target.step or 1.0, harmonic, out
        )
        return out

    def any(self, marked: Array) -> Array:
        """Where an output interval holds part of a marked one."""
        if not marked.any():
            return np.zeros((len(marked), self.target.size), bool)
        return self.mean(marked) > 0

    def water_samples(self, counts: Array) -> Array:
        base = level_at(self.levels, counts - 1) + 1e-4 * (self.target.step or 1.0)
        target = self.target.values[np.newaxis]
        return kernels.count_down_to(target, np.where(counts > 0, base, np.nan))


def interpolate(values: Array, levels: Float64, target: Float64, traces: int) -> Float32:
    """`values` at `levels`, read off at `target`. Each is (trace, sample), or one shared row."""
    out = np.empty((traces, target.shape[1]), np.float32)
    kernels.interpolate(np.ascontiguousarray(values, np.float64), levels, target, out)
    return out
