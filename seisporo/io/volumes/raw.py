"""Read raw binary files, whose shape and data type the user states."""

import math
from pathlib import Path

import numpy as np

from seisporo.core.errors import InputError, Notes
from seisporo.core.options.volumes import ReadOptions
from seisporo.io.volumes.array_source import ArraySource, MappedArray, tame
from seisporo.io.volumes.source import Source

_CHECKED_VALUES = 2**20


def open_volume(path: Path, options: ReadOptions, notes: Notes, names: tuple[str, ...]) -> Source:
    assert options.shape is not None
    order, _, kind = (options.dtype or "float32").rpartition("-")
    stored = MappedArray(
        path.absolute(), np.dtype(kind).newbyteorder(">" if order else "<"), options.shape
    )
    size, expected = path.stat().st_size, math.prod(stored.shape) * stored.dtype.itemsize
    if size != expected:
        raise InputError(
            f"{path} has {size} bytes, and {' x '.join(map(str, stored.shape))} values of {kind} "
            f"take {expected}.",
            "Correct --shape or --dtype, or copy the file again if it is truncated.",
        )
    if options.check_values:
        _check_byte_order(path, stored, kind if order else f"big-{kind}")
        _check_shape(path, stored)
    source = ArraySource(path, f"raw {kind}", stored, options, notes, finds_vertical=False)
    source.options_used = (*source.options_used, "shape", "dtype")
    return source


def _check_byte_order(path: Path, stored: MappedArray, other_type: str) -> None:
    values = np.fromfile(path, stored.dtype, _CHECKED_VALUES)
    with np.errstate(invalid="ignore"):
        as_stated, swapped = (((v > 1e-9) & (v < 1e5)).mean() for v in (values, values.byteswap()))
    if swapped > 2 * as_stated:
        raise InputError(
            f"The values of {path} only make sense in the other byte order.",
            f"Give --dtype {other_type}.",
        )


def _check_shape(path: Path, stored: MappedArray) -> None:
    """Refuse a shape with the wrong fastest axis, which makes neighbouring rows differ."""
    count = min(math.prod(stored.shape), _CHECKED_VALUES)
    start = (math.prod(stored.shape) - count) // 2
    values = tame(np.fromfile(path, stored.dtype, count, offset=start * stored.dtype.itemsize))
    sizes = (size for size in stored.shape if 8 <= size < count)
    jumps = {size: np.abs(values[size:] - values[:-size]).mean() for size in sizes}
    best = min(jumps, key=jumps.__getitem__, default=None)
    if best and jumps.get(stored.shape[-1], 0) > 3 * jumps[best]:
        raise InputError(
            f"The values of {path} repeat every {best} samples, not {stored.shape[-1]}.",
            f"List --shape from the slowest axis to the fastest, so with {best} last. If it is "
            "right as it is, add --no-check-values.",
        )
