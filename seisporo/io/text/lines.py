"""Decode a text file, however it was saved."""

import codecs
import re
from pathlib import Path

from seisporo.core.errors import InputError
from seisporo.core.files import require_readable
from seisporo.core.location import Location

MAX_BYTES = 2**29

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL_BYTES = re.compile(rb"[\x00-\x08\x0e-\x19]")
_DOS_END_OF_FILE = "\x1a"


def text_encoding(head: bytes) -> str | None:
    """The encoding of a file that starts with `head`, or None if it is not text."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if not _CONTROL_BYTES.search(head):  # headers and floats soon hold one
        # A constant array may not, but it has no line ends either.
        return "utf-8" if head.isascii() or b"\n" in head or b"\r" in head else None
    for encoding, high, low in (("utf-16-le", 1, 0), ("utf-16-be", 0, 1)):
        ascii_only = bytes(b for b, h in zip(head[low::2], head[high::2], strict=False) if not h)
        if len(ascii_only) >= 0.9 * (len(head) // 2) and not _CONTROL_BYTES.search(ascii_only):
            return encoding
    return None


def is_text(path: Location) -> bool:
    if not isinstance(path, Path) or path.is_dir():
        return False
    with path.open("rb") as file:
        return text_encoding(file.read(4096)) is not None


def read_lines(path: Path) -> list[str]:
    require_readable(path)
    if not is_text(path):
        raise InputError(f"{path} is not a text file.", "Save the table as CSV or plain text.")
    if path.stat().st_size > MAX_BYTES:
        raise InputError(
            f"{path} is larger than the {MAX_BYTES >> 20} MiB that a table may have.",
            "Export it on a coarser grid; it will be interpolated.",
        )
    content = path.read_bytes()
    try:
        text = content.decode(text_encoding(content[:4096]) or "utf-8")
    except UnicodeDecodeError:
        # Every legacy code page agrees on digits and on the names that we look for.
        text = content.decode("cp1252", errors="replace")
    return text.replace(_DOS_END_OF_FILE, "").replace("\N{MINUS SIGN}", "-").splitlines()
