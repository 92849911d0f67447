"""Hold a log as it is in its file, before any curve is given a meaning."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from seisporo.core.arrays import Float64
from seisporo.io.text.numbers import DecimalMark, parse_number, parse_plain

_NO_NAME = re.compile(r"unknown|none|n/?a|well|any.*|-?999[\d.]*", re.IGNORECASE)


class LogCurve(NamedTuple):
    name: str
    unit: str
    values: Float64
    """The samples, with NaN where the file has its declared null or no number."""
    unreadable: str = ""
    """The first cell that is neither a number nor a gap, and its place in the file."""

    @property
    def key(self) -> str:
        """The name as the lists of aliases spell it, without lasio's suffix for duplicates."""
        return plain_name(re.sub(r":\d+$", "", self.name))

    def __str__(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name


class HeaderItem(NamedTuple):
    value: str
    unit: str


@dataclass(frozen=True, eq=False)
class LogFile:
    path: Path
    well: str
    curves: list[LogCurve]
    header: dict[str, HeaderItem] = field(default_factory=dict)
    """The header items, by plain name."""
    is_las: bool = False
    """True for LAS and also for DLIS. In both, the first curve is the index."""
    words: dict[str, list[str]] = field(default_factory=dict)
    """The columns of text, by plain name."""
    mark: DecimalMark = "."
    """The decimal mark of the data, which decides how to read a header value such as 1,250."""

    @property
    def stated_names(self) -> tuple[str, ...]:
        """The names and numbers that the header gives the well. The file's name is not included."""
        found = [self.header[key].value for key in ("WELL", "UWI", "API") if key in self.header]
        return tuple(
            name for name in found if re.search(r"[^\W0_]", name) and not _NO_NAME.fullmatch(name)
        )

    def list_curves(self) -> str:
        names = [str(curve) for curve in self.curves]
        return ", ".join(names[:40]) + ", and more" * (len(names) > 40)


def plain_name(name: str) -> str:
    return re.sub(r"[\W_]+", "", name).upper()


def parse_cells(
    cells: Sequence[str], mark: DecimalMark, place: Callable[[int], str]
) -> tuple[Float64, str]:
    """Return the `values` and `unreadable` of a `LogCurve`. `place` describes a row's location."""
    if mark == "." and (plain := parse_plain(cells, " ")) is not None and plain.shape[1] == 1:
        return plain[:, 0], ""
    parsed = [parse_number(cell, mark) for cell in cells]
    values = np.array([np.nan if value is None else value for value in parsed])
    row = next((row for row, value in enumerate(parsed) if value is None), None)
    return values, "" if row is None else f"{cells[row]!r} in {place(row)}"
