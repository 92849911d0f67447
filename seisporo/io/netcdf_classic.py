"""Find the length of a classic netCDF file from its header (Unidata's format specification)."""

import math
from typing import BinaryIO

_TYPE_BYTES = dict(enumerate((1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8), 1))


def classic_length(file: BinaryIO, version: int) -> int:
    """Return the length in bytes that the header requires the file to have.

    `file` must be positioned after its four magic bytes. `version` is the last of them: 1, 2 or 5.
    """
    count_bytes, offset_bytes = 8 if version == 5 else 4, 4 if version == 1 else 8

    def number(size: int = count_bytes) -> int:
        if len(content := file.read(size)) < size:
            raise EOFError
        return int.from_bytes(content, "big")

    def skip_values(item_bytes: int = 1) -> None:
        file.seek(_padded(number() * item_bytes), 1)

    def items() -> range:
        number(4)  # the tag of the list
        return range(number())

    def skip_attributes() -> None:
        for _ in items():
            skip_values()
            skip_values(_TYPE_BYTES[number(4)])

    records, lengths = number(), []
    for _ in items():
        skip_values()
        lengths.append(number())
    skip_attributes()
    ends, in_records = [0], []
    for _ in items():
        skip_values()
        shape = [lengths[number()] for _ in range(number())]
        skip_attributes()
        size = _TYPE_BYTES[number(4)] * math.prod(filter(None, shape))
        number()  # the stated size is skipped, as it overflows for a large variable
        end = number(offset_bytes) + size
        if 0 in shape:
            in_records.append((end, size))
        else:
            ends.append(end)
    if 0 < records < 256**count_bytes - 1:  # the highest count means "not stated"
        step = sum(_padded(size) if len(in_records) > 1 else size for _, size in in_records)
        ends += [end + (records - 1) * step for end, _ in in_records]
    return max(ends)


def _padded(size: int) -> int:
    return size + -size % 4
