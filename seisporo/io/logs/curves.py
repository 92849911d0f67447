"""A log as its file has it, before any curve is given a meaning."""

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
    """NaN where the file has its declared null, or no number."""
    unreadable: str = ""
    """The first cell that is neither a number nor a gap, and its place."""

    @property
    def key(self) -> str:
        """The name as alias tables have it. lasio numbers the curves that share one."""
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
    """By plain name. In LAS, the first curve is the index."""
    is_las: bool = False
    """Or DLIS, which is like it."""
    words: dict[str, list[str]] = field(default_factory=dict)
    """The columns of text, by plain name."""
    mark: DecimalMark = "."
    """That of the data, which settles a header's 1,250."""

    @property
    def stated_names(self) -> tuple[str, ...]:
        """The names and numbers that the file gives its well. Its own name is none of them."""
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
    """The `values` and `unreadable` of a curve. `place` names a row."""
    if mark == "." and (plain := parse_plain(cells, " ")) is not None and plain.shape[1] == 1:
        return plain[:, 0], ""
    parsed = [parse_number(cell, mark) for cell in cells]
    values = np.array([np.nan if value is None else value for value in parsed])
    row = next((row for row, value in enumerate(parsed) if value is None), None)
    return values, "" if row is None else f"{cells[row]!r} in {place(row)}"
