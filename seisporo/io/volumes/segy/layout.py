"""Find the byte layout of a SEG-Y file from its binary header and its size."""

import struct
from dataclasses import dataclass
from typing import Literal

from seisporo.core.errors import InputError
from seisporo.core.grid import require_size
from seisporo.core.location import Location
from seisporo.store.ranges import RangedFile, open_file

Endian = Literal["big", "little"]

TEXT_HEADER_BYTES, FILE_HEADER_BYTES, TRACE_HEADER_BYTES = 3200, 3600, 240

IBM, IEEE = 1, 5
_MOST_TEXT_HEADERS = 1000

# Format code: (name, bytes per sample).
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
    file: RangedFile
    endian: Endian
    format_code: int
    sample_count: int
    raw_interval: int
    in_feet: bool
    first_trace_offset: int
    trace_bytes: int
    trace_count: int
    exact_interval: float = 0.0
    """The extended sample interval of revision 2, which overrides `raw_interval` unless zero."""
    text: str = ""
    is_plain: bool = False
    """True if the header states the sample format in use, and each trace has a single header."""

    @property
    def path(self) -> Location:
        return self.file.location

    @property
    def sample_format(self) -> str:
        return _FORMATS[self.format_code][0]

    @property
    def sample_type(self) -> str:
        """The numpy data type of a sample. It does not apply to IBM floats."""
        name, size = _FORMATS[self.format_code]
        kind = "u" if "unsigned" in name else "i" if "integer" in name else "f"
        return f"{'>' if self.endian == 'big' else '<'}{kind}{size}"


def read_layout(path: Location, stated_format: str | None = None) -> Layout:
    """Return the layout, and refuse a file that is not whole SEG-Y with traces of one length.

    `stated_format`, "ibm" or "ieee", replaces what the header says of four-byte samples.
    """
    file = open_file(path)
    size, header = file.entry.size, file.read(0, FILE_HEADER_BYTES)
    if size < FILE_HEADER_BYTES:
        raise _not_segy(path, f"its {size} bytes are fewer than the 3600 of a SEG-Y header")

    def word(byte: int, endian: Endian) -> int:
        return int.from_bytes(header[byte - 1 : byte + 1], endian)

    endian: Endian = "big" if word(3225, "big") < 256 else "little"
    code, sample_count = word(3225, endian), word(3221, endian)
    if stated_format and code in _FORMATS and _FORMATS[code][1] != 4:
        raise InputError(f"{path} holds {_FORMATS[code][0]}s.", "Leave out --sample-format.")
    if stated_format:
        code = IBM if stated_format == "ibm" else IEEE
    if code in _UNSUPPORTED_FORMATS:
        raise InputError(
            f"{path} holds samples of format {code} ({_UNSUPPORTED_FORMATS[code]}), which cannot "
            "be read.",
            _EXPORT_AGAIN,
        )
    if code not in _FORMATS:
        raise _not_segy(path, "bytes 3225-3226 hold no known sample format")
    is_new = _revision(header, endian) >= 2

    def long_word(byte: int, length: int = 4) -> int:
        """Read a field of revision 2, or return 0 for an older file."""
        return int.from_bytes(header[byte - 1 : byte - 1 + length], endian) if is_new else 0

    # Revision 2.0 has four bytes for the number of extra trace headers, and 2.1 the first two.
    extra_headers = long_word(3507, 2) or long_word(3509, 2) * (
        endian == "big" and header[3501] == 0
    )
    offset = long_word(3521, 8) or FILE_HEADER_BYTES + _extended_text(file, word(3505, endian))
    size -= TEXT_HEADER_BYTES * (trailers if (trailers := long_word(3529)) < 2**31 else 0)

    def length_of(count: int) -> int:
        return TRACE_HEADER_BYTES * (1 + extra_headers) + count * _FORMATS[code][1]

    if (longer := long_word(3269)) and (size - offset) % length_of(longer) == 0:
        sample_count = longer
    if sample_count == 0:
        raise InputError(f"{path} gives no trace length at bytes 3221-3222.", _EXPORT_AGAIN)
    trace_bytes = length_of(sample_count)
    if stated_traces := long_word(3513, 8) * (trailers >= 2**31):  # then the rest is trailers
        size = min(size, offset + stated_traces * trace_bytes)
    if size == offset:
        raise InputError(f"{path} has headers but no traces.", "Copy or export the file again.")
    if size < offset:
        raise InputError(
            f"{path} is truncated, or its count of extended text headers (bytes 3505-3506) is "
            "wrong.",
            _EXPORT_AGAIN,
        )
    trace_count, left_over = divmod(size - offset, trace_bytes)
    if (left_over or not trace_count) and longer not in (0, sample_count):
        raise InputError(
            f"{path} gives two trace lengths: {sample_count} at byte 3221, and {longer} in "
            "the field of revision 2.",
            _EXPORT_AGAIN,
        )
    if left_over:
        raise InputError(
            f"{path} is truncated, or its traces differ in length: {left_over} bytes are left "
            f"after {trace_count} whole traces of {sample_count} samples.",
            "Copy the file again, or export it with a fixed trace length and 240-byte headers.",
        )
    require_size(path, trace_count, sample_count)
    return Layout(
        file=file,
        endian=endian,
        format_code=code,
        sample_count=sample_count,
        raw_interval=word(3217, endian),
        in_feet=word(3255, endian) == 2,
        first_trace_offset=offset,
        trace_bytes=trace_bytes,
        trace_count=trace_count,
        exact_interval=_exact_interval(header, endian),
        text=header[:TEXT_HEADER_BYTES].decode("cp037" if header[0] > 127 else "latin-1"),
        is_plain=code == word(3225, endian) and not extra_headers,
    )


def _extended_text(file: RangedFile, count: int) -> int:
    """Return the length of the extended text headers, in bytes.

    A `count` of -1, which is read as 65535, means that they continue to a closing stanza.
    """
    if count != 2**16 - 1:
        return count * TEXT_HEADER_BYTES
    for number in range(_MOST_TEXT_HEADERS - 1):
        text = file.read(FILE_HEADER_BYTES + number * TEXT_HEADER_BYTES, TEXT_HEADER_BYTES)
        if any("seg: endtext" in text.decode(code).lower() for code in ("latin-1", "cp037")):
            return (number + 1) * TEXT_HEADER_BYTES
    raise InputError(
        f"{file.location} does not say how many extended text headers it has.", _EXPORT_AGAIN
    )


def _exact_interval(header: bytes, endian: Endian) -> float:
    """Return the extended sample interval, or 0. Before revision 2 its bytes may hold anything."""
    (value,) = struct.unpack(">d" if endian == "big" else "<d", header[3272:3280])
    return float(value) if _revision(header, endian) >= 2 and 1e-3 < value < 1e8 else 0.0


def _revision(header: bytes, endian: Endian) -> int:
    """Return the major revision. Some little-endian writers swap it with the minor one."""
    return header[3501] if endian == "little" and not header[3500] else header[3500]


def _not_segy(path: Location, reason: str) -> InputError:
    return InputError(
        f"{path} is not SEG-Y: {reason}.",
        "Give a SEG-Y file, or for raw binary add --shape and --spacing.",
    )
