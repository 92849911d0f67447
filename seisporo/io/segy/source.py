"""A SEG-Y file as a source of traces."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import segyio

from seisporo.arrays import Array, Float32, Window
from seisporo.errors import InputError, Notes
from seisporo.io.grid import Axis
from seisporo.io.segy.geometry import NO_TRACE, find_geometry, geometry_fields, live_traces
from seisporo.io.segy.headers import read_fields
from seisporo.io.segy.layout import read_layout
from seisporo.io.segy.sampling import SAMPLING_FIELDS, Sampling
from seisporo.io.source import ReadOptions, Source


class SegySource(Source):
    options_used = ("geometry", "inline_byte", "crossline_byte")

    def __init__(self, path: Path, options: ReadOptions, notes: Notes) -> None:
        layout = self._layout = read_layout(path)
        self.path = path
        self._absolute_path = path.absolute()
        self.sample_count = layout.sample_count
        self.encoding = f"SEG-Y, {layout.sample_format}, {layout.endian}-endian"
        headers = read_fields(layout, geometry_fields(options) | SAMPLING_FIELDS)
        live = live_traces(layout, headers)
        geometry = find_geometry(layout, headers, live, options, notes)
        self.survey, self._trace_index = geometry.survey, geometry.trace_index
        self._sampling = Sampling.from_headers(layout, headers, live)

    def axis(self, options: ReadOptions, notes: Notes) -> Axis:
        return self._sampling.axis(options, notes)

    def read(self, window: Window) -> Float32:
        index = self._trace_index[window]
        return self._read_traces(index.ravel()).reshape(*index.shape, self.sample_count)

    def probe(self) -> Float32:
        live = self._trace_index[self._trace_index != NO_TRACE]
        return self._read_traces(live[:: max(live.size // 199, 1)])

    def _read_traces(self, wanted: Array) -> Float32:
        """Read in file order, each unbroken run of traces with one call."""
        traces = np.empty((wanted.size, self.sample_count), np.float32)
        traces[wanted == NO_TRACE] = np.nan
        rows = np.argsort(wanted)[np.count_nonzero(wanted == NO_TRACE) :]
        if rows.size:
            with self._open() as file, np.errstate(over="ignore"):
                for run in np.split(rows, np.flatnonzero(np.diff(wanted[rows]) != 1) + 1):
                    traces[run] = file.trace.raw[int(wanted[run[0]]) : int(wanted[run[-1]]) + 1]
        return traces

    @contextmanager
    def _open(self) -> Iterator[Any]:
        layout = self._layout
        try:
            file = segyio.open(self._absolute_path, ignore_geometry=True, endian=layout.endian)
        except (RuntimeError, IndexError, OSError) as error:
            raise InputError(
                f"{self.path} cannot be read as SEG-Y: {error}.",
                "Check that it is complete and not being written, or export it as revision 1.",
            ) from error
        with file:
            if (file.tracecount, len(file.samples)) != (layout.trace_count, layout.sample_count):
                raise InputError(
                    f"{self.path} changed while it was being read, or its headers give two trace "
                    "lengths.",
                    "Run again once it is complete, or export it as revision 1.",
                )
            yield file
