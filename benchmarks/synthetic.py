"""Write inputs for the benchmarks. The velocity compresses as a real model does."""

import os
import struct
from functools import cache
from pathlib import Path
from typing import Literal

import numpy as np
import segyio
from numpy.typing import ArrayLike, NDArray
from scipy.ndimage import gaussian_filter, map_coordinates

# More than lie in one chunk, so that no compressor ever sees an inline twice.
_DIFFERENT_INLINES = 67


def textured_velocity(traces: int, samples: int, seed: int = 0) -> NDArray[np.float32]:
    """Return velocity (trace, sample) in m/s: water, and then a trend with beds and noise."""
    random = np.random.default_rng(seed)
    burial = np.linspace(-0.05, 1, samples)
    beds = gaussian_filter(random.standard_normal((traces, samples), np.float32), (8, 2))
    noise = random.standard_normal((traces, samples), np.float32)
    rock = (1750 + 2600 * burial) * (1 + 0.06 * beds / beds.std() + 0.005 * noise)
    return np.where(burial < 0, 1480, rock).astype(np.float32)


@cache
def _real_model() -> NDArray[np.float32]:
    """Return Volve's velocity where the field data is present, and else a smooth stand-in."""
    path = Path(os.environ.get("SEISPORO_DATA", ""), "velocity/volve10-migvel-depth-sub3d.sgy")
    if path.is_file():
        return segyio.tools.cube(path)
    beds = textured_velocity(900, 226).reshape(30, 30, -1)
    return np.where(beds == 1480, beds, gaussian_filter(beds, (2, 0, 3)))


def model_velocity(traces: int, samples: int, inline: int = 0) -> NDArray[np.float32]:
    """Return one inline of a velocity model, interpolated onto this many traces and samples."""
    model = _real_model()
    ends = np.subtract(model.shape, 1)
    along, down = np.linspace(0, ends[1], traces), np.linspace(0, ends[2], samples)
    place = np.meshgrid(inline * ends[0] / _DIFFERENT_INLINES, along, down, indexing="ij")
    return map_coordinates(model, place, order=1)[0]


def textured_clay(traces: int, samples: int, seed: int = 0) -> NDArray[np.float32]:
    other = textured_velocity(traces, samples, seed + 1000)
    return np.clip(0.35 + (other - textured_velocity(traces, samples, seed)) / 2000, 0, 1)


def textured_facies(traces: int, samples: int, seed: int = 0) -> NDArray[np.float32]:
    return np.digitize(textured_clay(traces, samples, seed), [-1, 0.3, 0.6]).astype(np.float32)


def textured_impedance(traces: int, samples: int, seed: int = 0) -> NDArray[np.float32]:
    """Return impedance in (m/s)(g/cm3), using Gardner's density."""
    velocity = textured_velocity(traces, samples, seed)
    return velocity * np.where(velocity == 1480, 1.025, 0.31 * velocity**0.25).astype(np.float32)


def rms_velocity(traces: int, samples: int, seed: int = 0) -> NDArray[np.float32]:
    squares = np.square(textured_velocity(traces, samples, seed), dtype=np.float64)
    return np.sqrt(squares.cumsum(axis=1) / np.arange(1, samples + 1)).astype(np.float32)


def map_position(row: ArrayLike, column: ArrayLike) -> NDArray[np.float64]:
    """Return x and y in m of the traces at these indices, which count from 0."""
    row, column = np.broadcast_arrays(row, column)
    return np.array(
        [400_000 + 11.746 * column - 4.275 * row, 6_400_000 + 4.275 * column + 11.746 * row]
    )


def write_horizon(
    path: Path,
    shape: tuple[int, ...],
    depth: float,
    placed_by: Literal["lines", "map", "scatter"] = "map",
    holes: bool = True,
) -> Path:
    """Write a horizon as text, with as many points as traces. Holes take a twentieth of it."""
    random = np.random.default_rng(round(depth))
    row, column = np.indices(shape[:2]).reshape(2, -1)
    if placed_by == "scatter":
        row, column = (random.uniform(-1, size, row.size) for size in shape[:2])
    level = horizon_depth(row, column, depth)
    in_fault = (np.abs((row + 0.3 * column + depth) % 150 - 75) < 3) & (column % 200 > 30)
    kept = ~(in_fault | (random.random(row.size) < 0.01)) if holes else slice(None)
    if placed_by == "lines":
        columns, names, forms = (row + 1, column + 1), "inline crossline", "%d %d"
    else:
        columns, names, forms = map_position(row, column), "x y", "%.2f %.2f"
    rows = np.column_stack([*columns, level])[kept]
    np.savetxt(path, rows, f"{forms} %.2f", header=f"{names} depth", comments="")
    return path


def write_grid(path: Path, shape: tuple[int, ...], depth: float) -> Path:
    """Write a horizon as binary IRAP, on a grid of 25 m that is turned like the cube."""
    rows, columns = (size // 2 + 4 for size in shape[:2])
    row, column = 2 * np.indices((rows, columns)) - 2.5
    (x, y), turn = map_position(-2.5, -2.5), np.degrees(np.arctan2(4.275, 11.746))
    ends = x, x + 25 * (columns - 1), y, y + 25 * (rows - 1)
    records = [
        struct.pack(">2i6f", -996, rows, *ends, 25, 25),
        struct.pack(">i3f", columns, turn, x, y),
    ]
    records += [
        bytes(28),
        *(own.astype(">f4").tobytes() for own in horizon_depth(row, column, depth)),
    ]
    path.write_bytes(
        b"".join((size := struct.pack(">i", len(own))) + own + size for own in records)
    )
    return path


def horizon_depth(row: ArrayLike, column: ArrayLike, depth: float) -> NDArray[np.float64]:
    return depth + 40 * np.sin(np.divide(row, 90) + depth) * np.cos(np.divide(column, 130))


def write_cube(
    path: Path,
    shape: tuple[int, int, int],
    kind: Literal["depth", "rms", "clay", "facies", "impedance"] = "depth",
    ieee: bool = False,
) -> Path:
    """Write a rotated, inline-sorted cube at 4 m or 4 ms, by default with IBM floats."""
    inlines, crosslines, samples = shape
    make = {
        "depth": model_velocity,
        "rms": rms_velocity,
        "clay": textured_clay,
        "impedance": textured_impedance,
        "facies": textured_facies,
    }[kind]
    count, spec = min(inlines, _DIFFERENT_INLINES), segyio.spec()
    spec.format = 5 if ieee else 1
    spec.samples, spec.tracecount = 4 * np.arange(samples), count * crosslines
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
            traces[:, 45], traces[:, 46] = 100 * map_position(inline, crossline)
            traces[:, 47], traces[:, 48] = inline + 1, crossline + 1
            file.write(traces.tobytes())
    return path
