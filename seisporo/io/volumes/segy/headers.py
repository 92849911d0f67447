"""Read trace header fields at any byte, for some traces or for all at once."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import NamedTuple

import numpy as np

from seisporo.core.arrays import Array, UInt8
from seisporo.core.errors import InputError
from seisporo.core.packed import RUN, Packed, PackedColumns, pack
from seisporo.core.tasks import Scheduler
from seisporo.io.volumes.access import ON_THREADS
from seisporo.io.volumes.segy.layout import TRACE_HEADER_BYTES, Layout
from seisporo.store.folder import Range


class Field(NamedTuple):
    byte: int
    """The first byte of the field, counted from 1 as in the SEG-Y standard."""
    kind: str = "i4"


def header_type(fields: Mapping[str, Field], order: str, size: int) -> np.dtype[np.void]:
    """Return a structured data type of `size` bytes, with each field at its byte."""
    return np.dtype(
        {
            "names": list(fields),
            "formats": [order + field.kind for field in fields.values()],
            "offsets": [field.byte - 1 for field in fields.values()],
            "itemsize": size,
        }
    )


def read_fields(
    layout: Layout, fields: Mapping[str, Field], scheduler: Scheduler = ON_THREADS
) -> PackedColumns:
    """Read the `fields` of all traces in one pass. Those of a sorted file pack very small."""
    runs: dict[int, dict[str, bytes]] = {}
    numbers = range((layout.trace_count + RUN - 1) // RUN)
    scheduler(partial(_scan, layout, fields), numbers, runs.update)
    return PackedColumns(
        {
            name: Packed(
                (layout.trace_count,),
                np.dtype(field.kind),
                {(number,): runs[number][name] for number in numbers},
                (RUN,),
            )
            for name, field in fields.items()
        }
    )


def read_headers(layout: Layout, fields: Mapping[str, Field], traces: Array) -> Array:
    """Return a record of the header `fields` for each of a few `traces`."""
    raw = np.empty((traces.size, TRACE_HEADER_BYTES), np.uint8)
    starts = layout.first_trace_offset + traces * layout.trace_bytes
    _fill(layout, [Range(start, TRACE_HEADER_BYTES) for start in starts.tolist()], raw, True)
    return fields_in(layout, fields, raw)


def raw_traces(
    layout: Layout, traces: Array, sparse: bool = False
) -> Iterator[tuple[slice, UInt8]]:
    """Read `traces`, which must be in rising order, in batches.

    Yield the slice of `traces` in each batch and their bytes, which the next batch overwrites.
    """
    most = max(layout.file.folder.batch_bytes // layout.trace_bytes, 1)
    buffer = np.empty((min(most, traces.size), layout.trace_bytes), np.uint8)
    for start in range(0, traces.size, most):
        batch = traces[start : start + most].astype(np.int64)
        firsts = np.flatnonzero(np.diff(batch, prepend=-2) != 1)
        starts = layout.first_trace_offset + batch[firsts] * layout.trace_bytes
        lengths = np.diff(firsts, append=batch.size) * layout.trace_bytes
        ranges = list(map(Range, starts.tolist(), lengths.tolist()))
        _fill(layout, ranges, buffer[: batch.size], sparse)
        yield slice(start, start + batch.size), buffer[: batch.size]


def fields_in(layout: Layout, fields: Mapping[str, Field], raw: UInt8) -> Array:
    """Return a record of the `fields` for each row of `raw`, which starts with a trace header."""
    kind = header_type(fields, ">" if layout.endian == "big" else "<", TRACE_HEADER_BYTES)
    return np.array(raw[:, :TRACE_HEADER_BYTES]).view(kind)[:, 0]


def distinct(column: Packed, live: Array | None = None) -> Array:
    """Return the sorted distinct values of a field, among all traces or only the `live` ones."""
    found = (sorted_once(v if live is None else v[live[run]]) for run, v in column.runs())
    return sorted_once(np.concatenate(list(found)))


def sorted_once(values: Array) -> Array:
    """Return the sorted distinct values, many times faster than np.unique on repetitive data."""
    values = np.sort(values)
    return np.concatenate([values[:1], values[1:][values[1:] != values[:-1]]])


def changed_while_read(layout: Layout) -> InputError:
    return InputError(
        f"{layout.path} changed while it was being read, or its headers give two trace lengths.",
        "Run again once it is complete, or export it as revision 1.",
    )


def _scan(layout: Layout, fields: Mapping[str, Field], run: int) -> dict[int, dict[str, bytes]]:
    traces = np.arange(run * RUN, min((run + 1) * RUN, layout.trace_count))
    columns = {name: np.empty(traces.size, field.kind) for name, field in fields.items()}
    for batch, raw in raw_traces(layout, traces):
        headers = fields_in(layout, fields, raw)
        for name, column in columns.items():
            column[batch] = headers[name]
    return {run: {name: pack(column) for name, column in columns.items()}}


def _fill(layout: Layout, ranges: list[Range], out: UInt8, sparse: bool) -> None:
    try:
        layout.file.folder.read_into(layout.file.key, ranges, out.reshape(-1), sparse)
    except EOFError:
        raise changed_while_read(layout) from None
