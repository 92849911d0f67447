"""Find the columns of numbers in a typed table, and the names above them."""

import csv
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from seisporo.core.arrays import Float64
from seisporo.core.errors import InputError
from seisporo.core.units import canonical_unit
from seisporo.io.text.lines import read_lines
from seisporo.io.text.numbers import DecimalMark, decimal_mark, is_gap, is_number, parse_number

# A row that starts with a spreadsheet's error, such as #DIV/0!, is faulty data and no comment.
_COMMENT = re.compile(r"\s*(?:#(?!N/A|[A-Z/0]+[!?])|!|//|\*|```|%)[#!*]*")
_SEPARATORS = (";", "\t", ",", " ")
_SNIFFED_LINES = 200
_UNIT = re.compile(r"%|(?<![a-z])(?:k?m|ft|feet)\s*[/_]\s*s(?:ec)?\b|[^\W\d_]+")
_OTHER_UNIT = re.compile(r"%|f|ftus|deg(?:rees)?|[uµμ]s(?:ec)?/\w+|k?g/\w+")
# Words that change what the numbers mean, so a heading that holds one may not be passed over.
_TELLING = re.compile(r"\b(?:ft|feet|km|ms|msec|twt|owt|time|percent|md)\b|%", re.IGNORECASE)


@dataclass(frozen=True)
class Table:
    path: Path
    labels: list[str] | None
    """Each column's name and unit, in lower case, if the table has a header."""
    numeric: list[int]
    """The columns that hold numbers."""
    rows: list[list[str]]
    line_numbers: list[int]
    mark: DecimalMark

    def find(self, pattern: str, *, text: bool = False) -> list[int]:
        """The columns of numbers, or of `text`, whose label has words that match `pattern`."""
        return [
            column
            for column, label in enumerate(self.labels or [])
            if (column in self.numeric) != text
            and re.search(rf"\b(?:{pattern})\b", re.sub(r"[\W_]+", " ", label))
        ]

    def unit(self, column: int) -> str | None:
        """The last unit in a column's label, such as "ft" for "Depth (feet)"."""
        for word in reversed(_UNIT.findall(self.labels[column] if self.labels else "")):
            if (
                unit := "%"
                if word in ("%", "percent", "pct")
                else canonical_unit(word.replace("_", "/"))
            ):
                return unit
        return None

    def values(self, column: int) -> Float64:
        """A column's numbers, with NaN for gaps and nulls."""
        values = np.empty(len(self.rows))
        for row, cells in enumerate(self.rows):
            value = parse_number(cells[column], self.mark)
            if value is None:
                raise InputError(
                    f"{self.place(row)}: {cells[column]!r} is not a number with {self.mark!r} as "
                    "its decimal mark.",
                    "Correct it, or put # at the start of the line.",
                )
            values[row] = value
        return values

    def place(self, row: int) -> str:
        return f"{self.path}, line {self.line_numbers[row]}"

    def describe_columns(self) -> str:
        if self.labels is None:
            return f"{len(self.numeric)} unnamed columns of numbers"
        return "numbers under " + ", ".join(repr(self.labels[column]) for column in self.numeric)


def read_table(path: Path) -> Table:
    lines = read_lines(path)
    content = [i for i, line in enumerate(lines) if re.search(r"\w", line) and not is_comment(line)]
    sniffed = [lines[i] for i in content[-_SNIFFED_LINES:]]
    separator = max(_SEPARATORS, key=lambda candidate: _score(sniffed, candidate))
    width, numeric = _shape(path, [_split(line, separator) for line in sniffed])
    rows = [_split(lines[i], separator) for i in content]
    first, stop = _data_extent(rows, width, numeric)
    rows, line_numbers = rows[first:stop], [i + 1 for i in content[first:stop]]
    for cells, number in zip(rows, line_numbers, strict=True):
        if any(cells[width:]) or (len(cells) < width and separator == " "):
            raise InputError(
                f"{path}, line {number}: {len(cells)} fields, where other lines have {width}.",
                "Correct it, or put # at the start of the line.",
            )
        cells.extend([""] * (width - len(cells)))
    mark = decimal_mark([[cells[column] for cells in rows] for column in numeric], separator)
    if mark is None:
        raise InputError(
            f"In numbers such as 1,500 or 1.500, {path} could be marking decimals or thousands.",
            "Save it with commas between fields, decimal points and no thousands separators.",
        )
    labels = _labels(path, lines[: line_numbers[0] - 1], separator, width)
    # A column that is mostly gaps still holds numbers.
    numeric = [
        column
        for column in range(width)
        if column in numeric
        or is_number(next((row[column] for row in rows if not is_gap(row[column])), ""))
    ]
    return Table(path, labels, numeric, rows, line_numbers, mark)


def is_comment(line: str) -> bool:
    return _COMMENT.match(line) is not None


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        line = re.sub(r"[ \t]+", " ", line).strip()
    if '"' in line and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(separator)
    return [cell.strip() for cell in cells]


def _score(lines: list[str], separator: str) -> int:
    """The right separator leaves many numbers, and few cells that are only partly one."""
    rows = [_split(line, separator) for line in lines if re.search(r"\d", line)]
    cells = [cell for row in rows for cell in row if re.search(r"\d", cell)]
    ragged = len({len(row) for row in rows if all(is_number(cell) for cell in row if cell)}) > 1
    return sum(1 if is_number(cell) else -1 for cell in cells) - ragged


def _shape(path: Path, rows: list[list[str]]) -> tuple[int, list[int]]:
    """The usual number of fields, and the columns that usually hold a number."""
    rows = [row for row in rows if any(map(is_number, row))]
    if not rows:
        raise InputError(f"{path} holds no rows of numbers.", "Check that it is the right file.")
    width = Counter(map(len, reversed(rows))).most_common(1)[0][0]
    columns = zip(*(row for row in rows if len(row) == width), strict=True)
    numeric = [
        column
        for column, cells in enumerate(columns)
        if 2 * sum(map(is_number, cells)) >= max(sum(not is_gap(cell) for cell in cells), 1)
    ]
    return width, numeric


def _data_extent(rows: list[list[str]], width: int, numeric: list[int]) -> tuple[int, int]:
    """Rows from the header down to any closing words. A faulty first row counts as data."""

    def numbers(row: list[str]) -> int:
        return sum(is_number(row[column]) for column in numeric) if len(row) == width else 0

    def mostly_numbers(row: list[str]) -> bool:
        return 2 * sum(map(is_number, row)) > len(row)

    most = max(map(numbers, rows[:_SNIFFED_LINES]))
    first = next(i for i, row in enumerate(rows) if numbers(row) >= max(most, 1))
    while first and (numbers(rows[first - 1]) or mostly_numbers(rows[first - 1])):
        first -= 1
    stop = len(rows)
    while not any(re.search(r"\d", cell) for cell in rows[stop - 1]):
        stop -= 1
    return first, stop


def _labels(path: Path, above: list[str], separator: str, width: int) -> list[str] | None:
    headings = [
        (line, _COMMENT.sub("", line, count=1) if is_comment(line) else line) for line in above
    ]
    headings = [(line, text.lower()) for line, text in headings if re.search(r"[\w%]", text)]
    listing = (re.match(r"\s*(?:col|column|field)\s*(\d+)\W+(.+)", text) for _, text in headings)
    listed = {match[1]: match[2] for match in listing if match}
    if list(listed) == [str(column + 1) for column in range(width)]:
        return list(listed.values())
    candidates = [_names(text, separator, width) for _, text in headings[-2:]]
    if candidates and (names := candidates[-1]):
        if len(candidates) == 2 and candidates[0] and _is_units_row(names):
            units = (f" [{unit.strip('()[]')}]" if unit else "" for unit in names)
            return [name + unit for name, unit in zip(candidates[0], units, strict=True)]
        return names
    for line, text in headings[-2:]:
        names_columns = separator != " " and separator in text and not is_comment(line)
        if _TELLING.search(text) or (names_columns and line == headings[-1][0]):
            raise InputError(
                f"The heading {line.strip()!r} of {path} does not fit its {width} columns.",
                "Put one name, with its unit, above each column, such as depth_ft.",
            )
    return None


def _names(heading: str, separator: str, width: int) -> list[str] | None:
    """One name for each column, where some way of splitting `heading` gives that."""
    units_attached = re.sub(r"\s+(?=[(\[])", "_", heading.strip())
    splits = [_split(heading, separator)]
    if separator in " \t":
        splits = [
            _split(units_attached, " "),
            *splits,
            re.split(r"\s{2,}|\t", heading.strip()),
            _split(heading, ","),
        ]
    fitting = (names for names in splits if len(names) >= width and not any(names[width:]))
    return next((names[:width] for names in fitting), None)


def _is_units_row(names: list[str]) -> bool:
    bare = [name.strip("()[]") for name in names]
    return any(canonical_unit(name) or _OTHER_UNIT.fullmatch(name) for name in bare) or all(
        re.fullmatch(r"[(\[].*[)\]]|", name) for name in names
    )
