"""Read traces from a SEG-Y file."""

from contextlib import suppress

import numpy as np

from seisporo.core.arrays import Array, Float32, Float64, Window, spread_over
from seisporo.core.errors import Notes
from seisporo.core.grid import Axis
from seisporo.core.location import Location, absolute
from seisporo.core.options.volumes import ReadOptions
from seisporo.io.volumes.access import Access, IrregularHeadersError
from seisporo.io.volumes.segy.geometry import (
    NO_TRACE,
    find_geometry,
    geometry_fields,
    live_traces,
    without_fillers,
)
from seisporo.io.volumes.segy.headers import fields_in, raw_traces, read_fields, read_headers
from seisporo.io.volumes.segy.layout import read_layout
from seisporo.io.volumes.segy.regular import GOLDEN_RATIO, as_columns, infer_cube
from seisporo.io.volumes.segy.samples import choose_segyio, decode, read_with_segyio
from seisporo.io.volumes.segy.sampling import SAMPLING_FIELDS, Sampling
from seisporo.io.volumes.source import Source

_PROBED_TRACES = 256


class SegySource(Source):
    options_used = ("geometry", "inline_byte", "crossline_byte", "sample_format")

    def __init__(self, path: Location, options: ReadOptions, notes: Notes, access: Access) -> None:
        layout = self._layout = read_layout(path, options.sample_format)
        self.path = path
        self.sample_count = layout.sample_count
        self.encoding = f"SEG-Y, {layout.sample_format}, {layout.endian}-endian"
        fields = geometry_fields(options) | SAMPLING_FIELDS
        may_infer = access.scanned is not None and absolute(path) not in access.scanned
        inferred = None
        with suppress(IrregularHeadersError):
            inferred = infer_cube(layout, fields, options) if may_infer else None
        self._inferred = inferred[0] if inferred else None
        if inferred:
            cube, sample = inferred
            live = live_traces(layout, headers := as_columns(sample, fields))
            geometry, self.headers_sampled = cube.geometry(headers, notes), live.size
            if cube.map_bytes:
                corners = np.ix_(*([0, size - 1] for size in geometry.survey.shape))
                points = np.hstack(
                    [cube.positions(sample), *cube.positions_in(corners, False).swapaxes(0, 1)]
                )
                holes = geometry.survey.size - layout.trace_count if live.all() else None
                self.extent = np.column_stack([np.nanmin(points, 1), np.nanmax(points, 1)]), holes
        else:
            headers = read_fields(layout, fields, access.scheduler)
            live = without_fillers(layout, headers, live_traces(layout, headers))
            geometry = find_geometry(layout, headers, live, options, notes)
        self.survey, self._traces_in = geometry.survey, geometry.traces_in
        self.header_bytes = geometry.header_bytes
        self._sampling = Sampling.from_headers(layout, headers, live)
        self._probed = self._choose_probes()
        self._by_segyio = choose_segyio(layout, self._probed)

    def _choose_probes(self) -> Array:
        """Return live traces from all over the survey, chosen by cell and not by file order."""
        traces, found = self._traces_in(spread_over(self.survey.shape)).ravel(), []
        # Steps of the golden ratio spread evenly, and cannot alias with the length of a line.
        cells = np.argsort(shares := GOLDEN_RATIO * np.arange(traces.size) % 1)
        cells = cells[traces[cells] != NO_TRACE]
        for start in range(0, cells.size, _PROBED_TRACES):
            batch = cells[start : start + _PROBED_TRACES]
            if cube := self._inferred:
                headers = read_headers(self._layout, cube.fields, traces[batch])
                batch = batch[cube.live_among(traces[batch], headers)]
            found += batch.tolist()
            if len(found) >= _PROBED_TRACES:
                break
        if not found:  # the live lines lie between those of the overview
            return np.unique((shares[:_PROBED_TRACES] * self._layout.trace_count).astype(np.int64))
        return np.asarray(traces[sorted(found[:_PROBED_TRACES])])

    def axis(self, options: ReadOptions, notes: Notes) -> Axis:
        return self._sampling.axis(options, notes)

    def read(self, window: Window) -> Float32:
        return self.read_with_positions(window)[0]

    def read_with_positions(self, window: Window) -> tuple[Float32, Float64 | None]:
        index = self._traces_in(window)
        traces, positions = self._read_traces(index.ravel())
        values = traces.reshape(*index.shape, self.sample_count)
        return values, None if positions is None else positions.reshape(2, *index.shape)

    def probe(self) -> Float32:
        return self._read_traces(self._probed, sparse=True)[0]

    def _read_traces(self, wanted: Array, sparse: bool = False) -> tuple[Float32, Float64 | None]:
        traces = np.empty((wanted.size, self.sample_count), np.float32)
        traces[wanted == NO_TRACE] = np.nan
        positions = np.full((2, wanted.size), np.nan) if self.survey.has_unread_positions else None
        in_file_order = np.argsort(wanted)[np.count_nonzero(wanted == NO_TRACE) :]
        if self._by_segyio and not self._inferred:
            read_with_segyio(self._layout, wanted[in_file_order], in_file_order, traces)
            return traces, None
        for batch, raw in raw_traces(self._layout, wanted[in_file_order], sparse):
            rows = in_file_order[batch]
            decode(self._layout, raw, rows, traces)
            if self._inferred:
                headers = fields_in(self._layout, self._inferred.fields, raw)
                traces[rows[~self._inferred.live_among(wanted[rows], headers)]] = np.nan
                if positions is not None:
                    positions[:, rows] = self._inferred.positions(headers)
        return traces, positions


def open_volume(path: Location, options: ReadOptions, notes: Notes, access: Access) -> Source:
    return SegySource(path, options, notes, access)
