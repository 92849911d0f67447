"""The byte layout of a SEG-Y file, from its binary header and its size."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from seisporo.errors import InputError

Endian = Literal["big", "little"]

TEXT_HEADER_BYTES, FILE_HEADER_BYTES, TRACE_HEADER_BYTES = 3200, 3600, 240

# Format code: (name, bytes a sample), for the formats that segyio decodes.
_FORMATS = {
    1: ("IBM float", 4),
    2: ("32-bit integer", 4),
    3: ("16-bit integer", 2),
    5: ("IEEE float", 4),
    6: ("IEEE double", 8),
    8: ("8-bit integer", 1),
    9: ("64-bit integer", 8),
    10: ("unsigned 32-bit integer", 4),
    11: ("unsigned 16-bit integer", 2),
    12: ("unsigned 64-bit integer", 8),
    16: ("unsigned 8-bit integer", 1),
}
_UNSUPPORTED_FORMATS = {4: "fixed point with gain", 7: "24-bit integer", 15: "24-bit integer"}
_EXPORT_AGAIN = "Export it again as SEG-Y revision 1 with IEEE or IBM floats."


@dataclass(frozen=True)
class Layout:
    path: Path
    endian: Endian
    sample_format: str
    sample_count: int
    raw_interval: int
    in_feet: bool
    first_trace_offset: int
    trace_bytes: int
    trace_count: int


def read_layout(path: Path) -> Layout:
    """Check that `path` is a whole SEG-Y file with traces of one length."""
    size = path.stat().st_size
    with path.open("rb") as file:
        header = file.read(FILE_HEADER_BYTES)
    if size < FILE_HEADER_BYTES:
        raise _not_segy(path, f"its {size} bytes are fewer than the 3600 of a SEG-Y header")

    def word(byte: int, endian: Endian) -> int:
        return int.from_bytes(header[byte - 1 : byte + 1], endian)

    endian: Endian = "big" if word(3225, "big") < 256 else "little"
    code, sample_count = word(3225, endian), word(3221, endian)
    if code in _UNSUPPORTED_FORMATS:
        raise InputError(
            f"{path} holds samples of format {code} ({_UNSUPPORTED_FORMATS[code]}), which cannot "
            "be read.",
            _EXPORT_AGAIN,
        )
    if code not in _FORMATS:
        raise _not_segy(path, "bytes 3225-3226 hold no known sample format")
    if sample_count == 0:
        raise InputError(f"{path} gives no trace length at bytes 3221-3222.", _EXPORT_AGAIN)

    format_name, sample_bytes = _FORMATS[code]
    trace_bytes = TRACE_HEADER_BYTES + sample_count * sample_bytes
    offset = FILE_HEADER_BYTES + TEXT_HEADER_BYTES * word(3505, endian)
    if size == offset:
        raise InputError(f"{path} has headers but no traces.", "Copy or export the file again.")
    if size < offset:
        raise InputError(
            f"{path} is truncated, or its count of extended text headers (bytes 3505-3506) is "
            "wrong or variable.",
            _EXPORT_AGAIN,
        )
    trace_count, left_over = divmod(size - offset, trace_bytes)
    if left_over:
        raise InputError(
            f"{path} is truncated, or its traces differ in length: {left_over} bytes are left "
            f"after {trace_count} whole traces of {sample_count} samples.",
            "Copy the file again, or export it with a fixed trace length and 240-byte headers.",
        )
    return Layout(
        path=path,
        endian=endian,
        sample_format=format_name,
        sample_count=sample_count,
        raw_interval=word(3217, endian),
        in_feet=word(3255, endian) == 2,
        first_trace_offset=offset,
        trace_bytes=trace_bytes,
        trace_count=trace_count,
    )


def _not_segy(path: Path, reason: str) -> InputError:
    return InputError(
        f"{path} is not SEG-Y: {reason}.",
        "Give a SEG-Y file, or for raw binary add --shape and --spacing.",
    )
