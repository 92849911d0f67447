"""Read and write LAS files through lasio, and check for faults that lasio would accept."""

import io
import logging
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TextIO

import lasio
import numpy as np

from seisporo.core.arrays import Array
from seisporo.core.errors import InputError, Notes
from seisporo.io.logs.curves import HeaderItem, LogCurve, LogFile, parse_cells, plain_name
from seisporo.io.logs.las_rows import decimal_mark_of, plain_rows, section_letter, split_sections
from seisporo.io.text.numbers import parse_number

_EXPORT_AGAIN = "Export the log again as LAS 2.0 or CSV."
_DELIMITER = re.compile(r"^(\s*DLM\s*\.\s*)COMMA", re.IGNORECASE)


def is_las(lines: list[str]) -> bool:
    return any(re.match(r"\s*~\s*[VWC]", line, re.IGNORECASE) for line in lines[:500])


def read_las(path: Path, lines: list[str], notes: Notes) -> LogFile:
    head, rows = split_sections(path, lines, notes)
    header, count = _header(head)
    plain = [_DELIMITER.sub(r"\1SPACE", line) for line in head]
    plain += plain_rows(path, rows, count, header)
    try:
        with _quietly():
            # Pass a stream, since lasio would fetch a file name or text that looked like a URL.
            las = lasio.read(io.StringIO("\n".join(plain) + "\n"), ignore_header_errors=True)
    except Exception as error:  # lasio raises errors of many types
        reason = (str(error).strip().splitlines() or [type(error).__name__])[-1][:200]
        raise InputError(f"{path} cannot be read as LAS: {reason}", _EXPORT_AGAIN) from None
    if not las.curves or not np.size(las.curves[0].data):
        raise InputError(f"{path} holds no rows of log data.", _EXPORT_AGAIN)
    if any(not curve.original_mnemonic and not curve.unit for curve in las.curves[-1:]):
        raise InputError(f"{path} has more columns of data than named curves.", _EXPORT_AGAIN)
    curves = [_curve(curve, header) for curve in las.curves]
    _check_end(path, curves[0], header, notes)
    well = header["WELL"].value if "WELL" in header else path.stem
    text = (curve for curve in las.curves if np.asarray(curve.data).dtype.kind in "UO")
    words = {plain_name(curve.mnemonic): list(map(str, curve.data)) for curve in text}
    return LogFile(
        path,
        well,
        curves,
        header,
        is_las=True,
        words=words,
        mark=decimal_mark_of(plain[len(head) :]),
    )


def _header(lines: list[str]) -> tuple[dict[str, HeaderItem], int]:
    """Return the header items as typed, and the number of curves. lasio would read 15_9 as 159."""
    sections: dict[str, list[dict[str, str]]] = {"V": [], "P": [], "W": [], "C": []}
    items: list[dict[str, str]] = []
    section = None
    for line in map(str.strip, lines):
        if line.startswith("~"):
            letter = section_letter(line)
            items, section = sections.get(letter, []), "Parameter" if letter == "P" else None
        elif line and not line.startswith("#"):
            with suppress(AttributeError):  # the line is not a header item
                items.append(lasio.reader.read_header_line(line, section_name=section))
    # Version 1.2 has the well's values after the colon.
    if any(item["name"].upper() == "VERS" and item["value"][:1] == "1" for item in sections["V"]):
        for item in sections["W"]:
            if item["name"].upper() not in ("STRT", "STOP", "STEP", "NULL"):
                item["value"] = item["descr"]
    named = (item for letter in "VPW" for item in sections[letter] if item["value"])
    header = {plain_name(i["name"]): HeaderItem(i["value"], i["unit"].strip("[]")) for i in named}
    return header, len(sections["C"])


@contextmanager
def _quietly() -> Iterator[None]:
    logger = logging.getLogger("lasio")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    finally:
        logger.setLevel(level)


def _curve(item: Any, header: Mapping[str, HeaderItem]) -> LogCurve:
    data, unit = np.atleast_1d(item.data), str(item.unit).strip()
    if data.dtype.kind in "fiu":
        return LogCurve(item.mnemonic, unit, data.astype(np.float64))
    # One word among the numbers makes lasio keep the whole curve as text, nulls and all.
    values, unreadable = parse_cells(list(map(str, data)), ".", lambda row: f"row {row + 1}")
    if "NULL" in header:
        values[values == parse_number(header["NULL"].value, ".")] = np.nan
    return LogCurve(item.mnemonic, unit, values, unreadable)


def _check_end(path: Path, index: LogCurve, header: Mapping[str, HeaderItem], notes: Notes) -> None:
    stop = parse_number(header["STOP"].value, ".") if "STOP" in header else None
    if stop and index.values.size > 1:
        first, before, last = index.values[[0, -2, -1]]
        if (stop - last) * np.sign(last - first) > max(3 * abs(last - before), 1):
            notes.warn(
                f"The data of {path.name} end at {last:g}, and its header says {stop:g}. The file "
                "may be cut short."
            )


def write_las(
    file: TextIO,
    columns: Iterable[tuple[str, str, str, Array]],
    well: Iterable[tuple[str, str, str, Any]],
    number_format: Mapping[int, str],
) -> None:
    """Write LAS 2.0. Each column and `well` item is (name, unit, description, value or values)."""
    las = lasio.LASFile()
    las.well["NULL"].value = -999.25
    for name, unit, description, value in well:
        # A line break would start a new item, and a colon would end this one's value.
        value = re.sub(r"[\s:]+", " ", value) if isinstance(value, str) else value
        las.well[name] = lasio.HeaderItem(name, unit, value, description)
    for name, unit, description, values in columns:
        las.append_curve(name.upper(), np.asarray(values, np.float64), unit, description)
    steps = np.diff(las.index)
    step = steps.mean() if steps.size and np.allclose(steps, steps.mean(), atol=1e-3) else 0
    with _quietly():
        las.write(file, version=2, STEP=f"{step:.5f}", column_fmt=dict(number_format))
