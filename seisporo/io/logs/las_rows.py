"""Check the data section of a LAS file, and put it in a form that lasio reads correctly.

lasio deals the cells out to the curves in turn, so one missing cell would shift all later ones.
"""

import re
from collections.abc import Mapping
from pathlib import Path

from seisporo.core.errors import InputError, Notes
from seisporo.io.logs.curves import HeaderItem
from seisporo.io.text.lines import split_cells
from seisporo.io.text.numbers import DecimalMark

_NUMBER = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?")
_OF_VERSION_3 = {"LOG_DATA": "A", "LOG_DEFINITION": "C", "LOG_PARAMETER": "P"}
_Rows = list[tuple[int, str]]
"""Lines of data, each with its line number in the file."""


def section_letter(title: str) -> str:
    """Return a section's letter in LAS 2, or "" for a table of LAS 3 other than the log."""
    word = re.split(r"[^\w]", title.strip("~ \t").upper())[0]
    is_table = re.search("_(?:DATA|DEFINITION|PARAMETER)$", word)
    return _OF_VERSION_3.get(word, "" if is_table else word[:1])


def split_sections(path: Path, lines: list[str], notes: Notes) -> tuple[list[str], _Rows]:
    """Return the header, with its sections under their usual titles, and the rows of the log."""
    head: list[str] = []
    rows: _Rows = []
    letter = "?"
    for number, line in enumerate(lines, 1):
        if line.lstrip().startswith("~"):
            letter = section_letter(line) or "?"
            if letter == "A" and rows:
                raise InputError(f"{path} has two sections of log data.", "Keep one in each file.")
            if letter not in "VWCPOA":
                notes.assume(f"{path.name}: no use is made of its section {line.split()[0]}")
            head += [f"~{letter}"] * (letter in "VWCP")
        elif letter in "VWCP":
            head.append(line)
        elif letter == "A" and line.strip() and not line.lstrip().startswith("#"):
            rows.append((number, line))
    return [*head, "~A"], rows


def plain_rows(path: Path, rows: _Rows, count: int, header: Mapping[str, HeaderItem]) -> list[str]:
    """Return the rows with spaces between the cells, and refuse a depth without `count` cells."""
    stated = {name: item.value.upper() for name, item in header.items()}
    first = rows[0][1].strip() if rows else ""
    if stated.get("DLM") == "COMMA" or (
        count > 2 and first.count(",") == count - 1 and " " not in first and "\t" not in first
    ):
        rows = [(n, _spaced(line, count, stated.get("NULL", "-999.25"))) for n, line in rows]
    for number, line in _unwrapped(rows, count) if stated.get("WRAP") == "YES" else rows:
        if not _has_cells(line, count):
            raise InputError(
                f"{path}, line {number}: {len(_cells(line))} values, for {count} curves.",
                "Fill each gap with the null value, so that it is clear which curve lacks one.",
            )
    return [line for _, line in rows]


def decimal_mark_of(rows: list[str]) -> DecimalMark:
    return "," if any(re.search(r"\d,\d", row) for row in rows[:200]) else "."


def _spaced(line: str, count: int, null: str) -> str:
    cells = split_cells(line, ",")
    cells = cells[:count] if not any(cells[count:]) else cells
    return " ".join(f'"{cell}"' if " " in cell else cell or null for cell in cells)


def _cells(line: str) -> list[str]:
    return re.findall(r'"[^"]*"|\S+', line) if '"' in line else line.split()


def _has_cells(line: str, count: int) -> bool:
    """Return whether a line has `count` cells.

    Numbers may run into each other, and text between tabs may contain spaces.
    """
    between_tabs = [cell for cell in line.split("\t") if cell.strip()]
    return count in (len(_cells(line)), len(between_tabs)) or count == len(_NUMBER.findall(line))


def _unwrapped(rows: _Rows, count: int) -> _Rows:
    """Join wrapped lines into one line for each depth.

    If the first record starts with the depth alone on a line, as the standard requires, all must.
    """
    records: _Rows = []
    start = len(_cells(rows[0][1])) if rows else 0
    for number, line in rows:
        if (
            records
            and not _has_cells(records[-1][1], count)
            and len(_cells(records[-1][1])) < count
        ):
            records[-1] = records[-1][0], f"{records[-1][1]} {line}"
        # The last record, one value short, took this depth.
        elif start == 1 and len(_cells(line)) != 1:
            records[-1] = records[-1][0], records[-1][1].rsplit(maxsplit=1)[0]
            break
        else:
            records.append((number, line))
    return records
