"""Work out from trace headers whether a file is a cube or a line, and where each trace goes."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from seisporo.core.arrays import Array, Window
from seisporo.core.errors import InputError, Notes
from seisporo.core.grid import Survey, require_size
from seisporo.core.options.volumes import ReadOptions
from seisporo.core.packed import Packed, PackedColumns
from seisporo.io.volumes.segy.gathers import refuse_gathers, refuse_shot_gathers, same_place
from seisporo.io.volumes.segy.headers import Field, distinct, raw_traces, read_fields, sorted_once
from seisporo.io.volumes.segy.layout import TRACE_HEADER_BYTES, Layout
from seisporo.io.volumes.segy.positions import (
    MAP_BYTES,
    apply_scalar,
    map_positions,
    with_projection,
    with_unset_positions_filled,
)

NO_TRACE = -1
MIN_FILL = 0.02
"""The least share of a cube's cells that must hold a trace."""

_STANDARD_LINE_BYTES = (189, 193)
_USUAL_LINE_BYTES = (_STANDARD_LINE_BYTES, (5, 21), (9, 21), (221, 225))
CDP_BYTE = 21
DEAD = 2
_TELLING_TRACES = 2**17


@dataclass(frozen=True, eq=False)
class Geometry:
    survey: Survey
    traces_in: Callable[[Any], Array]
    """A function that gives the trace index in the file for each cell of a window, or NO_TRACE."""
    header_bytes: dict[str, int]


def geometry_fields(options: ReadOptions) -> dict[str, Field]:
    pairs = (*line_byte_pairs(options), *MAP_BYTES, (CDP_BYTE,))
    return {str(byte): Field(byte) for pair in pairs for byte in pair} | {
        "kind": Field(29, "i2"),
        "offset": Field(37),
        "map_scalar": Field(71, "i2"),
        "map_unit": Field(89, "i2"),
    }


def live_traces(layout: Layout, headers: PackedColumns) -> Array:
    live: Array = headers["kind"] != DEAD
    if not live.any():
        raise InputError(
            f"Every trace of {layout.path} is marked dead (2 at bytes 29-30).",
            "Export the file again with live traces.",
        )
    return live


def without_fillers(layout: Layout, headers: PackedColumns, live: Array) -> Array:
    """Return `live` less the traces whose numbers, position and samples are all zero."""
    is_blank = live.copy()
    for byte in (name for name in headers.packed if name.isdigit() and int(name) >= CDP_BYTE):
        if is_blank.any():
            is_blank &= headers[byte] == 0
    if not is_blank.any() or is_blank.sum() == live.sum():
        return live
    traces, live = np.flatnonzero(is_blank), live.copy()
    for batch, raw in raw_traces(layout, traces, sparse=True):
        live[traces[batch]] = raw[:, TRACE_HEADER_BYTES:].any(axis=1)
    return live


def find_geometry(
    layout: Layout, headers: PackedColumns, live: Array, options: ReadOptions, notes: Notes
) -> Geometry:
    found = _cube_or_line(layout, headers, live, options, notes)
    survey = with_unset_positions_filled(found.survey, headers, found.header_bytes, notes)
    survey = with_projection(survey, layout, headers, live, notes)
    if options.geometry is None and len(survey.shape) == 1 and _jumps_back(survey.per_trace):
        notes.warn(
            f"{layout.path.name} was read as a 2D line, but its map positions jump back and forth "
            "like a cube's. If it is one, give --inline-byte and --crossline-byte."
        )
    return replace(found, survey=survey)


def _cube_or_line(
    layout: Layout, headers: PackedColumns, live: Array, options: ReadOptions, notes: Notes
) -> Geometry:
    refusals: list[InputError] = []
    candidates = line_byte_pairs(options) if options.geometry != "line" else ()
    for line_bytes in candidates:
        # Dead traces keep their place in the grid, unless they were never given one.
        placed = live | (headers[str(line_bytes[0])] != 0) | (headers[str(line_bytes[1])] != 0)
        # The first traces usually reveal a cube, which saves sorting all of them.
        starts = dict.fromkeys([min(_TELLING_TRACES, live.size), live.size])
        runs = [(slice(0, stop),) for stop in starts]
        if any(_covers_an_area(*_numbers(headers, line_bytes, run, placed)) for run in runs):
            if line_bytes[1] == CDP_BYTE and len(candidates) > 1 and options.geometry is None:
                numbers = _numbers(headers, line_bytes, runs[0])
                refuse_shot_gathers(
                    layout.path, headers.packed["offset"][runs[0]], *numbers, live[runs[0]]
                )
            try:
                cube = _cube(layout, headers, line_bytes, placed, live)
            except InputError as error:
                refusals.append(error)
                if line_bytes == _STANDARD_LINE_BYTES:  # other bytes often hold only counters
                    break
                continue
            note_line_bytes(layout, line_bytes, notes)
            return cube
    if refusals:
        raise refusals[0]
    if len(candidates) == 1 and not all(headers[str(byte)].any() for byte in candidates[0]):
        raise InputError(
            f"{layout.path} has no line numbers at bytes {candidates[0][0]} and "
            f"{candidates[0][1]}.",
            "Correct --inline-byte and --crossline-byte, or leave them out.",
        )
    if options.geometry == "cube":
        return _cube(layout, headers, candidates[0], live, live)
    return _line(layout, headers, options, live, notes)


def note_line_bytes(layout: Layout, line_bytes: tuple[int, int], notes: Notes) -> None:
    notes.assume(
        f"{layout.path.name}: inline at byte {line_bytes[0]}, crossline at byte {line_bytes[1]}"
    )


def line_byte_pairs(options: ReadOptions) -> tuple[tuple[int, int], ...]:
    """Return the (inline, crossline) pairs of header bytes, in the order in which to try them."""
    if options.inline_byte is None and options.crossline_byte is None:
        return _USUAL_LINE_BYTES
    inline, crossline = _STANDARD_LINE_BYTES
    return ((options.inline_byte or inline, options.crossline_byte or crossline),)


def _numbers(
    headers: PackedColumns, line_bytes: tuple[int, int], run: Window, chosen: Array | None = None
) -> tuple[Array, Array]:
    inline, crossline = (headers.packed[str(byte)][run] for byte in line_bytes)
    return (inline, crossline) if chosen is None else (inline[chosen[run]], crossline[chosen[run]])


def _covers_an_area(inline: Array, crossline: Array) -> bool:
    """Return whether the line numbers cover an area, as those of a cube do.

    One line of a cube does not, nor does a path through a cube, nor two counters that rise
    together.
    """
    if inline.size < 4 or not (np.ptp(inline) and np.ptp(crossline)):
        return False
    (inlines, row), (crosslines, column) = (_ranks(values) for values in (inline, crossline))
    cells = sorted_once(row * crosslines + column).size
    if cells < inlines + crosslines:
        return False
    wanders = np.abs(np.diff(row)).max() <= 1 and np.abs(np.diff(column)).max() <= 1
    return not (wanders and cells < inlines * crosslines / 2)


def _ranks(values: Array) -> tuple[int, Array]:
    distinct = sorted_once(values)
    return distinct.size, np.searchsorted(distinct, values)


def _line_labels(used: Array) -> Array:
    """Return the line numbers in use, with any gaps in a regular series filled."""
    used = used.astype(np.int64)
    step = max(int(np.gcd.reduce(np.diff(used))), 1)
    if (used[-1] - used[0]) // step >= 2 * used.size:
        return used
    return np.arange(used[0], used[-1] + 1, step)


def _cube(
    layout: Layout,
    headers: PackedColumns,
    line_bytes: tuple[int, int],
    placed: Array,
    live: Array,
) -> Geometry:
    inlines, crosslines = (
        _line_labels(distinct(headers.packed[str(b)], placed)) for b in line_bytes
    )
    if placed.sum() < MIN_FILL * inlines.size * crosslines.size:
        raise InputError(
            f"The numbers at bytes {line_bytes[0]} and {line_bytes[1]} of {layout.path} spread "
            f"{placed.sum()} traces over {inlines.size} x {crosslines.size} cells, which is too "
            "sparse for a cube.",
            "Give the right --inline-byte and --crossline-byte, or --geometry line.",
        )
    require_size(layout.path, inlines.size * crosslines.size, layout.sample_count)
    index = np.full((inlines.size, crosslines.size), NO_TRACE, np.int32)
    for run, _ in headers.packed["kind"].runs():
        inline, crossline = _numbers(headers, line_bytes, run, live)
        traces = run[0].start + np.flatnonzero(live[run])
        cell = np.searchsorted(inlines, inline), np.searchsorted(crosslines, crossline)
        earlier = index[cell]
        index[cell] = traces
        if ((earlier != NO_TRACE) | (index[cell] != traces)).any():
            cells = np.ravel_multi_index(cell, index.shape)
            _, starts, which = np.unique(cells, return_index=True, return_inverse=True)
            first = np.where(earlier == NO_TRACE, traces[starts[which]], earlier)
            n = np.flatnonzero(first != traces)[0]
            place = f"inline {inline[n]}, crossline {crossline[n]}"
            raise same_place(layout.path, headers["offset"], first[n], traces[n], place)
    packed = Packed.of(index.shape, index.__getitem__)
    del index
    positions, map_bytes = map_positions(headers, packed)
    labels = {"inline": inlines, "crossline": crosslines}
    survey = Survey(labels, PackedColumns(positions))
    return Geometry(
        survey, packed.__getitem__, dict(zip(labels, line_bytes, strict=True)) | map_bytes
    )


def _line(
    layout: Layout, headers: PackedColumns, options: ReadOptions, live: Array, notes: Notes
) -> Geometry:
    in_file = np.arange(layout.trace_count)
    per_trace: dict[str, Array] = {"cdp": headers[str(CDP_BYTE)].astype(np.int64)}
    inline, crossline = (headers[str(byte)] for byte in line_byte_pairs(options)[0])
    if inline.any() and crossline.any():
        per_trace |= {"inline": inline.astype(np.int64), "crossline": crossline.astype(np.int64)}
    if options.geometry is None:
        refuse_gathers(layout.path, headers["offset"], per_trace, live)
    numbered = bool(per_trace["cdp"].any())
    if not numbered:
        per_trace["cdp"] = in_file + 1
        notes.assume(f"{layout.path.name}: no CDP numbers at byte 21, so they count from 1")
    index = Packed.of(in_file.shape, np.where(live, in_file, NO_TRACE).astype(np.int32).__getitem__)
    positions, map_bytes = map_positions(headers, Packed.of(in_file.shape, in_file.__getitem__))
    per_trace |= PackedColumns(positions)
    survey = Survey({"trace": in_file}, per_trace | _shotpoints(layout), numbered=numbered)
    return Geometry(survey, index.__getitem__, ({"cdp": CDP_BYTE} if numbered else {}) | map_bytes)


def _shotpoints(layout: Layout) -> dict[str, Array]:
    """Read the shotpoints in a separate pass, so that they do not slow the scan of a cube."""
    found = read_fields(layout, {"new": Field(197), "scalar": Field(201, "i2"), "old": Field(17)})
    numbers = apply_scalar(found["new"], found["scalar"]) if found["new"].any() else found["old"]
    return {"shotpoint": numbers.astype(np.float64)} if numbers.any() else {}


def _jumps_back(per_trace: Mapping[str, Array]) -> bool:
    if "cdp_x" not in per_trace or per_trace["cdp_x"].size < 4:
        return False
    east, north = np.diff(per_trace["cdp_x"]), np.diff(per_trace["cdp_y"])
    steps = np.hypot(east, north)
    reverses = east[1:] * east[:-1] + north[1:] * north[:-1] < 0
    is_shuffled = reverses.size >= 20 and reverses.mean() > 0.5
    return bool(
        is_shuffled or np.count_nonzero(reverses & (steps[1:] > 2.5 * np.median(steps))) >= 2
    )
