"""Infer a sorted cube from a few trace headers, and check each further header against it.

The file is taken as runs of traces in consecutive cells. A full cube is one run, and a ragged one
has a run or more on each line, whose ends are found by bisection. The checks are strict enough
that, if every header passes, a full scan would find the same geometry.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from seisporo.core.affine import Affine, fit_grid
from seisporo.core.arrays import Array, Float64
from seisporo.core.errors import Notes
from seisporo.core.grid import Survey
from seisporo.core.location import absolute
from seisporo.core.options.volumes import ReadOptions
from seisporo.core.packed import Packed, PackedColumns
from seisporo.core.positions import UnreadPositions
from seisporo.io.volumes.access import IrregularHeadersError
from seisporo.io.volumes.segy.geometry import (
    CDP_BYTE,
    DEAD,
    MIN_FILL,
    NO_TRACE,
    Geometry,
    line_byte_pairs,
    note_line_bytes,
)
from seisporo.io.volumes.segy.headers import Field, read_headers
from seisporo.io.volumes.segy.layout import Layout
from seisporo.io.volumes.segy.positions import MAP_BYTES, apply_scalar, with_projection
from seisporo.io.volumes.segy.sampling import SAMPLING_FIELDS

SMALLEST_BYTES = 2**24
"""The smallest file whose geometry is inferred. A smaller one is quick to scan in full."""
_SAMPLED, GOLDEN_RATIO = 48, (1 + 5**0.5) / 2
_MOST_SEARCHED = 0.1
"""The largest share of the headers to read in search of runs. Beyond it, a scan is quicker."""


@dataclass(frozen=True, eq=False)
class Runs:
    """The runs of traces that lie in consecutive cells.

    Cells are counted along each line, and then from line to line, in the order of the file.
    """

    numbers: Mapping[int, Array]
    """The line numbers of the slow axis and then the fast axis, keyed by their header byte."""
    starts: Array
    """The first trace of each run, and then the number of traces."""
    cells: Array
    """The first cell of each run."""

    def numbers_of(self, traces: Array) -> list[Array]:
        run = self.starts.searchsorted(traces, "right") - 1
        lines, along = self.numbers.values()
        line, place = np.divmod(self.cells[run] + traces - self.starts[run], along.size)
        return [lines[line], along[place]]

    def traces_at(self, cells: Array) -> Array:
        run = self.cells.searchsorted(cells, "right") - 1
        traces = self.starts[run] + cells - self.cells[run]
        return np.where((run >= 0) & (traces < self.starts[run + 1]), traces, NO_TRACE)


@dataclass(frozen=True, eq=False)
class SortedCube:
    layout: Layout
    name: str
    """The file's name, in a form that means the same to a worker in another folder."""
    fields: Mapping[str, Field]
    line_bytes: tuple[int, int]
    runs: Runs
    counters: Mapping[str, tuple[int, int]]
    """The first value and step of each field that a scan might mistake for lines or x and y."""
    constants: Mapping[str, int]
    map_bytes: tuple[int, int] | None
    holds_origin: bool
    """True if (0, 0) is a real position in this survey, and does not mean a missing one."""
    grid: Affine | None = None
    """The map position of each cell, if the sampled traces are all live and lie on such a grid."""

    def live_among(self, traces: Array, headers: Array) -> Array:
        """Return which of the `traces` are live, once their `headers` have been checked."""
        traces, is_dead = traces.astype(np.int64), headers["kind"] == DEAD
        numbers = np.array([headers[str(byte)] for byte in self.runs.numbers])
        # A dead trace may have lost its numbers, or all of its header.
        fits = (numbers == self.runs.numbers_of(traces)).all(axis=0) | is_dead & ~numbers.any(
            axis=0
        )
        for name, (first, step) in self.counters.items():
            fits &= (headers[name] == first + step * traces) | is_dead & (headers[name] == 0)
        for name, value in self.constants.items():
            fits &= (headers[name] == value) | is_dead
        if self.map_bytes and not self.holds_origin:
            fits &= (
                headers[str(self.map_bytes[0])] | headers[str(self.map_bytes[1])] != 0
            ) | is_dead
        if not fits.all():
            raise IrregularHeadersError(self.name)
        return np.asarray(~is_dead)

    def traces_in(self, window: Any) -> Array:
        parts, ((slow, _), (_, along)) = [], self.runs.numbers.items()
        for byte, part in zip(self.line_bytes, window, strict=True):
            rising = np.argsort(self.runs.numbers[byte])[part].ravel()
            parts.append(rising * (along.size if byte == slow else 1))
        return self.runs.traces_at(np.add.outer(*parts))

    def positions(self, headers: Array) -> Float64:
        """Return x and y in the shape (2, trace), with NaN for a dead trace."""
        pair = np.array([headers[str(byte)] for byte in self.map_bytes or ()])
        return np.where(headers["kind"] == DEAD, np.nan, apply_scalar(pair, headers["map_scalar"]))

    def positions_in(self, window: Any, may_estimate: bool) -> Float64:
        traces = self.traces_in(window)
        found, wanted = np.full((2, *traces.shape), np.nan), traces[traces != NO_TRACE]
        if may_estimate and self.grid:
            points = self.grid.at(np.column_stack(self.runs.numbers_of(wanted))).T
        else:
            self.live_among(wanted, headers := read_headers(self.layout, self.fields, wanted))
            points = self.positions(headers)
        found[:, traces != NO_TRACE] = points
        return found

    def geometry(self, sample: PackedColumns, notes: Notes) -> Geometry:
        """Return the geometry of the cube, given the headers of a `sample` of live traces."""
        header_bytes = dict(zip(("inline", "crossline"), self.line_bytes, strict=True))
        survey = Survey({n: np.sort(self.runs.numbers[byte]) for n, byte in header_bytes.items()})
        if self.map_bytes:
            header_bytes |= dict(zip("xy", self.map_bytes, strict=True))
            survey = replace(survey, per_trace=UnreadPositions(survey.shape, self.positions_in))
        note_line_bytes(self.layout, self.line_bytes, notes)
        survey = with_projection(survey, self.layout, sample, sample["kind"] != DEAD, notes)
        return Geometry(survey, self.traces_in, header_bytes)


def as_columns(headers: Array, fields: Mapping[str, Field]) -> PackedColumns:
    """Convert a sample of headers to the packed columns that a full scan gives."""
    columns = {name: headers[name].astype(field.kind) for name, field in fields.items()}
    return PackedColumns({n: Packed.of(v.shape, v.__getitem__) for n, v in columns.items()})


def infer_cube(
    layout: Layout, fields: Mapping[str, Field], options: ReadOptions
) -> tuple[SortedCube, Array] | None:
    """Return the cube and the headers that show it, or None for a line or an unsorted cube."""
    count, pairs = layout.trace_count, line_byte_pairs(options)
    if options.geometry == "line" or count < 4 or layout.file.entry.size < SMALLEST_BYTES:
        return None
    # Steps of the golden ratio spread evenly, and cannot alias with the length of a line.
    others = ((count - 1) * (GOLDEN_RATIO * np.arange(_SAMPLED) % 1)).astype(np.int64)
    traces = np.unique([*others, *others + 1, count - 2, count - 1])
    sample = read_headers(layout, fields, traces)
    is_live = sample["kind"] != DEAD
    counters: dict[str, tuple[int, int]] = {}
    if is_live.sum() < 4:
        return None
    for line_bytes in pairs:  # a scan tries them in this order
        if not (found := _counters(line_bytes, traces[is_live], sample[is_live])):
            break
        counters |= dict([found[0]])
    searched = None if found else _find_runs(layout, fields, line_bytes, traces, sample)
    if searched is None:
        return None
    runs, traces, sample = searched
    live = sample[sample["kind"] != DEAD]
    constant = ["map_unit", *SAMPLING_FIELDS, *["offset"] * (line_bytes[1] == CDP_BYTE)]
    map_bytes = next((p for p in MAP_BYTES if any(sample[str(byte)].any() for byte in p)), None)
    for pair in MAP_BYTES[: MAP_BYTES.index(map_bytes) if map_bytes else None]:
        counters |= dict.fromkeys(map(str, pair), (0, 0))
    expected = counters, {name: int(live[name][0]) for name in constant}
    cube = SortedCube(
        layout, absolute(layout.path), fields, line_bytes, runs, *expected, map_bytes, False
    )
    if map_bytes:
        points = cube.positions(live)
        numbers = np.column_stack([live[str(byte)] for byte in runs.numbers])
        grid = fit_grid(numbers, points.T)
        cell = np.hypot(*grid.steps.T) * [abs(own[1] - own[0]) for own in runs.numbers.values()]
        is_grid = np.hypot(*(grid.at(numbers).T - points)).max() <= cell.min() / 4
        grid_in_use = grid if is_grid and live.size == sample.size else None
        cube = replace(cube, holds_origin=_lies_around_origin(points), grid=grid_in_use)
    cube.live_among(traces, sample)
    return cube, sample


def _counters(pair: tuple[int, int], traces: Array, headers: Array) -> list[Any]:
    """Return the fields that are constant or count the traces, and so cannot number lines."""
    found = []
    for values, byte in ((headers[str(byte)].astype(np.int64), byte) for byte in pair):
        step = int(values[-1] - values[0]) // int(traces[-1] - traces[0])
        if not np.ptp(firsts := values - step * traces):
            found.append((str(byte), (int(firsts[0]), step)))
    return found


def _find_runs(
    layout: Layout, fields: Mapping[str, Field], pair: tuple[int, int], traces: Array, sample: Array
) -> tuple[Runs, Array, Array] | None:
    """Return the runs, and all the traces and headers that were read to find them."""
    count, seen = layout.trace_count, 0
    while seen < traces.size <= max(_MOST_SEARCHED * count, 1000):
        values = {byte: sample[str(byte)].astype(np.int64) for byte in pair}
        is_placed = (sample["kind"] != DEAD) | np.any(list(values.values()), axis=0)
        known, values = traces[is_placed], {byte: own[is_placed] for byte, own in values.items()}
        slow, fast = sorted(pair, key=lambda byte: np.count_nonzero(np.diff(values[byte])))
        along = np.diff(values[fast])[np.diff(values[slow]) == 0]
        signs = {slow: np.sign(values[slow][-1] - values[slow][0]), fast: np.sign(along.sum())}
        if not all(signs.values()) or known[0] or known[-1] < count - 1:
            return None
        steps = {byte: sign * np.gcd.reduce(np.diff(values[byte])) for byte, sign in signs.items()}
        ranks = [
            values[byte] // step - (values[byte] // step).min() for byte, step in steps.items()
        ]
        shape = [int(own.max()) + 1 for own in ranks]
        skipped = np.diff(cells := ranks[0] * shape[1] + ranks[1]) - np.diff(known)
        if count < max(MIN_FILL * shape[0] * shape[1], sum(shape)):
            return None
        seen, is_open = traces.size, (skipped != 0) & (np.diff(known) > 1)
        if (np.diff(cells) <= 0).any() or not is_open.any():
            break
        more = np.setdiff1d((known[1:] + known[:-1])[is_open] // 2, traces)
        traces, order = np.unique(np.append(traces, more), return_index=True)
        sample = np.concatenate([sample, read_headers(layout, fields, more)])[order]
    else:
        return None
    first = np.append(True, skipped != 0)
    numbers = {
        byte: values[byte][0] + step * (np.arange(size) - rank[0])
        for (byte, step), size, rank in zip(steps.items(), shape, ranks, strict=True)
    }
    runs = Runs(numbers, np.append(known[first], count), cells[first])
    is_sorted = (np.diff(cells) > 0).all()
    return (runs, traces, sample) if is_sorted and _fills_its_lines(runs) else None


def _fills_its_lines(runs: Runs) -> bool:
    """Return whether over half of the lines have a trace. If not, a scan omits the empty ones."""
    (lines, width), ends = map(len, runs.numbers.values()), runs.cells + np.diff(runs.starts) - 1
    used = np.zeros(lines, bool), np.zeros(width, bool)
    for (top, left), (bottom, right) in zip(
        *(np.transpose(divmod(v, width)) for v in (runs.cells, ends)), strict=True
    ):
        used[0][top : bottom + 1] = True
        used[1][left : right + 1 if top == bottom else None] = True
    return all(2 * own.sum() > own.size for own in used)


def _lies_around_origin(positions: Float64) -> bool:
    """Return whether the positions lie around (0, 0).

    The test is stricter than that of `with_unset_positions_filled`, which sees more traces.
    """
    placed = positions[:, positions.any(axis=0)]
    return bool(placed.size and np.hypot(*placed).min() <= np.hypot(*np.ptp(placed, axis=1)) / 2)
