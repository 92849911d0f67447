"""Velocity for benchmarks. It has the texture of real data, which smooth ramps would flatter."""

from pathlib import Path

import numpy as np
import segyio
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter


def textured_velocity(traces: int, samples: int, seed: int = 0) -> NDArray[np.float32]:
    """Water, then a compaction trend with beds and noise, in m/s. Shape (trace, sample)."""
    random = np.random.default_rng(seed)
    burial = np.linspace(-0.05, 1, samples)
    beds = gaussian_filter(random.standard_normal((traces, samples), np.float32), (8, 2))
    noise = random.standard_normal((traces, samples), np.float32)
    rock = (1750 + 2600 * burial) * (1 + 0.06 * beds / beds.std() + 0.005 * noise)
    return np.where(burial < 0, 1480, rock).astype(np.float32)


def write_cube(path: Path, shape: tuple[int, int, int]) -> None:
    """An inline-sorted IBM cube at 4 m, written one inline at a time."""
    inlines, crosslines, samples = shape
    spec = segyio.spec()
    spec.format, spec.samples, spec.tracecount = 1, 4 * np.arange(samples), inlines * crosslines
    with segyio.create(path, spec) as file:
        for inline in range(inlines):
            for crossline, trace in enumerate(textured_velocity(crosslines, samples, inline)):
                number = inline * crosslines + crossline
                position = {181: 400_000 + 25 * crossline, 185: 6_400_000 + 25 * inline}
                file.header[number] = {189: inline + 1, 193: crossline + 1, **position}
                file.trace[number] = trace
