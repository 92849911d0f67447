"""A SEG-Y file as a source of traces."""

import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from seisporo.core.arrays import Array, Float32, Window
from seisporo.core.errors import InputError, Notes
from seisporo.core.grid import Axis
from seisporo.core.options.volumes import ReadOptions
from seisporo.io.volumes.segy.geometry import NO_TRACE, find_geometry, geometry_fields, live_traces
from seisporo.io.volumes.segy.headers import read_fields
from seisporo.io.volumes.segy.layout import IBM, IEEE, read_layout
from seisporo.io.volumes.segy.sampling import SAMPLING_FIELDS, Sampling
from seisporo.io.volumes.source import Source
from seisporo.kernels.decoding import decode_floats

_PROBED_TRACES = 199
# Small enough to be decoded straight from the cache.
_BUFFER_BYTES = 2**18


class SegySource(Source):
    options_used = ("geometry", "inline_byte", "crossline_byte", "sample_format")

    def __init__(self, path: Path, options: ReadOptions, notes: Notes) -> None:
        layout = self._layout = read_layout(path, options.sample_format)
        self.path = path
        self._absolute_path = path.absolute()
        self.sample_count = layout.sample_count
        self.encoding = f"SEG-Y, {layout.sample_format}, {layout.endian}-endian"
        headers = read_fields(layout, geometry_fields(options) | SAMPLING_FIELDS)
        live = live_traces(layout, headers)
        geometry = find_geometry(layout, headers, live, options, notes)
        self.survey, self._trace_index = geometry.survey, geometry.trace_index
        self.header_bytes = geometry.header_bytes
        self._sampling = Sampling.from_headers(layout, headers, live)
        # From the index, so that the order of the file does not change what is judged.
        step = max(int(live.sum()) // _PROBED_TRACES, 1)
        cells = (index[index != NO_TRACE][::step] for _, index in self._trace_index.runs())
        probed = np.concatenate(list(cells))
        self._probed = probed[:: max(probed.size // _PROBED_TRACES, 1)]

    def axis(self, options: ReadOptions, notes: Notes) -> Axis:
        return self._sampling.axis(options, notes)

    def read(self, window: Window) -> Float32:
        index = self._trace_index[window]
        return self._read_traces(index.ravel()).reshape(*index.shape, self.sample_count)

    def probe(self) -> Float32:
        return self._read_traces(self._probed)

    def _read_traces(self, wanted: Array) -> Float32:
        traces = np.empty((wanted.size, self.sample_count), np.float32)
        traces[wanted == NO_TRACE] = np.nan
        layout = self._layout
        most = max(_BUFFER_BYTES // layout.trace_bytes, 1)
        buffer = np.empty((most, layout.trace_bytes), np.uint8)
        # Not through segyio, which holds the GIL as it reads and leaves the other workers waiting.
        with self._absolute_path.open("rb", buffering=0) as file:
            for first, rows in _runs(wanted, most):
                file.seek(layout.first_trace_offset + first * layout.trace_bytes)
                unread = buffer[: rows.size].data.cast("B")
                while unread.nbytes:
                    if not (count := file.readinto(unread)):
                        raise self._changed()
                    unread = unread[count:]
                self._decode(buffer, rows, traces)
        return traces

    def _decode(self, buffer: Array, rows: Array, traces: Float32) -> None:
        layout = self._layout
        if layout.format_code in (IBM, IEEE):
            is_ibm, swap = layout.format_code == IBM, layout.endian != sys.byteorder
            decode_floats(buffer.view(np.uint32), is_ibm, swap, rows, traces.view(np.uint32))
            return
        kind = np.dtype(layout.sample_type)
        with np.errstate(over="ignore", invalid="ignore"):
            traces[rows] = buffer[: rows.size, -kind.itemsize * self.sample_count :].view(kind)

    def _changed(self) -> InputError:
        return InputError(
            f"{self.path} changed while it was being read, or its headers give two trace lengths.",
            "Run again once it is complete, or export it as revision 1.",
        )


def _runs(wanted: Array, most: int) -> Iterator[tuple[int, Array]]:
    """In file order: the first of up to `most` traces in a row, and where each of them goes."""
    rows = np.argsort(wanted)[np.count_nonzero(wanted == NO_TRACE) :]
    for run in np.split(rows, np.flatnonzero(np.diff(wanted[rows]) != 1) + 1):
        for start in range(0, run.size, most):
            yield int(wanted[run[start]]), run[start : start + most]


def open_volume(path: Path, options: ReadOptions, notes: Notes, names: tuple[str, ...]) -> Source:
    return SegySource(path, options, notes)
