"""Read trace header fields at any byte, for all traces at once."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from seisporo.arrays import Array
from seisporo.io.segy.layout import Layout

# Mapped pages count as the process's memory until they are unmapped.
_MAPPED_BYTES = 2**24


class Field(NamedTuple):
    byte: int
    """Counted from 1, as the standard does."""
    kind: str = "i4"


def read_fields(layout: Layout, fields: Mapping[str, Field]) -> dict[str, Array]:
    """One pass over the file. A field that never changes takes no memory."""
    columns: dict[str, Array] = {}
    for start, block in _blocks(layout, fields):
        for name in fields:
            values = block[name].astype(fields[name].kind)
            column = columns.setdefault(name, np.broadcast_to(values[0], layout.trace_count))
            if not column.flags.writeable and (values != column[0]).any():
                column = columns[name] = column.copy()
            if column.flags.writeable:
                column[start : start + values.size] = values
    return columns


def _blocks(layout: Layout, fields: Mapping[str, Field]) -> Iterator[tuple[int, Array]]:
    order = ">" if layout.endian == "big" else "<"
    trace = np.dtype(
        {
            "names": list(fields),
            "formats": [order + field.kind for field in fields.values()],
            "offsets": [field.byte - 1 for field in fields.values()],
            "itemsize": layout.trace_bytes,
        }
    )
    step = max(_MAPPED_BYTES // layout.trace_bytes, 1)
    for start in range(0, layout.trace_count, step):
        offset = layout.first_trace_offset + start * layout.trace_bytes
        count = min(step, layout.trace_count - start)
        yield start, np.memmap(layout.path, trace, "r", offset, (count,))
