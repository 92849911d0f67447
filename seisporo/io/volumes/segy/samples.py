"""Decode the samples of SEG-Y traces with segyio, or with our own code where segyio cannot serve.

segyio holds the GIL while it reads, so the bulk of a large file is decoded here, once a few of its
traces have been checked against segyio. So are files that segyio cannot open or would misread.
"""

import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import segyio

from seisporo.core.arrays import Array, Float32, UInt8
from seisporo.core.errors import InputError
from seisporo.io.volumes.segy.headers import changed_while_read, raw_traces
from seisporo.io.volumes.segy.layout import FILE_HEADER_BYTES, IBM, IEEE, TEXT_HEADER_BYTES, Layout
from seisporo.kernels.decoding import decode_floats

LARGE_BYTES = 2**24
_CHECKED_TRACES = 5
_SINGLE_PRECISION_EXPONENTS = 35, 96
"""The lowest and highest exponent of the IBM floats that fit a float32."""


def choose_segyio(layout: Layout, probed: Array) -> bool:
    """Return whether segyio is to decode the file.

    If segyio can open the file but is not chosen, some of the `probed` traces are decoded both
    ways, and a difference is refused.
    """
    with _opened(layout) as file:
        if file is None:
            return False
        is_small = layout.file.entry.size < LARGE_BYTES
        if is_small and (layout.format_code != IBM or not _has_odd_floats(layout)):
            return True
        traces = np.unique(probed[:: max(probed.size // _CHECKED_TRACES, 1)])
        for batch, raw in raw_traces(layout, traces, sparse=True):
            ours, theirs = np.empty((2, len(raw), layout.sample_count), np.float32)
            decode(layout, raw, np.arange(len(raw)), ours)
            _read(file, traces[batch], np.arange(len(raw)), theirs)
            is_equal = (ours == theirs) | (np.isnan(ours) & np.isnan(theirs))
            if not (is_equal | _misread_by_segyio(layout, raw)).all():
                raise InputError(
                    f"seisporo and segyio read different samples from {layout.path}.",
                    "If the file is not being written to, report this as a fault of seisporo.",
                )
    return False


def read_with_segyio(layout: Layout, traces: Array, rows: Array, out: Float32) -> None:
    """Read `traces`, which must be in rising order, into the matching `rows` of `out`."""
    with _opened(layout) as file:
        if file is None:
            raise changed_while_read(layout)
        _read(file, traces, rows, out)


def decode(layout: Layout, raw: UInt8, rows: Array, out: Float32) -> None:
    """Decode the traces in `raw`, which include headers, into the matching `rows` of `out`."""
    if layout.format_code in (IBM, IEEE):
        is_ibm, swap = layout.format_code == IBM, layout.endian != sys.byteorder
        decode_floats(raw.view(np.uint32), is_ibm, swap, rows, out.view(np.uint32))
        return
    kind = np.dtype(layout.sample_type)
    with np.errstate(over="ignore", invalid="ignore"):
        out[rows] = raw[:, -kind.itemsize * layout.sample_count :].view(kind)


@contextmanager
def _opened(layout: Layout) -> Iterator[Any]:
    """Yield the file opened by segyio, or None if segyio fails or disagrees with the `layout`."""
    with ExitStack() as stack:
        file = None
        if isinstance(layout.path, Path) and layout.is_plain:
            path = Path(str(layout.file.folder.location), layout.file.key)
            path.stat()  # raise for a missing file here, where the error is not suppressed
            with suppress(RuntimeError, OSError, ValueError, IndexError):
                file = stack.enter_context(
                    segyio.open(path, ignore_geometry=True, endian=layout.endian)
                )
        yield file if file is not None and _agrees(file, layout) else None


def _agrees(file: Any, layout: Layout) -> bool:
    start = FILE_HEADER_BYTES + TEXT_HEADER_BYTES * file.ext_headers
    found = start, file.tracecount, file.samples.size
    return found == (layout.first_trace_offset, layout.trace_count, layout.sample_count)


def _read(file: Any, traces: Array, rows: Array, out: Float32) -> None:
    starts = np.flatnonzero(np.diff(traces, prepend=-2) != 1).tolist()
    with np.errstate(over="ignore", invalid="ignore"):
        for start, stop in pairwise([*starts, traces.size]):
            out[rows[start:stop]] = file.trace.raw[int(traces[start]) : int(traces[stop - 1]) + 1]


def _has_odd_floats(layout: Layout) -> bool:
    batches = raw_traces(layout, np.arange(layout.trace_count))
    return any(_misread_by_segyio(layout, raw).any() for _, raw in batches)


def _misread_by_segyio(layout: Layout, raw: UInt8) -> Array:
    """Mark the IBM floats whose first digit is 0, or that lie beyond the range of a float32."""
    if layout.format_code != IBM:
        return np.zeros((), bool)
    words = raw[:, -4 * layout.sample_count :].view(">u4" if layout.endian == "big" else "<u4")
    size, (lowest, highest) = words & 0x7FFFFFFF, _SINGLE_PRECISION_EXPONENTS
    is_odd = (size & 0xF00000 == 0) | (size >> 24 < lowest) | (size >> 24 > highest)
    return np.asarray(is_odd & (size != 0))
