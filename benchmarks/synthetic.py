"""Velocity for benchmarks. It has the texture of real data, which smooth ramps would flatter."""

from pathlib import Path
from typing import Literal

import numpy as np
import segyio
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter

# More than lie in one chunk, so that no compressor ever sees an inline twice.
_DIFFERENT_INLINES = 67


def textured_velocity(traces: int, samples: int, seed: int = 0) -> NDArray[np.float32]:
    """Water, then a compaction trend with beds and noise, in m/s. Shape (trace, sample)."""
    random = np.random.default_rng(seed)
    burial = np.linspace(-0.05, 1, samples)
    beds = gaussian_filter(random.standard_normal((traces, samples), np.float32), (8, 2))
    noise = random.standard_normal((traces, samples), np.float32)
    rock = (1750 + 2600 * burial) * (1 + 0.06 * beds / beds.std() + 0.005 * noise)
    return np.where(burial < 0, 1480, rock).astype(np.float32)


def textured_clay(traces: int, samples: int, seed: int = 0) -> NDArray[np.float32]:
    other = textured_velocity(traces, samples, seed + 1000)
    return np.clip(0.35 + (other - textured_velocity(traces, samples, seed)) / 2000, 0, 1)


def textured_facies(traces: int, samples: int, seed: int = 0) -> NDArray[np.float32]:
    return np.digitize(textured_clay(traces, samples, seed), [-1, 0.3, 0.6]).astype(np.float32)


def textured_impedance(traces: int, samples: int, seed: int = 0) -> NDArray[np.float32]:
    """With Gardner's density, in (m/s)(g/cm3)."""
    velocity = textured_velocity(traces, samples, seed)
    return velocity * np.where(velocity == 1480, 1.025, 0.31 * velocity**0.25).astype(np.float32)


def rms_velocity(traces: int, samples: int, seed: int = 0) -> NDArray[np.float32]:
    squares = np.square(textured_velocity(traces, samples, seed), dtype=np.float64)
    return np.sqrt(squares.cumsum(axis=1) / np.arange(1, samples + 1)).astype(np.float32)


def write_cube(
    path: Path,
    shape: tuple[int, int, int],
    kind: Literal["depth", "rms", "clay", "facies", "impedance"] = "depth",
) -> Path:
    """An inline-sorted IBM cube at 4 m or 4 ms, on a rotated grid."""
    inlines, crosslines, samples = shape
    make = {
        "depth": textured_velocity,
        "rms": rms_velocity,
        "clay": textured_clay,
        "impedance": textured_impedance,
        "facies": textured_facies,
    }[kind]
    count, spec = min(inlines, _DIFFERENT_INLINES), segyio.spec()
    spec.format, spec.samples, spec.tracecount = 1, 4 * np.arange(samples), count * crosslines
    with segyio.create(path, spec) as file:  # segyio makes the IBM floats
        file.trace.raw[:] = np.concatenate([make(crosslines, samples, n) for n in range(count)])
    head = path.read_bytes()[:3600]
    words = np.fromfile(path, ">i4", offset=3600).reshape(count, crosslines, -1)
    crossline = np.arange(crosslines)
    with path.open("wb") as file:
        file.write(head)
        for inline in range(inlines):
            traces = words[inline % count]
            traces[:, 17], traces[:, 28], traces[:, 29] = 2**16 - 100, samples, 4000 << 16
            traces[:, 45] = 40_000_000 + 1174.6 * crossline - 427.5 * inline
            traces[:, 46] = 640_000_000 + 427.5 * crossline + 1174.6 * inline
            traces[:, 47], traces[:, 48] = inline + 1, crossline + 1
            file.write(traces.tobytes())
    return path
