"""Define the common array types, and the arithmetic of windows of traces."""

import math
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Float32 = NDArray[np.float32]
Float64 = NDArray[np.float64]
UInt8 = NDArray[np.uint8]

Window = tuple[slice, ...]
"""A block of whole traces: one slice with explicit ends for each lateral dimension."""
OVERVIEW_TRACES = 2**16
"""The approximate number of traces that a job is planned from, however large its survey is."""
_FEWEST_LINES = 32


def flat_view(values: Array, dtype: type[np.generic]) -> Array:
    """Return a flat, contiguous, read-only array of `dtype`.

    numba compiles a kernel again for each array type that it meets, so the type must not vary.
    """
    flat = np.ascontiguousarray(values, dtype).reshape(-1).view()
    flat.flags.writeable = False
    return flat


def as_traces(depth: Any, levels: Sequence[Any]) -> tuple[tuple[int, ...], Float64, Float64]:
    """Arrange `depth` and `levels` as traces for a kernel.

    Returns their broadcast shape, `depth` as rows, and the levels as (trace, level).
    Where a level varies along the last axis, each sample counts as a trace.
    """
    lateral = np.broadcast_shapes(*map(np.shape, levels))
    shape = np.broadcast_shapes(np.shape(depth), lateral)
    samples = shape[-1] if shape and lateral[-1:] in ((), (1,)) else 1
    traces = (*shape[:-1], 1) if samples != 1 else shape
    is_shared = np.size(depth) == samples
    rows = flat_view(depth if is_shared else np.broadcast_to(depth, shape), np.float64)
    columns = np.stack([np.broadcast_to(level, traces).ravel() for level in levels], axis=1)
    count = 1 if is_shared else len(columns)
    return shape, rows.reshape(count, samples), np.ascontiguousarray(columns, np.float64)


def counted_from(window: Window, region: Window) -> Window:
    """Return `window` relative to the corner of `region`. Both are given in the same indices."""
    return tuple(
        slice(w.start - r.start, w.stop - r.start) for r, w in zip(region, window, strict=True)
    )


def overlap_of(one: Window, other: Window) -> Window:
    """Return the intersection of two windows, or an empty tuple if they do not overlap."""
    common = tuple(
        slice(max(a.start, b.start), min(a.stop, b.stop)) for a, b in zip(one, other, strict=True)
    )
    return common if min(shape_of(common)) > 0 else ()


def shape_of(window: Window) -> tuple[int, ...]:
    return tuple(part.stop - part.start for part in window)


def all_of(shape: Sequence[int]) -> Window:
    return tuple(slice(0, size) for size in shape)


def spread_over(shape: Sequence[int], is_coarse: bool = False) -> Any:
    """Return an index of evenly spaced lines, with the first and last. Small surveys keep all.

    A coarse index has only the few lines that any index has along each dimension.
    """
    share = 0 if is_coarse else min(OVERVIEW_TRACES / math.prod(shape), 1)
    share **= 1 / max(len(shape), 1)
    counts = (min(max(int(size * share), _FEWEST_LINES), size) for size in shape)
    return np.ix_(
        *(
            np.linspace(0, n - 1, k).round().astype(np.int64)
            for n, k in zip(shape, counts, strict=True)
        )
    )


def pieces(whole: Window, size: Sequence[int], wanted: Window | None = None) -> Iterator[Window]:
    """Cut `whole` into pieces of one `size`, and return those that overlap the window `wanted`."""
    along = (
        [
            slice(start, min(start + step, extent.stop))
            for start in range(part.start - (part.start - extent.start) % step, part.stop, step)
        ]
        for extent, step, part in zip(whole, size, wanted or whole, strict=True)
    )
    return product(*along)


def place_of(window: Window, size: Sequence[int]) -> tuple[int, ...]:
    """Return the index of the piece of this `size` in which a `window` starts."""
    return tuple(part.start // step for part, step in zip(window, size, strict=True))
