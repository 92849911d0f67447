"""Decode a text file in any common encoding, and split its lines into cells."""

import codecs
import csv
import re
from pathlib import Path

from seisporo.core.errors import InputError, Notes
from seisporo.core.files import require_readable
from seisporo.core.location import Location
from seisporo.io.foreign import is_workbook, refuse_foreign
from seisporo.io.text.workbook import workbook_lines

MAX_BYTES = 2**29

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL_BYTES = re.compile(rb"[\x00-\x08\x0e-\x19]")
_HANGUL, _HAN, _KANA = "\\uac00-\\ud7a3", "\\u4e00-\\u9fff", "\\u3040-\\u30ff"
_EAST_ASIAN = {
    "euc-kr": _HANGUL,
    "gb2312": _HAN,
    "cp932": _KANA + _HAN,
    "cp949": _HANGUL,
    "gbk": _HAN,
}
"""The characters of each code page. The narrowest pages come first, since they rule out most."""
_DOS_END_OF_FILE = "\x1a"
# A row that starts with a spreadsheet's error, such as #DIV/0!, is faulty data, not a comment.
_COMMENT = re.compile(r"\s*(?:#(?!N/A|[A-Z/0]+[!?])|!|//|\*|```|%)[#!*]*")
NUMBERED_NAME = re.compile(r"\s*#\d")
"""The start of a well name such as "#1 Hill", which is common in America and is not a comment."""


def text_encoding(head: bytes) -> str | None:
    """Return the encoding of a file that starts with `head`, or None if the file is not text."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if not _CONTROL_BYTES.search(head):  # binary headers and floats soon contain a control byte
        # A constant binary array may have no control byte, but it has no line ends either.
        return "utf-8" if head.isascii() or b"\n" in head or b"\r" in head else None
    for encoding, high, low in (("utf-16-le", 1, 0), ("utf-16-be", 0, 1)):
        ascii_only = bytes(b for b, h in zip(head[low::2], head[high::2], strict=False) if not h)
        if len(ascii_only) >= 0.9 * (len(head) // 2) and not _CONTROL_BYTES.search(ascii_only):
            return encoding
    return None


def is_text(path: Location) -> bool:
    """Return whether `read_lines` can read the file, which is so for text and Excel workbooks."""
    if not isinstance(path, Path) or path.is_dir():
        return False
    with path.open("rb") as file:
        return text_encoding(file.read(4096)) is not None or is_workbook(path)


def read_lines(path: Path, notes: Notes | None = None) -> list[str]:
    """Return the lines of a file. A code page that had to be guessed is recorded in `notes`."""
    require_readable(path)
    if path.is_file():
        refuse_foreign(path)
    if not is_text(path):
        raise InputError(f"{path} is not a text file.", "Save the table as CSV or plain text.")
    if path.stat().st_size > MAX_BYTES:
        raise InputError(
            f"{path} is larger than the {MAX_BYTES >> 20} MiB that a table may have.",
            "Export it on a coarser grid; it will be interpolated.",
        )
    if is_workbook(path):
        return workbook_lines(path, MAX_BYTES)
    content = path.read_bytes()
    try:
        text = content.decode(text_encoding(content[:4096]) or "utf-8")
    except UnicodeDecodeError:
        text = _in_code_page(path, content, notes or Notes())
    return text.replace(_DOS_END_OF_FILE, "").replace("\N{MINUS SIGN}", "-").splitlines()


def _in_code_page(path: Path, content: bytes, notes: Notes) -> str:
    """Decode text by guessing its legacy code page. All pages agree on digits and ASCII names."""
    # Western letters beyond ASCII stand alone or in pairs, and Cyrillic ones make whole words.
    page = "Windows-1251" if re.search(rb"[\xc0-\xff]{4}", content) else "Windows-1252"
    text = content.decode(page, errors="replace")
    words = re.findall(r"[^\x00-\x7f]{2,}|[\u0192\u201a]", text)
    if not all(len(w) > 1 and w.isalpha() and (w.isupper() or w[1:].islower()) for w in words):
        for other, script in _EAST_ASIAN.items():
            found = content.decode(other, errors="replace")
            if re.fullmatch(rf"[\x00-\x7f\u3000-\u303f\uff01-\uff5e{script}]*", found):
                notes.warn(
                    f"{path.name} is not UTF-8, and is read as {other}. If its names come out "
                    "wrong, save it as UTF-8."
                )
                return found
    notes.assume(f"{path.name} is not UTF-8, and is read as {page}")
    return text


def is_comment(line: str) -> bool:
    return _COMMENT.match(line) is not None


def without_comment_mark(line: str) -> str:
    mark = _COMMENT.match(line)
    return line[mark.end() :] if mark else line


def split_cells(line: str, separator: str) -> list[str]:
    if separator == " " and line.isascii() and '"' not in line:
        return line.split() or [""]
    if separator == " ":
        line = re.sub(r"[ \t]+", " ", line).strip()
    if '"' in line and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(separator)
    return [cell.strip() for cell in cells]
