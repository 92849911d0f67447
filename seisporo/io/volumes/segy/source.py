"""A SEG-Y file as a source of traces."""

import numpy as np

from seisporo.core.arrays import Array, Float32, Float64, Window
from seisporo.core.errors import Notes
from seisporo.core.grid import Axis
from seisporo.core.location import Location, absolute
from seisporo.core.options.volumes import ReadOptions
from seisporo.core.positions import HeadersNeededError
from seisporo.io.volumes.access import current_access
from seisporo.io.volumes.segy.geometry import (
    NO_TRACE,
    find_geometry,
    geometry_fields,
    live_traces,
    without_fillers,
)
from seisporo.io.volumes.segy.headers import fields_in, raw_traces, read_fields
from seisporo.io.volumes.segy.layout import read_layout
from seisporo.io.volumes.segy.regular import infer_cube
from seisporo.io.volumes.segy.samples import choose_segyio, decode, read_with_segyio
from seisporo.io.volumes.segy.sampling import SAMPLING_FIELDS, Sampling
from seisporo.io.volumes.source import Source

_PROBED_TRACES = 199


class SegySource(Source):
    options_used = ("geometry", "inline_byte", "crossline_byte", "sample_format")

    def __init__(self, path: Location, options: ReadOptions, notes: Notes) -> None:
        layout = self._layout = read_layout(path, options.sample_format)
        self.path = path
        self.sample_count = layout.sample_count
        self.encoding = f"SEG-Y, {layout.sample_format}, {layout.endian}-endian"
        fields, scanned = geometry_fields(options) | SAMPLING_FIELDS, current_access().scanned
        may_infer = scanned is not None and absolute(path) not in scanned
        self._inferred = infer_cube(layout, fields, options) if may_infer else None
        if self._inferred:
            headers, count = self._inferred.packed_sample(), layout.trace_count
            live, geometry = live_traces(layout, headers), self._inferred.geometry(notes)
            self.headers_sampled = live.size
            self.sampled_positions = self._inferred.positions(self._inferred.sample)
        else:
            headers = read_fields(layout, fields)
            live = without_fillers(layout, headers, live_traces(layout, headers))
            count, geometry = int(live.sum()), find_geometry(layout, headers, live, options, notes)
        self.survey, self._trace_index = geometry.survey, geometry.trace_index
        self.header_bytes = geometry.header_bytes
        self._sampling = Sampling.from_headers(layout, headers, live)
        # From the index, so that the order of the file does not change what is judged.
        step = max(count // _PROBED_TRACES, 1)
        cells = (index[index != NO_TRACE][::step] for _, index in self._trace_index.runs())
        probed = np.concatenate(list(cells))
        self._probed = probed[:: max(probed.size // _PROBED_TRACES, 1)]
        self._by_segyio = choose_segyio(layout, self._probed)

    def axis(self, options: ReadOptions, notes: Notes) -> Axis:
        return self._sampling.axis(options, notes)

    def read(self, window: Window) -> Float32:
        return self.read_with_positions(window)[0]

    def read_with_positions(self, window: Window) -> tuple[Float32, Float64 | None]:
        index = self._trace_index[window]
        traces, positions = self._read_traces(index.ravel())
        values = traces.reshape(*index.shape, self.sample_count)
        return values, None if positions is None else positions.reshape(2, *index.shape)

    def probe(self) -> Float32:
        return self._read_traces(self._probed, sparse=True)[0]

    def _read_traces(self, wanted: Array, sparse: bool = False) -> tuple[Float32, Float64 | None]:
        traces = np.empty((wanted.size, self.sample_count), np.float32)
        traces[wanted == NO_TRACE] = np.nan
        positions = np.empty((2, wanted.size)) if self.survey.has_unread_positions else None
        in_file_order = np.argsort(wanted)[np.count_nonzero(wanted == NO_TRACE) :]
        if self._by_segyio and not self._inferred:
            read_with_segyio(self._layout, wanted[in_file_order], in_file_order, traces)
            return traces, None
        for batch, raw in raw_traces(self._layout, wanted[in_file_order], sparse):
            rows = in_file_order[batch]
            decode(self._layout, raw, rows, traces)
            if self._inferred:
                headers = fields_in(self._layout, self._inferred.fields, raw)
                if not self._inferred.fits(wanted[rows], headers):
                    raise HeadersNeededError(self._inferred.name)
                if positions is not None:
                    positions[:, rows] = self._inferred.positions(headers)
        return traces, positions


def open_volume(
    path: Location, options: ReadOptions, notes: Notes, names: tuple[str, ...]
) -> Source:
    return SegySource(path, options, notes)
