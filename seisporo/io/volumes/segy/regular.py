"""Infer a full, sorted cube from a few trace headers, and check each further header against it.

What is expected of the headers is enough for a scan of them all to find the same geometry.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from seisporo.core.arrays import Array, Float64, Window
from seisporo.core.errors import Notes
from seisporo.core.grid import Survey
from seisporo.core.location import absolute
from seisporo.core.options.volumes import ReadOptions
from seisporo.core.packed import Packed, PackedColumns
from seisporo.core.positions import UnreadPositions
from seisporo.io.volumes.segy.geometry import (
    CDP_BYTE,
    DEAD,
    Geometry,
    line_byte_pairs,
    note_line_bytes,
)
from seisporo.io.volumes.segy.headers import Field, read_headers
from seisporo.io.volumes.segy.layout import Layout
from seisporo.io.volumes.segy.positions import MAP_BYTES, apply_scalar, with_projection
from seisporo.io.volumes.segy.sampling import SAMPLING_FIELDS

SMALLEST_BYTES = 2**24
"""A smaller file is scanned in no time."""
_SAMPLED, _GOLDEN_RATIO = 96, (1 + 5**0.5) / 2


class _Series(NamedTuple):
    """A field that changes by equal steps from line to line of the file, and along each."""

    first: int
    per_line: int = 0
    per_trace: int = 0

    def at(self, line: Array, place: Array) -> Array:
        return np.asarray(self.first + self.per_line * line + self.per_trace * place)


@dataclass(frozen=True, eq=False)
class RegularCube:
    layout: Layout
    name: str
    """Of the file, in a form that means the same to a worker in another folder."""
    fields: Mapping[str, Field]
    sample: Array
    """The headers that it was inferred from. The corners are among them."""
    line_length: int
    line_bytes: tuple[int, int]
    expected: Mapping[str, _Series]
    map_bytes: tuple[int, int] | None
    holds_origin: bool
    """Whether the position 0, 0 is a true one, and not the lack of one."""

    def fits(self, traces: Array, headers: Array) -> bool:
        """Whether these are the `headers` that the `traces` should have."""
        line, place = np.divmod(traces.astype(np.int64), self.line_length)
        for name, series in self.expected.items():
            is_constant = series == _Series(series.first)
            if (headers[name] != (series.first if is_constant else series.at(line, place))).any():
                return False
        if self.map_bytes is None or self.holds_origin:
            return True
        x, y = (headers[str(byte)] for byte in self.map_bytes)
        return bool((x | y).all())

    def positions(self, headers: Array) -> Float64 | None:
        """x and y, as (2, trace)."""
        if self.map_bytes is None:
            return None
        return _positions(headers, self.map_bytes)

    def packed_sample(self) -> PackedColumns:
        """As a scan would give it. Its constant fields stand for those of all traces."""
        columns = {
            name: self.sample[name].astype(field.kind) for name, field in self.fields.items()
        }
        return PackedColumns({n: Packed.of(v.shape, v.__getitem__) for n, v in columns.items()})

    def geometry(self, notes: Notes) -> Geometry:
        lines = self.layout.trace_count // self.line_length
        labels, offsets = {}, []
        for name, byte in zip(("inline", "crossline"), self.line_bytes, strict=True):
            first, per_line, per_trace = self.expected[str(byte)]
            count, stride = (lines, self.line_length) if per_line else (self.line_length, 1)
            in_file = np.arange(count)[:: np.sign(per_line + per_trace)]
            labels[name] = first + (per_line + per_trace) * in_file
            offsets.append((stride * in_file).astype(np.int32))

        def traces_in(window: Window) -> Array:
            return np.add.outer(offsets[0][window[0]], offsets[1][window[1]])

        header_bytes = dict(zip(labels, self.line_bytes, strict=True))
        survey = Survey(labels)
        if self.map_bytes:
            header_bytes |= dict(zip("xy", self.map_bytes, strict=True))
            survey = Survey(labels, UnreadPositions(self.name))
        note_line_bytes(self.layout, self.line_bytes, notes)
        live = np.ones(self.sample.size, bool)
        survey = with_projection(survey, self.layout, self.packed_sample(), live, notes)
        return Geometry(survey, Packed.of(survey.shape, traces_in), header_bytes)


def infer_cube(
    layout: Layout, fields: Mapping[str, Field], options: ReadOptions
) -> RegularCube | None:
    """None for a line, or for a cube with holes, dead traces or another order."""
    count, pairs = layout.trace_count, line_byte_pairs(options)
    if options.geometry == "line" or count < 4 or layout.file.entry.size < SMALLEST_BYTES:
        return None
    ends = read_headers(layout, fields, np.array([0, 1, count - 1]))
    lengths = ((pair, _line_length(ends, pair, count)) for pair in pairs)
    line_bytes, length = next((found for found in lengths if found[1]), (pairs[0], 0))
    if not length:
        return None
    # Steps of the golden ratio spread evenly, and fall in with no period of the file.
    others = (count * (_GOLDEN_RATIO * np.arange(1, _SAMPLED + 1) % 1)).astype(np.int64)
    traces = np.array([0, 1, length, length - 1, count - length, count - 1, *others])
    sample = read_headers(layout, fields, traces)
    line, place = np.divmod(traces, length)

    def series_of(name: object) -> _Series | None:
        values = sample[str(name)].astype(np.int64)
        first, along, across = values[:3].tolist()
        series = _Series(first, across - first, along - first)
        return series if (values == series.at(line, place)).all() else None

    expected = {str(byte): series_of(byte) for byte in line_bytes}
    if not _spans_area(*expected.values()):
        return None
    for pair in pairs[: pairs.index(line_bytes)]:  # a scan would try these first
        telling = [byte for byte in pair if _rules_out_area(series_of(byte), length)]
        if not telling:
            return None
        expected[str(telling[0])] = series_of(telling[0])
    constant = ["kind", "map_unit", *SAMPLING_FIELDS, *["offset"] * (line_bytes[1] == CDP_BYTE)]
    expected |= {name: _Series(int(sample[name][0])) for name in constant}
    map_bytes = None
    for pair in MAP_BYTES:
        if any(sample[str(byte)].any() for byte in pair):
            map_bytes = pair
            break
        expected |= dict.fromkeys(map(str, pair), _Series(0))
    known = {name: series for name, series in expected.items() if series}
    holds_origin = map_bytes is not None and _lies_around_origin(_positions(sample, map_bytes))
    cube = RegularCube(
        layout,
        absolute(layout.path),
        fields,
        sample,
        length,
        line_bytes,
        known,
        map_bytes,
        holds_origin,
    )
    return cube if sample["kind"][0] != DEAD and cube.fits(traces, sample) else None


def _line_length(ends: Array, pair: tuple[int, int], count: int) -> int:
    """From the first, the second and the last header, if these bytes number a cube. Otherwise 0."""
    numbers = [ends[str(byte)].tolist() for byte in pair]
    slow, fast = sorted(numbers, key=lambda values: values[0] != values[1])
    if slow[0] != slow[1] or slow[0] == slow[2] or fast[0] == fast[1]:
        return 0
    steps, rest = divmod(fast[2] - fast[0], fast[1] - fast[0])
    return steps + 1 if not rest and 0 < steps < count - 1 and count % (steps + 1) == 0 else 0


def _spans_area(*pair: _Series | None) -> bool:
    """Whether one changes only from line to line, and the other only along them."""
    changes = {(bool(series.per_line), bool(series.per_trace)) for series in pair if series}
    return changes == {(True, False), (False, True)}


def _rules_out_area(series: _Series | None, line_length: int) -> bool:
    """A constant cannot number lines, and nor can a counter of traces."""
    return series is not None and series.per_line == line_length * series.per_trace


def _positions(headers: Array, pair: tuple[int, int]) -> Float64:
    return apply_scalar(np.array([headers[str(byte)] for byte in pair]), headers["map_scalar"])


def _lies_around_origin(positions: Float64) -> bool:
    """With a margin on the rule of `with_unset_positions_filled`, which sees more positions."""
    placed = positions[:, positions.any(axis=0)]
    return bool(np.hypot(*placed).min() <= np.hypot(*np.ptp(placed, axis=1)) / 2)
