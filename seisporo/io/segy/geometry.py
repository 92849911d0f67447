"""Work out from trace headers whether a file is a cube or a line, and where each trace goes."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from seisporo.arrays import Array, Float64
from seisporo.errors import InputError, Notes
from seisporo.io.grid import Survey
from seisporo.io.segy.headers import Field
from seisporo.io.segy.layout import Layout
from seisporo.io.source import ReadOptions

NO_TRACE = -1
MIN_FILL = 0.02
"""The least share of a cube's cells that must hold a trace."""

_STANDARD_LINE_BYTES = (189, 193)
_USUAL_LINE_BYTES = (_STANDARD_LINE_BYTES, (5, 21), (9, 21), (221, 225))
_MAP_BYTES = ((181, 185), (73, 77))
_CDP_BYTE = 21
_DEAD = 2


@dataclass(frozen=True, eq=False)
class Geometry:
    survey: Survey
    trace_index: Array
    """For each cell of the survey, the position of its trace in the file, or NO_TRACE."""


def geometry_fields(options: ReadOptions) -> dict[str, Field]:
    pairs = (*_line_bytes(options), *_MAP_BYTES, (_CDP_BYTE,))
    return {str(byte): Field(byte) for pair in pairs for byte in pair} | {
        "kind": Field(29, "i2"),
        "offset": Field(37),
        "map_scalar": Field(71, "i2"),
    }


def live_traces(layout: Layout, headers: dict[str, Array]) -> Array:
    live: Array = headers["kind"] != _DEAD
    if not live.any():
        raise InputError(
            f"Every trace of {layout.path} is marked dead (2 at bytes 29-30).",
            "Export the file again with live traces.",
        )
    return live


def find_geometry(
    layout: Layout, headers: dict[str, Array], live: Array, options: ReadOptions, notes: Notes
) -> Geometry:
    candidates = _line_bytes(options) if options.geometry != "line" else ()
    for line_bytes in candidates:
        inline, crossline = (headers[str(byte)] for byte in line_bytes)
        # Dead traces keep their place in the grid, unless they were never given one.
        placed = live | (inline != 0) | (crossline != 0)
        if _covers_an_area(inline[placed], crossline[placed]):
            if line_bytes[1] == _CDP_BYTE and len(candidates) > 1 and options.geometry is None:
                _refuse_shot_gathers(layout.path, headers["offset"], inline, crossline, live)
            notes.assume(
                f"{layout.path.name}: inline at byte {line_bytes[0]}, crossline at byte "
                f"{line_bytes[1]}"
            )
            return _cube(layout, headers, line_bytes, placed, live)
    if len(candidates) == 1 and not all(headers[str(byte)].any() for byte in candidates[0]):
        raise InputError(
            f"{layout.path} has no line numbers at bytes {candidates[0][0]} and "
            f"{candidates[0][1]}.",
            "Correct --inline-byte and --crossline-byte, or leave them out.",
        )
    if options.geometry == "cube":
        return _cube(layout, headers, candidates[0], live, live)
    return _line(layout, headers, options, live, notes)


def _line_bytes(options: ReadOptions) -> tuple[tuple[int, int], ...]:
    if options.inline_byte is None and options.crossline_byte is None:
        return _USUAL_LINE_BYTES
    inline, crossline = _STANDARD_LINE_BYTES
    return ((options.inline_byte or inline, options.crossline_byte or crossline),)


def _covers_an_area(inline: Array, crossline: Array) -> bool:
    """False for one line of a cube, a path through one, and two counters that run together."""
    (inlines, row), (crosslines, column) = (_ranks(values) for values in (inline, crossline))
    cells = np.unique(row * crosslines + column).size
    if cells < inlines + crosslines:
        return False
    wanders = np.abs(np.diff(row)).max() <= 1 and np.abs(np.diff(column)).max() <= 1
    return not (wanders and cells < inlines * crosslines / 2)


def _ranks(values: Array) -> tuple[int, Array]:
    distinct = np.unique(values)
    return distinct.size, np.searchsorted(distinct, values)


def _line_labels(numbers: Array) -> Array:
    """The numbers in use, with the lines that are missing from a regular series put back."""
    used = np.unique(numbers).astype(np.int64)
    step = max(int(np.gcd.reduce(np.diff(used))), 1)
    if (used[-1] - used[0]) // step >= 2 * used.size:
        return used
    return np.arange(used[0], used[-1] + 1, step)


def _cube(
    layout: Layout,
    headers: dict[str, Array],
    line_bytes: tuple[int, int],
    placed: Array,
    live: Array,
) -> Geometry:
    inline, crossline = (headers[str(byte)] for byte in line_bytes)
    inlines, crosslines = _line_labels(inline[placed]), _line_labels(crossline[placed])
    if placed.sum() < MIN_FILL * inlines.size * crosslines.size:
        raise InputError(
            f"The numbers at bytes {line_bytes[0]} and {line_bytes[1]} of {layout.path} spread "
            f"{placed.sum()} traces over {inlines.size} x {crosslines.size} cells, which is too "
            "sparse for a cube.",
            "Give the right --inline-byte and --crossline-byte, or --geometry line.",
        )
    traces = np.flatnonzero(live)
    cell = np.searchsorted(inlines, inline[traces]), np.searchsorted(crosslines, crossline[traces])
    index = np.full((inlines.size, crosslines.size), NO_TRACE)
    index[cell] = traces
    if np.count_nonzero(index != NO_TRACE) < traces.size:
        first, second = traces[_first_repeat(cell[0] * crosslines.size + cell[1])]
        place = f"inline {inline[first]}, crossline {crossline[first]}"
        raise _same_place(layout.path, headers["offset"], first, second, place)
    labels = {"inline": inlines, "crossline": crosslines}
    return Geometry(Survey(labels, _map_positions(headers, index), _map_unit(layout)), index)


def _line(
    layout: Layout, headers: dict[str, Array], options: ReadOptions, live: Array, notes: Notes
) -> Geometry:
    in_file = np.arange(layout.trace_count)
    per_trace: dict[str, Array] = {"cdp": headers[str(_CDP_BYTE)].astype(np.int64)}
    inline, crossline = (headers[str(byte)] for byte in _line_bytes(options)[0])
    if inline.any() and crossline.any():
        per_trace |= {"inline": inline.astype(np.int64), "crossline": crossline.astype(np.int64)}
    if options.geometry is None:
        _refuse_gathers(layout.path, headers["offset"], per_trace, live)
    numbered = bool(per_trace["cdp"].any())
    if not numbered:
        per_trace["cdp"] = in_file + 1
        notes.assume(f"{layout.path.name}: no CDP numbers at byte 21, so they count from 1")
    per_trace |= _map_positions(headers, in_file)
    if options.geometry is None and _jumps_back(per_trace):
        notes.doubt(
            f"{layout.path.name} was read as a 2D line, but its map positions jump back and forth "
            "like a cube's. If it is one, give --inline-byte and --crossline-byte."
        )
    survey = Survey({"trace": in_file}, per_trace, _map_unit(layout), numbered)
    return Geometry(survey, np.where(live, in_file, NO_TRACE))


def _refuse_gathers(path: Path, offset: Array, numbers: dict[str, Array], live: Array) -> None:
    """A line may repeat a CDP, but not at several offsets."""
    if pair := _pair_at_two_offsets(offset, list(numbers.values()), live):
        place = ", ".join(f"{name} {values[pair[0]]}" for name, values in numbers.items())
        raise _same_place(path, offset, *pair, place)


def _refuse_shot_gathers(path: Path, offset: Array, record: Array, cdp: Array, live: Array) -> None:
    """Records and CDPs span an area as lines do, but offset then changes along both."""
    pair = _pair_at_two_offsets(offset, [cdp], live)
    counts_traces = (np.diff(offset) == 1).all()
    if pair and not counts_traces and _pair_at_two_offsets(offset, [record], live):
        raise _same_place(path, offset, *pair, f"cdp {cdp[pair[0]]}")


def _pair_at_two_offsets(offset: Array, keys: list[Array], live: Array) -> tuple[int, int] | None:
    """Two live traces that share all `keys` and differ in offset."""
    if not np.ptp(offset):
        return None
    traces = np.flatnonzero(live)
    traces = traces[np.lexsort([key[traces] for key in keys])]
    found = np.diff(offset[traces]) != 0
    for key in keys:
        found &= np.diff(key[traces]) == 0
    return (traces[found.argmax()], traces[found.argmax() + 1]) if found.any() else None


def _first_repeat(cells: Array) -> Array:
    """The positions of the first value that comes a second time."""
    order = np.argsort(cells, kind="stable")
    second = order[1:][np.diff(cells[order]) == 0].min()
    return np.flatnonzero(cells == cells[second])[:2]


def _same_place(path: Path, offset: Array, first: int, second: int, place: str) -> InputError:
    cause = f"Traces {first + 1} and {second + 1} of {path} are both at {place}"
    if offset[first] != offset[second]:
        return InputError(
            f"{cause}, with offsets {offset[first]} and {offset[second]}: prestack gathers.",
            "Give a velocity model with one trace a position, or --geometry if this is one.",
        )
    return InputError(
        f"{cause}.",
        "Remove one, or give the right --inline-byte and --crossline-byte, or --geometry line.",
    )


def _map_positions(headers: dict[str, Array], index: Array) -> dict[str, Float64]:
    for x_byte, y_byte in _MAP_BYTES:
        x, y = headers[str(x_byte)], headers[str(y_byte)]
        if x.any() or y.any():
            scalar = headers["map_scalar"][index]
            return {
                name: np.where(index == NO_TRACE, np.nan, apply_scalar(values[index], scalar))
                for name, values in (("cdp_x", x), ("cdp_y", y))
            }
    return {}


def apply_scalar(values: Array, scalar: Array) -> Float64:
    """SEG-Y scalars divide when negative, multiply when positive, and are ignored when zero."""
    size = np.maximum(np.abs(scalar.astype(np.float64)), 1)
    return np.where(scalar < 0, values / size, values * size)


def _map_unit(layout: Layout) -> str:
    return "ft" if layout.in_feet else "m"


def _jumps_back(per_trace: dict[str, Array]) -> bool:
    if "cdp_x" not in per_trace or per_trace["cdp_x"].size < 4:
        return False
    east, north = np.diff(per_trace["cdp_x"]), np.diff(per_trace["cdp_y"])
    steps = np.hypot(east, north)
    reverses = east[1:] * east[:-1] + north[1:] * north[:-1] < 0
    return bool(np.count_nonzero(reverses & (steps[1:] > 2.5 * np.median(steps))) >= 2)
