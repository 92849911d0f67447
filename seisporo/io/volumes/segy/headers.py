"""Read trace header fields at any byte, for all traces at once."""

from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np

from seisporo.core.arrays import Array
from seisporo.core.packed import RUN, Packed, PackedColumns, pack
from seisporo.io.volumes.segy.layout import TRACE_HEADER_BYTES, Layout

# Mapped pages count as the process's memory until they are unmapped.
_MAPPED_BYTES = 2**23
# A network file system answers several requests at once.
_THREADS = 4


class Field(NamedTuple):
    byte: int
    """Counted from 1, as the standard does."""
    kind: str = "i4"


def header_type(fields: Mapping[str, Field], order: str, size: int) -> np.dtype[np.void]:
    """The fields at their places in `size` bytes."""
    return np.dtype(
        {
            "names": list(fields),
            "formats": [order + field.kind for field in fields.values()],
            "offsets": [field.byte - 1 for field in fields.values()],
            "itemsize": size,
        }
    )


def read_fields(layout: Layout, fields: Mapping[str, Field]) -> PackedColumns:
    """One pass over the file. The fields of a sorted file take next to no memory."""
    with ThreadPoolExecutor(_THREADS) as pool:
        runs = list(pool.map(partial(_scan, layout, fields), range(0, layout.trace_count, RUN)))
    return PackedColumns(
        {
            name: Packed(
                (layout.trace_count,),
                np.dtype(field.kind),
                {(number,): run[name] for number, run in enumerate(runs)},
            )
            for name, field in fields.items()
        }
    )


def distinct(column: Packed, live: Array | None = None) -> Array:
    """The sorted values that occur, among all traces or those that are `live`."""
    found = (_sorted_once(v if live is None else v[live[run]]) for run, v in column.runs())
    return _sorted_once(np.concatenate(list(found)))


def _sorted_once(values: Array) -> Array:
    """Many times faster than np.unique on a run that repeats itself."""
    values = np.sort(values)
    return np.concatenate([values[:1], values[1:][values[1:] != values[:-1]]])


def _scan(layout: Layout, fields: Mapping[str, Field], first: int) -> dict[str, bytes]:
    count = min(RUN, layout.trace_count - first)
    header = header_type(fields, ">" if layout.endian == "big" else "<", TRACE_HEADER_BYTES)
    columns = {name: np.empty(count, field.kind) for name, field in fields.items()}
    step = max(_MAPPED_BYTES // layout.trace_bytes, 1)
    for start in range(0, count, step):
        offset = layout.first_trace_offset + (first + start) * layout.trace_bytes
        shape = min(step, count - start), layout.trace_bytes
        traces = np.memmap(layout.path, np.uint8, "r", offset, shape)
        headers = np.array(traces[:, :TRACE_HEADER_BYTES]).view(header)[:, 0]
        for name, column in columns.items():
            column[start : start + step] = headers[name]
    return {name: pack(column) for name, column in columns.items()}
