"""Tell apart the wells, lines or horizons that share one table."""

import re
from collections.abc import Sequence
from itertools import groupby

from seisporo.core.errors import InputError, Notes, suggest
from seisporo.io.text.table import Table

NAMING_COLUMNS = {
    "well": r"^ ?(?:well|uwi|wellbore|borehole)(?: ?(?:name|id|no|number))? ?$",
    "line": r"^ ?(?:2d )?(?:line|profile)(?: ?(?:name|id|no|number))? ?$",
    "horizon": r"^ ?(?:horizon|surface|event)(?: ?name)? ?$",
}


def naming_column(table: Table, kind: str) -> int | None:
    """The column that says which well, line or horizon each row is of."""
    labels = [re.sub(r"[\W_]+", " ", text).removeprefix("attribute") for text in table.labels or ()]
    exact = [column for column, text in enumerate(labels) if re.search(NAMING_COLUMNS[kind], text)]
    found = exact + table.find("well|uwi|wellbore|wellname" if kind == "well" else kind, text=True)
    # A column of numbers called "horizon" holds its depths.
    return next((c for c in found if kind != "horizon" or c not in table.numeric), None)


def names_of_rows(table: Table, kind: str, wanted: str | None = None) -> list[str] | None:
    """From a column with such a label, from comments, or from an unlabelled column of text."""
    column = naming_column(table, kind)
    if column is None and kind in table.sections:
        return table.sections[kind]
    if column is None:
        text = (c for c in range(len(table.rows[0])) if c not in table.numeric)
        column = next((c for c in text if _names_blocks(table, c, wanted)), None)
    if column is None:
        return None
    names, above = [], ""
    for row in table.rows:  # a spreadsheet may give each name only once
        names.append(above := row[column] or above)
    return names


def rows_of(
    names: Sequence[str], wanted: str | None, owner: object, kind: str, option: str | None
) -> list[int]:
    """The rows of the `wanted` one, or of the only one. `option` is how a user may choose."""
    distinct = [name for name in dict.fromkeys(names) if name]
    if wanted is None and len(distinct) > 1:
        listed = ", ".join(distinct[:20]) + ", and more" * (len(distinct) > 20)
        raise InputError(
            f"{owner} holds {len(distinct)} {kind}s.",
            f"Add {option}, with one of: {listed}." if option else f"Keep one of: {listed}.",
        )
    if wanted is None:
        return list(range(len(names)))
    alike = [name for name in distinct if plain_well_name(name) == plain_well_name(wanted)]
    if wanted not in distinct and len(alike) != 1:
        raise InputError(f"{owner} has no {kind} called {wanted!r}.", suggest(wanted, distinct))
    chosen = wanted if wanted in distinct else alike[0]
    return [row for row, name in enumerate(names) if name == chosen]


def require_one(table: Table, *kinds: str) -> None:
    for kind in kinds:
        rows_of(names_of_rows(table, kind) or [], None, table.path, kind, None)


def one_well(table: Table, well: str | None, notes: Notes) -> tuple[Table, str | None]:
    """The rows of one well, and its name if that is known."""
    names = names_of_rows(table, "well", well)
    if names is None or (naming_column(table, "well") is None and len(set(names)) == 1):
        own = names[0] if names else ""
        if well and own and plain_well_name(own) != plain_well_name(well):
            notes.doubt(f"{table.path.name} is of the well {own}, and is taken for {well}.")
        elif well and not own:
            notes.assume(f"{table.path.name} names no well, so all of it is taken for {well}")
        return table, well or own or None
    kept = rows_of(names, well, table.path, "well", "--well-name")
    return table.only(kept), well or names[-1] or None


def plain_well_name(name: str) -> str:
    """The same however its spaces and strokes were typed."""
    return re.sub(r"[\W_]+", "-", name.casefold().removeprefix("no ")).strip("-")


def _names_blocks(table: Table, column: int, wanted: str | None) -> bool:
    """Whether a column has the `wanted` name, or marks blocks in which the numbers start anew."""
    cells = [row[column] for row in table.rows]
    if wanted in cells:
        return True
    sizes = [len(list(rows)) for _, rows in groupby(cells)]
    if table.labels is not None and table.labels[column] not in ("", "name", "id"):
        return False
    if len(sizes) != len(set(cells)) or len(sizes) < 2 or min(sizes) < 2:
        return False
    # Formations down one well also make blocks, but there no number turns back between two.
    for values in map(table.values, table.numeric):
        before, last, first = values[sizes[0] - 2 : sizes[0] + 1]
        if (last - values[0]) * (first - last) < 0 and (last - before) * (first - before) <= 0:
            return True
    return False
