"""Find the columns of numbers in a text table, and the names above them."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path

import numpy as np

from seisporo.core.arrays import Float64
from seisporo.core.errors import InputError, Notes
from seisporo.io.foreign import is_workbook
from seisporo.io.text.header_rows import find_labels
from seisporo.io.text.heading import Heading, parse_heading
from seisporo.io.text.lines import (
    NUMBERED_NAME,
    is_comment,
    read_lines,
    split_cells,
    without_comment_mark,
)
from seisporo.io.text.numbers import (
    DecimalMark,
    SplicedRows,
    decimal_mark,
    is_gap,
    is_number,
    parse_number,
    parse_plain,
    possible_marks,
)
from seisporo.io.text.statements import Statements, read_statements, stated_name

_SEPARATORS = (";", "\t", ",", " ")
_SNIFFED_LINES = 200
_LONGEST_HEADER = 2000
_HEAD, _TAIL = _LONGEST_HEADER + 2 * _SNIFFED_LINES, 2 * _SNIFFED_LINES
_END_OF_HEADER = re.compile(r"\s*END[ _]HEADER\b", re.IGNORECASE)


@dataclass(frozen=True)
class TextTable:
    path: Path
    labels: list[str] | None
    """Each column's name and unit, in lower case, if the table has a header."""
    numeric: list[int]
    """The columns that hold numbers."""
    rows: Sequence[list[str]]
    line_numbers: list[int]
    mark: DecimalMark
    stated: Statements = field(default_factory=Statements)
    sections: dict[str, list[str]] = field(default_factory=dict)
    """The "well" or "line" that comments assign to each row, and the last "remark" above it."""

    typed: Sequence[str] = ()
    """The labels in their original letter case, which distinguishes mD from MD."""

    def heading(self, column: int) -> Heading:
        label = self.labels[column] if self.labels else ""
        is_typed = self.typed and self.typed[column].lower() == label
        return parse_heading(self.typed[column] if is_typed else label)

    def find(self, pattern: str, *, text: bool = False) -> list[int]:
        """Return the numeric columns, or else the `text` ones, whose heading matches `pattern`."""
        return [
            column
            for column in range(len(self.labels or ()))
            if (column in self.numeric) != text
            and re.search(rf"\b(?:{pattern})\b", " ".join(self.heading(column).words))
        ]

    def unit(self, column: int) -> str | None:
        """Return the unit in a column's heading, such as "ft" for "Depth (feet)"."""
        return self.heading(column).unit

    def values(self, column: int) -> Float64:
        """Return a column's numbers, with NaN for gaps and nulls."""
        rows = self.rows
        if isinstance(rows, SplicedRows):
            above = self._parsed(rows.above, column, 0)
            below = self._parsed(rows.below, column, len(rows) - len(rows.below))
            values = np.concatenate([above, rows.numbers[:, column], below])
        else:
            values = self._parsed(rows, column, 0)
        null = self.stated.null
        return values if null is None else np.where(values == null, np.nan, values)

    def _parsed(self, rows: Sequence[list[str]], column: int, first_row: int) -> Float64:
        cells = [row[column] for row in rows]
        plain = parse_plain(cells, " ") if self.mark == "." else None
        if plain is not None and plain.shape[1] == 1:
            return plain[:, 0]
        values = np.empty(len(cells))
        for row, cell in enumerate(cells):
            value = parse_number(cell, self.mark)
            if value is None:
                raise InputError(
                    f"{self.place(first_row + row)}: {cell!r} is not a number with {self.mark!r} "
                    "as its decimal mark.",
                    "Correct it, or put # at the start of the line.",
                )
            values[row] = value
        return values

    def with_words_as_gaps(self, columns: Collection[int | None], notes: Notes) -> "TextTable":
        """Return the table with gaps in place of words, such as "absent", in these `columns`."""
        rows = [list(row) for row in self.rows]
        for cells, column in product(rows, (c for c in columns if c is not None)):
            if re.fullmatch(r"[^\W\d]+(?:[ ./][^\W\d]*)*", cells[column]) and not is_gap(
                cells[column]
            ):
                notes.warn(f"{self.path.name} has {cells[column]!r} for a number, which is a gap.")
                cells[column] = ""
        return replace(self, rows=rows)

    def only(self, kept: list[int]) -> "TextTable":
        """Return the table with only the `kept` rows."""
        return replace(
            self,
            rows=[self.rows[row] for row in kept],
            line_numbers=[self.line_numbers[row] for row in kept],
            sections={kind: [names[row] for row in kept] for kind, names in self.sections.items()},
        )

    def note_unused(self, used: Collection[int | None], notes: Notes) -> None:
        if unused := [column for column in self.numeric if column not in used]:
            names = (repr(self.labels[c]) if self.labels else f"column {c + 1}" for c in unused)
            notes.assume(f"{self.path.name}: no use is made of {', '.join(names)}")

    def place(self, row: int) -> str:
        return f"{self.path}, line {self.line_numbers[row]}"

    def describe_columns(self) -> str:
        if self.labels is None:
            return f"{len(self.numeric)} unnamed columns of numbers"
        return "numbers under " + ", ".join(repr(self.labels[column]) for column in self.numeric)


def read_table(path: Path, notes: Notes, lines: list[str] | None = None) -> TextTable:
    """Read a table from a file, or from `lines` in place of the file's own lines."""
    lines = read_lines(path, notes) if lines is None else lines
    table = _with_plain_middle(path, lines) if len(lines) > 2 * (_HEAD + _TAIL) else None
    return table or _line_by_line(path, lines, notes)[0]


def _with_plain_middle(path: Path, lines: list[str]) -> TextTable | None:
    """Read a long table quickly, by examining only its ends and parsing its middle in bulk.

    Return None unless this is sure to give the same table as reading line by line.
    """
    middle, notes = lines[_HEAD:-_TAIL], Notes()
    try:
        ends, separator = _line_by_line(path, lines[:_HEAD] + lines[-_TAIL:], notes)
    except InputError:  # without the middle, the line number in an error or a note may be wrong
        return None
    if notes.assumptions or not {_HEAD, _HEAD + 1} <= set(ends.line_numbers):
        return None
    numbers, above = parse_plain(middle, separator), ends.line_numbers.index(_HEAD) + 1
    if numbers is None or not numbers.shape[1] == len(ends.numeric) == len(ends.rows[0]):
        return None
    if ends.mark != "." or not _settles_mark(ends.rows, middle, separator):
        return None
    below = [number + len(middle) for number in ends.line_numbers[above:]]
    return replace(
        ends,
        rows=SplicedRows(ends.rows[:above], middle, separator, numbers, ends.rows[above:]),
        line_numbers=[*ends.line_numbers[:above], *range(_HEAD + 1, below[0]), *below],
        sections={
            kind: names[:above] + [names[above - 1]] * len(middle) + names[above:]
            for kind, names in ends.sections.items()
        },
    )


def _settles_mark(rows: Sequence[list[str]], others: list[str], separator: str) -> bool:
    """Return whether `others` leave the decimal point certain. Beside 1.100, a 900 would not."""
    if any(possible_marks(cell) == {"."} for row in rows for cell in row):
        return True
    has_point = ["." in cell for cell in rows[0]]
    if not any(has_point):
        return not any("." in line for line in others)
    return all(["." in c for c in split_cells(line, separator)] == has_point for line in others)


def _line_by_line(path: Path, lines: list[str], notes: Notes) -> tuple[TextTable, str]:
    """Parse every line, and return the table and its separator."""
    start = next(
        (i + 1 for i, line in enumerate(lines[:_LONGEST_HEADER]) if _END_OF_HEADER.match(line)), 0
    )
    filled = [i for i in range(start, len(lines)) if re.search(r"\w", lines[i])]
    comments = {i for i in filled if is_comment(lines[i])}
    sniffed = [lines[i] for i in filled if i not in comments][-_SNIFFED_LINES:]
    candidates = "\t" if path.is_file() and is_workbook(path) else _SEPARATORS
    separator = max(candidates, key=lambda candidate: _score(sniffed, candidate))
    width, numeric = _shape(path, [split_cells(line, separator) for line in sniffed])
    comments -= _rows_among(path, {i: lines[i] for i in comments}, separator, width, numeric, notes)
    content = [i for i in filled if i not in comments]
    rows = [split_cells(lines[i], separator) for i in content]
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
    filled_width = max(c + 1 for c in range(width) if any(cells[c] for cells in rows))
    above = lines[: line_numbers[0] - 1]
    typed, remarks = find_labels(path, above, separator, width, filled_width)
    later = sorted({i for i in comments if i >= line_numbers[0]} | set(content[stop:]))
    stated = read_statements(path, remarks + [lines[i] for i in later if i >= line_numbers[-1]])
    sections = _sections(lines, [*range(line_numbers[0] - 1), *later], line_numbers)
    # A column that is mostly gaps still holds numbers.
    numeric = [
        column
        for column in range(width)
        if column in numeric
        or is_number(next((row[column] for row in rows if not is_gap(row[column])), ""))
    ]
    labels = None if typed is None else [text.lower() for text in typed]
    found = TextTable(
        path, labels, numeric, rows, line_numbers, mark, stated, sections, typed or ()
    )
    return found, separator


def _rows_among(
    path: Path,
    comments: dict[int, str],
    separator: str,
    width: int,
    numeric: list[int],
    notes: Notes,
) -> set[int]:
    """Return the apparent comments that are rows of a well with a name such as "#1 Hill".

    Rows that were really commented out are reported in `notes`.
    """
    rows, commented_out = set(), []
    for index, line in sorted(comments.items()):
        cells = split_cells(without_comment_mark(line), separator)
        if len(cells) == width and all(is_number(cells[column]) for column in numeric):
            if 0 not in numeric and NUMBERED_NAME.match(line):
                rows.add(index)
            else:
                commented_out.append(index + 1)
    if commented_out:
        notes.assume(
            f"{path.name}: {len(commented_out)} rows are comments, "
            f"the first in line {commented_out[0]}"
        )
    return rows


def _sections(
    lines: list[str], remarks: list[int], line_numbers: list[int]
) -> dict[str, list[str]]:
    """Return, for each row, the last well, line and remark that the `remarks` above it give."""
    starts: dict[str, dict[int, str]] = {}
    for index in remarks:
        if named := stated_name(lines[index]):
            starts.setdefault(named[0], {-1: ""})[index] = named[1]
        elif line_numbers[0] <= remarks[-1] and is_comment(lines[index]):
            starts.setdefault("remark", {-1: ""})[index] = without_comment_mark(
                lines[index]
            ).strip()
    sections = {}
    for kind, names in starts.items():
        words = list(names.values())
        sections[kind] = [words[n - 1] for n in np.searchsorted(list(names), line_numbers)]
    return sections


def _score(lines: list[str], separator: str) -> int:
    """Score a separator. The right one gives rows of equal width, in which numbers stand alone."""
    rows = [split_cells(line, separator) for line in lines if re.search(r"\d", line)]
    widths = Counter(len(row) for row in rows if any(map(is_number, row)))
    usual = [row for row in rows if widths[len(row)] == max(widths.values(), default=0)]
    cells = [cell for row in usual for cell in row if re.search(r"\d", cell)]
    ragged = len({len(row) for row in rows if all(is_number(cell) for cell in row if cell)}) > 1
    return sum(1 if is_number(cell) else -1 for cell in cells) - ragged


def _shape(path: Path, rows: list[list[str]]) -> tuple[int, list[int]]:
    """Return the usual number of fields, and the columns that usually hold a number."""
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


def _is_prose(cells: list[str]) -> bool:
    """Return whether a row is a remark: it starts with a word, and has more words than numbers."""
    words = " ".join(cells).split()
    spelt = sum(word.strip(".,:").isalpha() and not is_gap(word) for word in words)
    return words[0][0].isalpha() and spelt >= 3 and spelt > sum(map(is_number, words))


def _data_extent(rows: list[list[str]], width: int, numeric: list[int]) -> tuple[int, int]:
    """Return the start and stop of the data, between the header and any closing remarks.

    A faulty first row counts as data.
    """

    def numbers(row: list[str]) -> int:
        return sum(is_number(row[column]) for column in numeric) if len(row) == width else 0

    def mostly_numbers(row: list[str]) -> bool:
        return 2 * sum(map(is_number, row)) > len(row)

    most = max(map(numbers, rows[:_SNIFFED_LINES]))
    first = next(i for i, row in enumerate(rows) if numbers(row) >= max(most, 1))
    while first and (numbers(rows[first - 1]) or mostly_numbers(rows[first - 1])):
        first -= 1
    # Rows with gaps for all their numbers are data too, if the heading stands right above them.
    start = first
    while (
        start and len(rows[start - 1]) == width and all(is_gap(rows[start - 1][c]) for c in numeric)
    ):
        start -= 1
    if start and len(rows[start - 1]) == width and all(rows[start - 1][c] for c in numeric):
        first = start
    stop = len(rows)
    while not any(re.search(r"\d", cell) for cell in rows[stop - 1]) or (
        not numbers(rows[stop - 1]) and _is_prose(rows[stop - 1])
    ):
        stop -= 1
    return first, stop
