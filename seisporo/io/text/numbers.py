"""Parse numbers with either decimal mark, with grouped thousands, and with words for a gap."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Literal

import numpy as np

from seisporo.core.arrays import Float64
from seisporo.io.text.lines import split_cells

DecimalMark = Literal[".", ","]

_GAPS = {"", "nan", "na", "n/a", "#n/a", "null", "none", "-", "--", "undef", "undefined"}
_NULLS = {-999.25, -999.0, -9999.0, -9999.25, -99999.0, -999999.0}
_HUGE = 1e20
_PLAIN = b"0123456789.+-eEnNaA \t\n"
_GROUP_SPACES = str.maketrans("", "", "\u00a0\u202f\u2009'")


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{group}]\d{{3}})+|\d+)"
    return re.compile(rf"[-+]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?")


_PATTERNS: dict[DecimalMark, re.Pattern[str]] = {".": _pattern(".", ","), ",": _pattern(",", ".")}


@lru_cache(4096)  # a cell is looked at again for each separator that is tried
def possible_marks(cell: str) -> frozenset[DecimalMark]:
    """Return the decimal marks under which `cell` is a number."""
    cell = cell.translate(_GROUP_SPACES)
    return frozenset(mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(cell))


def is_number(cell: str) -> bool:
    return bool(possible_marks(cell)) and not cell.endswith(",")


def is_gap(cell: str) -> bool:
    return cell.lower() in _GAPS


def decimal_mark(columns: list[list[str]], separator: str) -> DecimalMark | None:
    """Return the decimal mark of the first unambiguous cell, or a point if no cell shows one.

    Return None if the only evidence is ambiguous, as "1,500" is.
    """
    is_ambiguous = False
    for cells in columns:
        marked = [cell for cell in cells if ("." in cell or "," in cell)]
        for cell in marked:
            marks = possible_marks(cell)
            if len(marks) == 1:
                return min(marks)
            is_ambiguous |= bool(marks) and ("," in cell or separator == ";")
        # A column with both 900 and 1.100 may be grouping thousands with points.
        is_ambiguous |= bool(marked) and any(len(cell) == 3 and cell.isdigit() for cell in cells)
    return None if is_ambiguous else "."


def parse_number(cell: str, mark: DecimalMark) -> float | None:
    """Return the number in a cell, NaN for a gap or a null value, or None for anything else."""
    plain = cell.translate(_GROUP_SPACES)
    if not _PATTERNS[mark].fullmatch(plain):
        return math.nan if is_gap(cell) else None
    value = float(plain.replace("," if mark == "." else ".", "").replace(",", "."))
    return math.nan if value in _NULLS or abs(value) >= _HUGE else value


def parse_plain(lines: Sequence[str], separator: str) -> Float64 | None:
    """Parse many lines at once into a (line, column) array, as `parse_number` does with a point.

    Return None unless all lines have the same number of cells, each a plain number or "nan".
    """
    text = "\n".join(lines)
    if not text.isascii() or text.encode().translate(None, _PLAIN + separator.encode()):
        return None
    if not text.strip() or any(sign + n in text for n in "nN" if n in text for sign in "+-"):
        return None
    try:
        numbers = np.loadtxt(lines, delimiter=separator.strip(" ") or None, comments=None, ndmin=2)
    except ValueError:
        return None
    numbers[np.isin(numbers, list(_NULLS)) | (np.abs(numbers) >= _HUGE)] = np.nan
    return numbers if len(numbers) == len(lines) else None


@dataclass(frozen=True, eq=False)
class SplicedRows(Sequence[list[str]]):
    """The rows of a table, of which the plain `lines` in the middle are split only on demand."""

    above: Sequence[list[str]]
    lines: list[str]
    separator: str
    numbers: Float64
    """The values of `lines`, with shape (line, column)."""
    below: Sequence[list[str]]

    def __len__(self) -> int:
        return len(self.above) + len(self.lines) + len(self.below)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self[row] for row in range(len(self))[index]]
        line = range(len(self))[index] - len(self.above)
        if line < 0:
            return self.above[line]
        if line < len(self.lines):
            return split_cells(self.lines[line], self.separator)
        return self.below[line - len(self.lines)]
