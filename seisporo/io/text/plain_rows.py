"""Rows that hold nothing but numbers, as the bulk of a dense horizon does, read all at once."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from seisporo.core.arrays import Float64
from seisporo.io.text.lines import split_cells


@dataclass(frozen=True, eq=False)
class SplicedRows(Sequence[list[str]]):
    """Rows of cells `above` and `below` plain `lines`, which are split only when asked for."""

    above: Sequence[list[str]]
    lines: list[str]
    separator: str
    numbers: Float64
    """Those of the lines, as (line, column)."""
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
