"""Tell apart the wells, lines or horizons that share one table."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from seisporo.core.arrays import Array, Float64
from seisporo.core.errors import InputError, Notes, suggest
from seisporo.io.text.table import TextTable

_NAMES = {
    "well": "well|uwi|api|wellbore|bore ?hole|wlb|hole|wellname|wellid|holeid",
    "line": "(?:2 ?d )?(?:line|profile)",
    "horizon": "horizon|surface|event",
}
_NAME_WORDS = r"(?: ?(?:name|id|no|number|identifier|1[024]))?"
_SHORTEST_RUN, _LEAST_ID_DIGITS = 3, 8


class WellName(NamedTuple):
    """The names by which a well is looked for in a table."""

    chosen: str | None = None
    """The name that the user chose, which a table of several wells must contain."""
    stated: tuple[str, ...] = ()
    """The well's names and numbers, from its log or from a list of wells."""
    guessed: str = ""
    """The name of the well's file. It may select a well, but never rules one out."""

    def among(self, names: Sequence[str]) -> str | None:
        """Return the entry of `names` that is this well, preferring an exact match, or None."""
        candidates = [self.chosen] if self.chosen else [*self.stated, self.guessed]
        for is_same in (str.__eq__, _is_spelt_alike, _ends_alike):
            for name in filter(None, candidates):
                if len(found := {other for other in set(names) if is_same(name, other)}) == 1:
                    return found.pop()
        return None

    def __str__(self) -> str:
        return self.chosen or next(iter(self.stated), self.guessed)


def naming_column(table: TextTable, kind: str) -> int | None:
    """Return the column whose heading says that it names each row's well, line or horizon."""
    return next(_naming_columns(table, kind), None)


def names_of_rows(table: TextTable, kind: str, wanted: str | None = None) -> list[str] | None:
    """Return the well, line or horizon that each row belongs to, or None if none is named.

    The names come from a column headed as that `kind`, from comments, or from a column of text that
    divides the rows into blocks.
    """
    column = naming_column(table, kind)
    if column is None and kind in table.sections:
        return table.sections[kind]
    if column is None:
        text = (c for c in range(len(table.rows[0])) if c not in table.numeric)
        column = next((c for c in text if _names_blocks(table, c, wanted)), None)
    return None if column is None else filled_down(table, column)


def rows_of(
    names: Sequence[str], wanted: str | None, owner: object, kind: str, option: str | None
) -> list[int]:
    """Return the rows with the `wanted` name, or all rows if none is wanted and there is one name.

    `option` is the command-line option that an error offers for choosing a name.
    """
    distinct = [name for name in dict.fromkeys(names) if name]
    if wanted is None and len(distinct) > 1:
        listed = ", ".join(distinct[:20]) + ", and more" * (len(distinct) > 20)
        raise InputError(
            f"{owner} holds {len(distinct)} {kind}s.",
            f"Add {option}, with one of: {listed}." if option else f"Keep one of: {listed}.",
        )
    if wanted is None:
        return list(range(len(names)))
    if (chosen := WellName(wanted).among(distinct)) is None:
        raise InputError(f"{owner} has no {kind} called {wanted!r}.", suggest(wanted, distinct))
    return [row for row, name in enumerate(names) if name == chosen]


def require_one(table: TextTable, *kinds: str) -> None:
    for kind in kinds:
        rows_of(names_of_rows(table, kind) or [], None, table.path, kind, None)


class NoSuchWellError(InputError):
    """A table names its wells, and the one that is wanted is not among them."""


def one_well(
    table: TextTable,
    well: WellName,
    used: Sequence[int | None],
    notes: Notes,
    option: str | None = "--well-name",
) -> tuple[TextTable, str | None]:
    """Return the rows of one well, and the name that the table gives that well.

    The first of the `used` columns is depth. Any column may name the wells. Such a column is
    recognised by its heading, by containing this well's name, or by changing just where the depths
    start again.
    """
    depth = None if used[0] is None else table.values(used[0])
    declared = [filled_down(table, column) for column in _naming_columns(table, "well")]
    declared += [table.sections["well"]] if "well" in table.sections else []
    others = (c for c in range(len(table.rows[0])) if c not in used and _could_name(table, c))
    undeclared = [filled_down(table, column) for column in others]
    undeclared += [table.sections["remark"]] if "remark" in table.sections else []
    for names in (*declared, *undeclared):
        name = well.among(names)
        if name and (
            names in declared or not name.isdigit() or len(name) >= _LEAST_ID_DIGITS or well.chosen
        ):
            return table.only([row for row, own in enumerate(names) if own == name]), name
    for names in (*declared, *(own for own in undeclared if _splits_depths(own, depth))):
        if len(distinct := [name for name in dict.fromkeys(names) if name]) > 1:
            if not (str(well) and option):
                rows_of(names, None, table.path, "well", option)
            raise NoSuchWellError(
                f"{table.path} holds {len(distinct)} wells, and has no well called {str(well)!r}.",
                f"{suggest(str(well), distinct[:200])} Name it with --well-name.",
            )
    table_well = next((names[0] for names in declared if names[0]), None)
    if well.chosen and naming_column(table, "well") is not None and table_well:
        rows_of([table_well], well.chosen, table.path, "well", option)
    # A number such as a UWI can be compared only with another number, and a name with a name.
    comparable = [
        n
        for n in (well.chosen, *well.stated)
        if n and table_well and _is_id(n) == _is_id(table_well)
    ]
    if comparable and not any(
        plain_well_name(n).endswith(f"-{plain_well_name(table_well or n)}") for n in comparable
    ):
        notes.warn(f"{table.path.name} is of the well {table_well}, and is taken for {well}.")
    elif table_well and str(well) and (well.chosen or well.stated):
        notes.assume(f"{table.path.name} is of the well {table_well}, and is taken for {well}")
    elif well.chosen:
        notes.assume(f"{table.path.name} names no well, so all of it is taken for {well}")
    return table, table_well


def restarts(depth: Float64) -> Array:
    """Return the rows at which a run of depths starts again within the range of earlier runs.

    An unsorted table has no such rows, and nor has a table whose blocks are merely out of order.
    """
    rows = np.flatnonzero(np.isfinite(depth))
    steps = np.sign(np.diff(depth[rows]))
    starts = 1 + np.flatnonzero(steps == -(np.sign(steps.sum()) or 1))
    runs = np.split(depth[rows], starts)
    if np.median([run.size for run in runs]) < _SHORTEST_RUN:
        return rows[:0]
    before = (np.concatenate(runs[max(n - 50, 0) : n]) for n in range(1, len(runs)))
    overlaps = [
        run.size > 1 and run.min() < earlier.max() and earlier.min() < run.max()
        for earlier, run in zip(before, runs[1:], strict=True)
    ]
    return np.asarray(rows[starts[np.array(overlaps, bool)]])


def several_wells(table: TextTable, row: int) -> InputError:
    return InputError(
        f"{table.place(row)}: the depths start again, as those of another well would.",
        "Keep one well in the file, or add a column called 'well'.",
    )


def warn_of_restart(table: TextTable, depth: Float64, notes: Notes) -> None:
    for row in restarts(depth)[:1]:
        error = several_wells(table, row)
        notes.warn(f"{error.cause} All rows are used. {error.remedy}")


def plain_well_name(name: str) -> str:
    """Return a well's name in a form that ignores case, spaces, punctuation and leading zeros."""
    parts = re.findall(r"\d+|[^\W\d_]+", name.casefold().removeprefix("no "))
    return "-".join(part.lstrip("0") or "0" for part in parts)


def _is_spelt_alike(name: str, other: str) -> bool:
    if _is_id(name) and _is_id(other):  # an API number has 10, 12 or 14 digits
        return len({re.sub(r"\D", "", each).ljust(14, "0") for each in (name, other)}) == 1
    return plain_well_name(name) == plain_well_name(other)


def _ends_alike(name: str, other: str) -> bool:
    """Return whether one name is the other with a prefix, as "15/9-F-12" is for "F-12"."""
    short, long = sorted(map(plain_well_name, (name, other)), key=len)
    return "-" in short and bool(re.search("[a-z]", short)) and long.endswith(f"-{short}")


def _is_id(name: str) -> bool:
    return not re.search(r"[^\d\s.-]", name) and len(re.sub(r"\D", "", name)) >= _LEAST_ID_DIGITS


def _naming_columns(table: TextTable, kind: str) -> Iterator[int]:
    pattern = re.compile(rf"(?:attribute |unique |common )?(?:{_NAMES[kind]}){_NAME_WORDS}")
    for column in range(len(table.labels or ())):
        words = " ".join(table.heading(column).words)
        # Numbers under these headings may be depths, gamma rays or the size of the hole.
        is_measure = column in table.numeric and (kind == "horizon" or words in ("api", "hole"))
        if not is_measure or (words == "api" and _is_id(table.rows[0][column].partition(".")[0])):
            is_exact = pattern.fullmatch(words)
            if is_exact or (kind != "well" and column in table.find(_NAMES[kind], text=True)):
                yield column


def _could_name(table: TextTable, column: int) -> bool:
    cells = (row[column] for row in table.rows[:50])
    return column not in table.numeric or all(cell.isdigit() or not cell for cell in cells)


def filled_down(table: TextTable, column: int) -> list[str]:
    """Return a column's cells, with blanks and ditto marks filled from the cell above."""
    names, above = [], ""
    for row in table.rows:
        names.append(above := row[column] if row[column] not in ("", '"', "〃") else above)
    return names


def _splits_depths(names: list[str], depth: Float64 | None) -> bool:
    """Return whether the names mark blocks, each in order, whose ranges of depth overlap."""
    sizes = [len(list(rows)) for _, rows in groupby(names)]
    if depth is None or len(sizes) != len(set(names)) or not 1 < len(sizes) <= len(names) / 2:
        return False
    blocks = [b[np.isfinite(b)] for b in np.split(depth, np.cumsum(sizes)[:-1])]
    if not all(b.size and len(set(np.sign(np.diff(b))) - {0}) < 2 for b in blocks):
        return False
    spans = np.array(sorted((block.min(), block.max()) for block in blocks))
    shared = np.minimum(spans[:-1, 1], spans[1:, 1]) - spans[1:, 0]
    return bool((shared > 0.2 * np.minimum(np.ptp(spans[:-1], 1), np.ptp(spans[1:], 1))).any())


def _names_blocks(table: TextTable, column: int, wanted: str | None) -> bool:
    """Return whether a column has the `wanted` name, or marks blocks whose numbers start again."""
    names = filled_down(table, column)
    if table.labels is not None and table.labels[column] not in ("", "name", "id"):
        return wanted in names
    return wanted in names or any(
        _splits_depths(names, table.values(other)) for other in table.numeric
    )
