"""LAS files, through lasio, with checks for what it would let pass."""

import io
import logging
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TextIO

import lasio
import numpy as np

from seisporo.core.arrays import Array
from seisporo.core.errors import InputError, Notes
from seisporo.io.logs.curves import Curve, HeaderItem, LogFile, parse_cells, plain_name
from seisporo.io.text.numbers import parse_number

_EXPORT_AGAIN = "Export the log again as LAS 2.0 or CSV."
_DATA_SECTION = re.compile(r"\s*~\s*(?:A|log_data)", re.IGNORECASE)
_NUMBER = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?")


def is_las(lines: list[str]) -> bool:
    return any(re.match(r"\s*~\s*[VWC]", line, re.IGNORECASE) for line in lines[:500])


def read_las(path: Path, lines: list[str], notes: Notes) -> LogFile:
    try:
        with _quietly():
            # Never a name or text: lasio would take either for a URL if it looked like one.
            las = lasio.read(io.StringIO("\n".join(lines) + "\n"), ignore_header_errors=True)
    except Exception as error:  # lasio raises whatever it meets
        reason = (str(error).strip().splitlines() or [type(error).__name__])[-1][:200]
        raise InputError(f"{path} cannot be read as LAS: {reason}", _EXPORT_AGAIN) from None
    if not las.curves or not np.size(las.curves[0].data):
        raise InputError(f"{path} holds no rows of log data.", _EXPORT_AGAIN)
    header = {
        plain_name(item.original_mnemonic): HeaderItem(str(item.value).strip(), str(item.unit))
        for item in (*las.version, *las.params, *las.well)
        if str(item.value).strip()
    }
    curves = [_curve(curve, header) for curve in las.curves]
    if header.get("WRAP", HeaderItem("NO", "")).value.upper() != "YES":
        _require_whole_rows(path, lines, las, header)
    _check_end(path, curves[0], header, notes)
    well = header["WELL"].value if "WELL" in header else path.stem
    text = (curve for curve in las.curves if np.asarray(curve.data).dtype.kind in "UO")
    words = {plain_name(curve.mnemonic): list(map(str, curve.data)) for curve in text}
    return LogFile(path, well, curves, header, is_las=True, words=words)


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


def _curve(item: Any, header: Mapping[str, HeaderItem]) -> Curve:
    data, unit = np.atleast_1d(item.data), str(item.unit).strip()
    if data.dtype.kind in "fiu":
        return Curve(item.mnemonic, unit, data.astype(np.float64))
    # One word among the numbers makes lasio keep the whole curve as text, nulls and all.
    values, unreadable = parse_cells(list(map(str, data)), ".", lambda row: f"row {row + 1}")
    if "NULL" in header:
        values[values == parse_number(header["NULL"].value, ".")] = np.nan
    return Curve(item.mnemonic, unit, values, unreadable)


def _require_whole_rows(
    path: Path, lines: list[str], las: Any, header: Mapping[str, HeaderItem]
) -> None:
    """lasio pours all cells into the declared curves, so a row of another length shifts them."""
    if any(not curve.original_mnemonic and not curve.unit for curve in las.curves[-1:]):
        raise InputError(f"{path} has more columns of data than named curves.", _EXPORT_AGAIN)
    commas = header.get("DLM", HeaderItem("", "")).value.upper() == "COMMA"
    start = next((i for i, line in enumerate(lines) if _DATA_SECTION.match(line)), len(lines))
    for number, line in enumerate(lines[start + 1 :], start + 2):
        if line.lstrip().startswith("~"):
            break
        if commas or not line.strip() or line.lstrip().startswith("#"):
            continue
        cells = re.findall(r'"[^"]*"|\S+', line) if '"' in line else line.split()
        # Numbers may run into each other, and text between tabs may hold spaces.
        if len(las.curves) not in (len(cells), len(_NUMBER.findall(line)), line.count("\t") + 1):
            raise InputError(
                f"{path}, line {number}: {len(cells)} values, for {len(las.curves)} curves.",
                "Fill each gap with the null value, so that it is clear which curve lacks one.",
            )


def _check_end(path: Path, index: Curve, header: Mapping[str, HeaderItem], notes: Notes) -> None:
    stop = parse_number(header["STOP"].value, ".") if "STOP" in header else None
    if stop and index.values.size > 1:
        first, before, last = index.values[[0, -2, -1]]
        if (stop - last) * np.sign(last - first) > max(3 * abs(last - before), 1):
            notes.doubt(
                f"The data of {path.name} end at {last:g}, and its header says {stop:g}. The file "
                "may be cut short."
            )


def write_las(
    file: TextIO,
    columns: Iterable[tuple[str, str, str, Array]],
    well: Iterable[tuple[str, str, str, Any]],
    number_format: Mapping[int, str],
) -> None:
    """Each column and each `well` item is a name, a unit, a description and its values."""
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
